// The columns of a table whose rows have no calendar.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { type Calendar, formatPeriod, monthOfDay, type Period, Timeline, tryParsePeriod } from "../../data/calendar.ts";
import { DatedRows } from "../../data/dated-rows.ts";
import { makeSeries, periods, type Series } from "../../data/series.ts";
import { DateColumn } from "../dates/date-column.ts";
import { findDates } from "../dates/find-dates.ts";
import type { DataTable } from "../grid/sheet.ts";

/** Text as the codes 1, 2, ... in the order of first appearance, or of time if the texts are periods. */
export function categorical(name: string, texts: readonly string[]): Series {
  const categories = [...new Set(texts)].filter((text) => text !== "");
  const days = new Map(categories.map((text) => [text, tryParsePeriod(text)?.day ?? Number.NaN]));
  if (![...days.values()].some(Number.isNaN)) categories.sort((a, b) => Number(days.get(a)) - Number(days.get(b)));
  const codes = new Map(categories.map((text, k) => [text, k + 1]));
  return {
    ...makeSeries(
      name,
      Float64Array.from(texts, (text) => codes.get(text) ?? Number.NaN),
    ),
    categories,
  };
}

/** Years stay years. Other periods are counted from the earliest, with their names as the categories. */
export function periodColumn(name: string, dates: readonly Period[]): Series {
  const distinct = [...new Map(dates.map((date) => [date.day, date])).values()];
  const mention = (k: number): string => formatPeriod("daily", distinct[k].day);
  const calendar = new DatedRows(distinct, { locate: (k) => `${quote(name)} at ${mention(k)}`, mention });
  if (calendar.frequency === "annual")
    return makeSeries(
      name,
      Float64Array.from(dates, ({ day }) => Math.floor(monthOfDay(day) / 12)),
    );
  const span = calendar.toSeries(name, new Float64Array(distinct.length));
  const timeline = Timeline.of(span.calendar as Calendar);
  return {
    ...makeSeries(
      name,
      Float64Array.from(dates, ({ day }) => timeline.positionOf(day) + 1),
    ),
    categories: periods(span),
  };
}

/** Rows that the user has asked to keep as they are would give lags that point to the future if they run newest first. */
export function orderWarnings(table: DataTable): string[] {
  try {
    const dating = findDates(table, undefined);
    const days = dating ? new DateColumn(table, dating, {}).dates.map(({ day }) => day) : [];
    if (days.length < 2 || !days.every((day, k) => k === 0 || day < days[k - 1])) return [];
    return [
      `${table.sheet.name}: the rows run newest first and were kept so. Without the option "layout" they are put in order of time.`,
    ];
  } catch (error) {
    if (error instanceof DataError) return [];
    throw error;
  }
}
