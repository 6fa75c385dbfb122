// Tables with a row for each series and the periods across, as the World Bank, the IMF and BEA publish them.
import { DataError } from "../../core/errors.ts";
import { quoteList } from "../../core/wording.ts";
import { filledRows } from "../dates/axis.ts";
import { isDateText } from "../dates/find-dates.ts";
import { isRegularRun } from "../dates/numbered-periods.ts";
import { readSubperiod } from "../dates/subperiods.ts";
import { checkTableSize } from "../grid/limits.ts";
import { isNumber } from "../grid/numbers.ts";
import { areDistinct, cellError, nameOf, type Row, type Sheet, withWarning } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";
import { findPeriodsAcross, runsAgainstYears } from "./periods-across.ts";

const LINE_NAME = /^(line|row|no|nr|#)\.?$/i;
const MOST_LEVELS = 10;

/** Whether a column only numbers the rows. */
function numbersLines(rows: readonly Row[], column: number, heading: string): boolean {
  const texts = rows.map((row) => nameOf(row[column]));
  if (!texts.every((text) => /^\d+(\.0)?$/.test(text))) return false;
  return (
    LINE_NAME.test(heading) ||
    (heading === "" && Number(texts[0]) <= 1) ||
    (texts.length > 1 && texts.every((text, k) => Number(text) === k + 1))
  );
}

/** The first column of labels that tells all the rows apart, or else all that vary. Line numbers serve only if nothing else does. */
function nameColumns(rows: readonly Row[], headings: readonly string[]): number[] {
  const distinct = headings.map((_, column) => new Set(rows.map((row) => nameOf(row[column])).filter(Boolean)).size);
  const pick = (columns: number[]): number[] => {
    const unique = columns.find((column) => distinct[column] === rows.length);
    return unique === undefined ? columns.filter((column) => distinct[column] > 1) : [unique];
  };
  const named = pick([...headings.keys()].filter((column) => !numbersLines(rows, column, headings[column])));
  return named.length > 0 ? named : pick([...headings.keys()]);
}

/** Puts before each name that several rows share the name of the row that it is indented under, as in "Exports.Goods". */
function withParents(names: readonly string[], depths: readonly number[]): string[] {
  const open: number[] = [];
  const parents = depths.map((depth, k) => {
    while (open.length > 0 && depths[open[open.length - 1]] >= depth) open.pop();
    const parent = open.at(-1);
    open.push(k);
    return parent;
  });
  const qualified = [...names];
  let next = [...parents];
  for (let level = 0; level < MOST_LEVELS && !areDistinct(qualified); level++) {
    const counts = new Map<string, number>();
    for (const name of qualified) counts.set(name, (counts.get(name) ?? 0) + 1);
    next = next.map((parent, k) => {
      if (parent === undefined || counts.get(qualified[k]) === 1) return parent;
      qualified[k] = `${names[parent]}.${qualified[k]}`;
      return parents[parent];
    });
  }
  return qualified;
}

function seriesNames(
  sheet: Sheet,
  below: readonly number[],
  members: readonly number[],
  labels: readonly number[],
): string[] {
  const plain = (row: number): string => labels.map((column) => nameOf(sheet.rows[row][column])).join(".");
  if (areDistinct(members.map(plain))) return members.map(plain);
  // A heading with no values of its own may be a parent too.
  const depths = below.map((row) => String(sheet.rows[row][labels[0]] ?? "").search(/\S/));
  const qualified = new Map(withParents(below.map(plain), depths).map((name, k) => [below[k], name]));
  const names = members.map((row) => qualified.get(row) ?? "");
  // Where the file numbers its lines, the numbers tell the rest apart.
  const lines = members.map((row) => nameOf(sheet.rows[row][0]));
  if (labels.includes(0) || !areDistinct(lines)) return names;
  return names.map((name, k) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${lines[k]})`));
}

export const across: GridLayout = (sheet, { options, isMissing }) => {
  const forced = options.layout === "transposed";
  if (!forced && [options.layout, options.headerLine, options.dateColumn].some((given) => given !== undefined))
    return undefined;
  const found = findPeriodsAcross(sheet.rows, forced);
  const below = found ? filledRows(sheet.rows, found.bottom + 1, sheet.rows.length) : [];
  const members = below.filter((row) => found?.columns.some((column) => !isMissing(sheet.rows[row][column])));
  if (!found || members.length === 0) {
    if (!forced) return undefined;
    throw new DataError("invalid-file", `${sheet.name} has no row of periods, which the layout "transposed" needs.`);
  }
  const { top, bottom, columns, periods } = found;
  // Values were moved without their years if periods stand where the names belong, or run against the years.
  const lacksNames = readSubperiod(nameOf(sheet.rows[bottom][0]))?.frequency && isNumber(sheet.rows[members[0]][0]);
  if (bottom > top && (lacksNames || runsAgainstYears(periods)))
    throw cellError(
      "invalid-file",
      sheet,
      bottom,
      0,
      "the periods do not line up with the years above them. Write each year above its periods, and the names to their left.",
    );
  const rows = members.map((row) => sheet.rows[row]);
  // Periods may also name the columns of a table whose rows are dated, as with vintages.
  const isDated = (row: Row): boolean => isDateText(row[0]) || columns.some((column) => isDateText(row[column]));
  if (!forced && (rows.some(isDated) || isRegularRun(rows.map(([first]) => first)))) return undefined;
  checkTableSize(sheet.name, columns.length, rows.length);
  const labels = nameColumns(
    rows,
    Array.from({ length: columns[0] }, (_, column) => nameOf(sheet.rows[top][column])),
  );
  let upright: Sheet = {
    ...sheet,
    rows: [
      ["", ...seriesNames(sheet, below, members, labels)],
      ...columns.map((column, t) => [periods[t], ...rows.map((row) => row[column] ?? "")]),
    ],
    place: (row, column = 0) =>
      sheet.place(column === 0 ? bottom : members[column - 1], row === 0 ? labels[0] : columns[row - 1]),
    structured: true,
    arranged: { layout: "wide", dateColumn: "" },
    reported: { layout: "transposed" },
  };
  if (members.length < below.length)
    upright = withWarning(upright, `rows with no values were left out (${below.length - members.length}).`);
  const notes = sheet.rows[top]
    .slice(columns[columns.length - 1] + 1)
    .map(nameOf)
    .filter(Boolean);
  return [
    notes.length > 0 ? withWarning(upright, `columns after the periods were left out: ${quoteList(notes)}.`) : upright,
  ];
};
