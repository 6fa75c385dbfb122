// Finds the values that estimation leaves out. A value is extreme by the rule of McCracken and Ng (2016):
//   |x - median| > 10 (upper quartile - lower quartile).
// The rule for disrupted months is our own.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { quantile, sort } from "../../statistics/quantile";
import { observedValues } from "../../statistics/scaling";
import { Outlier } from "./kinds";
import { AGGREGATED_MONTHS } from "./structure";

/** A value is extreme beyond this many interquartile ranges from the median. */
const EXTREME_RANGES: f64 = 10;
/** A month is disrupted when this share of its monthly values is extreme, and at least this many. */
const DISRUPTED_SHARE: f64 = 0.15;
const DISRUPTED_COUNT = 3;
/** Quartiles of fewer values are too unsteady to judge by. */
const MIN_VALUES = 12;
/** A limit below this share of the range from the 5% to the 95% point is zero but for rounding. */
const NEGLIGIBLE_RANGE: f64 = 1e-9;

function flagExtremes(y: Matrix, i: i32, flags: Int32Array): void {
  const start = mark();
  const sorted = sort(observedValues(y, i));
  if (sorted.length >= MIN_VALUES) {
    const median = quantile(sorted, 0.5);
    const limit = EXTREME_RANGES * (quantile(sorted, 0.75) - quantile(sorted, 0.25));
    // A series that mostly stays at one value has no interquartile range, and the rule would flag its every move.
    const hasRange = limit > NEGLIGIBLE_RANGE * (quantile(sorted, 0.95) - quantile(sorted, 0.05));
    for (let t = 0; t < y.rows && hasRange; t++)
      if (abs(y.get(t, i) - median) > limit) flags[t * y.cols + i] = Outlier.Extreme;
  }
  release(start);
}

function isDisrupted(y: Matrix, t: i32, quarterly: Int32Array, flags: Int32Array): bool {
  let observed = 0;
  let extreme = 0;
  for (let i = 0; i < y.cols; i++) {
    if (quarterly[i] || isNaN(y.get(t, i))) continue;
    observed++;
    if (flags[t * y.cols + i] === Outlier.Extreme) extreme++;
  }
  return extreme >= DISRUPTED_COUNT && <f64>extreme >= DISRUPTED_SHARE * <f64>observed;
}

/**
 * Returns an `Outlier` for each cell. In a disrupted month the values that just escape the rule are still far
 * out, so they are flagged too, with the quarterly values whose five months include it.
 */
export function findOutliers(data: Dense, quarterly: Int32Array): Int32Array {
  const y = asMatrix(data);
  const flags = new Int32Array(y.rows * y.cols);
  for (let i = 0; i < y.cols; i++) flagExtremes(y, i, flags);
  for (let t = 0; t < y.rows; t++) {
    if (!isDisrupted(y, t, quarterly, flags)) continue;
    for (let i = 0; i < y.cols; i++) {
      const end = min(t + (quarterly[i] ? AGGREGATED_MONTHS : 1), y.rows);
      for (let s = t; s < end; s++) {
        if (!isNaN(y.get(s, i)) && flags[s * y.cols + i] === Outlier.None) flags[s * y.cols + i] = Outlier.Disrupted;
      }
    }
  }
  return flags;
}
