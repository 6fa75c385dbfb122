import type { PenalizedRank } from "../cointegration/rank/penalized-rank.ts";
import type { SparseVecm } from "../cointegration/sparse/sparse-vecm.ts";
import type { Vecm } from "../cointegration/vecm/vecm.ts";
import { DataError, readingResult } from "../core/errors.ts";
import { checkNotFlattened } from "../core/flattened.ts";
import { checkOptions, withDefaults } from "../core/options.ts";
import { describe } from "../core/wording.ts";
import { type Forecast, type ForecastOptions, forecastDefaults, forecastRules } from "../data/forecast-result.ts";
import type { Favar } from "../factor/favar/favar.ts";
import { forecastFavar } from "../factor/favar/favar-responses.ts";
import { forecastGeneralized, type GeneralizedFactorModel } from "../factor/spectral/generalized-factor-model.ts";
import type { DynamicFactorModel } from "../nowcast/dynamic-factor/fitted-model.ts";
import { forecastFactorModel } from "../nowcast/dynamic-factor/forecast.ts";
import type { Nowcast } from "../nowcast/dynamic-factor/nowcast.ts";
import { requireModel } from "../nowcast/dynamic-factor/update.ts";
import type { StateSpaceFit } from "../statespace/kalman/fit-state-space.ts";
import { forecastStateSpace, type KalmanFilter } from "../statespace/kalman/kalman-filter.ts";
import type { KalmanSmooth } from "../statespace/kalman/kalman-smooth.ts";
import { forecastStructuralModel, type StructuralModel } from "../statespace/structural/structural-model.ts";
import { type Autoregression, forecastAutoregression } from "../timeseries/autoregression/autoregression.ts";
import { forecastDynamics } from "../timeseries/dynamics.ts";
import type { VectorAutoregression } from "../timeseries/var/vector-autoregression.ts";

/** The results that {@link forecast} takes. */
export type Forecastable =
  | DynamicFactorModel
  | Nowcast
  | KalmanFilter
  | KalmanSmooth
  | StateSpaceFit
  | StructuralModel
  | Autoregression
  | VectorAutoregression
  | Vecm
  | PenalizedRank
  | SparseVecm
  | Favar
  | GeneralizedFactorModel;

/**
 * Forecasts every series of a model, with intervals. A factor model also fills each series' ragged edge.
 * Matrices that vary over time, and regressors, must reach to the end of the horizon.
 * @example forecast(dynamicFactorModel(usEconomy()), { horizon: 6 }).estimates;
 */
export function forecast(fit: Forecastable, options: ForecastOptions = {}): Forecast {
  checkNotFlattened("forecast", fit);
  checkOptions("forecast", options, forecastRules);
  const { horizon, level } = withDefaults(options, forecastDefaults);
  return readingResult(() => forecastOf(fit, horizon, level));
}

function forecastOf(fit: Forecastable, horizon: number, level: number): Forecast {
  switch (fit?.kind) {
    case "dynamic-factor-model":
    case "nowcast":
      return forecastFactorModel(requireModel("forecast", fit), horizon, level);
    case "kalman-filter":
    case "kalman-smooth":
    case "state-space-fit":
      return forecastStateSpace(fit.data, fit.system, horizon, level);
    case "structural-model":
      return forecastStructuralModel(fit, horizon, level);
    case "autoregression":
      return forecastAutoregression(fit, horizon, level);
    case "vector-autoregression":
    case "vecm":
    case "penalized-rank":
    case "sparse-vecm":
      return forecastDynamics(fit, horizon, level);
    case "favar":
      return forecastFavar(fit, horizon, level);
    case "generalized-factor-model":
      return forecastGeneralized(fit, horizon, level);
    default:
      throw new DataError("invalid-data", `forecast takes a fitted model, not ${describe(fit)}.`);
  }
}
