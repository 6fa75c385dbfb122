import { DataError } from "../core/errors.ts";
import { type ControlOptions, checkCanceled, controlRules } from "../core/iteration.ts";
import { MAX_HORIZON } from "../core/limits.ts";
import { callback, checkOptions, flag, integer, required } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { shiftCalendar } from "../data/calendar.ts";
import { toCompletePanel } from "../data/complete.ts";
import { type Data, getSeries, makePanel, type Panel } from "../data/panel.ts";
import { makeSeries } from "../data/series.ts";
import { windowOf } from "../data/slice.ts";
import { checkRowCount } from "../data/table.ts";
import { type Forecastable, forecast } from "../forecast.ts";

/** Options of {@link rollingForecasts}. */
export interface RollingForecastsOptions extends ControlOptions {
  /** Fits the periods in one window. */
  readonly model: (window: Panel) => Forecastable;
  /** The periods in the first window. */
  readonly window: number;
  /** Keeps the first period in every window. Default: false. */
  readonly expanding?: boolean;
  /** Default: 1. */
  readonly horizon?: number;
}

/** The result of {@link rollingForecasts}, for the series that the model forecasts. Each value is dated by the period that it is for. */
export interface RollingForecasts {
  readonly kind: "rolling-forecasts";
  readonly forecasts: Panel;
  /** The outcomes less the forecasts. */
  readonly errors: Panel;
  readonly scores: readonly {
    readonly name: string;
    readonly meanAbsoluteError: number;
    readonly rootMeanSquaredError: number;
  }[];
  readonly horizon: number;
  readonly warnings: readonly string[];
}

/**
 * Fits a model to each window of a complete panel, and compares its forecast with what followed.
 * @example rollingForecasts(yields, { window: 120, model: (window) => vecm(window, { lags: 2, rank: 1 }) }).scores;
 */
export function rollingForecasts(input: Data, options: RollingForecastsOptions): RollingForecasts {
  checkOptions("rollingForecasts", options, {
    ...controlRules,
    model: required(callback),
    window: required(integer(2, 10_000_000)),
    expanding: flag,
    horizon: integer(1, MAX_HORIZON),
  });
  const { model, window, expanding = false, horizon = 1 } = options;
  const data = toCompletePanel("rollingForecasts", input);
  const { calendar, values } = data.series[0];
  checkRowCount(`rollingForecasts with a window of ${window}`, values.length, window + horizon);
  const total = values.length - window - horizon + 1;
  const byName = new Map<string, Float64Array>();
  for (let i = 0; i < total; i++) {
    checkCanceled(options);
    const first = expanding ? 0 : i;
    const { estimates } = forecast(
      model(makePanel(data.series.map((series) => windowOf(series, first, window + i - first)))),
      { horizon },
    );
    for (const { name, values: path } of estimates.series) {
      if (i === 0) byName.set(name, new Float64Array(total));
      const column = byName.get(name);
      if (!column || (i > 0 && estimates.series.length !== byName.size))
        throw new DataError(
          "shape-mismatch",
          `The model must forecast the same series in every window, but ${quote(name)} comes or goes.`,
        );
      column[i] = path[path.length - 1];
    }
    options.onProgress?.({ completed: i + 1, total });
  }
  const start = window + horizon - 1;
  const forecasts = [...byName].map(([name, path]) => makeSeries(name, path, shiftCalendar(calendar, start)));
  const errors = forecasts.map((series) => {
    const outcomes = getSeries(data, series.name).values;
    return { ...series, values: series.values.map((value, i) => outcomes[start + i] - value) };
  });
  const scores = errors.map(({ name, values: misses }) => ({
    name,
    meanAbsoluteError: misses.reduce((sum, miss) => sum + Math.abs(miss), 0) / total,
    rootMeanSquaredError: Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / total),
  }));
  return {
    kind: "rolling-forecasts",
    forecasts: makePanel(forecasts),
    errors: makePanel(errors),
    scores,
    horizon,
    warnings: [],
  };
}
