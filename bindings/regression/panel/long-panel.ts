// Reads a panel in long form, and sorts its rows by unit and period. Units may start and end at different times, rows
// may be absent and values missing: each method decides which rows it can use.
import { DataError } from "../../core/errors.ts";
import { type Rules, required, text } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { monthOfDay, parsePeriod } from "../../data/calendar.ts";
import type { TableData } from "../../data/columns.ts";
import { levelName, numberValues } from "../../data/levels.ts";
import { periodSteps } from "../../data/period-steps.ts";
import { valuesAt } from "../../data/row-index.ts";
import { checkDistinct } from "../../data/sample.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import { mayBeTerm, parseTerm, subtermsOf } from "../../data/term-parser.ts";
import { columnNames, columnOfTerm, type EvaluatedTerm, evaluateTerms, termAtRows } from "../../data/term-table.ts";

/** The columns of a panel in long form. The rows may come in any order. */
export interface LongFormOptions {
  /** The column to explain, or a term such as `log(y)`. */
  readonly outcome: string;
  /** The column of numbers or text that tells units apart. */
  readonly unit: string;
  /** The column of numbers or dates that orders each unit's rows. */
  readonly period: string;
}

export const longFormRules: Rules<LongFormOptions> = {
  outcome: required(text),
  unit: required(text),
  period: required(text),
};

/** A unit's own intercept. */
export interface FixedEffect {
  readonly unit: string;
  readonly estimate: number;
}

/** All the rows of the data, sorted by unit and then by period. */
export interface LongPanel {
  readonly units: readonly string[];
  /** The periods that some row has, in order. */
  readonly periods: readonly string[];
  /** For each period, the steps since the first. If the model has lags, a period that no unit has counts as a step too. */
  readonly steps: Float64Array;
  /** Unit i has the rows from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** For each row, the position of its period in `periods`. */
  readonly rowPeriods: Int32Array;
  /** The columns or terms that were asked for. They are NaN where a value is missing or a lag has no row to come from. */
  readonly terms: readonly EvaluatedTerm[];
  /** The data's own columns, as far as the terms read them. */
  readonly columns: ReadonlyMap<string, Series>;
  readonly warnings: readonly string[];
}

/** The distinct values of a column of units or periods, in order. */
interface Levels {
  readonly names: string[];
  readonly keys: readonly (number | string)[];
  /** The position of each row's value among the levels. */
  readonly positions: Int32Array;
}

interface Periods extends Levels {
  /** Whether the keys are the days of dates. Otherwise they are the column's own numbers. */
  readonly isDate: boolean;
}

/** `table[position]` for each position. On long columns this loop is several times as fast as `map`. */
export function lookUp(table: Int32Array, positions: Int32Array): Int32Array {
  const found = new Int32Array(positions.length);
  for (let k = 0; k < found.length; k++) found[k] = table[positions[k]];
  return found;
}

/** A column's distinct values in ascending order of their keys, so that the order of the rows does not matter. */
function levelsOf(column: Series, keyOf: (text: string) => number | string): Levels {
  const gap = firstMissing(column.values);
  if (gap >= 0)
    throw new DataError(
      "missing-value",
      `${quote(column.name)} has no value in row ${gap + 1}. Every row needs its unit and period.`,
    );
  const { distinct, numbers } = numberValues(column.values);
  const levels = distinct.map((value, number) => {
    const name = levelName(column, value);
    return { number, name, key: column.categories ? keyOf(name) : value };
  });
  levels.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  const positionOf = new Int32Array(levels.length);
  for (const [position, { number }] of levels.entries()) positionOf[number] = position;
  const positions = lookUp(positionOf, numbers);
  return { names: levels.map(({ name }) => name), keys: levels.map(({ key }) => key), positions };
}

function periodsOf(column: Series): Periods {
  const isDate = column.categories?.some((name) => !Number.isFinite(Number(name))) ?? false;
  const withoutTime = (date: string): string => date.replace(/T[\d:.]+Z?$/, "");
  return { ...levelsOf(column, (name) => (isDate ? parsePeriod(withoutTime(name)).day : Number(name))), isDate };
}

/** Distances of at least this many days are counted in months, whose lengths differ. */
const SHORTEST_MONTH = 28;
/** A distance may be this many times the shortest and still count as equal to it, as years counted in days do. */
const STEP_SLACK = 1.05;

