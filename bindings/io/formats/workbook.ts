// What the two formats of workbook share.
import { quote } from "../../core/wording.ts";
import type { Row, Sheet } from "../grid/sheet.ts";

export function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
}

export function columnLetters(column: number): string {
  return (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

const [SERIAL_ZERO, SERIAL_ONE, SERIAL_SIXTY] = [Date.UTC(1899, 11, 30), Date.UTC(1899, 11, 31), Date.UTC(1900, 1, 28)];

/**
 * Excel counts a 29 February 1900, so its serials 1 to 59 are a day later than counting back from today makes them.
 * A sheet with negative serials comes from a program that counts rightly, and is left alone.
 */
export function mendEarlyDates(rows: unknown[][]): unknown[][] {
  if (rows.some((row) => row.some((value) => value instanceof Date && value.getTime() < SERIAL_ZERO))) return rows;
  const mend = (value: unknown): unknown =>
    value instanceof Date && value.getTime() >= SERIAL_ONE && value.getTime() < SERIAL_SIXTY
      ? new Date(value.getTime() + SERIAL_ONE - SERIAL_ZERO)
      : value;
  return rows.map((row) => row.map(mend));
}

export interface Tab {
  readonly name: string;
  readonly rows: readonly Row[];
  readonly hidden: boolean;
}

export function tabSheets(file: string, format: "xlsx" | "xls", tabs: readonly Tab[]): Sheet[] {
  return tabs.map(({ name, rows, hidden }) => ({
    rows,
    name: tabs.length > 1 ? `${file}, sheet ${quote(name)}` : file,
    storage: { format, sheet: name },
    structured: false,
    lineOf: (row) => row + 1,
    place: (row, column) => `row ${row + 1}${column === undefined ? "" : `, column ${columnLetters(column)}`}`,
    warnings: [],
    hidden,
  }));
}
