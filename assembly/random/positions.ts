// Schemes that choose observations, with replacement, from 0, ..., n - 1.
import { allocate } from "../core/arena";
import { range, swapIndices } from "../core/indices";
import { Vector } from "../core/vector";
import { Stream, scaleBits } from "./stream";

/** Draws `count` positions independently; by default, n of them. */
export function drawPositions(stream: Stream, n: i32, count: i32 = n): Int32Array {
  const positions = new Int32Array(count);
  const words = allocate((<u64>count) << 3);
  stream.fill(words, count);
  for (let t = 0; t < count; t++) positions[t] = scaleBits(load<u64>(words + ((<usize>t) << 3)), n);
  return positions;
}

/** Draws n positions as `drawPositions` does, and returns how often each was chosen. */
export function drawCounts(stream: Stream, n: i32): Vector {
  const counts = Vector.zeros(n);
  for (let t = 0; t < n; t++) counts.add(stream.below(n), 1);
  return counts;
}

/** The circular block bootstrap (Politis and Romano 1992). Blocks wrap around the end, so that all observations are equally likely. */
export function drawBlocks(stream: Stream, n: i32, length: i32): Int32Array {
  const positions = new Int32Array(n);
  for (let t = 0; t < n; t++) positions[t] = t % length === 0 ? stream.below(n) : (positions[t - 1] + 1) % n;
  return positions;
}

/** Blocks that do not overlap (Carlstein 1986). Observations past the last whole block are never chosen. */
export function drawSeparateBlocks(stream: Stream, n: i32, length: i32): Int32Array {
  const positions = new Int32Array(n);
  for (let t = 0; t < n; t++)
    positions[t] = t % length === 0 ? length * stream.below(n / length) : positions[t - 1] + 1;
  return positions;
}

/** The stationary bootstrap (Politis and Romano 1994). Its blocks have geometric lengths, and wrap around the end. */
export function drawStationary(stream: Stream, n: i32, meanLength: f64): Int32Array {
  const positions = new Int32Array(n);
  for (let t = 0; t < n; t++) {
    positions[t] = t === 0 || stream.uniform() * meanLength < 1 ? stream.below(n) : (positions[t - 1] + 1) % n;
  }
  return positions;
}

/** Returns 0, ..., n - 1 in a random order, by the Fisher-Yates shuffle. */
export function shuffled(stream: Stream, n: i32): Int32Array {
  const order = range(n);
  for (let i = n - 1; i > 0; i--) swapIndices(order, i, stream.below(i + 1));
  return order;
}
