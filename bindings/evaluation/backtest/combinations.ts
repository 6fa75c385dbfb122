// Combines the forecasts of a backtest's models, from what was known at each origin.
import { denseOfRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { PointForecast } from "./equations.ts";
import { byHorizon, type Combination, type Entry } from "./track-record.ts";

/** The median has no standard error. */
function medianForecast(forecasts: readonly PointForecast[]): PointForecast {
  const sorted = forecasts.map(({ estimate }) => estimate).sort((a, b) => a - b);
  return { estimate: (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 };
}

function mixture(forecasts: readonly PointForecast[], weights: Float64Array): PointForecast {
  const estimates = Float64Array.from(forecasts, ({ estimate }) => estimate);
  const standardErrors = Float64Array.from(forecasts, ({ standardError = Number.NaN }) => standardError);
  return engine.run((kernels) => kernels.mixForecasts(estimates, standardErrors, weights));
}

/** The weights use the errors at the entry's horizon whose outcomes had been published by its origin. */
function inverseMseWeights(entry: Entry, sameHorizon: readonly Entry[], members: readonly number[]): Float64Array {
  const errors = sameHorizon
    .filter(({ position }) => position <= entry.lastKnown)
    .map(({ forecasts, position }) => members.map((m) => forecasts[m].estimate - entry.known(position)))
    .filter((row) => row.every(Number.isFinite));
  return engine.run((kernels) => kernels.inverseMseWeights(denseOfRows(errors, members.length)));
}

/**
 * Appends each combination's forecast to every entry. Its members are those of the first `models` that gave a forecast.
 */
export function addCombinations(entries: readonly Entry[], models: number, combinations: readonly Combination[]): void {
  const groups = byHorizon(entries);
  for (const entry of entries) {
    const members = [...entry.forecasts.slice(0, models).keys()].filter(
      (m) => !Number.isNaN(entry.forecasts[m].estimate),
    );
    const forecasts = members.map((m) => entry.forecasts[m]);
    const combine: Record<Combination, () => PointForecast> = {
      median: () => medianForecast(forecasts),
      mean: () => mixture(forecasts, new Float64Array(members.length).fill(1)),
      "inverse-mse": () => mixture(forecasts, inverseMseWeights(entry, groups.get(entry.horizon) ?? [], members)),
    };
    for (const combination of combinations) entry.forecasts.push(combine[combination]());
  }
}
