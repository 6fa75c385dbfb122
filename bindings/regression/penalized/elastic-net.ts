import pow from "@stdlib/math-base-special-pow";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  either,
  flag,
  integer,
  isRecord,
  listOf,
  nonNegative,
  oneOf,
  type Rules,
  refuseUnused,
  required,
  text,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, suggest } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import {
  checkDistinct,
  checkEnoughRows,
  denseOfVariables,
  type MissingOptions,
  missingRules,
  type Names,
  namesRule,
  numericVariable,
  Sample,
  toNames,
} from "../../data/sample.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";

/** Options of {@link elasticNet}. */
export interface ElasticNetOptions extends MissingOptions {
  readonly outcome: string;
  /** There may be more than rows. A column of text becomes dummies. Default: all other columns. */
  readonly regressors?: Names;
  /** The lasso's share of the penalty: 1 is the lasso, and 0 ridge regression. It is glmnet's alpha. Default: 1. */
  readonly mixing?: number;
  /** glmnet's lambda, or several to choose from. Default: 100, from the least that leaves nothing down to 1e-4 of it, or 1e-2 with more regressors than rows. */
  readonly penalty?: number | readonly number[];
  /** Factors on single regressors' penalties, by name. Zero leaves one free. Default: 1 for each. */
  readonly penaltyWeights?: Readonly<Record<string, number>>;
  /** Penalizes the regressors as if scaled to unit variance. Coefficients are in the data's units either way. Default: true. */
  readonly standardize?: boolean;
  /** Default: true. It is never penalized. */
  readonly constant?: boolean;
  /** The runs of consecutive rows that cross-validation leaves out in turn. Zero gives the path alone, with its last fit. Default: 10. */
  readonly folds?: number;
  /** `"one-error"` takes the largest penalty whose error is within a standard error of the least. Default: `"least-error"`. */
  readonly choice?: "least-error" | "one-error";
}

/** The fit at one penalty. */
export interface PenalizedFit {
  readonly penalty: number;
  /** In the order of the result's coefficients. */
  readonly estimates: readonly number[];
  /** The mean squared error in cross-validation, and its standard error. */
  readonly error?: number;
  readonly standardError?: number;
}

/** The result of {@link elasticNet}. */
export interface ElasticNet {
  readonly kind: "elastic-net";
  readonly outcome: string;
  /** At the chosen penalty. Those that it leaves out are exactly zero. */
  readonly coefficients: readonly { readonly name: string; readonly estimate: number }[];
  readonly penalty: number;
  readonly mixing: number;
  /** From the largest penalty to the least. */
  readonly path: readonly PenalizedFit[];
  readonly observations: number;
  readonly warnings: readonly string[];
}

export const elasticNetRules: Rules<ElasticNetOptions> = {
  ...missingRules,
  outcome: required(text),
  regressors: namesRule,
  mixing: { expected: "a number from 0 to 1", accepts: (value) => nonNegative.accepts(value) && Number(value) <= 1 },
  penalty: {
    expected: "a number of at least 0, or 1 to 1,000 of them",
    accepts: (value) =>
      either(nonNegative, listOf(nonNegative)).accepts(value) && integer(1, 1000).accepts([value].flat().length),
  },
  penaltyWeights: {
    expected: "numbers of at least 0 by name",
    accepts: (value) => isRecord(value) && Object.values(value).every(nonNegative.accepts),
  },
  standardize: flag,
  constant: flag,
  folds: either(integer(0, 0), integer(2, 1000)),
  choice: oneOf("least-error", "one-error"),
};

const PATH_LENGTH = 100;

function weightsOf(names: readonly string[], given: Readonly<Record<string, number>> = {}): Float64Array {
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new DataError(
      "unknown-series",
      `The penalty weights name ${quote(unknown)}, which is no regressor. ${suggest(unknown, names)}`,
    );
  return Float64Array.from(names, (name) => (Object.hasOwn(given, name) ? given[name] : 1));
}

