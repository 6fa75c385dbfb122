import { DataError } from "../../core/errors.ts";
import { type ControlOptions, checkCanceled, controlRules, startClock } from "../../core/iteration.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import {
  callback,
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  isRecord,
  oneOf,
  type Rules,
  required,
  withDefaults,
} from "../../core/options.ts";
import { count, quote } from "../../core/wording.ts";
import { type Calendar, periodName, shiftCalendar } from "../../data/calendar.ts";
import { toCompletePanel } from "../../data/complete.ts";
import { type Data, getSeries, isPanel, makePanel, type Panel, toPanel } from "../../data/panel.ts";
import { makeSeries, type Series, withValues } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { checkRowCount } from "../../data/table.ts";
import { transform } from "../../data/transform.ts";
import { type Forecastable, forecast } from "../../forecast/forecast.ts";
import { type DatedWarnings, repeatedWarnings } from "../../nowcast/repeated-warnings.ts";
import { meanOf } from "../accuracy/sample-mean.ts";
import { errorScores, meanSquaredError } from "../accuracy/score-estimates.ts";

/**
 * Fits the periods in one window. It gives a model that `forecast` takes, or forecasts of its own that end at the
 * horizon.
 */
export type WindowModel = (window: Panel) => Forecastable | { readonly estimates: Panel };

/** Options of {@link rollingForecasts}. */
export interface RollingForecastsOptions extends ControlOptions {
  readonly model: WindowModel;
  /** A model to compare with, or `"mean"` for each window's mean. */
  readonly benchmark?: WindowModel | "mean";
  /** The number of periods in the first window. */
  readonly window: number;
  /** Keeps the first period in every window. Default: false. */
  readonly expanding?: boolean;
  /** How many periods past each window the forecast is for. Default: 1. */
  readonly horizon?: number;
  /** Forecasts the mean of all periods up to the horizon, and not the last alone. Default: false. */
  readonly average?: boolean;
}

/**
 * The result of {@link rollingForecasts}, for the series that the model forecasts. Each value is dated by the last
 * period that it is for.
 */
export interface RollingForecasts {
  readonly kind: "rolling-forecasts";
  readonly forecasts: Panel;
  /** The outcomes less the forecasts. */
  readonly errors: Panel;
  readonly benchmarkErrors?: Panel;
  readonly scores: readonly {
    readonly name: string;
    readonly meanAbsoluteError: number;
    readonly rootMeanSquaredError: number;
    /** The mean squared error over the benchmark's, for the series that the benchmark forecasts too. */
    readonly relativeMeanSquaredError?: number;
  }[];
  readonly horizon: number;
  readonly warnings: readonly string[];
}

export const rollingForecastsRules: Rules<RollingForecastsOptions> = {
  ...controlRules,
  model: required(callback),
  benchmark: either(callback, oneOf("mean")),
  window: required(integer(2, 10_000_000)),
  expanding: flag,
  horizon: integer(1, MAX_HORIZON),
  average: flag,
};

export const rollingForecastsDefaults = {
  expanding: false,
  horizon: 1,
  average: false,
} as const satisfies Defaults<RollingForecastsOptions>;

interface WindowForecasts extends DatedWarnings {
  readonly byName: Map<string, number>;
}

/**
 * Gives one number for each series that the model forecasts: the mean of its last `steps` forecasts up to the horizon.
 */
function forecastsOf(model: WindowModel | "mean", window: Panel, horizon: number, steps: number): WindowForecasts {
  const [{ calendar, values }] = window.series;
  const when = periodName(calendar, values.length - 1);
  if (model === "mean")
    return { byName: new Map(window.series.map((one) => [one.name, meanOf(one.values)])), when, warnings: [] };
  const fit = model(window);
  const { series } = (
    isRecord(fit) && "estimates" in fit && isPanel(fit.estimates) ? fit : forecast(fit as Forecastable, { horizon })
  ).estimates;
  const last = calendar && periodName(calendar, values.length + horizon - 1);
  const wrong = series.find(
    (one) =>
      one.values.length < steps ||
      (last ? periodName(one.calendar, one.values.length - 1) !== last : one.values.length > horizon),
  );
  if (wrong)
    throw new DataError(
      "shape-mismatch",
      `The model's forecasts of ${quote(wrong.name)} do not end ${count(horizon, "period")} ahead, or skip some. Give it the same horizon.`,
    );
  const warnings = isRecord(fit) && "warnings" in fit && Array.isArray(fit.warnings) ? fit.warnings.map(String) : [];
  return { byName: new Map(series.map((one) => [one.name, meanOf(one.values.subarray(-steps))])), when, warnings };
}

