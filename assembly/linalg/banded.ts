// Cholesky for band matrices. With w subdiagonals, row i of the n x (w + 1) storage holds
// A[i, i - w], ..., A[i, i]; the places left of column 0 are not read.
// The loops do not use SIMD: a load of two values that were just stored separately would stall.

import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";

/** Overwrites A with L, where A = L L'. Returns the first pivot that is not positive, or -1. */
export function factorBanded(band: Matrix): i32 {
  const w = band.cols - 1;
  const start = mark();
  const column = Vector.uninitialized(w).data;
  // The bytes from A[i, j] to A[i + 1, j].
  const down = (<usize>(band.stride - 1)) << 3;
  let failedAt = -1;
  for (let j = 0; j < band.rows && failedAt < 0; j++) {
    const pivot = band.get(j, w);
    if (!(pivot > 0)) failedAt = j;
    const root = sqrt(pivot);
    const inverse = 1 / pivot;
    const inverseRoot = root * inverse;
    band.set(j, w, root);
    // A[i, k] <- A[i, k] - A[i, j] A[k, j] / A[j, j], for j < k <= i. In this form no update waits for another, or for the root.
    for (
      let at = band.at(j, w) + down, last = column, end = column + ((<usize>min(w, band.rows - 1 - j)) << 3);
      last < end;
      at += down, last += 8
    ) {
      const value = load<f64>(at);
      store<f64>(last, value);
      store<f64>(at, value * inverseRoot);
      const multiple = value * inverse;
      for (let from = column, to = at + 8; from <= last; from += 8, to += 8)
        store<f64>(to, load<f64>(to) - multiple * load<f64>(from));
    }
  }
  release(start);
  return failedAt;
}

/** x <- L^-1 x; returns x. */
export function solveBandedLower(factor: Matrix, x: Vector): Vector {
  const w = factor.cols - 1;
  for (let i = 0; i < factor.rows; i++) {
    let value = x.get(i);
    for (let at = x.at(max(i - w, 0)), end = x.at(i), row = factor.at(i, max(w - i, 0)); at < end; at += 8, row += 8)
      value -= load<f64>(row) * load<f64>(at);
    x.set(i, value * (1 / factor.get(i, w)));
  }
  return x;
}

/** x <- L'^-1 x; returns x. */
export function solveBandedLowerTransposed(factor: Matrix, x: Vector): Vector {
  const w = factor.cols - 1;
  for (let i = factor.rows - 1; i >= 0; i--) {
    const value = x.get(i) * (1 / factor.get(i, w));
    x.set(i, value);
    for (let at = x.at(max(i - w, 0)), end = x.at(i), row = factor.at(i, max(w - i, 0)); at < end; at += 8, row += 8)
      store<f64>(at, load<f64>(at) - value * load<f64>(row));
  }
  return x;
}
