// The rows and columns that a regression uses.

import { DataError, OptionError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { either, listOf, oneOf, type Rule, type Rules, text } from "../core/options.ts";
import { phrase, setTheOption } from "../core/phrase.ts";
import { count, quote, quoteList } from "../core/wording.ts";
import { type Dense, denseOfRows } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { type Calendar, periodName, shiftCalendar } from "./calendar.ts";
import { type ColumnChoice, selectColumns, type TableData } from "./columns.ts";
import { checkNumeric } from "./complete.ts";
import { firstMissing, makeSeries, missingValues, type Series } from "./series.ts";
import { windowOf } from "./slice.ts";
import { commonSpan } from "./table.ts";

const MAX_VARIABLES = 1000;

/** One column's name, or several. */
export type Names = string | readonly string[];

export const namesRule: Rule = {
  ...either(text, listOf(text)),
  expected: "a column's name or an array of names",
  forms: ["names"],
};

export function toNames(names: Names | undefined): readonly string[] {
  return typeof names === "string" ? [names] : (names ?? []);
}

/** What a regression does about gaps. */
export interface MissingOptions {
  /** `"drop"` leaves out the rows that lack a value. Default: `"error"`, but dated series are first cut to the span that they share. */
  readonly missing?: "error" | "drop";
}

export const missingRules: Rules<MissingOptions> = { missing: oneOf("error", "drop") };

export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
}

export function checkDistinct(method: string, names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name))
      throw new OptionError("invalid-option", `${method}: ${quote(name)} is named twice. Give each column one role.`);
    seen.add(name);
  }
}

/** A column as numbers. Throws if it is text. */
export function numericVariable(series: Series): Variable {
  checkNumeric(series);
  return series;
}

/** A column of text becomes a dummy for each category, leaving out the first if `dropsFirst`. A column of numbers stays as it is. */
export function toRegressors(series: Series, dropsFirst: boolean): Variable[] {
  const { name, values, categories } = series;
  if (!categories) return [numericVariable(series)];
  const codes = [...new Set(values)].sort((a, b) => a - b).slice(Number(dropsFirst));
  if (codes.length === 0) throw new DataError("constant-series", `${quote(name)} has only one category. Leave it out.`);
  if (codes.length > MAX_VARIABLES)
    throw new DataError(
      "too-large",
      `${quote(name)} holds text, and would become ${count(codes.length, "dummy", "dummies")}. Leave it out.`,
    );
  checkCells(codes.length * values.length, `The dummies of ${quote(name)}`);
  return codes.map((code) => ({
    name: `${name}=${categories[code - 1]}`,
    values: values.map((value) => Number(value === code)),
  }));
}

/** The distinct values as they first appear, and each row's number among them. */
export function numberValues(values: Float64Array): { distinct: number[]; numbers: Int32Array } {
  const seen = new Map<number, number>();
  const numbers = new Int32Array(values.length);
  for (let t = 0; t < values.length; t++) {
    const value = values[t];
    numbers[t] =
      t > 0 && value === values[t - 1] ? numbers[t - 1] : (seen.get(value) ?? seen.set(value, seen.size).size - 1);
  }
  return { distinct: [...seen.keys()], numbers };
}

/** The chosen columns, in the rows where all of them have a value. Dated series are first cut to the span that they share. */
export class Sample {
  readonly names: readonly string[];
  readonly size: number;
  readonly warnings: string[] = [];
  private readonly columns: ReadonlyMap<string, Series>;
  private readonly calendar: Calendar | undefined;
  /** The position in the span of each row in use. */
  private readonly positions: Int32Array;
  /** The number of rows in the span, with those that were left out. */
  private readonly span: number;

