// Combinations of M forecasts f(m) with the standard errors s(m). The combined density is the mixture of the models'
// densities with the weights w(m), which need not sum to one.
import { asMatrix, Dense } from "../../core/boundary";

/** Weights from fewer past errors than this would be mostly noise, so the models are weighted equally until then. */
const LEAST_KNOWN_ERRORS = 4;

export class ForecastRecord {
  estimate: f64;
  standardError: f64;
}

/**
 * The mixture's mean and standard deviation. The deviation is NaN if a model has no standard error.
 *   f = sum of w(m) f(m) / W,    s^2 = sum of w(m) (s(m)^2 + (f(m) - f)^2) / W,    W = sum of w(m).
 */
export function mixForecasts(
  estimates: Float64Array,
  standardErrors: Float64Array,
  weights: Float64Array,
): ForecastRecord {
  let totalWeight: f64 = 0;
  let total: f64 = 0;
  for (let m = 0; m < weights.length; m++) {
    totalWeight += weights[m];
    total += weights[m] * estimates[m];
  }
  const estimate = total / totalWeight;
  let squares: f64 = 0;
  for (let m = 0; m < weights.length; m++) {
    const disagreement = estimates[m] - estimate;
    squares += weights[m] * (standardErrors[m] * standardErrors[m] + disagreement * disagreement);
  }
  return { estimate, standardError: sqrt(squares / totalWeight) };
}

/**
 * w(m) = 1 / sum over t of e(t, m)^2 (Bates and Granger 1969), from past errors with a row for each period and a column
 * for each model. If some models have made no error at all, those share the whole weight.
 */
export function inverseMseWeights(pastErrors: Dense): Float64Array {
  const e = asMatrix(pastErrors);
  const weights = new Float64Array(e.cols);
  if (e.rows < LEAST_KNOWN_ERRORS) return weights.fill(1);
  const squares = new Float64Array(e.cols);
  let hasPerfectModel = false;
  for (let m = 0; m < e.cols; m++) {
    for (let t = 0; t < e.rows; t++) squares[m] += e.get(t, m) * e.get(t, m);
    if (squares[m] === 0) hasPerfectModel = true;
  }
  for (let m = 0; m < e.cols; m++) weights[m] = hasPerfectModel ? f64(squares[m] === 0) : 1 / squares[m];
  return weights;
}
