// The deterministic and exogenous terms of a model of several series.
import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { type Calendar, monthOfDay, monthsIn, PERIODS_PER_YEAR, periodName, Timeline } from "../data/calendar.ts";
import type { Panel } from "../data/panel.ts";
import type { Variable } from "../data/sample.ts";

/**
 * `"constant"` and `"trend"` put a constant, or that and a trend, in every equation. In an error-correction model a
 * restricted term enters only the cointegrating relations, and `"restricted-trend"` has a free constant too.
 */
export type Deterministic = "none" | "restricted-constant" | "constant" | "restricted-trend" | "trend";

/** The deterministic terms of a model in which none can be restricted. `"trend"` has a constant too. */
export type Detrending = "none" | "constant" | "trend";

/** How many of the regressors 1, t each choice has. */
export const POWERS: Readonly<Record<Detrending, number>> = { none: 0, constant: 1, trend: 2 };

/** The terms of each case. A restricted term comes first, which is where the kernels look for it. */
const FIXED_TERMS: Readonly<Record<Deterministic, readonly ("constant" | "trend")[]>> = {
  none: [],
  "restricted-constant": ["constant"],
  constant: ["constant"],
  "restricted-trend": ["trend", "constant"],
  trend: ["constant", "trend"],
};

/** The regressors of a model other than the lags of its series. */
export interface Terms {
  readonly deterministic: Deterministic;
  /** The number of seasons, if there are centered dummies for all but the last. */
  readonly seasons?: number;
  /** The exogenous series. They start with the data, and keep any later values for forecasts. */
  readonly exogenous?: Panel;
}

export function restrictedCount({ deterministic }: Terms): number {
  return Number(deterministic.startsWith("restricted"));
}

/** The season of the first period, counted from 0. It is 0 unless the seasons are the months or quarters of the calendar. */
function firstSeason(calendar: Calendar | undefined, seasons: number): number {
  if (!calendar || monthsIn(calendar.frequency) === 0 || PERIODS_PER_YEAR[calendar.frequency] !== seasons) return 0;
  return Math.floor((monthOfDay(Timeline.of(calendar).firstDay(0)) % 12) / monthsIn(calendar.frequency));
}

/** Returns the terms over the first `length` periods: deterministic, then seasonal, then exogenous. The trend starts at 1. */
export function termsOf(
  { deterministic, seasons = 1, exogenous }: Terms,
  calendar: Calendar | undefined,
  length: number,
): Variable[] {
  const over = (value: (t: number) => number): Float64Array => new Float64Array(length).map((_, t) => value(t));
  const shift = firstSeason(calendar, seasons);
  return [
    ...FIXED_TERMS[deterministic].map((name) => ({ name, values: over((t) => (name === "trend" ? t + 1 : 1)) })),
    ...Array.from({ length: seasons - 1 }, (_, season) => ({
      name: `season${season + 1}`,
      values: over((t) => Number((t + shift) % seasons === season) - 1 / seasons),
    })),
    ...(exogenous?.series ?? []).map(({ name, values }) => {
      const inSample = over((t) => values[t] ?? Number.NaN);
      const gap = inSample.findIndex(Number.isNaN);
      if (gap < 0) return { name, values: inSample };
      throw new DataError(
        "missing-value",
        `The exogenous ${quote(name)} has no value in ${periodName(calendar, gap)}. To forecast, fit with its future values given.`,
      );
    }),
  ];
}
