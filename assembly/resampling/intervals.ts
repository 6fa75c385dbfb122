import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { applyTransposed } from "../linalg/matrix-vector";
import { demean, norm } from "../linalg/vectors";
import { orderStatistic } from "../statistics/quantile";
import { IntervalKind, Tails } from "./kinds";
import { addToTally, TALLY_WIDTH } from "./tally";

/** An element for each estimate. */
export class DrawSummary {
  lower!: Float64Array;
  upper!: Float64Array;
  /** The draws' mean less the estimate. */
  bias!: Float64Array;
  deviations!: Float64Array;
  /** Of the test of zero that agrees with the interval. */
  tallies!: Dense;
}

/** The position of the order statistic p (B + 1) among B, rounded up. */
function positionOf(probability: f64, count: i32): i32 {
  return min(max(<i32>ceil(probability * <f64>(count + 1) - 1e-7), 1), count) - 1;
}

/** Draws less their center, leaving out NaN. If `errors` is not empty they are divided by it. */
function deviationsOf(draws: Vector, center: f64, errors: Vector): Vector {
  const deviations = Vector.uninitialized(draws.length);
  let count = 0;
  for (let i = 0; i < draws.length; i++) {
    const gap = draws.get(i) - center;
    const deviation = errors.length > 0 && gap !== 0 ? gap / errors.get(i) : gap;
    if (!isNaN(deviation)) deviations.set(count++, deviation);
  }
  return deviations.part(0, count);
}

/**
 * Intervals from draws whose columns are the k estimates and then, for the studentized kinds, their k standard errors.
 * The caller forms the normal kind from the deviations.
 */
export function summarizeDraws(
  drawRecord: Dense,
  estimateValues: Float64Array,
  errorValues: Float64Array,
  kind: IntervalKind,
  level: f64,
): DrawSummary {
  const draws = asMatrix(drawRecord);
  const k = estimateValues.length;
  const studentized = kind === IntervalKind.SymmetricT || kind === IntervalKind.EqualTailedT;
  const symmetric = kind === IntervalKind.SymmetricT || kind === IntervalKind.SymmetricBasic;
  const table = Matrix.over(Vector.uninitialized(4 * k).fill(NaN), 4, k);
  const tallies = Matrix.zeros(k, TALLY_WIDTH);
  const none = Vector.zeros(0);
  const start = mark();
  for (let j = 0; j < k; j++) {
    release(start);
    const estimate = asVector(estimateValues).get(j);
    const unit = studentized ? asVector(errorValues).get(j) : 1;
    const pivots = deviationsOf(draws.column(j), estimate, studentized ? draws.column(k + j) : none);
    if (pivots.length === 0) continue;
    // Efron's percentile interval is the basic one of the mirrored draws.
    for (let i = 0; i < pivots.length; i++) {
      if (symmetric) pivots.set(i, abs(pivots.get(i)));
      else if (kind === IntervalKind.Percentile) pivots.set(i, -pivots.get(i));
    }
    addToTally(tallies.row(j), pivots, estimate === 0 ? 0 : estimate / unit, symmetric ? Tails.Symmetric : Tails.Equal);
    const position = positionOf(symmetric ? level : (1 + level) / 2, pivots.length);
    const high = orderStatistic(pivots, position);
    const low = symmetric ? -high : orderStatistic(pivots, pivots.length - 1 - position);
    table.set(0, j, unit === 0 ? estimate : estimate - high * unit);
    table.set(1, j, unit === 0 ? estimate : estimate - low * unit);
    const deviations = deviationsOf(draws.column(j), estimate, none);
    table.set(2, j, demean(deviations));
    table.set(3, j, norm(deviations) / sqrt(<f64>max(deviations.length - 1, 1)));
  }
  return {
    lower: toArray(table.row(0)),
    upper: toArray(table.row(1)),
    bias: toArray(table.row(2)),
    deviations: toArray(table.row(3)),
    tallies: toDense(tallies),
  };
}

export function columnMeans(draws: Dense): Float64Array {
  return toArray(applyTransposed(asMatrix(draws), Vector.uninitialized(draws.rows).fill(1 / <f64>draws.rows)));
}

/** A row for each column of the draws, with its order statistics p (B + 1), rounded up. */
export function drawQuantiles(drawRecord: Dense, probabilities: Float64Array): Dense {
  const draws = asMatrix(drawRecord);
  const quantiles = Matrix.uninitialized(draws.cols, probabilities.length);
  const start = mark();
  for (let j = 0; j < draws.cols; j++) {
    const column = draws.column(j);
    for (let i = 0; i < probabilities.length; i++)
      quantiles.set(j, i, orderStatistic(column, positionOf(probabilities[i], column.length)));
    release(start);
  }
  return toDense(quantiles);
}