function isEvenlySpaced({ keys, isDate }: Periods): boolean {
  const days = keys as readonly number[];
  const between = (points: readonly number[]): number[] => points.slice(1).map((point, t) => point - points[t]);
  const inMonths = isDate && between(days).every((distance) => distance >= SHORTEST_MONTH);
  const distances = between(inMonths ? days.map(monthOfDay) : days);
  const least = distances.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return least > 0 && distances.every((distance) => distance <= least * STEP_SLACK);
}

function stepsOf(column: Series, periods: Periods, hasLags: boolean): Float64Array {
  const { names, positions } = periods;
  const own = Float64Array.from(names, (_, position) => position);
  if (!hasLags || isEvenlySpaced(periods)) return own;
  const { ranks, steps } = periodSteps(column);
  for (let t = 0; t < ranks.length; t++) own[positions[t]] = steps[ranks[t]];
  const same = own.findIndex((step, position) => step <= own[position - 1]);
  if (same < 0) return own;
  throw new DataError(
    "invalid-date",
    `${quote(names[same - 1])} and ${quote(names[same])} in ${quote(column.name)} are the same period. Number the periods 1, 2, ...`,
  );
}

/** A stable counting sort of the rows by their level. The rows of level i are those from `starts[i]` up to `starts[i + 1]`. */
function sortByLevel(rows: Int32Array, { names, positions }: Levels): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(names.length + 1);
  for (let t = 0; t < rows.length; t++) starts[positions[t] + 1]++;
  for (let i = 0; i < names.length; i++) starts[i + 1] += starts[i];
  const next = starts.slice();
  const order = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) order[next[positions[rows[k]]]++] = rows[k];
  return { order, starts };
}

function checkNoRepeats(order: Int32Array, units: Levels, periods: Levels): void {
  for (let k = 1; k < order.length; k++) {
    const unit = units.positions[order[k]];
    const period = periods.positions[order[k]];
    if (unit !== units.positions[order[k - 1]] || period !== periods.positions[order[k - 1]]) continue;
    throw new DataError(
      "repeated-date",
      `Row ${order[k] + 1} repeats unit ${quote(units.names[unit])} in period ${quote(periods.names[period])}. Keep one row for each.`,
    );
  }
}

function someTermHasLags(data: TableData, names: readonly string[]): boolean {
  if (!names.some(mayBeTerm)) return false;
  const known = new Set(columnNames(data));
  return names.flatMap((name) => subtermsOf(parseTerm(name, known))).some((term) => "periods" in term);
}

/**
 * `names` are columns or terms. A value that does not exist, such as the log of zero, is missing, with a warning.
 * Unless the model or a term has lags, the periods only order the rows, and may be spaced in any way.
 */
export function readLongPanel(
  method: string,
  data: TableData,
  { unit, period }: Pick<LongFormOptions, "unit" | "period">,
  { names, hasLags }: { readonly names: readonly string[]; readonly hasLags: boolean },
): LongPanel {
  const choice = { names: [unit, period, ...names], labels: [unit, period], ordered: false };
  checkDistinct(method, choice.names);
  const termsHaveLags = someTermHasLags(data, names);
  const table = evaluateTerms(method, data, choice, { missing: "drop", ...(termsHaveLags && { unit, period }) });
  if (table.calendar)
    throw new DataError(
      "invalid-data",
      `${method} takes rows with a unit and a period each. Read the file with the layout "rows".`,
    );
  const [unitColumn, periodColumn] = table.terms.slice(0, 2).map(columnOfTerm);
  const units = levelsOf(unitColumn, String);
  const periods = periodsOf(periodColumn);
  const rows = new Int32Array(table.length);
  for (let t = 0; t < rows.length; t++) rows[t] = t;
  const { order, starts } = sortByLevel(sortByLevel(rows, periods).order, units);
  checkNoRepeats(order, units, periods);
  const terms = table.terms.slice(2).map((term) => termAtRows(term, order));
  const read = new Set(terms.flatMap(({ columns }) => columns));
  const columns = [...table.columns.values()].filter(({ name }) => read.has(name));
  return {
    units: units.names,
    periods: periods.names,
    steps: stepsOf(periodColumn, periods, hasLags || termsHaveLags),
    starts,
    rowPeriods: lookUp(periods.positions, order),
    terms,
    columns: new Map(columns.map((column) => [column.name, { ...column, values: valuesAt(column.values, order) }])),
    warnings: table.warnings,
  };
}
