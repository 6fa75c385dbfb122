// Tables whose columns are chosen by name, and may hold text.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote, suggest } from "../core/wording.ts";
import { formatPeriod } from "./calendar.ts";
import { DatedRows } from "./dated-rows.ts";
import { type Data, isPanel, makePanel, type Panel, toPanel } from "./panel.ts";
import { toPeriod } from "./rows.ts";
import { checkValues, isSeries, makeSeries, type Series } from "./series.ts";

/** A value in a table. True and false count as 1 and 0, and text names a category. */
export type Cell = number | string | boolean | Date | null | undefined;

/** Data in any form, or a table with text in it: an object for each row, or an array for each column. */
export type TableData =
  Data | readonly Readonly<Record<string, Cell>>[] | Readonly<Record<string, ArrayLike<Cell> | Series>>;

export interface ColumnChoice {
  /** The columns that must be there. */
  readonly names: readonly string[];
  /** Whether to take the others too. */
  readonly all?: boolean;
  /** Columns that only identify units or clusters. Their text may look like numbers. */
  readonly labels: readonly string[];
  /** Whether the rows must be consecutive periods, if they have dates. */
  readonly ordered: boolean;
}

function textOf(cell: unknown): string | undefined {
  const day = cell instanceof Date ? toPeriod(cell)?.day : undefined;
  if (day !== undefined) return formatPeriod("daily", day);
  return typeof cell === "string" ? cell : undefined;
}

/** Text becomes codes from 1, in the order in which it first appears. */
function encode(name: string, cells: ArrayLike<unknown>, isLabel: boolean): Series {
  const list = Array.from(cells);
  const first = list.find((cell) => cell !== null && cell !== undefined);
  if (typeof first === "boolean")
    return makeSeries(
      name,
      checkValues(
        list.map((cell) => (typeof cell === "boolean" ? Number(cell) : cell)),
        name,
      ),
    );
  if (textOf(first) === undefined) return makeSeries(name, checkValues(list, name));
  const codes = new Map<string, number>();
  const values = Float64Array.from(list, (cell, t) => {
    if (cell === null || cell === undefined || cell === "") return Number.NaN;
    const text = textOf(cell);
    if (text === undefined || (!isLabel && Number.isFinite(Number(text)))) {
      const advice =
        text === undefined ? "among text" : "as text. Convert numbers with Number, or read the file with readPanel";
      throw new DataError("invalid-number", `${quote(name)} has ${describe(cell)} in row ${t + 1} ${advice}.`);
    }
    if (!codes.has(text)) codes.set(text, codes.size + 1);
    return codes.get(text) as number;
  });
  return { ...makeSeries(name, values), categories: [...codes.keys()] };
}

function choose(known: readonly string[], { names, all }: ColumnChoice): readonly string[] {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return all ? known : [...new Set(names)];
  throw new DataError("unknown-series", `There is no column ${quote(unknown)}. ${suggest(unknown, known)}`);
}

/** Dates the series if their order matters, or if the dates give each row its own period and skip none. Otherwise the rows stay undated. */
function withDates(series: Series[], cells: readonly unknown[], field: string, ordered: boolean): Series[] {
  try {
    const dates = cells.map((cell, t) => {
      const period = toPeriod(cell);
      if (period) return period;
      throw new DataError("invalid-date", `${quote(field)} is ${describe(cell)} in row ${t + 1}, which is no date.`);
    });
    const rows = new DatedRows(dates, { locate: (t) => `Row ${t + 1}`, mention: (t) => `row ${t + 1}` });
    const dated = series.map((one) => ({ ...one, ...rows.toSeries(one.name, one.values) }));
    return ordered || dated.every(({ values }) => values.length === cells.length) ? dated : series;
  } catch (error) {
    if (ordered || !(error instanceof DataError)) throw error;
    return series;
  }
}

function columnsOfRecords(input: readonly unknown[], choice: ColumnChoice): Series[] {
  const rows = Array.from(input, (row, t) => {
    if (isRecord(row)) return row;
    throw new DataError("shape-mismatch", `Row ${t + 1} must be an object, like the first, not ${describe(row)}.`);
  });
  const complete = !choice.all && choice.names.every((name) => Object.hasOwn(rows[0], name));
  const fields = complete ? Object.keys(rows[0]) : [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const dateField =
    choice.labels.length > 0
      ? undefined
      : fields.find((name) => !choice.names.includes(name) && toPeriod(rows[0][name]));
  const names = choose(
    fields.filter((name) => name !== dateField),
    choice,
  );
  checkCells(rows.length * names.length, "The data");
  const cellsOf = (name: string): unknown[] => rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null));
  const series = names.map((name) => encode(name, cellsOf(name), choice.labels.includes(name)));
  return dateField === undefined ? series : withDates(series, cellsOf(dateField), dateField, choice.ordered);
}

/** The chosen columns, in the order given. The others are not read. */
export function selectColumns(data: TableData, choice: ColumnChoice): Panel {
  const input: unknown = data;
  if (Array.isArray(input) && isRecord(input[0]) && !isSeries(input[0]) && !isPanel(input[0])) {
    return toPanel(makePanel(columnsOfRecords(input, choice)));
  }
  if (isRecord(input) && !isSeries(input) && !isPanel(input) && !(input instanceof Promise)) {
    const toColumn = (name: string): [string, unknown] => {
      const cells = input[name];
      return [name, Array.isArray(cells) ? encode(name, cells, choice.labels.includes(name)) : cells];
    };
    return toPanel(Object.fromEntries(choose(Object.keys(input), choice).map(toColumn)) as Data);
  }
  const { series } = toPanel(data as Data);
  const byName = new Map(series.map((one) => [one.name, one]));
  return makePanel(choose([...byName.keys()], choice).map((name) => byName.get(name) as Series));
}
