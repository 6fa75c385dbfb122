import { asVector } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { addLogs } from "../../core/special";
import { sort } from "../../statistics/quantile";

/** E|Y - y| - E|Y - Y'| / 2 over the draws, by sorting. */
export function rankedProbabilityScore(draws: Float64Array, outcome: f64): f64 {
  const sorted = sort(asVector(draws));
  const n = <f64>sorted.length;
  let total: f64 = 0;
  for (let i = 0; i < sorted.length; i++)
    total += abs(sorted.get(i) - outcome) - ((2 * <f64>i + 1 - n) * (sorted.get(i) - outcome)) / n;
  return total / n;
}

/** The log density of an equal mixture of normals. */
export function mixtureLogScore(means: Float64Array, deviations: Float64Array, outcome: f64): f64 {
  let total = -Infinity;
  for (let i = 0; i < means.length; i++) {
    const z = (outcome - means[i]) / deviations[i];
    total = addLogs(total, -0.5 * z * z - Math.log(deviations[i]));
  }
  return total - 0.5 * LOG_TWO_PI - Math.log(means.length);
}
