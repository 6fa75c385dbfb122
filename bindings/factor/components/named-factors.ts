// What rotated and sparse factors share.
import type { Calendar } from "../../data/calendar.ts";
import type { Panel } from "../../data/panel.ts";
import { panelOfRows } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { factorNames } from "./components.ts";
import type { LoadedSeries } from "./pca.ts";

/** What the factors explain of one series, as shares of its variance. Where factors are correlated, the shares do not add up. */
export interface VarianceShares {
  readonly name: string;
  /** The R-squared on all factors. */
  readonly commonality: number;
  /** The R-squared on each factor alone. */
  readonly shares: readonly number[];
  /** What each factor adds to the R-squared on the others. */
  readonly adjustedShares: readonly number[];
}

/** Factors that are meant to be named from their loadings. */
export interface InterpretableFactors extends LoadedSeries {
  /** Each has unit variance, with the n - 1 divisor. */
  readonly factors: Panel;
  /** A row for each series. The largest element of each column is positive. */
  readonly loadings: number[][];
  readonly correlations: number[][];
  readonly varianceDecomposition: readonly VarianceShares[];
  /** The mean commonality. */
  readonly explained: number;
}

export function toInterpretable(
  { names, groups }: LoadedSeries,
  found: ReturnType<Kernels["rotateFactors"]>["rotated"],
  calendar: Calendar | undefined,
): InterpretableFactors {
  const r = found.factors.rows;
  const varianceDecomposition = toRows(found.decomposition).map(([commonality, ...parts], i) => ({
    name: names[i],
    commonality,
    shares: parts.slice(0, r),
    adjustedShares: parts.slice(r),
  }));
  return {
    names,
    ...(groups && { groups }),
    factors: panelOfRows(factorNames(r), found.factors, calendar),
    loadings: toRows(found.loadings),
    correlations: toRows(found.correlations),
    varianceDecomposition,
    explained: varianceDecomposition.reduce((total, { commonality }) => total + commonality, 0) / names.length,
  };
}
