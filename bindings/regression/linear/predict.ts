import { DataError } from "../../core/errors.ts";
import { checkNotFlattened } from "../../core/flattened.ts";
import { checkOptions, type Defaults, isRecord, probability, type Rules, withDefaults } from "../../core/options.ts";
import { count, describe, quote } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { TableData } from "../../data/columns.ts";
import { levelName } from "../../data/levels.ts";
import { denseOfVariables, numericVariable, withConstant } from "../../data/sample.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { designOnNewRows, type NewRows } from "../../data/term-design.ts";
import { columnOfTerm, evaluateTerms } from "../../data/term-table.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { twoSidedCriticalValue } from "../../distributions/tails.ts";
import { denseOfRows, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { type RegressionDesign, startsOf, toKernelEffects } from "../fixed-effects.ts";
import type { Iv } from "../iv/iv.ts";
import type { Ols } from "./ols.ts";
import { rowsByCoefficientNames } from "./undesigned-rows.ts";

/** Options of {@link predict}. */
export interface PredictOptions {
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link predict}. Each series has a value for each new row, or a gap if that row cannot be predicted. */
export interface Prediction {
  readonly kind: "prediction";
  readonly outcome: string;
  readonly estimates: Series;
  /** The standard errors of the expected outcomes. They and the intervals are absent if the fixed effects are too many. */
  readonly standardErrors?: Series;
  /** The interval for the expected outcome. */
  readonly confidenceInterval?: { readonly lower: Series; readonly upper: Series };
  /** The interval for the outcome itself, which also has an error of its own. */
  readonly predictionInterval?: { readonly lower: Series; readonly upper: Series };
  readonly level: number;
  readonly warnings: readonly string[];
}

export const predictRules: Rules<PredictOptions> = { level: probability };

export const predictDefaults = { level: DEFAULT_LEVEL } as const satisfies Defaults<PredictOptions>;

type SampleEffects = NonNullable<RegressionDesign["effects"]>;

const NO_EFFECTS: SampleEffects = {
  sets: [],
  levels: new Float64Array(0),
  roots: new Float64Array(0),
  coefficients: [],
};

/** Throws unless the fit's parts have the shapes that the kernel relies on. */
function checkFit(fit: Ols | Iv): void {
  const input: unknown = fit;
  if (!isRecord(input) || !(input.kind === "ols" || input.kind === "iv") || !Array.isArray(input.coefficients))
    throw new DataError("invalid-data", `predict takes a result of ols or iv, not ${describe(fit)}.`);
  const k = fit.coefficients.length;
  const { rows, cols } = toDense(fit.covariance, "The covariance");
  const { design } = fit;
  const regressors = design?.terms.reduce((total, { cells }) => total + cells.length, Number(design.constant)) ?? k;
  const { sets, levels, roots, coefficients } = design?.effects ?? NO_EFFECTS;
  const fitsEffects =
    levels.length === Math.ceil((sets.length * fit.observations) / 2) &&
    [0, fit.observations].includes(roots.length) &&
    coefficients.length === (sets.length > 0 ? k + 1 : 0);
  if (rows !== k || cols !== k || regressors !== k || !fitsEffects)
    throw new DataError("shape-mismatch", "The fit's covariance and design must match its coefficients.");
}

/** The new rows' levels, as the kernel takes them. Rows with a level that the fit lacks are marked in `unknown`. */
function levelsOfRows(
  rows: NewRows,
  { sets }: SampleEffects,
  starts: Int32Array,
  unknown: Uint8Array,
): { levels: Int32Array; warnings: string[] } {
  const levels = new Int32Array(sets.length * rows.length);
  const warnings: string[] = [];
  for (const [set, { name, labels }] of sets.entries()) {
    const column = columnOfTerm(rows.labels[set]);
    const positions = new Map(labels.map((label, position) => [label, position]));
    const unseen: number[] = [];
    for (const [t, value] of column.values.entries()) {
      const position = Number.isNaN(value) ? undefined : positions.get(levelName(column, value));
      levels[set * rows.length + t] = starts[set] + (position ?? 0);
      if (position === undefined) unknown[t] = 1;
      if (position === undefined && !Number.isNaN(value)) unseen.push(t);
    }
    if (unseen.length === 0) continue;
    const first = `${quote(levelName(column, column.values[unseen[0]]))} in ${periodName(rows.calendar, unseen[0])}`;
    warnings.push(`The fit has no effect for the ${quote(name)} of ${count(unseen.length, "row")}, such as ${first}.`);
  }
  return { levels, warnings };
}

/** The new rows' weights, if the fit had weights and the rows have them too. */
function weightsOfRows({ rowWeights, design }: Ols | Iv, data: TableData, rows: NewRows): Float64Array | undefined {
  if (rowWeights === undefined) return undefined;
  try {
    // The same terms are read again, so that the weights cover the same span of dates.
    const labels = rows.labels.map(({ name }) => name);
    const names = [rowWeights, ...(design?.terms.map(({ name }) => name) ?? []), ...labels];
    const choice = { names, labels, ordered: false, known: design?.columns, factors: design?.columns };
    const { values } = numericVariable(columnOfTerm(evaluateTerms("predict", data, choice, design).terms[0]));
    if (values.length !== rows.length)
      throw new DataError("shape-mismatch", `The weight ${quote(rowWeights)} must cover the regressors' span.`);
    return values.map((weight) => (weight < 0 ? Number.NaN : weight));
  } catch (error) {
    if (error instanceof DataError && error.code === "unknown-series") return undefined;
    throw error;
  }
}

function predictRows(
  fit: Ols | Iv,
  rows: NewRows,
): { estimates: Float64Array; variances: Float64Array; warnings: string[] } {
  const effects = fit.design?.effects ?? NO_EFFECTS;
  const starts = startsOf(effects.sets.map(({ labels }) => labels.length));
  const unknown = new Uint8Array(rows.length);
  const { levels, warnings } = levelsOfRows(rows, effects, starts, unknown);
  const variables = withConstant(rows.variables, fit.design?.constant ?? false, rows.length);
  const sampleLevels = new Int32Array(effects.levels.slice().buffer, 0, effects.sets.length * fit.observations);
  const problem = {
    regressors: denseOfVariables(variables, rows.length),
    dummies: { levels, starts, roots: NO_EFFECTS.roots },
    coefficients: Float64Array.from(fit.coefficients, ({ estimate }) => estimate),
    covariance: toDense(fit.covariance, "The covariance"),
    residualVariance: fit.residualStandardError * fit.residualStandardError,
    sampleEffects: toKernelEffects(sampleLevels, starts, effects.roots),
    levelEffects: { ...denseOfRows(effects.coefficients, starts[effects.sets.length]), rows: variables.length + 1 },
  };
  const { estimates, variances } = engine.run((kernels) => kernels.predictRows(problem));
  const isIncomplete = (t: number): boolean =>
    unknown[t] > 0 || variables.some(({ values }) => Number.isNaN(values[t]));
  const unlinked = estimates.filter((estimate, t) => Number.isNaN(estimate) && !isIncomplete(t)).length;
  if (unlinked > 0)
    warnings.push(`The sample does not connect the levels of the fixed effects of ${count(unlinked, "row")}.`);
  return { estimates: estimates.map((estimate, t) => (unknown[t] ? Number.NaN : estimate)), variances, warnings };
}

/**
 * Predicts the outcome of a regression in new rows, which need the regressors and any fixed effects but not the outcome.
 * The intervals use the fit's own covariance and degrees of freedom.
 * @example predict(ols(homes, { outcome: "price", regressors: ["log(area)"] }), { area: [80, 120] }).predictionInterval;
 */
export function predict(fit: Ols | Iv, data: TableData, options: PredictOptions = {}): Prediction {
  checkNotFlattened("predict", fit);
  checkOptions("predict", options, predictRules);
  checkFit(fit);
  const { level } = withDefaults(options, predictDefaults);
  const { outcome, design, residualStandardError } = fit;
  const effectNames = design?.effects?.sets.map(({ name }) => name);
  const rows = design ? designOnNewRows("predict", data, design, effectNames) : rowsByCoefficientNames(fit, data);
  const { estimates, variances, warnings } = predictRows(fit, rows);
  const gaps = estimates.filter(Number.isNaN).length;
  if (gaps > 0)
    warnings.push(`There is no prediction for ${count(gaps, "row")}, for want of a value, a lag or an effect.`);
  warnings.unshift(...rows.warnings);
  const toSeries = (values: Float64Array): Series => makeSeries(outcome, values, rows.calendar);
  const result = { kind: "prediction", outcome, estimates: toSeries(estimates), level } as const;
  if (variances.length < rows.length) {
    warnings.push("The fixed effects have too many levels for intervals to be computed.");
    return { ...result, warnings: [...warnings, ...fit.warnings] };
  }

  const errors = variances.map((variance, t) => (Number.isNaN(estimates[t]) ? Number.NaN : Math.sqrt(variance)));
  if (errors.filter(Number.isNaN).length > gaps)
    warnings.push("Some rows have no intervals, because the fit's covariance gives them a negative variance.");
  const weights = weightsOfRows(fit, data, rows);
  if (fit.rowWeights !== undefined && !weights)
    warnings.push(
      `The new rows lack the weight ${quote(fit.rowWeights)}, so the prediction intervals are for a weight of 1.`,
    );
  const critical = twoSidedCriticalValue(level, fit.degreesOfFreedom);
  const interval = (spreads: Float64Array): Prediction["confidenceInterval"] => ({
    lower: toSeries(estimates.map((estimate, t) => estimate - critical * spreads[t])),
    upper: toSeries(estimates.map((estimate, t) => estimate + critical * spreads[t])),
  });
  const errorVariance = residualStandardError * residualStandardError;
  return {
    ...result,
    standardErrors: toSeries(errors),
    confidenceInterval: interval(errors),
    predictionInterval: interval(
      errors.map((error, t) => Math.sqrt(error * error + errorVariance / (weights?.[t] ?? 1))),
    ),
    warnings: [...warnings, ...fit.warnings],
  };
}