  /** A method that cannot drop rows passes no `options`. */
  constructor(method: string, data: TableData, choice: ColumnChoice, options?: MissingOptions) {
    const panel = selectColumns(data, choice);
    const { calendar, offsets, length } = commonSpan(panel);
    const whole = panel.series.map((series, j) =>
      series.values.length === length ? series : windowOf(series, -offsets[j], length),
    );
    const complete = new Uint8Array(length).fill(1);
    for (const { name, values } of whole) {
      let gaps = 0;
      for (let t = firstMissing(values); t >= 0 && t < length; t++)
        if (Number.isNaN(values[t])) [complete[t], gaps] = [0, gaps + 1];
      if (gaps === length && length > 0)
        throw new DataError("empty-series", `${quote(name)} has no values. Leave it out.`);
    }
    const first = calendar ? Math.max(complete.indexOf(1), 0) : 0;
    const end = calendar ? complete.lastIndexOf(1) + 1 : length;
    const gap = complete.subarray(0, end).indexOf(0, first);
    if (gap >= 0 && (options?.missing !== "drop" || choice.ordered)) {
      const { name } = whole.find(({ values }) => Number.isNaN(values[gap])) as Series;
      const advice =
        choice.ordered || !options
          ? `Here ${method} cannot use gaps: slice the data.`
          : phrase`To leave such rows out, ${setTheOption("missing", "drop")}.`;
      throw new DataError(
        "missing-value",
        phrase`${quote(name)} has no value in ${periodName(calendar, gap)}. ${advice}`,
      );
    }
    this.span = end - first;
    const positions = new Int32Array(this.span);
    this.size = 0;
    for (let t = 0; t < this.span; t++) if (complete[first + t]) positions[this.size++] = t;
    this.positions = positions.subarray(0, this.size);
    this.calendar = shiftCalendar(calendar, first);
    this.names = whole.map(({ name }) => name);
    const inUse = (values: Float64Array): Float64Array =>
      gap < 0 ? values.slice(first, end) : Float64Array.from(this.positions, (t) => values[first + t]);
    this.columns = new Map(whole.map((series) => [series.name, { ...series, values: inUse(series.values) }]));
    if (gap >= 0) this.warnings.push(`Left out for missing values: ${count(this.span - this.size, "row")}.`);
  }

  column(name: string): Series {
    return this.columns.get(name) as Series;
  }

  /** Unless the model has a constant or terms that span one, the first column of text keeps all its categories. */
  regressors(names: readonly string[], constant: boolean, spansConstant = constant): Variable[] {
    const firstText = spansConstant ? undefined : names.find((name) => this.column(name).categories);
    const variables = names.flatMap((name) => toRegressors(this.column(name), name !== firstText));
    return constant ? [{ name: "constant", values: new Float64Array(this.size).fill(1) }, ...variables] : variables;
  }

  /** Each row's group, numbered from 0. */
  groups(name: string): { numbers: Int32Array; count: number } {
    const { distinct, numbers } = numberValues(this.column(name).values);
    if (distinct.length < 2)
      throw new DataError("constant-series", `${quote(name)} puts all rows in one cluster. At least two are needed.`);
    return { numbers, count: distinct.length };
  }

  /** The name of a row in use. */
  rowName(row: number): string {
    return periodName(this.calendar, this.positions[row]);
  }

  /** A series over the span, with a gap for each row that was left out. */
  toSeries(name: string, values: Float64Array): Series {
    const spread = missingValues(this.span);
    for (let t = 0; t < values.length; t++) spread[this.positions[t]] = values[t];
    return makeSeries(name, spread, this.calendar);
  }
}

export function denseOfVariables(variables: readonly Variable[], size: number): Dense {
  if (variables.length > MAX_VARIABLES)
    throw new DataError("too-large", `A regression takes at most ${MAX_VARIABLES} variables, not ${variables.length}.`);
  checkCells(variables.length * size, "The regressors");
  return denseOfRows(
    variables.map(({ values }) => values),
    size,
  );
}

export function checkEnoughRows(method: string, rows: number, needed: number): void {
  if (rows < needed)
    throw new DataError(
      "too-few-rows",
      `${method} needs at least ${count(needed, "complete row")} for these columns, but has ${rows}.`,
    );
}

/** The error to throw if a variable is a combination of those before it. */
export function dependenceError(variables: readonly Variable[], size: number): DataError | undefined {
  const dense = denseOfVariables(variables, size);
  const { variable, partners } = engine.run((kernels) => kernels.collinearity(dense));
  if (variable < 0) return undefined;
  const { name, values } = variables[variable];
  if (values.every((value) => value === values[0]))
    return new DataError("constant-series", `${quote(name)} is constant at ${values[0]}. Leave it out.`);
  const others = quoteList(Array.from(partners, (j) => variables[j].name));
  return new DataError("collinear", `${quote(name)} is a linear combination of ${others}. Leave one of them out.`);
}

export function checkIndependent(variables: readonly Variable[], size: number): void {
  const error = dependenceError(variables, size);
  if (error) throw error;
}
