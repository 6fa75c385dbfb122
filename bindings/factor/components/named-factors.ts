// The part of the result that rotated and sparse factors share.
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
  /** Each factor has unit variance, with the n - 1 divisor. */
  readonly factors: Panel;
  /** A row for each series. The largest element of each column is positive. */
  readonly loadings: number[][];
  /** The correlations among the factors. */
  readonly correlations: number[][];
  readonly varianceDecomposition: readonly VarianceShares[];
  /** The share of the variance that the factors explain, as the mean of the series' commonalities. */
  readonly explained: number;
}

export function toInterpretable(
  { names, groups }: LoadedSeries,
  described: ReturnType<Kernels["rotateFactors"]>["rotated"],
  calendar: Calendar | undefined,
): InterpretableFactors {
  const [shares, adjustedShares] = [described.shares, described.adjustedShares].map(toRows);
  const varianceDecomposition = Array.from(described.commonalities, (commonality, i) => ({
    name: names[i],
    commonality,
    shares: shares[i],
    adjustedShares: adjustedShares[i],
  }));
  return {
    names,
    ...(groups && { groups }),
    factors: panelOfRows(factorNames(described.factors.rows), described.factors, calendar),
    loadings: toRows(described.loadings),
    correlations: toRows(described.correlations),
    varianceDecomposition,
    explained: varianceDecomposition.reduce((total, { commonality }) => total + commonality, 0) / names.length,
  };
}
