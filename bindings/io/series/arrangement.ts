// Decides how a table's columns make series, and builds them.

import { DataError } from "../../core/errors.ts";
import { count, quoteList } from "../../core/wording.ts";
import type { Period } from "../../data/calendar.ts";
import type { RowNames } from "../../data/dated-rows.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { DateColumn } from "../dates/date-column.ts";
import { type Dating, findColumn, findDates, otherDateColumns } from "../dates/find-dates.ts";
import { isHalfYear } from "../dates/subperiods.ts";
import type { Layout, ReadOptions } from "../grid/options.ts";
import { Refusal } from "../grid/refusal.ts";
import { sdmxColumns } from "../grid/sdmx-columns.ts";
import { type DataTable, textOf } from "../grid/sheet.ts";
import { Columns, type Numbers } from "./columns.ts";
import { prescribedBy } from "./fred-codes.ts";
import { chooseKeys, isValueName, keyCandidates, pivot } from "./long.ts";
import { leftOutWarnings, MixedRows } from "./mixed-rows.ts";
import { categorical, orderWarnings, periodColumn } from "./undated.ts";

/** Dates repeat by design, and not by mistake, if the distinct dates number at most this share of the rows. */
const REPEATED_BY_DESIGN = 0.75;

/** A table of nothing but half-years is left whole, to be refused for its dates. */
function withoutHalfYears(table: DataTable, { column, subperiod = column }: Dating): DataTable {
  const rows = table.rows.filter((row) => !isHalfYear(textOf(table.sheet.rows[row][subperiod])));
  return rows.length > 0 ? { ...table, rows } : table;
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

  constructor(whole: DataTable, options: ReadOptions) {
    const dating = options.layout === "rows" ? undefined : findDates(whole, options.dateColumn);
    const table = dating ? withoutHalfYears(whole, dating) : whole;
    const halves = whole.rows.length - table.rows.length;
    if (halves > 0)
      this.warnings.push(
        `${table.sheet.name}: left out ${count(halves, "row")} of half-years, for which there is no calendar.`,
      );
    this.table = table;
    this.options = options;
    this.dateColumn = dating?.column ?? -1;
    if (dating) {
      const column = new DateColumn(table, dating, options);
      this.dates = column.dates;
      this.warnings.push(...column.warnings);
    } else if (options.layout !== undefined && options.layout !== "rows") {
      const remedies = otherDateColumns(table).map((dateColumn) => ({ dateColumn }));
      throw new Refusal("invalid-file", `${table.sheet.name} has no column of dates. Add one.`, remedies);
    }
    const dateColumns = Object.values(dating ?? {});
    this.columns = this.readColumns(table.columns.filter((column) => !dateColumns.includes(column)));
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
    };
    const remedies = (): ReadOptions[] => (sheet.arranged ? [] : [{ layout: "long" }, { layout: "rows" }]);
    const dated = new MixedRows(this.dates, rowNames, this.options.frequency, remedies);
    const series = [...this.numbers].map(([column, { values }]) =>
      this.describe(dated.toSeries(this.nameOf(column), values), column),
    );
    this.warnings.push(...dated.warnings(), ...leftOutWarnings(sheet.name, dated.leftOut));
    const text = this.textColumns.map((column) => this.nameOf(column));
    if (text.length > 0) this.warnings.push(`${sheet.name}: columns of text were left out: ${quoteList(text)}.`);
    return series;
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
    const { series, warnings } = pivot(
      long,
      keys,
      new Map(values.map(([column, numbers]) => [column, numbers.values])),
      options.frequency,
    );
    this.warnings.push(...warnings);
    return series;
  }

  private asRows(): Series[] {
    const { table, dateColumn } = this;
    if (dateColumn >= 0) {
      this.warnings.push(
        `${table.sheet.name}: the dates repeat, so the rows were kept as they are. For a series per unit, set the option "layout" to "long".`,
      );
    }
    if (this.options.layout === "rows") this.warnings.push(...orderWarnings(table));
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
