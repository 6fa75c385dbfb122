// Decides how a table's columns make series, and builds them.

import { DataError } from "../core/errors.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { quote, quoteList } from "../core/wording.ts";
import { type Calendar, formatPeriod, monthOfDay, type Period, Timeline } from "../data/calendar.ts";
import { DatedRows, type RowNames } from "../data/dated-rows.ts";
import { makeSeries, periods, type Series } from "../data/series.ts";
import { Columns, type Numbers } from "./columns.ts";
import { DateColumn } from "./date-column.ts";
import { findColumn, findDates } from "./find-dates.ts";
import { prescribedBy } from "./fred-codes.ts";
import { chooseKeys, isValueName, keyCandidates, pivot } from "./long.ts";
import type { Layout, ReadOptions } from "./options.ts";
import { sdmxColumns } from "./sdmx.ts";
import type { DataTable } from "./sheet.ts";

/** Dates repeat by design, and not by mistake, if the distinct dates number at most this share of the rows. */
const REPEATED_BY_DESIGN = 0.75;

/** Text as the codes 1, 2, ... in the order of first appearance. */
function categorical(name: string, texts: readonly string[]): Series {
  const categories = [...new Set(texts)].filter((text) => text !== "");
  const codes = new Map(categories.map((text, k) => [text, k + 1]));
  return {
    ...makeSeries(
      name,
      Float64Array.from(texts, (text) => codes.get(text) ?? Number.NaN),
    ),
    categories,
  };
}

export class Arrangement {
  readonly layout: Layout;
  readonly series: Series[];
  readonly warnings: string[] = [];
  readonly columns: Columns;
  /** The column of dates, or -1 if there is none. */
  readonly dateColumn: number;
  private readonly table: DataTable;
  private readonly options: ReadOptions;
  private readonly dates: readonly Period[] = [];
  private readonly numbers = new Map<number, Numbers>();
  private readonly textColumns: number[] = [];

  constructor(table: DataTable, options: ReadOptions) {
    this.table = table;
    this.options = options;
    const dating = options.layout === "rows" ? undefined : findDates(table, options.dateColumn);
    this.dateColumn = dating?.column ?? -1;
    if (dating) {
      const column = new DateColumn(table, dating.column, dating.subperiod, options.dateOrder);
      this.dates = column.dates;
      this.warnings.push(...column.warnings);
    } else if (options.layout !== undefined && options.layout !== "rows") {
      throw new DataError(
        "invalid-file",
        phrase`${table.sheet.name} has no column of dates. Name one in ${theOption("dateColumn")}.`,
      );
    }
    this.columns = this.readColumns(
      table.columns.filter((column) => column !== dating?.column && column !== dating?.subperiod),
    );
    this.layout = options.layout ?? this.findLayout();
    if (this.layout === "rows") this.series = this.asRows();
    else this.series = this.layout === "long" ? this.asLong() : this.asWide();
  }

  private readColumns(others: readonly number[]): Columns {
    const { table, options } = this;
    const keys = options.nameColumns?.map((name) => findColumn(table, name, "nameColumns")) ?? [];
    const { valueColumn } = options;
    const only = valueColumn === undefined ? sdmxColumns(table)?.value : findColumn(table, valueColumn, "valueColumn");
    const numeric = only === undefined ? others.filter((column) => !keys.includes(column)) : [only];
    const columns = new Columns(table, numeric, options);
    const mayBeNumeric = new Set(numeric);
    for (const column of others) {
      const numbers = mayBeNumeric.has(column) ? columns.numbers(column, column === only) : undefined;
      if (!numbers) this.textColumns.push(column);
      else if (!this.isRowNumber(column, numbers)) this.numbers.set(column, numbers);
    }
    this.warnings.push(...columns.warnings);
    if (this.numbers.size === 0) throw new DataError("invalid-file", `${table.sheet.name} has no column of numbers.`);
    return columns;
  }

  /** R and pandas write the rows' numbers under no name. */
  private isRowNumber(column: number, { values }: Numbers): boolean {
    const { header, names, columns } = this.table;
    return (
      header >= 0 &&
      column === columns[0] &&
      names[column] === "" &&
      values.every((value, k) => Number.isInteger(value) && (k === 0 || value > values[k - 1]))
    );
  }

  private nameOf(column: number): string {
    return this.table.names[column] || `column${column + 1}`;
  }

