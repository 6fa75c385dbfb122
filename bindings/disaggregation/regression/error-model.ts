// Fits a regression with ARIMA errors to sums over runs of periods. Every method of disaggregation is such a model.
import { Status } from "../../../assembly/core/status.ts";
import { Criterion, ErrorStart, Information } from "../../../assembly/disaggregation/regression/kinds.ts";
import { DataError, NumericalError } from "../../core/errors.ts";
import { quoteList } from "../../core/wording.ts";
import { dependenceError, type Variable } from "../../data/sample.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import type { Runs } from "../runs.ts";

/** y(t) = offsets(t) + regressors(t)'b + weights(t) u(t), where the `differences` of u are an ARMA. */
export interface ErrorModel {
  readonly regressors?: readonly Variable[];
  readonly offsets?: Float64Array;
  readonly weights?: Float64Array;
  readonly differences?: number;
  /** Default: a free start. */
  readonly start?: ErrorStart;
  /** The ARMA's coefficients. If a criterion is to choose them, only their numbers matter. */
  readonly ar?: ArrayLike<number>;
  readonly ma?: ArrayLike<number>;
  readonly criterion?: Criterion;
  /** The range in which the coefficient of an AR(1) is sought. */
  readonly rhoRange?: readonly [number, number];
  /** Default: each estimate draws on all totals. */
  readonly information?: Information;
  readonly nonNegative?: boolean;
  /** Whether it is a statistical model, with a likelihood and standard errors, and not only a way to smooth. */
  readonly stochastic?: boolean;
  readonly warnings?: readonly string[];
}

export type Fit = NonNullable<ReturnType<Kernels["disaggregateTotals"]>>;

/** An estimated rho stays below this, so that the errors have a stationary distribution. */
export const LARGEST_RHO = 0.999;
/** A negative rho would make the path zigzag. */
export const USUAL_RHO_RANGE = [0, LARGEST_RHO] as const;

/** Sums a regressor over each run whose total is observed. */
export function totalsOf({ values: totals, carries }: Runs, { name, values }: Variable): Variable {
  const sums = engine.run((kernels) => kernels.sumOverRuns(carries, values));
  return { name, values: sums.filter((_, t) => !Number.isNaN(totals[t])) };
}

/** The number of levels that start diffuse. Each uses up a total, which the likelihood then leaves out. */
export function diffuseLevelsOf({ start, differences = 0 }: ErrorModel): number {
  return start === ErrorStart.Zero ? 0 : differences;
}

/** It takes a total for each coefficient, each diffuse level and each ARMA parameter, and one for a variance. */
function checkEnoughTotals(observed: number, model: ErrorModel): void {
  const { regressors = [], ar = [], ma = [], criterion = Criterion.Given } = model;
  const armaParameters = criterion === Criterion.Given ? 0 : ar.length + ma.length;
  const needed = Math.max(
    regressors.length + diffuseLevelsOf(model) + armaParameters + Number(model.stochastic === true),
    1,
  );
  if (observed < needed)
    throw new DataError(
      "too-few-rows",
      `This method needs at least ${needed} values of the target, but there are ${observed}.`,
    );
}

function toProblem(runs: Runs, model: ErrorModel): Parameters<Kernels["disaggregateTotals"]>[0] {
  const n = runs.values.length;
  const { regressors = [], rhoRange: [leastRho, largestRho] = USUAL_RHO_RANGE } = model;
  return {
    totals: {
      ...runs,
      regressors: denseOfRows(
        regressors.map(({ values }) => values),
        n,
      ),
      offsets: model.offsets ?? new Float64Array(n),
      weights: model.weights ?? new Float64Array(0),
      differences: model.differences ?? 0,
      start: model.start ?? ErrorStart.Free,
    },
    ar: Float64Array.from(model.ar ?? []),
    ma: Float64Array.from(model.ma ?? []),
    criterion: model.criterion ?? Criterion.Given,
    leastRho,
    largestRho,
    information: model.information ?? Information.Smoothed,
    nonNegative: model.nonNegative === true,
  };
}

/** Names the regressors whose totals depend on one another. If none do, a diffuse level has absorbed one of them. */
function collinearityError(runs: Runs, regressors: readonly Variable[], observed: number): Error {
  return (
    dependenceError(
      regressors.map((regressor) => totalsOf(runs, regressor)),
      observed,
    ) ??
    new DataError(
      "collinear",
      `Over the target's periods, ${quoteList(regressors.map(({ name }) => name))} are collinear with the errors' free start. Leave one out.`,
    )
  );
}

export function fitErrorModel(runs: Runs, model: ErrorModel): Fit {
  const observed = runs.values.filter((value) => !Number.isNaN(value)).length;
  checkEnoughTotals(observed, model);
  const fit = engine.run((kernels) => kernels.disaggregateTotals(toProblem(runs, model)));
  if (!fit) throw collinearityError(runs, model.regressors ?? [], observed);
  if (fit.status !== Status.Ok || !fit.values.every(Number.isFinite))
    throw new NumericalError(
      "no-convergence",
      "The disaggregation has no finite solution. Rescale the data, or use another method.",
    );
  return fit;
}
