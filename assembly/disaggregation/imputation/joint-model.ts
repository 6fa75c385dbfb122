// The joint model of a complete panel and a target with gaps (Ng and Scanlan 2023, section 4.3). For the N series of
// the panel, and for the target y as series N + 1:
//   x_i(t) = lambda_i'f(t) + e_i(t),    e_i(t) = rho_i e_i(t - 1) + shock of variance sigma_i^2,
//   f(t) = A_1 f(t - 1) + ... + A_p f(t - p) + shock of covariance Q.
// KS has every rho_i = 0. KS* quasi-differences the panel, so that its errors are white and need no states:
//   x_i(t) - rho_i x_i(t - 1) = lambda_i'f(t) - rho_i lambda_i'f(t - 1) + shock.
// The target has gaps and cannot be differenced, so its error is a state. The state is thus
//   a(t) = (f(t), f(t - 1), ..., e_y(t), e_y(t - 1)),    with at least one lag of the r factors.
// We depart from the paper in two ways. Its errors have a further white noise xi, which we leave out, since our filter
// takes exact observations and the result should equal the data where there are any. And we collapse the panel to at
// most 2 r observations, which changes no estimate but makes the filter's cost independent of N.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { scaleMatrix, stack, transpose, weighColumns } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addScaled } from "../../linalg/vectors";
import { CollapsedPanel, constantModel, zeroMeanStart } from "../../statespace/constant-model";
import { Measurement, StateSpace, Transition } from "../../statespace/model";
import { companion } from "../../statistics/companion";
import { lagged } from "../../statistics/lags";
import { ErrorForm } from "./kinds";

/** The filter looks for a steady state only if the target is observed at least once in this many periods. */
const LONGEST_CYCLE = 12;

/** The parameters, as views of the one vector that EM works on. The target is the last series. */
@final
export class JointParameters {
  /** lambda (r x (N + 1)) */
  readonly loadings: Matrix;
  /** rho and sigma^2 (N + 1) */
  readonly persistence: Vector;
  readonly variances: Vector;
  /** [A_1 ... A_p] (r x r p) */
  readonly slopes: Matrix;
  /** Q (r x r) */
  readonly shocks: Matrix;

  constructor(
    readonly all: Vector,
    series: i32,
    factors: i32,
    lags: i32,
  ) {
    const cursor = new Cursor(all);
    this.loadings = cursor.matrix(factors, series);
    this.persistence = cursor.vector(series);
    this.variances = cursor.vector(series);
    this.slopes = cursor.matrix(factors, factors * lags);
    this.shocks = cursor.matrix(factors, factors);
  }

  static lengthOf(series: i32, factors: i32, lags: i32): i32 {
    return (factors + 2) * series + factors * factors * (lags + 1);
  }

  /** The quasi-differenced panel loads on f(t - 1), so that is a state even if the VAR has one lag. */
  get factorStates(): i32 {
    return max(this.slopes.cols, 2 * this.slopes.rows);
  }

  /**
   * The transition of the factors and of the last `errors` series' errors. With `errorLags` of one, e_y(t - 1) follows.
   */
  private transitionWith(errors: i32, errorLags: i32): Transition {
    const first = this.factorStates;
    const r = this.slopes.rows;
    const states = first + errors + errorLags;
    const matrix = Matrix.zeros(states, states);
    const noise = Matrix.zeros(states, states);
    matrix.block(0, 0, first, first).copyFrom(companion(this.slopes, first / r));
    noise.block(0, 0, r, r).copyFrom(this.shocks);
    for (let j = 0; j < errors; j++) {
      const i = this.variances.length - errors + j;
      matrix.set(first + j, first + j, this.persistence.get(i));
      noise.set(first + j, first + j, this.variances.get(i));
    }
    if (errorLags > 0) matrix.set(states - 1, states - 2, 1);
    return new Transition(matrix, noise);
  }

  /** The transition of a(t). */
  transition(): Transition {
    return this.transitionWith(1, 1);
  }

  /** The transition of method B, whose state is the factors and then every series' error. */
  expandedTransition(): Transition {
    return this.transitionWith(this.variances.length, 0);
  }

  /** Overwrites `row` with the weights on a(t) that give y(t - lag), for a lag of zero or one; returns it. */
  setTargetRow(row: Vector, lag: i32): Vector {
    const r = this.slopes.rows;
    row.fill(0);
    row.part(lag * r, r).copyFrom(this.loadings.column(this.loadings.cols - 1));
    row.set(row.length - 2 + lag, 1);
    return row;
  }
}

/** A model of the collapsed data, and what its log-likelihood lacks of that of the whole panel. */
export class CollapsedModel {
  constructor(
    readonly space: StateSpace,
    readonly remainder: f64,
  ) {}
}

@final
export class JointModel {
  constructor(
    /** The panel (N x T), and the target with NaN in its gaps. */
    readonly x: Matrix,
    readonly target: Vector,
    readonly factors: i32,
    readonly lags: i32,
    readonly form: ErrorForm,
  ) {}

  parametersOf(all: Vector): JointParameters {
    return new JointParameters(all, this.x.rows + 1, this.factors, this.lags);
  }

  /**
   * The likelihood is that of KS or KS* whatever the form, and takes the panel's first period as given. Returns null if
   * the parameters are not those of a stationary model.
   */
  forEstimation(parameters: JointParameters): CollapsedModel | null {
    return this.collapsedModel(parameters, ErrorForm.Mixed);
  }

