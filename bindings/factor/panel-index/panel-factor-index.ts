import { IndexEstimator, VANISHED_NOISE } from "../../../assembly/factor/panel-index/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type Convergence, convergenceWarnings, toConvergence } from "../../core/iteration.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  finite,
  integer,
  keyOf,
  listOf,
  oneOf,
  positive,
  probability,
  type Rules,
  record,
  required,
  type Settled,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { quote, quoteList, suggest } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import type { Panel } from "../../data/panel.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test, twoSidedTail } from "../../distributions/tails.ts";
import { rowRange, toNumbers, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type DrawOptions, type DrawRecord, drawRules, failureWarnings, recordOf } from "../../resampling/draws.ts";
import { type ScalingOptions, scalingDefaults, scalingRules } from "../components/scaled-panel.ts";
import { type IndexForm, type IndexFormOptions, indexFormDefaults, indexFormRules, toIndexForm } from "./index-form.ts";
import { checkGaps } from "./index-gaps.ts";
import { type IndexFit, type Inference, inferIndex, planInference, SCHEMES } from "./index-inference.ts";
import { climbHighest } from "./index-search.ts";
import { type IndicatorPanel, METHOD, thresholdScores, toIndicatorPanel, unitPanel } from "./indicator-panel.ts";

/** Options of {@link panelFactorIndex}, whose data are a table with at most one row for each unit and period. */
export interface PanelIndexOptions extends IndexFormOptions, ScalingOptions, DrawOptions {
  /** The column that tells the units apart. */
  readonly unit: string;
  /** The column of periods. */
  readonly period: string;
  /**
   * Three or more indicators, as columns or terms such as `diff(log(x))`. Each is scaled over all units and periods
   * together, and may have missing values.
   */
  readonly indicators: readonly string[];
  /** The indicators that fall as the index rises, written as in `indicators`. */
  readonly reversed?: readonly string[];
  /**
   * `"two-cycle"` is the paper's, which fits the loadings as if periods were independent.
   * Default: `"maximum-likelihood"`.
   */
  readonly estimator?: "maximum-likelihood" | "two-cycle";
  /**
   * Where the standard errors of the parameters come from. `"printed"` is the paper's formula for the loadings, whose
   * errors are too small by about 40%. Default: the bootstrap if there are draws, and otherwise the observed
   * information.
   */
  readonly standardErrors?: "information" | "bootstrap" | "printed";
  /**
   * The number of bootstrap draws. Default: none, unless the bootstrap is asked for, or units that are not linked have
   * the two-cycle estimator or over 80 parameters; then 199.
   */
  readonly draws?: number;
  /**
   * Whether the bootstrap draws whole units, or simulates the model. Default: whole units, if they share all
   * parameters.
   */
  readonly scheme?: "units" | "parametric";
  /**
   * Asks for a simple rival index, in which a unit earns a point for each threshold that an indicator is above. A
   * reversed indicator earns it by being below.
   */
  readonly thresholds?: Readonly<Record<string, readonly number[]>>;
  /** Asks for the autocovariances that the model implies, up to this lag. */
  readonly autocovarianceLags?: number;
  /**
   * The search stops when an iteration raises the log-likelihood by less than this for each value of the data.
   * Default: 1e-10.
   */
  readonly tolerance?: number;
  /**
   * The most starts of the search, whose highest peak is kept. The first is the paper's, and each of the others ties the
   * index to one indicator, in their order. Default: one more than the indicators.
   */
  readonly starts?: number;
  /** The most iterations that the search may take. Default: 5,000. */
  readonly maxIterations?: number;
  /** The coverage of the parameters' intervals. Default: 0.95. */
  readonly level?: number;
}

/** Tests that the standardized innovations are normal (Bowman and Shenton 1975). */
export interface NormalityTests {
  /** The test that the skewness is 0. */
  readonly skewness: Test & { readonly estimate: number };
  /** The test that the kurtosis is 3. */
  readonly kurtosis: Test & { readonly estimate: number };
  /** The test of both. */
  readonly omnibus: Test;
}