/** Joins one model's forecasts from all windows into a series for each name, whose first period is on `calendar`. */
function toPaths(byWindow: readonly Map<string, number>[], calendar: Calendar | undefined): Series[] {
  return [...byWindow[0].keys()].map((name) => {
    const path = Float64Array.from(byWindow, (forecasts) => forecasts.get(name) ?? Number.NaN);
    if (path.some(Number.isNaN))
      throw new DataError(
        "shape-mismatch",
        `The model must forecast the same series in every window, but ${quote(name)} comes and goes.`,
      );
    return makeSeries(name, path, calendar);
  });
}

function scoreOf(
  { name, values }: Series,
  benchmarkErrors: readonly Series[] = [],
): RollingForecasts["scores"][number] {
  const rival = benchmarkErrors.find((series) => series.name === name);
  const { meanAbsoluteError, rootMeanSquaredError } = errorScores(values);
  return {
    name,
    meanAbsoluteError,
    rootMeanSquaredError,
    ...(rival && { relativeMeanSquaredError: meanSquaredError(values) / meanSquaredError(rival.values) }),
  };
}

/**
 * Fits a model to each window of a complete panel, and compares its forecast with what followed. Pending
 * transformations are applied first.
 * @example rollingForecasts(yields, { window: 120, model: (window) => vecm(window, { lags: 2, rank: 1 }) }).scores;
 */
export function rollingForecasts(input: Data, options: RollingForecastsOptions): RollingForecasts {
  checkOptions("rollingForecasts", options, rollingForecastsRules);
  const control = startClock(options);
  const { model, benchmark, window, expanding, horizon, average } = withDefaults(options, rollingForecastsDefaults);
  const data = toCompletePanel("rollingForecasts", transform(toPanel(input)));
  const { calendar, values } = data.series[0];
  checkRowCount(`rollingForecasts with a window of ${window}`, values.length, window + horizon);
  const total = values.length - window - horizon + 1;
  const steps = average ? horizon : 1;
  const models = [model, ...(benchmark ? [benchmark] : [])];
  const byWindow = Array.from({ length: total }, (_, i) => {
    checkCanceled(control);
    const first = expanding ? 0 : i;
    const byModel = models.map((one) =>
      forecastsOf(
        one,
        makePanel(data.series.map((series) => windowOf(series, first, window + i - first))),
        horizon,
        steps,
      ),
    );
    options.onProgress?.({ completed: i + 1, total });
    return byModel;
  });
  const end = window + horizon;
  const [forecasts, rivals] = models.map((_, m) =>
    toPaths(
      byWindow.map((byModel) => byModel[m].byName),
      shiftCalendar(calendar, end - 1),
    ),
  );
  const errorsOf = (series: Series): Series =>
    withValues(
      series,
      series.values.map(
        (value, i) => meanOf(getSeries(data, series.name).values.subarray(end + i - steps, end + i)) - value,
      ),
    );
  const errors = forecasts.map(errorsOf);
  const benchmarkErrors = rivals?.filter((rival) => forecasts.some(({ name }) => name === rival.name)).map(errorsOf);
  return {
    kind: "rolling-forecasts",
    forecasts: makePanel(forecasts),
    errors: makePanel(errors),
    ...(benchmarkErrors && { benchmarkErrors: makePanel(benchmarkErrors) }),
    scores: errors.map((series) => scoreOf(series, benchmarkErrors)),
    horizon,
    warnings: repeatedWarnings(
      byWindow.map(([own]) => own),
      "windows",
    ),
  };
}
