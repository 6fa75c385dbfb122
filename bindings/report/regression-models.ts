// What a regression table needs from each kind of result.
import { DataError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote } from "../core/wording.ts";
import type { TestedCoefficient } from "../distributions/coefficient.ts";
import type { Test } from "../distributions/tails.ts";
import type { CovarianceRecord } from "../regression/covariance.ts";
import { errorsFact } from "../regression/covariance-view.ts";
import { isResult, type Result } from "./results.ts";

/** The labels of the rows that describe the sample and the fit, in their order. */
export const STATISTICS = {
  observations: "Observations",
  units: "Units",
  droppedUnits: "Units with one outcome",
  rSquared: "R-squared",
  adjustedRSquared: "Adjusted R-squared",
  withinRSquared: "Within R-squared",
  fTest: "F",
  firstStageF: "First-stage F",
  residualStandardError: "Residual std. error",
  logLikelihood: "Log likelihood",
  aic: "AIC",
  bic: "BIC",
  penalty: "Penalty",
} as const;

export type Statistic = keyof typeof STATISTICS;

export type Estimate = Pick<TestedCoefficient, "name" | "estimate"> & Partial<TestedCoefficient>;

/** One column of the table. */
export interface Model {
  readonly title: string;
  readonly outcome?: string;
  readonly estimator?: string;
  readonly coefficients: readonly Estimate[];
  /** The columns whose fixed effects are in the model. */
  readonly fixedEffects: readonly string[];
  /** The fixed effects of a panel method, whose result does not say which columns they stand for. */
  readonly panelEffects: readonly string[];
  /** The kind of standard errors, in a word. */
  readonly errors?: string;
  /** The same in full, where a word leaves something out. */
  readonly errorDetail?: string;
  readonly rowWeights?: string;
  /** The number of draws, if the p-values are a bootstrap's. */
  readonly draws?: number;
  readonly statistics: Partial<Record<Statistic, number>>;
  readonly warnings: readonly string[];
}

/** The fields that mean the same in every result that has them. */
interface SharedFields extends Partial<Record<Exclude<Statistic, "fTest">, number>> {
  readonly outcome?: string;
  readonly coefficients?: readonly Estimate[];
  readonly equations?: readonly { readonly name: string; readonly coefficients: readonly Estimate[] }[];
  readonly fTest?: Test;
  readonly rowWeights?: string;
  readonly draws?: number;
  readonly warnings?: readonly string[];
}

function errorsOf(record: CovarianceRecord<string>): Pick<Model, "errors" | "errorDetail"> {
  const [, full] = errorsFact(record);
  if (record.kernel) return { errors: "HAC", errorDetail: full };
  return record.clusters ? { errors: "clustered", errorDetail: full } : { errors: full };
}

function absorbed(fit: {
  readonly kind: string;
  readonly fixedEffects?: readonly { readonly name: string }[];
}): string[] {
  return fit.fixedEffects?.map(({ name }) => name) ?? [];
}

interface PanelCounts {
  readonly units: number;
  readonly periods: number;
  readonly droppedUnits?: number;
  readonly sample?: { readonly observations: number };
}

/** A panel that does not count its rows is balanced. */
function panelSize({ units, periods, droppedUnits, sample }: PanelCounts): Model["statistics"] {
  return { observations: sample?.observations ?? units * periods, droppedUnits: droppedUnits || undefined };
}

