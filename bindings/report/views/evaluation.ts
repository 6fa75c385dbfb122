import { count } from "../../core/wording.ts";
import type { DieboldMariano } from "../../evaluation/diebold-mariano.ts";
import type { RollingForecasts } from "../../evaluation/rolling-forecasts.ts";
import { formatNumber } from "../numbers.ts";
import type { View } from "../view.ts";
import { testTable } from "./inference.ts";
import { sampleFact } from "./regression.ts";
import { longRows, SERIES_AND_PERIOD } from "./shared.ts";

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

export function rollingForecastsView({ forecasts, errors, scores, horizon, warnings }: RollingForecasts): View {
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
