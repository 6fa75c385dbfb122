import { count } from "../../core/wording.ts";
import { makePanel, namesOf } from "../../data/panel.ts";
import {
  coefficientChart,
  drawCharts,
  drawFacts,
  nullCharts,
  residualChart,
  sampleFact,
  testedTable,
  testTable,
  weightsDetail,
} from "../../view/inference.ts";
import { formatFixed, formatNumber } from "../../view/numbers.ts";
import { pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { ArchTest } from "./arch-test.ts";
import type { Autoregression } from "./autoregression.ts";

export function autoregressionView(fit: Autoregression): View {
  const { coefficients, persistence, level, residuals, lags } = fit;
  return {
    title: `Autoregression of ${fit.data.name} with ${count(lags, "lag")}`,
    facts: [
      sampleFact(fit.observations, residuals),
      ...(fit.exogenous ? [["Exogenous", namesOf(fit.exogenous).join(", ")] as const] : []),
      ["Standard errors", fit.scheme === "iid" ? "classical" : "HC0"],
      ...drawFacts(fit, fit.scheme, weightsDetail(fit), fit.interval),
      ["Residual std. error", formatNumber(fit.residualStandardError)],
      ["Largest root", formatFixed(fit.largestRoot, 4)],
    ],
    tables: {
      coefficients: testedTable(coefficients, level),
      persistence: { ...testedTable([persistence], level, "Sum of the lags"), shown: lags > 1 ? 1 : 0 },
      residuals: pathTable("Residuals", makePanel([residuals])),
    },
    charts: {
      coefficients: () => coefficientChart(coefficients, level),
      ...drawCharts(coefficients, fit.replicates, level),
      residuals: () => residualChart(residuals),
    },
    warnings: fit.warnings,
  };
}

export function archTestView(test: ArchTest): View {
  return {
    title: `Test that the errors of ${test.name} have no ARCH`,
    facts: [["Autoregression", count(test.lags, "lag")], ...drawFacts(test, "recursive iid")],
    tables: { test: testTable("Result", [[`Engle's LM, ARCH(${test.archLags})`, test]]) },
    charts: nullCharts(test),
    warnings: test.warnings,
  };
}
