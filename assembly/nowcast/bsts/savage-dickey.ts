// The Savage-Dickey test of whether a trend's level or slope moves (Kohns and Bhattacharjee 2020, equation 18):
//   DS = p(sigma = 0) / p(sigma = 0 | y),
// where sigma is the signed deviation of that state's shocks. A ratio above 1 favors a moving state.
import { LOG_TWO_PI } from "../../core/constants";

/**
 * Returns log DS under the prior sigma ~ N(0, priorVariance). The posterior density is the mean over the draws of the
 * conditional densities at zero, whose logs are `logOrdinates`.
 */
export function logSavageDickeyRatio(logOrdinates: Float64Array, priorVariance: f64): f64 {
  // The densities can underflow, so they are summed relative to the largest.
  let largest = -Infinity;
  for (let i = 0; i < logOrdinates.length; i++) largest = max(largest, logOrdinates[i]);
  let total: f64 = 0;
  for (let i = 0; i < logOrdinates.length; i++) total += Math.exp(logOrdinates[i] - largest);
  const logPosterior = largest + Math.log(total / <f64>logOrdinates.length);
  const logPrior = -0.5 * (LOG_TWO_PI + Math.log(priorVariance));
  return logPrior - logPosterior;
}
