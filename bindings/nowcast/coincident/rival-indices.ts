// Indices from growth rates, the classic ones among them, and their turning points.
import { exp, ln } from "../../core/elementary.ts";
import { lastDayOf, parsePeriod, Timeline } from "../../data/calendar.ts";
import type { Recessions } from "../../data/recessions.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { copyRow } from "../../engine/dense.ts";
import { type CoincidentSettings, fitCoincident, type GrowthSeries, parameterNames } from "./coincident-model.ts";

/** An index's extreme near a reference date. */
export interface TurningPoint {
  readonly index: string;
  readonly type: "peak" | "trough";
  readonly reference: string;
  readonly period: string;
  /** In months after the reference date. */
  readonly lag: number;
}

const [MONTHS_BEFORE, MONTHS_AFTER] = [11, 6];
/** The Conference Board's weights leave out growth this many standard deviations from the mean. */
const OUTLYING = 3;

export const meanOf = (values: ArrayLike<number> & Iterable<number>): number =>
  [...values].reduce((a, b) => a + b, 0) / values.length;

export function deviationOf(values: Float64Array): number {
  const mean = meanOf(values);
  return Math.sqrt(values.reduce((total, value) => total + (value - mean) * (value - mean), 0) / (values.length - 1));
}

/** One in the first month. */
export function indexOf(growth: Series): Series {
  const logs = growth.values.slice().fill(0, 0, 1);
  for (let t = 1; t < logs.length; t++) logs[t] += logs[t - 1];
  return { ...growth, values: logs.map((log) => exp(log / 100)) };
}

function composite(rows: readonly Float64Array[], deviations: readonly number[]): Float64Array {
  return rows[0].map((_, t) => {
    const seen = [...rows.keys()].filter((i) => !Number.isNaN(rows[i][t]));
    return (
      seen.reduce((total, i) => total + rows[i][t] / deviations[i], 0) /
      (seen.reduce((total, i) => total + 1 / deviations[i], 0) || 1)
    );
  });
}

/** The growth of each, in percent of logs. */
export function rivalGrowth(
  monthly: readonly GrowthSeries[],
  settings: CoincidentSettings,
  scalesMeans: boolean,
): Series[] {
  const { calendar } = monthly[0].series;
  const own = { ...settings, unitShocks: true, estimatesMeans: false, starts: 1, initial: {} };
  const found = fitCoincident(
    monthly,
    own,
    true,
    monthly.map(({ mean, scale }) => (scalesMeans ? mean / scale : mean)),
  );
  const sign = Math.sign(
    parameterNames(monthly, own).reduce(
      (total, name, k) => total + (name.startsWith("loading") ? found.parameters[k] : 0),
      0,
    ),
  );
  const sums = copyRow(found.paths, 1);
  const rows = monthly.map(({ series }) => series.values);
  const symmetric = rows.map((values) =>
    values.map((growth) => (200 * (exp(growth / 100) - 1)) / (exp(growth / 100) + 1)),
  );
  const calm = symmetric.map((values) => {
    const seen = values.filter((value) => !Number.isNaN(value));
    const [mean, deviation] = [meanOf(seen), deviationOf(seen)];
    return deviationOf(seen.filter((value) => Math.abs(value - mean) <= OUTLYING * deviation)) || deviation;
  });
  return Object.entries({
    "stock-watson": copyRow(found.paths, 0).map((value) => sign * (value + found.settledFactor)),
    "stock-watson-cumulative": sums.map((sum, t) => sign * (sum - (sums[t - 1] ?? 0) + found.settledFactor)),
    composite: composite(
      rows,
      monthly.map(({ scale }) => scale),
    ),
    "conference-board": composite(symmetric, calm).map((growth) => 100 * ln((200 + growth) / (200 - growth))),
  }).map(([name, values]) => makeSeries(name, values, calendar));
}

export function turningPointsOf({ name, values, calendar }: Series, recessions: Recessions): TurningPoint[] {
  if (!calendar) return [];
  const timeline = Timeline.of(calendar);
  return recessions.flatMap((dates) =>
    (["peak", "trough"] as const).flatMap((type, j) => {
      const at = timeline.positionOf(lastDayOf(parsePeriod(dates[j])));
      if (at < 0 || at >= values.length) return [];
      const first = Math.max(at - MONTHS_BEFORE, 0);
      const window = values.subarray(first, at + MONTHS_AFTER + 1);
      const found = first + window.indexOf(type === "peak" ? Math.max(...window) : Math.min(...window));
      return [{ index: name, type, reference: dates[j], period: timeline.name(found), lag: found - at }];
    }),
  );
}
