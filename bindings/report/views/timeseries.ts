import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import type { ArchTest } from "../../timeseries/arch-test.ts";
import type { Autoregression } from "../../timeseries/autoregression.ts";
import { formatFixed, formatNumber } from "../numbers.ts";
import type { View } from "../view.ts";
import {
  coefficientChart,
  drawCharts,
  drawFacts,
  nullCharts,
  residualChart,
  testedTable,
  testTable,
  weightsDetail,
} from "./inference.ts";
import { sampleFact } from "./regression.ts";
import { pathTable } from "./shared.ts";

export function autoregressionView(fit: Autoregression): View {
  const { coefficients, persistence, level, residuals, lags } = fit;
  return {
    title: `Autoregression of ${fit.data.name} with ${count(lags, "lag")}`,
    facts: [
      sampleFact(fit.observations, residuals),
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
