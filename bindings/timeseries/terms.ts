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

/** Where no term can be restricted. */
export type Detrending = "none" | "constant" | "trend";

/** How many powers of time, from 0, each takes out. */
export const POWERS: Readonly<Record<Detrending, number>> = { none: 0, constant: 1, trend: 2 };

/** Restricted terms come first. */
const FIXED_TERMS: Readonly<Record<Deterministic, readonly ("constant" | "trend")[]>> = {
  none: [],
  "restricted-constant": ["constant"],
  constant: ["constant"],
  "restricted-trend": ["trend", "constant"],
  trend: ["constant", "trend"],
};

/** What a model has besides lags. */
export interface Terms {
  readonly deterministic: Deterministic;
  /** The number of seasons, if there are centered dummies for all but the last. */
  readonly seasons?: number;
  /** From the data's first period, and as far past their last as it was given. */
  readonly exogenous?: Panel;
}

export function restrictedCount({ deterministic }: Terms): number {
  return Number(deterministic.startsWith("restricted"));
}

/** The season of the first period, from 0. Only months and quarters have one of their own. */
function firstSeason(calendar: Calendar | undefined, seasons: number): number {
  if (!calendar || monthsIn(calendar.frequency) === 0 || PERIODS_PER_YEAR[calendar.frequency] !== seasons) return 0;
  return Math.floor((monthOfDay(Timeline.of(calendar).firstDay(0)) % 12) / monthsIn(calendar.frequency));
}

/** Over `length` periods from the first. The trend is 1 in the first period. */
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
      const own = over((t) => values[t] ?? Number.NaN);
      const gap = own.findIndex(Number.isNaN);
      if (gap < 0) return { name, values: own };
      throw new DataError(
        "missing-value",
        `The exogenous ${quote(name)} has no value in ${periodName(calendar, gap)}. To forecast, fit with its future values given.`,
      );
    }),
  ];
}
