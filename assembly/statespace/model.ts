// The form that the filter and smoother work on: the univariate treatment of a multivariate series
// (Durbin and Koopman 2012, section 6.4). In period t there are scalar observations
//   y_i = z_i'a_t + e_i,  e_i ~ N(0, h_i) independent,
// and then a_{t+1} = c_t + T_t a_t + noise. The number of states may change from period to period.
// Periods that share a Measurement and a Transition object can share their covariances too.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { transpose } from "../linalg/elementwise";
import { SparseMatrix } from "../linalg/sparse";
import { EXACT_SETTLING } from "./steady-state";

/** The observation equations of one period. Row i of `design` is z_i', and element i of `noise` is h_i. */
export class Measurement {
  /** Row i of the design is zero from column reach[i] on. */
  readonly reach: StaticArray<i32>;

  constructor(
    readonly design: Matrix,
    readonly noise: Vector,
  ) {
    const reach = new StaticArray<i32>(design.rows);
    for (let i = 0; i < design.rows; i++) {
      let end = design.cols;
      while (end > 0 && design.get(i, end - 1) === 0) end--;
      reach[i] = end;
    }
    this.reach = reach;
  }
}

/** The state equation of one period. */
@final
export class Transition {
  /** T, which the filter applies. */
  readonly forward: SparseMatrix;
  /** T', which the smoother applies. */
  readonly backward: SparseMatrix;

  constructor(
    matrix: Matrix,
    /** R Q R', the covariance of the noise in the leading states. The other states have none. */
    readonly noise: Matrix,
  ) {
    this.forward = new SparseMatrix(matrix);
    this.backward = new SparseMatrix(transpose(matrix));
  }
}

/** a_0 ~ N(mean, P_* + k P_inf) as k goes to infinity, with P_* = covariance and P_inf = diffuse'diffuse. */
@final
export class InitialState {
  constructor(
    readonly mean: Vector,
    readonly covariance: Matrix,
    /** One row for each direction about which nothing is known. */
    readonly diffuse: Matrix,
  ) {}
}

@final
export class StateSpace {
  /** A covariance is in its steady state once it changes by less than this share. */
  settling: f64 = EXACT_SETTLING;

  constructor(
    readonly initial: InitialState,
    readonly measurements: StaticArray<Measurement>,
    readonly transitions: StaticArray<Transition>,
    /** Row t begins with the values of period t's observations. */
    readonly y: Matrix,
    /** The intercepts c_t: no rows if they are zero, one row for all periods, or one for each. */
    readonly intercepts: Matrix,
    readonly maxStates: i32,
    /** The filter looks for a steady state that repeats after this many periods, such as 3 for months with quarters. */
    readonly cycle: i32,
  ) {}

  get periods(): i32 {
    return this.y.rows;
  }

  withData(y: Matrix): StateSpace {
    const intercepts = this.intercepts;
    return new StateSpace(this.initial, this.measurements, this.transitions, y, intercepts, this.maxStates, this.cycle);
  }
}

/** Element i of an intercept in period t. */
@inline
export function interceptAt(intercepts: Matrix, t: i32, i: i32): f64 {
  return intercepts.rows === 0 ? 0 : intercepts.get(min(t, intercepts.rows - 1), i);
}
