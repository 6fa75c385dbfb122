// Reads the rows of a change log, of ALFRED's long form, or of a list of transformation codes.
import { DataError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { lastDayOf, type Period } from "../../data/calendar.ts";
import { ChangeLog } from "../../data/change-log.ts";
import { DatedRows } from "../../data/dated-rows.ts";
import type { Transformation } from "../../data/transformations.ts";
import { dayName, dayOfVintage, type SeriesHistory } from "../../data/vintages.ts";
import { readDateForm } from "../dates/date-forms.ts";
import { checkLimit, MAX_COLUMNS } from "../grid/limits.ts";
import { type Decimal, decimalEvidence, type MissingTest, missingTest, parseNumber } from "../grid/numbers.ts";
import { fallbackName, fileNameOf } from "../grid/options.ts";
import { cellError, isBlank, nameOf, type Sheet, textOf } from "../grid/sheet.ts";
import { transformationAt } from "../series/fred-codes.ts";
import type { LogColumns, LogTable, VintageFileOptions, VintageSource } from "./source.ts";
import { readDate, vintageName } from "./vintage-dates.ts";

interface Gathered {
  readonly log: ChangeLog;
  readonly periods: Map<number, Period>;
  /** In ALFRED's form: the period of each value, and the first and last day on which it held. */
  readonly spells: { readonly period: number; readonly from: number; readonly until: number }[];
  readonly codes: { day: number; transformation?: Transformation }[];
}

class LogReader {
  private readonly series = new Map<string, Gathered>();
  /** A log repeats its dates and names many times, so each spelling is read once. */
  private readonly periods = new Map<string, Period>();
  private readonly vintages = new Map<Period, { readonly date: string; readonly day: number }>();
  private readonly bySpelling = new Map<string, Gathered>();
  private readonly warnings = new Set<string>();
  private readonly isMissing: MissingTest;
  private readonly columns: LogColumns;
  private readonly options: VintageFileOptions;
  /** The name of the series, if the table has no column of names. */
  private readonly onlyName: string;
  private decimal: Decimal | undefined;
  /** The last day that any row holds for. It is the end of what was asked of ALFRED, and withdraws nothing. */
  private horizon = Number.NEGATIVE_INFINITY;

  constructor({ names, columns }: LogTable, options: VintageFileOptions) {
    const heading = names[columns.value] ?? "";
    this.columns = columns;
    this.options = options;
    this.onlyName = /^(obs[ _]?)?value$/i.test(heading) ? fallbackName(options) : heading;
    this.isMissing = missingTest(options.missing);
    this.decimal = options.decimal;
  }

  read(sheet: Sheet): void {
    const { columns } = this;
    const width = Math.max(columns.vintage, columns.series, columns.period, columns.value, columns.code) + 1;
    for (const warning of sheet.warnings) this.warnings.add(warning);
    this.decimal ??= decimalOf(sheet, columns.value);
    for (const [row, cells] of sheet.rows.entries()) {
      if (isBlank(cells)) continue;
      // An empty value withdraws one, so a line that is cut off must not pass for that.
      if (cells.length < width && sheet.storage.format === "csv")
        throw cellError("invalid-file", sheet, row, undefined, "it has too few fields. Is the file cut off?");
      const [day, series] = [this.vintageAt(sheet, row), this.seriesAt(sheet, row)];
      if (columns.code >= 0) {
        series.codes.push({ day, transformation: transformationAt(sheet, row, columns.code) });
        continue;
      }
      const period = this.dateAt(sheet, row, columns.period);
      series.periods.set(period.day, period);
      series.log.add(day, period.day, this.valueAt(sheet, row));
      if (columns.until < 0) continue;
      const isOpen = this.isMissing(cells[columns.until]);
      const until = isOpen ? Number.POSITIVE_INFINITY : lastDayOf(this.dateAt(sheet, row, columns.until));
      this.horizon = Math.max(this.horizon, until);
      series.spells.push({ period: period.day, from: day, until });
    }
  }

  toSource(): VintageSource {
    const name = fileNameOf(this.options);
    const warnings = [...this.warnings];
    if (this.columns.code >= 0) {
      const codes = new Map([...this.series].map(([key, one]) => [key, one.codes.sort((a, b) => a.day - b.day)]));
      return { name, dates: [], series: [], codes, warnings };
    }
    const withdrawals = [...this.series.values()].flatMap((one) => this.withdrawLapsed(one));
    const dates = [
      ...Array.from(this.vintages.values(), ({ date }) => date),
      ...[...new Set(withdrawals)].map(dayName),
    ];
    return { name, dates, series: [...this.series].flatMap(([key, one]) => this.toHistory(key, one) ?? []), warnings };
  }

  /** Withdraws each value on the day after its last, unless another follows it then. Returns those days. */
  private withdrawLapsed({ spells, log }: Gathered): number[] {
    const starts = new Set(spells.map(({ period, from }) => `${period} ${from}`));
    const lapsed = spells.filter(({ period, until }) => until < this.horizon && !starts.has(`${period} ${until + 1}`));
    for (const { period, until } of lapsed) log.add(until + 1, period, Number.NaN);
    return lapsed.map(({ until }) => until + 1);
  }

  private toHistory(name: string, { periods, log }: Gathered): SeriesHistory | undefined {
    const dates = [...periods.values()];
    const place = `${fileNameOf(this.options)}, the series ${quote(name)}`;
    const rowNames = { locate: (): string => place, mention: (k: number): string => dayName(dates[k].day) };
    return log.toHistory(name, new DatedRows(dates, rowNames, this.options.frequency).frequency);
  }

  private dateAt(sheet: Sheet, row: number, column: number): Period {
    const text = textOf(sheet.rows[row][column]);
    const known = this.periods.get(text);
    if (known) return known;
    const period = readDate(text, this.options);
    if (period) {
      this.periods.set(text, period);
      return period;
    }
    const { unordered, year } = readDateForm(text) ?? {};
    if (!unordered || year?.length !== 4 || this.options.dateOrder)
      throw cellError("invalid-date", sheet, row, column, `${quote(text)} is not a date like 2020-04-15 or 2020-04.`);
    const problem = phrase`in dates like ${quote(text)}, the day or the month may come first. Set ${theOption("dateOrder")}.`;
    throw cellError("ambiguous-date", sheet, row, column, problem);
  }

  private vintageAt(sheet: Sheet, row: number): number {
    const period = this.dateAt(sheet, row, this.columns.vintage);
    const known = this.vintages.get(period);
    if (known) return known.day;
    const date = vintageName(period, this.options);
    this.vintages.set(period, { date, day: dayOfVintage(date) });
    return dayOfVintage(date);
  }

  private seriesAt(sheet: Sheet, row: number): Gathered {
    const column = this.columns.series;
    const spelling = column < 0 ? this.onlyName : textOf(sheet.rows[row][column]);
    const known = this.bySpelling.get(spelling);
    if (known) return known;
    const name = nameOf(spelling);
    if (name === "") throw cellError("invalid-file", sheet, row, column, "the series' name is missing.");
    const series = this.series.get(name) ?? { log: new ChangeLog(), periods: new Map(), spells: [], codes: [] };
    checkLimit(sheet.name, this.series.set(name, series).size, MAX_COLUMNS, "series");
    this.bySpelling.set(spelling, series);
    return series;
  }

  private valueAt(sheet: Sheet, row: number): number {
    const cell = sheet.rows[row][this.columns.value];
    if (this.options.missing && this.isMissing(cell)) return Number.NaN;
    const value = parseNumber(cell, this.decimal ?? ".");
    if (!Number.isNaN(value) || this.isMissing(cell)) return value;
    throw cellError("invalid-number", sheet, row, this.columns.value, `${quote(textOf(cell))} is not a number.`);
  }
}

/** Undefined if no value in these rows has a decimal mark. */
function decimalOf({ rows, storage, name }: Sheet, column: number): Decimal | undefined {
  const evidence = new Set(rows.map((row) => decimalEvidence(row[column])));
  if (evidence.has(".") || evidence.has(",")) return evidence.has(".") ? "." : ",";
  if (!evidence.has("either")) return undefined;
  if (storage.delimiter !== ";") return ".";
  throw new DataError(
    "ambiguous-number",
    phrase`${name}: the decimal mark could be a point or a comma. Set ${theOption("decimal")}.`,
  );
}

export async function readLog(table: LogTable, options: VintageFileOptions): Promise<VintageSource> {
  const reader = new LogReader(table, options);
  for await (const block of table.blocks) reader.read(block);
  return reader.toSource();
}
