import { checkOptions, integer } from "../core/options.ts";
import type { Data, Panel } from "../data/panel.ts";
import { panelOfRows } from "../data/table.ts";
import { toNumbers, toRows } from "../engine/dense.ts";
import { type ComponentOptions, completeTable, componentRules, findComponents } from "./components.ts";
import { selectFromComponents } from "./select-factors.ts";

/** Options of {@link pca}. */
export interface PcaOptions extends ComponentOptions {
  /** Default: the choice of {@link selectFactors}, and at least one. */
  readonly factors?: number;
}

/** The result of {@link pca}. */
export interface Pca {
  readonly kind: "pca";
  readonly names: readonly string[];
  /** The scores, named factor1, factor2, ...: the scaled data times the loadings. Their variances are the eigenvalues. */
  readonly factors: Panel;
  /** A row for each series. The columns have unit length, and the largest element of each is positive. */
  readonly loadings: number[][];
  /** Of the correlation matrix, or the covariance matrix if not standardized: min(series, periods) of them, largest first. */
  readonly eigenvalues: readonly number[];
  /** Each eigenvalue's share of their sum. */
  readonly varianceShares: readonly number[];
  readonly means: readonly number[];
  /** The standard deviations, with the n - 1 divisor; ones if not standardized. */
  readonly scales: readonly number[];
  readonly warnings: readonly string[];
}

/**
 * The principal components of a complete panel. It may have more series than periods.
 * @example pca(panel, { factors: 3 }).loadings;
 */
export function pca(data: Data, options: PcaOptions = {}): Pca {
  checkOptions("pca", options, { ...componentRules, factors: integer(1, 4000) });
  const table = completeTable("pca", data);
  const selection =
    options.factors === undefined ? selectFromComponents(table, findComponents(table, 0, options), {}) : undefined;
  const factors = options.factors ?? Math.max(selection?.factors ?? 1, 1);
  const found = findComponents(table, factors, options);
  const eigenvalues = toNumbers(found.eigenvalues);
  const total = eigenvalues.reduce((sum, value) => sum + value, 0);
  const factorNames = Array.from({ length: factors }, (_, k) => `factor${k + 1}`);
  return {
    kind: "pca",
    names: table.names,
    factors: panelOfRows(factorNames, found.scores, table.calendar),
    loadings: toRows(found.loadings),
    eigenvalues,
    varianceShares: eigenvalues.map((value) => value / total),
    means: toNumbers(found.means),
    scales: toNumbers(found.scales),
    warnings: selection?.warnings ?? [],
  };
}
