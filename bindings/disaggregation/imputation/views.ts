import { namesOf } from "../../data/panel.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { factorCharts, loadingTable } from "../../factor/loadings-view.ts";
import { convergenceFact, estimateTable, pathPanes, pathTable, seriesTable, spanOf } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { filledChart } from "../filled-view.ts";
import type { EstimatedFactors } from "./estimate-factors.ts";
import type { ImputedIndicator } from "./impute-indicator.ts";
import type { ImputedPanel } from "./impute-panel.ts";

export function imputedIndicatorView(fit: ImputedIndicator): View {
  const { series, observed, standardErrors, coefficients } = fit;
  const gaps = observed.values.filter(Number.isNaN).length;
  return {
    title: `Imputation of ${series.name}`,
    facts: [
      ["Method", fit.method],
      ["Filled", `${gaps} values, in ${spanOf(series)}`],
      ["Own values used", fit.uses],
      ...(fit.iterations > 0 ? [convergenceFact(fit)] : []),
    ],
    tables: {
      series: seriesTable("Estimates", series, standardErrors),
      ...(coefficients.length > 0 && { coefficients: { ...estimateTable("Coefficients", coefficients), leads: true } }),
    },
    charts: { series: () => filledChart(series, observed, standardErrors, DEFAULT_LEVEL, "the values that were seen") },
    warnings: fit.warnings,
  };
}

export function imputedPanelView({ panel, filled, outliers, factorCount, warnings }: ImputedPanel): View {
  return {
    title: "Completed panel",
    facts: [
      ["Series", String(panel.series.length)],
      ["Sample", spanOf(panel.series[0])],
      ["Filled", `${filled} values, of which ${outliers.length} were outliers`],
      ["Factors", String(factorCount)],
    ],
    tables: {
      values: pathTable("Values", panel),
      outliers: {
        title: "Outliers",
        columns: [
          { key: "series", label: "Series" },
          { key: "period", label: "Period" },
          { key: "value", label: "Value", digits: "own" },
        ],
        rows: () => [...outliers],
        shown: outliers.length > 0 ? 10 : 0,
      },
    },
    charts: { series: () => ({ type: "time", title: "Completed series", panes: pathPanes(panel, undefined, 0) }) },
    warnings,
  };
}

export function estimatedFactorsView(fit: EstimatedFactors): View {
  const { factors: paths, ...others } = factorCharts(fit, "Factors");
  return {
    title: "Factors",
    facts: [
      ["Series", String(fit.names.length)],
      ["Sample", spanOf(fit.factors.series[0])],
      ["Estimator", fit.estimator],
    ],
    tables: {
      factors: pathTable("Factors", fit.factors),
      loadings: loadingTable(fit.names, namesOf(fit.factors), fit.loadings, [
        { key: "errorVariance", label: "Error variance", digits: 3, values: fit.errorVariances },
      ]),
    },
    charts: { factors: paths, ...others },
    warnings: fit.warnings,
  };
}
