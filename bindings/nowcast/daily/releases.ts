// Checks a table of releases, and turns its dates into numbers of days and of months.

import { DataError } from "../../core/errors.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { quote, suggest } from "../../core/wording.ts";
import { formatPeriod, monthOfDay, tryParsePeriod } from "../../data/calendar.ts";
import { selectColumns, type TableData } from "../../data/columns.ts";
import { checkNumeric } from "../../data/complete.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { type Standardized, standardizeObserved } from "../../data/standardized.ts";

/** One published number. The period is a month, or for an estimate of GDP a quarter; any day within it will do. */
export type DataRelease = {
  readonly series: string;
  /** A day, such as `2020-04-29`. */
  readonly released: string | Date;
  readonly period: string | Date;
  readonly value: number;
};

export interface DatedRelease {
  readonly series: string;
  readonly day: number;
  /** The first month of its period, counted from year 0. */
  readonly month: number;
  readonly quarterly: boolean;
  readonly value: number;
}

/** A release may be this many months late. The sampler's banded precision matrix widens with the longest delay. */
const OLDEST_MONTHS = 12;

export const dayName = (day: number): string => formatPeriod("daily", day);
const yearName = (month: number): string => String(Math.floor(month / 12)).padStart(4, "0");
export const monthName = (month: number): string => `${yearName(month)}-${String((month % 12) + 1).padStart(2, "0")}`;
export const quarterName = (month: number): string => `${yearName(month)}Q${Math.floor((month % 12) / 3) + 1}`;
export const firstMonthOfQuarter = (month: number): number => month - (month % 3);

export const periodOf = ({ month, quarterly }: DatedRelease): string =>
  quarterly ? quarterName(month) : monthName(month);
const describeRelease = (release: DatedRelease): string =>
  `${quote(release.series)} for ${periodOf(release)} is released on ${dayName(release.day)}`;

/** Standardizes the releases of one series. It refuses a series that is constant, or has fewer than `fewest` of them. */
export function standardizeReleases(
  releases: readonly DatedRelease[],
  fewest = 0,
  name = releases[0].series,
): Standardized {
  const values = Float64Array.from(releases, ({ value }) => value);
  return standardizeObserved(makeSeries(name, values), fewest);
}

function cellOf({ name, values, categories }: Series, row: number): string {
  if (Number.isNaN(values[row])) throw new DataError("missing-value", `Release ${row + 1} has no ${quote(name)}.`);
  return categories?.[values[row] - 1] ?? String(values[row]);
}

function checkTiming(release: DatedRelease): void {
  const { day, month, quarterly } = release;
  const what = describeRelease(release);
  // The months from the last month of the period to that of the release.
  const lag = monthOfDay(day) - month - (quarterly ? 2 : 0);
  if (lag < Number(quarterly))
    throw new DataError("invalid-date", `${what}, before that ${quarterly ? "quarter has ended" : "month has begun"}.`);
  if (lag > OLDEST_MONTHS)
    throw new DataError(
      "invalid-date",
      `${what}, ${lag} months late; the most is ${OLDEST_MONTHS}. Leave out late revisions.`,
    );
}

function checkOrder(releases: readonly DatedRelease[], estimates: readonly string[]): void {
  const last = new Map<string, DatedRelease>();
  const lastOfQuarter = new Map<number, DatedRelease>();
  for (const release of releases) {
    const { series, day, month, quarterly } = release;
    const what = describeRelease(release);
    const before = last.get(series);
    if (before?.month === month)
      throw new DataError(
        "repeated-date",
        `${what}, and on ${dayName(before.day)} too. Give a revision a series of its own.`,
      );
    if (before && before.month > month)
      throw new DataError(
        "invalid-date",
        `${what}, after its value for ${periodOf(before)} on ${dayName(before.day)}.`,
      );
    const earlier = quarterly ? lastOfQuarter.get(month) : undefined;
    if (earlier && earlier.day < day && estimates.indexOf(earlier.series) < estimates.indexOf(series))
      throw new DataError(
        "invalid-date",
        phrase`${what}, after ${quote(earlier.series)} on ${dayName(earlier.day)}. ${capitalized(theOption("target"))} lists the estimates from the final one back.`,
      );
    last.set(series, release);
    if (quarterly) lastOfQuarter.set(month, release);
  }
}

/** Returns the releases in the order of their days, leaving out those with no value. `estimates` names the quarterly series. */
export function toReleases(data: TableData, estimates: readonly string[]): DatedRelease[] {
  const labels = ["series", "released", "period"];
  const [names, days, periods, values] = selectColumns(data, {
    names: [...labels, "value"],
    labels,
    ordered: false,
  }).series;
  checkNumeric(values);
  const releases = [...values.values.entries()]
    .filter(([, value]) => !Number.isNaN(value))
    .map(([row, value]) => {
      const series = cellOf(names, row);
      const quarterly = estimates.includes(series);
      const [released, period] = [days, periods].map((column) =>
        tryParsePeriod(cellOf(column, row).replace(/T[\d:.]+Z?$/, "")),
      );
      if (released?.frequency !== "daily")
        throw new DataError(
          "invalid-date",
          `Release ${row + 1} has the date ${quote(cellOf(days, row))}. Write a day, such as 2020-04-29.`,
        );
      if (!period || period.frequency === "annual" || (period.frequency === "quarterly" && !quarterly))
        throw new DataError(
          "invalid-date",
          `Release ${row + 1} of ${quote(series)} has the period ${quote(cellOf(periods, row))}. Write a month such as 2020-03 or, for the target, a quarter such as 2020Q1.`,
        );
      const month = monthOfDay(period.day);
      return { series, day: released.day, month: quarterly ? firstMonthOfQuarter(month) : month, quarterly, value };
    })
    .sort((a, b) => a.day - b.day || a.month - b.month);
  const known = [...new Set(releases.map(({ series }) => series))];
  const unknown = estimates.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new DataError("unknown-series", `There are no releases of ${quote(unknown)}. ${suggest(unknown, known)}`);
  releases.forEach(checkTiming);
  checkOrder(releases, estimates);
  return releases;
}
