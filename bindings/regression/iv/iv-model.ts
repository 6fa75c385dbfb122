// The columns and the estimator of an IV regression.

import { IvEstimator as KernelEstimator } from "../../../assembly/regression/iv/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import {
  type Defaults,
  flag,
  keyOf,
  positive,
  type Rules,
  refuseUnused,
  required,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count, quoteList } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { type TermOptions, termRules } from "../../data/row-index.ts";
import {
  checkDistinct,
  checkEnoughRows,
  checkIndependent,
  denseOfVariables,
  type MissingOptions,
  missingDefaults,
  missingRules,
  type Names,
  namesRule,
  toNames,
  type Variable,
  withConstant,
} from "../../data/sample.ts";
import { type Dense, denseOfRows, emptyDense } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  absorb,
  absorptionError,
  checkRowsBesideEffects,
  type Effects,
  prepareEffects,
  type RegressionDesign,
} from "../fixed-effects.ts";
import { type ModelOptions, ModelSample } from "../model-sample.ts";

/** Two-stage least squares, limited-information maximum likelihood, or Fuller's (1977) modification of it. */
export type IvEstimator = "2sls" | "liml" | "fuller";

const ESTIMATORS: Readonly<Record<IvEstimator, KernelEstimator>> = {
  "2sls": KernelEstimator.TwoStage,
  liml: KernelEstimator.Liml,
  fuller: KernelEstimator.Fuller,
};

/** The model of {@link iv}, {@link ivTest} and {@link ivConfidenceSet}. */
export interface IvModelOptions extends MissingOptions, TermOptions {
  /** The column to explain. Here and among the regressors and instruments, a name may be a term such as `"log(y)"`. */
  readonly outcome: string;
  /** The regressors that may be correlated with the error. */
  readonly endogenous: Names;
  /** Regressors that are their own instruments. Default: none. */
  readonly exogenous?: Names;
  /** The excluded instruments: columns that move the endogenous regressors but are not regressors themselves. */
  readonly instruments: Names;
  /** Adds a constant to the exogenous regressors. Default: true. */
  readonly constant?: boolean;
  /** Default: `"fuller"` if that constant is given, `"liml"` if the other options need it, and otherwise `"2sls"`. */
  readonly estimator?: IvEstimator;
  /** Fuller's constant: 1 is nearly unbiased, and 4 has the least mean squared error. Default: 1. */
  readonly fuller?: number;
}

export const ivModelRules: Rules<IvModelOptions> = {
  ...missingRules,
  ...termRules,
  outcome: required(text),
  endogenous: required(namesRule),
  exogenous: namesRule,
  instruments: required(namesRule),
  constant: flag,
  estimator: keyOf(ESTIMATORS),
  fuller: positive,
};

export const ivModelDefaults = {
  ...missingDefaults,
  constant: true,
  fuller: 1,
} as const satisfies Defaults<IvModelOptions>;

const MAX_ENDOGENOUS = 12;
/** If the instruments explain less than this share of the regressors' variation, they explain only rounding error. */
const IRRELEVANT = 1e-15;

export interface IvModel {
  /** The model as the kernels take it. */
  readonly kernel: Parameters<Kernels["diagnoseIv"]>[0];
  readonly diagnostics: ReturnType<Kernels["diagnoseIv"]>;
  readonly estimator: IvEstimator;
  readonly sample: ModelSample;
  readonly effects: Effects;
  /** The outcome before it was weighed and its effects were taken out. */
  readonly outcome: Variable;
  /** It lists the endogenous regressors and then the exogenous ones. */
  readonly design: RegressionDesign;
  /** The coefficients on the effects' dummies of those regressors, and then of the outcome. */
  readonly levelEffects: Dense;
  /** Whether the search for the effects converged. */
  readonly converged: boolean;
  /** The names of the exogenous regressors, with any constant first and text as dummies. */
  readonly exogenous: readonly string[];
  readonly endogenous: readonly string[];
  readonly instruments: readonly string[];
  /** n - l: the rows less all instruments, the exogenous regressors and the fixed effects included. */
  readonly degrees: number;
}

/** What a method's other options ask of the model. */
export interface IvNeeds {
  /** The estimator to use if the options name none. */
  readonly fallback: IvEstimator;
  /** Whether the rows are periods, as they are for HAC errors. */
  readonly ordered?: boolean;
}

export function chooseEstimator({ estimator, fuller }: IvModelOptions, fallback: IvEstimator): IvEstimator {
  return estimator ?? (fuller === undefined ? fallback : "fuller");
}

interface IvColumns {
  readonly outcome: Variable;
  readonly endogenous: readonly Variable[];
  readonly exogenous: readonly Variable[];
  readonly instruments: readonly Variable[];
}

const namesOf = (variables: readonly Variable[]): string[] => variables.map(({ name }) => name);

