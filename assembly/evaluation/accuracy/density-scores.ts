// Scores of a density forecast that a sampler gives as n draws, at the outcome y (Gneiting and Raftery 2007).
import { asVector } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { addLogs } from "../../core/special";
import { sort } from "../../statistics/quantile";

/**
 * CRPS = E|Y - y| - E|Y - Y'| / 2, where Y and Y' are independent picks among the draws. With the draws sorted as
 * Y(0) <= ... <= Y(n - 1), the second term is the sum of (2 i + 1 - n) Y(i) / n^2, so no loop over pairs is needed.
 */
export function rankedProbabilityScore(draws: Float64Array, outcome: f64): f64 {
  const sorted = sort(asVector(draws));
  const n = <f64>sorted.length;
  let total: f64 = 0;
  for (let i = 0; i < sorted.length; i++) {
    // The weights 2 i + 1 - n sum to zero, so subtracting y changes nothing, and keeps digits beside a large level.
    const error = sorted.get(i) - outcome;
    total += abs(error) - ((2 * <f64>i + 1 - n) * error) / n;
  }
  return total / n;
}

/**
 * The log density at y of the equal mixture of N(means[i], deviations[i]^2). It is summed in logs, against underflow.
 */
export function mixtureLogScore(means: Float64Array, deviations: Float64Array, outcome: f64): f64 {
  let total = -Infinity;
  for (let i = 0; i < means.length; i++) {
    const z = (outcome - means[i]) / deviations[i];
    total = addLogs(total, -0.5 * z * z - Math.log(deviations[i]));
  }
  return total - 0.5 * LOG_TWO_PI - Math.log(means.length);
}
