import { formatFixed } from "../../view/numbers.ts";
import { coefficientTable, likelihoodFact, seriesTable, spanOf } from "../../view/tables.ts";
import type { Fact, View } from "../../view/view.ts";
import { filledChart } from "../filled-view.ts";
import type { Disaggregation } from "./disaggregate.ts";

export function disaggregationView(fit: Disaggregation): View {
  const { series, standardErrors, coefficients, rho, logLikelihood, level } = fit;
  const fitted: Fact[] = [
    ...(rho === undefined ? [] : [["rho", formatFixed(rho, 3)] as const]),
    ...(logLikelihood === undefined ? [] : [likelihoodFact(logLikelihood)]),
  ];
  return {
    title: `Disaggregation of ${series.name}`,
    facts: [["Method", fit.method], ["Conversion", fit.conversion], ["Result", spanOf(series)], ...fitted],
    tables: {
      series: seriesTable("Estimates", series, standardErrors),
      ...(coefficients.length > 0 && { coefficients: { ...coefficientTable(coefficients, level), leads: true } }),
    },
    charts: { series: () => filledChart(series, fit.uniform, standardErrors, level, "the target, spread evenly") },
    warnings: fit.warnings,
  };
}
