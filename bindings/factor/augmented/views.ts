// The views of regressions on estimated factors.
import { count } from "../../core/wording.ts";
import { makePanel, namesOf } from "../../data/panel.ts";
import { type Series, withValues } from "../../data/series.ts";
import { fanPane } from "../../view/fan.ts";
import {
  coefficientChart,
  drawCharts,
  drawFacts,
  residualChart,
  sampleFact,
  testedTable,
  testTable,
  weightsDetail,
} from "../../view/inference.ts";
import { formatNumber, formatPercent } from "../../view/numbers.ts";
import { intervalColumns, pathTable, spanOf } from "../../view/tables.ts";
import type { Band, Chart, View } from "../../view/view.ts";
import { factorCharts, loadingTable } from "../loadings-view.ts";
import type { DirectForecast, FactorForecast, ForecastInterval } from "./factor-forecast.ts";
import type { FactorRegression } from "./factor-regression.ts";
import type { FactorSubset } from "./select-factor-subset.ts";

export function factorRegressionView(fit: FactorRegression): View {
  const { coefficients, level, residuals, factors } = fit;
  const table = testedTable(coefficients, level);
  const withBias = {
    ...table,
    columns: [...table.columns, { key: "bias", label: "Bias", digits: "own" as const }],
    rows: () => table.rows().map((row, j) => ({ ...row, bias: coefficients[j].bias })),
  };
  return {
    title: `Factor-augmented regression for ${fit.outcome}, ${count(fit.horizon, "period")} ahead`,
    facts: [
      sampleFact(fit.observations, residuals),
      ["Factors", `${factors.series.length}, of ${count(fit.names.length, "series", "series")}`],
      ["Standard errors", `HAC, ${fit.kernel} kernel, bandwidth ${formatNumber(fit.bandwidth, 3)}`],
      ...drawFacts(fit, fit.scheme, weightsDetail(fit), fit.interval),
    ],
    tables: {
      coefficients: fit.draws > 0 ? withBias : table,
      loadings: { ...loadingTable(fit.names, namesOf(factors), fit.loadings), shown: 0 },
      factors: pathTable("Factors", factors),
      residuals: pathTable("Residuals", makePanel([residuals])),
    },
    charts: {
      coefficients: () => coefficientChart(coefficients, level),
      ...drawCharts(coefficients, fit.replicates, level),
      ...factorCharts(fit, "Factors"),
      residuals: () => residualChart(residuals),
    },
    warnings: fit.warnings,
  };
}

export function factorForecastView(result: FactorForecast): View {
  const { forecasts, level, factors, factorIntervals } = result;
  const [estimate] = result.estimates.series;
  const bandOf = (target: (forecast: DirectForecast) => ForecastInterval): Band => {
    const [lower, upper] = [0, 1].map(
      (end): Series =>
        withValues(
          estimate,
          Float64Array.from(forecasts, (forecast) => target(forecast).interval[end]),
        ),
    );
    return { lower, upper };
  };
  const fan = (): Chart => ({
    type: "time",
    title: `Forecasts of ${estimate.name}`,
    subtitle: `Shaded: ${formatPercent(level)} intervals for the conditional mean and for the outcome.`,
    panes: [fanPane(result.history.series[0], estimate, [bandOf((forecast) => forecast), bandOf(({ mean }) => mean)])],
  });
  const panes = factors.series.map((one, k) => ({
    title: one.name,
    estimate: one,
    bands: factorIntervals ? [{ lower: factorIntervals.lower.series[k], upper: factorIntervals.upper.series[k] }] : [],
  }));
  return {
    title: `Forecasts of ${estimate.name} from ${count(factors.series.length, "factor")}`,
    facts: [["Sample", spanOf(result.history.series[0])], ...drawFacts(result, result.interval)],
    tables: {
      forecasts: {
        title: "Forecasts",
        columns: [
          { key: "period", label: "Period" },
          ...intervalColumns(level),
          { key: "meanLower", label: "Mean from", digits: "own" },
          { key: "meanUpper", label: "to", digits: "own" },
          { key: "lags", label: "Own lags" },
        ],
        rows: () =>
          forecasts.map(({ period, estimate: value, standardError, interval: [lower, upper], mean, lags }) => ({
            period,
            estimate: value,
            standardError,
            lower,
            upper,
            meanLower: mean.interval[0],
            meanUpper: mean.interval[1],
            lags,
          })),
      },
      factors: pathTable("Factors", factors, factorIntervals?.standardErrors),
    },
    charts: {
      fan,
      ...(panes.length > 0 && { factors: () => ({ type: "time", title: "Factors", panes, shadesRecessions: true }) }),
    },
    warnings: result.warnings,
  };
}

export function factorSubsetView(result: FactorSubset): View {
  const { subsets, regression, panels } = result;
  const [forecast] = result.estimates.series;
  const sizes = [...new Set(subsets.map(({ factors }) => factors.length))].sort((a, b) => a - b);
  const best = sizes.map((size) => subsets.find(({ factors }) => factors.length === size)?.score ?? Number.NaN);
  return {
    title: `The factors that predict ${forecast.name}`,
    facts: [
      ["Chosen", `${result.selected.join(", ") || "none"}, by ${result.rule}`],
      ...drawFacts(result, `${result.trainingSize} training rows`),
      ["Forecast", `${formatNumber(forecast.values[0])}, ${count(result.horizon, "period")} ahead`],
    ],
    tables: {
      subsets: {
        title: "The best subsets",
        columns: [
          { key: "factors", label: "Factors" },
          { key: "score", label: "Score", digits: "own" },
        ],
        rows: () => subsets.map(({ factors, score }) => ({ factors: factors.join(", ") || "none", score })),
        shown: 8,
      },
      coefficients: testedTable(regression?.coefficients ?? [], regression?.level ?? 0),
      test: testTable("F test", [["The chosen factors have no effect", result.test]]),
      "marginal-r-squared": {
        title: "Each factor's share of each series' variance",
        columns: [
          { key: "factor", label: "Factor" },
          { key: "series", label: "Series" },
          { key: "share", label: "Share", digits: 3 },
        ],
        rows: () =>
          panels.flatMap(({ names, factors, marginalRSquared }) =>
            namesOf(factors).flatMap((factor, k) =>
              names.map((series, i) => ({ factor, series, share: marginalRSquared[i][k] })),
            ),
          ),
        shown: 0,
      },
    },
    charts: {
      scores: () => ({
        type: "curves",
        title: "The best score for each number of factors",
        xLabel: "Factors",
        panes: [{ x: sizes, y: best, dots: true, omitsZero: true }],
      }),
    },
    warnings: result.warnings,
  };
}
