import { lastObserved, type Series } from "../data/series.ts";
import { windowOf } from "../data/slice.ts";
import { formatPercent } from "./numbers.ts";
import type { Band, TimePane } from "./view.ts";

const INNER_LEVEL = 0.5;
const HISTORY_AT_LEAST = 16;
const HISTORY_PER_FORECAST = 4;

/** The levels of a fan's bands, the widest first. */
export function fanLevels(level: number): number[] {
  return level > INNER_LEVEL ? [level, INNER_LEVEL] : [level];
}

export function fanLegend(level: number): string {
  return `Shaded: ${fanLevels(level).reverse().map(formatPercent).join(" and ")} intervals.`;
}

/** The end of a series' history, and its forecasts. An undated forecast is placed after the history by padding. */
export function fanPane(history: Series, estimate: Series, bands: readonly Band[]): TimePane {
  const end = history.calendar ? lastObserved(history) + 1 : history.values.length;
  const length = Math.min(end, Math.max(HISTORY_AT_LEAST, HISTORY_PER_FORECAST * estimate.values.length));
  const place = (series: Series): Series =>
    history.calendar ? series : windowOf(series, -end, end + series.values.length);
  const recent = windowOf(history, end - length, length);
  return {
    observed: history.calendar ? recent : windowOf(recent, length - end, end),
    estimate: place(estimate),
    bands: bands.map(({ lower, upper }) => ({ lower: place(lower), upper: place(upper) })),
    clipsExtremes: true,
  };
}
