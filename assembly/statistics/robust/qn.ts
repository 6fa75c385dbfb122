// The scale estimator Qn of Rousseeuw and Croux (1993): about the first quartile of all distances between two values.
import { mark, release } from "../../core/arena";
import { Vector } from "../../core/vector";
import { orderStatistic, sort } from "../quantile";

/** Makes it the standard deviation of normal data. */
const CONSISTENCY: f64 = 2.219144465985076;
/** After this many interpolations the search halves, which ends on any data. */
const INTERPOLATIONS = 6;

/** The pairs of sorted values that are at most `bound` apart. */
function pairsWithin(x: Vector, bound: f64): f64 {
  let count: i64 = 0;
  for (let low = 0, high = 1; high < x.length; ) {
    const within = i32(x.get(high) - x.get(low) <= bound);
    count += within ? high - low : 0;
    high += within;
    low += 1 - within;
  }
  return <f64>count;
}

/** The least distance above `bound`. */
function nextDistance(x: Vector, bound: f64): f64 {
  let least = Infinity;
  for (let low = 0, high = 1; high < x.length; high++) {
    while (x.get(high) - x.get(low) > bound) least = min(least, x.get(high) - x.get(low++));
  }
  return least;
}

/** The `count` distances in (lower, upper]. */
function distancesBetween(x: Vector, lower: f64, upper: f64, count: i32): Vector {
  const distances = Vector.uninitialized(count);
  for (let first = 0, high = 1, at = 0; high < x.length; high++) {
    while (x.get(high) - x.get(first) > upper) first++;
    for (let low = first; x.get(high) - x.get(low) > lower; low++) distances.set(at++, x.get(high) - x.get(low));
  }
  return distances;
}

/** The distance of the given rank, from 1. Each trial counts in linear time, and narrows a bracket until few distances are in it. */
function rankedDistance(x: Vector, rank: f64): f64 {
  const n = <f64>x.length;
  let lower: f64 = 0;
  let upper = x.get(x.length - 1) - x.get(0);
  let below = pairsWithin(x, 0);
  let above = (n * (n - 1)) / 2;
  if (below >= rank) return 0;
  let trial = (x.get((3 * x.length) >> 2) - x.get(x.length >> 2)) / 3;
  for (let step = 0; above - below > n; step++) {
    if (step >= INTERPOLATIONS || !(trial > lower && trial < upper)) {
      const next = nextDistance(x, lower);
      if (pairsWithin(x, next) >= rank) return next;
      trial = max(next, lower + 0.5 * (upper - lower));
      if (trial >= upper) trial = next;
    }
    const count = pairsWithin(x, trial);
    if (count >= rank) {
      upper = trial;
      above = count;
    } else {
      lower = trial;
      below = count;
    }
    // The count is about in proportion to the distance. Aiming a little past the rank closes the bracket from the other side.
    trial *= (rank + (count >= rank ? -0.3 : 0.3) * n) / count;
  }
  return orderStatistic(distancesBetween(x, lower, upper, <i32>(above - below)), <i32>(rank - below) - 1);
}

/** Of at least two values, which it sorts. */
export function qn(x: Vector): f64 {
  const start = mark();
  const half = <f64>((x.length >> 1) + 1);
  const distance = rankedDistance(sort(x), (half * (half - 1)) / 2);
  release(start);
  return CONSISTENCY * distance;
}
