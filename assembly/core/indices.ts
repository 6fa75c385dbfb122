import { Vector } from "./vector";

/** Returns the `count` integers start, start + 1 and so on. */
export function range(count: i32, start: i32 = 0): Int32Array {
  const indices = new Int32Array(count);
  for (let i = 0; i < count; i++) indices[i] = start + i;
  return indices;
}

/** The positions whose flag is set, or with `wanted` false those whose flag is clear. */
export function positionsOf(flags: Int32Array, wanted: bool = true): Int32Array {
  const positions = new Int32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if ((flags[i] !== 0) === wanted) positions[count++] = i;
  return positions.subarray(0, count);
}

/** The positions whose flag is clear. */
export function unflaggedPositions(flags: Int32Array): Int32Array {
  return positionsOf(flags, false);
}

export function sameIndices(a: Int32Array, b: Int32Array): bool {
  return a.length === b.length && memory.compare(a.dataStart, b.dataStart, a.byteLength) === 0;
}

@inline
export function swapIndices(indices: Int32Array, i: i32, j: i32): void {
  const held = indices[i];
  indices[i] = indices[j];
  indices[j] = held;
}

/** The positions of `values` from largest to smallest; ties keep their order. The time is quadratic in their number. */
export function descendingOrder(values: Vector): Int32Array {
  const order = range(values.length);
  for (let i = 1; i < order.length; i++) {
    for (let j = i; j > 0 && values.get(order[j]) > values.get(order[j - 1]); j--) swapIndices(order, j, j - 1);
  }
  return order;
}
