import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import type { CovarianceRecord } from "../../regression/covariance.ts";
import type { Ols } from "../../regression/ols.ts";
import type { WaldTest } from "../../regression/wald-test.ts";
import type { Bootstrap } from "../../resampling/bootstrap.ts";
import { formatFixed, formatNumber } from "../numbers.ts";
import type { Fact, View } from "../view.ts";
import {
  coefficientChart,
  drawCharts,
  drawFacts,
  equationsOf,
  residualChart,
  testedTable,
  testTable,
  weightsDetail,
} from "./inference.ts";
import { likelihoodFact, pathTable, spanOf } from "./shared.ts";

export function sampleFact(observations: number, residuals: Series): Fact {
  return ["Sample", [count(observations, "row"), residuals.calendar && spanOf(residuals)].filter(Boolean).join(", ")];
}

export function errorsFact({ method, clusters, kernel, bandwidth = 0, prewhitened }: CovarianceRecord<string>): Fact {
  const hac =
    kernel && `HAC, ${kernel} kernel, bandwidth ${formatNumber(bandwidth, 3)}${prewhitened ? ", prewhitened" : ""}`;
  return ["Standard errors", hac ?? (clusters ? `by ${clusters} clusters` : method.replace(/^hc/, "HC"))];
}

export function olsView(fit: Ols): View {
  const { outcome, coefficients, tests, wald, fitted, residuals, level, durbinWatson } = fit;
  const observed = { ...fitted, values: fitted.values.map((value, t) => value + residuals.values[t]) };
  return {
    title: `Least squares for ${outcome}`,
    facts: [
      sampleFact(fit.observations, residuals),
      errorsFact(fit.errors),
      ...drawFacts(fit, "restricted wild", weightsDetail(fit)),
      ["R-squared", `${formatFixed(fit.rSquared, 4)} (adjusted ${formatFixed(fit.adjustedRSquared, 4)})`],
      ["Residual std. error", formatNumber(fit.residualStandardError)],
      likelihoodFact(fit.logLikelihood),
      ...(durbinWatson === undefined ? [] : [["Durbin-Watson", formatFixed(durbinWatson, 3)] as const]),
    ],
    tables: {
      coefficients: testedTable(coefficients, level),
      ...(wald && { wald: waldTestView(wald).tables.test }),
      tests: testTable("Residual tests", [
        ["Equal variances (Breusch-Pagan)", tests.breuschPagan],
        ["No autocorrelation (Breusch-Godfrey)", tests.breuschGodfrey],
        ["Normality (Jarque-Bera)", tests.jarqueBera],
        ["Linearity (RESET)", tests.reset],
      ]),
      fitted: pathTable("Fitted values and residuals", makePanel([fitted, residuals])),
    },
    charts: {
      coefficients: () => coefficientChart(coefficients, level),
      fit: () => ({
        type: "time",
        title: outcome,
        subtitle: "Gray: the data. Blue: fitted.",
        panes: [{ observed, estimate: fitted }],
      }),
      residuals: () => residualChart(residuals),
    },
    warnings: fit.warnings,
  };
}

export function waldTestView(test: WaldTest): View {
  return {
    title: "Wald test",
    facts: [],
    tables: { test: testTable("Wald test", [[equationsOf(test.restrictions), test]]) },
    charts: {},
    warnings: test.warnings,
  };
}

export function bootstrapView(result: Bootstrap): View {
  const { coefficients, replicates, level, blockLength, lags } = result;
  const length = blockLength !== undefined && `length ${Number(blockLength.toPrecision(3))}`;
  return {
    title: "Bootstrap",
    facts: [
      ["Sample", count(result.observations, "row")],
      ...drawFacts(result, result.scheme, length, lags !== undefined && count(lags, "lag"), weightsDetail(result)),
      ["Intervals", result.interval],
    ],
    tables: { coefficients: testedTable(coefficients, level, "Statistics") },
    charts: drawCharts(coefficients, replicates, level),
    warnings: result.warnings,
  };
}
