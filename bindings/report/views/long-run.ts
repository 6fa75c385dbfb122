// Tests of integration, and single cointegrating relations.
import type { CointegratingRegression } from "../../cointegration/cointegrating-regression.ts";
import type { SelfNormalizedTest } from "../../cointegration/self-normalized-test.ts";
import type { ZeroSumTest } from "../../cointegration/zero-sum-test.ts";
import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import { DEFAULT_SIGNIFICANCE } from "../../distributions/tails.ts";
import type { IntegrationTest } from "../../timeseries/unit-root-test.ts";
import { formatNumber, formatPercent } from "../numbers.ts";
import type { Fact, View } from "../view.ts";
import {
  coefficientChart,
  drawFacts,
  equationsOf,
  nullCharts,
  residualChart,
  testedTable,
  testTable,
} from "./inference.ts";
import { sampleFact } from "./regression.ts";
import { estimateTable, intervalColumns, pathTable } from "./shared.ts";

const TESTS: Readonly<Record<IntegrationTest["method"], string>> = {
  adf: "Augmented Dickey-Fuller",
  "df-gls": "DF-GLS",
  "phillips-perron": "Phillips-Perron",
  "variance-ratio": "Variance ratio",
  kpss: "KPSS",
  "engle-granger": "Engle-Granger",
  shin: "Shin",
};

function optionalFact(label: string, value: number | undefined): Fact[] {
  return value === undefined ? [] : [[label, String(value)]];
}

export function integrationTestView(test: IntegrationTest): View {
  return {
    title: `${TESTS[test.method]} test of ${test.name}`,
    facts: [
      [
        "Null",
        `${test.null}: ${test.pValue > DEFAULT_SIGNIFICANCE ? "not " : ""}rejected at ${formatPercent(DEFAULT_SIGNIFICANCE)}`,
      ],
      ["Sample", count(test.observations, "row")],
      ["Terms", test.deterministic],
      ...optionalFact("Lagged differences", test.differenceLags),
      ...optionalFact("Lags of the variance", test.hacLags),
    ],
    tables: {
      test: testTable("Result", [[TESTS[test.method], test]], true),
      ...(test.coefficients && { coefficients: estimateTable("The regression", test.coefficients) }),
    },
    charts: {},
    warnings: test.warnings,
  };
}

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
      test: testTable("Result", [[equationsOf(test.restrictions), test]], true),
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

export function zeroSumTestView(test: ZeroSumTest): View {
  const [first, ...others] = test.names;
  return {
    title: "Test that the spreads are stationary (Wilms and Croux 2016)",
    facts: [["Estimator", test.estimator], ...drawFacts(test)],
    tables: {
      test: testTable("Result", [["Every relation's weights add to zero", test]]),
      sums: estimateTable(
        `Sums of the weights, in the relation with ${first}`,
        others.map((name, j) => ({ name, estimate: test.sums[j] })),
      ),
    },
    charts: nullCharts(test),
    warnings: test.warnings,
  };
}
