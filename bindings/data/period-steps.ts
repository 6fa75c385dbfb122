// Counts a column of periods in steps, so that a lag is one step whether the data are daily or come in five-year waves.
import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { monthOfDay, validDay } from "./calendar.ts";
import { levelName, numberValues } from "./levels.ts";
import { toPeriod } from "./rows.ts";
import type { Series } from "./series.ts";

/** Dates that are all at least this many days apart are counted in months, whose lengths differ. */
const SHORTEST_MONTH = 25;
/** A distance may miss a whole number of steps by this share of a step, as rounded fractions of a year do. */
const STEP_SLACK = 0.2;
const [FIRST_YEAR, LAST_YEAR] = [1800, 2200];

export interface PeriodSteps {
  /** For each row, the rank of its period among the distinct periods, or -1 if it has none. */
  readonly ranks: Int32Array;
  /** For each rank, the steps since the first period. A period that no row has still counts as a step. */
  readonly steps: Float64Array;
}

export function isYear(value: number): boolean {
  return Number.isInteger(value) && value >= FIRST_YEAR && value <= LAST_YEAR;
}

function ascending(points: readonly number[]): number[] {
  return [...Float64Array.from(new Set(points)).sort()];
}

function distancesOf(sorted: readonly number[]): number[] {
  return sorted.slice(1).map((point, k) => point - sorted[k]);
}

function inMonthsOrDays(days: readonly number[]): readonly number[] {
  const sorted = ascending(days);
  const distances = distancesOf(sorted);
  const isMonthly =
    distances.every((distance) => distance >= SHORTEST_MONTH) && !distancesOf(sorted.map(monthOfDay)).includes(0);
  return isMonthly ? days.map(monthOfDay) : days;
}

/** Numbers such as 20014, 200112 and 20011231 are a quarter, a month and a day, and do not jump at the year's end. */
function withoutDateCodes(numbers: readonly number[]): readonly number[] {
  for (const [base, perYear] of [
    [10, 4],
    [100, 12],
  ]) {
    const fits = (code: number): boolean =>
      Number.isInteger(code) && isYear(Math.floor(code / base)) && code % base >= 1 && code % base <= perYear;
    if (numbers.every(fits)) return numbers.map((code) => Math.floor(code / base) * perYear + (code % base));
  }
  const dayOf = (code: number): number | undefined =>
    Number.isInteger(code) && isYear(Math.floor(code / 1e4))
      ? validDay(Math.floor(code / 1e4), Math.floor(code / 100) % 100, code % 100)
      : undefined;
  const days = numbers.map(dayOf);
  return days.every((day) => day !== undefined) ? inMonthsOrDays(days) : numbers;
}

/** Places each of a column's distinct values on a line on which equal spans of time are equally long. */
function pointsOf(column: Series, distinct: readonly number[]): readonly number[] {
  if (!column.categories) return withoutDateCodes(distinct);
  const texts = distinct.map((value) => levelName(column, value));
  if (texts.every((text) => Number.isFinite(Number(text)))) return withoutDateCodes(texts.map(Number));
  return inMonthsOrDays(
    texts.map((text) => {
      const period = toPeriod(text);
      if (period) return period.day;
      throw new DataError(
        "invalid-date",
        `${quote(column.name)} holds ${quote(text)}, which is no period. Use numbers, or dates like 2020-04-15, 2020-04 or 2020Q2.`,
      );
    }),
  );
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Whole distances have their greatest common divisor as the step, as in fixest. Others have the mean of the shortest. */
function stepOf(distances: readonly number[]): number {
  if (distances.every(Number.isInteger)) return distances.reduce(greatestCommonDivisor, 0);
  const least = distances.reduce((a, b) => Math.min(a, b));
  const single = distances.filter((distance) => Math.round(distance / least) === 1);
  return single.reduce((a, b) => a + b) / single.length;
}

export function periodSteps(column: Series): PeriodSteps {
  const { distinct, numbers } = numberValues(column.values);
  const present = distinct.filter((value) => !Number.isNaN(value));
  const points = pointsOf(column, present);
  const sorted = ascending(points);
  const distances = distancesOf(sorted);
  const step = stepOf(distances);
  const steps = new Float64Array(sorted.length);
  for (const [k, distance] of distances.entries()) {
    const whole = Math.round(distance / step);
    steps[k + 1] = steps[k] + whole;
    if (Math.abs(distance / step - whole) <= STEP_SLACK && Number.isSafeInteger(steps[k + 1])) continue;
    throw new DataError(
      "invalid-date",
      `The periods in ${quote(column.name)} have no common step: they go from ${sorted[k]} to ${sorted[k + 1]}. Number them 1, 2, ...`,
    );
  }
  const rankOfPoint = new Map(sorted.map((point, rank) => [point, rank]));
  let next = 0;
  const rankOfNumber = distinct.map((value) =>
    Number.isNaN(value) ? -1 : (rankOfPoint.get(points[next++]) as number),
  );
  return { ranks: numbers.map((number) => rankOfNumber[number]), steps };
}
