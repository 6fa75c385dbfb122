// The moving-average weights and the forecasts of the autoregression in model.ts (Hamilton 1994).
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaled, norm } from "../../linalg/vectors";
import { runAutoregression } from "../../statistics/lags";
import { ForecastBlock } from "../kinds";

/** The responses to a unit error, up to the horizon: psi_0 = 1, and psi_h = phi_1 psi_{h-1} + ... + phi_p psi_{h-p}. */
export function shockResponses(slopes: Vector, horizon: i32): Vector {
  const p = slopes.length;
  const path = Vector.zeros(p + horizon + 1);
  path.set(p, 1);
  runAutoregression(path, 0, slopes);
  return path.part(p, horizon + 1);
}

/** target(t) <- target(t) + beta'x(t). The q series x are rows, and beta is the last q of the coefficients. */
export function addExogenous(target: Vector, coefficients: Vector, x: Matrix): void {
  for (let i = 0; i < x.rows; i++) addScaled(target, coefficients.get(coefficients.length - x.rows + i), x.row(i));
}

/**
 * Forecasts over the H periods of `future`, which holds the exogenous series (q x H), in the blocks of `ForecastBlock`.
 * `others` is (phi, beta), and `deviation` is the errors' standard deviation s. The standard errors take the
 * coefficients and the exogenous series as known.
 */
export function forecastAutoregression(
  y: Float64Array,
  future: Dense,
  constant: f64,
  others: Float64Array,
  deviation: f64,
): Dense {
  const horizon = future.cols;
  const p = others.length - future.rows;
  const slopes = asVector(others).part(0, p);
  // y(n + h | n) = c + beta'x(n + h) + sum over j of phi_j y(n + h - j | n), from the last p observations
  const path = Vector.zeros(p + horizon);
  path.part(0, p).copyFrom(asVector(y).part(y.length - p, p));
  addExogenous(path.part(p, horizon), asVector(others), asMatrix(future));
  runAutoregression(path, constant, slopes);
  const forecasts = Matrix.uninitialized(ForecastBlock.Count, horizon);
  forecasts.row(ForecastBlock.Estimates).copyFrom(path.part(p, horizon));
  // MSE(h) = s^2 (psi_0^2 + ... + psi_{h-1}^2)
  const responses = shockResponses(slopes, horizon);
  for (let h = 1; h <= horizon; h++)
    forecasts.set(ForecastBlock.StandardErrors, h - 1, deviation * norm(responses.part(0, h)));
  return toDense(forecasts);
}
