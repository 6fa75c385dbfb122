// Series from data given row by row.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote } from "../core/wording.ts";
import { isList } from "../engine/dense.ts";
import { type Period, tryParsePeriod, validDay } from "./calendar.ts";
import { DatedRows } from "./dated-rows.ts";
import { checkValues, makeSeries, type Series } from "./series.ts";

/** The series are named y1, y2, ... */
export function seriesOfRows(input: ArrayLike<unknown>): Series[] {
  const width = (input[0] as ArrayLike<unknown>).length;
  checkCells(input.length * width, "The data");
  const rows = Array.from(input, (row, t) => {
    if (isList(row) && row.length === width) return row;
    throw new DataError(
      "shape-mismatch",
      `Row ${t + 1} must have ${width} values, like the first. Use null for a missing one.`,
    );
  });
  return Array.from({ length: width }, (_, j) => column(`y${j + 1}`, rows, (row) => row[j]));
}

function column<Row>(name: string, rows: readonly Row[], read: (row: Row) => unknown): Series {
  return makeSeries(name, checkValues(rows.map(read), name));
}

export function toPeriod(value: unknown): Period | undefined {
  if (typeof value === "string") return tryParsePeriod(value.replace(/T[\d:.]+Z?$/, ""));
  if (!(value instanceof Date)) return undefined;
  // A Date at local midnight means its local day; any other means its day in UTC.
  const local = value.getHours() === 0 && value.getMinutes() === 0;
  const day = local
    ? validDay(value.getFullYear(), value.getMonth() + 1, value.getDate())
    : validDay(value.getUTCFullYear(), value.getUTCMonth() + 1, value.getUTCDate());
  return day === undefined ? undefined : { frequency: "daily", day };
}

/** The first field that holds a date gives the calendar. A field that a row lacks is missing there. */
export function seriesOfRecords(input: ArrayLike<unknown>): Series[] {
  const names = new Set<string>();
  const rows = Array.from(input, (row, t) => {
    if (!isRecord(row))
      throw new DataError("shape-mismatch", `Row ${t + 1} must be an object, like the first, not ${describe(row)}.`);
    for (const name of Object.keys(row)) names.add(name);
    return row;
  });
  checkCells(rows.length * names.size, "The data");
  const dateField = [...names].find((name) => toPeriod(rows[0][name]));
  const series = [...names]
    .filter((name) => name !== dateField)
    .map((name) => column(name, rows, (row) => (Object.hasOwn(row, name) ? row[name] : null)));
  if (dateField === undefined) return series;
  const dates = rows.map((row, t) => {
    const period = toPeriod(row[dateField]);
    if (period) return period;
    const problem = `${quote(dateField)} is ${describe(row[dateField])} in row ${t + 1}`;
    throw new DataError("invalid-date", `${problem}. Write dates as 2020-04-15, 2020-04, 2020Q2 or 2020.`);
  });
  const dated = new DatedRows(dates, { locate: (t) => `Row ${t + 1}`, mention: (t) => `row ${t + 1}` });
  return series.map(({ name, values }) => dated.toSeries(name, values));
}
