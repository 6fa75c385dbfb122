// Models whose matrices do not change, and the collapse of a complete panel to as many observations as it has states
// (Jungbacker and Koopman 2015; Durbin and Koopman 2012, section 6.5).
import { Catalog } from "../core/catalog";
import { LOG_TWO_PI } from "../core/constants";
import { positionsOf } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { gatherRows, innerProduct, transpose, weighColumns } from "../linalg/elementwise";
import { symmetricRowProducts } from "../linalg/long-rows";
import { crossProduct } from "../linalg/products";
import { combineRows } from "../linalg/row-combinations";
import { SemidefiniteRoot } from "../linalg/semidefinite";
import { dot, gather } from "../linalg/vectors";
import { InitialState, Measurement, StateSpace, Transition } from "./model";

/** The start a_0 ~ N(0, covariance), with no diffuse state. */
export function zeroMeanStart(covariance: Matrix): InitialState {
  return new InitialState(Vector.zeros(covariance.rows), covariance, Matrix.zeros(0, covariance.rows));
}

/** `y` has a row for each period, with NaN where a value is missing. The pattern of the gaps repeats every `cycle` periods. */
export function constantModel(
  initial: InitialState,
  design: Matrix,
  noise: Vector,
  transition: Transition,
  y: Matrix,
  cycle: i32 = 1,
): StateSpace {
  const measurements = new StaticArray<Measurement>(y.rows);
  const transitions = new StaticArray<Transition>(y.rows);
  const whole = new Measurement(design, noise);
  const gaps = new Gaps();
  let values = y;
  for (let t = 0; t < y.rows; t++) {
    transitions[t] = transition;
    measurements[t] = whole;
    if (!isNaN(dot(y.row(t), y.row(t)))) continue;
    if (values === y) values = y.clone();
    measurements[t] = gaps.pack(whole, values.row(t));
  }
  return new StateSpace(initial, measurements, transitions, values, Matrix.zeros(0, 0), design.cols, cycle);
}

/** The patterns of missing values that have been met so far, each with its measurement. */
class Gaps {
  private readonly patterns: Catalog = new Catalog();
  private readonly measurements: Measurement[] = [];

  /** Moves a period's values to its front, and returns the measurement that all periods with those gaps share. */
  pack(whole: Measurement, values: Vector): Measurement {
    const flags = new Int32Array(values.length);
    for (let i = 0; i < flags.length; i++) flags[i] = i32(!isNaN(values.get(i)));
    const observed = positionsOf(flags);
    for (let k = 0; k < observed.length; k++) values.set(k, values.get(observed[k]));
    const number = this.patterns.numberOf(observed);
    if (number === this.measurements.length)
      this.measurements.push(new Measurement(gatherRows(whole.design, observed), gather(whole.noise, observed)));
    return this.measurements[number];
  }
}

/**
 * N series x_t = C s_t + e_t, with e_t ~ N(0, D) and D diagonal, depend on k states. All that they say of the states is in
 *   y_t = G'^-1 C'D^-1 x_t = G s_t + N(0, I),   where G'G = C'D^-1 C.
 * G has r rows, the rank of C. If r < k, G'^-1 stands for a left inverse of G'.
 */
@final
export class CollapsedPanel {
  /** G    (r x k) */
  readonly design: Matrix;
  /** The collapsed observations, with a row for each period. */
  readonly y: Matrix;
  /** The log-likelihood of x, less that of y. */
  readonly remainder: f64;

  /** Each row of x is a series, whose sum of squares is in `squares`. `loadings` is C' (k x N), and `variances` the diagonal of D. */
  constructor(x: Matrix, squares: Vector, loadings: Matrix, variances: Vector) {
    // deviance = sum over t of N log(2 pi) + log det D + x_t'D^-1 x_t
    const precisions = Vector.uninitialized(x.rows);
    let deviance: f64 = 0;
    for (let i = 0; i < x.rows; i++) {
      precisions.set(i, 1 / variances.get(i));
      deviance += <f64>x.cols * (LOG_TWO_PI + Math.log(variances.get(i))) + squares.get(i) * precisions.get(i);
    }
    // G'G = C'D^-1 C    (k x k)
    const weighted = weighColumns(loadings, precisions);
    const factor = new SemidefiniteRoot(symmetricRowProducts(weighted, loadings));
    const units = Matrix.identity(loadings.rows);
    const inverse = Matrix.uninitialized(units.rows, factor.rank);
    for (let j = 0; j < units.rows; j++) factor.solveTransposed(inverse.row(j), units.row(j));
    // y = G'^-1 C'D^-1 x    (r x periods)
    const y = combineRows(crossProduct(inverse, weighted), x);
    this.design = factor.root;
    this.y = transpose(y);
    // remainder = (sum over t of r log(2 pi) + y_t'y_t, less the deviance) / 2
    this.remainder = 0.5 * (<f64>(y.rows * y.cols) * LOG_TWO_PI + innerProduct(y, y) - deviance);
  }

  /** The model may have more states than the k with loadings, such as their lags. The design is zero for those. */
  toModel(initial: InitialState, transition: Transition): StateSpace {
    const design = Matrix.zeros(this.design.rows, initial.mean.length);
    design.block(0, 0, design.rows, this.design.cols).copyFrom(this.design);
    return constantModel(initial, design, Vector.uninitialized(design.rows).fill(1), transition, this.y);
  }
}
