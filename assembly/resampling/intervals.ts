// Bootstrap confidence intervals (Hall 1992; Davison and Hinkley 1997), for an estimate b with the standard error s and
// draws b* with standard errors s*. Each kind has a pivot z* and a unit. With a = 1 - level, and q(p) the quantile of z*,
//
//   equal tails    [b - q(1 - a/2) unit, b - q(a/2) unit]
//   symmetric      b -/+ q(1 - a) unit, where q is the quantile of |z*|.
//
// The percentile-t kinds have z* = (b* - b) / s* and the unit s. The basic kinds have z* = b* - b and the unit 1.
// Efron's percentile interval has z* = b - b* and the unit 1, which makes its ends quantiles of the draws themselves.
// Among B draws, an upper quantile q(p) is the order statistic p (B + 1), rounded up, and a lower one is as far from the other end.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { applyTransposed } from "../linalg/matrix-vector";
import { demean, norm } from "../linalg/vectors";
import { orderStatistic } from "../statistics/quantile";
import { IntervalKind, Tails } from "./kinds";
import { addToTally, TALLY_WIDTH } from "./tally";

/** Where p (B + 1) is a whole number, rounding error must not push it up to the next. */
const POSITION_TOLERANCE: f64 = 1e-7;

/** Each field has an element for each estimate. It is NaN, and the tally zero, if the estimate has no valid draw. */
export class DrawSummary {
  lower!: Float64Array;
  upper!: Float64Array;
  /** The draws' mean less the estimate. */
  bias!: Float64Array;
  /** The draws' standard deviation, with the divisor B - 1. */
  deviations!: Float64Array;
  /** A row for each estimate, with the tally of the test that rejects zero just when the interval leaves it out. */
  tallies!: Dense;
}

/** Returns the position, from 0, of the order statistic p (B + 1), rounded up, among B = `count` sorted draws. */
function positionOf(probability: f64, count: i32): i32 {
  const rank = <i32>ceil(probability * <f64>(count + 1) - POSITION_TOLERANCE);
  return min(max(rank, 1), count) - 1;
}

/** Returns b* - b, divided by s* unless `errors` is empty. It leaves out NaN, but a draw that equals b counts as zero even if s* is zero. */
function centeredDraws(draws: Vector, estimate: f64, errors: Vector): Vector {
  const centered = Vector.uninitialized(draws.length);
  let count = 0;
  for (let i = 0; i < draws.length; i++) {
    const gap = draws.get(i) - estimate;
    const value = errors.length > 0 && gap !== 0 ? gap / errors.get(i) : gap;
    if (!isNaN(value)) centered.set(count++, value);
  }
  return centered.part(0, count);
}

/**
 * The draws have a row each. Their columns are the k estimates and then, for the percentile-t kinds, their k standard errors.
 * For the normal kind the bounds are those of the basic one, and the caller forms its own from the standard deviations.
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
  const lower = Vector.uninitialized(k).fill(NaN);
  const upper = lower.clone();
  const bias = lower.clone();
  const deviations = lower.clone();
  const tallies = Matrix.zeros(k, TALLY_WIDTH);
  const noErrors = Vector.zeros(0);
  const start = mark();
  for (let j = 0; j < k; j++) {
    release(start);
    const estimate = asVector(estimateValues).get(j);
    const unit = studentized ? asVector(errorValues).get(j) : 1;
    const pivots = centeredDraws(draws.column(j), estimate, studentized ? draws.column(k + j) : noErrors);
    if (pivots.length === 0) continue;
    for (let i = 0; i < pivots.length; i++) {
      if (symmetric) pivots.set(i, abs(pivots.get(i)));
      else if (kind === IntervalKind.Percentile) pivots.set(i, -pivots.get(i));
    }
    // If the true value is zero, the sample's pivot is b / unit.
    const samplePivot = estimate === 0 ? 0 : estimate / unit;
    addToTally(tallies.row(j), pivots, samplePivot, symmetric ? Tails.Symmetric : Tails.Equal);

    const position = positionOf(symmetric ? level : (1 + level) / 2, pivots.length);
    const highQuantile = orderStatistic(pivots, position);
    const lowQuantile = symmetric ? -highQuantile : orderStatistic(pivots, pivots.length - 1 - position);
    // With a standard error of zero the quantiles may be infinite, and the interval is the estimate alone.
    lower.set(j, unit === 0 ? estimate : estimate - highQuantile * unit);
    upper.set(j, unit === 0 ? estimate : estimate - lowQuantile * unit);

    const gaps = centeredDraws(draws.column(j), estimate, noErrors);
    bias.set(j, demean(gaps));
    deviations.set(j, norm(gaps) / sqrt(<f64>max(gaps.length - 1, 1)));
  }
  return {
    lower: toArray(lower),
    upper: toArray(upper),
    bias: toArray(bias),
    deviations: toArray(deviations),
    tallies: toDense(tallies),
  };
}

/** Returns the mean of each column of the draws. */
export function columnMeans(draws: Dense): Float64Array {
  const weights = Vector.uninitialized(draws.rows).fill(1 / <f64>draws.rows);
  return toArray(applyTransposed(asMatrix(draws), weights));
}

/** Returns a row for each column of the draws, which holds its order statistic p (B + 1), rounded up, for each probability p. */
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
