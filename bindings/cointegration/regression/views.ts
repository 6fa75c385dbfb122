import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import {
  coefficientChart,
  drawFacts,
  equationsOf,
  nullCharts,
  optionalFact,
  residualChart,
  sampleFact,
  testedTable,
  testTable,
} from "../../view/inference.ts";
import { formatNumber } from "../../view/numbers.ts";
import { intervalColumns, pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { CointegratingRegression } from "./cointegrating-regression.ts";
import type { SelfNormalizedTest } from "./self-normalized-test.ts";

export function cointegratingRegressionView(fit: CointegratingRegression): View {
  const { coefficients, level, residuals } = fit;
  return {
    title: `Cointegrating regression for ${fit.outcome}, by ${fit.method.toUpperCase()}`,
    facts: [
      sampleFact(fit.observations, residuals),
      [
        "Long-run variance",
        `${formatNumber(fit.longRunVariance)} (${fit.kernel} kernel, bandwidth ${formatNumber(fit.bandwidth, 3)})`,
      ],
      ...optionalFact("Leads", fit.leads),
      ...optionalFact("Lags", fit.differenceLags),
    ],
    tables: {
      coefficients: testedTable(coefficients, level),
      residuals: pathTable("Residuals", makePanel([residuals])),
    },
    charts: { residuals: () => residualChart(residuals), coefficients: () => coefficientChart(coefficients, level) },
    warnings: fit.warnings,
  };
}

export function selfNormalizedTestView(test: SelfNormalizedTest): View {
  const { coefficients, level, lags } = test;
  const [estimate, , ...bounds] = intervalColumns(level);
  return {
    title: `Test of the cointegrating regression for ${test.outcome} (Reichold and Jentsch 2022)`,
    facts: [
      ["Sample", count(test.observations, "row")],
      ["Normalizer", test.normalizer],
      ...drawFacts(test, lags !== undefined && `sieve of ${count(lags, "lag")}`),
    ],
    tables: {
      test: testTable("Result", [[equationsOf(test.restrictions), test]], { withCriticalValues: true }),
      coefficients: {
        title: "IM-OLS slopes",
        columns: [{ key: "name", label: "Name" }, estimate, ...bounds],
        rows: () =>
          coefficients.map(({ name, estimate: value, interval: [lower, upper] }) => ({
            name,
            estimate: value,
            lower,
            upper,
          })),
      },
    },
    charts: { ...nullCharts(test), coefficients: () => coefficientChart(coefficients, level) },
    warnings: test.warnings,
  };
}
