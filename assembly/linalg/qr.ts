import { mark, release } from "../core/arena";
import { EPSILON } from "../core/constants";
import { range, swapIndices } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { transpose } from "./elementwise";
import { makeReflector, reflectRows } from "./householder";
import { solveUpper } from "./triangular";
import { norm, swap } from "./vectors";

/** A[:, permutation] = Q R by Householder reflections, taking the longest remaining column first (Businger and Golub 1965). */
@final
export class PivotedQR {
  readonly permutation: Int32Array;
  /** Row j holds column j of R above the diagonal, then reflector j. Columns are stored as rows, for SIMD. */
  private readonly columns: Matrix;
  private readonly diagonal: Vector;

  constructor(a: Matrix) {
    const columns = transpose(a);
    const permutation = range(a.cols);
    const diagonal = Vector.zeros(min(a.rows, a.cols));
    const start = mark();
    for (let k = 0; k < diagonal.length; k++) {
      const rest = columns.block(k, k, a.cols - k, a.rows - k);
      const pivot = k + longestRow(rest);
      swap(columns.row(k), columns.row(pivot));
      swapIndices(permutation, k, pivot);
      diagonal.set(k, makeReflector(rest.row(0), 0));
      reflectRows(rest.rowRange(1, rest.rows - 1), rest.row(0));
      release(start);
    }
    this.columns = columns;
    this.permutation = permutation;
    this.diagonal = diagonal;
  }

  /** The number of diagonal elements of R that stand out from rounding error. */
  rank(): i32 {
    const tolerance = EPSILON * <f64>max(this.columns.rows, this.columns.cols);
    let rank = 0;
    while (rank < this.diagonal.length && abs(this.diagonal.get(rank)) > tolerance * abs(this.diagonal.get(0))) rank++;
    return rank;
  }

  /** R, with min(rows, cols) rows. */
  upper(): Matrix {
    const r = Matrix.zeros(this.diagonal.length, this.columns.rows);
    for (let i = 0; i < r.rows; i++) {
      r.set(i, i, this.diagonal.get(i));
      for (let j = i + 1; j < r.cols; j++) r.set(i, j, this.columns.get(j, i));
    }
    return r;
  }

  /** Q', with min(rows, cols) orthonormal rows. */
  basis(): Matrix {
    const count = this.diagonal.length;
    const basis = Matrix.zeros(count, this.columns.cols);
    for (let k = count - 1; k >= 0; k--) {
      basis.set(k, k, 1);
      this.reflect(basis.rowRange(k, count - k), k);
    }
    return basis;
  }

  /** The X that minimizes |A X - B|, using the first `rank` pivot columns; the other rows of X are zero. */
  solve(b: Matrix, rank: i32): Matrix {
    const rotated = transpose(b);
    for (let k = 0; k < rank; k++) this.reflect(rotated, k);
    const solved = solveUpper(this.upper(), transpose(rotated.block(0, 0, b.cols, rank)));
    const x = Matrix.zeros(this.columns.rows, b.cols);
    for (let k = 0; k < rank; k++) x.row(this.permutation[k]).copyFrom(solved.row(k));
    return x;
  }

  private reflect(rows: Matrix, k: i32): void {
    const length = this.columns.cols - k;
    reflectRows(rows.block(0, k, rows.rows, length), this.columns.row(k).part(k, length));
  }
}

function longestRow(a: Matrix): i32 {
  let longest = 0;
  let longestNorm: f64 = 0;
  for (let i = 0; i < a.rows; i++) {
    const length = norm(a.row(i));
    if (length <= longestNorm) continue;
    longest = i;
    longestNorm = length;
  }
  return longest;
}
