import { RegressionDrawBlock } from "../../../assembly/factor/augmented/kinds.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  either,
  integer,
  keyOf,
  oneOf,
  positive,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import type { Data, Panel } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { standardErrorsOf, testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { checkedCovariance, KERNELS, type Kernel } from "../../regression/covariance.ts";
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
import { type LoadedSeries, loadedSeries } from "../components/pca.ts";
import {
  type AugmentedOptions,
  augmentedDefaults,
  augmentedRules,
  type ErrorScheme,
  toAugmentedModel,
} from "./augmented-model.ts";
import {
  DEFAULT_MULTIPLIER_KERNEL,
  DEFAULT_WEIGHTS,
  directDesign,
  ERROR_SCHEMES,
  kernelData,
  kernelEquation,
} from "./direct-regression.ts";

/** Options of {@link factorRegression}. */
export interface FactorRegressionOptions extends AugmentedOptions, IntervalOptions, DrawOptions {
  /** How many periods the outcome is ahead of the regressors. Default: 1. */
  readonly horizon?: number;
  /** The kernel of the HAC standard errors. Default: `"quadratic-spectral"`. */
  readonly kernel?: Kernel;
  /** The bandwidth of that kernel. The rule of Andrews (1991) chooses it again in every draw. Default: `"andrews"`. */
  readonly bandwidth?: number | "andrews";
  /** How the regression's errors are drawn. Default: `"dependent-wild"`. */
  readonly scheme?: ErrorScheme;
  /** The block length of the block and the dependent schemes. Default: the sample's bandwidth. */
  readonly blockLength?: number;
  /** The kernel that gives the correlations of the dependent scheme's multipliers. Default: `"bartlett"`. */
  readonly multiplierKernel?: "bartlett" | "parzen";
  /** The multipliers of the wild draws, for both the panel and the regression's errors. Default: `"normal"`. */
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
  /** Each factor has a mean square of one. */
  readonly factors: Panel;
  readonly loadings: number[][];
  /** The residuals have the dates of the outcome, and not of the regressors. */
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
  /** The draws of each coefficient, rotated back to the sample's factors. */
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

export const factorRegressionDefaults = {
  ...augmentedDefaults,
  ...intervalDefaults,
  ...drawDefaults,
  horizon: 1,
  kernel: "quadratic-spectral",
  bandwidth: "andrews",
  scheme: "dependent-wild",
  multiplierKernel: DEFAULT_MULTIPLIER_KERNEL,
  weights: DEFAULT_WEIGHTS,
  interval: "symmetric-t",
} as const satisfies Defaults<FactorRegressionOptions>;

export function* factorRegressionJob(data: Data, options: FactorRegressionOptions): Job<FactorRegression> {
  checkOptions("factorRegression", options, factorRegressionRules);
  const settings = withDefaults(options, factorRegressionDefaults);
  const { horizon, kernel, scheme, weights, interval, level } = settings;
  if (!scheme.endsWith("-wild"))
    refuseUnused("factorRegression", options, ["blockLength"], "a block or dependent scheme");
  if (scheme !== "dependent-wild")
    refuseUnused("factorRegression", options, ["multiplierKernel"], 'the scheme "dependent-wild"');
  const span = spanOf(settings);
  checkEnoughDraws("factorRegression", span.count, level, tailsOf(interval));
  const model = toAugmentedModel("factorRegression", data, options);
  const { lags, first, regressors } = directDesign("factorRegression", model, options, horizon);
  const problem = {
    data: kernelData(model, options, weights),
    equation: kernelEquation(horizon, lags, { ...settings, covariance: "hac" }),
  };
  const fit = engine.run((kernels) => kernels.fitFactorRegression(problem));
  const covariance = checkedCovariance(fit.covariance);
  const { values: draws, failed } = yield* drawAll("factorRegressionDraws", problem, span);
  const names = regressors.map(({ name }) => name);
  const column = (block: RegressionDrawBlock, j = 0): Float64Array =>
    columnRange(draws, block * names.length + j, 1).values;
  const [{ components, factors, loadings }] = model.panels;
  return {
    kind: "factor-regression",
    outcome: model.outcome.name,
    horizon,
    lags,
    coefficients: bootstrapCoefficients(
      testCoefficients(names, fit.coefficients, standardErrorsOf(covariance), level),
      draws,
      { interval, level },
    ),
    covariance,
    ...loadedSeries(components.panel),
    factors,
    loadings,
    residuals: makeSeries("residual", fit.residuals.slice(), shiftCalendar(model.outcome.calendar, first + horizon)),
    observations: fit.residuals.length,
    kernel,
    bandwidth: fit.bandwidth,
    ...(span.count > 0 && {
      bootstrapBandwidth: column(RegressionDrawBlock.Bandwidth).reduce((a, b) => a + b) / span.count,
    }),
    scheme,
    weights,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: names.map((_, j) => column(RegressionDrawBlock.Coefficients, j)),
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
