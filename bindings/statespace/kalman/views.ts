import { makePanel } from "../../data/panel.ts";
import { makeSeries } from "../../data/series.ts";
import { coefficientTable, convergenceFact, pathTable } from "../../view/tables.ts";
import type { TimeChart, View } from "../../view/view.ts";
import type { EstimatedPath } from "../run.ts";
import { chartOf, filterFacts, lastStates, tableOf } from "../state-view.ts";
import type { StateSpaceFit } from "./fit-state-space.ts";
import type { KalmanFilter } from "./kalman-filter.ts";
import type { KalmanSmooth } from "./kalman-smooth.ts";
import type { StateDraws } from "./simulate-states.ts";

export function kalmanFilterView(result: KalmanFilter): View {
  const { filtered, predicted, innovations, predictedObservations, warnings } = result;
  return {
    title: "Kalman filter",
    facts: filterFacts(result, filtered),
    tables: {
      filtered: tableOf("Filtered states", filtered),
      predicted: tableOf("Predicted states", predicted),
      innovations: pathTable("Innovations", innovations, predictedObservations.standardErrors),
      last: lastStates(filtered),
    },
    charts: { states: () => chartOf("Filtered states", filtered) },
    warnings,
  };
}

export function kalmanSmoothView(result: Omit<KalmanSmooth, "kind">): View {
  const { smoothed, signals, data, warnings } = result;
  const signalChart = (): TimeChart => {
    const chart = chartOf("Data and their smoothed signals", signals);
    return { ...chart, panes: chart.panes.map((pane, j) => ({ ...pane, observed: data.series[j] })) };
  };
  return {
    title: "Kalman smoother",
    facts: filterFacts(result, smoothed),
    tables: {
      smoothed: tableOf("Smoothed states", smoothed),
      signals: tableOf("Smoothed signals", signals),
      last: lastStates(smoothed),
    },
    charts: { states: () => chartOf("Smoothed states", smoothed), signals: signalChart },
    warnings,
  };
}

export function stateSpaceFitView(fit: StateSpaceFit): View {
  const view = kalmanSmoothView(fit);
  return {
    ...view,
    title: "State-space model, by maximum likelihood",
    facts: [...view.facts, convergenceFact(fit)],
    tables: { coefficients: coefficientTable(fit.coefficients, fit.level), ...view.tables },
  };
}

/** The mean and standard deviation of the draws. */
function drawMoments({ values, draws, periods, stateNames, calendar }: StateDraws): EstimatedPath {
  const size = periods * stateNames.length;
  const average = (cell: number, of: (value: number) => number): number => {
    let total = 0;
    for (let at = cell; at < values.length; at += size) total += of(values[at]);
    return total / draws;
  };
  const means = Float64Array.from({ length: size }, (_, cell) => average(cell, (value) => value));
  const deviations = means.map((mean, cell) => Math.sqrt(average(cell, (value) => (value - mean) ** 2)));
  const [estimates, standardErrors] = [means, deviations].map((cells) =>
    makePanel(
      stateNames.map((name, j) =>
        makeSeries(
          name,
          cells.filter((_, cell) => cell % stateNames.length === j),
          calendar,
        ),
      ),
    ),
  );
  return { estimates, standardErrors };
}

export function stateDrawsView(result: StateDraws): View {
  const moments = drawMoments(result);
  return {
    title: "Draws of the states",
    facts: [
      ["Draws", String(result.draws)],
      ["Seed", String(result.seed)],
    ],
    tables: { moments: tableOf("Mean and standard deviation of the draws", moments), last: lastStates(moments) },
    charts: { states: () => chartOf("Mean of the draws", moments) },
    warnings: result.warnings,
  };
}
