import { ForecastDrawBlock, ForecastTarget } from "../../../assembly/factor/augmented/kinds.ts";
import { checkCells, MAX_HORIZON } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  positive,
  probability,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { periodName, shiftCalendar } from "../../data/calendar.ts";
import { seriesInRows } from "../../data/complete.ts";
import { type Data, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { withValues } from "../../data/series.ts";
import { panelOfRows } from "../../data/table.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import type { Interval } from "../../distributions/normal.ts";
import { columnRange, type Dense } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawDefaults,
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
  intervalDefaults,
  normalBounds,
  tailsOf,
} from "../../resampling/intervals.ts";
import type { LagCriterion } from "../../statistics/lag-order.ts";
import {
  type AugmentedModel,
  type AugmentedOptions,
  augmentedDefaults,
  augmentedRules,
  type ErrorScheme,
  toAugmentedModel,
} from "./augmented-model.ts";
import {
  COVARIANCES,
  DEFAULT_WEIGHTS,
  directDesign,
  type EquationSettings,
  ERROR_SCHEMES,
  feasibleLags,
  kernelData,
  kernelEquation,
} from "./direct-regression.ts";

/** Options of {@link factorForecast}. */
export interface FactorForecastOptions extends AugmentedOptions, DrawOptions {
  /** Each period up to this one gets a regression of its own. Default: 1. */
  readonly horizon?: number;
  /** How many of the outcome's own values y(t), y(t - 1), ... are regressors. A criterion chooses that number for each horizon, in the regression without factors. Default: `"bic"`. */
  readonly lags?: number | LagCriterion;
  /** How the regression's errors are drawn, for both intervals. Default: `"iid"` for the outcome's; for the mean's, `"wild"` one period ahead and `"block-wild"` further. */
  readonly scheme?: ErrorScheme;
  /** The block length of the block and the dependent schemes, which is also the bandwidth of HAC errors. Default: the horizon. */
  readonly blockLength?: number | "andrews";
  /** The estimator of the coefficients' covariance. Default: `"classical"` with the iid scheme, `"hc0"` with the wild one, and otherwise `"hac"`. */
  readonly covariance?: "classical" | "hc0" | "hac";
  /** The multipliers of the wild draws, for both the panel and the regression's errors. Default: `"normal"`. */
  readonly weights?: Weights;
  /** How draws become intervals. Equal tails let an interval follow skewed errors. Default: `"equal-tailed-t"`. */
  readonly interval?: "equal-tailed-t" | "symmetric-t";
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** Adds intervals for the factors in every period. Default: false. */
  readonly factorIntervals?: boolean;
}

/** An interval for a forecast's target. */
export interface ForecastInterval {
  readonly standardError: number;
  /** The bootstrap interval, or the normal one if there were no draws. */
  readonly interval: Interval;
  /** The normal interval of Bai and Ng (2006), which is given beside a bootstrap interval. */
  readonly asymptoticInterval?: Interval;
}

/** The forecast of one period. Its own interval is for the outcome. */
export interface DirectForecast extends ForecastInterval {
  readonly horizon: number;
  readonly period: string;
  readonly estimate: number;
  /** The interval for the conditional mean, which leaves out the future error. */
  readonly mean: ForecastInterval;
  /** The parts of the outcome's squared standard error. */
  readonly variances: { readonly coefficients: number; readonly factors: number; readonly error: number };
  readonly lags: number;
}

