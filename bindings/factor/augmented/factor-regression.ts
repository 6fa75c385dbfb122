import { MAX_HORIZON } from "../../core/limits.ts";
import { checkOptions, either, integer, keyOf, oneOf, positive, type Rules, refuseUnused } from "../../core/options.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import type { Data, Panel } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { standardErrorsOf, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { checkedCovariance, KERNELS, type Kernel } from "../../regression/covariance.ts";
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
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { type LoadedSeries, loadedSeries } from "../components/pca.ts";
import {
  type AugmentedOptions,
  augmentedRules,
  directDesign,
  ERROR_SCHEMES,
  type ErrorScheme,
  kernelData,
  kernelEquation,
  toAugmentedModel,
} from "./augmented-model.ts";

/** Options of {@link factorRegression}. */
export interface FactorRegressionOptions extends AugmentedOptions, IntervalOptions, DrawOptions {
  /** How many periods the outcome is ahead of the regressors. Default: 1. */
  readonly horizon?: number;
  /** Of the HAC errors. Default: `"quadratic-spectral"`. */
  readonly kernel?: Kernel;
  /** Default: `"andrews"`, chosen again in every draw. */
  readonly bandwidth?: number | "andrews";
  /** Default: `"dependent-wild"`. */
  readonly scheme?: ErrorScheme;
  /** Of the block and the dependent schemes. Default: the sample's bandwidth. */
  readonly blockLength?: number;
  /** The correlations of the dependent scheme's multipliers. Default: `"bartlett"`. */
  readonly multiplierKernel?: "bartlett" | "parzen";
  /** Of the panel and the errors. Default: `"normal"`. */
  readonly weights?: Weights;
}

/** The result of {@link factorRegression}. */
export interface FactorRegression extends LoadedSeries, DrawRecord {
  readonly kind: "factor-regression";
  readonly outcome: string;
  readonly horizon: number;
  readonly lags: number;
  /** The constant, the regressors, `<outcome>.lag0`, ..., and `factor1`, ... Their `bias` comes from estimating the factors. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly covariance: number[][];
  /** Each has a mean square of one. */
  readonly factors: Panel;
  readonly loadings: number[][];
  /** Dated as the outcome is. */
  readonly residuals: Series;
  readonly observations: number;
  readonly kernel: Kernel;
  readonly bandwidth: number;
  /** The mean of the draws' bandwidths. */
  readonly bootstrapBandwidth?: number;
  readonly scheme: ErrorScheme;
  readonly weights: Weights;
  readonly interval: IntervalMethod;
  readonly level: number;
  /** For each coefficient, its draws. */
  readonly replicates: readonly Float64Array[];
  readonly warnings: readonly string[];
}

export const factorRegressionRules: Rules<FactorRegressionOptions> = {
  ...augmentedRules,
  ...intervalRules,
  ...drawRules,
  horizon: integer(0, MAX_HORIZON),
  kernel: keyOf(KERNELS),
  bandwidth: either(positive, oneOf("andrews")),
  scheme: keyOf(ERROR_SCHEMES),
  blockLength: positive,
  multiplierKernel: oneOf("bartlett", "parzen"),
  weights: weightsRule,
};

export function* factorRegressionJob(data: Data, options: FactorRegressionOptions): Job<FactorRegression> {
  checkOptions("factorRegression", options, factorRegressionRules);
  const {
    horizon = 1,
    kernel = "quadratic-spectral",
    bandwidth = "andrews",
    scheme = "dependent-wild",
    weights = "normal",
    interval = "symmetric-t",
    level = DEFAULT_LEVEL,
  } = options;
  if (!scheme.endsWith("-wild"))
    refuseUnused("factorRegression", options, ["blockLength"], "a block or dependent scheme");
  if (scheme !== "dependent-wild")
    refuseUnused("factorRegression", options, ["multiplierKernel"], 'the scheme "dependent-wild"');
  const span = spanOf(options);
  checkEnoughDraws("factorRegression", span.count, level, tailsOf(interval));
  const model = toAugmentedModel("factorRegression", data, options);
  const { lags, first, regressors } = directDesign("factorRegression", model, options, horizon);
  const problem = {
    data: kernelData(model, options, weights),
    equation: kernelEquation(horizon, lags, { ...options, covariance: "hac", kernel, bandwidth, scheme }),
  };
  const found = engine.run((kernels) => kernels.fitFactorRegression(problem));
  const covariance = checkedCovariance(found.covariance);
  const { values: draws, failed } = yield* drawAll("factorRegressionDraws", problem, span);
  const names = regressors.map(({ name }) => name);
  const [{ components, factors, loadings }] = model.panels;
  return {
    kind: "factor-regression",
    outcome: model.outcome.name,
    horizon,
    lags,
    coefficients: bootstrapCoefficients(
      testCoefficients(names, found.coefficients, standardErrorsOf(covariance), level),
      draws,
      { interval, level },
    ),
    covariance,
    ...loadedSeries(components.panel),
    factors,
    loadings,
    residuals: makeSeries("residual", found.residuals.slice(), shiftCalendar(model.outcome.calendar, first + horizon)),
    observations: found.residuals.length,
    kernel,
    bandwidth: found.bandwidth,
    ...(span.count > 0 && {
      bootstrapBandwidth: columnRange(draws, 2 * names.length, 1).values.reduce((a, b) => a + b) / span.count,
    }),
    scheme,
    weights,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: names.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [...model.warnings, ...failureWarnings(failed, "collinear factors")],
  };
}

/**
 * A regression on a panel's principal components, with intervals that allow for their estimation and for serial correlation
 * (Djogbenou, Goncalves and Perron 2015). Each draw estimates the factors again.
 * @example factorRegression(panel, { outcome: "INDPRO", factors: 2, seed: 1 }).coefficients;
 */
export function factorRegression(data: Data, options: FactorRegressionOptions): FactorRegression {
  return runJob(factorRegressionJob(data, options), options);
}
