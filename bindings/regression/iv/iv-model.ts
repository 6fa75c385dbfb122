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
import {
  checkDistinct,
  checkEnoughRows,
  checkIndependent,
  denseOfVariables,
  type MissingOptions,
  missingRules,
  type Names,
  namesRule,
  numericVariable,
  Sample,
  toNames,
  type Variable,
} from "../../data/sample.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { missingDefaults } from "../missing-defaults.ts";

/** Two-stage least squares, limited-information maximum likelihood, or Fuller's (1977) modification of it. */
export type IvEstimator = "2sls" | "liml" | "fuller";

const ESTIMATORS: Readonly<Record<IvEstimator, KernelEstimator>> = {
  "2sls": KernelEstimator.TwoStage,
  liml: KernelEstimator.Liml,
  fuller: KernelEstimator.Fuller,
};

/** The model of {@link iv}, {@link ivTest} and {@link ivConfidenceSet}. */
export interface IvModelOptions extends MissingOptions {
  /** The column to explain. */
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
  readonly sample: Sample;
  /** The names of the exogenous regressors, with any constant first and text as dummies. */
  readonly exogenous: readonly string[];
  readonly endogenous: readonly string[];
  readonly instruments: readonly string[];
  /** n - l: the rows less all instruments, the exogenous regressors included. */
  readonly degrees: number;
}

/** What a method's other options ask of the model. */
export interface IvNeeds {
  /** The estimator to use if the options name none. */
  readonly fallback: IvEstimator;
  /** A column of clusters to read with the model's own. */
  readonly cluster?: string;
  /** Whether the rows must follow one another without gaps, as for HAC errors. */
  readonly ordered?: boolean;
}

export function chooseEstimator({ estimator, fuller }: IvModelOptions, fallback: IvEstimator): IvEstimator {
  return estimator ?? (fuller === undefined ? fallback : "fuller");
}

interface IvColumns {
  readonly sample: Sample;
  readonly outcome: Variable;
  readonly endogenous: readonly Variable[];
  readonly exogenous: readonly Variable[];
  readonly instruments: readonly Variable[];
}

const namesOf = (variables: readonly Variable[]): string[] => variables.map(({ name }) => name);

function readColumns(method: string, data: TableData, options: IvModelOptions, needs: IvNeeds): IvColumns {
  const { outcome, constant } = withDefaults(options, ivModelDefaults);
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
  const labels = toNames(needs.cluster);
  const choice = { names: [...names, ...labels], labels, ordered: needs.ordered === true };
  const sample = new Sample(method, data, choice, options);
  checkEnoughRows(method, sample.size, 2);
  // Any constant is among the exogenous regressors, or is spanned by their dummies. Instruments of text then drop a category.
  const addsConstant = false;
  const spansConstant = constant || exogenous.some((name) => sample.column(name).categories);
  return {
    sample,
    outcome: numericVariable(sample.column(outcome)),
    endogenous: endogenous.map((name) => numericVariable(sample.column(name))),
    exogenous: sample.regressors(exogenous, constant),
    instruments: sample.regressors(instruments, addsConstant, spansConstant),
  };
}

/** Throws unless there are enough instruments and rows, and no column repeats others. */
function checkEstimable(method: string, { sample, outcome, endogenous, exogenous, instruments }: IvColumns): void {
  if (instruments.length < endogenous.length) {
    const counts = `${count(endogenous.length, "endogenous regressor")} but ${count(instruments.length, "excluded instrument")}`;
    throw new DataError("not-identified", `The model has ${counts}. It needs an instrument for each.`);
  }
  checkEnoughRows(method, sample.size, exogenous.length + instruments.length + endogenous.length + 1);
  checkIndependent([...exogenous, ...instruments], sample.size);
  checkIndependent([...exogenous, ...endogenous, outcome], sample.size);
  checkDistinct(method, namesOf([...exogenous, ...endogenous]));
}

export function toIvModel(method: string, data: TableData, options: IvModelOptions, needs: IvNeeds): IvModel {
  const estimator = chooseEstimator(options, needs.fallback);
  if (estimator !== "fuller") refuseUnused(method, options, ["fuller"], "Fuller's estimator");
  const columns = readColumns(method, data, options, needs);
  checkEstimable(method, columns);
  const { sample, outcome, endogenous, exogenous, instruments } = columns;
  const kernel = {
    exogenous: denseOfVariables(exogenous, sample.size),
    instruments: denseOfVariables(instruments, sample.size),
    endogenous: denseOfVariables(endogenous, sample.size),
    outcome: outcome.values,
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
    exogenous: namesOf(exogenous),
    endogenous: namesOf(endogenous),
    instruments: namesOf(instruments),
    degrees: sample.size - exogenous.length - instruments.length,
  };
}
