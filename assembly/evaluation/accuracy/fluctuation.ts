// The fluctuation test (Giacomini and Rossi 2010). With n loss differences d(t) of long-run variance s^2, and windows
// of m periods, the path is
//   F(t) = (d(t - m + 1) + ... + d(t)) / (s sqrt(m)),    t = m, ..., n,
// and the statistic is the largest |F(t)|. The paper tabulates its limit for some shares m / n. We simulate it for the
// given n and m, from independent standard normals in place of d(t) / s, which serves any window and gives a p-value.
import { toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { largestMagnitude } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";

export class FluctuationPath {
  values!: Float64Array;
  statistic: f64;
}

/** `standardError` is s / sqrt(n), that of the mean of all the differences. */
export function fluctuationPath(differences: Float64Array, standardError: f64, window: i32): FluctuationPath {
  const n = differences.length;
  const partialSums = Vector.zeros(n + 1);
  for (let t = 0; t < n; t++) partialSums.set(t + 1, partialSums.get(t) + differences[t]);
  // s sqrt(m), the standard deviation of a window's sum
  const deviation = standardError * sqrt(<f64>n * <f64>window);
  const path = Vector.uninitialized(n + 1 - window);
  for (let t = 0; t < path.length; t++) path.set(t, (partialSums.get(t + window) - partialSums.get(t)) / deviation);
  return { values: toArray(path), statistic: largestMagnitude(path) };
}

export class FluctuationProblem {
  periods: i32;
  window: i32;
}

/** Each draw is one value of the statistic under the null. */
class FluctuationDraws extends Replication {
  constructor(private readonly problem: FluctuationProblem) {
    super(1);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const window = this.problem.window;
    const x = normals(stream, this.problem.periods);
    let largest: f64 = 0;
    for (let t = 0, movingSum = 0.0; t < x.length; t++) {
      movingSum += x.get(t) - (t >= window ? x.get(t - window) : 0);
      if (t + 1 >= window && abs(movingSum) > largest) largest = abs(movingSum);
    }
    statistics.set(0, largest / sqrt(<f64>window));
    return true;
  }
}

export function fluctuationDraws(problem: FluctuationProblem, span: Span): Block {
  return replicate(new FluctuationDraws(problem), span);
}
