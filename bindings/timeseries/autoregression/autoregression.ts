import { AutoregressionStatistic } from "../../../assembly/timeseries/autoregression/kinds.ts";
import { changedResult, OptionError } from "../../core/errors.ts";
import { checkOptions, type Defaults, keyOf, type Rules, withDefaults } from "../../core/options.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import { type Forecast, toForecast } from "../../data/forecast-result.ts";
import { type Data, makePanel, type Panel } from "../../data/panel.ts";
import { makeSeries, type Series, withValues } from "../../data/series.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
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
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalDefaults,
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { type AutoregressionScheme, LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import {
  AUTOREGRESSION_WEIGHTS,
  type AutoregressionModel,
  type AutoregressionModelOptions,
  autoregressionModelDefaults,
  autoregressionModelRules,
  chooseOrder,
  fitOrThrow,
  problemOf,
} from "./autoregression-model.ts";

/** Options of {@link autoregression}. */
export interface AutoregressionOptions extends AutoregressionModelOptions, IntervalOptions, DrawOptions {
  /** How the series is resampled. Default: `"recursive-wild"`. */
  readonly scheme?: AutoregressionScheme;
  /** The multipliers of the wild schemes. Default: `"normal"`. */
  readonly weights?: Weights;
}

/** The result of {@link autoregression}. */
export interface Autoregression extends DrawRecord {
  readonly kind: "autoregression";
  /** They are named `constant`, `lag1` and so on. Their standard errors are White's (HC0), or the classical ones under the iid scheme. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly covariance: number[][];
  /** The sum of the lags' coefficients. */
  readonly persistence: BootstrappedCoefficient;
  /** The largest modulus of the companion matrix's eigenvalues. The process is stationary if it is below one. */
  readonly largestRoot: number;
  readonly lags: number;
  readonly constant: boolean;
  /** The number of periods that are explained, which leaves out the first `lags`. */
  readonly observations: number;
  readonly data: Series;
  readonly residuals: Series;
  readonly residualStandardError: number;
  readonly scheme: AutoregressionScheme;
  readonly weights?: Weights;
  readonly interval: IntervalMethod;
  readonly level: number;
  /** For each coefficient, its estimate in each draw. */
  readonly replicates: readonly Float64Array[];
  readonly warnings: readonly string[];
}

export const autoregressionRules: Rules<AutoregressionOptions> = {
  ...autoregressionModelRules,
  ...intervalRules,
  ...drawRules,
  scheme: keyOf(LAG_SCHEMES),
  weights: weightsRule,
};

export const autoregressionDefaults = {
  ...autoregressionModelDefaults,
  ...intervalDefaults,
  ...drawDefaults,
  interval: "symmetric-t",
  scheme: "recursive-wild",
  weights: AUTOREGRESSION_WEIGHTS,
} as const satisfies Defaults<AutoregressionOptions>;

/** Over n periods, the bootstrap's intervals are too short if the largest root is within about this / n of one. */
const NEAR_UNIT_ROOT = 5;
/** A shorter sample counts as this long, so that no root up to 0.9 draws the warning. */
const SHORT_SAMPLE = 50;

function unitRootWarnings(largestRoot: number, observations: number): string[] {
  return largestRoot > 1 - NEAR_UNIT_ROOT / Math.max(observations, SHORT_SAMPLE)
    ? [
        `The largest root is ${largestRoot.toFixed(3)}. Near or past a unit root, these intervals cover less often than their level.`,
      ]
    : [];
}

/** The names of the kernel's estimates, in the order of `AutoregressionStatistic.Coefficients`. */
function estimateNames({ constant, lags }: AutoregressionModel): string[] {
  const slopes = Array.from({ length: lags }, (_, j) => `lag${j + 1}`);
  return [...(constant ? ["constant"] : []), ...slopes, "persistence"];
}

export function* autoregressionJob(input: Data, options: AutoregressionOptions = {}): Job<Autoregression> {
  checkOptions("autoregression", options, autoregressionRules);
  const settings = withDefaults(options, autoregressionDefaults);
  const { constant, scheme, weights, interval, level } = settings;
  if (settings.lags === 0 && !constant)
    throw new OptionError(
      "invalid-option",
      "autoregression: with no lags and no constant there is nothing to estimate.",
    );
  const span = spanOf(settings);
  checkEnoughDraws("autoregression", span.count, level, tailsOf(interval));
  const data = toCompleteSeries("autoregression", input);
  const lags = chooseOrder("autoregression", data, options, constant ? 0 : 1);

  const model = { data, lags, constant, scheme, ...(scheme.endsWith("wild") && { weights }) };
  const problem = problemOf(model, AutoregressionStatistic.Coefficients);
  const { estimates, standardErrors, covariance, residuals, residualDeviation, largestRoot } = fitOrThrow(
    data,
    problem,
  );
  const { values: draws, failed } = yield* drawAll("autoregressionDraws", problem, span);

  const asymptotic = testCoefficients(estimateNames(model), estimates, standardErrors, level);
  const bootstrapped = bootstrapCoefficients(asymptotic, draws, { interval, level });
  const coefficients = bootstrapped.slice(0, -1);
  return {
    kind: "autoregression",
    coefficients,
    covariance: toRows(covariance),
    persistence: bootstrapped[coefficients.length],
    largestRoot,
    ...model,
    observations: residuals.length,
    residuals: makeSeries("residual", residuals.slice(), shiftCalendar(data.calendar, lags)),
    residualStandardError: residualDeviation,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: coefficients.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [...unitRootWarnings(largestRoot, residuals.length), ...failureWarnings(failed, "collinear lags")],
  };
}

/**
 * An autoregression by least squares, with bootstrap intervals that stay valid under GARCH or stochastic
 * volatility of unknown form (Gonçalves and Kilian 2004).
 * @example autoregression(inflation, { lags: 4, level: 0.9, seed: 1 }).persistence.interval;
 */
export function autoregression(y: Data, options: AutoregressionOptions = {}): Autoregression {
  return runJob(autoregressionJob(y, options), options);
}

export function forecastAutoregression(
  { data, coefficients, constant, residualStandardError }: Autoregression,
  horizon: number,
  level: number,
): Forecast {
  if (!(data.values.length > coefficients.length)) throw changedResult();
  const values = Float64Array.from(coefficients, ({ estimate }) => estimate);
  const intercept = constant ? values[0] : 0;
  const slopes = values.subarray(Number(constant));
  const { estimates, standardErrors } = engine.run((kernels) =>
    kernels.forecastAutoregression(data.values, intercept, slopes, residualStandardError, horizon),
  );
  const calendar = shiftCalendar(data.calendar, data.values.length);
  const afterData = (path: Float64Array): Panel => makePanel([withValues(data, path.slice(), calendar)]);
  return toForecast(makePanel([data]), afterData(estimates), afterData(standardErrors), level, []);
}
