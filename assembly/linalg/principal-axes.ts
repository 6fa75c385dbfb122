// The eigenvectors of a panel's cross products. Series are rows.
import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { transpose } from "./elementwise";
import { Accuracy, iterateLeadingEigen, SymmetricMap } from "./leading-eigen";
import { rowGram, rowProducts, rowProductsInto } from "./long-rows";
import { combineRows } from "./row-combinations";
import { Eigenpairs, partialEigen } from "./symmetric-eigen";
import { norm, scale } from "./vectors";

/** Passes over the data beat forming their cross products once the shorter side is this many times the components. */
const SIDE_PER_COMPONENT = 12;
/** Of a warm start. It is far below the error of any bootstrap. */
const TOLERANCE: f64 = 1e-7;
const MOST_PASSES = 30;

/** All eigenvalues of X X' up to the shorter side, of which rounding error becomes zero, and the first `count` eigenvectors. */
export function principalAxes(x: Matrix, count: i32): Eigenpairs {
  const wide = x.rows > x.cols;
  const pairs = partialEigen(rowGram(wide ? transpose(x) : x), count);
  const values = pairs.values;
  const negligible = 8 * EPSILON * <f64>values.length * values.get(0);
  for (let k = 0; k < values.length; k++) if (values.get(k) <= negligible) values.set(k, 0);
  if (!wide) return pairs;
  const axes = rowProducts(pairs.vectors, x);
  for (let k = 0; k < count; k++) if (values.get(k) > 0) scale(axes.row(k), 1 / norm(axes.row(k)));
  return new Eigenpairs(values, axes, pairs.converged);
}

class CrossProducts extends SymmetricMap {
  constructor(private readonly x: Matrix) {
    super(x.rows);
  }

  applyInto(target: Matrix, rows: Matrix): void {
    rowProductsInto(target, combineRows(rows, this.x), this.x);
  }
}

/** The leading eigenpairs of X X'. The rows of `start` are near the vectors, or there are none. Null if X has a lower rank. */
export function leadingAxes(x: Matrix, count: i32, start: Matrix): Eigenpairs | null {
  if (count === 0) return new Eigenpairs(Vector.zeros(0), Matrix.zeros(0, x.rows), true);
  if (count > min(x.rows, x.cols)) return null;
  if (start.rows === count && min(x.rows, x.cols) >= SIDE_PER_COMPONENT * count) {
    const warm = iterateLeadingEigen(new CrossProducts(x), count, start, new Accuracy(0, TOLERANCE, 0, MOST_PASSES));
    if (warm.converged && warm.values.get(count - 1) > 1e-12 * warm.values.get(0)) return warm;
  }
  const pairs = principalAxes(x, count);
  if (!pairs.converged || !(pairs.values.get(count - 1) > 0)) return null;
  return pairs.leading(count);
}
