// A year and a number, as in 2016:01, 201601 or 2016.1. Only the run of the numbers can tell months from quarters.
import { type Frequency, type Period, validDay } from "../../data/calendar.ts";
import { type Cell, textOf } from "../grid/sheet.ts";
import { follows } from "./date-forms.ts";
import { isLikelyYear, period } from "./numeric-dates.ts";
import { MONTH_NAME, QUARTER_NAME } from "./subperiods.ts";

type Cells = readonly (Cell | undefined)[];

export interface Numbered {
  readonly years: readonly number[];
  readonly numbers: readonly number[];
  /** What this way of writing means when nothing says otherwise. */
  readonly usual?: "monthly" | "quarterly";
}

const FORMS: readonly (readonly [RegExp, Numbered["usual"]])[] = [
  [/^(?<year>[12]\d{3})[-/]?(?<number>\d\d)$/, "monthly"],
  [/^(?<number>\d\d)[-/](?<year>\d{4})$/, "monthly"],
  [/^(?<year>\d{4}):(?<number>[1-4])$/, "quarterly"],
  [/^(?<year>\d{4})[-/:](?<number>\d\d?)$/, undefined],
  [/^(?<number>\d\d?)[-/](?<year>\d{4})$/, undefined],
];
const AFTER_POINT = /^(?<year>[12]\d{3})[.,](?<number>\d\d?)$/;
const UNPADDED = /^(?<year>[12]\d{3})(?<number>[1-9]|1[0-2])$/;

/** The year and the number of each cell, as written, if all have the form. */
function partsOf(cells: Cells, form: RegExp): Record<string, string>[] | undefined {
  const parts: Record<string, string>[] = [];
  for (const cell of cells) {
    // A spreadsheet may hold 1871.1 as 1871.0999999999999.
    const groups = form.exec(typeof cell === "number" ? String(Number(cell.toFixed(6))) : textOf(cell))?.groups;
    if (!groups) return undefined;
    parts.push(groups);
  }
  return parts.length > 0 ? parts : undefined;
}

function toNumbered(
  parts: readonly Record<string, string>[],
  usual: Numbered["usual"],
  width = 0,
): Numbered | undefined {
  const numbers = parts.map(({ number }) => Number(number.padEnd(width, "0")));
  if (!numbers.every((number) => number >= 1 && number <= 12)) return undefined;
  return { years: parts.map(({ year }) => Number(year)), numbers, usual };
}

/** The share of steps from one distinct period to the next that skip none. */
function shareOfNeighbors({ years, numbers }: Numbered): number {
  const perYear = numbers.some((number) => number > 4) ? 12 : 4;
  const counts = new Set(years.map((year, k) => perYear * year + numbers[k]));
  return [...counts].filter((count) => counts.has(count + 1)).length / (counts.size - 1);
}

/** Reads a column in which every cell is a year and a number from 1 to 12. `given` is the frequency that the user has set. */
export function readNumbered(cells: Cells, given?: Frequency): Numbered | undefined {
  for (const [form, usual] of FORMS) {
    const parts = partsOf(cells, form);
    if (parts) return toNumbered(parts, usual);
  }
  const pointed = partsOf(cells, AFTER_POINT);
  if (pointed) {
    // Beside 2016.01 or 2016.11 alone, 2016.1 is October with its zero dropped. Beside 2016.2 it is the first period.
    const areHundredths =
      !pointed.some(({ number }) => /^[2-9]$/.test(number)) && pointed.some(({ number }) => number.length > 1);
    return areHundredths ? toNumbered(pointed, "monthly", 2) : toNumbered(pointed, "quarterly");
  }
  // 20161 is also a spreadsheet's serial for a day in 1955.
  const unpadded = given === "daily" ? undefined : partsOf(cells, UNPADDED);
  const numbered = unpadded && toNumbered(unpadded, undefined);
  if (!numbered?.years.every(isLikelyYear) || !(shareOfNeighbors(numbered) > 0.5)) return undefined;
  // Months past September have six digits. Without them, a run of several years is one of weekdays.
  const last = numbered.numbers.reduce((a, b) => Math.max(a, b));
  return last <= 4 || last >= 10 ? numbered : undefined;
}

