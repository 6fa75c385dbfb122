// Finds the periods across the top of a table: in one row, or as years above quarters or months.
import { isYear } from "../dates/axis.ts";
import { isDateText } from "../dates/find-dates.ts";
import { isRegularRun } from "../dates/numbered-periods.ts";
import { readSubperiod } from "../dates/subperiods.ts";
import { isNumber } from "../grid/numbers.ts";
import { type Cell, type Row, textOf } from "../grid/sheet.ts";

const HEADER_ZONE = 30;
const FEWEST_PERIODS = 3;

export interface PeriodsAcross {
  /** The first and the last row that name the periods. */
  readonly top: number;
  readonly bottom: number;
  readonly columns: readonly number[];
  readonly periods: readonly string[];
}

/** The World Bank writes a year as "2020 [YR2020]". */
function periodText(cell: Cell | undefined): string {
  return textOf(cell).replace(/ \[YR\d{4}\]$/, "");
}

const isPeriod = (cell: Cell): boolean => isDateText(cell) || /^[12]\d{3}$/.test(periodText(cell));
const filledColumns = (row: Row): number[] => [...row.keys()].filter((column) => textOf(row[column]) !== "");

/** A year stands above its first period, or above each. */
function yearsOverParts(rows: readonly Row[], top: number): PeriodsAcross | undefined {
  const [years, parts = []] = [rows[top], rows[top + 1]];
  const first = years.findIndex(isYear);
  const periods = new Map<number, string>();
  let year = "";
  for (let column = first; column > 0 && column < parts.length; column++) {
    if (textOf(years[column]) !== "") year = isYear(years[column]) ? textOf(years[column]) : "";
    if (year === "" || textOf(parts[column]) + textOf(years[column]) === "") continue;
    // A year with nothing below it is a column of annual values.
    const part = readSubperiod(textOf(parts[column]) || "annual");
    if (!part) return undefined;
    const marks = { monthly: "M", quarterly: "Q", bare: part.isRoman ? ":" : "-" };
    periods.set(column, part.frequency === "annual" ? year : `${year}${marks[part.frequency ?? "bare"]}${part.number}`);
  }
  const names = [...periods.values()];
  const within = names.filter((name) => name.length > 4);
  // Small numbers below years are data, unless they count the periods of each year.
  const isSpelled =
    within.every((name) => !name.includes("-")) ||
    (isRegularRun(within) && parts.slice(0, first).every((cell, j) => textOf(cell) === "" || cell === years[j]));
  return within.length > 1 && isSpelled
    ? { top, bottom: top + 1, columns: [...periods.keys()], periods: names }
    : undefined;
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