/** The result of {@link panelFactorIndex}. Panels have a series for each unit. */
export interface PanelFactorIndex extends Convergence, DrawRecord {
  readonly kind: "panel-factor-index";
  /**
   * The smoothed index, which has unit variance in the model. Where a unit is absent, it is the model's prediction from
   * the other periods and any linked units, and its standard error is larger.
   */
  readonly index: Panel;
  /** The standard errors of the index, which take the parameters as known. */
  readonly standardErrors: Panel;
  /** If the panel has gaps, the number of indicators that each unit has in each period. It is 0 where a unit is absent. */
  readonly observed?: Panel;
  readonly periods: readonly string[];
  readonly indicators: readonly string[];
  readonly coefficients: readonly Coefficient[];
  /** Where the standard errors of the coefficients come from. It is absent if there are none. */
  readonly covariance?: "information" | "bootstrap" | "printed";
  /** Where units are linked, the slopes of the indices on their lags (T). */
  readonly transition?: number[][];
  /** Where units are linked, the covariance of the indices' shocks (Q). */
  readonly shockCovariance?: number[][];
  readonly logLikelihood: number;
  /** The log-likelihood after each iteration. */
  readonly likelihoodPath: readonly number[];
  /**
   * For the two-cycle estimator, the path of the log-likelihood of independent periods, which its first cycle raises.
   */
  readonly staticLikelihoodPath?: readonly number[];
  readonly normality: NormalityTests;
  /**
   * After a bootstrap, the standard deviations of the index over the draws of the parameters, and the t statistics and
   * p-values of the hypothesis that the draws do not shift it on average.
   */
  readonly indexBootstrap?: { readonly deviations: Panel; readonly statistics: Panel; readonly pValues: Panel };
  /** The rival index that the option `thresholds` asks for. It is NaN where one of its indicators is missing. */
  readonly thresholdIndex?: Panel;
  /**
   * A matrix for each lag from 0. Its rows and columns run over the units and, within each unit, over the indicators.
   */
  readonly autocovariances?: number[][][];
  readonly estimator: "maximum-likelihood" | "two-cycle";
  readonly level: number;
  readonly warnings: readonly string[];
}

const ESTIMATORS = { "maximum-likelihood": IndexEstimator.MaximumLikelihood, "two-cycle": IndexEstimator.TwoCycle };

export const panelIndexRules: Rules<PanelIndexOptions> = {
  ...indexFormRules,
  ...scalingRules,
  ...drawRules,
  unit: required(text),
  period: required(text),
  indicators: required(listOf(text)),
  reversed: listOf(text),
  estimator: keyOf(ESTIMATORS),
  standardErrors: oneOf("information", "bootstrap", "printed"),
  scheme: keyOf(SCHEMES),
  thresholds: record,
  autocovarianceLags: integer(0, 1000),
  tolerance: positive,
  starts: integer(1, 1000),
  maxIterations: integer(1, 1_000_000),
  level: probability,
};

export const panelIndexDefaults = {
  ...indexFormDefaults,
  ...scalingDefaults,
  estimator: "maximum-likelihood",
  tolerance: 1e-10,
  maxIterations: 5000,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<PanelIndexOptions>;

type Settings = Settled<PanelIndexOptions, typeof panelIndexDefaults>;

export function normalityTests(shape: Parameters<Kernels["normalityStatistics"]>[0]): NormalityTests {
  const { skewness, kurtosis, omnibus } = engine.run((kernels) => kernels.normalityStatistics(shape));
  return {
    skewness: { estimate: shape.skewness, statistic: skewness, pValue: twoSidedTail(skewness) },
    kurtosis: { estimate: shape.kurtosis, statistic: kurtosis, pValue: twoSidedTail(kurtosis) },
    omnibus: chiSquaredTest(omnibus, 2),
  };
}

function checkChoices({ indicators, reversed = [], thresholds = {}, estimator, start }: Settings): void {
  if (indicators.length < 3)
    throw new DataError("not-identified", `${METHOD} needs at least 3 indicators to tell an index from their noise.`);
  const unknown = [...reversed, ...Object.keys(thresholds)].find((name) => !indicators.includes(name));
  if (unknown !== undefined)
    throw new DataError(
      "unknown-series",
      `${quote(unknown)} is not one of the indicators. ${suggest(unknown, indicators)}`,
    );
  if (!Object.values(thresholds).every(listOf(finite).accepts))
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: ${theOption("thresholds")} needs an array of numbers for each indicator.`,
    );
  if (start === "diffuse" && estimator !== "two-cycle")
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: a diffuse ${quotedOption("start")} needs the ${quotedOption("estimator")} "two-cycle".`,
    );
}

function autocovariancesOf({ problem: { form, parameters, y } }: IndexFit, lags: number): number[][][] {
  const stacked = engine.run((kernels) => kernels.panelIndexAutocovariances(form, parameters, lags));
  return Array.from({ length: lags + 1 }, (_, lag) => toRows(rowRange(stacked, lag * y.rows, y.rows)));
}

