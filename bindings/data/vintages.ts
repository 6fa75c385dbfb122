// Data with their history of releases and revisions, and what was known of them on a given day.
import { DataError } from "../core/errors.ts";
import { checkNotFlattened } from "../core/flattened.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote, suggest } from "../core/wording.ts";
import { type Calendar, formatPeriod, lastDayOf, shiftCalendar, tryParsePeriod } from "./calendar.ts";
import { toPeriod } from "./date-cells.ts";
import { type Panel, panelWithWarnings } from "./panel.ts";
import { checkSeries, makeSeries, missingValues, type Series, type SeriesInfo, withTradingDays } from "./series.ts";
import type { Transformation } from "./transformations.ts";

/** The changes to one series, from the earliest. Days are counted from 1970-01-01. */
export interface SeriesChanges {
  /** The day of each release, which is a vintage that changed the series. */
  readonly days: Float64Array;
  /** For each release, the number of changes up to and including its own. */
  readonly ends: Float64Array;
  /** For each change, the position of its period on the series' calendar. */
  readonly positions: Float64Array;
  /** For each change, the new value. NaN withdraws the old one. */
  readonly values: Float64Array;
}

/** One series through all its vintages. A `pendingTransformation` holds for every vintage, in place of the `codes`. */
export interface SeriesHistory extends SeriesInfo {
  readonly name: string;
  /** It starts at the earliest period that any vintage has. */
  readonly calendar: Calendar;
  readonly changes: SeriesChanges;
  /** The transformations that the publisher prescribed, each from a day on. */
  readonly codes?: readonly { readonly day: number; readonly transformation?: Transformation }[];
  /** Set for a series from FRED-QD, which the command uses only if it is asked for. */
  readonly dialect?: "fred-qd";
}

/** Series as they were published over time. `readVintages` makes them, and {@link asOf} gives the data of one day. */
export interface Vintages {
  readonly kind: "vintages";
  /** The date of each vintage, from the earliest. One that is named by a month or a quarter is known at its end. */
  readonly dates: readonly string[];
  readonly series: readonly SeriesHistory[];
  readonly warnings: readonly string[];
}

export function isVintages(value: unknown): value is Vintages {
  return isRecord(value) && value.kind === "vintages";
}

/** The day at whose end a date's data are known. */
export function dayOfVintage(date: string | Date): number {
  const period = typeof date === "string" ? tryParsePeriod(date) : toPeriod(date);
  if (period) return lastDayOf(period);
  throw new DataError(
    "invalid-date",
    `The date of a vintage must be like 2020-04-15, 2020-04 or 2020Q2, not ${describe(date)}.`,
  );
}

export const dayName = (day: number): string => formatPeriod("daily", day);

function isHistory(history: SeriesHistory): boolean {
  const { days, ends, positions, values }: Partial<SeriesChanges> = history?.changes ?? {};
  return (
    [days, ends, positions, values].every((array) => array instanceof Float64Array) &&
    days?.length === ends?.length &&
    positions?.length === values?.length &&
    ends?.at(-1) === values?.length &&
    history.calendar !== undefined &&
    Array.isArray(history.codes ?? [])
  );
}

export function checkVintages(method: string, vintages: Vintages): Vintages {
  if (!isVintages(vintages))
    throw new DataError("invalid-data", `${method} takes the result of readVintages, not ${describe(vintages)}.`);
  const { dates, series, warnings } = vintages;
  const areFilled = [dates, series].every((list) => Array.isArray(list) && list.length > 0);
  if (areFilled && Array.isArray(warnings) && series.every(isHistory)) return vintages;
  checkNotFlattened(method, vintages);
  throw new DataError("invalid-data", `${method}: the vintages are incomplete. Read them again, or use save and load.`);
}

const releasesBy = ({ days }: SeriesChanges, day: number): number => days.findLastIndex((one) => one <= day) + 1;