/** Undoes what a spreadsheet's number format does to a period, as in 20161.0, 201,601, 2.016,01 or 2.01601E+03. */
function unformatted(cell: Cell | undefined): Cell | undefined {
  if (typeof cell !== "string") return cell;
  const text = cell.normalize("NFKC").trim();
  if (/^[12]\.\d+E\+0?[3-5]$/i.test(text)) return Number(text);
  return text
    .replace(/^([12]\d\d?)[., '’](\d{3})$/, "$1$2")
    .replace(/^([12])[., '’](\d{3}[.,]\d\d?)$/, "$1$2")
    .replace(/^(\d{5,6})[.,]0+$/, "$1");
}

/** For a column that is known to hold dates. Elsewhere 20.161 is simply a number. */
export function readNumberedDates(cells: Cells, given?: Frequency): Numbered | undefined {
  const plain = readNumbered(cells, given);
  const mayBeFormatted = !plain && cells.slice(0, 2).some((cell) => !/^\d{4}-\d\d-/.test(textOf(cell)));
  return mayBeFormatted ? readNumbered(cells.map(unformatted), given) : plain;
}

/** Whether cells are numbered periods that follow one another with none skipped or repeated, which no quantity does. */
export function isRegularRun(cells: Cells): boolean {
  const numbered = readNumbered(cells);
  if (!numbered || new Set(cells).size < cells.length) return false;
  const perYear = numbered.numbers.some((number) => number > 4) ? 12 : 4;
  const counts = numbered.years.map((year, k) => perYear * year + numbered.numbers[k]);
  return (
    cells.length > 2 &&
    numbered.years.every(isLikelyYear) &&
    counts.every((count, k) => k === 0 || Math.abs(count - counts[k - 1]) === 1)
  );
}

/**
 * Whether the numbers are months or quarters; undefined if nothing tells. `name` is that of their column.
 * `isInferred` says that only the run 1, 2, 3, 4, 1 made them quarters.
 */
export function numberedFrequency(
  { years, numbers, usual }: Numbered,
  name: string,
  given: Frequency | undefined,
): { frequency: Frequency; isInferred?: boolean } | undefined {
  if (given === "monthly" && !QUARTER_NAME.test(name)) return { frequency: "monthly" };
  if (MONTH_NAME.test(name) || numbers.some((number) => number > 4)) return { frequency: "monthly" };
  // 2016-01 and 2016-04 alone are the first months of two quarters.
  const mayBeQuarters = usual !== "monthly" || numbers.some((number) => number === 2 || number === 3);
  if (!mayBeQuarters) return { frequency: "monthly" };
  if (usual === "quarterly" || given === "quarterly" || QUARTER_NAME.test(name)) return { frequency: "quarterly" };
  const ended = new Set(years.filter((_, k) => numbers[k] === 4));
  if (years.some((year, k) => numbers[k] === 1 && ended.has(year - 1)))
    return { frequency: "quarterly", isInferred: true };
  // The same number every year makes an annual series either way.
  const isAnnual = new Set(numbers).size === 1 && new Set(years).size > 2;
  return usual || isAnnual ? { frequency: "monthly" } : undefined;
}

export function numberedPeriod(frequency: Frequency, year: number, number: number): Period | undefined {
  return period(frequency, validDay(year, frequency === "quarterly" ? 3 * number - 2 : number, 1));
}

/** The first year of each cell, if all are like 2009-10 or 2009/2010. One alone could be a month. */
export function fiscalYears(cells: Cells): number[] | undefined {
  const parts = partsOf(cells, /^(?:FY ?)?(?<year>\d{4})[-–/](?<next>\d\d|\d{4})$/);
  if (!parts?.every(({ year, next }) => follows(next, year))) return undefined;
  const years = parts.map(({ year }) => Number(year));
  return new Set(years).size > 1 || Number(parts[0].next) > 12 ? years : undefined;
}
