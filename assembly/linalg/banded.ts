// Cholesky for band matrices. With w subdiagonals, row i of the n x (w + 1) storage holds
// A[i, i - w], ..., A[i, i]; the places left of column 0 are not read.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, dotAt } from "./contiguous";

/** Overwrites A with L, where A = L L'. Returns the first pivot that is not positive, or -1. */
export function factorBanded(band: Matrix): i32 {
  const w = band.cols - 1;
  for (let i = 0; i < band.rows; i++) {
    const first = max(i - w, 0);
    const row = band.at(i, first - i + w);
    for (let j = first; j <= i; j++) {
      const value = band.get(i, j - i + w) - dotAt(j - first, row, band.at(j, first - j + w));
      if (j < i) band.set(i, j - i + w, value / band.get(j, w));
      else if (value > 0) band.set(i, w, sqrt(value));
      else return i;
    }
  }
  return -1;
}

/** x <- L^-1 x; returns x. */
export function solveBandedLower(factor: Matrix, x: Vector): Vector {
  const w = factor.cols - 1;
  for (let i = 0; i < factor.rows; i++) {
    const count = min(i, w);
    x.set(i, (x.get(i) - dotAt(count, factor.at(i, w - count), x.at(i - count))) / factor.get(i, w));
  }
  return x;
}

/** x <- L'^-1 x; returns x. */
export function solveBandedLowerTransposed(factor: Matrix, x: Vector): Vector {
  const w = factor.cols - 1;
  for (let i = factor.rows - 1; i >= 0; i--) {
    const count = min(i, w);
    x.set(i, x.get(i) / factor.get(i, w));
    addScaledAt(count, x.at(i - count), -x.get(i), factor.at(i, w - count));
  }
  return x;
}
