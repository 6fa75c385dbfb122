// Plain loops for the matrices of a few rows that each draw of a bootstrap has, where tiles and blocks cost more than they save.
import { Matrix } from "../core/matrix";
import { dotAt } from "./contiguous";
import { mirrorLower } from "./elementwise";

/**
 * The inverse of a positive definite A, of which the lower triangle is read, by sweeping each pivot in turn.
 * Null if a pivot has shrunk to `leastShare` of its diagonal element.
 */
export function smallInverse(a: Matrix, leastShare: f64): Matrix | null {
  const n = a.rows;
  const b = Matrix.uninitialized(n + 1, n);
  const column = b.at(n);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) b.set(i, j, a.get(i, j));
  for (let k = 0; k < n; k++) {
    const pivot = b.get(k, k);
    if (!(pivot > leastShare * a.get(k, k) && pivot > 0)) return null;
    const inverse = 1 / pivot;
    for (let j = 0; j < n; j++) b.set(n, j, j < k ? b.get(k, j) : b.get(j, k));
    for (let i = 0; i < n; i++) {
      const multiple = b.get(n, i) * inverse;
      for (let at = b.at(i), from = column, end = b.at(i, i); at <= end; at += 8, from += 8)
        store<f64>(at, load<f64>(at) - multiple * load<f64>(from));
    }
    for (let j = 0; j < n; j++) b.set(max(j, k), min(j, k), b.get(n, j) * inverse);
    b.set(k, k, -inverse);
  }
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) b.set(i, j, -b.get(i, j));
  return mirrorLower(b.rowRange(0, n));
}

/** Overwrites A with the L of A = L L', and returns it. Null if a pivot has shrunk to `leastShare` of its diagonal element. */
export function smallCholesky(a: Matrix, leastShare: f64): Matrix | null {
  for (let j = 0; j < a.rows; j++) {
    const row = a.at(j);
    const pivot = a.get(j, j) - dotAt(j, row, row);
    if (!(pivot > leastShare * a.get(j, j) && pivot > 0 && isFinite(pivot))) return null;
    const root = sqrt(pivot);
    const inverse = 1 / root;
    a.set(j, j, root);
    for (let i = j + 1; i < a.rows; i++) {
      a.set(i, j, (a.get(i, j) - dotAt(j, a.at(i), row)) * inverse);
      a.set(j, i, 0);
    }
  }
  return a;
}

/** Returns A S A' for a symmetric S. */
export function smallSandwich(a: Matrix, s: Matrix): Matrix {
  const half = Matrix.uninitialized(1, a.cols);
  const c = Matrix.uninitialized(a.rows, a.rows);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++) half.set(0, j, shortDot(a.cols, a.at(i), s.at(j)));
    for (let j = 0; j <= i; j++) c.set(i, j, shortDot(a.cols, half.data, a.at(j)));
  }
  return mirrorLower(c);
}

@inline
function shortDot(n: i32, x: usize, y: usize): f64 {
  let sum: f64 = 0;
  for (const end = x + ((<usize>n) << 3); x < end; x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}