/** The value of each period after the first `count` changes. */
function replay(name: string, { positions, values }: SeriesChanges, count: number): Float64Array {
  let last = -1;
  for (let k = 0; k < count; k++) if (positions[k] > last) last = positions[k];
  checkCells(last + 1, quote(name));
  const known = missingValues(last + 1);
  // An index that is known to be an integer is much quicker.
  for (let k = 0; k < count; k++) known[positions[k] | 0] = values[k];
  return known;
}

/** The series as it stood at the end of a day, from its first value to its last. Undefined if it had no value. */
export function seriesAsOf(history: SeriesHistory, day: number): Series | undefined {
  const { name, calendar, changes, codes, dialect: _, ...info } = history;
  const known = replay(name, changes, changes.ends[releasesBy(changes, day) - 1] ?? 0);
  const first = known.findIndex(Number.isFinite);
  if (first < 0) return undefined;
  const pendingTransformation =
    info.pendingTransformation ?? codes?.findLast((code) => code.day <= day)?.transformation;
  const span = known.slice(first, known.findLastIndex(Number.isFinite) + 1);
  const series = checkSeries({
    ...makeSeries(name, span, calendar),
    ...info,
    ...(pendingTransformation && { pendingTransformation }),
  });
  return withTradingDays({ ...series, calendar: shiftCalendar(calendar, first) });
}

/**
 * The data as they were known at the end of a day, a month or a quarter. Series that had no value then are left out,
 * and each series has the transformation code that it had then.
 * @example nowcast(asOf(vintages, "2016-12-23"));
 */
export function asOf(vintages: Vintages, date: string | Date): Panel {
  const { dates, series, warnings } = checkVintages("asOf", vintages);
  const day = dayOfVintage(date);
  const known = series.flatMap((history) => seriesAsOf(history, day) ?? []);
  if (known.length > 0) return panelWithWarnings(known, warnings);
  throw new DataError(
    "too-few-rows",
    `Nothing was known on ${dayName(day)}. The first vintage is that of ${dayName(dayOfVintage(dates[0]))}.`,
  );
}

/** The latest values of a series. One that was discontinued has the last that it had. */
export function lastVersion(history: SeriesHistory): Series {
  const { days } = history.changes;
  const series = seriesAsOf(history, Number.POSITIVE_INFINITY) ?? seriesAsOf(history, days[days.length - 1] - 1);
  if (series) return series;
  throw new DataError("empty-series", `No vintage has a value of ${quote(history.name)}.`);
}

export function historyOf({ series }: Vintages, name: string): SeriesHistory {
  const history = series.find((one) => one.name === name);
  if (history) return history;
  const names = series.map((one) => one.name);
  throw new DataError("unknown-series", `The vintages have no series ${quote(name)}. ${suggest(name, names)}`);
}

/** Vintages of these series alone, with the dates on which any of them changed. */
export function withHistories(vintages: Vintages, series: readonly SeriesHistory[]): Vintages {
  const days = new Set(series.flatMap(({ changes }) => [...changes.days]));
  return { ...vintages, dates: vintages.dates.filter((date) => days.has(dayOfVintage(date))), series };
}

/** The vintages that had been published by the end of a date. The result holds nothing later. */
export function vintagesUpTo(vintages: Vintages, date: string): Vintages {
  const day = dayOfVintage(date);
  const series = vintages.series.flatMap((history) => {
    const { changes, codes } = history;
    const releases = releasesBy(changes, day);
    if (releases === 0) return [];
    const [days, ends] = [changes.days, changes.ends].map((array) => array.slice(0, releases));
    const [positions, values] = [changes.positions, changes.values].map((array) => array.slice(0, ends.at(-1)));
    const known = codes && { codes: codes.filter((code) => code.day <= day) };
    return { ...history, changes: { days, ends, positions, values }, ...known };
  });
  if (series.length === 0) throw new DataError("too-few-rows", `No vintage is as early as ${dayName(day)}.`);
  return { ...vintages, dates: vintages.dates.filter((one) => dayOfVintage(one) <= day), series };
}
