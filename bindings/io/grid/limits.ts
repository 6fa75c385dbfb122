import { DataError } from "../../core/errors.ts";
import { grouped } from "../../core/wording.ts";

export const MAX_BYTES = 128 * 2 ** 20;
/** The limit for a workbook, an Arrow file or a Parquet file, once it is decompressed. */
const MAX_UNPACKED_BYTES = 256 * 2 ** 20;
export const MAX_ROWS = 2_000_000;
export const MAX_COLUMNS = 20_000;
export const MAX_FILE_CELLS = 20_000_000;

export function checkLimit(file: string, amount: number, limit: number, what: string): void {
  if (amount <= limit) return;
  throw new DataError(
    "too-large",
    `${file} has more than ${grouped(limit)} ${what}, which is the limit. Split it, or drop what you do not need.`,
  );
}

export function checkUnpacked(file: string, bytes: number): void {
  checkLimit(file, bytes, MAX_UNPACKED_BYTES, "bytes once unpacked");
}

export function checkTableSize(file: string, rows: number, columns: number): void {
  checkLimit(file, rows, MAX_ROWS, "rows");
  checkLimit(file, columns, MAX_COLUMNS, "columns");
  checkLimit(file, rows * columns, MAX_FILE_CELLS, "cells (rows x columns)");
}
