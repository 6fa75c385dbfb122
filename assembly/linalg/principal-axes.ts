// The eigenvectors of X X', where each row of X is a series.
import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { transpose } from "./elementwise";
import { Accuracy, iterateLeadingEigen, SymmetricMap } from "./leading-eigen";
import { rowGram, rowProducts, rowProductsInto } from "./long-rows";
import { combineRows } from "./row-combinations";
import { CONVERGED, Eigenpairs, partialEigen } from "./symmetric-eigen";
import { norm, scale } from "./vectors";

/** Iterating on X is faster than forming X X' once the shorter side of X is this many times the number of components. */
const SIDE_PER_COMPONENT = 12;
/** The relative residual that is accepted from a warm start. It is far below the error of any bootstrap. */
const TOLERANCE: f64 = 1e-7;
const MOST_PASSES = 30;
/** If the last eigenvalue is under this share of the first, X may have a lower rank, and the full decomposition decides. */
const DOUBTFUL_SHARE: f64 = 1e-12;
/** The rounding error of an eigenvalue is at most about this, times the matrix's order and its largest eigenvalue. */
const ROUNDING: f64 = 8 * EPSILON;

/** The min(rows, cols) largest eigenvalues of X X', and the first `count` eigenvectors. A value that is only rounding error is set to zero. */
export function principalAxes(x: Matrix, count: i32): Eigenpairs {
  const wide = x.rows > x.cols;
  const pairs = partialEigen(rowGram(wide ? transpose(x) : x), count);
  const values = pairs.values;
  const negligible = ROUNDING * <f64>values.length * values.get(0);
  for (let k = 0; k < values.length; k++) if (values.get(k) <= negligible) values.set(k, 0);
  if (!wide) return pairs;
  // If v is an eigenvector of X'X, then X v is one of X X', with the same eigenvalue.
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

/** The leading eigenpairs of X X'. `start` holds guesses at the eigenvectors, or has no rows. Returns null if the rank of X is under `count`. */
export function leadingAxes(x: Matrix, count: i32, start: Matrix): Eigenpairs | null {
  if (count === 0) return new Eigenpairs(Vector.zeros(0), Matrix.zeros(0, x.rows), CONVERGED);
  if (count > min(x.rows, x.cols)) return null;
  if (start.rows === count && min(x.rows, x.cols) >= SIDE_PER_COMPONENT * count) {
    const warm = iterateLeadingEigen(new CrossProducts(x), count, start, new Accuracy(0, TOLERANCE, 0, MOST_PASSES));
    if (warm.converged && warm.values.get(count - 1) > DOUBTFUL_SHARE * warm.values.get(0)) return warm;
  }
  const pairs = principalAxes(x, count);
  if (!pairs.converged || !(pairs.values.get(count - 1) > 0)) return null;
  return pairs.leading(count);
}
