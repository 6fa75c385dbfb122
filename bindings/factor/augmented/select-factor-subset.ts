import { SubsetRule as KernelRule } from "../../../assembly/factor/augmented/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  isRecord,
  keyOf,
  type Rule,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { type Data, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { denseOfVariables, type Names, namesRule, type Variable } from "../../data/sample.ts";
import { makeSeries, withValues } from "../../data/series.ts";
import type { Test } from "../../distributions/tails.ts";
import { toNumbers } from "../../engine/dense.ts";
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
  augmentedDefaults,
  augmentedRules,
  type PanelFactors,
  toAugmentedModel,
} from "./augmented-model.ts";
import { type DirectDesign, directDesign } from "./direct-regression.ts";

/** Leave-d-out cross-validation and the bootstrap find the true subset in large samples. Leaving one out keeps too many factors. */
export type SubsetRule = "cross-validation" | "bootstrap" | "leave-one-out" | "modified-bic" | "bic";

const SUBSET_RULES: Readonly<Record<SubsetRule, KernelRule>> = {
  "cross-validation": KernelRule.CrossValidation,
  bootstrap: KernelRule.Bootstrap,
  "leave-one-out": KernelRule.LeaveOneOut,
  "modified-bic": KernelRule.ModifiedBic,
  bic: KernelRule.Bic,
};

/** Options of {@link selectFactorSubset}. */
export interface FactorSubsetOptions extends Omit<AugmentedOptions, "factors">, DrawOptions {
  /** Several named groups of predictors, each of which gives factors of its own. It takes the place of `predictors`. */
  readonly panels?: Readonly<Record<string, Names>>;
  /** The number of candidate factors from each panel: one number, or one for each by name. Default: by `criterion`. */
  readonly factors?: number | Readonly<Record<string, number>>;
  /** How subsets are scored. Default: `"cross-validation"`. */
  readonly rule?: SubsetRule;
  /**
   * The rows that each split fits on. It also scales the bootstrap's errors. Default: min(series, periods)^(3/4), in
   * the smallest panel; if that is too few for the regressors, twice their number.
   */
  readonly trainingSize?: number;
  /** The number of splits or bootstrap draws. Default: 399. */
  readonly draws?: number;
  /** Tries only the first 0, 1, ... factors. Default: false. */
  readonly nested?: boolean;
  /** How many periods the outcome is ahead of the regressors. The theory covers only one period. Default: 1. */
  readonly horizon?: number;
}

/** One panel's candidates. */
export interface CandidatePanel {
  readonly names: readonly string[];
  /** The factors are named factor1, ..., or with several panels `<panel>.factor1`, ... */
  readonly factors: Panel;
  /** Each factor's share of the panel's variance. */
  readonly varianceShares: readonly number[];
  /** Each factor's share of each series' variance, with a row for each series. */
  readonly marginalRSquared: number[][];
}

/** The result of {@link selectFactorSubset}. */
export interface FactorSubset extends DrawRecord {
  readonly kind: "factor-subset";
  readonly selected: readonly string[];
  /** Every subset, in order from the lowest score. Where scores are equal, the smaller subset comes first. */
  readonly subsets: readonly { readonly factors: readonly string[]; readonly score: number }[];
  readonly rule: SubsetRule;
  readonly trainingSize?: number;
  readonly panels: readonly CandidatePanel[];
  /** The regression on the chosen factors, which is absent if it would have no regressors. Its standard errors ignore the search. */
  readonly regression?: Ols;
  /** The F test that the chosen factors have no effect. It too ignores the search. */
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
  rule: keyOf(SUBSET_RULES),
  trainingSize: integer(2, 10_000_000),
  draws: integer(1, 10_000_000),
  nested: flag,
  horizon: integer(1, MAX_HORIZON),
};

export const factorSubsetDefaults = {
  ...augmentedDefaults,
  rule: "cross-validation",
  draws: 399,
  nested: false,
  horizon: 1,
} as const satisfies Defaults<FactorSubsetOptions>;

/** This many factors have 65,536 subsets. */
const MAX_CANDIDATES = 16;
/** Draws are summed in this many batches, which workers share. */
const BATCHES = 20;
/** This keeps a power that is a whole number from being rounded down to the one below. */
const ROUNDING_MARGIN = 1e-9;

type Problem = Parameters<Kernels["subsetScores"]>[0];
type Scores = { readonly scores: readonly number[]; readonly failed: number };

