// Dates in data that are passed in memory: text in the library's own forms or in ISO 8601, and Dates.
import { DataError } from "../core/errors.ts";
import { describe, quote } from "../core/wording.ts";
import { type Period, tryParsePeriod, validDay } from "./calendar.ts";
import { localMidnights } from "./local-midnights.ts";

const TIME_OF_DAY = /(?:T| (?=\d\d:))[\d:.]+(?:Z|[+-]\d\d:?\d\d)?$/;

function isLocalMidnight(value: unknown): boolean {
  return value instanceof Date && value.getHours() === 0 && value.getMinutes() === 0;
}

export function toPeriod(value: unknown): Period | undefined {
  if (typeof value === "string") return tryParsePeriod(value.replace(TIME_OF_DAY, ""));
  if (!(value instanceof Date)) return undefined;
  // A Date at local midnight means its local day; any other means its day in UTC.
  const day = isLocalMidnight(value)
    ? validDay(value.getFullYear(), value.getMonth() + 1, value.getDate())
    : validDay(value.getUTCFullYear(), value.getUTCMonth() + 1, value.getUTCDate());
  return day === undefined ? undefined : { frequency: "daily", day };
}

/** The period of each cell in a column of dates, with a warning if they were midnights of another time zone. */
export function toPeriods(field: string, cells: readonly unknown[]): { dates: Period[]; warnings: string[] } {
  const dates = cells.map((cell, t) => {
    const period = toPeriod(cell);
    if (period) return period;
    const problem = `${quote(field)} is ${describe(cell)} in row ${t + 1}`;
    throw new DataError("invalid-date", `${problem}. Write dates as 2020-04-15, 2020-04, 2020Q2 or 2020.`);
  });
  const moved = cells.every(isLocalMidnight) ? undefined : localMidnights(cells);
  return moved ? { dates: moved.dates, warnings: [moved.warning] } : { dates, warnings: [] };
}
