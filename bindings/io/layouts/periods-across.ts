// Finds the periods across the top of a table: in one row, or as years above quarters or months.
import { isYear, yearText } from "../dates/axis.ts";
import { isDateName, isDateText } from "../dates/find-dates.ts";
import { isRegularRun } from "../dates/numbered-periods.ts";
import { readSubperiod, type Subperiod } from "../dates/subperiods.ts";
import { isNumber } from "../grid/numbers.ts";
import { type Cell, type Row, textOf } from "../grid/sheet.ts";

const HEADER_ZONE = 30;
const FEWEST_PERIODS = 3;
/** The parts of the years stand at most this many rows below them. */
const NEAR_ROWS = 3;

export interface PeriodsAcross {
  /** The first and the last row that name the periods. */
  readonly top: number;
  readonly bottom: number;
  readonly columns: readonly number[];
  readonly periods: readonly string[];
}

/** The World Bank writes a year as "2020 [YR2020]". */
function periodText(cell: Cell | undefined): string {
  return yearText(cell).replace(/ \[YR\d{4}\]$/, "");
}

const isPeriod = (cell: Cell): boolean => isDateText(cell) || /^[12]\d{3}$/.test(periodText(cell));
const filledColumns = (row: Row): number[] => [...row.keys()].filter((column) => textOf(row[column]) !== "");

/** The columns of one year. */
interface Span {
  year?: string;
  readonly parts: { column: number; part: Subperiod }[];
}

/** A year is written above any of its periods, or above each. It ends where the next is written, or where the numbers start again. */
function spansOf(years: Row, below: Row): Span[] {
  const parts = [...below.keys()].flatMap((column) => {
    // A year with nothing below it is a column of annual values.
    const part = readSubperiod(textOf(below[column]) || (isYear(years[column]) ? "annual" : ""));
    return part && column > 0 && (isYear(years[column]) || textOf(years[column]) === "") ? { column, part } : [];
  });
  const numbers = parts.filter(({ part }) => part.frequency !== "annual").map(({ part }) => part.number);
  const direction =
    Math.sign(numbers.slice(1).reduce((total, number, k) => total + Math.sign(number - numbers[k]), 0)) || 1;
  const spans: Span[] = [];
  for (const { column, part } of parts) {
    const [span, year] = [spans.at(-1), isYear(years[column]) ? yearText(years[column]) : undefined];
    const last = span?.parts.findLast((one) => one.part.frequency === part.frequency)?.part.number;
    const restarts = last !== undefined && direction * (part.number - last) <= 0;
    if (!span || restarts || (year && span.year && year !== span.year)) spans.push({ year, parts: [{ column, part }] });
    else {
      span.year ??= year;
      span.parts.push({ column, part });
    }
  }
  return spans;
}

/** Spells a part of a year so that it reads as one date. A bare number stays one, for the run of them to settle. */
function periodName(year: string, { frequency, number, isRoman }: Subperiod): string {
  if (frequency === "annual") return year;
  return `${year}${frequency ? frequency[0].toUpperCase() : isRoman ? ":" : "-"}${number}`;
}

/** Whether the years rise from left to right while the periods within each of them fall. */
export function runsAgainstYears(periods: readonly string[]): boolean {
  const within = periods.filter((name) => name.length > 4).map((name) => [name.slice(0, 4), name.slice(5)].map(Number));
  const steps = within.slice(1).map(([year, part], k) => [year - within[k][0], part - within[k][1]]);
  const inYears = steps.filter(([years]) => years === 0);
  return steps.some(([years]) => years > 0) && inYears.length > 0 && inYears.every(([, part]) => part < 0);
}

function yearsOverParts(rows: readonly Row[], top: number): PeriodsAcross | undefined {
  const years = rows[top];
  const first = years.findIndex(isYear);
  const gap =
    first > 0
      ? rows
          .slice(top + 1, top + 1 + NEAR_ROWS)
          .findIndex((row) => filledColumns(row).some((column) => column >= first))
      : -1;
  if (gap < 0) return undefined;
  const bottom = top + 1 + gap;
  const below = rows[bottom];
  const spans = spansOf(years, below);
  const columns = spans.flatMap(({ parts }) => parts.map(({ column }) => column));
  const periods = spans.flatMap(({ year = "", parts }) => parts.map(({ part }) => periodName(year, part)));
  const within = periods.filter((name) => name.length > 4);
  if (
    within.length < 2 ||
    !spans.every(({ year }) => year) ||
    filledColumns(below).some((column) => isNumber(below[column]) && !columns.includes(column))
  )
    return undefined;
  // Small numbers below years are data, unless they count the periods of each year in a row that has no name of its own.
  const isUnnamed = below
    .slice(0, columns[0])
    .every((cell, j) => textOf(cell) === "" || cell === years[j] || isDateName(textOf(cell)));
  const areParts = within.every((name) => !name.includes("-")) || (isRegularRun(within) && isUnnamed);
  return areParts ? { top, bottom, columns, periods } : undefined;
}

/** A row of labels, then periods, and perhaps columns of notes. `forced` says that the user asked for this layout. */
function periodsInRow(rows: readonly Row[], top: number, forced: boolean): PeriodsAcross | undefined {
  const row = rows[top];
  const filled = filledColumns(row);
  const numbers = filled.filter((column) => isNumber(row[column]));
  const coded = new Set(isRegularRun(numbers.map((column) => row[column])) ? numbers : []);
  const holdsPeriod = (column: number): boolean => coded.has(column) || isPeriod(row[column]);
  const end = filled.findLastIndex(holdsPeriod) + 1;
  const columns = filled.slice(filled.slice(0, end).findLastIndex((column) => !holdsPeriod(column)) + 1, end);
  if (columns[0] === 0 || columns.length < (forced ? 1 : FEWEST_PERIODS)) return undefined;
  const periods = columns.map((column) => periodText(row[column]));
  const found = { top, bottom: top, columns, periods };
  const steps = periods.slice(1).map((year, k) => Number(year) - Number(periods[k]));
  const notes = filled.slice(end);
  if (notes.length === 0 && (forced || steps.every((step) => Math.abs(step) === 1) || periods.every(isDateText)))
    return found;
  // Anything less regular could be a row of data, which it is if names stand above it.
  const isUnderNames = rows.slice(0, top).some((above) => columns.every((column) => textOf(above[column]) !== ""));
  if (isUnderNames || notes.some((column) => isNumber(row[column]))) return undefined;
  const runOneWay = periods.every(isYear) && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
  return forced || runOneWay || coded.size > 0 || periods.some(isDateText) ? found : undefined;
}

export function findPeriodsAcross(rows: readonly Row[], forced: boolean): PeriodsAcross | undefined {
  for (let top = 0; top < Math.min(rows.length, HEADER_ZONE); top++) {
    const found = yearsOverParts(rows, top) ?? periodsInRow(rows, top, forced);
    if (found) return rows[top].slice(0, found.columns[0]).some(isDateText) ? undefined : found;
    if (rows[top].filter(isNumber).length >= FEWEST_PERIODS) break;
  }
  return undefined;
}
