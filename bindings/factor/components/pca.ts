import type { Convergence } from "../../core/iteration.ts";
import { checkOptions, integer, type Rules } from "../../core/options.ts";
import { type Data, namesOf, type Panel } from "../../data/panel.ts";
import { panelOfRows } from "../../data/table.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { alignSeries } from "../aligned.ts";
import { type ComponentOptions, componentRules, factorNames, MAX_SIDE } from "./components.ts";
import { givenOrSelected } from "./select-factors.ts";

/** Options of {@link pca}. */
export interface PcaOptions extends ComponentOptions {
  /** Default: the choice of {@link selectFactors}, and at least one. */
  readonly factors?: number;
}

/** The series behind some loadings. */
export interface LoadedSeries {
  readonly names: readonly string[];
  /** If any series has a group: each one's, or an empty string. */
  readonly groups?: readonly string[];
}

/** The result of {@link pca}. */
export interface Pca extends LoadedSeries {
  readonly kind: "pca";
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
  /** If not standardized: the series' variances. */
  readonly variances?: readonly number[];
  /** If the data have gaps: the data with them filled, and how that ended. */
  readonly filled?: Panel;
  readonly filling?: Convergence;
  readonly warnings: readonly string[];
}

export const pcaRules: Rules<PcaOptions> = { ...componentRules, factors: integer(1, MAX_SIDE) };

export function loadedSeries(panel: Panel): LoadedSeries {
  const groups = panel.series.map(({ group = "" }) => group);
  return { names: namesOf(panel), ...(groups.some(Boolean) && { groups }) };
}

export function componentsOf(method: string, data: Data, options: PcaOptions): Pca {
  const found = givenOrSelected(method, alignSeries(method, data, () => true).panel, options);
  const { panel, filling } = found;
  const eigenvalues = toNumbers(found.eigenvalues);
  const total = eigenvalues.reduce((sum, value) => sum + value, 0);
  const deviations = toNumbers(found.deviations);
  return {
    kind: "pca",
    ...loadedSeries(panel),
    factors: panelOfRows(factorNames(found.factors), found.scores, panel.series[0].calendar),
    loadings: toRows(found.loadings),
    eigenvalues,
    varianceShares: eigenvalues.map((value) => value / total),
    means: toNumbers(found.means),
    ...(found.data.standardize
      ? { scales: deviations }
      : { scales: deviations.map(() => 1), variances: deviations.map((deviation) => deviation * deviation) }),
    ...(filling && { filled: panel, filling }),
    warnings: found.warnings,
  };
}

/**
 * The principal components of a panel, which may have more series than periods. Gaps are filled by the EM algorithm of Stock and Watson (2002).
 * @example pca(panel, { factors: 3 }).loadings;
 */
export function pca(data: Data, options: PcaOptions = {}): Pca {
  checkOptions("pca", options, pcaRules);
  return componentsOf("pca", data, options);
}
