// The Savage-Dickey test of whether a trend's level or slope moves (Kohns and Bhattacharjee 2020, equation 18):
//   DS = p(sigma = 0) / p(sigma = 0 | y),
// where sigma is the signed deviation of that state's shocks. A ratio above 1 favors a moving state.
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { smallInverse } from "../../linalg/small";
import { addScaled, scale } from "../../linalg/vectors";
import { TrendShock } from "./kinds";
import { SourceDraw } from "./trend";
import { TrendPrior, TrendSources } from "./trend-sources";

/** The non-centered trend has the terms 1, t, a_t and A_t, with the coefficients theta = (tau_0, alpha_0, sigma_tau, sigma_alpha). */
const TERMS = 4;
const FIRST_WALK = 2;

function cumulate(x: Vector): Vector {
  for (let t = 1; t < x.length; t++) x.add(t, x.get(t - 1));
  return x;
}

/** For the level's and the slope's deviation, the log of its density at zero given the walks a and A of this draw. */
export function logOrdinatesAtZero(prior: TrendPrior, sources: TrendSources, draw: SourceDraw): Vector {
  // Z has a row for each term (4 x T), and y = Z'theta + e is the target less the regression and the breaks.
  const y = draw.scaled(sources.errors);
  const terms = Matrix.uninitialized(TERMS, y.length);
  for (let j = 0; j < TrendShock.Seasonal; j++) {
    const start = terms.row(j).fill(1);
    const walk = cumulate(terms.row(FIRST_WALK + j).copyFrom(draw.standardized(sources.shocks[j]).part(0, y.length)));
    if (j === TrendShock.Slope) {
      cumulate(start);
      cumulate(walk);
    }
    addScaled(y, draw.scaled(sources.starts[j]).get(0), start);
    addScaled(y, sources.shocks[j].deviation, walk);
  }
  // theta ~ N(P^-1 b, P^-1), with P = Z Z' / sigma^2 + its prior precision (4 x 4) and b = Z y / sigma^2
  const weight = 1 / (sources.errors.deviation * sources.errors.deviation);
  const precision = scaleMatrix(rowGram(terms), weight);
  for (let j = 0; j < TERMS; j++) precision.add(j, j, 1 / (j < FIRST_WALK ? prior.firstVariance : prior.variance));
  const ordinates = Vector.uninitialized(TrendShock.Seasonal);
  const covariance = smallInverse(precision, 0);
  if (covariance === null) return ordinates.fill(NaN);
  const means = apply(covariance, scale(apply(terms, y), weight));
  for (let j = 0; j < ordinates.length; j++) {
    const mean = means.get(FIRST_WALK + j);
    const marginal = covariance.get(FIRST_WALK + j, FIRST_WALK + j);
    ordinates.set(j, -0.5 * (LOG_TWO_PI + Math.log(marginal) + (mean * mean) / marginal));
  }
  return ordinates;
}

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
