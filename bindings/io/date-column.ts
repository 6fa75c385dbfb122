// Reads a column of dates. What one cell leaves open, the rest of the column may settle.
import { phrase, theOption, type Wording } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { dayNumber, monthOfDay, type Period, validDay } from "../data/calendar.ts";
import { monthNumber, readDateForm, type WrittenDate } from "./date-forms.ts";
import { parseNumber } from "./numbers.ts";
import type { ReadOptions } from "./options.ts";
import { type Cell, cellError, type DataTable, textOf } from "./sheet.ts";

/** Spreadsheets count days from here, for dates after February 1900. */
const SERIAL_ORIGIN = dayNumber(1899, 12, 30);
/** Two-digit years end no later than this. */
const LATEST_SHORT_YEAR = 2049;
const DAY_SECONDS = 86_400;
/** A number in this range may be a year. From its end on, a number may be a spreadsheet's serial, its count of days. */
const [FIRST_YEAR, YEARS_END] = [1000, 3000];
const SERIALS_END = 100_000;
/** A year's fraction may miss a whole month by this much of a month, since it is printed with few decimals. */
const MONTH_ROUNDING = 0.05;
/** A serial for midnight may fall short of a whole day by this much. */
const DAY_ROUNDING = 1e-6;
/** A time since 1970 is believed for up to this many days either way, which is about 300 years. */
const MOST_EPOCH_DAYS = 110_000;

/** Reads a cell that holds a year, a serial or a code, with either decimal mark. */
export function asNumber(cell: Cell | undefined): number {
  // A spreadsheet may have grouped the digits of a year or a serial.
  const value = parseNumber(
    /^\d\d?\.(?!000)\d{3}$|^2\.000$/.test(textOf(cell)) ? textOf(cell).replace(".", "") : cell,
    ".",
  );
  return Number.isNaN(value) ? parseNumber(cell, ",") : value;
}

type NumericForm = (value: number) => Period | undefined;

const period = (frequency: Period["frequency"], day: number | undefined): Period | undefined =>
  day === undefined ? undefined : { frequency, day };

/** A year, or one with a fraction of whole months, as R writes the time of a series. */
export const fromYear: NumericForm = (value) => {
  const months = Math.round(12 * value);
  if (!(value >= FIRST_YEAR && value < YEARS_END) || Math.abs(12 * value - months) > MONTH_ROUNDING) return undefined;
  return period(
    Number.isInteger(value) ? "annual" : "monthly",
    validDay(Math.floor(months / 12), (months % 12) + 1, 1),
  );
};

export const fromSerial: NumericForm = (value) =>
  value >= YEARS_END && value < SERIALS_END
    ? period("daily", SERIAL_ORIGIN + Math.floor(value + DAY_ROUNDING))
    : undefined;

/** Reads yyyymm or yyyymmdd, for the years 1000 to 2999. */
const fromDigits: NumericForm = (value) => {
  if (!Number.isInteger(value) || value < 100_001 || value > 29_991_231) return undefined;
  if (value < 300_000) return period("monthly", validDay(Math.floor(value / 100), value % 100, 1));
  return value < 1e7
    ? undefined
    : period("daily", validDay(Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100));
};

/** Reads a time since 1970 that falls at midnight in UTC. Any other time is refused, since it could be in seconds or in milliseconds. */
const fromEpoch =
  (perSecond: number): NumericForm =>
  (value) => {
    const day = value / perSecond / DAY_SECONDS;
    return Number.isInteger(day) && Math.abs(day) < MOST_EPOCH_DAYS ? period("daily", day) : undefined;
  };

const NUMERIC_FORMS = [fromYear, fromSerial, fromDigits, fromEpoch(1000), fromEpoch(1)];

/** The form that fits the most cells, if it fits more than half. */
export function numericForm(cells: readonly (Cell | undefined)[]): NumericForm | undefined {
  const values = cells.map(asNumber);
  const fits = NUMERIC_FORMS.map((form) => values.filter(form).length);
  const most = Math.max(...fits);
  return most > cells.length / 2 ? NUMERIC_FORMS[fits.indexOf(most)] : undefined;
}

export function isMonthEdge({ day }: Period): boolean {
  return monthOfDay(day - 1) !== monthOfDay(day + 1);
}

/** Gives years of two digits their century. On the circle from 00 to 99, the years are taken to end where their widest gap begins. */
function expandYears(dates: readonly WrittenDate[]): (year: string) => number {
  const short = [...new Set(dates.filter(({ year }) => year.length === 2).map(({ year }) => Number(year)))].sort(
    (a, b) => a - b,
  );
  const gaps = short.map((year, k) => (short[(k + 1) % short.length] - year + 99) % 100);
  const lastShort = short[gaps.indexOf(Math.max(...gaps))];
  const last = LATEST_SHORT_YEAR - ((LATEST_SHORT_YEAR - lastShort) % 100);
  return (year) => (year.length === 2 ? last - ((last - Number(year)) % 100) : Number(year));
}

