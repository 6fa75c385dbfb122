// Sorts the rows of a panel in long form by unit and period, and checks that every unit has every period once.
import { DataError } from "../../core/errors.ts";
import { type Rules, required, text } from "../../core/options.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { monthOfDay, parsePeriod } from "../../data/calendar.ts";
import { selectColumns, type TableData } from "../../data/columns.ts";
import { checkDistinct, numberValues } from "../../data/sample.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import { checkDatedAlike } from "../../data/table.ts";

/** The columns of a panel in long form. The rows may come in any order. */
export interface LongFormOptions {
  /** The column to explain. */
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

export interface BalancedPanel {
  readonly units: readonly string[];
  readonly periods: readonly string[];
  /** The outcome and then the regressors. In each, a unit's periods follow one another. */
  readonly columns: readonly Series[];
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

/** A column's distinct values in ascending order of their keys, so that the order of the rows does not matter. */
function levelsOf({ name, values, categories }: Series, keyOf: (text: string) => number | string): Levels {
  const gap = firstMissing(values);
  if (gap >= 0)
    throw new DataError(
      "missing-value",
      `${quote(name)} has no value in row ${gap + 1}. Every row needs its unit and period.`,
    );
  const { distinct, numbers } = numberValues(values);
  const levels = distinct.map((value) => ({
    value,
    name: categories?.[value - 1] ?? String(value),
    key: categories ? keyOf(categories[value - 1]) : value,
  }));
  levels.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  const positionOf = new Map(levels.map(({ value }, position) => [value, position]));
  const order = distinct.map((value) => positionOf.get(value) as number);
  const positions = numbers.map((number) => order[number]);
  return { names: levels.map((level) => level.name), keys: levels.map(({ key }) => key), positions };
}

/** Steps of at least this many days are counted in months, whose lengths differ. */
const SHORTEST_MONTH = 28;
/** A step may be this many times the shortest and still count as equal to it, as rounded fractions of a year are. */
const STEP_SLACK = 1.05;

/** Lags are taken by position, so a period that no unit has must not pass unnoticed. */
function checkEvenlySpaced({ names, keys, isDate }: Periods): void {
  const days = keys as readonly number[];
  const stepsOf = (points: readonly number[]): number[] => points.slice(1).map((point, t) => point - points[t]);
  const steps =
    isDate && stepsOf(days).every((step) => step >= SHORTEST_MONTH) ? stepsOf(days.map(monthOfDay)) : stepsOf(days);
  const least = steps.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  const jump = steps.findIndex((step) => step > least * STEP_SLACK || step === 0);
  if (jump < 0) return;
  const where = `from ${quote(names[jump])} to ${quote(names[jump + 1])}`;
  throw new DataError(
    "unbalanced-panel",
    `The periods are not evenly spaced: they jump ${where}. If no period is missing, number them 1, 2, ...`,
  );
}

function periodsOf(column: Series): Periods {
  const isDate = column.categories?.some((name) => !Number.isFinite(Number(name))) ?? false;
  const withoutTime = (date: string): string => date.replace(/T[\d:.]+Z?$/, "");
  return { ...levelsOf(column, (name) => (isDate ? parsePeriod(withoutTime(name)).day : Number(name))), isDate };
}

/** Throws if a unit has fewer rows than there are periods. */
function checkBalanced(method: string, units: Levels, periods: Levels): void {
  const length = periods.names.length;
  const rowsOfUnit = new Int32Array(units.names.length);
  for (const position of units.positions) rowsOfUnit[position]++;
  const short = units.names.filter((_, i) => rowsOfUnit[i] < length);
  if (short.length === 0) return;
  const present = new Set(periods.positions.filter((_, t) => units.names[units.positions[t]] === short[0]));
  const example = `${quote(short[0])} lacks ${quoteList(periods.names.filter((_, at) => !present.has(at)))}`;
  const who = `${count(short.length, "unit")} of ${units.names.length} ${short.length === 1 ? "does" : "do"} not have all ${length} periods: ${quoteList(short)}`;
  throw new DataError(
    "unbalanced-panel",
    `${method} needs a balanced panel, but ${who}. For one, ${example}. Leave out these units or periods.`,
  );
}

/** If the model has lags, the periods must also be evenly spaced. */
export function toBalancedPanel(
  method: string,
  data: TableData,
  { outcome, unit, period }: LongFormOptions,
  regressors: readonly string[],
  hasLags: boolean,
): BalancedPanel {
  const names = [unit, period, outcome, ...regressors];
  checkDistinct(method, names);
  const table = selectColumns(data, { names, labels: [unit, period], ordered: false });
  if (table.series[0].calendar)
    throw new DataError(
      "invalid-data",
      `${method} takes rows with a unit and a period each. Read the file with the layout "rows".`,
    );
  checkDatedAlike(table);
  const [unitColumn, periodColumn, ...variables] = table.series;
  const units = levelsOf(unitColumn, String);
  const periods = periodsOf(periodColumn);
  checkBalanced(method, units, periods);
  const length = periods.names.length;
  // Each row's place in the sorted columns.
  const cells = units.positions.map((position, t) => position * length + periods.positions[t]);
  const describeRow = (t: number): string =>
    `unit ${quote(units.names[units.positions[t]])} in period ${quote(periods.names[periods.positions[t]])}`;
  const taken = new Uint8Array(units.names.length * length);
  const repeated = cells.findIndex((cell) => taken[cell]++ > 0);
  if (repeated >= 0)
    throw new DataError(
      "repeated-date",
      `Row ${repeated + 1} repeats ${describeRow(repeated)}. Keep one row for each.`,
    );
  if (hasLags) checkEvenlySpaced(periods);
  const columns = variables.map((series) => {
    const gap = firstMissing(series.values);
    if (gap >= 0)
      throw new DataError(
        "missing-value",
        `${quote(series.name)} has no value for ${describeRow(gap)}. ${method} cannot use gaps: leave out the unit.`,
      );
    const values = new Float64Array(cells.length);
    for (let t = 0; t < cells.length; t++) values[cells[t]] = series.values[t];
    return { ...series, values };
  });
  return { units: units.names, periods: periods.names, columns };
}

/** `reason` ends the message's first clause, as in "needs at least 4 periods to fit each half". */
export function checkPanelSize(
  method: string,
  { units, periods }: BalancedPanel,
  neededPeriods: number,
  reason = "",
): void {
  if (periods.length < neededPeriods)
    throw new DataError(
      "too-few-rows",
      `${method} needs at least ${neededPeriods} periods${reason}, but has ${periods.length}.`,
    );
  if (units.length < 2)
    throw new DataError("too-few-rows", `${method} needs at least 2 units, but has ${units.length}.`);
}