/** The result of {@link factorForecast}. */
export interface FactorForecast extends DrawRecord {
  readonly kind: "factor-forecast";
  readonly forecasts: readonly DirectForecast[];
  /** The point forecasts as a series. */
  readonly estimates: Panel;
  /** The outcome that the forecasts continue. */
  readonly history: Panel;
  /** Each factor has a mean square of one. */
  readonly factors: Panel;
  /** Intervals for the factors, if they were asked for. They cover the rotation of the true factors that principal components estimate, and are normal if there were no draws. */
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

export const factorForecastDefaults = {
  ...augmentedDefaults,
  ...intervalDefaults,
  ...drawDefaults,
  horizon: 1,
  lags: "bic",
  weights: DEFAULT_WEIGHTS,
  interval: "equal-tailed-t",
  factorIntervals: false,
} as const satisfies Defaults<FactorForecastOptions>;

type Problem = Parameters<Kernels["fitFactorForecast"]>[0];
type PointForecast = ReturnType<Kernels["fitFactorForecast"]>["forecasts"][number];
type IntervalChoice = Pick<FactorForecast, "interval" | "level">;

/** The schemes that the theory supports. Errors more than one period ahead overlap, so the mean's interval then needs blocks. */
function usualScheme(horizon: number, target: ForecastTarget): ErrorScheme {
  if (target === ForecastTarget.Outcome) return "iid";
  return horizon === 1 ? "wild" : "block-wild";
}

function settingsOf(options: FactorForecastOptions, horizon: number, target: ForecastTarget): EquationSettings {
  const { scheme = usualScheme(horizon, target), blockLength = horizon } = options;
  const { covariance = scheme === "iid" ? "classical" : scheme === "wild" ? "hc0" : "hac" } = options;
  return {
    scheme,
    covariance,
    kernel: "quadratic-spectral",
    bandwidth: blockLength,
    ...(blockLength !== "andrews" && { blockLength }),
  };
}

/** The drawn factors have no standard errors, so their intervals are the basic ones with the same tails. */
function factorBands(
  factors: Panel,
  errors: Dense,
  draws: Dense,
  { interval, level }: IntervalChoice,
): NonNullable<FactorForecast["factorIntervals"]> {
  const { values } = seriesInRows(factors);
  const bounds =
    draws.rows > 0
      ? bootstrapBounds(values, draws, { interval: interval === "symmetric-t" ? "symmetric-basic" : "basic", level })
      : normalBounds(values, errors.values, level);
  const [standardErrors, lower, upper] = [errors.values, bounds.lower, bounds.upper].map((cells) =>
    panelOfRows(namesOf(factors), { ...errors, values: cells }, factors.series[0].calendar),
  );
  return { standardErrors, lower, upper };
}

/** The default takes as many of the criterion's lags as the data allow, whereas lags that were asked for must all fit. */
function ownLagsOf(model: AugmentedModel, options: FactorForecastOptions, horizon: number): number {
  const lags = options.lags ?? feasibleLags(model, options, factorForecastDefaults.lags, horizon);
  return directDesign("factorForecast", model, { ...options, lags }, horizon).lags;
}

/** `orders` holds the number of lags for each horizon. */
function problemOf(model: AugmentedModel, orders: readonly number[], options: FactorForecastOptions): Problem {
  const { weights, factorIntervals } = withDefaults(options, factorForecastDefaults);
  return {
    data: kernelData(model, options, weights),
    equations: orders.flatMap((lags, j) =>
      Array.from({ length: ForecastTarget.Count }, (_, target) =>
        kernelEquation(j + 1, lags, settingsOf(options, j + 1, target)),
      ),
    ),
    withFactors: factorIntervals && model.panels[0].factors.series.length > 0,
  };
}

/** The interval for each equation's target. */
function intervalsOf(points: readonly PointForecast[], draws: Dense, choice: IntervalChoice): ForecastInterval[] {
  const normal = testCoefficients(
    points.map((_, j) => String(j)),
    points.map(({ estimate }) => estimate),
    points.map(({ standardError }) => standardError),
    choice.level,
  );
  return bootstrapCoefficients(normal, draws, choice).map(({ standardError, interval, asymptoticInterval }) => ({
    standardError,
    interval,
    ...(asymptoticInterval && { asymptoticInterval }),
  }));
}

function labelForecasts(
  { outcome }: AugmentedModel,
  orders: readonly number[],
  points: readonly PointForecast[],
  intervals: readonly ForecastInterval[],
): DirectForecast[] {
  return orders.map((lags, j) => {
    const equation = (target: ForecastTarget): number => j * ForecastTarget.Count + target;
    const { estimate, coefficientVariance, factorVariance, errorVariance } = points[equation(ForecastTarget.Outcome)];
    return {
      horizon: j + 1,
      period: periodName(outcome.calendar, outcome.values.length + j),
      estimate,
      ...intervals[equation(ForecastTarget.Outcome)],
      mean: intervals[equation(ForecastTarget.Mean)],
      variances: { coefficients: coefficientVariance, factors: factorVariance, error: errorVariance },
      lags,
    };
  });
}

export function* factorForecastJob(data: Data, options: FactorForecastOptions): Job<FactorForecast> {
  checkOptions("factorForecast", options, factorForecastRules);
  const settings = withDefaults(options, factorForecastDefaults);
  const { horizon, lags, interval, level } = settings;
  const span = spanOf(settings);
  checkEnoughDraws("factorForecast", span.count, level, tailsOf(interval));
  const model = toAugmentedModel("factorForecast", data, { ...options, lags });
  const { outcome } = model;
  const { factors } = model.panels[0];
  const periods = outcome.values.length;
  // The longest horizon is checked first, so that an error about too few periods gives the full number that is needed.
  const orders = Array.from({ length: horizon }, (_, j) => ownLagsOf(model, options, horizon - j)).reverse();
  const problem = problemOf(model, orders, options);
  const factorCells = problem.withFactors ? factors.series.length * periods : 0;
  checkCells(span.count * factorCells, "The factors of all draws");

  const fit = engine.run((kernels) => kernels.fitFactorForecast(problem));
  const { values: draws, failed } = yield* drawAll("factorForecastDraws", problem, span);
  const forecasts = labelForecasts(model, orders, fit.forecasts, intervalsOf(fit.forecasts, draws, settings));
  const factorDraws = columnRange(draws, ForecastDrawBlock.Factors * problem.equations.length, factorCells);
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
    history: makePanel([model.history]),
    factors,
    ...(problem.withFactors && { factorIntervals: factorBands(factors, fit.factorErrors, factorDraws, settings) }),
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
