// Tables whose columns are chosen by name, and may hold text.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote, suggest } from "../core/wording.ts";
import { fromArrow } from "./arrow-table.ts";
import { formatPeriod } from "./calendar.ts";
import { toPeriod, toPeriods } from "./date-cells.ts";
import { DatedRows } from "./dated-rows.ts";
import { onCommonDays } from "./market-days.ts";
import { findDateField } from "./named-columns.ts";
import { checkPanel, type Data, isPanel, makePanel, namesOf, type Panel } from "./panel.ts";
import { checkValues, isSeries, makeSeries, type Series, withWarnings } from "./series.ts";

/** A value in a table. True and false count as 1 and 0, and text names a category. */
export type Cell = number | bigint | string | boolean | Date | null | undefined;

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
  let list = Array.from(cells);
  // As numbers, two long identifiers could become one.
  if (isLabel && list.some((cell) => typeof cell === "bigint" && !Number.isSafeInteger(Number(cell))))
    list = list.map((cell) => (typeof cell === "bigint" ? String(cell) : cell));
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
    const { dates, warnings } = toPeriods(field, cells);
    const rows = new DatedRows(dates, { locate: (t) => `Row ${t + 1}`, mention: (t) => `row ${t + 1}` });
    const dated = series.map((one) => withWarnings({ ...one, ...rows.toSeries(one.name, one.values) }, warnings));
    return ordered || dated.every(({ values }) => values.length === cells.length) ? dated : series;
  } catch (error) {
    if (ordered || !(error instanceof DataError)) throw error;
    return series;
  }
}

/** A table of records or of columns, whose cells are read only when they are asked for. */
interface Fields {
  readonly names: readonly string[];
  readonly first: (name: string) => unknown;
  readonly cells: (name: string) => unknown;
}

function fieldsOfRecords(input: readonly unknown[], choice: Pick<ColumnChoice, "names" | "all">): Fields {
  const rows = Array.from(input, (row, t) => {
    if (isRecord(row)) return row;
    throw new DataError("shape-mismatch", `Row ${t + 1} must be an object, like the first, not ${describe(row)}.`);
  });
  const complete = !choice.all && choice.names.every((name) => Object.hasOwn(rows[0], name));
  const names = complete ? Object.keys(rows[0]) : [...new Set(rows.flatMap((row) => Object.keys(row)))];
  checkCells(rows.length * (choice.all ? names : choice.names).length, "The data");
  return {
    names,
    first: (name) => rows[0][name],
    cells: (name) => rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null)),
  };
}

/** Undefined unless the data are records or named columns. */
function fieldsOf(data: TableData, choice: Pick<ColumnChoice, "names" | "all">): Fields | undefined {
  const input = fromArrow(data);
  if (Array.isArray(input))
    return isRecord(input[0]) && !isSeries(input[0]) && !isPanel(input[0]) ? fieldsOfRecords(input, choice) : undefined;
  if (!isRecord(input) || isSeries(input) || isPanel(input) || input instanceof Promise) return undefined;
  const first = (name: string): unknown => (Array.isArray(input[name]) ? input[name][0] : undefined);
  return { names: Object.keys(input), first, cells: (name) => input[name] };
}

function dateFieldAmong({ names, first }: Fields, besides: readonly string[]): string | undefined {
  return findDateField(names, (name) => (besides.includes(name) ? undefined : first(name)));
}

/** The column that dates the rows of a table, if it has one `besides` those named. */
export function dateFieldOf(data: TableData, besides: readonly string[] = []): string | undefined {
  const fields = fieldsOf(data, { names: [] });
  return fields && dateFieldAmong(fields, besides);
}

export function columnNames(data: TableData): readonly string[] {
  return fieldsOf(data, { names: [], all: true })?.names ?? namesOf(checkPanel(data));
}

function toColumn(name: string, cells: unknown, isLabel: boolean): Series {
  if (isSeries(cells)) return { ...cells, name };
  const isCoded = Array.isArray(cells) || cells instanceof BigInt64Array || cells instanceof BigUint64Array;
  return isCoded ? encode(name, cells, isLabel) : makeSeries(name, checkValues(cells, name));
}

function columnsOfFields(fields: Fields, choice: ColumnChoice, areRecords: boolean): Series[] {
  const dateField = choice.labels.length > 0 ? undefined : dateFieldAmong(fields, choice.names);
  const others = fields.names.filter((name) => name !== dateField);
  const series = choose(others, choice).map((name) => toColumn(name, fields.cells(name), choice.labels.includes(name)));
  if (dateField === undefined) return series;
  const dates = fields.cells(dateField) as readonly unknown[];
  if (series.some(({ values, calendar }) => calendar || values.length !== dates.length)) return series;
  // Columns whose dates repeat are taken in the order of their rows.
  return withDates(
    series,
    dates,
    dateField,
    choice.ordered && (areRecords || new Set(dates.map(textOf)).size === dates.length),
  );
}

/** The series that long rows hold, if the chosen names are among them and not among the table's own columns. */
function seriesOfLongRows(data: TableData, fields: Fields, { names }: ColumnChoice): Panel | undefined {
  if (names.every((name) => fields.names.includes(name))) return undefined;
  try {
    const panel = checkPanel(data);
    return namesOf(panel).some((name) => !fields.names.includes(name) && names.includes(name)) ? panel : undefined;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

/** The chosen columns, in the order given, and on the trading days that they share. The others are not read. */
export function selectColumns(data: TableData, choice: ColumnChoice): Panel {
  const fields = fieldsOf(data, choice);
  const chosenOf = (panel: Panel): Series[] => {
    const byName = new Map(panel.series.map((one) => [one.name, one]));
    return choose([...byName.keys()], choice).map((name) => byName.get(name) as Series);
  };
  if (!fields) return makePanel(onCommonDays(chosenOf(checkPanel(data))));
  const long = seriesOfLongRows(data, fields, choice);
  const chosen = long ? chosenOf(long) : columnsOfFields(fields, choice, Array.isArray(data));
  return makePanel(onCommonDays(checkPanel(makePanel(chosen)).series));
}
