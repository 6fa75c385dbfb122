// Dated rows under several rows of names and descriptions, as from the ABS, the Bundesbank, the ONS, Destatis and pandas.
// It applies only where no single row is plainly the names.
import type { SeriesInfo } from "../../data/series.ts";
import { type Axis, filledRows, firstAxis } from "../dates/axis.ts";
import { isDateName, isDateText } from "../dates/find-dates.ts";
import { isNumber, type MissingTest, powerOf, scaledUnit } from "../grid/numbers.ts";
import { areDistinct, isBlank, nameOf, type Sheet, widthOf } from "../grid/sheet.ts";
import { guessHeader } from "../table/find-table.ts";
import { CODE_LABEL, UNIT } from "../table/table-body.ts";
import type { GridLayout } from "./layout.ts";

const ID_LABEL = /^(series[ _]?(id|key|code)|cdid|mnemonic|code|id):?$/i;
const UNIT_LABEL = /^(units?|einheit):?$/i;
const MULTIPLIER_LABEL = /^((unit )?multiplier|dimension|scale):?$/i;
/** Rows with these labels describe the series, and never name them. */
const DESCRIBING_LABEL =
  /^(pre)?units?\b|^(einheit|dimension|scale|multiplier|currency|decimals|dezimalstellen|freq|source|quelle|stand vom|category|comment)|\b(type|update|release|notes?)\b/i;
const FLAGS = /(^|[ _])flags?$/i;

interface HeadRow {
  readonly row: number;
  /** What stands above the dates. */
  readonly label: string;
  /** What stands above each column of numbers. */
  readonly cells: readonly string[];
}

const isFull = ({ cells }: HeadRow): boolean => cells.every(Boolean);
const namesAll = (row: HeadRow): boolean => isFull(row) && areDistinct(row.cells);
const holdsValues = ({ cells }: HeadRow): boolean => cells.some((cell) => isNumber(cell) || isDateText(cell));
const holdsUnits = ({ label, cells }: HeadRow): boolean =>
  UNIT_LABEL.test(label) || cells.filter((cell) => UNIT.test(cell)).length > cells.length / 2;

function isPlain(sheet: Sheet, axis: Axis, head: readonly HeadRow[], isMissing: MissingTest): boolean {
  const header = guessHeader(sheet, isMissing);
  const at = head.findIndex(({ row }) => row === header);
  if (at < 0 || !areDistinct(head[at].cells.filter(Boolean))) return false;
  // One such label may simply be the name of the dates' column. Among others of its kind it is not.
  const labeled = head.filter(({ label }) => DESCRIBING_LABEL.test(label) || ID_LABEL.test(label));
  const leadsRow = isBlank(sheet.rows[header].slice(0, axis.column));
  const describes =
    DESCRIBING_LABEL.test(head[at].label) && (labeled.length > 1 || (at > 0 && UNIT_LABEL.test(head[at].label)));
  return !(leadsRow && describes) && head.slice(at + 1).every((row) => !holdsValues(row) || CODE_LABEL.test(row.label));
}

/** Joins rows from the lowest upward until the names differ. In an upper row, a name stands for the blanks after it. */
function combine(candidates: readonly HeadRow[]): { names: string[]; rows: HeadRow[] } | undefined {
  const rows = candidates.slice(0, candidates.findLastIndex(isFull) + 1);
  let names = rows.at(-1)?.cells ?? [];
  for (let k = rows.length - 2; k >= 0; k--) {
    const { cells } = rows[k];
    let above = "";
    names = names.map((name, j) => {
      above = cells[j] || above;
      return above ? `${above}.${name}` : name;
    });
    if (areDistinct(names)) return { names: [...names], rows: rows.slice(k) };
  }
  return undefined;
}

function describe(head: readonly HeadRow[], titles: HeadRow | undefined): { infos: SeriesInfo[]; rows: HeadRow[] } {
  const [units, multipliers] = [
    head.find(({ label }) => UNIT_LABEL.test(label)) ?? head.find(holdsUnits),
    head.find(({ label }) => MULTIPLIER_LABEL.test(label)),
  ];
  const infos = head[0].cells.map((_, j) => {
    const multiplier = multipliers?.cells[j] ?? "";
    // A multiplier in digits is the factor itself here, not its power of ten.
    const unit = scaledUnit(units?.cells[j], /^10*$/.test(multiplier) ? multiplier.length - 1 : powerOf(multiplier));
    const label = titles?.cells[j].replace(/ ?;$/, "");
    return { ...(label && { label }), ...(unit && { unit }) };
  });
  return { infos, rows: [titles, units, multipliers].filter((row) => row !== undefined) };
}

function headOf({ rows }: Sheet, axis: Axis, columns: readonly number[]): HeadRow[] {
  return filledRows(rows.slice(0, axis.row), 0, axis.row)
    .map((row) => ({
      row,
      label: nameOf(rows[row][axis.column]),
      cells: columns.map((column) => nameOf(rows[row][column])),
    }))
    .filter(({ cells }) => cells.some(Boolean));
}

export const stackedHeader: GridLayout = (sheet, { options, isMissing }) => {
  const axis = sheet.structured || options.headerLine !== undefined ? undefined : firstAxis(sheet.rows);
  if (!axis) return undefined;
  const [all, body] = [[...Array(widthOf(sheet.rows)).keys()], sheet.rows.slice(axis.row)];
  const columns = all.filter((column) => column >= axis.end && body.some((row) => isNumber(row[column])));
  const head = headOf(sheet, axis, columns);
  if (head.length === 0 || isPlain(sheet, axis, head, isMissing)) return undefined;
  // Numbers beside no label, or one with digits, are data with a spoiled date.
  if (head.some(({ label, cells }) => cells.some(isNumber) && !/^\D+$/.test(label))) return undefined;
  const candidates = head.filter(
    (row) => !DESCRIBING_LABEL.test(row.label) && !holdsUnits(row) && !row.cells.some(isNumber),
  );
  const whole = candidates.filter(namesAll);
  const single =
    whole.find(({ label }) => ID_LABEL.test(label)) ?? whole.find(({ label }) => isDateName(label)) ?? whole[0];
  const naming = single ? { names: single.cells, rows: [single] } : combine(candidates);
  if (!naming) return undefined;
  const titles = single && candidates.find((row) => row !== single && isFull(row) && !holdsValues(row));
  const { infos, rows } = describe(head, titles);
  const names = all.map((column) => nameOf(sheet.rows[naming.rows[naming.rows.length - 1].row][column]));
  for (const [j, column] of columns.entries()) names[column] = naming.names[j];
  if (!isDateName(names[axis.column])) names[axis.column] = "";
  const isNumeric = new Set(columns);
  const isIdle = (column: number): boolean => FLAGS.test(names[column]) || body.every((row) => isMissing(row[column]));
  const ignored = all.filter((column) => column >= axis.end && !isNumeric.has(column) && isIdle(column));
  return [
    {
      ...sheet,
      head: { names, rows: [...naming.rows, ...rows].map(({ row }) => row), end: axis.row, ignored },
      described: new Map(naming.names.map((name, j) => [name, infos[j]])),
    },
  ];
};
