// Blocks of columns side by side, each with its own dates, such as BEA's annual and quarterly GDP.
import { type Axis, axisIn, filledRows, firstAxis } from "../dates/axis.ts";
import { readDateForm } from "../dates/date-forms.ts";
import { isDateName, isDateText } from "../dates/find-dates.ts";
import { isNumber } from "../grid/numbers.ts";
import { isArranged } from "../grid/options.ts";
import { areDistinct, type Cell, mirror, nameOf, type Row, type Sheet, textOf, widthOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

/** The blocks start within this many rows of the first. */
const ZONE = 12;
/** Two columns of dates differ in frequency if one has this many times as many dates in a year. */
const FINER = 2;

const isDate = (cell: Cell | undefined): boolean => /^\d{4}/.test(textOf(cell)) || isDateText(cell);

function datesOf(rows: readonly Row[], { column, row }: Axis): string[] {
  return rows
    .slice(row)
    .map((cells) => textOf(cells[column]))
    .filter(isDate);
}

function datesPerYear(dates: readonly string[]): number {
  return dates.length / new Set(dates.map((date) => readDateForm(date)?.year ?? date.slice(0, 4))).size;
}

function differInFrequency(earlier: readonly string[], later: readonly string[]): boolean {
  const [a, b] = [datesPerYear(earlier), datesPerYear(later)];
  if (a >= FINER * b || b >= FINER * a) return true;
  // A day may stand for any period, so days beside quarters differ only if the columns differ in length.
  const written = [earlier, later].map(([date]) => readDateForm(date)?.frequency);
  return (
    written[0] !== written[1] && written[1] !== "daily" && (written[0] !== "daily" || earlier.length !== later.length)
  );
}

/** Whether a second column of dates dates the values after it. It may instead be data, such as the day of each release. */
function startsBlock(rows: readonly Row[], first: Axis, second: Axis): boolean {
  const [earlier, later] = [datesOf(rows, first), datesOf(rows, second)];
  if (!areDistinct(earlier) || !areDistinct(later)) return false;
  const heading = ({ row, column }: Axis): string => nameOf(rows[row - 1]?.[column]).replace(/[._ ]?\d+$/, "");
  const isApart = rows.slice(Math.max(second.row - 1, 0)).every((row) => textOf(row[second.column - 1]) === "");
  const isNamedSo = heading(second) === "" ? isDateText(later[0]) : isDateName(heading(second));
  if (isApart || (heading(second) !== "" && heading(first) === heading(second) && (isNamedSo || isDateText(later[0]))))
    return true;
  // Dates under a name of another kind are data, unless they outlast the first column or are coarser periods that end sooner.
  const arePeriods = isDateText(later[0]) && readDateForm(later[0])?.frequency !== "daily";
  const standsAlone = later.length > earlier.length || (arePeriods && later.length < earlier.length);
  if (first.row !== second.row || !(isNamedSo || standsAlone)) return false;
  if (differInFrequency(earlier, later)) return true;
  // Two series of one frequency share most dates, but drift apart. A fixed shift is a base year or a day of settlement.
  const known = new Set(earlier);
  const drifts =
    later.some((date, k) => date !== earlier[k]) && (later.length !== earlier.length || later[0] === earlier[0]);
  return drifts && later.filter((date) => known.has(date)).length > later.length / 2;
}

function sliceColumns(sheet: Sheet, start: number, end: number): Sheet {
  return {
    ...sheet,
    rows: sheet.rows.map((row) => Array.from({ length: end - start }, (_, k) => row[start + k] ?? "")),
    place: (row, column) => sheet.place(row, column === undefined ? column : start + column),
  };
}

/** Cuts the sheet before each column of dates. Undefined if there is only one block. */
function blocksOf(sheet: Sheet, first: Axis): Sheet[] | undefined {
  const { rows } = sheet;
  const top = filledRows(rows, Math.max(first.row - 1, 0), ZONE);
  const width = widthOf(rows);
  const holdsNumbers = ({ row, column, end }: Axis, to: number): boolean =>
    rows.slice(row).some((cells) => cells.slice(end, to).some(isNumber) && isDate(cells[column]));
  const axes = [first];
  for (let column = first.end + 1; column < width - 1; column++) {
    const last = axes[axes.length - 1];
    const axis = column > last.end ? axisIn(rows, top, column) : undefined;
    if (axis && holdsNumbers(last, column) && holdsNumbers(axis, width) && startsBlock(rows, first, axis))
      axes.push(axis);
  }
  if (axes.length === 1) return undefined;
  const blocks = axes.map(({ column }, k) => sliceColumns(sheet, k === 0 ? 0 : column, axes[k + 1]?.column ?? width));
  const titles = blocks.map((block) => block.rows.slice(0, first.row).flat().map(nameOf).find(Boolean));
  const areTitled = areDistinct(titles) && titles.every(Boolean);
  return blocks.map((block, k) => ({ ...block, qualifier: areTitled ? titles[k] : `block ${k + 1}` }));
}

/** Whether each block has its dates after its values: the sheet then starts with numbers, and ends with other dates. */
function endsWithDates({ rows }: Sheet, first: Axis): boolean {
  const last = widthOf(rows) - 1;
  if (first.column === 0 || last <= first.end || !rows.slice(first.row).some((row) => isNumber(row[first.column - 1])))
    return false;
  const axis = axisIn(rows, filledRows(rows, Math.max(first.row - 1, 0), ZONE), last);
  return axis !== undefined && startsBlock(rows, first, axis);
}

export const sideBySide: GridLayout = (sheet, { options }) => {
  const first = isArranged(options) ? undefined : firstAxis(sheet.rows);
  if (!first) return undefined;
  const mirrored = endsWithDates(sheet, first) ? mirror(sheet) : undefined;
  const last = mirrored && firstAxis(mirrored.rows);
  return (mirrored && last && blocksOf(mirrored, last)) ?? blocksOf(sheet, first);
};
