import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, dotAt, multiplyAdd, pairBytes, sumLanes } from "./contiguous";
import { norm, scale } from "./vectors";

/**
 * Overwrites x with v such that (I - v v') x = beta e_pivot, and returns beta.
 * v'v is 2, or 0 when x is zero.
 */
export function makeReflector(x: Vector, pivot: i32): f64 {
  const length = norm(x);
  if (length < f64.MIN_NORMAL_VALUE) {
    x.fill(0);
    return 0;
  }
  const lead = x.get(pivot) / length;
  const root = sqrt(1 + abs(lead));
  scale(x, 1 / (length * root));
  x.set(pivot, copysign(root, lead));
  return -copysign(length, lead);
}

/** A <- A (I - v v') */
export function reflectRows(a: Matrix, v: Vector): void {
  assert(a.cols === v.length);
  const n = v.length;
  let i = 0;
  for (; i + 4 <= a.rows; i += 4) reflectFourRows(n, a.at(i), (<usize>a.stride) << 3, v.data);
  for (; i < a.rows; i++) addScaledAt(n, a.at(i), -dotAt(n, a.at(i), v.data), v.data);
}

/** Four rows share each load of v, and their sums do not wait for one another. */
function reflectFourRows(n: i32, row0: usize, rowBytes: usize, v: usize): void {
  const row1 = row0 + rowBytes;
  const row2 = row1 + rowBytes;
  const row3 = row2 + rowBytes;
  const end = pairBytes(n);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (let at: usize = 0; at < end; at += 16) {
    const pair = v128.load(v + at);
    sum0 = multiplyAdd(sum0, pair, v128.load(row0 + at));
    sum1 = multiplyAdd(sum1, pair, v128.load(row1 + at));
    sum2 = multiplyAdd(sum2, pair, v128.load(row2 + at));
    sum3 = multiplyAdd(sum3, pair, v128.load(row3 + at));
  }
  const weight0 = finishRow(n, row0, v, sum0);
  const weight1 = finishRow(n, row1, v, sum1);
  const weight2 = finishRow(n, row2, v, sum2);
  const weight3 = finishRow(n, row3, v, sum3);
  for (let at: usize = 0; at < end; at += 16) {
    const pair = v128.load(v + at);
    v128.store(row0 + at, multiplyAdd(v128.load(row0 + at), weight0, pair));
    v128.store(row1 + at, multiplyAdd(v128.load(row1 + at), weight1, pair));
    v128.store(row2 + at, multiplyAdd(v128.load(row2 + at), weight2, pair));
    v128.store(row3 + at, multiplyAdd(v128.load(row3 + at), weight3, pair));
  }
}

/** Completes -row'v from the sums over whole pairs, and reflects an odd last element with it. */
@inline
function finishRow(n: i32, row: usize, v: usize, sums: v128): v128 {
  let weight = -sumLanes(sums);
  if (n & 1) {
    const at = pairBytes(n);
    weight -= load<f64>(row + at) * load<f64>(v + at);
    store<f64>(row + at, load<f64>(row + at) + weight * load<f64>(v + at));
  }
  return f64x2.splat(weight);
}
