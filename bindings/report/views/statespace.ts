import { count } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import { makeSeries } from "../../data/series.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import type { StateSpaceFit } from "../../statespace/fit-state-space.ts";
import type { KalmanFilter } from "../../statespace/kalman-filter.ts";
import type { KalmanSmooth } from "../../statespace/kalman-smooth.ts";
import type { EstimatedPath, StateSpaceResult } from "../../statespace/run.ts";
import type { StateDraws } from "../../statespace/simulate-states.ts";
import type { StructuralModel } from "../../statespace/structural-model.ts";
import { formatPercent } from "../numbers.ts";
import type { Fact, ResultTable, TimeChart, View } from "../view.ts";
import {
  coefficientTable,
  convergenceFact,
  intervalColumns,
  likelihoodFact,
  pathPanes,
  pathTable,
  spanOf,
} from "./shared.ts";

function filterFacts({ logLikelihood, diffusePeriods, data }: StateSpaceResult, { estimates }: EstimatedPath): Fact[] {
  return [
    ["Data", `${data.series.length} series, ${spanOf(estimates.series[0])}`],
    likelihoodFact(logLikelihood),
    ["Diffuse start", count(diffusePeriods, "period")],
  ];
}

function tableOf(title: string, { estimates, standardErrors }: EstimatedPath): ResultTable {
  return pathTable(title, estimates, standardErrors);
}

function lastStates({ estimates, standardErrors }: EstimatedPath): ResultTable {
  return {
    title: "States in the last period",
    columns: [{ key: "name", label: "State" }, ...intervalColumns(DEFAULT_LEVEL).slice(0, 2)],
    rows: () =>
      estimates.series.map(({ name, values }, j) => ({
        name,
        estimate: values.at(-1),
        standardError: standardErrors.series[j].values.at(-1),
      })),
  };
}

function chartOf(title: string, { estimates, standardErrors }: EstimatedPath, level = DEFAULT_LEVEL): TimeChart {
  return {
    type: "time",
    title,
    subtitle: `With ${formatPercent(level)} intervals.`,
    panes: pathPanes(estimates, standardErrors, level),
  };
}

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

export function structuralModelView(fit: StructuralModel): View {
  const { structure, components, coefficients, level, data, regressors, warnings } = fit;
  const { trend, seasons, fixedSeasonal, cycle } = structure;
  const parts = [
    `${trend} trend`,
    seasons > 0 && `${seasons} ${fixedSeasonal ? "fixed " : ""}seasons`,
    cycle && "cycle",
    regressors && count(regressors.series.length, "regressor"),
  ];
  const chart = (): TimeChart => {
    const { panes, ...rest } = chartOf(`Components of ${data.series[0].name}`, components, level);
    // With regressors the level is not on the scale of the data.
    return {
      ...rest,
      panes: panes.map((pane, k) =>
        k === 0 && !regressors ? { ...pane, title: "level, and the data", observed: data.series[0] } : pane,
      ),
    };
  };
  return {
    title: `Structural model of ${data.series[0].name}`,
    facts: [["Components", parts.filter(Boolean).join(", ")], ...filterFacts(fit, components), convergenceFact(fit)],
    tables: { coefficients: coefficientTable(coefficients, level), components: tableOf("Components", components) },
    charts: { components: chart },
    warnings,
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