/** What the shared fields do not say. */
function particularsOf(fit: Result): Partial<Model> {
  switch (fit.kind) {
    case "ols":
      return { estimator: "OLS", fixedEffects: absorbed(fit), ...errorsOf(fit.errors) };
    case "iv":
      return {
        estimator: fit.estimator === "fuller" ? "Fuller" : fit.estimator.toUpperCase(),
        fixedEffects: absorbed(fit),
        ...errorsOf(fit.errors),
        statistics: { firstStageF: Math.min(...fit.firstStages.map(({ statistic }) => statistic)) },
      };
    case "dynamic-panel":
      return {
        estimator: fit.estimator === "within" ? "within" : "corrected within",
        panelEffects: ["Unit"],
        errors: "robust",
        statistics: panelSize(fit),
      };
    case "nonlinear-panel":
      return {
        estimator: `${fit.estimator === "jackknife" ? "jackknife " : ""}${fit.family === "gaussian" ? "linear" : fit.family}`,
        panelEffects: fit.periodEffects ? ["Unit", "Period"] : ["Unit"],
        errors: "Hessian",
        statistics: panelSize(fit),
      };
    case "autoregression":
      return {
        outcome: fit.data.name,
        estimator: `AR(${fit.lags})`,
        errors: fit.scheme === "iid" ? "classical" : "HC0",
      };
    case "vector-autoregression":
    case "vecm":
      // The likelihood is that of the whole system, and so belongs in no equation's column.
      return {
        estimator: fit.kind === "vecm" ? "VECM" : `VAR(${fit.lags})`,
        errors: "classical",
        statistics: { logLikelihood: undefined },
      };
    case "cointegrating-regression":
      return { estimator: fit.method.toUpperCase(), ...errorsOf({ ...fit, method: "hac" }) };
    case "factor-regression":
      return { estimator: `factors, h = ${fit.horizon}`, ...errorsOf({ ...fit, method: "hac" }) };
    case "elastic-net":
      return { estimator: fit.mixing === 1 ? "lasso" : fit.mixing === 0 ? "ridge" : "elastic net" };
    case "bsts":
    case "daily-nowcast":
    case "identified-factor-model":
    case "sparse-bayesian-factors":
      return { estimator: "posterior mean", errors: "posterior" };
    default:
      return {};
  }
}

function statisticsOf(fields: SharedFields): Model["statistics"] {
  // A chi-squared statistic has one number of degrees of freedom, and does not belong in the row for F.
  const fTest = fields.fTest?.degreesOfFreedom?.length === 2 ? fields.fTest.statistic : undefined;
  const names = Object.keys(STATISTICS) as Statistic[];
  const figures = names.map((name) => [name, name === "fTest" ? fTest : fields[name]]);
  return Object.fromEntries(figures.filter(([, value]) => typeof value === "number"));
}

/** A system has a model for each equation. */
function modelsOf(result: unknown, place: string): Omit<Model, "title">[] {
  if (!isResult(result))
    throw new DataError("invalid-data", `regressionTable: ${place} must be a fitted model, not ${describe(result)}.`);
  const fields = result as SharedFields;
  const equations =
    fields.equations ?? (fields.coefficients && [{ name: fields.outcome, coefficients: fields.coefficients }]);
  if (!equations)
    throw new DataError(
      "invalid-data",
      `regressionTable: ${place} is of the kind ${quote(result.kind)}, which has no coefficients to list.`,
    );
  const particulars = particularsOf(result);
  return equations.map(({ name, coefficients }) => ({
    outcome: typeof name === "string" ? name : undefined,
    coefficients,
    fixedEffects: [],
    panelEffects: [],
    rowWeights: fields.rowWeights,
    draws: coefficients.some(({ asymptoticInterval }) => asymptoticInterval) ? fields.draws : undefined,
    warnings: fields.warnings ?? [],
    ...particulars,
    statistics: { ...statisticsOf(fields), ...particulars.statistics },
  }));
}

function entriesOf(given: unknown): (readonly [title: string | undefined, result: unknown])[] {
  if (isResult(given)) return [[undefined, given]];
  if (Array.isArray(given)) return Array.from(given, (result) => [undefined, result]);
  if (given instanceof Map) return Array.from(given, ([title, result]) => [String(title), result]);
  return isRecord(given) ? Object.entries(given) : [];
}

/** The columns of the table. Those with no title are numbered. */
export function toModels(given: unknown): Model[] {
  const entries = entriesOf(given);
  if (entries.length === 0)
    throw new DataError(
      "invalid-data",
      `regressionTable takes one or more fitted models, in an array or by title, not ${describe(given)}.`,
    );
  return entries
    .flatMap(([title, result], j) =>
      modelsOf(result, `model ${title === undefined ? j + 1 : quote(title)}`).map((model) => ({ ...model, title })),
    )
    .map((model, j) => ({ ...model, title: model.title ?? `(${j + 1})` }));
}
