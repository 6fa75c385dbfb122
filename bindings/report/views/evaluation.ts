import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import type { DieboldMariano } from "../../evaluation/diebold-mariano.ts";
import type { FluctuationTest } from "../../evaluation/fluctuation-test.ts";
import type { RollingForecasts } from "../../evaluation/rolling-forecasts.ts";
import { formatNumber } from "../numbers.ts";
import type { View } from "../view.ts";
import { testTable } from "./inference.ts";
import { sampleFact } from "./regression.ts";
import { longRows, pathTable, SERIES_AND_PERIOD } from "./shared.ts";

export function dieboldMarianoView(test: DieboldMariano): View {
  const [first, second] = test.losses.map((loss) => formatNumber(loss));
  return {
    title: "Diebold-Mariano test",
    facts: [
      ["Forecasts", `${test.observations}, ${count(test.horizon, "period")} ahead`],
      [`Mean ${test.loss} error`, `${first} for the first, ${second} for the second`],
    ],
    tables: { test: testTable("Result", [["Equal expected loss", test]]) },
    charts: {},
    warnings: test.warnings,
  };
}

export function rollingForecastsView({
  forecasts,
  errors,
  benchmarkErrors,
  scores,
  horizon,
  warnings,
}: RollingForecasts): View {
  const panes = forecasts.series.map((estimate, j) => ({
    title: estimate.name,
    estimate,
    observed: { ...estimate, values: estimate.values.map((value, t) => value + errors.series[j].values[t]) },
  }));
  const title = `Forecasts ${count(horizon, "period")} ahead`;
  return {
    title,
    facts: [sampleFact(forecasts.series[0].values.length, forecasts.series[0])],
    tables: {
      scores: {
        title: "Errors",
        columns: [
          { key: "name", label: "Series" },
          { key: "meanAbsoluteError", label: "Mean absolute", digits: "own" },
          { key: "rootMeanSquaredError", label: "Root mean square", digits: "own" },
          ...(benchmarkErrors ? [{ key: "relativeMeanSquaredError", label: "Relative MSE", digits: 4 }] : []),
        ],
        rows: () => [...scores],
      },
      forecasts: {
        title: "Forecasts",
        columns: [...SERIES_AND_PERIOD, { key: "forecast", label: "Forecast" }, { key: "error", label: "Error" }],
        rows: () => longRows({ forecast: forecasts, error: errors }),
        shown: 0,
      },
    },
    charts: { forecasts: () => ({ type: "time", title, subtitle: "Gray: the outcomes. Blue: the forecasts.", panes }) },
    warnings,
  };
}

export function fluctuationTestView(test: FluctuationTest): View {
  const { path } = test;
  const [lower, upper] = [-1, 1].map((sign) => ({
    ...path,
    values: path.values.map(() => sign * (test.criticalValues?.["5%"] ?? 0)),
  }));
  const subtitle = "Below zero the first forecasts are better. Outside the shaded band the test rejects at 5%.";
  return {
    title: "Fluctuation test (Giacomini and Rossi 2010)",
    facts: [["Forecasts", `${test.observations}, in windows of ${test.window}`]],
    tables: {
      test: testTable("Result", [["Equal expected loss at all times", test]], true),
      path: pathTable("The path", makePanel([path])),
    },
    charts: {
      path: () => ({
        type: "time",
        title: "Loss differences in a moving window",
        subtitle,
        panes: [{ estimate: path, bands: [{ lower, upper }] }],
      }),
    },
    warnings: test.warnings,
  };
}
