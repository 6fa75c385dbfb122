// Reads a column of dates. What one cell leaves open, the rest of the column may settle.
import { phrase, theOption, type Wording } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { type Frequency, formatPeriod, monthOfDay, type Period, validDay } from "../../data/calendar.ts";
import { localMidnights } from "../../data/local-midnights.ts";
import type { ReadOptions } from "../grid/options.ts";
import { Refusal } from "../grid/refusal.ts";
import { sdmxColumns } from "../grid/sdmx-columns.ts";
import { atCell, type Cell, type DataTable, textOf } from "../grid/sheet.ts";
import { readDateForm, type WrittenDate } from "./date-forms.ts";
import { type Dating, isDateName, isDateText, otherDateColumns } from "./find-dates.ts";
import {
  fiscalYears,
  type Numbered,
  numberedFrequency,
  numberedPeriod,
  readNumberedDates,
} from "./numbered-periods.ts";
import { asNumber, fromYear, numericForm, period } from "./numeric-dates.ts";
import { readSubperiod } from "./subperiods.ts";

/** Two-digit years end no later than this. */
const LATEST_SHORT_YEAR = 2049;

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
  private readonly options: ReadOptions;

  constructor(table: DataTable, { column, subperiod, day }: Dating, options: ReadOptions) {
    this.table = table;
    this.column = column;
    this.options = options;
    const dates = subperiod === undefined ? this.read(this.cellsOf(column)) : this.readParts(subperiod);
    this.dates = day === undefined ? dates : this.addDays(dates, day);
  }

  private cellsOf(column: number): (Cell | undefined)[] {
    return this.table.rows.map((row) => this.table.sheet.rows[row][column]);
  }

  private warn(warning: string): void {
    this.warnings.push(`${this.table.sheet.name}: ${warning}`);
  }

  private refuse(k: number, column = this.column, why: Wording = "is not a date"): never {
    const { sheet, rows } = this.table;
    const text = textOf(sheet.rows[rows[k]][column]);
    const problem = text === "" ? "the date is missing" : phrase`${quote(text)} ${why}`;
    const remedies = [
      // A first row with no date may be the names.
      ...(k === 0 && !sheet.structured && (text === "" || isDateName(text))
        ? [{ headerLine: sheet.lineOf(rows[0]) }]
        : []),
      ...otherDateColumns(this.table, this.column).map((dateColumn) => ({ dateColumn })),
    ];
    throw new Refusal("invalid-date", atCell(sheet, rows[k], column, phrase`${problem}. Correct it.`), remedies);
  }

  private read(cells: readonly (Cell | undefined)[]): Period[] {
    const fiscal = fiscalYears(cells);
    if (fiscal) {
      this.warn(
        `a fiscal year is dated by the year in which it begins, so ${quote(textOf(cells[0]))} is ${fiscal[0]}.`,
      );
      return fiscal.map((year, k) => period("annual", validDay(year, 1, 1)) ?? this.refuse(k));
    }
    const numbered = readNumberedDates(cells, this.options.frequency);
    if (numbered) {
      const frequency = this.settle(numbered, this.column);
      return numbered.years.map((year, k) => numberedPeriod(frequency, year, numbered.numbers[k]) ?? this.refuse(k));
    }
    const form = numericForm(cells);
    // Years may stand among quarters or months.
    if (form && !(form === fromYear && cells.some(isDateText))) {
      const dates = cells.map((cell, k) => form(asNumber(cell)) ?? this.refuse(k));
      // Beside 2020.25, a whole number is the start of its year.
      const hasFractions = form === fromYear && dates.some(({ frequency }) => frequency === "monthly");
      return hasFractions ? dates.map(({ day }) => ({ frequency: "monthly", day })) : dates;
    }
    const local = localMidnights(cells);
    if (local) this.warn(local.warning.replace(/^T/, "t"));
    return local?.dates ?? this.readText(cells);
  }

  /** Decides whether periods that are only numbered are months or quarters. `column` holds the numbers. */
  private settle(numbered: Numbered, column: number): Frequency {
    const { sheet, rows, names } = this.table;
    // In SDMX, 2020-01 is a month by the standard.
    if (numbered.usual === "monthly" && sdmxColumns(this.table)) return "monthly";
    const found = numberedFrequency(numbered, names[column], this.options.frequency);
    if (found?.isInferred) this.warn("the periods of each year are numbered 1 to 4, so they were read as quarters.");
    if (found) return found.frequency;
    const problem = `${quote(textOf(sheet.rows[rows[0]][column]))} could number a month or a quarter, and no other date settles it.`;
    const remedies = [{ frequency: "monthly" }, { frequency: "quarterly" }] as const;
    throw new Refusal("ambiguous-date", atCell(sheet, rows[0], column, problem), remedies);
  }

  private readText(cells: readonly (Cell | undefined)[]): Period[] {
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
    const { dateOrder } = this.options;
    const dayFirst = (dateOrder ?? this.findOrder(written)) === "day-first";
    const fullYear = expandYears(written);
    const short = written.find(({ year }) => year.length === 2);
    if (short) this.warn(`the years have two digits; ${short.year} was read as ${fullYear(short.year)}.`);
    if (written.some(({ hasTime }) => hasTime))
      this.warn("times of day and zones were ignored; each date counts as written.");
    const order = phrase` with the ${dayFirst ? "day" : "month"} first, as ${dateOrder ? phrase`${theOption("dateOrder")} has` : "the other dates have"} it`;
    return written.map(({ frequency, year, month, day, unordered }, k) => {
      const number =
        unordered && dayFirst ? validDay(fullYear(year), day, month) : validDay(fullYear(year), month, day);
      return (
        period(frequency, number) ?? this.refuse(k, this.column, phrase`is no possible date${unordered ? order : ""}`)
      );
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
    const problem = `${quote(textOf(sheet.rows[row][this.column]))} could have the day or the month first, and no other date settles it.`;
    const remedies = [{ dateOrder: "day-first" }, { dateOrder: "month-first" }] as const;
    throw new Refusal("ambiguous-date", atCell(sheet, row, this.column, problem), remedies);
  }

  /** Reads a column of years with one of months or quarters. A year may be written only in its first row. */
  private readParts(column: number): Period[] {
    let year = Number.NaN;
    const years = this.cellsOf(this.column).map((cell, k) => {
      if (k === 0 || textOf(cell) !== "")
        year = Math.floor(monthOfDay((fromYear(asNumber(cell)) ?? this.refuse(k)).day) / 12);
      return year;
    });
    const refuse = (k: number): never => this.refuse(k, column, "is not a month or a quarter");
    const parts = this.cellsOf(column).map((cell, k) => readSubperiod(textOf(cell)) ?? refuse(k));
    const bare = [...parts.keys()].filter((k) => !parts[k].frequency);
    const usual = parts.some(({ isRoman }) => isRoman) ? "quarterly" : undefined;
    const numbered = { years: bare.map((k) => years[k]), numbers: bare.map((k) => parts[k].number), usual } as const;
    const settled = bare.length > 0 ? this.settle(numbered, column) : "monthly";
    return parts.map(({ frequency = settled, number }, k) => numberedPeriod(frequency, years[k], number) ?? refuse(k));
  }

  private addDays(months: readonly Period[], column: number): Period[] {
    return this.cellsOf(column).map((cell, k) => {
      const [month, day] = [monthOfDay(months[k].day), asNumber(cell)];
      const number = Number.isInteger(day) ? validDay(Math.floor(month / 12), (month % 12) + 1, day) : undefined;
      return (
        period("daily", number) ?? this.refuse(k, column, `is not a day of ${formatPeriod("monthly", months[k].day)}`)
      );
    });
  }
}
