// Scores a backtest's forecasts by horizon.
import { EconwasmError } from "../../core/errors.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import { makeSeries, missingValues, type Series } from "../../data/series.ts";
import { normalCriticalValue } from "../../distributions/normal.ts";
import type { Test } from "../../distributions/tails.ts";
import { normalScores } from "../accuracy/density-scores.ts";
import { dieboldMariano } from "../accuracy/diebold-mariano.ts";
import { fluctuationTest } from "../accuracy/fluctuation-test.ts";
import { meanOf } from "../accuracy/sample-mean.ts";
import { errorScores, meanSquaredError } from "../accuracy/score-estimates.ts";
import type { PointForecast } from "./equations.ts";

/**
 * How a {@link backtest} may combine its models. `"inverse-mse"` weighs them by the errors that were known at the
 * origin.
 */
export type Combination = "mean" | "median" | "inverse-mse";

/** One model's record at one horizon. An error is the forecast less the outcome. */
export interface BacktestScore {
  readonly model: string;
  /** The time from the origin to the end of the period that is forecast. A horizon below zero is a backcast. */
  readonly horizon: number;
  readonly count: number;
  readonly rootMeanSquaredError: number;
  readonly meanAbsoluteError: number;
  readonly meanError: number;
  /** The share of forecasts on the outcome's side of the last known value. */
  readonly direction: number;
  /**
   * The mean log density at the outcomes; higher is better. Like `crps` and `coverage`, it takes each forecast as
   * normal, and needs standard errors.
   */
  readonly logScore?: number;
  /** The mean continuous ranked probability score; lower is better. */
  readonly crps?: number;
  /** The share of outcomes that lie within their intervals. */
  readonly coverage?: number;
  /** The root mean squared error over the benchmark's, in the periods that both forecast. */
  readonly relativeRmse?: number;
  /**
   * The test of equal squared errors, with the small-sample correction. A negative statistic favors the model over the
   * benchmark.
   */
  readonly dieboldMariano?: Test;
  /** The test of equal squared errors at all times. It needs 20 forecasts. */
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

/** With fewer forecasts, the windows of the fluctuation test would be too short to tell anything. */
const LEAST_FOR_FLUCTUATION = 20;

const shareOf = (events: readonly boolean[]): number => events.filter(Boolean).length / events.length;

/**
 * Groups the entries, from the longest horizon. If several vintages forecast a period at one horizon, the last counts.
 */
export function byHorizon(entries: readonly Entry[]): Map<number, Entry[]> {
  const groups = new Map<number, Map<number, Entry>>();
  for (const entry of entries)
    groups.set(entry.horizon, (groups.get(entry.horizon) ?? new Map()).set(entry.position, entry));
  return new Map([...groups].sort(([a], [b]) => b - a).map(([horizon, group]) => [horizon, [...group.values()]]));
}

/** Compares model m with the benchmark. The tests are left out where the forecasts are too few or the same. */
function compare(entries: readonly Entry[], m: number, benchmark: number, outcomes: Series): Partial<BacktestScore> {
  const shared = entries.filter(({ forecasts }) => !Number.isNaN(forecasts[benchmark].estimate));
  const pair = [m, benchmark].map((k) =>
    shared.map(({ forecasts, position }) => forecasts[k].estimate - outcomes.values[position]),
  );
  const relativeRmse = Math.sqrt(meanSquaredError(pair[0]) / meanSquaredError(pair[1]));
  if (!Number.isFinite(relativeRmse)) return {};
  // The tests count the horizon in periods of the target, from the last one that was known.
  const horizon = shared.reduce((most, { position, lastKnown }) => Math.max(most, position - lastKnown), 1);
  const isUnbroken = shared[shared.length - 1].position - shared[0].position === shared.length - 1;
  const calendar = isUnbroken ? shiftCalendar(outcomes.calendar, shared[0].position) : undefined;
  const [modelErrors, benchmarkErrors] = pair.map((errors) =>
    makeSeries("errors", Float64Array.from(errors), calendar),
  );
  try {
    const { statistic, pValue } = dieboldMariano(modelErrors, benchmarkErrors, { horizon });
    const comparison = { relativeRmse, dieboldMariano: { statistic, pValue } };
    if (shared.length < LEAST_FOR_FLUCTUATION) return comparison;
    const test = fluctuationTest(modelErrors, benchmarkErrors, { horizon });
    return {
      ...comparison,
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
    logScore: meanOf(scores.map(({ logScore }) => logScore)),
    crps: meanOf(scores.map(({ crps }) => crps)),
    coverage: shareOf(errors.map((error, t) => Math.abs(error) <= z * deviations[t])),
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
      const scored = all.filter(
        ({ forecasts, position }) => !Number.isNaN(forecasts[m].estimate - outcomes.values[position]),
      );
      if (scored.length === 0) return [];
      const forecasts = scored.map((entry) => entry.forecasts[m]);
      const errors = scored.map(({ position }, t) => forecasts[t].estimate - outcomes.values[position]);
      const first = scored[0].position;
      const dated = missingValues(scored[scored.length - 1].position + 1 - first);
      for (const [t, { position }] of scored.entries()) dated[position - first] = errors[t];
      const hits = scored.map(
        ({ known, lastKnown, position }, t) =>
          Math.sign(forecasts[t].estimate - known(lastKnown)) ===
          Math.sign(outcomes.values[position] - known(lastKnown)),
      );
      return {
        model,
        horizon,
        count: scored.length,
        ...errorScores(errors),
        direction: shareOf(hits),
        ...densityScores(forecasts, errors, level),
        ...(m !== benchmark && compare(scored, m, benchmark, outcomes)),
        errors: makeSeries(model, dated, shiftCalendar(outcomes.calendar, first)),
      };
    }),
  );
}