function readColumns(
  method: string,
  data: TableData,
  options: IvModelOptions & ModelOptions,
  needs: IvNeeds,
): IvColumns & Pick<IvModel, "sample" | "design"> {
  const { outcome } = options;
  const [endogenous, exogenous, instruments] = [options.endogenous, options.exogenous, options.instruments].map(
    toNames,
  );
  if (endogenous.length === 0 || endogenous.length > MAX_ENDOGENOUS)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("endogenous")} must name 1 to ${MAX_ENDOGENOUS} columns.`,
    );
  const names = [outcome, ...endogenous, ...exogenous, ...instruments];
  checkDistinct(method, names);
  const sample = new ModelSample(method, data, { names, ordered: needs.ordered === true }, options);
  const constant = withDefaults(options, ivModelDefaults).constant && sample.fixedEffects.length === 0;
  const columns = { outcome: sample.numbers(outcome), endogenous: endogenous.map((name) => sample.numbers(name)) };
  const { variables, design } = sample.regressors(exogenous, constant, endogenous);
  return {
    ...columns,
    sample,
    exogenous: withConstant(variables, constant, sample.size, endogenous),
    instruments: sample.regressors(instruments, constant, exogenous).variables,
    design: { ...design, terms: [...sample.regressors(endogenous, constant).design.terms, ...design.terms], constant },
  };
}

/** Throws unless there are enough instruments and rows, and no column repeats others. */
function checkEstimable(method: string, columns: IvColumns, size: number, effects: Effects): void {
  const { outcome, endogenous, exogenous, instruments } = columns;
  if (instruments.length < endogenous.length) {
    const counts = `${count(endogenous.length, "endogenous regressor")} but ${count(instruments.length, "excluded instrument")}`;
    throw new DataError("not-identified", `The model has ${counts}. It needs an instrument for each.`);
  }
  const needed = exogenous.length + instruments.length + endogenous.length + 1;
  checkEnoughRows(method, size, needed);
  checkRowsBesideEffects(method, size, effects, needed);
  checkIndependent([...exogenous, ...instruments], size);
  checkIndependent([...exogenous, ...endogenous, outcome], size);
  checkDistinct(method, namesOf([...exogenous, ...endogenous]));
}

/** Weighs the columns and takes out the fixed effects. Throws if that leaves one a combination of others. */
function absorbColumns(columns: IvColumns, effects: Effects): IvColumns & Pick<IvModel, "levelEffects" | "converged"> {
  const { starts, roots } = effects.kernel.dummies;
  if (effects.sets.length === 0 && roots.length === 0)
    return { ...columns, levelEffects: emptyDense(), converged: true };
  const { variables, converged } = absorb(
    [...columns.endogenous, ...columns.exogenous, columns.outcome, ...columns.instruments],
    effects,
  );
  const [endogenous, exogenous, [outcome], instruments] = [
    columns.endogenous.length,
    columns.exogenous.length,
    1,
    columns.instruments.length,
  ].map((length) => variables.splice(0, length));
  const error =
    absorptionError([...exogenous, ...instruments], effects) ??
    absorptionError([...exogenous, ...endogenous, outcome], effects);
  if (error) throw error;
  const levelEffects = denseOfRows(
    [...endogenous, ...exogenous, outcome].map((variable) => variable.effects),
    starts[starts.length - 1],
  );
  return { outcome, endogenous, exogenous, instruments, levelEffects, converged };
}

export function toIvModel(
  method: string,
  data: TableData,
  options: IvModelOptions & ModelOptions,
  needs: IvNeeds,
): IvModel {
  const estimator = chooseEstimator(options, needs.fallback);
  if (estimator !== "fuller") refuseUnused(method, options, ["fuller"], "Fuller's estimator");
  const { sample, design, ...columns } = readColumns(method, data, options, needs);
  const effects = prepareEffects(sample);
  checkEstimable(method, columns, sample.size, effects);
  const { outcome, endogenous, exogenous, instruments, levelEffects, converged } = absorbColumns(columns, effects);
  const kernel = {
    exogenous: denseOfVariables(exogenous, sample.size),
    instruments: denseOfVariables(instruments, sample.size),
    endogenous: denseOfVariables(endogenous, sample.size),
    outcome: outcome.values.slice(),
    absorbed: effects.kernel.rank,
    estimator: ESTIMATORS[estimator],
    fuller: options.fuller ?? ivModelDefaults.fuller,
  };
  const diagnostics = engine.run((kernels) => kernels.diagnoseIv(kernel));
  if (!(diagnostics.weakestRatio > IRRELEVANT))
    throw new DataError(
      "not-identified",
      `The instruments explain nothing of ${endogenous.length > 1 ? "some combination of " : ""}${quoteList(namesOf(endogenous))}. Use others.`,
    );
  return {
    kernel,
    diagnostics,
    estimator,
    sample,
    effects,
    outcome: columns.outcome,
    design,
    levelEffects,
    converged,
    exogenous: namesOf(exogenous),
    endogenous: namesOf(endogenous),
    instruments: namesOf(instruments),
    degrees: sample.size - exogenous.length - instruments.length - effects.kernel.rank,
  };
}
