// Finds the values that estimation leaves out. A value is extreme by the rule of McCracken and Ng (2016):
//   |x - median| > 10 (upper quartile - lower quartile).
// The rule for disrupted months is our own.
import { mark, release } from "../core/arena";
import { asMatrix, Dense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Outlier, PanelSize } from "./kinds";
import { quantile, sort } from "./quantile";
import { observedValues } from "./scaling";

/** A quarter's growth is a weighted sum of the growth of this many months. */
const AGGREGATED_MONTHS = 5;
/** A value is extreme beyond this many interquartile ranges from the median. */
const EXTREME_RANGES: f64 = 10;
/** A month is disrupted when this share of its monthly values is extreme, and at least this many. */
const DISRUPTED_SHARE: f64 = 0.15;
const DISRUPTED_COUNT = 3;
/** Among few series, a month next to a disrupted one is disrupted too if a value is beyond this share of the limit. */
const ADJOINING_DISTANCE: f64 = 0.5;
/** Quartiles of fewer values are too unsteady to judge by. */
const MIN_VALUES = 12;
/** A limit below this share of the range from the 5% to the 95% point is zero but for rounding. */
const NEGLIGIBLE_RANGE: f64 = 1e-9;

/** Writes each value's distance from the median of series i, as a share of the limit. It leaves zeros if there is no limit. */
function measureDistances(y: Matrix, i: i32, distances: Matrix): void {
  const start = mark();
  const sorted = sort(observedValues(y, i));
  if (sorted.length >= MIN_VALUES) {
    const median = quantile(sorted, 0.5);
    const limit = EXTREME_RANGES * (quantile(sorted, 0.75) - quantile(sorted, 0.25));
    // A series that mostly stays at one value has no interquartile range, and the rule would flag its every move.
    const hasRange = limit > NEGLIGIBLE_RANGE * (quantile(sorted, 0.95) - quantile(sorted, 0.05));
    for (let t = 0; t < y.rows && hasRange; t++) distances.set(t, i, abs(y.get(t, i) - median) / limit);
  }
  release(start);
}

/** The number of monthly values of month t whose distance exceeds the given one. */
function countBeyond(distances: Matrix, t: i32, quarterly: Int32Array, distance: f64): i32 {
  let count = 0;
  for (let i = 0; i < distances.cols; i++) count += i32(!quarterly[i] && distances.get(t, i) > distance);
  return count;
}

function findDisrupted(y: Matrix, distances: Matrix, quarterly: Int32Array, panel: PanelSize): Int32Array {
  const disrupted = new Int32Array(y.rows);
  for (let t = 0; t < y.rows; t++) {
    let observed = 0;
    for (let i = 0; i < y.cols; i++) observed += i32(!quarterly[i] && !isNaN(y.get(t, i)));
    const extreme = countBeyond(distances, t, quarterly, 1);
    const isEnough = extreme >= DISRUPTED_COUNT || (panel === PanelSize.Few && extreme > 1 && 2 * extreme > observed);
    disrupted[t] = i32(isEnough && <f64>extreme >= DISRUPTED_SHARE * <f64>observed);
  }
  if (panel === PanelSize.Many) return disrupted;
  // The disruption spreads to later months, and then to earlier ones.
  for (let t = 1; t < y.rows; t++)
    if (disrupted[t - 1] && countBeyond(distances, t, quarterly, ADJOINING_DISTANCE) > 0) disrupted[t] = 1;
  for (let t = y.rows - 2; t >= 0; t--)
    if (disrupted[t + 1] && countBeyond(distances, t, quarterly, ADJOINING_DISTANCE) > 0) disrupted[t] = 1;
  return disrupted;
}

/**
 * Returns an `Outlier` for each cell. In a disrupted month the values that just escape the rule are still far
 * out, so they are flagged too, with the quarterly values whose five months include it.
 */
function flagOutliers(data: Dense, quarterly: Int32Array, panel: PanelSize): Int32Array {
  const y = asMatrix(data);
  const distances = Matrix.zeros(y.rows, y.cols);
  for (let i = 0; i < y.cols; i++) measureDistances(y, i, distances);
  const flags = new Int32Array(y.rows * y.cols);
  const cells = distances.flat();
  for (let at = 0; at < flags.length; at++) if (cells.get(at) > 1) flags[at] = Outlier.Extreme;
  const disrupted = findDisrupted(y, distances, quarterly, panel);
  for (let t = 0; t < y.rows; t++) {
    for (let i = 0; i < y.cols && disrupted[t]; i++) {
      const end = min(t + (quarterly[i] ? AGGREGATED_MONTHS : 1), y.rows);
      for (let s = t; s < end; s++) {
        if (!isNaN(y.get(s, i)) && flags[s * y.cols + i] === Outlier.None) flags[s * y.cols + i] = Outlier.Disrupted;
      }
    }
  }
  return flags;
}

export function findOutliers(data: Dense, quarterly: Int32Array): Int32Array {
  return flagOutliers(data, quarterly, PanelSize.Many);
}

export function findOutliersAmongFew(data: Dense, quarterly: Int32Array): Int32Array {
  return flagOutliers(data, quarterly, PanelSize.Few);
}
