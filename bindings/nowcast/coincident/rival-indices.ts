// What the coincident index is compared with: the classic indices, and the reference dates of the business cycle.
import { TrendMeans } from "../../../assembly/nowcast/coincident/kinds.ts";
import { convergenceWarnings, toConvergence } from "../../core/iteration.ts";
import { lastDayOf, parsePeriod, Timeline } from "../../data/calendar.ts";
import type { Recessions } from "../../data/recessions.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { engine } from "../../engine/kernels.ts";
import { type CoincidentSettings, completeGrowth, fitCoincident, parameterNames } from "./coincident-model.ts";
import type { DirectedSeries } from "./direction.ts";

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

/** The one-factor model of the standardized monthly series, with shocks of unit variance, behind the Stock-Watson index. */
export interface StockWatsonModel {
  readonly coefficients: readonly Coefficient[];
  readonly logLikelihood: number;
}

export interface Rivals {
  /** The monthly growth of each rival index. */
  readonly growth: Series[];
  readonly stockWatson: StockWatsonModel;
  readonly warnings: string[];
}

/** The Stock-Watson model has the orders of `settings`; the paper chooses them anew. */
export function fitRivals(
  columns: readonly DirectedSeries[],
  settings: CoincidentSettings,
  trendMeans: keyof typeof TREND_MEANS,
  level: number,
): Rivals {
  const monthly = columns.filter(({ quarterly }) => !quarterly);
  const model = { ...settings, unitShocks: true, estimatesMeans: false, starts: 1, initial: {} };
  const { problem, coordinates, logLikelihood, stopReason, iterations } = fitCoincident(monthly, model);
  const data = {
    growth: completeGrowth(monthly),
    directions: Float64Array.from(monthly, ({ cyclicality }) => (cyclicality < 0 ? -1 : 1)),
    isGrowth: Int32Array.from(monthly, ({ isGrowth }) => Number(isGrowth)),
  };
  const rivals = engine.run((kernels) => kernels.rivalIndexGrowth(problem, coordinates, data, TREND_MEANS[trendMeans]));
  const growth = Object.entries({
    "stock-watson": rivals.stockWatson,
    "stock-watson-cumulative": rivals.stockWatsonCumulative,
    composite: rivals.composite,
    [CONFERENCE_BOARD]: rivals.conferenceBoard,
  }).map(([name, values]) => makeSeries(name, values.slice(), monthly[0].series.calendar));
  const coefficients = parameterNames(monthly, model).map((name, k) =>
    toCoefficient(name, rivals.parameters[k], rivals.standardErrors[k], level),
  );
  const warnings = convergenceWarnings(toConvergence(stopReason, iterations));
  return {
    growth,
    stockWatson: { coefficients, logLikelihood },
    warnings: warnings.map((warning) => `In the Stock-Watson model: ${warning}`),
  };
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
