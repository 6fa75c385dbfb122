// Decides which column holds the dates.

import { DataError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, suggest } from "../../core/wording.ts";
import { isNumber } from "../grid/numbers.ts";
import { sdmxColumns } from "../grid/sdmx-columns.ts";
import { areDistinct, type Cell, type DataTable, textOf } from "../grid/sheet.ts";
import { readDateForm } from "./date-forms.ts";
import { isRegularRun, readNumberedDates } from "./numbered-periods.ts";
import { asNumber, fromDigits, fromSerial, fromYear, isLikelyYear, isMonthEdge, numericForm } from "./numeric-dates.ts";
import { isSubperiodName, readSubperiod } from "./subperiods.ts";

const SAMPLE_ROWS = 60;
/** Dates that are written as text are plain from this many rows. */
const TEXT_SAMPLE_ROWS = 5;
/** Numbers with no name of a date above them count as dates only if there are this many. */
const FEWEST_UNNAMED_DATES = 3;
/** Under a name of another kind, it takes this many. */
const FEWEST_MISNAMED_DATES = 6;
const DATE_NAME =
  /^(.*[ _.]|sas|obs)?(dates?|datum|fecha|data|day|week|months?|monat|mois|mes|quarters?|quartal|qtr|trimestre|years?|yr|jahr|ann[eé]e|a[nñ]o|anno|time|timestamp|period[eo]?|période|zeit|tid|yyyymm(dd)?|obs)$/i;
/** Under a name like these, such as "hours per year", a number is a quantity and not a date. */
const QUANTITY_NAME = /^(data|obs)$|[ _.](day|week|month|quarter|year|yr|time)s?$/i;
const DAY_NAME = /^(days?|dd|tag|jour|d[ií]a|giorno|dag)$/i;

export function isDateName(name: string): boolean {
  return DATE_NAME.test(name);
}

/** Whether a cell is a date that could not be taken for a number. */
export function isDateText(cell: Cell | undefined): boolean {
  return typeof cell === "string" && /\d/.test(cell) && !isNumber(cell) && readDateForm(cell) !== undefined;
}

export function findColumn({ sheet, names }: DataTable, name: string, option: string): number {
  const exact = names.indexOf(name);
  const column = exact >= 0 ? exact : names.findIndex((known) => known.toLowerCase() === name.toLowerCase());
  if (column >= 0) return column;
  throw new DataError(
    "unknown-series",
    phrase`${sheet.name} has no column ${quote(name)} for ${theOption(option)}. ${suggest(name, names)}`,
  );
}

function sample({ sheet, rows }: DataTable, column: number, size = SAMPLE_ROWS): (Cell | undefined)[] {
  return rows
    .slice(0, size)
    .map((row) => sheet.rows[row][column])
    .filter((cell) => textOf(cell) !== "");
}

/** Whether numbers are dates although their name does not say so. Years must be one apart, and serials at the start or end of months. */
function looksLikeCalendar(cells: readonly (Cell | undefined)[], name: string): boolean {
  if (isRegularRun(cells) && (name === "" || cells.length >= FEWEST_MISNAMED_DATES)) return true;
  const values = cells.map(asNumber);
  if (name === "" && values.length === 2 && values.every(isLikelyYear)) return Math.abs(values[1] - values[0]) === 1;
  const form = numericForm(cells);
  const dates = values.flatMap((value) => form?.(value) ?? []);
  if (dates.length < FEWEST_UNNAMED_DATES || dates.length < values.length || new Set(values).size < values.length)
    return false;
  if (form === fromYear)
    return values.every(
      (value, k) => isLikelyYear(Math.floor(value)) && (k === 0 || Math.abs(value - values[k - 1]) === 1),
    );
  if (form === fromSerial) return dates.every(isMonthEdge);
  const runsOneWay = new Set(values.slice(1).map((value, k) => value > values[k])).size === 1;
  return name === "" || (form === fromDigits && runsOneWay && values.length >= FEWEST_MISNAMED_DATES);
}

/** The column after one of years, if it spells out months or quarters, and the years repeat or are written once for several rows. */
function subperiodBeside(table: DataTable, column: number): number | undefined {
  const years = sample(table, column).map(asNumber);
  if (years.length === 0 || !years.every(isLikelyYear)) return undefined;
  const next = table.columns[table.columns.indexOf(column) + 1];
  const parts = sample(table, next).map((cell) => readSubperiod(textOf(cell)));
  const isSpelled = parts.every((part) => part?.frequency || part?.isRoman);
  return isSpelled && parts.length > new Set(years).size ? next : undefined;
}

function guessDates(table: DataTable): number | undefined {
  const { sheet, names, columns, rows } = table;
  const holdsText = (column: number): boolean => {
    const cells = sample(table, column, TEXT_SAMPLE_ROWS);
    if (cells.length === 0) return false;
    // A file with rows of several frequencies begins with its years.
    if (cells.every((cell) => isLikelyYear(asNumber(cell))))
      return isDateText(sheet.rows[rows[rows.length - 1]][column]);
    return cells.filter(isDateText).length >= cells.length / 2;
  };
  const holdsNumbers = (column: number): boolean =>
    Boolean(numericForm(sample(table, column)) ?? readNumberedDates(sample(table, column)));
  const named = columns.filter((column) => isDateName(names[column]));
  const [first] = columns;
  return (
    sdmxColumns(table)?.date ??
    named.find(holdsText) ??
    named.find((column) => !QUANTITY_NAME.test(names[column]) && holdsNumbers(column)) ??
    columns.find(holdsText) ??
    (looksLikeCalendar(sample(table, first), names[first]) ? first : undefined) ??
    columns.find((column) => subperiodBeside(table, column) !== undefined) ??
    // Blanks or text under such a name are dates that we cannot read, and must not pass for data.
    named.find((column) => /date$/i.test(names[column]) && !sample(table, column).some(isNumber))
  );
}

/** The column of dates, or of years and the columns that complete them. */
export interface Dating {
  readonly column: number;
  /** A column of months or quarters. */
  readonly subperiod?: number;
  readonly day?: number;
}

export function findDates(table: DataTable, given: string | undefined): Dating | undefined {
  const { sheet, rows, names, columns } = table;
  const column = given === undefined ? guessDates(table) : findColumn(table, given, "dateColumn");
  if (column === undefined) return undefined;
  const cells = sample(table, column);
  if (numericForm(cells) !== fromYear || readNumberedDates(cells)) return { column };
  const subperiod =
    columns.find((other) => other !== column && isSubperiodName(names[other])) ?? subperiodBeside(table, column);
  const day = columns.find((other) => DAY_NAME.test(names[other]));
  if (subperiod === undefined || day === undefined) return { column, subperiod };
  // With one row for each month, the day adds nothing.
  const months = rows.map((row) => `${sheet.rows[row][column]} ${sheet.rows[row][subperiod]}`);
  return { column, subperiod, ...(!areDistinct(months) && sample(table, day).every(isNumber) && { day }) };
}

/** The names of the columns, besides `taken`, whose first cells could be dates. */
export function otherDateColumns(table: DataTable, taken?: number): string[] {
  const couldBeDates = (cells: (Cell | undefined)[]): boolean =>
    cells.length > 0 &&
    cells.every((cell) => isDateText(cell) || isLikelyYear(asNumber(cell)) || fromDigits(asNumber(cell)));
  return table.columns
    .filter(
      (column) =>
        column !== taken && table.names[column] !== "" && couldBeDates(sample(table, column, TEXT_SAMPLE_ROWS)),
    )
    .map((column) => table.names[column]);
}
