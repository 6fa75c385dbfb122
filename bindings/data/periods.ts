// Periods and the days that they cover, in whole numbers and UTC, so that no time zone matters.
import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";

/** How often a series has a value. */
export type Frequency = "daily" | "weekly" | "monthly" | "quarterly" | "annual";

/** From the finest to the coarsest. */
export const FREQUENCIES: readonly Frequency[] = ["daily", "weekly", "monthly", "quarterly", "annual"];

export const PERIODS_PER_YEAR: Record<Frequency, number> = {
  daily: 365,
  weekly: 52,
  monthly: 12,
  quarterly: 4,
  annual: 1,
};

export const DAY_MILLISECONDS = 86_400_000;
/** The Gregorian calendar repeats after this many years, which have this many days. */
const CYCLE_YEARS = 400;
const CYCLE_DAYS = 146_097;

/** A period as its frequency and its first day, counted from 1970-01-01. */
export interface Period {
  readonly frequency: Frequency;
  readonly day: number;
}

/** Days since 1970-01-01. A month past 12 runs on into later years. */
export function dayNumber(year: number, month: number, day: number): number {
  // Date.UTC would take the years 0 to 99 for 1900 to 1999, so the date is taken one cycle later.
  return Date.UTC(year + CYCLE_YEARS, month - 1, day) / DAY_MILLISECONDS - CYCLE_DAYS;
}

/** The day number, or undefined if there is no such date. */
export function validDay(year: number, month: number, day: number): number | undefined {
  if (!(year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1)) return undefined;
  const number = dayNumber(year, month, day);
  return day <= 28 || number < dayNumber(year, month + 1, 1) ? number : undefined;
}

/** Months since January of year 0. */
export function monthOfDay(day: number): number {
  const date = new Date(day * DAY_MILLISECONDS);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** The months in a period; zero for days and weeks. */
export function monthsIn(frequency: Frequency): number {
  return frequency === "daily" || frequency === "weekly" ? 0 : 12 / PERIODS_PER_YEAR[frequency];
}

/** The name of the period that holds a day. */
export function formatPeriod(frequency: Frequency, day: number): string {
  const date = new Date(day * DAY_MILLISECONDS);
  const year = String(date.getUTCFullYear()).padStart(4, "0");
  if (frequency === "annual") return year;
  if (frequency === "quarterly") return `${year}Q${Math.floor(date.getUTCMonth() / 3) + 1}`;
  const month = `${year}-${String(date.getUTCMonth() + 1).padStart(2, "0")}`;
  return frequency === "monthly" ? month : `${month}-${String(date.getUTCDate()).padStart(2, "0")}`;
}

const PERIOD_NAME = /^(\d{4})(?:-?Q([1-4])|[-M](\d\d?)(?:-(\d\d))?)?$/i;

/** Reads a period as the library prints it; undefined for anything else. */
export function tryParsePeriod(name: string): Period | undefined {
  const [, year, quarter, month, dayOfMonth] = PERIOD_NAME.exec(name) ?? [];
  const day = validDay(Number(year), quarter ? 3 * Number(quarter) - 2 : Number(month ?? 1), Number(dayOfMonth ?? 1));
  if (day === undefined) return undefined;
  if (dayOfMonth) return { frequency: "daily", day };
  if (month) return { frequency: "monthly", day };
  return { frequency: quarter ? "quarterly" : "annual", day };
}

export function parsePeriod(name: string): Period {
  const period = tryParsePeriod(name);
  if (period) return period;
  throw new DataError(
    "invalid-date",
    `${quote(name)} is not a period. Write it as 2020-04-15, 2020-04, 2020Q2 or 2020.`,
  );
}

export function lastDayOf({ frequency, day }: Period): number {
  return frequency === "daily" ? day : dayNumber(0, monthOfDay(day) + monthsIn(frequency) + 1, 1) - 1;
}
