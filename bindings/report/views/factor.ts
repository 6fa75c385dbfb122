import { namesOf, type Panel } from "../../data/panel.ts";
import type { LoadedSeries, Pca } from "../../factor/pca.ts";
import type { FactorCriterion, FactorSelection } from "../../factor/select-factors.ts";
import type { Chart, Column, ResultTable, ScreeChart, TidyRow, View } from "../view.ts";
import { pathPanes, pathTable, spanOf } from "./shared.ts";

const SHOWN_LOADINGS = 30;
const SCREE_COMPONENTS = 15;

/** Field names are prefixed, since a factor's name is the user's and could be "series". */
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

function scree(eigenvalues: readonly number[], chosen: number): ScreeChart {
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

export function pcaView(fit: Pca): View {
  const { names, factors, loadings, eigenvalues, varianceShares, warnings } = fit;
  const factorNames = namesOf(factors);
  const variance = (factor: string, k: number): TidyRow => ({
    factor,
    eigenvalue: eigenvalues[k],
    share: varianceShares[k],
    cumulative: varianceShares.slice(0, k + 1).reduce((sum, share) => sum + share),
  });
  return {
    title: "Principal components",
    facts: [
      ["Series", String(names.length)],
      ["Sample", spanOf(factors.series[0])],
    ],
    tables: {
      variance: {
        title: "Variance explained",
        columns: [
          { key: "factor", label: "Factor" },
          { key: "eigenvalue", label: "Eigenvalue" },
          { key: "share", label: "Share", digits: 3 },
          { key: "cumulative", label: "Cumulative", digits: 3 },
        ],
        rows: () => factorNames.map(variance),
      },
      loadings: loadingTable(names, factorNames, loadings),
      factors: pathTable("Factors", factors),
    },
    charts: {
      scree: () => scree(eigenvalues, factorNames.length),
      ...factorCharts(fit, "Principal components"),
    },
    warnings,
  };
}

export function factorSelectionView({
  factors,
  criterion,
  selected,
  criteria,
  eigenvalues,
  warnings,
}: FactorSelection): View {
  const names = Object.keys(criteria) as FactorCriterion[];
  return {
    title: "Number of factors (Bai and Ng 2002)",
    facts: [
      ["Chosen", `${factors}, by ${criterion.toUpperCase()}`],
      ["By criterion", names.map((name) => `${name.toUpperCase()} ${selected[name]}`).join(", ")],
    ],
    tables: {
      criteria: {
        title: "Information criteria",
        columns: [
          { key: "factors", label: "Factors" },
          ...names.map((key) => ({ key, label: key.toUpperCase(), digits: 4 })),
        ],
        rows: () =>
          criteria.ic1.map((_, k) => ({
            factors: k,
            ...Object.fromEntries(names.map((name) => [name, criteria[name][k]])),
          })),
      },
    },
    charts: { scree: () => scree(eigenvalues, factors) },
    warnings,
  };
}
