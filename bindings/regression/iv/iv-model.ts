// The columns and the estimator of an IV regression.

import { IvEstimator as KernelEstimator } from "../../../assembly/regression/iv/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { flag, keyOf, positive, type Rules, refuseUnused, required, text } from "../../core/options.ts";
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
} from "../../data/sample.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

/** Two-stage least squares, limited-information maximum likelihood, or Fuller's (1977) modification of it. */
export type IvEstimator = "2sls" | "liml" | "fuller";

const ESTIMATORS: Readonly<Record<IvEstimator, KernelEstimator>> = {
  "2sls": KernelEstimator.TwoStage,
  liml: KernelEstimator.Liml,
  fuller: KernelEstimator.Fuller,
};

/** The model of {@link iv}, {@link ivTest} and {@link ivConfidenceSet}. */
export interface IvModelOptions extends MissingOptions {
  readonly outcome: string;
  readonly endogenous: Names;
  /** Regressors that are their own instruments. Default: none. */
  readonly exogenous?: Names;
  /** The excluded instruments. */
  readonly instruments: Names;
  /** Adds a constant to the exogenous regressors. Default: true. */
  readonly constant?: boolean;
  /** Default: `"2sls"`, unless the other options need LIML. */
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

const MAX_ENDOGENOUS = 12;
/** A first stage that explains less than this share is rounding error. */
const IRRELEVANT = 1e-15;

export interface IvModel {
  readonly kernel: Parameters<Kernels["diagnoseIv"]>[0];
  readonly diagnostics: ReturnType<Kernels["diagnoseIv"]>;
  readonly estimator: IvEstimator;
  readonly sample: Sample;
  /** With the constant first, and text as dummies. */
  readonly exogenous: readonly string[];
  readonly endogenous: readonly string[];
  readonly instruments: readonly string[];
  /** The rows less all instruments, the exogenous regressors included. */
  readonly degrees: number;
}

export function toIvModel(
  method: string,
  data: TableData,
  options: IvModelOptions,
  { needsLiml = false, cluster = undefined as string | undefined, ordered = false },
): IvModel {
  const { outcome, constant = true, fuller = 1 } = options;
  const { estimator = options.fuller === undefined ? (needsLiml ? "liml" : "2sls") : "fuller" } = options;
  if (estimator !== "fuller") refuseUnused(method, options, ["fuller"], "Fuller's estimator");
  const roles = [options.endogenous, options.exogenous, options.instruments].map(toNames);
  if (roles[0].length === 0 || roles[0].length > MAX_ENDOGENOUS)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("endogenous")} must name 1 to ${MAX_ENDOGENOUS} columns.`,
    );
  const names = [outcome, ...roles.flat()];
  checkDistinct(method, names);
  const labels = toNames(cluster);
  const sample = new Sample(method, data, { names: [...names, ...labels], labels, ordered }, options);
  const n = sample.size;
  checkEnoughRows(method, n, 2);
  const y = numericVariable(sample.column(outcome));
  const endogenous = roles[0].map((name) => numericVariable(sample.column(name)));
  const exogenous = sample.regressors(roles[1], constant);
  const instruments = sample.regressors(
    roles[2],
    false,
    constant || roles[1].some((name) => sample.column(name).categories),
  );
  if (instruments.length < endogenous.length) {
    const counts = `${count(endogenous.length, "endogenous regressor")} but ${count(instruments.length, "excluded instrument")}`;
    throw new DataError("not-identified", `The model has ${counts}. It needs an instrument for each.`);
  }
  checkEnoughRows(method, n, exogenous.length + instruments.length + endogenous.length + 1);
  checkIndependent([...exogenous, ...instruments], n);
  checkIndependent([...exogenous, ...endogenous, y], n);
  checkDistinct(
    method,
    [...exogenous, ...endogenous].map(({ name }) => name),
  );
  const kernel = {
    exogenous: denseOfVariables(exogenous, n),
    instruments: denseOfVariables(instruments, n),
    endogenous: denseOfVariables(endogenous, n),
    outcome: y.values,
    estimator: ESTIMATORS[estimator],
    fuller,
  };
  const diagnostics = engine.run((kernels) => kernels.diagnoseIv(kernel));
  if (!(diagnostics.weakestRatio > IRRELEVANT))
    throw new DataError(
      "not-identified",
      `The instruments explain nothing of ${endogenous.length > 1 ? "some combination of " : ""}${quoteList(roles[0])}. Use others.`,
    );
  return {
    kernel,
    diagnostics,
    estimator,
    sample,
    exogenous: exogenous.map(({ name }) => name),
    endogenous: roles[0],
    instruments: instruments.map(({ name }) => name),
    degrees: n - exogenous.length - instruments.length,
  };
}
