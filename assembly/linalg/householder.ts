import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, dotAt } from "./contiguous";
import { norm } from "./vectors";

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
  const divisor = length * root;
  for (let i = 0; i < x.length; i++) x.set(i, x.get(i) / divisor);
  x.set(pivot, copysign(root, lead));
  return -copysign(length, lead);
}

/** A <- A (I - v v') */
export function reflectRows(a: Matrix, v: Vector): void {
  assert(a.cols === v.length);
  const n = v.length;
  for (let i = 0; i < a.rows; i++) addScaledAt(n, a.at(i), -dotAt(n, a.at(i), v.data), v.data);
}
