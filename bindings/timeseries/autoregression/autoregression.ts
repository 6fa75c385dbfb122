import { changedResult, OptionError } from "../../core/errors.ts";
import { checkOptions, keyOf, type Rules } from "../../core/options.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import { type Forecast, toForecast } from "../../data/forecast-result.ts";
import { type Data, makePanel } from "../../data/panel.ts";
import { makeSeries, type Series, withValues } from "../../data/series.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { columnRange, copyRow, toRows } from "../../engine/dense.ts";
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
  WEIGHTS,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import {
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { type AutoregressionScheme, LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import {
  type AutoregressionModelOptions,
  type AutoregressionProblem,
  autoregressionModelRules,
  chooseOrder,
  fitOrThrow,
} from "./autoregression-model.ts";

/** Options of {@link autoregression}. */
export interface AutoregressionOptions extends AutoregressionModelOptions, IntervalOptions, DrawOptions {
  /** Default: `"recursive-wild"`. */
  readonly scheme?: AutoregressionScheme;
  /** For the wild schemes. Default: `"normal"`. */
  readonly weights?: Weights;
}

/** The result of {@link autoregression}. */
export interface Autoregression extends DrawRecord {
  readonly kind: "autoregression";
  /** `constant`, `lag1`, ... Standard errors are HC0, except that the iid scheme has the classical ones. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly covariance: number[][];
  /** The sum of the lags' coefficients. */
  readonly persistence: BootstrappedCoefficient;
  /** The largest modulus of the companion matrix's eigenvalues. The process is stationary if it is below one. */
  readonly largestRoot: number;
  readonly lags: number;
  readonly constant: boolean;
  /** The periods after those that start the lags. */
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

/** Within about this over the periods of a unit root, the bootstrap's intervals are too short. */
const NEAR_UNIT_ROOT = 5;

export function problemOf({
  data,
  lags,
  constant,
  scheme,
  weights = "normal",
}: Pick<Autoregression, "data" | "lags" | "constant" | "scheme" | "weights">): AutoregressionProblem {
  return {
    y: data.values,
    lags,
    constant,
    scheme: LAG_SCHEMES[scheme],
    weights: WEIGHTS[weights],
    horizon: 0,
    archLags: 0,
  };
}

export function* autoregressionJob(input: Data, options: AutoregressionOptions = {}): Job<Autoregression> {
  checkOptions("autoregression", options, autoregressionRules);
  const {
    constant = true,
    scheme = "recursive-wild",
    weights = "normal",
    interval = "symmetric-t",
    level = DEFAULT_LEVEL,
  } = options;
  if (options.lags === 0 && !constant)
    throw new OptionError(
      "invalid-option",
      "autoregression: with no lags and no constant there is nothing to estimate.",
    );
  const span = spanOf(options);
  checkEnoughDraws("autoregression", span.count, level, tailsOf(interval));
  const data = toCompleteSeries("autoregression", input);
  const lags = chooseOrder("autoregression", data, options, constant ? 0 : 1);
  const model = { data, lags, constant, scheme, ...(scheme.endsWith("wild") && { weights }) };
  const problem = problemOf(model);
  const { statistics, covariance, residuals, residualDeviation, largestRoot } = fitOrThrow(data, problem);
  const names = [
    ...(constant ? ["constant"] : []),
    ...Array.from({ length: lags }, (_, j) => `lag${j + 1}`),
    "persistence",
  ];
  const { values: draws, failed } = yield* drawAll("autoregressionDraws", problem, span);
  const all = bootstrapCoefficients(
    testCoefficients(names, statistics, statistics.subarray(names.length), level),
    draws,
    { interval, level },
  );
  const coefficients = all.slice(0, -1);
  const nearUnitRoot = largestRoot > 1 - NEAR_UNIT_ROOT / Math.max(residuals.length, 50);
  return {
    kind: "autoregression",
    coefficients,
    covariance: toRows(covariance),
    persistence: all[coefficients.length],
    largestRoot,
    ...model,
    observations: residuals.length,
    residuals: makeSeries("residual", residuals.slice(), shiftCalendar(data.calendar, lags)),
    residualStandardError: residualDeviation,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: coefficients.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [
      ...(nearUnitRoot
        ? [
            `The largest root is ${largestRoot.toFixed(3)}. Near or past a unit root, these intervals cover less often than their level.`,
          ]
        : []),
      ...failureWarnings(failed, "collinear lags"),
    ],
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
  const estimates = Float64Array.from(coefficients, ({ estimate }) => estimate);
  const found = engine.run((kernels) =>
    kernels.forecastAutoregression(
      data.values,
      constant ? estimates[0] : 0,
      estimates.subarray(Number(constant)),
      residualStandardError,
      horizon,
    ),
  );
  const [path, errors] = [0, 1].map((row) =>
    makePanel([withValues(data, copyRow(found, row), shiftCalendar(data.calendar, data.values.length))]),
  );
  return toForecast(makePanel([data]), path, errors, level, []);
}
