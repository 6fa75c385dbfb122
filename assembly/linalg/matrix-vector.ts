import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt, multiplyAdd, pairBytes } from "./contiguous";

/** A weighted sum of rows of A, kept in registers. `chosen` points at the rows' numbers, or is the constant zero for the first `count` rows. */
@inline
function combine(target: usize, count: i32, weights: usize, a: Matrix, chosen: usize): void {
  assert(count <= a.rows);
  const rowBytes = (<usize>a.stride) << 3;
  const end = weights + ((<usize>count) << 3);
  let column = a.data;
  let left = a.cols;
  for (; left >= 8; left -= 8, column += 64, target += 64) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let w = weights, at = column; w < end; w += 8, at += rowBytes) {
      if (chosen) at = column + rowBytes * load<u32>(chosen + ((w - weights) >> 1));
      const weight = v128.load64_splat(w);
      sum0 = multiplyAdd(sum0, weight, v128.load(at));
      sum1 = multiplyAdd(sum1, weight, v128.load(at, 16));
      sum2 = multiplyAdd(sum2, weight, v128.load(at, 32));
      sum3 = multiplyAdd(sum3, weight, v128.load(at, 48));
    }
    v128.store(target, sum0);
    v128.store(target, sum1, 16);
    v128.store(target, sum2, 32);
    v128.store(target, sum3, 48);
  }
  for (; left >= 2; left -= 2, column += 16, target += 16) {
    let sum = f64x2.splat(0);
    for (let w = weights, at = column; w < end; w += 8, at += rowBytes) {
      if (chosen) at = column + rowBytes * load<u32>(chosen + ((w - weights) >> 1));
      sum = multiplyAdd(sum, v128.load64_splat(w), v128.load(at));
    }
    v128.store(target, sum);
  }
  if (left) {
    let sum: f64 = 0;
    for (let w = weights, at = column; w < end; w += 8, at += rowBytes) {
      if (chosen) at = column + rowBytes * load<u32>(chosen + ((w - weights) >> 1));
      sum += load<f64>(w) * load<f64>(at);
    }
    store<f64>(target, sum);
  }
}

/** target <- sum over i < count of weights[i] A[i] */
export function combineRowsAt(target: usize, count: i32, weights: usize, a: Matrix): void {
  combine(target, count, weights, a, 0);
}

/** target <- sum over i < count of weights[i] A[rows[i]] */
export function combineChosenRowsAt(target: usize, count: i32, weights: usize, a: Matrix, rows: usize): void {
  combine(target, count, weights, a, rows);
}

/** A <- A + alpha x y'. Two rows go together, to share the loads of y. */
export function addRankOneAt(a: Matrix, alpha: f64, x: usize, y: usize): void {
  const rows = a.rows;
  const odd = a.cols & 1;
  const end = pairBytes(a.cols);
  const rowBytes = (<usize>a.stride) << 3;
  let upper = a.data;
  for (let i = 0; i < rows; i += 2, x += 16, upper += rowBytes << 1) {
    // An odd last row is paired with itself. That is safe, because both loads come before both stores.
    const paired = i + 1 < rows;
    const lower = paired ? upper + rowBytes : upper;
    const upperWeight = alpha * load<f64>(x);
    const lowerWeight = paired ? alpha * load<f64>(x, 8) : upperWeight;
    const upperWeights = f64x2.splat(upperWeight);
    const lowerWeights = f64x2.splat(lowerWeight);
    for (let at: usize = 0; at < end; at += 16) {
      const ys = v128.load(y + at);
      const lowerSum = multiplyAdd(v128.load(lower + at), lowerWeights, ys);
      v128.store(upper + at, multiplyAdd(v128.load(upper + at), upperWeights, ys));
      v128.store(lower + at, lowerSum);
    }
    if (odd) {
      const last = load<f64>(y + end);
      const lowerSum = load<f64>(lower + end) + lowerWeight * last;
      store<f64>(upper + end, load<f64>(upper + end) + upperWeight * last);
      store<f64>(lower + end, lowerSum);
    }
  }
}

/** A <- A + alpha x y'; returns A. */
export function addRankOne(a: Matrix, alpha: f64, x: Vector, y: Vector): Matrix {
  assert(a.rows === x.length && a.cols === y.length);
  addRankOneAt(a, alpha, x.data, y.data);
  return a;
}

/** Returns A x. */
export function apply(a: Matrix, x: Vector): Vector {
  assert(a.cols === x.length);
  const result = Vector.zeros(a.rows);
  for (let i = 0; i < a.rows; i++) result.set(i, dotAt(a.cols, a.at(i), x.data));
  return result;
}

/** Returns A'x. */
export function applyTransposed(a: Matrix, x: Vector): Vector {
  assert(a.rows === x.length);
  const result = Vector.uninitialized(a.cols);
  combineRowsAt(result.data, a.rows, x.data, a);
  return result;
}

/** Returns x'A y. */
export function bilinearForm(x: Vector, a: Matrix, y: Vector): f64 {
  assert(a.rows === x.length && a.cols === y.length);
  let total: f64 = 0;
  for (let i = 0; i < a.rows; i++) if (x.get(i) !== 0) total += x.get(i) * dotAt(a.cols, a.at(i), y.data);
  return total;
}
