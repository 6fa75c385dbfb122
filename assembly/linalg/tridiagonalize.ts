// Householder reduction of a symmetric matrix to tridiagonal form (Golub and Van Loan 2013, chapter 8).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, addTwoScaledAt, dotAt, multiplyAdd, pairBytes, sumLanes } from "./contiguous";
import { makeReflector, reflectRows } from "./householder";
import { addScaled, dot } from "./vectors";

/** Q'A Q is tridiagonal, for a symmetric A. The lower triangle of A is read and overwritten. */
@final
export class Tridiagonal {
  readonly diagonal: Vector;
  /** Element i joins i and i + 1. The last is zero. */
  readonly offDiagonal: Vector;

  constructor(private readonly reflectors: Matrix) {
    const n = reflectors.rows;
    const offDiagonal = Vector.zeros(n);
    const work = Vector.zeros(n);
    for (let k = n - 1; k > 0; k--) {
      const v = reflectors.row(k).part(0, k);
      offDiagonal.set(k - 1, makeReflector(v, k - 1));
      reflectBothSides(reflectors, v, work.part(0, k));
    }
    this.diagonal = reflectors.diagonal();
    this.offDiagonal = offDiagonal;
  }

  /** Turns rows that are eigenvectors of the tridiagonal matrix into those of A; returns them. */
  restore(vectors: Matrix): Matrix {
    for (let k = 1; k < vectors.cols; k++)
      reflectRows(vectors.block(0, 0, vectors.rows, k), this.reflectors.row(k).part(0, k));
    return vectors;
  }

  /** Writes Q' over the n x n identity matrix in `target`. */
  accumulateBasis(target: Matrix): void {
    // A reflector of odd length is padded with a zero, so that the rows are handled in whole SIMD pairs.
    for (let k = 1; k < target.rows; k++) {
      const v = this.reflectors.row(k).part(0, k + (k & 1));
      if (k & 1) v.set(k, 0);
      reflectRows(target.block(0, 0, k, v.length), v);
    }
  }
}

/**
 * On the leading block, A <- H A H = A - v w' - w v', where w = A v - (v'A v / 2) v.
 * Rows go in twos, which share their loads of v and w.
 */
function reflectBothSides(a: Matrix, v: Vector, w: Vector): void {
  const n = v.length;
  for (let i = 0; i + 1 < n; i += 2) multiplyTwoRows(a, i, v, w);
  if (n & 1) {
    w.set(n - 1, dotAt(n, a.at(n - 1), v.data));
    addScaledAt(n - 1, w.data, v.get(n - 1), a.at(n - 1));
  }
  addScaled(w, -0.5 * dot(v, w), v);
  for (let i = 0; i + 1 < n; i += 2) updateTwoRows(a, i, v, w);
  if (n & 1) addTwoScaledAt(n, a.at(n - 1), -v.get(n - 1), w.data, -w.get(n - 1), v.data);
}

/** Adds to w all that the rows i and i + 1 of a lower triangle, and their mirror images, give to A v. */
@inline
function multiplyTwoRows(a: Matrix, i: i32, v: Vector, w: Vector): void {
  const upper = a.at(i);
  const lower = a.at(i + 1);
  const vs = v.data;
  const ws = w.data;
  const upperWeights = f64x2.splat(v.get(i));
  const lowerWeights = f64x2.splat(v.get(i + 1));
  let upperSums = f64x2.splat(0);
  let lowerSums = upperSums;
  for (let at: usize = 0, end = pairBytes(i); at < end; at += 16) {
    const first = v128.load(upper + at);
    const second = v128.load(lower + at);
    const pair = v128.load(vs + at);
    upperSums = multiplyAdd(upperSums, first, pair);
    lowerSums = multiplyAdd(lowerSums, second, pair);
    v128.store(ws + at, multiplyAdd(multiplyAdd(v128.load(ws + at), upperWeights, first), lowerWeights, second));
  }
  const corner = a.get(i + 1, i);
  w.set(i, sumLanes(upperSums) + a.get(i, i) * v.get(i) + corner * v.get(i + 1));
  w.set(i + 1, sumLanes(lowerSums) + corner * v.get(i) + a.get(i + 1, i + 1) * v.get(i + 1));
}

/** Subtracts v w' + w v' from the rows i and i + 1. It also writes one element above the diagonal, which is never read. */
@inline
function updateTwoRows(a: Matrix, i: i32, v: Vector, w: Vector): void {
  const upper = a.at(i);
  const lower = a.at(i + 1);
  const vs = v.data;
  const ws = w.data;
  const upperV = f64x2.splat(v.get(i));
  const upperW = f64x2.splat(w.get(i));
  const lowerV = f64x2.splat(v.get(i + 1));
  const lowerW = f64x2.splat(w.get(i + 1));
  for (let at: usize = 0, end = pairBytes(i + 2); at < end; at += 16) {
    const vPair = v128.load(vs + at);
    const wPair = v128.load(ws + at);
    v128.store(upper + at, f64x2.sub(v128.load(upper + at), multiplyAdd(f64x2.mul(upperV, wPair), upperW, vPair)));
    v128.store(lower + at, f64x2.sub(v128.load(lower + at), multiplyAdd(f64x2.mul(lowerV, wPair), lowerW, vPair)));
  }
}
