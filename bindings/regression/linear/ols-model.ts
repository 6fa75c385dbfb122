// The columns of a least-squares regression, and the call of its kernel.
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import {
  checkDistinct,
  checkEnoughRows,
  dependenceError,
  type Names,
  toNames,
  type Variable,
  withConstant,
} from "../../data/sample.ts";
import { MAX_VARIABLES } from "../../data/term-design.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import type { Covariance } from "../covariance.ts";
import {
  absorb,
  absorptionError,
  checkRowsBesideEffects,
  type Effects,
  prepareEffects,
  type RegressionDesign,
} from "../fixed-effects.ts";
import { type ModelOptions, ModelSample } from "../model-sample.ts";

export type KernelFit = NonNullable<ReturnType<Kernels["ordinaryLeastSquares"]>>;

interface ModelSettings extends ModelOptions {
  readonly outcome: string;
  readonly regressors?: Names;
  readonly constant: boolean;
  readonly prewhiten: boolean;
}

export interface OlsModel {
  readonly sample: ModelSample;
  readonly effects: Effects;
  /** The regressors, with any constant first and text as dummies. */
  readonly variables: readonly Variable[];
  readonly outcome: Variable;
  readonly design: RegressionDesign;
}

export function toOlsModel(data: TableData, settings: ModelSettings, method: string): OlsModel {
  const named = settings.regressors === undefined ? undefined : toNames(settings.regressors);
  const names = [settings.outcome, ...(named ?? [])];
  checkDistinct("ols", names);
  const sample = new ModelSample("ols", data, { names, all: !named, ordered: method === "hac" }, settings);
  const constant = settings.constant && sample.fixedEffects.length === 0;
  const regressors = sample.regressors(named ?? sample.names.filter((name) => name !== settings.outcome), constant);
  const variables = withConstant(regressors.variables, constant, sample.size);
  if (variables.length === 0) {
    const orConstant = sample.fixedEffects.length === 0 ? "a constant or " : "";
    throw new OptionError("missing-option", phrase`ols needs ${orConstant}${theOption("regressors")}.`);
  }
  // One row more than there are regressors leaves a residual. The VAR that prewhitens the scores needs two more.
  const needed = variables.length + (settings.prewhiten ? 3 : 1);
  checkEnoughRows("ols", sample.size, needed);
  if (variables.length > MAX_VARIABLES)
    throw new DataError("too-large", `A regression takes at most ${MAX_VARIABLES} variables, not ${variables.length}.`);
  checkCells(variables.length * sample.size, "The regressors");
  const outcome = sample.numbers(settings.outcome);
  const first = outcome.values[0];
  if (outcome.values.every((value) => value === first))
    throw new DataError("constant-series", `The outcome ${quote(settings.outcome)} is constant at ${first}.`);
  const effects = prepareEffects(sample);
  checkRowsBesideEffects("ols", sample.size, effects, needed);
  return { sample, effects, variables, outcome, design: { ...regressors.design, constant } };
}

/** Runs the kernel, and throws if the model has no fit or the fit has no such errors. */
export function solve(model: OlsModel, errors: Covariance<string>, method: string, testLags: number): KernelFit {
  const { sample, effects, variables, outcome, design } = model;
  const columns = [...variables, outcome].map(({ values }) => values);
  const solution = engine.run((kernels) =>
    kernels.ordinaryLeastSquares(columns, design.constant, effects.kernel, errors.kernel, testLags),
  );
  if (solution === null)
    throw (
      dependenceError(variables, sample.size) ??
      absorptionError(absorb([...variables, outcome], effects).variables, effects) ??
      new NumericalError("singular", "The regressors are collinear to within rounding. Leave one out.")
    );
  checkDistinct(
    "ols",
    variables.map(({ name }) => name),
  );
  if (solution.lacksLeverages)
    throw new DataError(
      "too-large",
      `The fixed effects have too many levels for the leverages of ${method.toUpperCase()}. Use "hc1".`,
    );
  if (solution.fullLeverageAt >= 0)
    throw new NumericalError(
      "singular",
      `The regressors fit ${sample.rowName(solution.fullLeverageAt)} exactly, so ${method.toUpperCase()} is not defined. Use "hc1".`,
    );
  return solution;
}
