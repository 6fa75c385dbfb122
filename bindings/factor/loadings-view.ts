// The tables and charts of loadings and factors that the views of factor models share.
import { namesOf, type Panel } from "../data/panel.ts";
import { pathPanes } from "../view/tables.ts";
import type { Chart, Column, ResultTable, ScreeChart, TidyRow } from "../view/view.ts";
import type { InterpretableFactors } from "./components/named-factors.ts";
import type { LoadedSeries } from "./components/pca.ts";

const SHOWN_LOADINGS = 30;
const SCREE_COMPONENTS = 15;

/** The keys of the loadings have a prefix, because a factor's name comes from the user and could clash with the key "series". */
export function loadingTable(
  names: readonly string[],
  factors: readonly string[],
  loadings: readonly (readonly number[])[],
  extra: readonly (Column & { values: readonly number[] })[] = [],
): ResultTable {
  const keys = factors.map((factor) => `loading.${factor}`);
  const row = (series: string, i: number): TidyRow => ({
    series,
    ...Object.fromEntries(keys.flatMap((key, k) => (Number.isNaN(loadings[i][k]) ? [] : [[key, loadings[i][k]]]))),
    ...Object.fromEntries(extra.map(({ key, values }) => [key, values[i]])),
  });
  return {
    title: "Loadings",
    columns: [
      { key: "series", label: "Series" },
      ...keys.map((key, k) => ({ key, label: factors[k], digits: 3 })),
      ...extra,
    ],
    rows: () => names.map(row),
    shown: SHOWN_LOADINGS,
  };
}

export function scree(eigenvalues: readonly number[], chosen: number): ScreeChart {
  const total = eigenvalues.reduce((sum, value) => sum + value, 0);
  const shares = eigenvalues.slice(0, Math.max(SCREE_COMPONENTS, chosen + 3)).map((value) => value / total);
  return {
    type: "scree",
    title: "Variance explained by each component",
    subtitle: `In color: the ${chosen} kept.`,
    shares,
    chosen,
  };
}

type Loaded = LoadedSeries & { readonly factors: Panel; readonly loadings: readonly (readonly number[])[] };

export function factorCharts({ names, groups, factors, loadings }: Loaded, title: string): Record<string, () => Chart> {
  const labels = namesOf(factors);
  if (labels.length === 0) return {};
  const panes = labels.map((name, k) => ({ name, values: loadings.map((row) => row[k]) }));
  return {
    groups: () => ({ type: "bars", title: groups ? "Loadings by group" : "Loadings", names, groups, panes }),
    factors: () => ({ type: "time", title, panes: pathPanes(factors, undefined, 0), shadesRecessions: true }),
    loadings: () => ({ type: "heat-map", title: "Loadings", rows: names, columns: labels, values: loadings }),
  };
}

const LEADING_SERIES = 5;

export function leadingTable({
  names,
  factors,
  loadings,
}: Pick<InterpretableFactors, "names" | "factors" | "loadings">): ResultTable {
  const labels = namesOf(factors);
  const leading = (k: number): string =>
    [...names.keys()]
      .filter((i) => loadings[i][k] !== 0)
      .sort((a, b) => Math.abs(loadings[b][k]) - Math.abs(loadings[a][k]))
      .slice(0, LEADING_SERIES)
      .map((i) => `${loadings[i][k] < 0 ? "-" : ""}${names[i]}`)
      .join(", ");
  return {
    title: "The series that load most",
    columns: [
      { key: "factor", label: "Factor" },
      { key: "loadings", label: "Not zero" },
      { key: "series", label: "Series" },
    ],
    rows: () =>
      labels.map((factor, k) => ({
        factor,
        loadings: loadings.filter((row) => row[k] !== 0).length,
        series: leading(k),
      })),
    leads: true,
  };
}
