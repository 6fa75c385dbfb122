// Finds the table in a sheet: its names and its rows of data, among titles, notes, codes and totals.

import { DataError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { isDateText } from "../dates/find-dates.ts";
import type { MissingTest } from "../grid/numbers.ts";
import type { ReadOptions } from "../grid/options.ts";
import { Refusal } from "../grid/refusal.ts";
import {
  atCell,
  cellError,
  type DataTable,
  FOOTER_LABEL,
  isBlank,
  nameOf,
  type Row,
  type Sheet,
  textOf,
} from "../grid/sheet.ts";
import { Body, CODE_LABEL, UNIT } from "./table-body.ts";

/** The names are looked for among this many rows that are not blank. */
const HEADER_ZONE = 200;
/** FRED's rows of codes are looked for among this many rows below the names. */
const CODE_ROWS = 3;
/** If more rows than this above the best row of names look like data, that row is not believed. */
const MOST_DATA_ABOVE_NAMES = 2;
/** When no row serves as the names, this many are tried. */
const LIKELY_HEADERS = 3;

/** Returns the row above the data that serves best as the names, and the last such row in a tie. Returns -1 if there is none. */
function findHeader(sheet: Sheet, filled: readonly number[], body: Body): number {
  let [best, bestScore] = [-1, 0];
  for (const row of filled.slice(0, HEADER_ZONE)) {
    const cells = sheet.rows[row];
    if (best >= 0 && body.isData(cells)) return best;
    const score = body.headerScore(cells);
    if (score > 0 && score >= bestScore) [best, bestScore] = [row, score];
  }
  // Words below all the data are a note.
  return filled.some((row) => row < best && body.isData(sheet.rows[row])) && best === filled.at(-1) ? -1 : best;
}

function filledAndBody(sheet: Sheet, isMissing: MissingTest): [filled: number[], body: Body] {
  const filled = [...sheet.rows.keys()].filter((row) => !isBlank(sheet.rows[row]));
  return [
    filled,
    new Body(
      filled.map((row) => sheet.rows[row]),
      isMissing,
    ),
  ];
}

/** The row that would be taken for the names if one row had to be; -1 if none could. */
export function guessHeader(sheet: Sheet, isMissing: MissingTest): number {
  return findHeader(sheet, ...filledAndBody(sheet, isMissing));
}

function otherDelimiters({ storage: { delimiter } }: Sheet): ReadOptions[] {
  return delimiter
    ? [";", "\t", ",", "|"].filter((other) => other !== delimiter).map((other) => ({ delimiter: other }))
    : [];
}

function chooseHeader(sheet: Sheet, filled: readonly number[], body: Body, line: number | undefined): number {
  if (sheet.structured) return 0;
  if (sheet.head) return sheet.head.end - 1;
  if (line === 0) return -1;
  if (line !== undefined) {
    const row = filled.find((candidate) => sheet.lineOf(candidate) === line);
    if (row === undefined)
      throw new DataError(
        "invalid-file",
        phrase`${sheet.name} has nothing on line ${line}, which ${theOption("headerLine")} names.`,
      );
    return row;
  }
  const header = findHeader(sheet, filled, body);
  const above = filled.filter((row) => row < header);
  const unclear =
    header < 0
      ? !body.isData(sheet.rows[filled[0]])
      : above.filter((row) => body.isData(sheet.rows[row])).length > MOST_DATA_ABOVE_NAMES;
  if (!unclear) return header;
  const problem = `no row names all ${count(body.used.length, "column")} of the data. Add a row of names.`;
  // The names are likeliest to be just above the data.
  const start = filled.findIndex((row) => body.isData(sheet.rows[row]));
  const lines = filled
    .slice(Math.max(start - LIKELY_HEADERS, 0), Math.max(start, 0))
    .reverse()
    .filter((row) => sheet.rows[row].filter((cell) => textOf(cell) !== "").length > 1)
    .map((row) => ({ headerLine: sheet.lineOf(row) }));
  throw new Refusal("invalid-file", atCell(sheet, filled[0], undefined, problem), [
    ...lines,
    ...otherDelimiters(sheet),
  ]);
}

/** Whether a row is a total or a note: it has no date, and a label such as "Total" comes first or stands where a value belongs. */
function isFooter(cells: Row, body: Body): boolean {
  const labels = [cells.find((cell) => textOf(cell) !== ""), ...body.valued.map((column) => cells[column])];
  return labels.some((cell) => FOOTER_LABEL.test(textOf(cell))) && !cells.some(isDateText);
}

/** Among the data, a row with no value is a note only if it is plainly one: the names again, or one remark between dates. */
function isInnerNote(cells: Row, names: Row | undefined, body: Body): boolean {
  const texts = cells.map(textOf).filter((text) => text !== "");
  const isRemark = body.isDated && texts.length === 1 && !/^\d/.test(texts[0]);
  return isRemark || cells.every((cell, column) => cell === names?.[column]);
}

interface SortedRows {
  readonly rows: number[];
  readonly codeRows: Map<string, number>;
  readonly notes: number[];
}

/** The rows below the names, sorted into data, codes and notes. */
function sortRows(sheet: Sheet, below: number[], header: number, body: Body): SortedRows {
  const sorted: SortedRows = { rows: [], codeRows: new Map(), notes: [] };
  if (sheet.structured) return { ...sorted, rows: below };
  const first = below.findIndex((row) => body.hasValue(sheet.rows[row]));
  const last = below.findLastIndex((row) => body.hasValue(sheet.rows[row]) && !isFooter(sheet.rows[row], body));
  const isNote = (cells: Row, k: number): boolean => {
    if (k <= last && body.hasValue(cells)) return false;
    // Dashes right below the names say that the columns have no unit.
    if (body.isEmpty(cells))
      return body.isDated || (k === 0 && cells.length > 1 && cells.every((cell) => textOf(cell) === "-"));
    if (k > last && isFooter(cells, body)) return true;
    if (!body.isDated && body.lacksOnlyValues(cells)) return false;
    // With no dates to tell by, a lone word at either end may be a spoiled value, and is left to fail as one.
    const outside = (k < first || k > last) && (body.used.length > 1 || UNIT.test(textOf(cells[0])));
    return outside || isInnerNote(cells, sheet.rows[header], body);
  };
  below.forEach((row, k) => {
    const cells = sheet.rows[row];
    const code = k < CODE_ROWS && cells.map(textOf).find((text) => CODE_LABEL.test(text));
    if (code) sorted.codeRows.set(code.replace(":", "").toLowerCase(), row);
    else (isNote(cells, k) ? sorted.notes : sorted.rows).push(row);
  });
  return sorted;
}

export function findTable(sheet: Sheet, isMissing: MissingTest, headerLine: number | undefined): DataTable {
  const all = [...sheet.rows.keys()];
  const [filled, body] = filledAndBody(sheet, isMissing);
  if (body.valued.length === 0)
    throw new Refusal(
      "invalid-file",
      `${sheet.name} has no rows with numbers or dates. Check that it is the right file.`,
      otherDelimiters(sheet),
    );
  const header = chooseHeader(sheet, filled, body, headerLine);
  // In a single column, or in records with no dates, a blank row is a missing value.
  const keepsBlanks = !body.isDated && (sheet.structured || sheet.rows.every((row) => row.length <= 1));
  const below = (keepsBlanks ? all.slice(0, sheet.structured ? undefined : Number(filled.at(-1)) + 1) : filled).filter(
    (row) => row > header,
  );
  const { rows, codeRows, notes } = sortRows(sheet, below, header, body);
  if (rows.length === 0) throw new DataError("invalid-file", `${sheet.name} has no rows of data below its names.`);
  const width = rows.reduce((widest, row) => Math.max(widest, sheet.rows[row].length), sheet.rows[header]?.length ?? 0);
  const { head } = sheet;
  const names = Array.from({ length: width }, (_, column) => nameOf((head?.names ?? sheet.rows[header])?.[column]));
  const columns = [...names.keys()].filter(
    (column) =>
      !head?.ignored.includes(column) &&
      (names[column] !== "" || rows.some((row) => !isMissing(sheet.rows[row][column]))),
  );
  const above = filled.filter((row) => (head ? row < head.end && !head.rows.includes(row) : row < header));
  const table = {
    sheet,
    header,
    names,
    columns,
    rows,
    codeRows,
    skipped: [...above, ...notes],
  };
  checkNames(table, isMissing);
  return table;
}

function checkNames({ sheet, header, names, columns, rows }: DataTable, isMissing: MissingTest): void {
  const seen = new Map<string, number>();
  for (const column of columns) {
    const name = names[column];
    const earlier = name === "" ? undefined : seen.get(name);
    if (earlier !== undefined) {
      throw cellError(
        "duplicate-series",
        sheet,
        header,
        column,
        `${quote(name)} is also the name of column ${earlier + 1}. Rename one.`,
      );
    }
    seen.set(name, column);
  }
  // A value past the last name means that a delimiter inside a number or a name has shifted the row.
  const named = header < 0 ? sheet.rows[rows[0]].length : names.findLastIndex((name) => name !== "") + 1;
  const extra =
    sheet.storage.format === "csv" && !sheet.arranged ? columns.find((column) => column >= named) : undefined;
  const row = extra === undefined ? undefined : rows.find((candidate) => !isMissing(sheet.rows[candidate][extra]));
  if (row === undefined) return;
  const problem = `the row goes on past the ${count(named, "named column")}. Name the column, or put quotes around fields that hold the delimiter.`;
  throw new Refusal("invalid-file", atCell(sheet, row, extra, problem), otherDelimiters(sheet));
}
