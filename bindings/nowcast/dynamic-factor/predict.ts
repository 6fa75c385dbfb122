import { Status } from "../../../assembly/core/status.ts";
import { NumericalError } from "../../core/errors.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { makeSeries } from "../../data/series.ts";
import { copyRow, type Dense } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { factorNames } from "./blocks.ts";
import { type FactorModelCore, toKernelModel } from "./fitted-model.ts";
import { Grid } from "./grid.ts";

type Prediction = ReturnType<Kernels["predictFactorModel"]>;

export function predictOnGrid(core: FactorModelCore, grid: Grid, y: Dense, cells = new Int32Array(0)): Prediction {
  const prediction = engine.run((kernels) => kernels.predictFactorModel(toKernelModel(core, grid.quarterly), y, cells));
  if (prediction.status === Status.Ok) return prediction;
  if (prediction.status === Status.NotStationary)
    throw new NumericalError("not-stationary", "The factors' VAR is not stationary.");
  throw new NumericalError("overflow", "The data are too far from the scale that the model was estimated on.");
}

/** The mean and standard error of each wanted cell, given all of `data`. */
export function predictCells(
  core: FactorModelCore,
  data: Panel,
  wanted: readonly (readonly [series: number, position: number])[],
): Prediction {
  const grid = new Grid([data], wanted);
  const starts = data.series.map((series, j) => grid.rowOf(series, j, 0));
  const cells = Int32Array.from(wanted, ([j, position]) => (starts[j] + position * grid.step(j)) * starts.length + j);
  return predictOnGrid(core, grid, grid.fill(data), cells);
}

/** The smoothed factors from the first period with a value to the last. */
export function smoothFactors(
  core: FactorModelCore,
  grid: Grid,
  data: Panel,
): { factors: Panel; factorStandardErrors: Panel } {
  const { means, standardErrors } = predictOnGrid(core, grid, grid.fill(data)).factors;
  const first = grid.calendar ? grid.firstRow : 0;
  const calendar = shiftCalendar(grid.calendar, first);
  const toPanel = (rows: Dense): Panel =>
    makePanel(factorNames(core.blocks).map((name, k) => makeSeries(name, copyRow(rows, k).slice(first), calendar)));
  return { factors: toPanel(means), factorStandardErrors: toPanel(standardErrors) };
}
