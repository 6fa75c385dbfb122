// Combines a backtest's forecasts, and scores them by horizon.
import { EconwasmError } from "../../core/errors.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { makeSeries, missingValues, type Series } from "../../data/series.ts";
import { normalCriticalValue } from "../../distributions/normal.ts";
import type { Test } from "../../distributions/tails.ts";
import { normalScores } from "../accuracy/density-scores.ts";
import { dieboldMariano } from "../accuracy/diebold-mariano.ts";
import { fluctuationTest } from "../accuracy/fluctuation-test.ts";
import { errorScores } from "../accuracy/score-estimates.ts";
import type { PointForecast } from "./equations.ts";

/** How a {@link backtest} may combine its models. `"inverse-mse"` weighs them by the errors that were known at the origin. */
export type Combination = "mean" | "median" | "inverse-mse";

/** One model's record at one horizon. An error is the forecast less the outcome. */
export interface BacktestScore {
  readonly model: string;
  /** From the origin to the end of the period that is forecast. Below zero it is a backcast. */
  readonly horizon: number;
  readonly count: number;
  readonly rootMeanSquaredError: number;
  readonly meanAbsoluteError: number;
  readonly meanError: number;
  /** The share of forecasts on the outcome's side of the last known value. */
  readonly direction: number;
  /** This and the next two take each forecast as normal, and need standard errors. Higher is better. */
  readonly logScore?: number;
  /** Lower is better. */
  readonly crps?: number;
  readonly coverage?: number;
  /** Over the benchmark's, in the periods that both forecast. */
  readonly relativeRmse?: number;
  /** Of equal squared errors, with the small-sample correction. A negative statistic favors the model over the benchmark. */
  readonly dieboldMariano?: Test;
  /** It needs 20 forecasts. */
  readonly fluctuation?: Test & { readonly path: Series };
  readonly errors: Series;
}

/** One period at one origin, with each model's forecast. */
export interface Entry {
  readonly origin: string;
  readonly position: number;
  readonly horizon: number;
  /** The target as known at the origin, by its position in the full data, and the last position that is known. */
  readonly known: (position: number) => number;
  readonly lastKnown: number;
  readonly forecasts: PointForecast[];
}

const LEAST_KNOWN_ERRORS = 4;
const LEAST_FOR_FLUCTUATION = 20;
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const mean = (values: readonly number[]): number => sum(values) / values.length;
const square = (value: number): number => value * value;

/** Of several vintages with one horizon, the last counts. */
function byHorizon(entries: readonly Entry[]): Map<number, Entry[]> {
  const found = new Map<number, Map<number, Entry>>();
  for (const entry of entries)
    found.set(entry.horizon, (found.get(entry.horizon) ?? new Map()).set(entry.position, entry));
  return new Map([...found].sort(([a], [b]) => b - a).map(([horizon, own]) => [horizon, [...own.values()]]));
}

/** The mean and the deviation of the weighted mixture. */
function mixture(forecasts: readonly PointForecast[], weights: readonly number[]): PointForecast {
  const weighted = (term: (one: PointForecast) => number): number =>
    sum(forecasts.map((one, m) => weights[m] * term(one))) / sum(weights);
  const estimate = weighted((one) => one.estimate);
  return {
    estimate,
    standardError: Math.sqrt(
      weighted((one) => square(one.standardError ?? Number.NaN) + square(one.estimate - estimate)),
    ),
  };
}

function inverseErrors(entry: Entry, others: readonly Entry[], members: readonly number[]): number[] {
  const errors = others
    .filter(({ position }) => position <= entry.lastKnown)
    .map(({ forecasts, position }) => members.map((m) => forecasts[m].estimate - entry.known(position)))
    .filter((row) => row.every(Number.isFinite));
  const losses = members.map((_, k) =>
    errors.length < LEAST_KNOWN_ERRORS ? 1 : sum(errors.map((row) => square(row[k]))),
  );
  return losses.map((loss) => (losses.includes(0) ? Number(loss === 0) : 1 / loss));
}

