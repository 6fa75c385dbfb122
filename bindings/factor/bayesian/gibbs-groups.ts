// The layout of assembly/factor/bayesian/gibbs-state.ts, by name.
import { DataError } from "../../core/errors.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { cellNames, elementNames, pathNames } from "../../mcmc/posterior.ts";
import type { Group } from "../../mcmc/sampling.ts";
import { checkFactorCount, type ScaledPanel } from "../components/scaled-panel.ts";

export type FactorShape = Parameters<Kernels["relabelSparseDraws"]>[1];

/** The band of the factors' precision is this wide at most. Time grows with its square. */
const MAX_BAND = 200;

export function toShape(method: string, { x }: ScaledPanel, shape: Omit<FactorShape, "presample">): FactorShape {
  const { factors, lags, loadingLags, errorLags } = shape;
  checkFactorCount(factors, x);
  if (factors * (Math.max(lags, loadingLags + errorLags) + 1) > MAX_BAND)
    throw new DataError(
      "too-large",
      `${method}: the factors times one more than their lags may be at most ${MAX_BAND}.`,
    );
  checkRowCount(method, x.cols, fewestPeriods(shape));
  return { ...shape, presample: Math.max(loadingLags, lags - errorLags) };
}

/** With fewer, some regression has no residuals to speak of. */
export function fewestPeriods({
  factors,
  lags,
  loadingLags,
  errorLags,
  constant,
}: Omit<FactorShape, "presample">): number {
  return errorLags + Math.max(factors * (lags + 1), factors * (loadingLags + 1) + Number(constant), errorLags) + 2;
}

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
  const errorLags = Array.from({ length: shape.errorLags }, (_, j) => `lag${j + 1}`);
  return [
    {
      group: "loadings",
      names: cellNames(
        "loading",
        [...lagNames(labels, 0, shape.loadingLags), ...(shape.constant ? ["constant"] : [])],
        names,
      ),
    },
    { group: "errorSlopes", names: cellNames("errorSlope", errorLags, names) },
    { group: "variances", names: elementNames("variance", names) },
    { group: "slopes", names: cellNames("slope", labels, lagNames(labels, 1, shape.lags)), traced: true },
    { group: "factors", names: pathNames(labels, calendar, shape.presample + periods, -shape.presample) },
  ];
}

/** The rows of a group are regressors, and users' are series. */
export function bySeries(rows: readonly (readonly number[])[], series: number): number[][] {
  return Array.from({ length: series }, (_, i) => rows.map((row) => row[i]));
}
