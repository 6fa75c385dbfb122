import { IntervalKind } from "../../../assembly/resampling/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type Convergence, checkCanceled, convergenceWarnings, toConvergence } from "../../core/iteration.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  finite,
  integer,
  listOf,
  oneOf,
  positive,
  probability,
  type Rules,
  record,
  required,
  text,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, quoteList, suggest } from "../../core/wording.ts";
import { type Calendar, Timeline, tryParsePeriod } from "../../data/calendar.ts";
import type { TableData } from "../../data/columns.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test, twoSidedTail } from "../../distributions/tails.ts";
import { type Dense, denseOfRows, rowRange, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { engine } from "../../engine/kernels.ts";
import { type BalancedPanel, toBalancedPanel } from "../../regression/panel/balanced-panel.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import { type ScalingOptions, scalingRules, toScaledPanel } from "../components/scaled-panel.ts";
import type { IndexForm } from "./index-form.ts";
import { type IndexFormOptions, indexFormRules, toIndexForm } from "./index-form.ts";

/** Options of {@link panelFactorIndex}. `draws` is 0 by default where the observed information gives standard errors, and otherwise 199. */
export interface PanelIndexOptions extends IndexFormOptions, ScalingOptions, DrawOptions {
  /** The columns of a table in long form. The indicators are scaled over all units and periods. */
  readonly unit: string;
  readonly period: string;
  readonly indicators: readonly string[];
  /** The indicators that fall as the index rises. */
  readonly reversed?: readonly string[];
  /** `"two-cycle"` is the paper's, which fits the loadings as if periods were independent. Default: `"maximum-likelihood"`. */
  readonly estimator?: "maximum-likelihood" | "two-cycle";
  /** `"printed"` is the paper's formula for the loadings, which is too small by about 40%. Default: the bootstrap's if there are draws. */
  readonly standardErrors?: "information" | "bootstrap" | "printed";
  /** Draws take whole units, or simulate the model. Default: `"units"` where they share all parameters. */
  readonly scheme?: "units" | "parametric";
  /** For a simple rival index: an indicator earns a point for each of its thresholds that it is above, or if reversed below. */
  readonly thresholds?: Readonly<Record<string, readonly number[]>>;
  /** Asks for the autocovariances that the model implies, up to this lag. */
  readonly autocovarianceLags?: number;
  /** On an iteration's gain in log-likelihood, for each value of the data. Default: 1e-10. */
  readonly tolerance?: number;
  /** Default: 5,000. */
  readonly maxIterations?: number;
  readonly level?: number;
}

/** Tests that standardized innovations are normal. */
export interface NormalityTests {
  readonly skewness: Test & { readonly estimate: number };
  readonly kurtosis: Test & { readonly estimate: number };
  readonly omnibus: Test;
}

/** The result of {@link panelFactorIndex}. Panels have a series for each unit. */
export interface PanelFactorIndex extends Convergence, DrawRecord {
  readonly kind: "panel-factor-index";
  readonly index: Panel;
  /** They take the parameters as known. */
  readonly standardErrors: Panel;
  readonly periods: readonly string[];
  readonly indicators: readonly string[];
  readonly coefficients: readonly Coefficient[];
  readonly covariance?: "information" | "bootstrap" | "printed";
  /** Where units are linked: T and Q. */
  readonly transition?: number[][];
  readonly shockCovariance?: number[][];
  readonly logLikelihood: number;
  /** After each iteration; and for the two-cycle estimator that of independent periods, which its first cycle raises. */
  readonly likelihoodPath: readonly number[];
  readonly staticLikelihoodPath?: readonly number[];
  readonly normality: NormalityTests;
  /** After a bootstrap: how the index moves with the parameters, and a test that it does not on average. */
  readonly indexBootstrap?: { readonly deviations: Panel; readonly statistics: Panel; readonly pValues: Panel };
  readonly thresholdIndex?: Panel;
  /** For each lag, with a row for each unit and, within it, each indicator. */
  readonly autocovariances?: number[][][];
  readonly estimator: "maximum-likelihood" | "two-cycle";
  readonly level: number;
  readonly warnings: readonly string[];
}

export const panelIndexRules: Rules<PanelIndexOptions> = {
  ...indexFormRules,
  ...scalingRules,
  ...drawRules,
  unit: required(text),
  period: required(text),
  indicators: required(listOf(text)),
  reversed: listOf(text),
  estimator: oneOf("maximum-likelihood", "two-cycle"),
  standardErrors: oneOf("information", "bootstrap", "printed"),
  scheme: oneOf("units", "parametric"),
  thresholds: record,
  autocovarianceLags: integer(0, 1000),
  tolerance: positive,
  maxIterations: integer(1, 1_000_000),
  level: probability,
};

const METHOD = "panelFactorIndex";
/** The observed information takes the square of the parameters in likelihoods. */
const MOST_FOR_INFORMATION = 80;
const LEAST_NOISE = 1e-4;

export function normalityTests(count: number, skewness: number, kurtosis: number): NormalityTests {
  const test = (estimate: number, statistic: number): NormalityTests["skewness"] => ({
    estimate,
    statistic,
    pValue: twoSidedTail(statistic),
  });
  const [first, second] = [skewness * Math.sqrt(count / 6), (kurtosis - 3) * Math.sqrt(count / 24)];
  return {
    skewness: test(skewness, first),
    kurtosis: test(kurtosis, second),
    omnibus: chiSquaredTest(first * first + second * second, 2),
  };
}

function calendarOf(periods: readonly string[]): Calendar | undefined {
  const first = tryParsePeriod(periods[0]);
  const timeline = first && new Timeline(first.frequency, first.day);
  return timeline && periods.every((name, t) => timeline.name(t) === name) ? timeline.calendarAt(0) : undefined;
}

function checkChoices({ indicators, reversed = [], thresholds = {}, estimator, start }: PanelIndexOptions): void {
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
    throw new OptionError("invalid-option", `${METHOD}: a diffuse "start" needs the "estimator" "two-cycle".`);
}

function thresholdScores(
  { columns, units, periods }: BalancedPanel,
  { thresholds = {}, reversed = [] }: PanelIndexOptions,
): Dense {
  const values = new Float64Array(units.length * periods.length);
  for (const { name, values: own } of columns.filter((column) => Object.hasOwn(thresholds, column.name))) {
    for (let at = 0; at < own.length; at++)
      values[at] += thresholds[name].filter((bound) =>
        reversed.includes(name) ? own[at] < bound : own[at] > bound,
      ).length;
  }
  return { rows: units.length, cols: periods.length, values };
}

export function* panelFactorIndexJob(data: TableData, options: PanelIndexOptions): Job<PanelFactorIndex> {
  checkOptions(METHOD, options, panelIndexRules);
  checkChoices(options);
  const {
    indicators,
    reversed = [],
    estimator = "maximum-likelihood",
    tolerance = 1e-10,
    maxIterations = 5000,
    level = DEFAULT_LEVEL,
    autocovarianceLags,
  } = options;
  const table = toBalancedPanel(METHOD, data, { ...options, outcome: indicators[0] }, indicators.slice(1), true);
  const { units, periods } = table;
  checkRowCount(METHOD, periods.length, 3);
  const { x } = toScaledPanel(METHOD, makePanel(table.columns), options);
  const rows = units.flatMap((_, j) =>
    indicators.map((name, i) =>
      x.values
        .subarray(i * x.cols + j * periods.length, i * x.cols + (j + 1) * periods.length)
        .map((value) => (reversed.includes(name) ? -value : value)),
    ),
  );
  const y = denseOfRows(rows, periods.length);
  const { form, names, start, alike, warnings } = toIndexForm(units, indicators, periods.length, options);
  const { scheme = alike && units.length > 1 ? "units" : "parametric" } = options;
  if (scheme === "units" && !alike)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: the "scheme" "units" needs units that share all parameters and are not linked.`,
    );
  if (autocovarianceLags !== undefined) checkCells((autocovarianceLags + 1) * y.rows * y.rows, "The autocovariances");
  const informs = options.standardErrors
    ? options.standardErrors !== "bootstrap"
    : !form.separable || (estimator !== "two-cycle" && names.length <= MOST_FOR_INFORMATION);
  const span = spanOf({ ...options, draws: options.draws ?? (informs ? 0 : 199) });
  const { standardErrors: covariance = span.count > 0 ? "bootstrap" : "information" } = options;
  if (span.count === 1 || (covariance === "bootstrap" && span.count === 0))
    throw new OptionError("invalid-option", `${METHOD}: a bootstrap needs at least 2 "draws".`);
  checkCells(span.count * (names.length + x.cols), "The draws");

  const search = {
    y,
    form,
    parameters: start,
    twoCycle: estimator === "two-cycle",
    tolerance,
    maxIterations,
    drawsUnits: scheme === "units",
  };
  const found = engine.run((kernels) => kernels.fitPanelIndex(search), { progress: () => checkCanceled(options) });
  if (!found)
    throw new NumericalError(
      "singular",
      `${METHOD} met a likelihood that is not defined. Use a form with fewer parameters.`,
    );
  const problem = { ...search, parameters: found.parameters };
  const { values: draws, failed } = yield* drawAll(
    "panelIndexDraws",
    { ...problem, tolerance: Math.max(tolerance, 1e-8) },
    span,
  );
  const estimates = Float64Array.from([...found.parameters, ...found.means.values]);
  const spread =
    span.count > 0
      ? engine.run((kernels) => kernels.summarizeDraws(draws, estimates, estimates, IntervalKind.Percentile, level))
      : undefined;
  const errors =
    covariance === "printed"
      ? printedErrors(form, found)
      : covariance === "bootstrap"
        ? spread?.deviations
        : names.length <= MOST_FOR_INFORMATION && !options.crossLoadings
          ? engine.run((kernels) => kernels.panelIndexVariances(problem))?.map(Math.sqrt)
          : undefined;

  const calendar = calendarOf(periods);
  const byUnit = (values: Float64Array): Panel => panelOfRows(units, { ...found.means, values }, calendar);
  const statistics = spread?.bias
    .slice(names.length)
    .map((bias, at) => (bias === 0 ? 0 : bias / spread.deviations[names.length + at]));
  const [staticLikelihoodPath, likelihoodPath] = toRows(found.path);
  const convergence = toConvergence(found.stopReason, found.iterations);
  const exact = names.filter((name, j) => name.startsWith("noise") && found.parameters[j] <= 10 * LEAST_NOISE);
  const implied =
    autocovarianceLags === undefined
      ? undefined
      : engine.run((kernels) => kernels.panelIndexAutocovariances(form, found.parameters, autocovarianceLags));
  return {
    kind: "panel-factor-index",
    index: byUnit(found.means.values),
    standardErrors: byUnit(found.variances.values.map(Math.sqrt)),
    periods,
    indicators: [...indicators],
    coefficients: names.map((name, j) => toCoefficient(name, found.parameters[j], errors?.[j], level)),
    ...(errors && { covariance }),
    ...(!form.separable && { transition: toRows(found.transition), shockCovariance: toRows(found.shocks) }),
    logLikelihood: found.logLikelihood,
    likelihoodPath,
    ...(search.twoCycle && { staticLikelihoodPath }),
    normality: normalityTests(found.shape[0], found.shape[1], found.shape[2]),
    ...(spread &&
      statistics && {
        indexBootstrap: {
          deviations: byUnit(spread.deviations.slice(names.length)),
          statistics: byUnit(statistics),
          pValues: byUnit(statistics.map((t) => twoSidedTail(t))),
        },
      }),
    ...(options.thresholds && { thresholdIndex: byUnit(thresholdScores(table, options).values) }),
    ...(implied && {
      autocovariances: Array.from({ length: implied.rows / y.rows }, (_, lag) =>
        toRows(rowRange(implied, lag * y.rows, y.rows)),
      ),
    }),
    estimator,
    level,
    ...convergence,
    ...recordOf(span, failed),
    warnings: [
      ...warnings,
      ...convergenceWarnings(convergence),
      ...(exact.length > 0
        ? [`An index all but copies an indicator, whose noise has vanished: ${quoteList(exact)}.`]
        : []),
      ...(errors
        ? []
        : [
            'The observed information is singular or too large, so there are no standard errors. Set "draws" for a bootstrap.',
          ]),
      ...failureWarnings(failed, "an undefined likelihood"),
    ],
  };
}

/** Var(b) = d / (2 sum of the index's squares), for the loadings alone. */
function printedErrors(
  { loadingSlots, noiseSlots, units }: IndexForm["form"],
  { parameters, means }: NonNullable<ReturnType<Kernels["fitPanelIndex"]>>,
): number[] {
  const squares = toRows(means).map((row) => row.reduce((total, value) => total + value * value, 0));
  const information = new Array<number>(noiseSlots[0]).fill(0);
  const width = loadingSlots.length / noiseSlots.length;
  loadingSlots.forEach((slot, at) => {
    const row = Math.floor(at / width);
    information[slot] +=
      (2 * squares[width > 1 ? at % width : Math.floor((row * units) / noiseSlots.length)]) /
      parameters[noiseSlots[row]];
  });
  return information.map((value) => 1 / Math.sqrt(value));
}

/**
 * One dynamic index for each unit of a short panel, from a few indicators (Zirogiannis and Tripodis 2013).
 * @example panelFactorIndex(rows, { unit: "utility", period: "year", indicators: ["coverage", "losses", "revenue"], reversed: ["losses"] }).index;
 */
export function panelFactorIndex(data: TableData, options: PanelIndexOptions): PanelFactorIndex {
  return runJob(panelFactorIndexJob(data, options), options);
}
