import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import {
  checkOptions,
  either,
  flag,
  integer,
  isRecord,
  oneOf,
  type Rule,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { type Data, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { denseOfVariables, type Names, namesRule, type Variable } from "../../data/sample.ts";
import { makeSeries, withValues } from "../../data/series.ts";
import type { Test } from "../../distributions/tails.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { type Job, runJob, type Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type Ols, ols } from "../../regression/linear/ols.ts";
import { waldTest } from "../../regression/linear/wald-test.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import {
  type AugmentedModel,
  type AugmentedOptions,
  augmentedRules,
  directDesign,
  type PanelFactors,
  toAugmentedModel,
} from "./augmented-model.ts";

/** Leave-d-out cross-validation and the bootstrap find the true subset in large samples. Leaving one out keeps too many factors. */
export type SubsetRule = "cross-validation" | "bootstrap" | "leave-one-out" | "modified-bic" | "bic";

/** Options of {@link selectFactorSubset}. */
export interface FactorSubsetOptions extends Omit<AugmentedOptions, "factors">, DrawOptions {
  /** In place of `predictors`: several panels by name, each with factors of its own. */
  readonly panels?: Readonly<Record<string, Names>>;
  /** The candidates from each panel: one number, or one for each by name. Default: by `criterion`. */
  readonly factors?: number | Readonly<Record<string, number>>;
  /** Default: `"cross-validation"`. */
  readonly rule?: SubsetRule;
  /** The rows that each split fits on. It also scales the bootstrap's errors. Default: min(series, periods)^(3/4), in the smallest panel. */
  readonly trainingSize?: number;
  /** Splits or bootstrap draws. Default: 399. */
  readonly draws?: number;
  /** Tries only the first 0, 1, ... factors. Default: false. */
  readonly nested?: boolean;
  /** The theory is for 1. Default: 1. */
  readonly horizon?: number;
}

/** One panel's candidates. */
export interface CandidatePanel {
  readonly names: readonly string[];
  /** Named factor1, ..., or with several panels `<panel>.factor1`, ... */
  readonly factors: Panel;
  /** Each factor's share of the panel's variance, and with a row for each series its share of that one's. */
  readonly varianceShares: readonly number[];
  readonly marginalRSquared: number[][];
}

/** The result of {@link selectFactorSubset}. */
export interface FactorSubset extends DrawRecord {
  readonly kind: "factor-subset";
  readonly selected: readonly string[];
  /** Every subset, from the lowest score; of equal ones the smaller comes first. */
  readonly subsets: readonly { readonly factors: readonly string[]; readonly score: number }[];
  readonly rule: SubsetRule;
  readonly trainingSize?: number;
  readonly panels: readonly CandidatePanel[];
  /** On the chosen factors, unless nothing at all is left. Its errors and the F test of those factors ignore the search. */
  readonly regression?: Ols;
  readonly test?: Test;
  /** The forecast from the last period. */
  readonly estimates: Panel;
  readonly horizon: number;
  readonly warnings: readonly string[];
}

const recordOfEach = (rule: Rule): Rule => ({
  expected: `an object in which each value is ${rule.expected}`,
  accepts: (value) => isRecord(value) && Object.keys(value).length > 0 && Object.values(value).every(rule.accepts),
});

export const factorSubsetRules: Rules<FactorSubsetOptions> = {
  ...augmentedRules,
  ...drawRules,
  panels: recordOfEach(namesRule),
  factors: either(integer(1, 100), recordOfEach(integer(1, 100))),
  rule: oneOf("cross-validation", "bootstrap", "leave-one-out", "modified-bic", "bic"),
  trainingSize: integer(2, 10_000_000),
  draws: integer(1, 10_000_000),
  nested: flag,
  horizon: integer(1, MAX_HORIZON),
};

const MAX_CANDIDATES = 16;
/** Draws are summed in this many batches, which workers share. */
const BATCHES = 20;

type Problem = Parameters<Kernels["subsetFits"]>[0];

function modelOf(
  data: Data,
  { factors, panels, ...options }: FactorSubsetOptions,
): { model: AugmentedModel; shared: AugmentedOptions } {
  if (panels) refuseUnused("selectFactorSubset", options, ["predictors"], 'no "panels"');
  const unknown =
    typeof factors === "object" ? Object.keys(factors).find((name) => !Object.hasOwn(panels ?? {}, name)) : undefined;
  if (unknown !== undefined)
    throw new OptionError(
      "invalid-option",
      phrase`selectFactorSubset: ${theOption("factors")} names ${quote(unknown)}, which is no panel.`,
    );
  const shared = { ...options, factors: typeof factors === "number" ? factors : undefined };
  const groups =
    panels &&
    Object.entries(panels).map(([name, names]) => ({
      prefix: `${name}.factor`,
      names,
      ...(typeof factors === "object" && Object.hasOwn(factors, name) && { factors: factors[name] }),
    }));
  return { model: toAugmentedModel("selectFactorSubset", data, shared, groups), shared };
}

function describePanel({ components, factors, loadings }: PanelFactors): CandidatePanel {
  const total = components.eigenvalues.reduce((a, b) => a + b);
  const { periods, data, deviations } = components;
  const meanSquare = (i: number): number =>
    data.center
      ? ((data.standardize ? 1 : deviations[i] * deviations[i]) * (periods - 1)) / periods
      : components.panel.series[i].values.reduce((sum, value) => sum + value * value, 0) / periods;
  return {
    names: namesOf(components.panel),
    factors,
    varianceShares: factors.series.map((_, k) => components.eigenvalues[k] / total),
    marginalRSquared: loadings.map((row, i) => row.map((loading) => (loading * loading) / meanSquare(i))),
  };
}

function* resampledScores(problem: Problem, span: Span): Job<{ scores: number[]; failed: number }> {
  const batches = { ...span, count: Math.ceil(span.count / problem.batch) };
  const { values, failed } = yield* drawAll("subsetScoreDraws", problem, batches, {
    advice: phrase`Raise ${theOption("trainingSize")}.`,
  });
  return {
    scores: toNumbers(engine.run((kernels) => kernels.columnMeans(values))).map(
      (mean) => (mean * batches.count) / span.count,
    ),
    failed,
  };
}

function fittedScores(
  problem: Problem,
  rule: SubsetRule,
  sizes: readonly number[],
  series: number,
  periods: number,
): number[] {
  const [squares, leftOut] = toRows(engine.run((kernels) => kernels.subsetFits(problem)));
  if (rule === "leave-one-out" && leftOut.some(Number.isNaN))
    throw new DataError(
      "collinear",
      "A regressor is a dummy for one row, so that row cannot be left out. Use another rule.",
    );
  const n = problem.y.length;
  const bic = (value: number, size: number): number =>
    rule === "bic"
      ? (periods * ln(value / n) + size * ln(periods)) / 2
      : (periods / 2) * ln(value / (n - size)) + size * ln(periods) * (1 + periods / series);
  return rule === "leave-one-out" ? leftOut : squares.map((value, i) => bic(value, sizes[i]));
}

export function* selectFactorSubsetJob(data: Data, options: FactorSubsetOptions): Job<FactorSubset> {
  checkOptions("selectFactorSubset", options, factorSubsetRules);
  const { rule = "cross-validation", nested = false, horizon = 1 } = options;
  const resamples = rule === "cross-validation" || rule === "bootstrap";
  if (!resamples)
    refuseUnused("selectFactorSubset", options, ["trainingSize", "draws"], "cross-validation or the bootstrap");
  const { model, shared } = modelOf(data, options);
  const candidates = model.panels.flatMap(({ factors }) => namesOf(factors));
  if (candidates.length > MAX_CANDIDATES && !nested)
    throw new DataError(
      "too-large",
      phrase`${candidates.length} factors have too many subsets; the limit is ${MAX_CANDIDATES} factors. Use fewer, or set ${theOption("nested")}.`,
    );
  const { first, outcome, regressors } = directDesign("selectFactorSubset", model, shared, horizon);
  const n = outcome.values.length;
  const inSample = ({ name, values }: Variable): Variable => ({ name, values: values.subarray(0, n) });
  const periods = model.outcome.values.length;
  const series = Math.min(...model.panels.map(({ components }) => components.series));
  const side = Math.min(series, periods);
  const { trainingSize = Math.floor(Math.sqrt(side * Math.sqrt(side)) + 1e-9) } = options;
  if (resamples && (trainingSize <= regressors.length || trainingSize >= n))
    throw new OptionError(
      "invalid-option",
      phrase`selectFactorSubset: ${theOption("trainingSize")} is ${trainingSize}, but must be over the ${regressors.length} regressors and under the ${n} rows.`,
    );
  const span = spanOf({ seed: options.seed, draws: resamples ? (options.draws ?? 399) : 0 });
  const problem: Problem = {
    panels: model.panels.map(({ components }) => components.data),
    factors: Int32Array.from(model.panels, ({ components }) => components.factors),
    y: outcome.values,
    fixed: denseOfVariables(regressors.slice(0, -candidates.length).map(inSample), n),
    first,
    nested,
    trainingSize,
    bootstrap: rule === "bootstrap",
    draws: span.count,
    batch: Math.ceil(span.count / BATCHES),
  };
  const members = Array.from({ length: nested ? candidates.length + 1 : 1 << candidates.length }, (_, index) =>
    candidates.filter((__, k) => (nested ? k < index : (index >> k) & 1)),
  );
  const { scores, failed } = resamples
    ? yield* resampledScores(problem, span)
    : {
        scores: fittedScores(
          problem,
          rule,
          members.map(({ length }) => length),
          series,
          periods,
        ),
        failed: 0,
      };
  const subsets = members
    .map((factors, i) => ({ factors, score: scores[i] }))
    .sort((a, b) => a.score - b.score || a.factors.length - b.factors.length);

  const selected = subsets[0].factors;
  const kept = regressors.filter(({ name }) => selected.includes(name) || !candidates.includes(name));
  const calendar = shiftCalendar(model.outcome.calendar, first + horizon);
  const constant = options.constant !== false;
  const columns = [outcome, ...kept.slice(Number(constant))].map(({ name, values }) =>
    makeSeries(name, values.slice(0, n), calendar),
  );
  const regression = kept.length > 0 ? ols(columns, { outcome: outcome.name, constant }) : undefined;
  const estimate = kept.reduce(
    (total, { values }, j) => total + (regression?.coefficients[j].estimate ?? 0) * values[values.length - 1],
    0,
  );
  return {
    kind: "factor-subset",
    selected,
    subsets,
    rule,
    ...(resamples && { trainingSize }),
    panels: model.panels.map(describePanel),
    ...(regression && { regression }),
    ...(regression && selected.length > 0 && { test: waldTest(regression, { restrictions: selected }) }),
    estimates: makePanel([
      withValues(
        model.outcome,
        Float64Array.of(estimate),
        shiftCalendar(model.outcome.calendar, periods + horizon - 1),
      ),
    ]),
    horizon,
    ...recordOf(span, failed),
    warnings: [...model.warnings, ...failureWarnings(failed, "collinear regressors in the rows drawn")],
  };
}

/**
 * Which of a panel's factors predict an outcome. Every subset is scored, and not only the first few factors (Djogbenou 2021).
 * @example selectFactorSubset(panel, { outcome: "INDPRO", factors: 4, seed: 1 }).selected;
 */
export function selectFactorSubset(data: Data, options: FactorSubsetOptions): FactorSubset {
  return runJob(selectFactorSubsetJob(data, options), options);
}
