import { DataError, OptionError } from "../core/errors.ts";
import { checkOptions, type Rule, type Rules } from "../core/options.ts";
import { phrase, quotedOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { type Calendar, lastDayOf, parsePeriod, shiftCalendar, Timeline, tryParsePeriod } from "./calendar.ts";
import { type Data, mapSeries, type SameShape } from "./panel.ts";
import { missingValues, type Series, withValues } from "./series.ts";

/** A period such as `2020-04-15`, `2020-04`, `2020Q2` or `2020`; for data with no calendar, a row counted from 1. */
export type PeriodName = string | number;

export const periodRule: Rule = {
  expected: 'a period such as "2020-04", "2020Q2" or "2020", or a row number if the data have no dates',
  forms: ["text"],
  accepts: (value) =>
    typeof value === "string" ? tryParsePeriod(value) !== undefined : Number.isInteger(value) && Number(value) >= 1,
};

/** Where the first or the last day of a period falls in a series. */
export function positionIn(
  series: { name: string; calendar?: Calendar },
  period: PeriodName,
  end: "first" | "last",
): number {
  if (series.calendar) {
    const named = parsePeriod(String(period));
    const timeline = Timeline.of(series.calendar);
    return end === "first" ? timeline.positionOf(named.day) : timeline.positionUpTo(lastDayOf(named));
  }
  if (typeof period === "number") return period - 1;
  throw new DataError(
    "frequency-mismatch",
    `${quote(series.name)} has no dates, so it has no period ${period}. Give a row number.`,
  );
}

/** `length` periods from position `first`. Those that the series lacks are missing. */
export function windowOf(series: Series, first: number, length: number): Series {
  const values = missingValues(Math.max(length, 0));
  const known = series.values.subarray(Math.max(first, 0), Math.max(first + length, 0));
  if (known.length > 0) values.set(known, Math.max(-first, 0));
  return withValues(series, values, shiftCalendar(series.calendar, first));
}

/** Options of {@link slice}. */
export interface SliceOptions {
  /** The first period kept. Default: each series' first. */
  readonly from?: PeriodName;
  /** The last period kept. Default: each series' last. */
  readonly to?: PeriodName;
}

export const sliceRules: Rules<SliceOptions> = { from: periodRule, to: periodRule };

/**
 * Keeps the periods that overlap the span from `from` to `to`.
 * @example slice(usEconomy(), { from: "2000", to: "2019Q4" });
 */
export function slice<Input extends Data>(data: Input, options: SliceOptions = {}): SameShape<Input> {
  checkOptions("slice", options, sliceRules);
  const { from, to } = options;
  return mapSeries(data, (series) => {
    const first = from === undefined ? 0 : positionIn(series, from, "first");
    const last = to === undefined ? Number.POSITIVE_INFINITY : positionIn(series, to, "last");
    // A span of closed days holds no period, although its ends are in order.
    const isClosed = (): boolean =>
      series.calendar !== undefined && parsePeriod(String(from)).day <= lastDayOf(parsePeriod(String(to)));
    if (from !== undefined && first > last && !isClosed())
      throw new OptionError(
        "invalid-option",
        phrase`slice: ${quotedOption("from")} (${from}) is after ${quotedOption("to")} (${String(to)}).`,
      );
    const start = Math.max(first, 0);
    return windowOf(series, start, Math.min(last + 1, series.values.length) - start);
  });
}
