// The shape that both Gibbs samplers share, and the names of the numbers in a draw. The groups follow the order of the
// fields of FactorState in assembly/factor/bayesian/gibbs-state.ts.
import { DataError } from "../../core/errors.ts";
import { integer, type Rule } from "../../core/options.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { cellNames, elementNames, pathNames } from "../../mcmc/posterior.ts";
import type { Group } from "../../mcmc/sampling.ts";
import { checkFactorCount, type ScaledPanel } from "../components/scaled-panel.ts";

export type FactorShape = Parameters<Kernels["relabelSparseDraws"]>[1];

type Orders = Omit<FactorShape, "presample">;

export const MAX_FACTORS = 30;
/** The widest band that the precision matrix of the factors may have. The time of a sweep grows with its square. */
const MAX_BAND = 200;

export const lagRule: Rule = integer(0, 24);

/** Checks the orders against the data, and adds the periods by which the factors start before them. */
export function toShape(method: string, { x }: ScaledPanel, orders: Orders): FactorShape {
  const { factors, lags, loadingLags, errorLags } = orders;
  checkFactorCount(factors, x);
  if (factors * (Math.max(lags, loadingLags + errorLags) + 1) > MAX_BAND)
    throw new DataError(
      "too-large",
      `${method}: the factors times one more than their lags may be at most ${MAX_BAND}.`,
    );
  checkRowCount(method, x.cols, fewestPeriods(orders));
  return { ...orders, presample: Math.max(loadingLags, lags - errorLags) };
}

/** The periods that leave two degrees of freedom in the VAR, in each series' regression, and in that of its errors. */
export function fewestPeriods({ factors, lags, loadingLags, errorLags, constant }: Orders): number {
  return errorLags + Math.max(factors * (lags + 1), factors * (loadingLags + 1) + Number(constant), errorLags) + 2;
}

/** All names at the lag `first`, then all at the next lag, and so on up to `last`. */
export function lagNames(names: readonly string[], first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, j) =>
    names.map((name) => (first + j === 0 ? name : `${name}.lag${first + j}`)),
  ).flat();
}

export function stateGroups(
  { described: { names }, calendar }: ScaledPanel,
  labels: readonly string[],
  shape: FactorShape,
  periods: number,
): Group[] {
  const regressors = [...lagNames(labels, 0, shape.loadingLags), ...(shape.constant ? ["constant"] : [])];
  const errorLags = Array.from({ length: shape.errorLags }, (_, j) => `lag${j + 1}`);
  return [
    { group: "loadings", names: cellNames("loading", regressors, names) },
    { group: "errorSlopes", names: cellNames("errorSlope", errorLags, names) },
    { group: "variances", names: elementNames("variance", names) },
    { group: "slopes", names: cellNames("slope", labels, lagNames(labels, 1, shape.lags)), traced: true },
    { group: "factors", names: pathNames(labels, calendar, shape.presample + periods, -shape.presample) },
  ];
}

/** Kernels keep loadings with a row for each regressor. This gives them a row for each series, as results have. */
export function bySeries(rows: readonly (readonly number[])[], series: number): number[][] {
  return Array.from({ length: series }, (_, i) => rows.map((row) => row[i]));
}
