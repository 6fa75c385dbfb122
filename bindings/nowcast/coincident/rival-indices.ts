// What the coincident index is compared with: the classic indices, and the reference dates of the business cycle.
import { TrendMeans } from "../../../assembly/nowcast/coincident/kinds.ts";
import { lastDayOf, parsePeriod, Timeline } from "../../data/calendar.ts";
import type { Recessions } from "../../data/recessions.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { engine } from "../../engine/kernels.ts";
import { type CoincidentSettings, fitCoincident } from "./coincident-model.ts";
import type { GrowthSeries } from "./growth-series.ts";

/** The month of an index's highest value around a reference peak, or of its lowest around a reference trough. */
export interface TurningPoint {
  readonly index: string;
  readonly type: "peak" | "trough";
  readonly reference: string;
  readonly period: string;
  /** The months from the reference date to the turning point. It is negative if the index turned first. */
  readonly lag: number;
}

/** A turning point is sought in this window around its reference date. Mariano and Murasawa (2003) give no rule. */
const MONTHS_BEFORE = 11;
const MONTHS_AFTER = 6;

export const CONFERENCE_BOARD = "conference-board";
export const TREND_MEANS = { raw: TrendMeans.Raw, standardized: TrendMeans.Standardized };

/** The monthly growth of each rival index. The Stock-Watson model has the orders of `settings`; the paper chooses them anew. */
export function rivalGrowth(
  columns: readonly GrowthSeries[],
  settings: CoincidentSettings,
  trendMeans: keyof typeof TREND_MEANS,
): Series[] {
  const monthly = columns.filter(({ quarterly }) => !quarterly);
  const stockWatson = { ...settings, unitShocks: true, estimatesMeans: false, starts: 1, initial: {} };
  const { problem, coordinates } = fitCoincident(monthly, stockWatson);
  const growth = engine.run((kernels) => kernels.rivalIndexGrowth(problem, coordinates, TREND_MEANS[trendMeans]));
  return Object.entries({
    "stock-watson": growth.stockWatson,
    "stock-watson-cumulative": growth.stockWatsonCumulative,
    composite: growth.composite,
    [CONFERENCE_BOARD]: growth.conferenceBoard,
  }).map(([name, values]) => makeSeries(name, values.slice(), monthly[0].series.calendar));
}

export function turningPointsOf({ name, values, calendar }: Series, recessions: Recessions): TurningPoint[] {
  if (!calendar) return [];
  const timeline = Timeline.of(calendar);
  return recessions.flatMap((dates) =>
    (["peak", "trough"] as const).flatMap((type, j) => {
      const reference = timeline.positionOf(lastDayOf(parsePeriod(dates[j])));
      if (reference < 0 || reference >= values.length) return [];
      const first = Math.max(reference - MONTHS_BEFORE, 0);
      const window = values.subarray(first, reference + MONTHS_AFTER + 1);
      const extreme = first + window.indexOf(type === "peak" ? Math.max(...window) : Math.min(...window));
      return [{ index: name, type, reference: dates[j], period: timeline.name(extreme), lag: extreme - reference }];
    }),
  );
}
