// Series from data given row by row.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { describe } from "../core/wording.ts";
import { isList } from "../engine/dense.ts";
import { seriesOfColumns } from "./named-columns.ts";
import { checkValues, makeSeries, type Series } from "./series.ts";

export { toPeriod } from "./date-cells.ts";

/** The series are named y1, y2, ... */
export function seriesOfRows(input: ArrayLike<unknown>): Series[] {
  const width = (input[0] as ArrayLike<unknown>).length;
  checkCells(input.length * width, "The data");
  const rows = Array.from(input, (row, t) => {
    if (isList(row) && row.length === width) return row;
    throw new DataError(
      "shape-mismatch",
      `Row ${t + 1} must have ${width} values, like the first. Use null for a missing one.`,
    );
  });
  return Array.from({ length: width }, (_, j) => column(`y${j + 1}`, rows, (row) => row[j]));
}

function column<Row>(name: string, rows: readonly Row[], read: (row: Row) => unknown): Series {
  return makeSeries(name, checkValues(rows.map(read), name));
}

/** A field that a row lacks is missing there. */
export function seriesOfRecords(input: ArrayLike<unknown>): Series[] {
  const names = new Set<string>();
  const rows = Array.from(input, (row, t) => {
    if (!isRecord(row))
      throw new DataError("shape-mismatch", `Row ${t + 1} must be an object, like the first, not ${describe(row)}.`);
    for (const name of Object.keys(row)) names.add(name);
    return row;
  });
  checkCells(rows.length * names.size, "The data");
  const cellsOf = (name: string): unknown[] => rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null));
  return seriesOfColumns(new Map([...names].map((name) => [name, cellsOf(name)])));
}
