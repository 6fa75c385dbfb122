// The row-major record in which matrices cross the boundary.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { describe } from "../core/wording.ts";

export interface Dense {
  readonly rows: number;
  readonly cols: number;
  readonly values: Float64Array;
}

/** A matrix as an array of rows. */
export type MatrixInput = readonly ArrayLike<number>[];

const NO_VALUES = new Float64Array(0);

export function emptyDense(cols = 0): Dense {
  return { rows: 0, cols, values: NO_VALUES };
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** Copies the row up to its first element that is not a finite number. Returns how many elements were copied. */
function copyFinite(row: ArrayLike<unknown>, target: Float64Array, start: number): number {
  const length = row.length;
  for (let j = 0; j < length; j++) {
    const value = row[j];
    if (typeof value !== "number" || !Number.isFinite(value)) return j;
    target[start + j] = value;
  }
  return length;
}

/** Checks that `input` is a rectangle of finite numbers. `name` begins the error message. */
export function toDense(input: unknown, name: string): Dense {
  if (!Array.isArray(input) || (input.length > 0 && !isList(input[0]))) {
    throw new DataError("invalid-data", `${name} must be an array of rows, such as [[1, 0], [0, 1]].`);
  }
  const rows = input.length;
  const cols: number = rows > 0 ? input[0].length : 0;
  checkCells(rows * cols, name);
  const values = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) {
    const row: unknown = input[i];
    if (!isList(row) || row.length !== cols) {
      throw new DataError("shape-mismatch", `${name}[${i}] must be a row of ${cols} numbers, like the first.`);
    }
    const j = copyFinite(row, values, i * cols);
    if (j < cols)
      throw new DataError("invalid-number", `${name}[${i}][${j}] is ${describe(row[j])}; it must be a finite number.`);
  }
  return { rows, cols, values };
}

export function toNumbers(values: ArrayLike<number>, start = 0, length = values.length): number[] {
  const numbers = new Array<number>(length);
  for (let i = 0; i < length; i++) numbers[i] = values[start + i];
  return numbers;
}

export function toRows({ rows, cols, values }: Dense): number[][] {
  return Array.from({ length: rows }, (_, i) => toNumbers(values, i * cols, cols));
}

/** Row i, in a buffer of its own. */
export function copyRow({ cols, values }: Dense, i: number): Float64Array {
  return values.slice(i * cols, (i + 1) * cols);
}

/** Equally long arrays as the rows of a matrix. */
export function denseOfRows(rows: readonly ArrayLike<number>[], cols: number): Dense {
  const values = new Float64Array(rows.length * cols);
  rows.forEach((row, i) => void values.set(row, i * cols));
  return { rows: rows.length, cols, values };
}

/** A copy of `count` columns from `first`. */
export function columnRange({ rows, cols, values }: Dense, first: number, count: number): Dense {
  const part = new Float64Array(rows * count);
  for (let i = 0; i < rows; i++) for (let j = 0; j < count; j++) part[i * count + j] = values[i * cols + first + j];
  return { rows, cols: count, values: part };
}

/** A view of `count` rows from `first`. */
export function rowRange({ cols, values }: Dense, first: number, count: number): Dense {
  return { rows: count, cols, values: values.subarray(first * cols, (first + count) * cols) };
}

/** Divides the rows into at most `most` equal stretches, and copies one row of each. `offset`, from 0 to 1, says how far into its stretch. */
export function spreadRows(matrix: Dense, most: number, offset = 0): Dense {
  const count = Math.min(most, matrix.rows);
  return denseOfRows(
    Array.from(
      { length: count },
      (_, j) => rowRange(matrix, Math.floor(((j + offset) * matrix.rows) / count), 1).values,
    ),
    matrix.cols,
  );
}
