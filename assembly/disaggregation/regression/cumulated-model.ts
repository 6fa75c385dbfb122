// A regression with ARIMA errors, of which only sums over runs of periods are observed. It is the model of Chow and Lin
// (1971) and its successors, in state-space form as in Gomez (2000). See Moauro and Savio (2001, appendix B, h to k).
//   y(t) = offset(t) + x(t)'b + weight(t) u(t),    (1 - L)^d u(t) = w(t),    w an ARMA whose shocks have variance one.
// A run is the short periods that make up one long period. A value that is taken at a point in time is a run of one.
// The state of period t has three parts:
//   the ARMA's states, of which the first is w(t);
//   u(t - 1) and its differences up to the order d - 1, whose sum with w(t) is u(t);
//   the cumulator c(t), the sum of weight u over the earlier periods of t's run.
// The last period of a run observes c(t) + weight(t) u(t), with no noise. Filtering this model costs time in proportion
// to the periods, and the n x n covariance V of the errors is never formed.
import { asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addScaled, scale } from "../../linalg/vectors";
import { diffuseDirections } from "../../statespace/initial-state";
import { InitialState, Measurement, StateSpace, Transition } from "../../statespace/model";
import { Arma } from "../../statistics/arma";
import { ErrorStart } from "./kinds";

export class Totals {
  /** Each total stands in the last period of its run. All other periods hold NaN. */
  values!: Float64Array;
  /** One in each period whose run goes on into the next period, and otherwise zero. */
  carries!: Int32Array;
  /** The period of the filter's steady state: the runs' length if they are equal and short, and otherwise one. */
  cycle: i32;
  /** X, with a row for each regressor (k x n). */
  regressors!: Dense;
  offsets!: Float64Array;
  /** Empty if all weights are one. */
  weights!: Float64Array;
  /** d */
  differences: i32;
  start: ErrorStart;
}

/** Returns, for each period, the sum of x over its run so far. */
export function runningSums(carries: Int32Array, x: Vector): Vector {
  const sums = x.clone();
  for (let t = 1; t < sums.length; t++) if (carries[t - 1]) sums.add(t, sums.get(t - 1));
  return sums;
}

export function sumOverRuns(carries: Int32Array, x: Float64Array): Float64Array {
  return toArray(runningSums(carries, asVector(x)));
}

/** Bits for what a period observes: its run's total, and its own value, where non-negative.ts has pinned that. */
const SEES_TOTAL = 1;
const SEES_PIN = 2;

@final
export class CumulatedModel {
  /** The weights on the state that give u(t). */
  readonly signal: Vector;
  readonly states: i32;

  constructor(
    readonly totals: Totals,
    private readonly arma: Arma,
  ) {
    const armaStates = arma.transition.rows;
    const signal = Vector.zeros(armaStates + totals.differences + 1);
    signal.set(0, 1);
    signal.part(armaStates, totals.differences).fill(1);
    this.signal = signal;
    this.states = signal.length;
  }

  weightAt(t: i32): f64 {
    return this.totals.weights.length > 0 ? this.totals.weights[t] : 1;
  }

  private transitionAt(t: i32): Transition {
    const armaStates = this.arma.transition.rows;
    const d = this.totals.differences;
    const cumulator = this.states - 1;
    const matrix = Matrix.zeros(this.states, this.states);
    matrix.block(0, 0, armaStates, armaStates).copyFrom(this.arma.transition);
    // (1 - L)^j u(t) = w(t) + sum over i from j to d - 1 of (1 - L)^i u(t - 1)
    for (let j = 0; j < d; j++) {
      const row = matrix.row(armaStates + j);
      row.set(0, 1);
      row.part(armaStates + j, d - j).fill(1);
    }
    // c(t + 1) = c(t) + weight(t) u(t) while the run goes on, and zero after it ends
    if (this.totals.carries[t]) addScaled(matrix.row(cumulator), this.weightAt(t), this.signal).set(cumulator, 1);
    return new Transition(matrix, this.arma.noise);
  }

  /** The total c(t) + weight(t) u(t) comes first if it is seen, and then the pinned weight(t) u(t). */
  private measurementAt(t: i32, sees: i32): Measurement {
    const design = Matrix.uninitialized(popcnt(sees), this.states);
    for (let i = 0; i < design.rows; i++) scale(design.row(i).copyFrom(this.signal), this.weightAt(t));
    if (sees & SEES_TOTAL) design.set(0, this.states - 1, 1);
    return new Measurement(design, Vector.zeros(design.rows));
  }

  /** Returns null if the start is free and the ARMA part is not stationary. */
  private initialState(): InitialState | null {
    const arma = this.arma;
    const armaStates = arma.transition.rows;
    const isFree = this.totals.start === ErrorStart.Free;
    // After a start from zero, the ARMA's first state has had a single shock.
    const armaCovariance = isFree ? solveLyapunov(arma.transition, arma.noise) : arma.noise;
    if (armaCovariance === null) return null;
    const covariance = Matrix.zeros(this.states, this.states);
    covariance.block(0, 0, armaStates, armaStates).copyFrom(armaCovariance);
    const isDiffuse = new Int32Array(this.states).fill(i32(isFree), armaStates, this.states - 1);
    return new InitialState(Vector.zeros(this.states), covariance, diffuseDirections(isDiffuse));
  }

  /**
   * The model has no data yet. `pins` is one in each period whose own value is observed too, or else is empty.
   * Returns null if the ARMA part is not stationary.
   */
  toStateSpace(pins: Int32Array): StateSpace | null {
    const totals = this.totals;
    const initial = this.initialState();
    if (initial === null) return null;
    const n = totals.values.length;
    const isWeighted = totals.weights.length > 0;
    const measurements = new StaticArray<Measurement>(n);
    const transitions = new StaticArray<Transition>(n);
    // Periods of one kind share their matrices, which lets the filter reach a steady state, unless a weight enters
    // them.
    const measurementOfKind = new StaticArray<Measurement | null>((SEES_TOTAL | SEES_PIN) + 1);
    const transitionOfKind = new StaticArray<Transition | null>(2);
    for (let t = 0; t < n; t++) {
      const carry = totals.carries[t];
      const sees = (isNaN(totals.values[t]) ? 0 : SEES_TOTAL) | (pins.length > 0 && pins[t] ? SEES_PIN : 0);
      if (transitionOfKind[carry] === null || (carry && isWeighted)) transitionOfKind[carry] = this.transitionAt(t);
      if (measurementOfKind[sees] === null || (sees && isWeighted))
        measurementOfKind[sees] = this.measurementAt(t, sees);
      transitions[t] = changetype<Transition>(transitionOfKind[carry]);
      measurements[t] = changetype<Measurement>(measurementOfKind[sees]);
    }
    const noData = Matrix.zeros(n, 1);
    return new StateSpace(initial, measurements, transitions, noData, Matrix.zeros(0, 0), this.states, totals.cycle);
  }
}
