// Finds where dates run down a grid, before anything is known of its names.
import { type Cell, isBlank, type Row, textOf } from "../grid/sheet.ts";
import { isDateText } from "./find-dates.ts";
import { isRegularRun } from "./numbered-periods.ts";
import { asNumber, isLikelyYear } from "./numeric-dates.ts";
import { readSubperiod } from "./subperiods.ts";

/** The dates start within this many filled rows and columns of the top left corner. */
const [ROW_ZONE, COLUMN_ZONE] = [200, 4];
/** It takes this many periods in a row to start a column of dates. Two do at the end of a sheet. */
const RUN = 3;

export interface Axis {
  readonly column: number;
  /** The row of the first date. */
  readonly row: number;
  /** The first column after the dates, which take two if months or quarters stand beside years. */
  readonly end: number;
}

export function isYear(cell: Cell | undefined): boolean {
  return /^\d{4}([.,]0+)?$/.test(textOf(cell)) && isLikelyYear(asNumber(cell));
}

/** A year without the decimals that pandas gives a column with gaps. Anything else is left as it is. */
export function yearText(cell: Cell | undefined): string {
  return isYear(cell) ? textOf(cell).slice(0, 4) : textOf(cell);
}

/** The first rows that are not blank, from `start` on. */
export function filledRows(rows: readonly Row[], start: number, most: number): number[] {
  const filled: number[] = [];
  for (let row = start; row < rows.length && filled.length < most; row++) if (!isBlank(rows[row])) filled.push(row);
  return filled;
}

/** The columns that the dates take, if a run of them starts in these rows; otherwise 0. */
function runWidth(run: readonly Row[], column: number): number {
  const cells = run.map((row) => row[column]);
  const isSpelled = (row: Row): boolean => {
    const part = readSubperiod(textOf(row[column + 1]));
    return Boolean(part?.frequency ?? part?.isRoman);
  };
  if (isYear(cells[0]) && run.every(isSpelled) && cells.every((cell) => isYear(cell) || textOf(cell) === "")) return 2;
  if (cells.every(isYear))
    return Number(cells.every((cell, k) => k === 0 || Math.abs(asNumber(cell) - asNumber(cells[k - 1])) === 1));
  return Number(cells.every((cell) => isDateText(cell) || isYear(cell)) || isRegularRun(cells));
}

/** The first run of dates in a column that starts in one of the `filled` rows. */
export function axisIn(rows: readonly Row[], filled: readonly number[], column: number): Axis | undefined {
  const endsSheet = filledRows(rows, Number(filled.at(-1)) + 1, 1).length === 0;
  for (let k = 0; k + (endsSheet ? RUN - 1 : RUN) <= filled.length; k++) {
    const width = runWidth(
      filled.slice(k, k + RUN).map((row) => rows[row]),
      column,
    );
    if (width > 0) return { column, row: filled[k], end: column + width };
  }
  return undefined;
}

/** The leftmost column of dates. */
export function firstAxis(rows: readonly Row[]): Axis | undefined {
  const filled = filledRows(rows, 0, ROW_ZONE);
  for (let column = 0; column < COLUMN_ZONE; column++) {
    const axis = axisIn(rows, filled, column);
    if (axis) return axis;
  }
  return undefined;
}
