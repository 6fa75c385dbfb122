import { drawFacts, testTable } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import { coefficientTable, convergenceFact, likelihoodFact, pathPanes, pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { PanelFactorIndex } from "./panel-factor-index.ts";

export function panelFactorIndexView(fit: PanelFactorIndex): View {
  const { index, standardErrors, periods, level, normality, likelihoodPath, thresholdIndex } = fit;
  return {
    title: "Panel factor index",
    facts: [
      ["Sample", `${index.series.length} units, ${periods[0]} to ${periods.at(-1)}`],
      ["Estimator", fit.estimator],
      ["Standard errors", fit.covariance ?? "none"],
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
      ...drawFacts(fit),
    ],
    tables: {
      index: pathTable("Index", index, standardErrors),
      coefficients: { ...coefficientTable(fit.coefficients, level), shown: 30 },
      tests: testTable("Normality of the innovations", [
        ["Skewness", normality.skewness],
        ["Kurtosis", normality.kurtosis],
        ["Both", normality.omnibus],
      ]),
      ...(thresholdIndex && { thresholds: pathTable("Threshold index", thresholdIndex) }),
    },
    charts: {
      index: () => ({
        type: "time",
        title: "Index",
        subtitle: `With ${formatPercent(level)} intervals.`,
        panes: pathPanes(index, standardErrors, level),
      }),
      ...(likelihoodPath.length > 0 && {
        likelihood: () => ({
          type: "curves" as const,
          title: "Log-likelihood",
          xLabel: "Iteration",
          panes: [{ x: likelihoodPath.map((_, j) => j + 1), y: likelihoodPath, omitsZero: true }],
        }),
      }),
    },
    warnings: fit.warnings,
  };
}