function summarizeFolds(errors: readonly number[]): { error: number; standardError: number } {
  const error = errors.reduce((total, value) => total + value) / errors.length;
  const squares = errors.reduce((total, value) => total + (value - error) * (value - error), 0);
  return { error, standardError: Math.sqrt(squares / (errors.length - 1) / errors.length) };
}

/**
 * The lasso, ridge regression or their mixture: it minimizes RSS / 2n + penalty sum w (mixing |b| + (1 - mixing) b^2 / 2).
 * Solutions are exact, by an active-set method, and the penalty is chosen by cross-validation.
 * @example elasticNet(usMacro(), { outcome: "infl", regressors: ["unemp", "tbilrate", "m1"] }).coefficients;
 */
export function elasticNet(data: TableData, options: ElasticNetOptions): ElasticNet {
  checkOptions("elasticNet", options, elasticNetRules);
  const { outcome, mixing = 1, standardize = true, constant = true, choice = "least-error" } = options;
  const given =
    options.penalty === undefined ? undefined : Float64Array.from([options.penalty].flat()).sort().reverse();
  if (given?.length === 1) refuseUnused("elasticNet", options, ["folds", "choice"], "several penalties");
  const named = options.regressors === undefined ? undefined : toNames(options.regressors);
  checkDistinct("elasticNet", [outcome, ...(named ?? [])]);
  const sample = new Sample(
    "elasticNet",
    data,
    { names: [outcome, ...(named ?? [])], all: !named, labels: [], ordered: false },
    options,
  );
  const n = sample.size;
  const { folds = given?.length === 1 ? 0 : Math.min(10, n) } = options;
  checkEnoughRows("elasticNet", n, Math.max(3, folds));
  const variables = sample.regressors(named ?? sample.names.filter((name) => name !== outcome), false, constant);
  if (variables.length === 0)
    throw new OptionError(
      "missing-option",
      phrase`elasticNet needs ${theOption("regressors")}, or other columns than the outcome.`,
    );
  const y = numericVariable(sample.column(outcome));
  const flat = [y, ...(constant ? variables : [])].find(({ values }) => values.every((value) => value === values[0]));
  if (flat)
    throw new DataError("constant-series", `${quote(flat.name)} is constant at ${flat.values[0]}. Leave it out.`);
  const names = variables.map(({ name }) => name);
  const problem = {
    x: denseOfVariables(variables, n),
    y: y.values,
    constant,
    standardize,
    mixing,
    weights: weightsOf(names, options.penaltyWeights),
  };
  const shares = new Float64Array(PATH_LENGTH).map((_, i) =>
    pow(names.length < n ? 1e-4 : 1e-2, i / (PATH_LENGTH - 1)),
  );
  const { lambdas, coefficients, converged } = engine.run((kernels) =>
    kernels.elasticNetPath(problem, given ?? shares, !given),
  );
  if (!converged)
    throw new NumericalError(
      "no-convergence",
      "The regressors are so nearly collinear that rounding decides the solution. Lower the mixing a little.",
    );
  const byFold =
    folds > 0 ? toRows(engine.run((kernels) => kernels.elasticNetErrors(problem, lambdas, folds))) : undefined;
  const path = Array.from(lambdas, (penalty, i) => ({
    penalty,
    estimates: toNumbers(
      coefficients.values,
      i * coefficients.cols + Number(!constant),
      names.length + Number(constant),
    ),
    ...(byFold && summarizeFolds(byFold.map((errors) => errors[i]))),
  }));
  const best = byFold ? path[positionOfLeast(path.map(({ error = 0 }) => error))] : path[path.length - 1];
  const bound = (best.error ?? Number.NEGATIVE_INFINITY) + (choice === "one-error" ? (best.standardError ?? 0) : 0);
  const chosen = path.find(({ error = 0 }) => error <= bound) ?? best;
  return {
    kind: "elastic-net",
    outcome,
    coefficients: [...(constant ? ["constant"] : []), ...names].map((name, j) => ({
      name,
      estimate: chosen.estimates[j],
    })),
    penalty: chosen.penalty,
    mixing,
    path,
    observations: n,
    warnings: sample.warnings,
  };
}
