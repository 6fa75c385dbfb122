import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addTwoScaledAt, multiplyAdd, pairBytes, sumLanes } from "./contiguous";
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

  /** Writes Q' over the n x n identity matrix in `target`. */
  accumulateBasis(target: Matrix): void {
    for (let k = 1; k < target.rows; k++) reflectRows(target.block(0, 0, k, k), this.reflectors.row(k).part(0, k));
  }
}

/** On the leading block, A <- H A H = A - v w' - w v', where w = A v - (v'A v / 2) v. */
function reflectBothSides(a: Matrix, v: Vector, w: Vector): void {
  for (let i = 0; i < v.length; i++) {
    w.set(i, dotAndScatter(i, a.at(i), v.data, v.get(i), w.data) + a.get(i, i) * v.get(i));
  }
  addScaled(w, -0.5 * dot(v, w), v);
  for (let i = 0; i < v.length; i++) addTwoScaledAt(i + 1, a.at(i), -v.get(i), w.data, -w.get(i), v.data);
}

/** Returns row'v and sets w <- w + alpha row: both halves of a symmetric product in one pass. */
@inline
function dotAndScatter(n: i32, row: usize, v: usize, alpha: f64, w: usize): f64 {
  const end = pairBytes(n);
  const alphas = f64x2.splat(alpha);
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const elements = v128.load(row + at);
    sums = multiplyAdd(sums, elements, v128.load(v + at));
    v128.store(w + at, multiplyAdd(v128.load(w + at), alphas, elements));
  }
  if (!(n & 1)) return sumLanes(sums);
  const last = load<f64>(row + end);
  store<f64>(w + end, load<f64>(w + end) + alpha * last);
  return sumLanes(sums) + last * load<f64>(v + end);
}
