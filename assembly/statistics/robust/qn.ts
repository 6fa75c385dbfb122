// The scale estimator of Rousseeuw and Croux (1993), which is about the first quartile of the distances between two values:
//
//   Qn = d times the k-th smallest of |x_i - x_j| for i < j,    where k = h (h - 1) / 2 and h = floor(n / 2) + 1.
//
// We apply no small-sample factor. In place of the authors' selection algorithm we search over the distance itself,
// because the pairs within a given distance can be counted in one pass over the sorted values. The result is exact.
import { mark, release } from "../../core/arena";
import { Vector } from "../../core/vector";
import { orderStatistic, sort } from "../quantile";

/** d = 1 / (sqrt(2) Phi^-1(5/8)), which makes Qn estimate the standard deviation of normal data. */
const CONSISTENCY: f64 = 2.219144465985076;
/** After this many interpolations the search turns to bisection, which ends on any data. */
const INTERPOLATIONS = 6;
/** For normal data the distance that is sought is about a third of the interquartile range, which is the first trial. */
const QUARTILE_RANGE_RATIO: f64 = 3;
/** Each trial aims this many times n pairs past the rank, so that two trials can bracket it within n. */
const OVERSHOOT: f64 = 0.3;

/** Counts the pairs of the sorted values x that are at most `bound` apart. */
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

/** Returns the least distance between two of the sorted values that is above `bound`. */
function nextDistance(x: Vector, bound: f64): f64 {
  let least = Infinity;
  for (let low = 0, high = 1; high < x.length; high++) {
    while (x.get(high) - x.get(low) > bound) least = min(least, x.get(high) - x.get(low++));
  }
  return least;
}

/** Lists the distances above `lower` and up to `upper`, of which there are `count`. */
function distancesBetween(x: Vector, lower: f64, upper: f64, count: i32): Vector {
  const distances = Vector.uninitialized(count);
  for (let first = 0, high = 1, at = 0; high < x.length; high++) {
    while (x.get(high) - x.get(first) > upper) first++;
    for (let low = first; x.get(high) - x.get(low) > lower; low++) distances.set(at++, x.get(high) - x.get(low));
  }
  return distances;
}

/**
 * Returns the distance of the given rank, counted from 1. The search narrows a bracket (lower, upper] around it until at most
 * n distances are inside, and then selects among those. `below` and `above` count the pairs within `lower` and `upper`.
 */
function rankedDistance(x: Vector, rank: f64): f64 {
  const n = <f64>x.length;
  let lower: f64 = 0;
  let upper = x.get(x.length - 1) - x.get(0);
  let below = pairsWithin(x, 0);
  let above = (n * (n - 1)) / 2;
  if (below >= rank) return 0;
  let trial = (x.get((3 * x.length) >> 2) - x.get(x.length >> 2)) / QUARTILE_RANGE_RATIO;
  for (let step = 0; above - below > n; step++) {
    if (step >= INTERPOLATIONS || !(trial > lower && trial < upper)) {
      // Tied distances can keep the bracket full however narrow it is, so the next one that occurs is tried first.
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
    // The count is about in proportion to the distance, so the next trial is found by scaling this one.
    trial *= (rank + (count >= rank ? -OVERSHOOT : OVERSHOOT) * n) / count;
  }
  const inBracket = distancesBetween(x, lower, upper, <i32>(above - below));
  return orderStatistic(inBracket, <i32>(rank - below) - 1);
}

/** Returns Qn of at least two values. It leaves x sorted. */
export function qn(x: Vector): f64 {
  const start = mark();
  const h = <f64>((x.length >> 1) + 1);
  const distance = rankedDistance(sort(x), (h * (h - 1)) / 2);
  release(start);
  return CONSISTENCY * distance;
}