function fitWarnings(names: readonly string[], fit: IndexFit, { errors, failedDraws }: Inference): string[] {
  const { parameters, form } = fit.problem;
  const vanished = names.filter(
    (name, j) => name.startsWith("noise") && parameters[j] <= VANISHED_NOISE * form.scales[j],
  );
  return [
    ...(vanished.length > 0
      ? [`An index all but copies an indicator, whose noise has vanished: ${quoteList(vanished)}.`]
      : []),
    ...(errors
      ? []
      : [
          'The observed information is singular or too large, so there are no standard errors. Set "draws" for a bootstrap.',
        ]),
    ...failureWarnings(failedDraws, "an undefined likelihood"),
  ];
}

function labelFit(
  panel: IndicatorPanel,
  { form, names, warnings }: IndexForm,
  fit: IndexFit,
  inference: Inference,
  settings: Settings,
): PanelFactorIndex {
  const { estimator, level, thresholds, autocovarianceLags } = settings;
  const fitted = fit.record;
  const { errors, covariance, shifts } = inference;
  const convergence = toConvergence(fitted.stopReason, fitted.iterations);
  return {
    kind: "panel-factor-index",
    index: unitPanel(panel, fitted.index.values),
    standardErrors: unitPanel(panel, fitted.indexErrors.values),
    ...(panel.observed && { observed: unitPanel(panel, panel.observed) }),
    periods: panel.periods,
    indicators: [...settings.indicators],
    coefficients: names.map((name, j) => toCoefficient(name, fitted.parameters[j], errors?.[j], level)),
    ...(errors && { covariance }),
    ...(!form.separable && { transition: toRows(fitted.transition), shockCovariance: toRows(fitted.shocks) }),
    logLikelihood: fitted.logLikelihood,
    likelihoodPath: toNumbers(fitted.likelihoodPath),
    ...(estimator === "two-cycle" && { staticLikelihoodPath: toNumbers(fitted.staticLikelihoodPath) }),
    normality: normalityTests(fitted.innovations),
    ...(shifts && {
      indexBootstrap: {
        deviations: unitPanel(panel, shifts.deviations),
        statistics: unitPanel(panel, shifts.statistics),
        pValues: unitPanel(
          panel,
          shifts.statistics.map((t) => twoSidedTail(t)),
        ),
      },
    }),
    ...(thresholds && { thresholdIndex: unitPanel(panel, thresholdScores(panel, thresholds)) }),
    ...(autocovarianceLags !== undefined && { autocovariances: autocovariancesOf(fit, autocovarianceLags) }),
    estimator,
    level,
    ...convergence,
    ...recordOf(inference.span, inference.failedDraws),
    warnings: [...warnings, ...convergenceWarnings(convergence), ...fitWarnings(names, fit, inference)],
  };
}

export function* panelFactorIndexJob(data: TableData, options: PanelIndexOptions): Job<PanelFactorIndex> {
  checkOptions(METHOD, options, panelIndexRules);
  const settings = withDefaults(options, panelIndexDefaults);
  checkChoices(settings);
  const { indicators, estimator, tolerance, maxIterations, autocovarianceLags } = settings;
  const panel = toIndicatorPanel(data, settings);
  const { units, periods, y, standardized, deviations } = panel;
  const indexForm = toIndexForm(units, indicators, deviations, periods.length, settings);
  const gapWarnings = checkGaps(panel, settings);
  const plan = planInference(indexForm, periods.length, settings);
  if (autocovarianceLags !== undefined) checkCells((autocovarianceLags + 1) * y.rows * y.rows, "The autocovariances");

  const { form, start } = indexForm;
  const search = {
    y,
    standardized,
    form,
    parameters: start,
    estimator: ESTIMATORS[estimator],
    tolerance,
    maxIterations,
  };
  const starts = Math.min(options.starts ?? Number.POSITIVE_INFINITY, indicators.length + 1);
  const fitted = climbHighest(search, starts, options);
  if (!fitted)
    throw new NumericalError(
      "singular",
      `${METHOD} met a likelihood that is not defined. Use a form with fewer parameters.`,
    );
  const fit = { record: fitted, problem: { ...search, parameters: fitted.parameters } };
  const result = labelFit(panel, indexForm, fit, yield* inferIndex(fit, plan, settings.level), settings);
  return { ...result, warnings: [...result.warnings, ...panel.warnings, ...gapWarnings] };
}

/**
 * One dynamic index for each unit of a short panel, balanced or not, from a few indicators (Zirogiannis and Tripodis 2013).
 * @example panelFactorIndex(rows, { unit: "utility", period: "year", indicators: ["coverage", "losses", "revenue"], reversed: ["losses"] }).index;
 */
export function panelFactorIndex(data: TableData, options: PanelIndexOptions): PanelFactorIndex {
  return runJob(panelFactorIndexJob(data, options), options);
}