function modelOf(
  data: Data,
  { factors, panels, ...options }: FactorSubsetOptions,
): { model: AugmentedModel; shared: AugmentedOptions } {
  if (panels) refuseUnused("selectFactorSubset", options, ["predictors"], phrase`no ${quotedOption("panels")}`);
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

function describePanel({ components, factors, marginalRSquared }: PanelFactors): CandidatePanel {
  const total = components.eigenvalues.reduce((a, b) => a + b);
  return {
    names: namesOf(components.panel),
    factors,
    varianceShares: factors.series.map((_, k) => components.eigenvalues[k] / total),
    marginalRSquared,
  };
}

/** Each subset's mean score over the draws. A row of the block is the sum over one batch of them. */
function* resampledScores(problem: Problem, span: Span): Job<Scores> {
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

function fullSampleScores(problem: Problem): Scores {
  const scores = toNumbers(engine.run((kernels) => kernels.subsetScores(problem)));
  if (problem.rule === KernelRule.LeaveOneOut && scores.some(Number.isNaN))
    throw new DataError(
      "collinear",
      "A regressor is a dummy for one row, so that row cannot be left out. Use another rule.",
    );
  return { scores, failed: 0 };
}

function candidatesOf({ panels }: AugmentedModel): string[] {
  return panels.flatMap(({ factors }) => namesOf(factors));
}

function problemOf(model: AugmentedModel, design: DirectDesign, options: FactorSubsetOptions, draws: number): Problem {
  const { first, outcome, regressors } = design;
  const { rule, nested } = withDefaults(options, factorSubsetDefaults);
  const n = outcome.values.length;
  const series = Math.min(...model.panels.map(({ components }) => components.series));
  const side = Math.min(series, model.outcome.values.length);
  // The thesis takes min(N, T)^(3/4). Square roots give the same bits on every machine, which a power does not.
  const usualSize = Math.floor(Math.sqrt(side * Math.sqrt(side)) + ROUNDING_MARGIN);
  // With few series that can be too few rows to fit the regressors on. Twice their number then takes its place.
  const { trainingSize = usualSize > regressors.length ? usualSize : Math.min(2 * regressors.length, n - 1) } = options;
  if (draws > 0 && (trainingSize <= regressors.length || trainingSize >= n))
    throw new OptionError(
      "invalid-option",
      phrase`selectFactorSubset: ${theOption("trainingSize")} is ${trainingSize}, but must be over the ${regressors.length} regressors and under the ${n} rows.`,
    );
  const inSample = ({ name, values }: Variable): Variable => ({ name, values: values.subarray(0, n) });
  return {
    panels: model.panels.map(({ components }) => components.data),
    factors: Int32Array.from(model.panels, ({ components }) => components.factors),
    y: outcome.values,
    fixed: denseOfVariables(regressors.slice(0, -candidatesOf(model).length).map(inSample), n),
    first,
    nested,
    rule: SUBSET_RULES[rule],
    series,
    trainingSize,
    draws,
    batch: Math.ceil(draws / BATCHES),
  };
}

/**
 * Names the subsets and puts the best first. A subset's position among the scores has a bit for each candidate or, if
 * `nested`, is its size.
 */
function rankSubsets(
  candidates: readonly string[],
  scores: readonly number[],
  { nested }: Problem,
): FactorSubset["subsets"] {
  return scores
    .map((score, index) => ({ factors: candidates.filter((_, k) => (nested ? k < index : (index >> k) & 1)), score }))
    .sort((a, b) => a.score - b.score || a.factors.length - b.factors.length);
}

/** The regression on the chosen factors and the other regressors, and its forecast from the last period. */
function fitSelected(
  model: AugmentedModel,
  { first, outcome, regressors }: DirectDesign,
  selected: readonly string[],
  { constant, horizon }: { readonly constant: boolean; readonly horizon: number },
): { regression?: Ols; estimate: number } {
  const candidates = candidatesOf(model);
  const kept = regressors.filter(({ name }) => selected.includes(name) || !candidates.includes(name));
  if (kept.length === 0) return { estimate: 0 };
  const calendar = shiftCalendar(model.outcome.calendar, first + horizon);
  const columns = [outcome, ...kept.slice(Number(constant))].map(({ name, values }) =>
    makeSeries(name, values.slice(0, outcome.values.length), calendar),
  );
  const regression = ols(columns, { outcome: outcome.name, constant });
  const estimate = kept.reduce(
    (total, { values }, j) => total + regression.coefficients[j].estimate * values[values.length - 1],
    0,
  );
  return { regression, estimate };
}

export function* selectFactorSubsetJob(data: Data, options: FactorSubsetOptions): Job<FactorSubset> {
  checkOptions("selectFactorSubset", options, factorSubsetRules);
  const settings = withDefaults(options, factorSubsetDefaults);
  const { rule, nested, horizon } = settings;
  const resamples = rule === "cross-validation" || rule === "bootstrap";
  if (!resamples)
    refuseUnused("selectFactorSubset", options, ["trainingSize", "draws"], "cross-validation or the bootstrap");
  const { model, shared } = modelOf(data, options);
  const candidates = candidatesOf(model);
  if (candidates.length > MAX_CANDIDATES && !nested)
    throw new DataError(
      "too-large",
      phrase`${candidates.length} factors have too many subsets; the limit is ${MAX_CANDIDATES} factors. Use fewer, or set ${theOption("nested")}.`,
    );
  const design = directDesign("selectFactorSubset", model, shared, horizon);
  const span = spanOf({ seed: options.seed, draws: resamples ? settings.draws : 0 });
  const problem = problemOf(model, design, options, span.count);

  const { scores, failed } = resamples ? yield* resampledScores(problem, span) : fullSampleScores(problem);
  const subsets = rankSubsets(candidates, scores, problem);
  const selected = subsets[0].factors;
  const { regression, estimate } = fitSelected(model, design, selected, settings);
  const { outcome } = model;
  const forecastCalendar = shiftCalendar(outcome.calendar, outcome.values.length + horizon - 1);
  return {
    kind: "factor-subset",
    selected,
    subsets,
    rule,
    ...(resamples && { trainingSize: problem.trainingSize }),
    panels: model.panels.map(describePanel),
    ...(regression && { regression }),
    ...(regression && selected.length > 0 && { test: waldTest(regression, { restrictions: selected }) }),
    estimates: makePanel([withValues(outcome, Float64Array.of(estimate), forecastCalendar)]),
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