  private findLayout(): Layout {
    const { table, options, dates } = this;
    if (dates.length === 0) return "rows";
    if (sdmxColumns(table) || options.nameColumns || options.valueColumn) return "long";
    const repeats = new Set(dates.map(({ day }) => day)).size <= REPEATED_BY_DESIGN * dates.length;
    const hasKeys = keyCandidates(table, this.textColumns).length > 0;
    const values = this.valueColumns();
    if (hasKeys && values.length === 1 && (repeats || isValueName(table.names[values[0]]))) return "long";
    const years = dates.every(({ frequency }) => frequency === "annual");
    return repeats && (hasKeys || years || this.unitColumn() !== undefined) ? "rows" : "wide";
  }

  private valueColumns(): number[] {
    return [...this.numbers].filter(([, { values }]) => !values.every(Number.isNaN)).map(([column]) => column);
  }

  /** Finds a column that numbers the units of a panel: its whole numbers repeat, but none has the same date twice. */
  private unitColumn(): number | undefined {
    const { dates } = this;
    return [...this.numbers].find(([, { values }]) => {
      if (!values.every(Number.isInteger) || new Set(values).size > values.length / 2) return false;
      return new Set(dates.map(({ day }, k) => `${values[k]} ${day}`)).size === dates.length;
    })?.[0];
  }

  private describe(series: Series, column: number): Series {
    return {
      ...series,
      ...(this.numbers.get(column)?.percent && { unit: "percent" }),
      ...prescribedBy(this.table, column),
    };
  }

  private asWide(): Series[] {
    const { sheet, rows } = this.table;
    const rowNames: RowNames = {
      locate: (k) => `${sheet.name}, ${sheet.place(rows[k], this.dateColumn)}`,
      mention: (k) => sheet.place(rows[k]),
      repeatAdvice: phrase`, or if dates are meant to repeat, set ${theOption("layout")} to "long" or "rows"`,
    };
    const dated = new DatedRows(this.dates, rowNames, this.options.frequency);
    this.warnings.push(...dated.warnings(rowNames));
    const text = this.textColumns.map((column) => this.nameOf(column));
    if (text.length > 0) this.warnings.push(`${sheet.name}: columns of text were left out: ${quoteList(text)}.`);
    return [...this.numbers].map(([column, { values }]) =>
      this.describe(dated.toSeries(this.nameOf(column), values), column),
    );
  }

  private asLong(): Series[] {
    const { table, dates, dateColumn, options } = this;
    const long = { table, dates, dateColumn, texts: (column: number): string[] => this.columns.texts(column) };
    const given = options.nameColumns?.map((name) => findColumn(table, name, "nameColumns"));
    const candidates = keyCandidates(table, this.textColumns);
    const unit = candidates.length > 0 ? undefined : this.unitColumn();
    const keys = given ?? chooseKeys(long, unit === undefined ? candidates : [unit]);
    const filled = this.valueColumns();
    const values = [...this.numbers].filter(
      ([column]) => !keys.includes(column) && (filled.length === 0 || filled.includes(column)),
    );
    return pivot(long, keys, new Map(values.map(([column, numbers]) => [column, numbers.values])), options.frequency);
  }

  private asRows(): Series[] {
    const { table, dateColumn } = this;
    if (dateColumn >= 0) {
      this.warnings.push(
        `${table.sheet.name}: the dates repeat, so the rows were kept as they are. For a series per unit, set the option "layout" to "long".`,
      );
    }
    const text = new Set(this.textColumns);
    return table.columns.flatMap((column) => {
      const name = this.nameOf(column);
      const numbers = this.numbers.get(column);
      if (numbers) return this.describe(makeSeries(name, numbers.values), column);
      if (column === dateColumn) return periodColumn(name, this.dates);
      return text.has(column) ? categorical(name, this.columns.texts(column)) : [];
    });
  }
}

/** Years stay years. Other periods are counted from the earliest, with their names as the categories. */
function periodColumn(name: string, dates: readonly Period[]): Series {
  const distinct = [...new Map(dates.map((date) => [date.day, date])).values()];
  const mention = (k: number): string => formatPeriod("daily", distinct[k].day);
  const calendar = new DatedRows(distinct, { locate: (k) => `${quote(name)} at ${mention(k)}`, mention });
  if (calendar.frequency === "annual")
    return makeSeries(
      name,
      Float64Array.from(dates, ({ day }) => Math.floor(monthOfDay(day) / 12)),
    );
  const span = calendar.toSeries(name, new Float64Array(distinct.length));
  const timeline = Timeline.of(span.calendar as Calendar);
  return {
    ...makeSeries(
      name,
      Float64Array.from(dates, ({ day }) => timeline.positionOf(day) + 1),
    ),
    categories: periods(span),
  };
}
