// The moving-average weights and the forecasts of the autoregression in model.ts (Hamilton 1994).
import { asVector, toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { norm } from "../../linalg/vectors";
import { runAutoregression } from "../../statistics/lags";

/** The responses to a unit error, up to the horizon: psi_0 = 1, and psi_h = phi_1 psi_{h-1} + ... + phi_p psi_{h-p}. */
export function shockResponses(slopes: Vector, horizon: i32): Vector {
  const p = slopes.length;
  const path = Vector.zeros(p + horizon + 1);
  path.set(p, 1);
  runAutoregression(path, 0, slopes);
  return path.part(p, horizon + 1);
}

/** Each has an element for the horizons 1, 2, ... */
export class AutoregressionForecast {
  estimates!: Float64Array;
  standardErrors!: Float64Array;
}

/** `deviation` is the errors' standard deviation s. The standard errors take the coefficients as known. */
export function forecastAutoregression(
  y: Float64Array,
  constant: f64,
  slopeValues: Float64Array,
  deviation: f64,
  horizon: i32,
): AutoregressionForecast {
  const slopes = asVector(slopeValues);
  const p = slopes.length;
  // y(n + h | n) = c + sum over j of phi_j y(n + h - j | n), from the last p observations
  const path = Vector.zeros(p + horizon);
  path.part(0, p).copyFrom(asVector(y).part(y.length - p, p));
  runAutoregression(path, constant, slopes);
  // MSE(h) = s^2 (psi_0^2 + ... + psi_{h-1}^2)
  const responses = shockResponses(slopes, horizon);
  const standardErrors = Vector.uninitialized(horizon);
  for (let h = 1; h <= horizon; h++) standardErrors.set(h - 1, deviation * norm(responses.part(0, h)));
  return { estimates: toArray(path.part(p, horizon)), standardErrors: toArray(standardErrors) };
}
