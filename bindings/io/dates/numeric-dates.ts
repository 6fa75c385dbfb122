// The ways in which one date is written as a number.
import { dayNumber, monthOfDay, type Period, validDay } from "../../data/calendar.ts";
import { parseNumber } from "../grid/numbers.ts";
import { type Cell, textOf } from "../grid/sheet.ts";

/** Spreadsheets count days from here, for dates after February 1900. */
const SERIAL_ORIGIN = dayNumber(1899, 12, 30);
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

export const period = (frequency: Period["frequency"], day: number | undefined): Period | undefined =>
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
export const fromDigits: NumericForm = (value) => {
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

/** A number that nothing marks as a year is taken for one only in this range. */
export function isLikelyYear(value: number): boolean {
  return Number.isInteger(value) && value >= 1700 && value <= 2100;
}
