import { makePanel } from "../../data/panel.ts";
import {
  coefficientChart,
  drawFacts,
  equationsOf,
  residualChart,
  sampleFact,
  testedTable,
  testTable,
  weightsDetail,
} from "../../view/inference.ts";
import { formatFixed, formatNumber } from "../../view/numbers.ts";
import { likelihoodFact, pathTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { errorsFact } from "../covariance-view.ts";
import type { Ols } from "./ols.ts";
import type { WaldTest } from "./wald-test.ts";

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
