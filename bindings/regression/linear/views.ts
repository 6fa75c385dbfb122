import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import { periods } from "../../data/series.ts";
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
import { formatFixed, formatNumber, formatPercent } from "../../view/numbers.ts";
import { intervalColumns, likelihoodFact, pathTable } from "../../view/tables.ts";
import type { Column, View } from "../../view/view.ts";
import { errorsFact, modelFacts, slopeFacts } from "../covariance-view.ts";
import type { Ols } from "./ols.ts";
import type { Prediction } from "./predict.ts";
import type { WaldTest } from "./wald-test.ts";

export function olsView(fit: Ols): View {
  const { outcome, coefficients, tests, wald, fitted, residuals, level, durbinWatson, aic, bic } = fit;
  const observed = { ...fitted, values: fitted.values.map((value, t) => value + residuals.values[t]) };
  return {
    title: `Least squares for ${outcome}`,
    facts: [
      sampleFact(fit.observations, residuals),
      ...modelFacts(fit),
      errorsFact(fit.errors),
      ...drawFacts(fit, "restricted wild", weightsDetail(fit)),
      ["R-squared", `${formatFixed(fit.rSquared, 4)} (adjusted ${formatFixed(fit.adjustedRSquared, 4)})`],
      ...slopeFacts(fit),
      ["Residual std. error", formatNumber(fit.residualStandardError)],
      likelihoodFact(fit.logLikelihood),
      ...(aic === undefined || bic === undefined
        ? []
        : [["AIC, BIC", `${formatFixed(aic, 2)}, ${formatFixed(bic, 2)}`] as const]),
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

const SHOWN_PREDICTIONS = 40;

export function predictionView(prediction: Prediction): View {
  const { outcome, estimates, standardErrors, confidenceInterval, predictionInterval, level, warnings } = prediction;
  const coverage = formatPercent(level);
  const columns: Column[] = [
    { key: "period", label: estimates.calendar ? "Period" : "Row" },
    ...intervalColumns(level),
    { key: "outcomeLower", label: "Outcome lower", digits: "own" },
    { key: "outcomeUpper", label: "Outcome upper", digits: "own" },
  ];
  const bands = confidenceInterval && predictionInterval ? [predictionInterval, confidenceInterval] : [];
  const reading = `The first ${coverage} interval is for the expected outcome, and the second for the outcome itself.`;
  return {
    title: `Predictions of ${outcome}`,
    facts: [["New rows", count(estimates.values.length, "row")]],
    tables: {
      predictions: {
        title: "Predictions",
        columns: standardErrors ? columns : columns.slice(0, 2),
        rows: () =>
          periods(estimates).map((period, t) => ({
            period,
            estimate: estimates.values[t],
            ...(standardErrors && {
              standardError: standardErrors.values[t],
              lower: confidenceInterval?.lower.values[t],
              upper: confidenceInterval?.upper.values[t],
              outcomeLower: predictionInterval?.lower.values[t],
              outcomeUpper: predictionInterval?.upper.values[t],
            }),
          })),
        shown: SHOWN_PREDICTIONS,
      },
    },
    charts: {
      predictions: () => ({
        type: "time",
        title: `Predictions of ${outcome}`,
        ...(standardErrors && {
          subtitle: `With ${coverage} intervals: dark for the expected outcome, light for the outcome.`,
        }),
        panes: [{ estimate: estimates, bands }],
      }),
    },
    ...(standardErrors && { reading: [reading] }),
    warnings,
  };
}
