// Order statistics and sample quantiles.
import { toArray } from "../core/boundary";
import { Vector } from "../core/vector";

/** Sorts x, which holds no NaN, from smallest to largest; returns x. */
export function sort(x: Vector): Vector {
  toArray(x).sort();
  return x;
}

/** Interpolates linearly between order statistics: definition 7 of Hyndman and Fan (1996). */
export function quantile(sorted: Vector, probability: f64): f64 {
  const position = probability * <f64>(sorted.length - 1);
  const below = <i32>position;
  const above = min(below + 1, sorted.length - 1);
  return sorted.get(below) + (position - <f64>below) * (sorted.get(above) - sorted.get(below));
}

/** Returns the element that sorting would put at `position`, by Hoare's (1961) selection. It reorders x, which must hold no NaN. */
export function orderStatistic(x: Vector, position: i32): f64 {
  let low = 0;
  let high = x.length - 1;
  while (low < high) {
    const pivot = x.get(low + ((high - low) >> 1));
    let i = low;
    let j = high;
    while (i <= j) {
      while (x.get(i) < pivot) i++;
      while (x.get(j) > pivot) j--;
      if (i > j) break;
      const held = x.get(i);
      x.set(i++, x.get(j));
      x.set(j--, held);
    }
    // Elements up to j are at most the pivot, and those from i on at least it. Only the part that holds the position is kept.
    if (j < position) low = i;
    if (position < i) high = j;
  }
  return x.get(position);
}
