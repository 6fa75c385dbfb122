import { EPSILON } from "../core/constants";
import { range, swapIndices } from "../core/indices";
import { Matrix } from "../core/matrix";
import { addScaledAt } from "./contiguous";
import { gatherRows } from "./elementwise";
import { solveLower, solveUpper, UNIT_DIAGONAL } from "./triangular";
import { swap } from "./vectors";

/** A[permutation] = L U for a square A, with partial pivoting. It exists for a singular A too. */
@final
export class LU {
  /** U, and below the diagonal L, whose unit diagonal is not stored. */
  readonly packed: Matrix;
  readonly permutation: Int32Array;

  constructor(a: Matrix) {
    const n = a.rows;
    const lu = a.clone();
    const permutation = range(n);
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) if (abs(lu.get(i, k)) > abs(lu.get(pivot, k))) pivot = i;
      swap(lu.row(k), lu.row(pivot));
      swapIndices(permutation, k, pivot);
      if (lu.get(k, k) === 0) continue;
      for (let i = k + 1; i < n; i++) {
        const multiplier = lu.get(i, k) / lu.get(k, k);
        lu.set(i, k, multiplier);
        addScaledAt(n - k - 1, lu.at(i, k + 1), -multiplier, lu.at(k, k + 1));
      }
    }
    this.packed = lu;
    this.permutation = permutation;
  }

  /** The first pivot that is no larger than the rounding error of the sum that made it, or -1. */
  singularAt(): i32 {
    const lu = this.packed;
    for (let k = 0; k < lu.rows; k++) {
      let magnitude: f64 = 0;
      for (let j = 0; j < k; j++) magnitude += abs(lu.get(k, j) * lu.get(j, k));
      if (abs(lu.get(k, k)) <= <f64>lu.rows * EPSILON * magnitude) return k;
    }
    return -1;
  }

  /** Returns A^-1 B. */
  solve(b: Matrix): Matrix {
    return solveUpper(this.packed, solveLower(this.packed, gatherRows(b, this.permutation), UNIT_DIAGONAL));
  }
}