export class DateColumn {
  readonly dates: Period[];
  readonly warnings: string[] = [];
  private readonly table: DataTable;
  private readonly column: number;

  /** `subperiod` is a column of months or quarters that goes with a column of years. */
  constructor(table: DataTable, column: number, subperiod: number | undefined, order: ReadOptions["dateOrder"]) {
    this.table = table;
    this.column = column;
    const cells = table.rows.map((row) => table.sheet.rows[row][column]);
    const form = numericForm(cells);
    const dates = form ? cells.map((cell, k) => form(asNumber(cell)) ?? this.refuse(k)) : this.readText(cells, order);
    this.dates = subperiod === undefined ? dates : this.addSubperiods(dates, subperiod);
  }

  private refuse(k: number, column = this.column, why: Wording = "is not a date"): never {
    const { sheet, rows } = this.table;
    const text = textOf(sheet.rows[rows[k]][column]);
    const problem = text === "" ? "the date is missing" : phrase`${quote(text)} ${why}`;
    throw cellError(
      "invalid-date",
      sheet,
      rows[k],
      column,
      phrase`${problem}. Correct it, or name the right column in ${theOption("dateColumn")}.`,
    );
  }

  private readText(cells: readonly (Cell | undefined)[], order: ReadOptions["dateOrder"]): Period[] {
    // A long table repeats each date many times.
    const known = new Map<string, WrittenDate | undefined>();
    const written = cells.map((cell, k) => {
      const text = textOf(cell);
      if (!known.has(text))
        known.set(
          text,
          /^\d{4}$/.test(text) ? { frequency: "annual", year: text, month: 1, day: 1 } : readDateForm(text),
        );
      return known.get(text) ?? this.refuse(k);
    });
    const dayFirst = (order ?? this.findOrder(written)) === "day-first";
    const fullYear = expandYears(written);
    const { name } = this.table.sheet;
    const short = written.find(({ year }) => year.length === 2);
    if (short)
      this.warnings.push(`${name}: the years have two digits; ${short.year} was read as ${fullYear(short.year)}.`);
    if (written.some(({ hasTime }) => hasTime))
      this.warnings.push(`${name}: times of day and zones were ignored; each date counts as written.`);
    return written.map(({ frequency, year, month, day, unordered }, k) => {
      const number =
        unordered && dayFirst ? validDay(fullYear(year), day, month) : validDay(fullYear(year), month, day);
      const how = unordered
        ? phrase` with the ${dayFirst ? "day" : "month"} first, as ${theOption("dateOrder")} or the other dates have it`
        : "";
      return period(frequency, number) ?? this.refuse(k, this.column, phrase`is no possible date${how}`);
    });
  }

  private findOrder(written: readonly WrittenDate[]): "day-first" | "month-first" {
    const ambiguous = written.filter(({ unordered }) => unordered);
    const [firsts, seconds] = [new Set(ambiguous.map(({ month }) => month)), new Set(ambiguous.map(({ day }) => day))];
    const [dayFirst, monthFirst] = [
      ambiguous.filter(({ month }) => month > 12).length,
      ambiguous.filter(({ day }) => day > 12).length,
    ];
    if (dayFirst + monthFirst > 0) return dayFirst > monthFirst ? "day-first" : "month-first";
    if (ambiguous.every(({ month, day, unordered }) => month === day || unordered === ".")) return "day-first";
    // Over several years, the part that never changes is the day: nobody records only a few days of each January.
    // FRED-MD and FRED-QD are never daily.
    const notDaily = new Set(ambiguous.map(({ year }) => year)).size > 1 || this.table.codeRows.size > 0;
    if (notDaily && (firsts.size === 1) !== (seconds.size === 1))
      return firsts.size === 1 ? "day-first" : "month-first";
    const { sheet, rows } = this.table;
    const row = rows[written.findIndex(({ month, day, unordered }) => unordered && month !== day)];
    const problem = `${quote(textOf(sheet.rows[row][this.column]))} could have the day or the month first, and no other date settles it`;
    throw cellError(
      "ambiguous-date",
      sheet,
      row,
      this.column,
      phrase`${problem}. Set ${theOption("dateOrder")} to "day-first" or "month-first".`,
    );
  }

  private addSubperiods(years: readonly Period[], column: number): Period[] {
    const { sheet, rows, names } = this.table;
    const quarters = /^q/i.test(names[column]) || rows.every((row) => /^q/i.test(textOf(sheet.rows[row][column])));
    return years.map(({ day }, k) => {
      const text = textOf(sheet.rows[rows[k]][column]);
      const number = /\d/.test(text) ? Number(text.replace(/^[qm]/i, "")) : monthNumber(text);
      const first = Number.isInteger(number)
        ? validDay(monthOfDay(day) / 12, quarters ? 3 * number - 2 : number, 1)
        : undefined;
      return (
        period(quarters ? "quarterly" : "monthly", first) ??
        this.refuse(k, column, `is not a ${quarters ? "quarter" : "month"}`)
      );
    });
  }
}
