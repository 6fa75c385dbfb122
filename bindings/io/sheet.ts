// Every format becomes a sheet: a grid of cells that remembers where they stood.

import { DataError, type ErrorCode } from "../core/errors.ts";
import { phrase, type Wording } from "../core/phrase.ts";

/** An empty cell is "". Dates are text. */
export type Cell = string | number;
export type Row = readonly Cell[];

/** How a file was stored, as far as that applies to it. */
export interface Storage {
  readonly format: "csv" | "xlsx" | "json" | "arrow";
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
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

export function cellError(
  code: ErrorCode,
  sheet: Sheet,
  row: number,
  column: number | undefined,
  problem: Wording,
): DataError {
  return new DataError(code, phrase`${sheet.name}, ${sheet.place(row, column)}: ${problem}`);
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
