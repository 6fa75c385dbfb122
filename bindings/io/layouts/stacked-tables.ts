// Several tables one below another, each under its own names, as in Kenneth French's files.
import { type Axis, firstAxis } from "../dates/axis.ts";
import { isDateText } from "../dates/find-dates.ts";
import { isNumber, type MissingTest } from "../grid/numbers.ts";
import { areDistinct, isBlank, type Row, sliceRows, textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const MOST_TABLES = 100;

interface Table {
  readonly start: number;
  /** Its rows above the data, each as one string. */
  readonly head: ReadonlySet<string>;
  readonly dates: Set<string>;
}

const spelling = (row: Row): string => row.map(textOf).join("\n").trimEnd();

/** Whether the rows between two rows of data are the head of another table, whose first row is `next`. */
function startsTable(gap: readonly Row[], next: Row, table: Table, axis: Axis, isMissing: MissingTest): boolean {
  const words = (row: Row): string[] =>
    row
      .slice(axis.end)
      .filter((cell) => !isMissing(cell))
      .map(textOf);
  const values = next.slice(axis.end).filter(isNumber).length;
  const names = gap.find(
    (row) =>
      !/\d/.test(textOf(row[axis.column])) && words(row).length >= Math.max(values, 1) && areDistinct(words(row)),
  );
  if (!names) return false;
  const [date, [earlier]] = [textOf(next[axis.column]), table.dates];
  const restarts = table.dates.has(date) || (date.length === 4) !== (earlier.length === 4);
  if (!table.head.has(spelling(names))) return restarts || names.filter((cell) => textOf(cell) !== "").length > 1;
  // The same names also come again on each page of one table, and where the files of several units were joined.
  return (
    restarts && gap.length > 1 && next.every((cell, column) => column < axis.end || isNumber(cell) || isMissing(cell))
  );
}

export const stackedTables: GridLayout = (sheet, { options: { headerLine }, isMissing }) => {
  const axis = sheet.structured ? undefined : firstAxis(sheet.rows);
  if (!axis) return undefined;
  const tableOf = (start: number, head: readonly Row[]): Table => ({
    start,
    head: new Set(head.map(spelling)),
    dates: new Set(),
  });
  const tables = [tableOf(0, sheet.rows.slice(0, axis.row))];
  let end = axis.row;
  for (let row = axis.row; row < sheet.rows.length && tables.length <= MOST_TABLES; row++) {
    const cells = sheet.rows[row];
    if (cells.findLastIndex(isNumber) < 0 && !isDateText(cells[axis.column])) continue;
    const gap = sheet.rows.slice(end, row).filter((one) => !isBlank(one));
    const table = tables[tables.length - 1];
    if (gap.length > 0 && table.dates.size > 0 && startsTable(gap, cells, table, axis, isMissing))
      tables.push(tableOf(end, gap));
    tables[tables.length - 1].dates.add(textOf(cells[axis.column]));
    end = row + 1;
  }
  if (tables.length === 1) return undefined;
  const sheets = tables.map(({ start }, k) => sliceRows(sheet, start, tables[k + 1]?.start));
  return headerLine === undefined ? sheets : [sheets.findLast((one) => one.lineOf(0) <= headerLine) ?? sheets[0]];
};
