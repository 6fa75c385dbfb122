import { namesOf } from "../data/panel.ts";
import { modelFacts, residualsChart } from "../timeseries/system-view.ts";
import { formatFixed } from "../view/numbers.ts";
import { matrixTable, pathTable } from "../view/tables.ts";
import type { Fact, View } from "../view/view.ts";
import type { ErrorCorrection } from "./error-correction.ts";

export function correctionFacts(fit: ErrorCorrection): Fact[] {
  const chosen: Fact[] = fit.deterministicChosen ? [["Terms chosen by", "a test for drift"]] : [];
  return [
    ["Rank", String(fit.rank)],
    ...modelFacts(fit),
    ...chosen,
    ["Largest other root", formatFixed(fit.largestRoot, 4)],
  ];
}

export function pathTables({ relations, residuals }: ErrorCorrection): View["tables"] {
  return { relations: pathTable("Cointegrating relations", relations), residuals: pathTable("Residuals", residuals) };
}

export function correctionCharts(fit: ErrorCorrection): View["charts"] {
  const panes = fit.relations.series.map((estimate) => ({ title: estimate.name, estimate }));
  return {
    ...(fit.rank > 0 && {
      relations: () => ({
        type: "time",
        title: "Cointegrating relations",
        subtitle: "Each should keep returning to its mean.",
        panes,
      }),
    }),
    residuals: () => residualsChart(fit),
  };
}

export function matrixTables({ names, relations, beta, alpha, rank }: ErrorCorrection): View["tables"] {
  const rows = rank > 0 ? names : [];
  return {
    vectors: matrixTable("Cointegrating vectors (beta)", rows, namesOf(relations), beta),
    loadings: matrixTable("Loadings (alpha)", rows, namesOf(relations), alpha),
  };
}
