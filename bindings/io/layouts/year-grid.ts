// A row for each year and a column for each month or quarter, or the other way round. Such a grid is one series.
import { quoteList } from "../../core/wording.ts";
import { filledRows, isYear, yearText } from "../dates/axis.ts";
import { readSubperiod } from "../dates/subperiods.ts";
import { isNumber } from "../grid/numbers.ts";
import { fallbackName, isArranged } from "../grid/options.ts";
import { areDistinct, nameOf, type Row, type Sheet, textOf, widthOf, withWarning } from "../grid/sheet.ts";
import type { Context, GridLayout } from "./layout.ts";

const ZONE = 40;
const YEAR_NAME = /^(year|jahr|ann[eé]e|a[nñ]o)$/i;
const SUMMARY = /ann(ual|ée)|year|jahr|total|sum|av(era)?g|mean|half|note|%/i;

interface Heading {
  readonly row: number;
  /** The column of each month or quarter, in order. */
  readonly columns: readonly number[];
  readonly letter: "M" | "Q";
  /** True of the names of months. Q1 to Q4 could also be quartiles or dummies, and 1 to 12 maturities. */
  readonly isCertain?: boolean;
}

/** Finds all twelve months, or all four quarters. Bare numbers are months only if nothing else is numbered. */
function findHeading(cells: Row, row: number): Heading | undefined {
  if (cells.length > ZONE + 12) return undefined;
  const parts = cells.map((cell) => readSubperiod(textOf(cell)));
  const columnsOf = (frequency: string | undefined): number[] =>
    [...parts.keys()]
      .filter((k) => parts[k] && parts[k].frequency === frequency)
      .sort((a, b) => Number(parts[a]?.number) - Number(parts[b]?.number));
  const runs = (columns: number[], count: number): boolean =>
    columns.length === count && columns.every((column, k) => parts[column]?.number === k + 1);
  const [months, quarters, bare] = ["monthly", "quarterly", undefined].map(columnsOf);
  if (runs(months, 12)) return { row, columns: months, letter: "M", isCertain: true };
  // Q1 to Q5 are quintiles.
  if (runs(quarters, 4) && !cells.some((cell) => /^Q5$/i.test(textOf(cell))))
    return { row, columns: quarters, letter: "Q" };
  if (runs(bare, 4) && parts[bare[0]]?.isRoman) return { row, columns: bare, letter: "Q" };
  return runs(bare, 12) && !isNumber(cells[bare[11] + 1]) ? { row, columns: bare, letter: "M" } : undefined;
}

function flipped(sheet: Sheet): Sheet {
  const rows = Array.from({ length: widthOf(sheet.rows) }, (_, column) => sheet.rows.map((row) => row[column] ?? ""));
  return { ...sheet, rows, place: (row, column = 0) => sheet.place(column, row) };
}

/** The Bureau of Labor Statistics states the series' code above the grid. */
function statedName(above: readonly Row[]): string | undefined {
  return nameOf(above.find(([label]) => /^series id:?$/i.test(textOf(label)))?.[1]) || undefined;
}

function unfold(sheet: Sheet, { options, isMissing }: Context): Sheet | undefined {
  const { rows } = sheet;
  const heading = filledRows(rows, 0, ZONE)
    .map((row) => findHeading(rows[row], row))
    .find(Boolean);
  if (!heading || (options.headerLine ?? sheet.lineOf(heading.row)) !== sheet.lineOf(heading.row)) return undefined;
  const { columns, letter } = heading;
  const start = Math.min(...columns);
  const members = filledRows(rows, heading.row + 1, rows.length).filter((row) =>
    columns.some((column) => isNumber(rows[row][column])),
  );
  const year =
    rows[members[0]]?.findIndex(
      (cell, column) => isYear(cell) && (column < start || YEAR_NAME.test(nameOf(rows[heading.row][column]))),
    ) ?? -1;
  // A last row with no year, such as one of means, is left out. Anywhere else it is left to fail as a date.
  const dated = members.slice(0, members.findLastIndex((row) => isYear(rows[row][year])) + 1);
  if (dated.length === 0) return undefined;
  const keys = [...rows[dated[0]].slice(0, start).keys()].filter(
    (column) =>
      column !== year && dated.every((row) => nameOf(rows[row][column]) !== "" && !isNumber(rows[row][column])),
  );
  const alone = statedName(rows.slice(0, heading.row)) ?? fallbackName(options);
  const nameIn = (row: number): string => keys.map((column) => nameOf(rows[row][column])).join(".") || alone;
  if (!areDistinct(dated.map((row) => `${nameIn(row)}\n${rows[row][year]}`))) return undefined;
  const used = new Set([year, ...keys, ...columns]);
  const others = rows[heading.row].map(nameOf).filter((name, column) => name !== "" && !used.has(column));
  if (!heading.isCertain && !others.every((name) => SUMMARY.test(name))) return undefined;
  const cells = dated.flatMap((row) =>
    columns.map((column, k) => ({ row, column, period: `${yearText(rows[row][year])}${letter}${k + 1}` })),
  );
  const given = cells.filter(({ row, column }) => !isMissing(rows[row][column]));
  const long: Sheet = {
    ...sheet,
    rows: [
      ["series", "", "value"],
      ...given.map(({ row, column, period }) => [nameIn(row), period, rows[row][column]]),
    ],
    place: (t, j) =>
      t === 0 ? sheet.place(heading.row) : sheet.place(given[t - 1].row, j === 2 ? given[t - 1].column : year),
    structured: true,
    arranged: {
      layout: "long",
      dateColumn: "",
      nameColumns: ["series"],
      frequency: options.frequency ?? (letter === "M" ? "monthly" : "quarterly"),
    },
    reported: { layout: "wide" },
  };
  const leftOut = others.length > 0 ? `, and ${quoteList(others)} left out` : "";
  const advice = 'If they are separate annual series, set the option "frequency" to "annual".';
  const note = `the ${letter === "M" ? "months" : "quarters"} of each year were put in sequence${leftOut}.`;
  return withWarning(long, heading.isCertain ? note : `${note} ${advice}`);
}

export const yearGrid: GridLayout = (sheet, context) => {
  if (isArranged(context.options) || context.options.frequency === "annual") return undefined;
  const mayFlip = sheet.rows.length <= ZONE + 12 && context.options.headerLine === undefined;
  const unfolded = unfold(sheet, context) ?? (mayFlip ? unfold(flipped(sheet), context) : undefined);
  return unfolded && [unfolded];
};
