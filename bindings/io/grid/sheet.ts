// Every format becomes a sheet: a grid of cells that remembers where they stood.

import { DataError, type ErrorCode } from "../../core/errors.ts";
import { phrase, type Wording } from "../../core/phrase.ts";
import type { SeriesInfo } from "../../data/series.ts";
import type { Layout, ReadOptions } from "./options.ts";

/** An empty cell is "". Dates are text. */
export type Cell = string | number;
export type Row = readonly Cell[];

/** How a file was stored, as far as that applies to it. */
export interface Storage {
  readonly format: "csv" | "xlsx" | "xls" | "json" | "arrow" | "parquet" | "stata";
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
}

/** The publisher's form of a file. */
export type Dialect = "fred-md" | "fred-qd" | "sdmx" | "json-stat" | "dbnomics";

/** The names of a table, where a layout has found them and they are not simply one row. */
export interface Head {
  readonly names: readonly string[];
  /** The rows that the names and their descriptions come from. */
  readonly rows: readonly number[];
  /** The first row of data. */
  readonly end: number;
  /** Columns that hold no data, such as those of flags. */
  readonly ignored: readonly number[];
}

export interface Sheet {
  readonly rows: readonly Row[];
  /** The file, and the sheet if it has several, for messages. */
  readonly name: string;
  readonly storage: Storage;
  /** Whether row 0 is known to hold the names, and every later row data. */
  readonly structured: boolean;
  /** The number by which users know a row, such as its line in the file. */
  lineOf(row: number): number;
  /** Names a cell or a row for a message, such as "line 12, column 3". */
  place(row: number, column?: number): string;
  readonly warnings: readonly string[];
  /** Whether its workbook hides it. */
  readonly hidden?: boolean;
  /** Why it cannot be used. This is thrown only if it is. */
  readonly fault?: DataError;
  readonly head?: Head;
  /** For a sheet that a format or a layout has built, the options that say how it is arranged. */
  readonly arranged?: ReadOptions;
  /** What the file says about its series, by their names. */
  readonly described?: ReadonlyMap<string, SeriesInfo>;
  /** What to report of the file, in place of what this sheet shows. */
  readonly reported?: { readonly layout?: Layout; readonly dialect?: Dialect; readonly target?: string };
  /** For one of several blocks side by side, what tells its series from their namesakes in the others. */
  readonly qualifier?: string;
}

export function placeBy(word: string, lineOf: (row: number) => number): Sheet["place"] {
  return (row, column) => `${word} ${lineOf(row)}${column === undefined ? "" : `, column ${column + 1}`}`;
}

/** A sheet of named columns, whose rows are counted from the first below the names. */
export function recordSheet(name: string, storage: Storage, rows: readonly Row[]): Sheet {
  const lineOf = (row: number): number => row;
  const place = placeBy("record", lineOf);
  return {
    rows,
    name,
    storage,
    structured: true,
    lineOf,
    place: (row, column) => (row === 0 ? "the names" : place(row, column)),
    warnings: [],
  };
}

/** The rows from `start` up to `end`, still known by their lines. */
export function sliceRows(sheet: Sheet, start: number, end?: number): Sheet {
  return {
    ...sheet,
    rows: sheet.rows.slice(start, end),
    lineOf: (row) => sheet.lineOf(start + row),
    place: (row, column) => sheet.place(start + row, column),
  };
}

/** Rows with their cells in reverse order, as if each were `width` long. */
export function mirrorRows(rows: readonly Row[], width: number): Row[] {
  return rows.map((row) => Array.from({ length: width }, (_, k) => row[width - 1 - k] ?? ""));
}

/** The columns in reverse order, still known by their places. */
export function mirror(sheet: Sheet): Sheet {
  const width = widthOf(sheet.rows);
  return {
    ...sheet,
    rows: mirrorRows(sheet.rows, width),
    place: (row, column) => sheet.place(row, column === undefined ? column : width - 1 - column),
  };
}

export function withWarning(sheet: Sheet, warning: string): Sheet {
  return { ...sheet, warnings: [...sheet.warnings, `${sheet.name}: ${warning}`] };
}

/** A message about a cell or a row. */
export function atCell(sheet: Sheet, row: number, column: number | undefined, problem: Wording): Wording {
  return phrase`${sheet.name}, ${sheet.place(row, column)}: ${problem}`;
}

export function cellError(
  code: ErrorCode,
  sheet: Sheet,
  row: number,
  column: number | undefined,
  problem: Wording,
): DataError {
  return new DataError(code, atCell(sheet, row, column, problem));
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === "string" ? cell.trim() : String(cell ?? "");
}

/** A name with its spaces and accents in one form, so that it can be typed. */
export function nameOf(cell: Cell | undefined): string {
  return textOf(cell)
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .normalize("NFC");
}

export function isBlank(row: Row): boolean {
  return row.every((cell) => textOf(cell) === "");
}

/** Titles may push the names down by this many rows. */
const TOP_ROWS = 30;

/** The first row near the top in which a cell matches; -1 if there is none. */
export function rowWith({ rows }: Sheet, pattern: RegExp): number {
  return rows
    .slice(0, TOP_ROWS)
    .findIndex((row) => row.some((cell) => typeof cell === "string" && pattern.test(cell.trim())));
}

export function widthOf(rows: readonly (readonly unknown[])[]): number {
  return rows.reduce((widest, row) => Math.max(widest, row.length), 0);
}

export function areDistinct<Value>(values: readonly Value[]): boolean {
  return new Set(values).size === values.length;
}

/** A value from a typed format. Undefined if it is a list or an object. */
export function toCell(value: unknown): Cell | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number") return Number.isNaN(value) ? "" : value;
  if (typeof value === "bigint" || typeof value === "boolean") return Number(value);
  if (value === null || value === undefined) return "";
  if (!(value instanceof Date)) return undefined;
  if (Number.isNaN(value.getTime())) return "an invalid date";
  // Spreadsheets store midnight as a fraction of a day, which can fall a moment short.
  return new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().replace("T00:00:00.000Z", "");
}

export interface DataTable {
  readonly sheet: Sheet;
  /** The row of the names; -1 if there is none. */
  readonly header: number;
  /** The name of each column of the sheet, or "" if it has none. */
  readonly names: readonly string[];
  /** The columns that have a name or a value. */
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  /** The rows of FRED-MD and FRED-QD codes, by their label. */
  readonly codeRows: ReadonlyMap<string, number>;
  /** Rows that are not blank, and were left out. */
  readonly skipped: readonly number[];
}

/** How a row of totals or a note below a table begins. */
export const FOOTER_LABEL = /^(grand total|totals?|sum|summe|gesamt|average|mean|sources?|notes?|quelle)\b/i;
