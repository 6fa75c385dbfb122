// Works out which short periods make up each long one. Those of one long period are called a run.
import { DataError } from "../core/errors.ts";
import { oneOf, type Rule } from "../core/options.ts";
import { grouped, quote } from "../core/wording.ts";
import { type Calendar, FREQUENCIES, type Frequency, monthsIn, periodName, Timeline } from "../data/calendar.ts";
import type { Conversion } from "../data/calendar-tools.ts";
import { firstObserved, lastObserved, missingValues, type Series } from "../data/series.ts";
import { windowOf } from "../data/slice.ts";

export const conversionRule: Rule = oneOf("sum", "mean", "first", "last");
export const conversionDefaults = { conversion: "sum" } as const satisfies { conversion: Conversion };

/** The filter looks for a steady state in runs up to this long. */
const LONGEST_CYCLE = 31;
const MAX_PERIODS = 200_000;
/** Days count from Thursday 1970-01-01, so this is the first Sunday. */
const SUNDAY = 3;

/** Cuts a series to the span from its first value to its last. */
export function trimmed(series: Series): Series {
  if (firstObserved(series) < 0) throw new DataError("empty-series", `${quote(series.name)} has no values.`);
  return windowOf(series, firstObserved(series), lastObserved(series) - firstObserved(series) + 1);
}

/** The calendar of the short periods that starts with a series. Weeks end on Sundays. */
export function finerCalendar({ calendar }: Series, frequency: Frequency): Calendar | undefined {
  const day = calendar && Timeline.of(calendar).firstDay(0);
  return day === undefined
    ? undefined
    : new Timeline(frequency, frequency === "weekly" ? SUNDAY + 7 * Math.ceil((day - SUNDAY) / 7) : day).calendarAt(0);
}

/** The frequency that has `ratio` periods in one of the series', if there is one. */
export function frequencyByRatio({ calendar }: Series, ratio: number): Frequency | undefined {
  return FREQUENCIES.find(
    (frequency) => calendar && monthsIn(frequency) > 0 && monthsIn(frequency) * ratio === monthsIn(calendar.frequency),
  );
}

/**
 * Gives the position of the first short period of each of a series' periods, and of the period after its last. `fine`
 * is the calendar of the short periods, or their number in each long one. A week belongs to the period in which it
 * ends.
 */
export function boundsOf(series: Series, fine: Calendar | number): number[] {
  const positions = Array.from({ length: series.values.length + 1 }, (_, k) => k);
  if (typeof fine === "number") return positions.map((k) => k * fine);
  if (!series.calendar || FREQUENCIES.indexOf(fine.frequency) > FREQUENCIES.indexOf(series.calendar.frequency))
    throw new DataError(
      "frequency-mismatch",
      `${quote(series.name)} is ${series.calendar?.frequency ?? "undated"}, so it cannot be spread over ${fine.frequency} periods.`,
    );
  const [short, long] = [Timeline.of(fine), Timeline.of(series.calendar)];
  return positions.map((k) => short.positionOf(long.firstDay(k)));
}

export interface Runs {
  /** Each sum stands in the last period that it covers, and all other periods hold NaN. */
  readonly values: Float64Array;
  /** One in each period whose sum goes on into the next period, and otherwise zero. */
  readonly carries: Int32Array;
  /** The length of the runs, if all have the same. */
  readonly ratio?: number;
  /** The period of the Kalman filter's steady state. */
  readonly cycle: number;
}

/** Treats values as observations of single periods, with nothing summed. */
export function pointValues(values: Float64Array): Runs {
  return { values, carries: new Int32Array(values.length), cycle: 1 };
}

/**
 * Places a series on `length` short periods. A mean becomes a sum, and a first or last value is a sum of one period.
 */
export function layOut(
  { name, calendar, values: totals }: Series,
  bounds: readonly number[],
  conversion: Conversion,
  length: number,
): Runs {
  if (length > MAX_PERIODS)
    throw new DataError(
      "too-large",
      `The result would have ${grouped(length)} periods; the most is ${grouped(MAX_PERIODS)}.`,
    );
  const [values, carries] = [missingValues(length), new Int32Array(length)];
  totals.forEach((total, k) => {
    const [first, end] = [bounds[k], bounds[k + 1]];
    if (first === end && Number.isNaN(total)) return;
    if (first === end)
      throw new DataError(
        "shape-mismatch",
        `${quote(name)} has a value in ${periodName(calendar, k)}, which has no trading day. Set it to null.`,
      );
    values[conversion === "first" ? first : end - 1] = conversion === "mean" ? total * (end - first) : total;
    if (conversion === "sum" || conversion === "mean") carries.fill(1, first, end - 1);
  });
  const ratio = bounds[1] - bounds[0];
  const even = bounds.every((bound, k) => bound === bounds[0] + k * ratio);
  return { values, carries, ...(even && { ratio }), cycle: even && ratio <= LONGEST_CYCLE ? ratio : 1 };
}
