import { count } from "../../core/wording.ts";
import { sampleFact } from "../../view/inference.ts";
import { longRows, SERIES_AND_PERIOD } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import type { RollingForecasts } from "./rolling-forecasts.ts";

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
