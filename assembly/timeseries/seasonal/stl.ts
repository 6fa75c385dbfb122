// Seasonal and trend decomposition by loess (Cleveland, Cleveland, McRae and Terpenning 1990), with local lines fitted at every point.
import { mark, release } from "../../core/arena";
import { asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaled, difference } from "../../linalg/vectors";
import { quantile, sort } from "../../statistics/quantile";

export class StlProblem {
  y!: Float64Array;
  period: i32;
  /** Odd numbers of neighbors. */
  seasonalWindow: i32;
  trendWindow: i32;
  lowPassWindow: i32;
  innerRounds: i32;
  robustRounds: i32;
}

/** The local line's value at `at`, which may be one past either end; NaN if no neighbor has weight. */
function loessAt(y: Vector, weights: Vector, window: i32, at: i32): f64 {
  const n = y.length;
  const count = min(window, n);
  const first = max(min(at - (window >> 1), n - count), 0);
  const reach = <f64>(max(at - first, first + count - 1 - at) + max(window - n, 0) / 2);
  let total: f64 = 0;
  let sumX: f64 = 0;
  let sumY: f64 = 0;
  let sumXX: f64 = 0;
  let sumXY: f64 = 0;
  for (let t = first; t < first + count; t++) {
    const x = <f64>(t - at);
    const share = abs(x) / reach;
    const root = 1 - share * share * share;
    const weight = share > 0.999 ? 0 : weights.get(t) * (share > 0.001 ? root * root * root : 1);
    total += weight;
    sumX += weight * x;
    sumY += weight * y.get(t);
    sumXX += weight * x * x;
    sumXY += weight * x * y.get(t);
  }
  const center = sumX / total;
  const variance = sumXX / total - center * center;
  return (
    sumY / total - (sqrt(variance) > 0.001 * <f64>(n - 1) ? (center * (sumXY - center * sumY)) / (total * variance) : 0)
  );
}

function loess(y: Vector, weights: Vector, window: i32): Vector {
  const smooth = Vector.uninitialized(y.length);
  for (let t = 0; t < y.length; t++) {
    const value = loessAt(y, weights, window, t);
    smooth.set(t, isNaN(value) ? y.get(t) : value);
  }
  return smooth;
}

function movingAverage(y: Vector, length: i32): Vector {
  const means = Vector.zeros(y.length - length + 1);
  for (let j = 0; j < length; j++) addScaled(means, 1 / <f64>length, y.part(j, means.length));
  return means;
}

/** Smooths each season's own series, and carries it a year past both ends. */
function smoothSeasons(problem: StlProblem, y: Vector, weights: Vector): Vector {
  const period = problem.period;
  const found = Vector.uninitialized(y.length + 2 * period);
  for (let season = 0; season < period; season++) {
    const own = Matrix.uninitialized(2, (y.length - season + period - 1) / period);
    for (let j = 0; j < own.cols; j++) {
      own.set(0, j, y.get(season + j * period));
      own.set(1, j, weights.get(season + j * period));
    }
    const smooth = loess(own.row(0), own.row(1), problem.seasonalWindow);
    for (let j = -1; j <= own.cols; j++) {
      const beyond = j < 0 || j === own.cols ? loessAt(own.row(0), own.row(1), problem.seasonalWindow, j) : NaN;
      found.set(season + (j + 1) * period, isNaN(beyond) ? smooth.get(max(min(j, own.cols - 1), 0)) : beyond);
    }
  }
  return found;
}

function setBisquare(weights: Vector, remainder: Vector): void {
  for (let t = 0; t < weights.length; t++) weights.set(t, abs(remainder.get(t)));
  const reach = 6 * quantile(sort(weights.clone()), 0.5);
  for (let t = 0; t < weights.length; t++) {
    const share = reach > 0 ? weights.get(t) / reach : 0;
    weights.set(t, share > 0.999 ? 0 : share > 0.001 ? (1 - share * share) * (1 - share * share) : 1);
  }
}

/** Rows for the trend, the seasonal and the remainder. */
export function decomposeByLoess(problem: StlProblem): Dense {
  const y = asVector(problem.y);
  const parts = Matrix.zeros(3, y.length);
  const ones = Vector.uninitialized(y.length).fill(1);
  const weights = ones.clone();
  const start = mark();
  for (let round = 0; round < problem.innerRounds * (problem.robustRounds + 1); round++, release(start)) {
    if (round > 0 && round % problem.innerRounds === 0) setBisquare(weights, parts.row(2));
    const seasons = smoothSeasons(problem, difference(y, parts.row(0)), weights);
    const drift = loess(
      movingAverage(movingAverage(movingAverage(seasons, problem.period), problem.period), 3),
      ones,
      problem.lowPassWindow,
    );
    const adjusted = difference(y, parts.row(1).copyFrom(difference(seasons.part(problem.period, y.length), drift)));
    parts.row(2).copyFrom(difference(adjusted, parts.row(0).copyFrom(loess(adjusted, weights, problem.trendWindow))));
  }
  return toDense(parts);
}
