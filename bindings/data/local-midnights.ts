// Recognizes dates that were midnights east of Greenwich before they were written in UTC, which puts them on the day before.
import { DAY_MILLISECONDS, formatPeriod, monthOfDay, type Period } from "./calendar.ts";
import { isWeekend } from "./trading-days.ts";

const UTC_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::00(?:\.0+)?)?(?:Z|\+00:?00)$/;
const HOUR = 3_600_000;
/** Time zones are whole quarters of an hour from UTC, and at most this many hours ahead. */
const MOST_HOURS_AHEAD = 14;
/** Summer time and changes of zone move a place's midnight by at most this many hours. */
const MOST_HOURS_MOVED = 2;
/** Midnights in Europe, Africa and India. Unlike 16:00 or 21:00 UTC, these are not usual times for a reading. */
const TELLING_HOURS_AHEAD = [0, 1, 2, 5.5];

function instantOf(cell: unknown): number {
  if (cell instanceof Date) return cell.getTime();
  return typeof cell === "string" && UTC_TIME.test(cell) ? Date.parse(cell.replace(" ", "T")) : Number.NaN;
}

/** Whether the local days look more like the dates of data than the days in UTC do, which may be those of closing prices. */
function favorsLocal(local: readonly number[], utc: readonly number[], hoursAhead: readonly number[]): boolean {
  const startsMonth = (day: number): boolean => monthOfDay(day) !== monthOfDay(day - 1);
  if (local.every(startsMonth)) return true;
  if (utc.every(startsMonth)) return false;
  const [localWeekends, utcWeekends] = [local, utc].map((days) => days.some(isWeekend));
  if (localWeekends !== utcWeekends && new Set(local.map((day) => (day - local[0]) % 7)).size > 1) return utcWeekends;
  return hoursAhead.every((hours) => TELLING_HOURS_AHEAD.includes(hours));
}

/** The local day of each cell, with a warning that says so, if all are such midnights; otherwise undefined. */
export function localMidnights(cells: readonly unknown[]): { dates: Period[]; warning: string } | undefined {
  if (Number.isNaN(instantOf(cells[0]))) return undefined;
  const instants = cells.map(instantOf);
  const local = instants.map((instant) => Math.ceil(instant / DAY_MILLISECONDS));
  const hoursAhead = [...new Set(instants.map((instant, k) => (local[k] * DAY_MILLISECONDS - instant) / HOUR))];
  if (!hoursAhead.every((hours) => Number.isInteger(4 * hours) && hours <= MOST_HOURS_AHEAD)) return undefined;
  const [least, most] = [Math.min(...hoursAhead), Math.max(...hoursAhead)];
  // Noon in UTC is a common way to write a date so that no time zone moves it.
  if (most === 0 || most - least > MOST_HOURS_MOVED || (least === 12 && most === 12)) return undefined;
  const utc = instants.map((instant) => Math.floor(instant / DAY_MILLISECONDS));
  if (!favorsLocal(local, utc, hoursAhead)) return undefined;
  const k = local.findIndex((day, at) => day !== utc[at]);
  return {
    dates: local.map((day) => ({ frequency: "daily", day })),
    warning: `The dates are local midnights written in UTC, so ${new Date(instants[k]).toISOString()} is taken as ${formatPeriod("daily", local[k])}.`,
  };
}
