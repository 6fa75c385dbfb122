// Eigenvalues of a real square matrix: balancing, Hessenberg form and Francis double-shift sweeps
// (Golub and Van Loan 2013, chapter 7).
import { mark, release } from "../core/arena";
import { EPSILON } from "../core/constants";
import { descendingOrder } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { largestElement, scaleToUnit } from "./elementwise";
import { makeReflector, reflectRows } from "./householder";
import { addRankOne, applyTransposed } from "./matrix-vector";
import { gather, scale } from "./vectors";

const MAX_SWEEPS_PER_VALUE = 300;
const SWEEPS_BETWEEN_EXCEPTIONAL_SHIFTS = 10;
/** The customary exceptional shifts are h + (0.75 +- i sqrt(0.4375)) s, for the last diagonal element h and the size s of the last subdiagonal ones. */
const EXCEPTIONAL_OFFSET: f64 = 0.75;
const EXCEPTIONAL_COUPLING: f64 = -0.4375;
/** Balancing rescales a row and its column only if their size falls below this share, which ensures that it ends. */
const BALANCING_GAIN: f64 = 0.9;

/** Eigenvalues from largest to smallest modulus; in a conjugate pair the positive imaginary part is first. */
export class Spectrum {
  constructor(
    readonly real: Vector,
    readonly imaginary: Vector,
    readonly converged: bool,
  ) {}

  radius(): f64 {
    return this.real.length === 0 ? 0 : Math.hypot(this.real.get(0), this.imaginary.get(0));
  }
}

export function generalEigenvalues(a: Matrix): Spectrum {
  const n = a.rows;
  const h = a.clone();
  balance(h);
  const unit = scaleToUnit(h);
  reduceToHessenberg(h);
  const real = Vector.zeros(n);
  const imaginary = Vector.zeros(n);
  const converged = deflate(h, real, imaginary);
  const moduli = Vector.zeros(n);
  for (let i = 0; i < n; i++) moduli.set(i, Math.hypot(real.get(i), imaginary.get(i)));
  const order = descendingOrder(moduli);
  return new Spectrum(scale(gather(real, order), unit), scale(gather(imaginary, order), unit), converged);
}

/** A <- D^-1 A D, with powers of two that give each row about the size of its column. */
function balance(a: Matrix): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (let i = 0; i < a.rows; i++) {
      let rowSize: f64 = 0;
      let columnSize: f64 = 0;
      for (let j = 0; j < a.rows; j++) {
        if (j === i) continue;
        rowSize += abs(a.get(i, j));
        columnSize += abs(a.get(j, i));
      }
      if (rowSize === 0 || columnSize === 0) continue;
      const factor = NativeMath.scalbn(1, <i32>nearest(0.5 * (Math.log2(rowSize) - Math.log2(columnSize))));
      if (!(columnSize * factor + rowSize / factor < BALANCING_GAIN * (columnSize + rowSize))) continue;
      for (let j = 0; j < a.rows; j++) {
        if (j === i) continue;
        a.set(i, j, a.get(i, j) / factor);
        a.set(j, i, a.get(j, i) * factor);
      }
      changed = true;
    }
  }
}

/** A <- (I - v v') A */
function reflectColumns(a: Matrix, v: Vector): void {
  addRankOne(a, -1, v, applyTransposed(a, v));
}

/** Zeroes `length` - 1 elements of column j below its subdiagonal, by a similarity that reaches down to `rows`. */
function annihilate(h: Matrix, j: i32, length: i32, rows: i32): void {
  const start = mark();
  const column = h.block(j + 1, j, length, 1);
  const v = column.column(0);
  column.clear().set(0, 0, makeReflector(v, 0));
  reflectColumns(h.block(j + 1, j + 1, length, h.cols - j - 1), v);
  reflectRows(h.block(0, j + 1, rows, length), v);
  release(start);
}

function reduceToHessenberg(h: Matrix): void {
  for (let j = 0; j + 2 < h.rows; j++) annihilate(h, j, h.rows - j - 1, h.rows);
}

/** Splits 1 x 1 and 2 x 2 blocks off the bottom until none is left, and records their eigenvalues. Returns whether the sweeps converged. */
function deflate(h: Matrix, real: Vector, imaginary: Vector): bool {
  const negligible = 0.5 * EPSILON * largestElement(h);
  let sweeps = 0;
  for (let last = h.rows - 1; last >= 0; ) {
    let first = last;
    for (; first > 0; first--) {
      const neighbors = abs(h.get(first - 1, first - 1)) + abs(h.get(first, first));
      if (abs(h.get(first, first - 1)) <= max(EPSILON * neighbors, negligible)) break;
    }
    if (first > 0) h.set(first, first - 1, 0);
    const size = last - first + 1;
    if (size > 2) {
      if (++sweeps > MAX_SWEEPS_PER_VALUE) return false;
      francisSweep(h.block(first, first, size, size), sweeps % SWEEPS_BETWEEN_EXCEPTIONAL_SHIFTS === 0);
      continue;
    }
    if (size === 1) real.set(first, h.get(first, first));
    else recordPair(h, first, real, imaginary);
    last = first - 1;
    sweeps = 0;
  }
  return true;
}

/** Records the eigenvalues of the 2 x 2 block that starts at (i, i). */
function recordPair(h: Matrix, i: i32, real: Vector, imaginary: Vector): void {
  const corner = h.get(i + 1, i + 1);
  const halfGap = 0.5 * (h.get(i, i) - corner);
  const coupling = h.get(i, i + 1) * h.get(i + 1, i);
  const discriminant = halfGap * halfGap + coupling;
  if (discriminant >= 0) {
    const farther = halfGap + copysign(sqrt(discriminant), halfGap);
    real.set(i, corner + farther);
    real.set(i + 1, farther === 0 ? corner : corner - coupling / farther);
    return;
  }
  real.part(i, 2).fill(corner + halfGap);
  imaginary.set(i, sqrt(-discriminant));
  imaginary.set(i + 1, -sqrt(-discriminant));
}

/** One sweep, shifted by the eigenvalues of the last 2 x 2 block. An exceptional shift breaks the cycle that a permutation, say, would cause. */
function francisSweep(h: Matrix, exceptional: bool): void {
  const n = h.rows;
  const start = mark();
  const size = abs(h.get(n - 1, n - 2)) + abs(h.get(n - 2, n - 3));
  const lower = h.get(n - 1, n - 1) + (exceptional ? EXCEPTIONAL_OFFSET * size : 0);
  const upper = exceptional ? lower : h.get(n - 2, n - 2);
  const coupling = exceptional ? EXCEPTIONAL_COUPLING * size * size : h.get(n - 1, n - 2) * h.get(n - 2, n - 1);
  // The first column of (H - s1 I)(H - s2 I), written in differences so that it stays accurate when eigenvalues cluster.
  const toLower = h.get(0, 0) - lower;
  const toUpper = h.get(0, 0) - upper;
  const v = Vector.zeros(3);
  v.set(0, toLower * toUpper - coupling + h.get(0, 1) * h.get(1, 0));
  v.set(1, h.get(1, 0) * (toLower + toUpper + (h.get(1, 1) - h.get(0, 0))));
  v.set(2, h.get(1, 0) * h.get(2, 1));
  makeReflector(v, 0);
  reflectColumns(h.rowRange(0, 3), v);
  reflectRows(h.block(0, 0, min(4, n), 3), v);
  for (let j = 0; j + 2 < n; j++) annihilate(h, j, min(3, n - j - 1), min(j + 5, n));
  release(start);
}
