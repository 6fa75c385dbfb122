import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { multiplyAdd, sumLanes } from "../../linalg/contiguous";
import { Resample } from "../../resampling/projected-draws";

/**
 * The sum over observations of (u p)^2, in one pass. u combines the rows of Q and then of the errors by `weights`,
 * and p the last rows of Q by `direction`.
 */
export function fusedScoreSquares(q: Matrix, errors: Resample, weights: Vector, direction: Vector): f64 {
  const exogenous = q.rows - direction.length;
  const pool = errors.rows;
  const poolBytes = (<usize>pool.stride) << 3;
  const rowBytes = (<usize>q.stride) << 3;
  const firstExcluded = weights.at(exogenous);
  const firstError = weights.at(q.rows);
  const lastError = weights.at(weights.length);
  const whole = q.cols & ~7;
  let total = f64x2.splat(0);
  for (let t = 0; t < whole; t += 8) {
    let u0 = f64x2.splat(0);
    let u1 = u0;
    let u2 = u0;
    let u3 = u0;
    for (let w = firstError, at = pool.at(0, t); w < lastError; w += 8, at += poolBytes) {
      const weight = v128.load64_splat(w);
      u0 = multiplyAdd(u0, weight, v128.load(at));
      u1 = multiplyAdd(u1, weight, v128.load(at, 16));
      u2 = multiplyAdd(u2, weight, v128.load(at, 32));
      u3 = multiplyAdd(u3, weight, v128.load(at, 48));
    }
    const v = errors.multipliers.at(t);
    u0 = f64x2.mul(u0, v128.load(v));
    u1 = f64x2.mul(u1, v128.load(v, 16));
    u2 = f64x2.mul(u2, v128.load(v, 32));
    u3 = f64x2.mul(u3, v128.load(v, 48));
    let at = q.at(0, t);
    let w = weights.data;
    for (; w < firstExcluded; w += 8, at += rowBytes) {
      const weight = v128.load64_splat(w);
      u0 = multiplyAdd(u0, weight, v128.load(at));
      u1 = multiplyAdd(u1, weight, v128.load(at, 16));
      u2 = multiplyAdd(u2, weight, v128.load(at, 32));
      u3 = multiplyAdd(u3, weight, v128.load(at, 48));
    }
    let p0 = f64x2.splat(0);
    let p1 = p0;
    let p2 = p0;
    let p3 = p0;
    for (let d = direction.data; w < firstError; w += 8, d += 8, at += rowBytes) {
      const weight = v128.load64_splat(w);
      const along = v128.load64_splat(d);
      let value = v128.load(at);
      u0 = multiplyAdd(u0, weight, value);
      p0 = multiplyAdd(p0, along, value);
      value = v128.load(at, 16);
      u1 = multiplyAdd(u1, weight, value);
      p1 = multiplyAdd(p1, along, value);
      value = v128.load(at, 32);
      u2 = multiplyAdd(u2, weight, value);
      p2 = multiplyAdd(p2, along, value);
      value = v128.load(at, 48);
      u3 = multiplyAdd(u3, weight, value);
      p3 = multiplyAdd(p3, along, value);
    }
    total = f64x2.add(
      total,
      f64x2.add(f64x2.add(squared(u0, p0), squared(u1, p1)), f64x2.add(squared(u2, p2), squared(u3, p3))),
    );
  }
  let sum = sumLanes(total);
  for (let t = whole; t < q.cols; t++) {
    let u: f64 = 0;
    let p: f64 = 0;
    for (let i = 0; i < pool.rows; i++) u += weights.get(q.rows + i) * pool.get(i, t) * errors.multipliers.get(t);
    for (let j = 0; j < q.rows; j++) u += weights.get(j) * q.get(j, t);
    for (let j = 0; j < direction.length; j++) p += direction.get(j) * q.get(exogenous + j, t);
    sum += u * p * (u * p);
  }
  return sum;
}

@inline
function squared(u: v128, p: v128): v128 {
  const score = f64x2.mul(u, p);
  return f64x2.mul(score, score);
}
