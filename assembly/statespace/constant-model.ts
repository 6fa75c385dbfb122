// Models whose matrices do not change, and the collapse of a complete panel to as many observations as it has states (Jungbacker and Koopman 2015).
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

export function startAround(covariance: Matrix): InitialState {
  return new InitialState(Vector.zeros(covariance.rows), covariance, Matrix.zeros(0, covariance.rows));
}

/** `y` has a row for each period. NaN is missing, and `cycle` is the period of the gaps' pattern. */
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

/** x = C s + independent noise speaks of s only through y = G s + unit noise, where G'G = C'D^-1 C. */
@final
export class CollapsedPanel {
  readonly design: Matrix;
  /** A row for each period. */
  readonly y: Matrix;
  /** The log-likelihood of x, less that of y. */
  readonly remainder: f64;

  /** The series are the rows of x, with the given sums of `squares`, and the columns of `loadings`. */
  constructor(x: Matrix, squares: Vector, loadings: Matrix, variances: Vector) {
    const precisions = Vector.uninitialized(x.rows);
    let deviance: f64 = 0;
    for (let i = 0; i < x.rows; i++) {
      precisions.set(i, 1 / variances.get(i));
      deviance += <f64>x.cols * (LOG_TWO_PI + Math.log(variances.get(i))) + squares.get(i) * precisions.get(i);
    }
    const weighted = weighColumns(loadings, precisions);
    const factor = new SemidefiniteRoot(symmetricRowProducts(weighted, loadings));
    const units = Matrix.identity(loadings.rows);
    const inverse = Matrix.uninitialized(units.rows, factor.rank);
    for (let j = 0; j < units.rows; j++) factor.solveTransposed(inverse.row(j), units.row(j));
    const y = combineRows(crossProduct(inverse, weighted), x);
    this.design = factor.root;
    this.y = transpose(y);
    this.remainder = 0.5 * (<f64>(y.rows * y.cols) * LOG_TWO_PI + innerProduct(y, y) - deviance);
  }

  /** The states after those that the loadings have get no weight. */
  toModel(initial: InitialState, transition: Transition): StateSpace {
    const design = Matrix.zeros(this.design.rows, initial.mean.length);
    design.block(0, 0, design.rows, this.design.cols).copyFrom(this.design);
    return constantModel(initial, design, Vector.uninitialized(design.rows).fill(1), transition, this.y);
  }
}