  /** The model of all the data in the chosen form. The parameters must be ones that `forEstimation` accepts. */
  forSmoothing(parameters: JointParameters): StateSpace {
    if (this.form === ErrorForm.States) return this.expandedModel(parameters);
    const space = changetype<CollapsedModel>(this.collapsedModel(parameters, this.form)).space;
    this.addFirstPeriod(space, parameters);
    return space;
  }

  /**
   * The quasi-differenced panel from period 2 on, whose loadings on (f(t), f(t - 1)) are (lambda_i, -rho_i lambda_i).
   */
  private differencedPanel(parameters: JointParameters): CollapsedPanel {
    const x = this.x;
    const rho = parameters.persistence.part(0, x.rows);
    const loadings = parameters.loadings.block(0, 0, this.factors, x.rows);
    const differences = lagged(x, 1, 0).clone();
    for (let i = 0; i < x.rows; i++) addScaled(differences.row(i), -rho.get(i), x.row(i).part(0, differences.cols));
    const stackedLoadings = stack(loadings, scaleMatrix(weighColumns(loadings, rho), -1));
    return new CollapsedPanel(
      differences,
      rowSquares(differences),
      stackedLoadings,
      parameters.variances.part(0, x.rows),
    );
  }

  /** Each period observes the target with no noise, and then the collapsed panel with noise of variance one. */
  private collapsedModel(parameters: JointParameters, form: ErrorForm): CollapsedModel | null {
    const periods = this.x.cols;
    const last = this.x.rows;
    if (!(new Cholesky(parameters.shocks).ok && parameters.variances.get(last) > 0)) return null;
    const transition = parameters.transition();
    const initial = solveLyapunov(transition.forward.dense, transition.noise);
    if (initial === null) return null;
    const panel = this.differencedPanel(parameters);
    const rank = panel.design.rows;

    const design = Matrix.zeros(1 + rank, initial.rows);
    parameters.setTargetRow(design.row(0), 0);
    design.block(1, 0, rank, 2 * this.factors).copyFrom(panel.design);
    const noise = Vector.uninitialized(1 + rank).fill(1);
    noise.set(0, 0);
    const y = Matrix.uninitialized(periods, 1 + rank);
    y.row(0).fill(NaN);
    y.block(1, 1, periods - 1, rank).copyFrom(panel.y);
    y.setColumn(0, this.target);
    if (form === ErrorForm.Differenced) {
      // Method A observes y(t) - rho y(t - 1) instead, which exists only where the target has two values in a row.
      const rho = parameters.persistence.get(last);
      addScaled(design.row(0), -rho, parameters.setTargetRow(Vector.zeros(initial.rows), 1));
      for (let t = 0; t < periods; t++) y.add(t, 0, t > 0 ? -rho * this.target.get(t - 1) : NaN);
    }
    const space = constantModel(zeroMeanStart(initial), design, noise, transition, y, cycleOf(this.target));
    return new CollapsedModel(space, panel.remainder);
  }

  /**
   * The first period cannot be differenced. It enters as
   *   x_i(1) = lambda_i'f(1) + e_i(1),    Var[e_i(1)] = sigma_i^2 / (1 - rho_i^2).
   */
  private addFirstPeriod(space: StateSpace, parameters: JointParameters): void {
    const n = this.x.rows;
    const first = this.x.block(0, 0, n, 1);
    const variances = Vector.uninitialized(n);
    for (let i = 0; i < n; i++) {
      const rho = parameters.persistence.get(i);
      variances.set(i, parameters.variances.get(i) / (1 - rho * rho));
    }
    const panel = new CollapsedPanel(
      first,
      rowSquares(first),
      parameters.loadings.block(0, 0, this.factors, n),
      variances,
    );
    const rank = panel.design.rows;
    // The period has a row for the target already if that is observed, and otherwise none.
    const targetRows = space.measurements[0].design;
    const design = stack(targetRows, Matrix.zeros(rank, targetRows.cols));
    design.block(targetRows.rows, 0, rank, this.factors).copyFrom(panel.design);
    const noise = Vector.zeros(design.rows);
    noise.part(targetRows.rows, rank).fill(1);
    space.measurements[0] = new Measurement(design, noise);
    space.y.row(0).part(targetRows.rows, rank).copyFrom(panel.y.row(0));
  }

  /**
   * Method B observes all series exactly, with the design [lambda', 0, I] on the factors, their lags and the errors.
   * The paper prints that matrix as block diagonal. The result is that of KS*, at a cost that grows with the cube of N.
   */
  private expandedModel(parameters: JointParameters): StateSpace {
    const n = parameters.variances.length;
    const transition = parameters.expandedTransition();
    const initial = zeroMeanStart(<Matrix>solveLyapunov(transition.forward.dense, transition.noise));
    const design = Matrix.zeros(n, parameters.factorStates + n);
    design.block(0, 0, n, this.factors).copyFrom(transpose(parameters.loadings));
    design.block(0, parameters.factorStates, n, n).copyFrom(Matrix.identity(n));
    const y = transpose(stack(this.x, Matrix.ofRow(this.target)));
    return constantModel(initial, design, Vector.zeros(n), transition, y, cycleOf(this.target));
  }
}

/** Guesses the period of the target's gaps from the distance between its first two values. */
function cycleOf(y: Vector): i32 {
  for (let t = 0, first = -1; t < y.length; t++) {
    if (isNaN(y.get(t))) continue;
    if (first >= 0) return t - first <= LONGEST_CYCLE ? t - first : 1;
    first = t;
  }
  return 1;
}
