// Decides which column holds the dates.

import { DataError } from "../core/errors.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { quote, suggest } from "../core/wording.ts";
import { asNumber, fromSerial, fromYear, isMonthEdge, numericForm } from "./date-column.ts";
import { readDateForm } from "./date-forms.ts";
import { isNumber } from "./numbers.ts";
import { sdmxColumns } from "./sdmx.ts";
import { type Cell, type DataTable, textOf } from "./sheet.ts";

const SAMPLE_ROWS = 60;
/** Dates that are written as text are plain from this many rows. */
const TEXT_SAMPLE_ROWS = 5;
/** Numbers with no name of a date above them count as dates only if there are this many, and as years only in this range. */
const FEWEST_UNNAMED_DATES = 3;
const [FIRST_LIKELY_YEAR, LAST_LIKELY_YEAR] = [1700, 2100];
const DATE_NAME =
  /^(.*[ _.]|sas|obs)?(dates?|datum|fecha|data|day|week|months?|monat|mois|mes|quarters?|quartal|qtr|trimestre|years?|yr|jahr|ann[eé]e|a[nñ]o|anno|time|timestamp|period[eo]?|période|zeit|yyyymm(dd)?|obs)$/i;
/** Under a name like these, such as "hours per year", a number is a quantity and not a date. */
const QUANTITY_NAME = /^(data|obs)$|[ _.](day|week|month|quarter|year|yr|time)s?$/i;
const SUBPERIOD_NAME = /^(months?|monat|mois|mes|quarters?|quartal|qtr|q|period)$/i;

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
  const values = cells.map(asNumber);
  const form = numericForm(cells);
  const dates = values.flatMap((value) => form?.(value) ?? []);
  if (dates.length < FEWEST_UNNAMED_DATES || dates.length < values.length || new Set(values).size < values.length)
    return false;
  if (form === fromYear)
    return values.every(
      (value, k) =>
        value >= FIRST_LIKELY_YEAR && value <= LAST_LIKELY_YEAR && (k === 0 || Math.abs(value - values[k - 1]) === 1),
    );
  if (form === fromSerial) return dates.every(isMonthEdge);
  return name === "";
}

function guessDates(table: DataTable): number | undefined {
  const { names, columns } = table;
  const holdsText = (column: number): boolean => {
    const cells = sample(table, column, TEXT_SAMPLE_ROWS);
    return cells.length > 0 && cells.filter(isDateText).length >= cells.length / 2;
  };
  const named = columns.filter((column) => isDateName(names[column]));
  const [first] = columns;
  return (
    sdmxColumns(table)?.date ??
    named.find(holdsText) ??
    named.find((column) => !QUANTITY_NAME.test(names[column]) && numericForm(sample(table, column))) ??
    columns.find(holdsText) ??
    (looksLikeCalendar(sample(table, first), names[first]) ? first : undefined) ??
    // Blanks or text under such a name are dates that we cannot read, and must not pass for data.
    named.find((column) => /date$/i.test(names[column]) && !sample(table, column).some(isNumber))
  );
}

/** The column of dates, if there is one, and a column of months or quarters that completes it. */
export function findDates(
  table: DataTable,
  given: string | undefined,
): { column: number; subperiod?: number } | undefined {
  const column = given === undefined ? guessDates(table) : findColumn(table, given, "dateColumn");
  if (column === undefined) return undefined;
  if (numericForm(sample(table, column)) !== fromYear) return { column };
  return {
    column,
    subperiod: table.columns.find((other) => other !== column && SUBPERIOD_NAME.test(table.names[other])),
  };
}
