import { checkCells, MAX_HORIZON } from "../../core/limits.ts";
import {
  checkOptions,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  positive,
  probability,
  type Rules,
} from "../../core/options.ts";
import { periodName, shiftCalendar } from "../../data/calendar.ts";
import { seriesInRows } from "../../data/complete.ts";
import { type Data, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { withValues } from "../../data/series.ts";
import { panelOfRows } from "../../data/table.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL, type Interval } from "../../distributions/normal.ts";
import { columnRange, type Dense, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import {
  bootstrapBounds,
  bootstrapCoefficients,
  checkEnoughDraws,
  normalBounds,
  tailsOf,
} from "../../resampling/intervals.ts";
import {
  type AugmentedOptions,
  augmentedRules,
  COVARIANCES,
  directDesign,
  type EquationSettings,
  ERROR_SCHEMES,
  type ErrorScheme,
  kernelData,
  kernelEquation,
  toAugmentedModel,
} from "./augmented-model.ts";

/** Options of {@link factorForecast}. */
export interface FactorForecastOptions extends AugmentedOptions, DrawOptions {
  /** Each period up to this one gets a regression of its own. Default: 1. */
  readonly horizon?: number;
  /** For both intervals. Default: `"iid"` for the outcome's; for the mean's, `"wild"` one period ahead and `"block-wild"` further. */
  readonly scheme?: ErrorScheme;
  /** Of the block and the dependent schemes, and the bandwidth of HAC errors. Default: the horizon. */
  readonly blockLength?: number | "andrews";
  /** Of the coefficients. Default: `"classical"` with the iid scheme, `"hc0"` with the wild one, and otherwise `"hac"`. */
  readonly covariance?: "classical" | "hc0" | "hac";
  /** Default: `"normal"`. */
  readonly weights?: Weights;
  /** Default: `"equal-tailed-t"`, which follows skewed errors. */
  readonly interval?: "equal-tailed-t" | "symmetric-t";
  /** Default: 0.95. */
  readonly level?: number;
  /** Adds intervals for the factors in every period. Default: false. */
  readonly factorIntervals?: boolean;
}

/** An interval for a forecast's target. */
export interface ForecastInterval {
  readonly standardError: number;
  /** The bootstrap's, if there was one. */
  readonly interval: Interval;
  /** After a bootstrap: the normal interval of Bai and Ng (2006). */
  readonly asymptoticInterval?: Interval;
}

/** The forecast of one period. Its own interval is for the outcome. */
export interface DirectForecast extends ForecastInterval {
  readonly horizon: number;
  readonly period: string;
  readonly estimate: number;
  /** For the conditional mean, which leaves out the future error. */
  readonly mean: ForecastInterval;
  /** The parts of the outcome's squared standard error. */
  readonly variances: { readonly coefficients: number; readonly factors: number; readonly error: number };
  readonly lags: number;
}

/** The result of {@link factorForecast}. */
export interface FactorForecast extends DrawRecord {
  readonly kind: "factor-forecast";
  readonly forecasts: readonly DirectForecast[];
  /** The same forecasts as a series, and the outcome that they continue. */
  readonly estimates: Panel;
  readonly history: Panel;
  /** Each has a mean square of one. */
  readonly factors: Panel;
  /** If asked for. They are for the rotation of the true factors that principal components estimate. The bounds are the bootstrap's, if there was one. */
  readonly factorIntervals?: { readonly standardErrors: Panel; readonly lower: Panel; readonly upper: Panel };
  readonly interval: "equal-tailed-t" | "symmetric-t";
  readonly level: number;
  readonly warnings: readonly string[];
}

export const factorForecastRules: Rules<FactorForecastOptions> = {
  ...augmentedRules,
  ...drawRules,
  horizon: integer(1, MAX_HORIZON),
  scheme: keyOf(ERROR_SCHEMES),
  blockLength: either(positive, oneOf("andrews")),
  covariance: keyOf(COVARIANCES),
  weights: weightsRule,
  interval: oneOf("equal-tailed-t", "symmetric-t"),
  level: probability,
  factorIntervals: flag,
};

function settingsOf(options: FactorForecastOptions, horizon: number, fallback: ErrorScheme): EquationSettings {
  const { scheme = fallback, blockLength = horizon } = options;
  const { covariance = scheme === "iid" ? "classical" : scheme === "wild" ? "hc0" : "hac" } = options;
  return {
    scheme,
    covariance,
    kernel: "quadratic-spectral",
    bandwidth: blockLength,
    ...(blockLength !== "andrews" && { blockLength }),
  };
}

function factorBands(
  factors: Panel,
  errors: Dense,
  draws: Dense,
  symmetric: boolean,
  level: number,
): NonNullable<FactorForecast["factorIntervals"]> {
  const { values } = seriesInRows(factors);
  const bounds =
    draws.rows > 0
      ? bootstrapBounds(values, draws, { interval: symmetric ? "symmetric-basic" : "basic", level })
      : normalBounds(values, errors.values, level);
  const [standardErrors, lower, upper] = [errors.values, bounds.lower, bounds.upper].map((cells) =>
    panelOfRows(namesOf(factors), { ...errors, values: cells }, factors.series[0].calendar),
  );
  return { standardErrors, lower, upper };
}

export function* factorForecastJob(data: Data, options: FactorForecastOptions): Job<FactorForecast> {
  checkOptions("factorForecast", options, factorForecastRules);
  const { horizon = 1, interval = "equal-tailed-t", level = DEFAULT_LEVEL } = options;
  const span = spanOf(options);
  checkEnoughDraws("factorForecast", span.count, level, tailsOf(interval));
  const model = toAugmentedModel("factorForecast", data, options);
  const {
    outcome,
    panels: [{ factors }],
  } = model;
  const periods = outcome.values.length;
  const orders = Array.from(
    { length: horizon },
    (_, j) => directDesign("factorForecast", model, options, horizon - j).lags,
  ).reverse();
  const equations = orders.flatMap((lags, j) =>
    ([j === 0 ? "wild" : "block-wild", "iid"] as const).map((scheme) =>
      kernelEquation(j + 1, lags, settingsOf(options, j + 1, scheme)),
    ),
  );
  const problem = {
    data: kernelData(model, options, options.weights),
    equations,
    withFactors: options.factorIntervals === true && factors.series.length > 0,
  };
  const factorCells = problem.withFactors ? factors.series.length * periods : 0;
  checkCells(span.count * factorCells, "The factors of all draws");
  const found = engine.run((kernels) => kernels.fitFactorForecast(problem));
  const { values: draws, failed } = yield* drawAll("factorForecastDraws", problem, span);

  const parts = toRows(found.forecasts);
  const errors = parts.map(([, coefficients, ofFactors, error], j) =>
    Math.sqrt(coefficients + ofFactors + (j % 2) * error),
  );
  const targets = bootstrapCoefficients(
    testCoefficients(
      parts.map(String),
      parts.map(([estimate]) => estimate),
      errors,
      level,
    ),
    draws,
    { interval, level },
  ).map(
    (target): ForecastInterval => ({
      standardError: target.standardError,
      interval: target.interval,
      ...(target.asymptoticInterval && { asymptoticInterval: target.asymptoticInterval }),
    }),
  );
  const forecasts = orders.map((lags, j) => {
    const [estimate, coefficients, ofFactors, error] = parts[2 * j + 1];
    return {
      horizon: j + 1,
      period: periodName(outcome.calendar, periods + j),
      estimate,
      ...targets[2 * j + 1],
      mean: targets[2 * j],
      variances: { coefficients, factors: ofFactors, error },
      lags,
    };
  });
  return {
    kind: "factor-forecast",
    forecasts,
    estimates: makePanel([
      withValues(
        outcome,
        Float64Array.from(forecasts, ({ estimate }) => estimate),
        shiftCalendar(outcome.calendar, periods),
      ),
    ]),
    history: makePanel([outcome]),
    factors,
    ...(problem.withFactors && {
      factorIntervals: factorBands(
        factors,
        found.factorErrors,
        columnRange(draws, 2 * equations.length, factorCells),
        interval === "symmetric-t",
        level,
      ),
    }),
    interval,
    level,
    ...recordOf(span, failed),
    warnings: [...model.warnings, ...failureWarnings(failed, "collinear factors")],
  };
}

/**
 * Direct forecasts from a panel's principal components, with intervals for the outcome and for its conditional mean that
 * need no normal errors (Goncalves, Perron and Djogbenou 2017). With `factors: 0` it is a direct autoregression.
 * @example factorForecast(panel, { outcome: "INDPRO", factors: 2, horizon: 6, seed: 1 }).forecasts;
 */
export function factorForecast(data: Data, options: FactorForecastOptions): FactorForecast {
  return runJob(factorForecastJob(data, options), options);
}