/** Adds each combination's forecast to the entries. It is of those of the first `models` that have one. */
export function addCombinations(entries: readonly Entry[], models: number, combinations: readonly Combination[]): void {
  const groups = byHorizon(entries);
  for (const entry of entries) {
    const members = [...entry.forecasts.slice(0, models).keys()].filter(
      (m) => !Number.isNaN(entry.forecasts[m].estimate),
    );
    const forecasts = members.map((m) => entry.forecasts[m]);
    const sorted = forecasts.map(({ estimate }) => estimate).sort((a, b) => a - b);
    for (const combination of combinations) {
      if (combination === "median")
        entry.forecasts.push({ estimate: (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 });
      else
        entry.forecasts.push(
          mixture(
            forecasts,
            combination === "mean"
              ? members.map(() => 1)
              : inverseErrors(entry, groups.get(entry.horizon) ?? [], members),
          ),
        );
    }
  }
}

/** The tests are left out where the forecasts are too few or the same. */
function compare(entries: readonly Entry[], m: number, benchmark: number, outcomes: Series): Partial<BacktestScore> {
  const shared = entries.filter(({ forecasts }) => !Number.isNaN(forecasts[benchmark].estimate));
  const pair = [m, benchmark].map((k) =>
    shared.map(({ forecasts, position }) => forecasts[k].estimate - outcomes.values[position]),
  );
  const relativeRmse = Math.sqrt(sum(pair[0].map(square)) / sum(pair[1].map(square)));
  if (!Number.isFinite(relativeRmse)) return {};
  const horizon = shared.reduce((most, { position, lastKnown }) => Math.max(most, position - lastKnown), 1);
  const isUnbroken = shared[shared.length - 1].position - shared[0].position === shared.length - 1;
  const calendar = isUnbroken ? shiftCalendar(outcomes.calendar, shared[0].position) : undefined;
  const [own, rival] = pair.map((errors) => makeSeries("errors", Float64Array.from(errors), calendar));
  try {
    const { statistic, pValue } = dieboldMariano(own, rival, { horizon });
    const found = { relativeRmse, dieboldMariano: { statistic, pValue } };
    if (shared.length < LEAST_FOR_FLUCTUATION) return found;
    const test = fluctuationTest(own, rival, { horizon });
    return {
      ...found,
      fluctuation: {
        statistic: test.statistic,
        pValue: test.pValue,
        criticalValues: test.criticalValues,
        path: test.path,
      },
    };
  } catch (error) {
    if (error instanceof EconwasmError && ["too-few-rows", "constant-series", "too-large"].includes(error.code))
      return { relativeRmse };
    throw error;
  }
}

function densityScores(
  forecasts: readonly PointForecast[],
  errors: readonly number[],
  level: number,
): Partial<BacktestScore> {
  const deviations = forecasts.map(({ standardError = 0 }) => standardError);
  if (!deviations.every((deviation) => deviation > 0)) return {};
  const scores = errors.map((error, t) => normalScores(error, deviations[t], 0));
  const z = normalCriticalValue(level);
  return {
    logScore: mean(scores.map(({ logScore }) => logScore)),
    crps: mean(scores.map(({ crps }) => crps)),
    coverage: mean(errors.map((error, t) => Number(Math.abs(error) <= z * deviations[t]))),
  };
}

export function scoreEntries(
  entries: readonly Entry[],
  models: readonly string[],
  benchmark: number,
  outcomes: Series,
  level: number,
): BacktestScore[] {
  return [...byHorizon(entries)].flatMap(([horizon, all]) =>
    models.flatMap((model, m) => {
      const own = all.filter(
        ({ forecasts, position }) => !Number.isNaN(forecasts[m].estimate - outcomes.values[position]),
      );
      if (own.length === 0) return [];
      const forecasts = own.map((entry) => entry.forecasts[m]);
      const errors = own.map(({ position }, t) => forecasts[t].estimate - outcomes.values[position]);
      const first = own[0].position;
      const dated = missingValues(own[own.length - 1].position + 1 - first);
      for (const [t, { position }] of own.entries()) dated[position - first] = errors[t];
      const hits = own.map(
        ({ known, lastKnown, position }, t) =>
          Math.sign(forecasts[t].estimate - known(lastKnown)) ===
          Math.sign(outcomes.values[position] - known(lastKnown)),
      );
      return {
        model,
        horizon,
        count: own.length,
        ...errorScores(errors),
        direction: mean(hits.map(Number)),
        ...densityScores(forecasts, errors, level),
        ...(m !== benchmark && compare(own, m, benchmark, outcomes)),
        errors: makeSeries(model, dated, shiftCalendar(outcomes.calendar, first)),
      };
    }),
  );
}
