import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt } from "./contiguous";
import { isDiagonal } from "./elementwise";
import { gram } from "./products";

/** How far G'G may be from A, on the scale of a correlation, for A to count as semidefinite. */
const SEMIDEFINITE_TOLERANCE: f64 = 1e-9;

/** The rounding error of a pivot is at most about this, times its diagonal element and the order of A. */
const ROUNDING: f64 = 4 * EPSILON;

/**
 * A = G'G for a positive semidefinite A, by Cholesky with diagonal pivoting (Higham 1990). G has as many rows
 * as A has rank. Pivots are compared with their own diagonal elements, so units do not matter.
 */
@final
export class SemidefiniteRoot {
  readonly root: Matrix;
  /** Row k of G is zero in the columns pivots[0..k). */
  private readonly pivots: Int32Array;

  constructor(a: Matrix) {
    const n = a.rows;
    const g = Matrix.uninitialized(n, n);
    const pivots = new Int32Array(n);
    const remaining = a.diagonal();
    let rank = 0;
    for (; rank < n; rank++) {
      const pivot = choosePivot(a, remaining);
      if (pivot < 0) break;
      const row = g.row(rank).copyFrom(a.row(pivot));
      for (let k = 0; k < rank; k++) addScaledAt(n, row.data, -g.get(k, pivot), g.at(k));
      for (let k = 0; k < rank; k++) row.set(pivots[k], 0);
      const length = sqrt(remaining.get(pivot));
      for (let j = 0; j < n; j++) {
        row.set(j, row.get(j) / length);
        remaining.add(j, -row.get(j) * row.get(j));
      }
      row.set(pivot, length);
      remaining.set(pivot, 0);
      pivots[rank] = pivot;
    }
    this.root = g.rowRange(0, rank);
    this.pivots = pivots;
  }

  get rank(): i32 {
    return this.root.rows;
  }

  /** Solves G'x = b for a b in the range of A. The first `rank` elements of x are set. */
  solveTransposed(x: Vector, b: Vector): void {
    const g = this.root;
    for (let k = 0; k < g.rows; k++) {
      const pivot = this.pivots[k];
      let value = b.get(pivot);
      for (let i = 0; i < k; i++) value -= g.get(i, pivot) * x.get(i);
      x.set(k, value / g.get(k, pivot));
    }
  }

  /** Returns a solution of A x = b, for a b in the range of A, with zeros off the pivots. */
  solve(b: Vector): Vector {
    const g = this.root;
    const half = Vector.zeros(g.rows);
    this.solveTransposed(half, b);
    const x = Vector.zeros(g.cols);
    for (let k = g.rows - 1; k >= 0; k--) {
      let value = half.get(k);
      for (let i = k + 1; i < g.rows; i++) value -= g.get(k, this.pivots[i]) * x.get(this.pivots[i]);
      x.set(this.pivots[k], value / g.get(k, this.pivots[k]));
    }
    return x;
  }
}

/** The column with the largest unexplained share of its diagonal element, or -1 if only rounding is left. */
function choosePivot(a: Matrix, remaining: Vector): i32 {
  let pivot = -1;
  let largestShare = ROUNDING * <f64>a.rows;
  for (let j = 0; j < a.rows; j++) {
    if (remaining.get(j) <= 0 || remaining.get(j) <= largestShare * a.get(j, j)) continue;
    largestShare = remaining.get(j) / a.get(j, j);
    pivot = j;
  }
  return pivot;
}

/** Whether A is symmetric and positive semidefinite, up to rounding. */
export function isSemidefinite(a: Matrix): bool {
  const explained = isDiagonal(a) ? a : gram(new SemidefiniteRoot(a).root);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.rows; j++) {
      const size = sqrt(a.get(i, i)) * sqrt(a.get(j, j));
      if (!(abs(a.get(i, j) - explained.get(i, j)) <= SEMIDEFINITE_TOLERANCE * size)) return false;
    }
  }
  return true;
}
