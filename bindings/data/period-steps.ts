// Counts a column of periods in steps, so that a lag is one step whether the data are daily or come in five-year waves.

import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { monthOfDay, validDay } from "./calendar.ts";
import { toPeriod } from "./date-cells.ts";
import { inferOpenDays } from "./infer-trading-days.ts";
import { levelName, numberValues } from "./levels.ts";
import type { Series } from "./series.ts";
import type { TradingDays } from "./trading-days.ts";

/** Dates that are all at least this many days apart are counted in months, whose lengths differ. */
const SHORTEST_MONTH = 25;
/** A distance may miss a whole number of steps by this share of a step, as rounded fractions of a year do. */
const STEP_SLACK = 0.2;
const [FIRST_YEAR, LAST_YEAR] = [1800, 2200];

/** The distance from one period to the next. */
export interface PeriodStep {
  readonly size: number;
  /** Whether the periods are dates that are counted in months. Other dates are counted in days. */
  readonly inMonths: boolean;
  /** For dates that are counted in trading days, the days of their week. */
  readonly week?: TradingDays;
}

export interface PeriodSteps {
  readonly step: PeriodStep;
  /** For each row, the rank of its period among the distinct periods, or -1 if it has none. */
  readonly ranks: Int32Array;
  /** For each rank, the steps since the first period. A period that no row has still counts as a step. */
  readonly steps: Float64Array;
  /** The steps in a year, if the periods are months, quarters or years. */
  readonly perYear: number | undefined;
}

/** Periods as points on a line on which equal spans of time are equally long. */
interface Points {
  readonly points: readonly number[];
  /** The length of a year on that line, if it is known and constant. */
  readonly year?: number;
  readonly inMonths?: boolean;
  readonly week?: TradingDays;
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

function inMonthsOrDays(days: readonly number[], known?: PeriodStep): Points {
  const sorted = ascending(days);
  const distances = distancesOf(sorted);
  const isMonthly =
    distances.every((distance) => distance >= SHORTEST_MONTH) && !distancesOf(sorted.map(monthOfDay)).includes(0);
  if (known?.inMonths ?? isMonthly) return { points: days.map(monthOfDay), year: 12, inMonths: true };
  const open = known && !known.week ? undefined : inferOpenDays(sorted, known?.week);
  const weekdays = open?.describe()?.weekdays;
  return open && weekdays ? { points: days.map((day) => open.numberOf(day)), week: { weekdays } } : { points: days };
}

/** Numbers such as 20014, 200112 and 20011231 are a quarter, a month and a day, and do not jump at the year's end. */
function pointsOfNumbers(numbers: readonly number[], known?: PeriodStep): Points {
  for (const [base, perYear] of [
    [10, 4],
    [100, 12],
  ]) {
    const fits = (code: number): boolean =>
      Number.isInteger(code) && isYear(Math.floor(code / base)) && code % base >= 1 && code % base <= perYear;
    if (numbers.every(fits))
      return { points: numbers.map((code) => Math.floor(code / base) * perYear + (code % base)), year: perYear };
  }
  const dayOf = (code: number): number | undefined =>
    Number.isInteger(code) && isYear(Math.floor(code / 1e4))
      ? validDay(Math.floor(code / 1e4), Math.floor(code / 100) % 100, code % 100)
      : undefined;
  const days = numbers.map(dayOf);
  if (days.every((day) => day !== undefined)) return inMonthsOrDays(days, known);
  return { points: numbers, year: numbers.map(Math.floor).every(isYear) ? 1 : undefined };
}

function pointsOf(column: Series, distinct: readonly number[], known?: PeriodStep): Points {
  if (!column.categories) return pointsOfNumbers(distinct, known);
  const texts = distinct.map((value) => levelName(column, value));
  if (texts.every((text) => Number.isFinite(Number(text)))) return pointsOfNumbers(texts.map(Number), known);
  return inMonthsOrDays(
    texts.map((text) => {
      const period = toPeriod(text);
      if (period) return period.day;
      throw new DataError(
        "invalid-date",
        `${quote(column.name)} holds ${quote(text)}, which is no period. Use numbers, or dates like 2020-04-15, 2020-04 or 2020Q2.`,
      );
    }),
    known,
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

/** New rows for a fit come with its step, `known`, since their own few periods may suggest another. */
export function periodSteps(column: Series, known?: PeriodStep): PeriodSteps {
  const { distinct, numbers } = numberValues(column.values);
  const present = distinct.filter((value) => !Number.isNaN(value));
  const { points, year = 0, inMonths = false, week } = pointsOf(column, present, known);
  const sorted = ascending(points);
  const distances = distancesOf(sorted);
  const step = known?.size ?? stepOf(distances);
  const slack = Number.isInteger(step) && distances.every(Number.isInteger) ? 0 : STEP_SLACK;
  const steps = new Float64Array(sorted.length);
  for (const [k, distance] of distances.entries()) {
    const whole = Math.round(distance / step);
    steps[k + 1] = steps[k] + whole;
    if (Math.abs(distance / step - whole) <= slack && whole > 0 && Number.isSafeInteger(steps[k + 1])) continue;
    const [from, to] = [k, k + 1].map((at) => levelName(column, present[points.indexOf(sorted[at])]));
    const problem = known ? "do not move by the step of the fit's" : "have no common step";
    throw new DataError(
      "invalid-date",
      `The periods in ${quote(column.name)} ${problem}: they go from ${from} to ${to}. Number them 1, 2, ...`,
    );
  }
  const rankOfPoint = new Map(sorted.map((point, rank) => [point, rank]));
  let next = 0;
  const rankOfNumber = distinct.map((value) =>
    Number.isNaN(value) ? -1 : (rankOfPoint.get(points[next++]) as number),
  );
  const perYear = Math.round(year / step);
  const fillsYear = perYear >= 1 && Math.abs(year / step - perYear) <= STEP_SLACK;
  return {
    step: { size: step, inMonths, ...(week && { week }) },
    ranks: numbers.map((number) => rankOfNumber[number]),
    steps,
    perYear: fillsYear ? perYear : undefined,
  };
}
