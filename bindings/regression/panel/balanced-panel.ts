// Long-form rows, with a unit and a period each, sorted into a rectangle.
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

interface Levels {
  readonly names: string[];
  readonly keys: readonly (number | string)[];
  /** Each row's level. */
  readonly positions: Int32Array;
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

/** Lags are taken by position, so a period that no unit has must not pass unnoticed. */
function checkEvenlySpaced({ names, keys }: Levels, isDate: boolean): void {
  const days = keys as readonly number[];
  const stepsOf = (points: readonly number[]): number[] => points.slice(1).map((point, t) => point - points[t]);
  const steps = isDate && stepsOf(days).every((step) => step >= 28) ? stepsOf(days.map(monthOfDay)) : stepsOf(days);
  const least = steps.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  const jump = steps.findIndex((step) => step > least * 1.05 || step === 0);
  if (jump < 0) return;
  const where = `from ${quote(names[jump])} to ${quote(names[jump + 1])}`;
  throw new DataError(
    "unbalanced-panel",
    `The periods are not evenly spaced: they jump ${where}. If no period is missing, number them 1, 2, ...`,
  );
}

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
  const isDate = periodColumn.categories?.some((name) => !Number.isFinite(Number(name))) ?? false;
  const units = levelsOf(unitColumn, String);
  const periods = levelsOf(periodColumn, (name) =>
    isDate ? parsePeriod(name.replace(/T[\d:.]+Z?$/, "")).day : Number(name),
  );
  const length = periods.names.length;
  const cells = units.positions.map((position, t) => position * length + periods.positions[t]);
  const rowsOfUnit = new Int32Array(units.names.length);
  for (const position of units.positions) rowsOfUnit[position]++;
  const short = units.names.filter((_, i) => rowsOfUnit[i] < length);
  if (short.length > 0) {
    const own = new Set(periods.positions.filter((_, t) => units.names[units.positions[t]] === short[0]));
    const example = `${quote(short[0])} lacks ${quoteList(periods.names.filter((_, at) => !own.has(at)))}`;
    const who = `${count(short.length, "unit")} of ${units.names.length} ${short.length === 1 ? "does" : "do"} not have all ${length} periods: ${quoteList(short)}`;
    throw new DataError(
      "unbalanced-panel",
      `${method} needs a balanced panel, but ${who}. For one, ${example}. Leave out these units or periods.`,
    );
  }
  const describeRow = (t: number): string =>
    `unit ${quote(units.names[units.positions[t]])} in period ${quote(periods.names[periods.positions[t]])}`;
  const taken = new Uint8Array(units.names.length * length);
  const repeated = cells.findIndex((cell) => taken[cell]++ > 0);
  if (repeated >= 0)
    throw new DataError(
      "repeated-date",
      `Row ${repeated + 1} repeats ${describeRow(repeated)}. Keep one row for each.`,
    );
  if (hasLags) checkEvenlySpaced(periods, isDate);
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
