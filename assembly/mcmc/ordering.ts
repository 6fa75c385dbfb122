import { mark, release } from "../core/arena";
import { range } from "../core/indices";
import { Vector } from "../core/vector";

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

/** The positions of x from its smallest value to its largest. A radix sort in single precision comes close, and an insertion sort finishes. */
export function ascendingOrder(x: Vector): Int32Array {
  const n = x.length;
  const result = new Int32Array(n);
  const start = mark();
  const keys = new Uint32Array(n);
  // Subtracting one of the values keeps their differences visible in single precision. Flipping the bits of a negative
  // number, and the sign of a positive one, makes the keys sort as unsigned integers.
  for (let i = 0; i < n; i++) {
    const bits = reinterpret<i32>(<f32>(x.get(i) - x.get(n >> 1)));
    keys[i] = bits ^ ((bits >> 31) | i32.MIN_VALUE);
  }
  const spare = range(n);
  sortByDigit(result, spare, keys, 0);
  sortByDigit(spare, result, keys, DIGIT_BITS);
  sortByDigit(result, spare, keys, 2 * DIGIT_BITS);
  for (let i = 1; i < n; i++) {
    const moving = result[i];
    let j = i;
    for (; j > 0 && x.get(result[j - 1]) > x.get(moving); j--) result[j] = result[j - 1];
    result[j] = moving;
  }
  release(start);
  return result;
}

function sortByDigit(target: Int32Array, source: Int32Array, keys: Uint32Array, shift: u32): void {
  const starts = new Int32Array(DIGITS + 1);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >> shift) & (DIGITS - 1)) + 1]++;
  for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < keys.length; i++) {
    const digit = (keys[source[i]] >> shift) & (DIGITS - 1);
    target[starts[digit]] = source[i];
    starts[digit]++;
  }
}
