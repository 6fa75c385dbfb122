// The ways in which one date is written as text.
import { DAY_MILLISECONDS, dayNumber, type Frequency } from "../../data/calendar.ts";

/** A date's parts, before the whole column settles what one cell leaves open. */
export interface WrittenDate {
  readonly frequency: Frequency;
  /** As written: it may have two digits. */
  readonly year: string;
  readonly month: number;
  readonly day: number;
  /** The separator of a date like 03/04/2020, whose day and month could be in either order. `month` then holds the first number. */
  readonly unordered?: string;
  readonly hasTime?: boolean;
}

/** The months' names in English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTH_NAMES = [
  "january januar janvier enero gennaio janeiro januari janner",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz mrz mars marzo marco maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro",
].map((names) => names.split(" "));

/** From 1 to 12; NaN unless the word begins the name of exactly one month. */
export function monthNumber(word: string): number {
  const plain = word
    .normalize("NFD")
    .replace(/[^a-z]/gi, "")
    .toLowerCase();
  const months = [...MONTH_NAMES.keys()].filter((month) => MONTH_NAMES[month].some((name) => name.startsWith(plain)));
  return plain.length >= 3 && months.length === 1 ? months[0] + 1 : Number.NaN;
}

export const ROMAN_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
const QUARTER_WORD = "(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kv|kvartal|kwartaal|vj)";
const QUARTER = new RegExp(
  `^(?:${QUARTER_WORD}\\.? ?0?([1-4])|([1-4])(?:st|nd|rd|th|er|e|\\.)? ?${QUARTER_WORD}\\.?)$`,
  "i",
);

/** From 1 to 4 for a quarter such as "Q2", "K2", "2nd quarter" or "II"; otherwise NaN. */
export function quarterNumber(text: string): number {
  const [, after, before] = QUARTER.exec(text) ?? [];
  return Number(after ?? before ?? (ROMAN_NUMERALS.slice(0, 4).indexOf(text) + 1 || Number.NaN));
}

const daily = (year: string, month: number, day: string): WrittenDate => ({
  frequency: "daily",
  year,
  month,
  day: Number(day),
});
const monthly = (year: string, month: number): WrittenDate => ({ frequency: "monthly", year, month, day: 1 });
const quarterly = (year: string, quarter: number): WrittenDate => ({
  frequency: "quarterly",
  year,
  month: 3 * quarter - 2,
  day: 1,
});

const annual = (year: string): WrittenDate => ({ frequency: "annual", year, month: 1, day: 1 });

/** The day `days` after the given one. */
function later(frequency: Frequency, year: string, month: number, day: number, days: number): WrittenDate {
  const date = new Date((dayNumber(Number(year), month, day) + days) * DAY_MILLISECONDS);
  return { frequency, year: String(date.getUTCFullYear()), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

const DURATIONS: Readonly<Record<string, Frequency>> = {
  "1Y": "annual",
  "12M": "annual",
  "3M": "quarterly",
  "1M": "monthly",
  "1D": "daily",
};

/** SDMX may give a period as its first day and its length. A week is named by its last day. */
function range(year: string, month: string, day: string, length: string): WrittenDate {
  if (length === "7D" || length === "1W") return later("weekly", year, Number(month), Number(day), 6);
  return { frequency: DURATIONS[length], year, month: Number(month), day: Number(day) };
}

/** The Sunday that ends an ISO week. The first week of a year is the one with January 4. */
function isoWeek(year: string, week: number): WrittenDate {
  const fourth = dayNumber(Number(year), 1, 4);
  // Day 0 is a Thursday, three days after a Monday.
  const firstMonday = fourth - ((((fourth + 3) % 7) + 7) % 7);
  const sunday = later("weekly", year, 1, 4, firstMonday - fourth + 7 * week - 1);
  return week >= 1 && week <= 53 ? sunday : { ...sunday, month: 0 };
}

/** Whether `next`, in full or by its last two digits, is the year after `year`. */
export function follows(next: string, year: string): boolean {
  return String(Number(year) + 1).endsWith(next);
}

const FORMS: readonly (readonly [RegExp, (...parts: string[]) => WrittenDate])[] = [
  [/^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/, (year, _, month, day) => daily(year, Number(month), day)],
  [
    /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/,
    (first, mark, second, year) => ({ ...daily(year, Number(first), second), unordered: mark }),
  ],
  [/^(\d{4})[-:/._ ]{0,3}[QT]0?(\d)$/i, (year, quarter) => quarterly(year, Number(quarter))],
  [/^[QT](\d)[-:/._ ']{0,3}(\d{4}|\d\d)$/i, (quarter, year) => quarterly(year, Number(quarter))],
  [/^(\d)[QT][-/ ']?(\d{4}|\d\d)$/i, (quarter, year) => quarterly(year, Number(quarter))],
  [/^(\d{4}):([1-4])$/, (year, quarter) => quarterly(year, Number(quarter))],
  [/^(\d{4})(?:[-:/._ ]?M|[-/])(\d\d?)$/i, (year, month) => monthly(year, Number(month))],
  [/^(\d{4}):(\d\d)$/, (year, month) => monthly(year, Number(month))],
  [/^(\d\d?)[-/](\d{4})$/, (month, year) => monthly(year, Number(month))],
  [/^(\d{4})[- ]?W(\d\d?)$/i, (year, week) => isoWeek(year, Number(week))],
  [
    /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(\p{L}{3,10})\.?,?[-/ ]?(\d{4}|\d\d)$/u,
    (day, month, year) => daily(year, monthNumber(month), day),
  ],
  [
    /^(\p{L}{3,10})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$/u,
    (month, day, year) => daily(year, monthNumber(month), day),
  ],
  [/^(\d{4})[-/ ](\p{L}{3,10})[-/ ](\d\d?)$/u, (year, month, day) => daily(year, monthNumber(month), day)],
  [/^(\p{L}{3,10})\.?,?[-/ ']{0,2}(\d{4}|\d\d)$/u, (month, year) => monthly(year, monthNumber(month))],
  [/^(\d{4})[-/ ]{0,3}(\p{L}{3,10})\.?$/u, (year, month) => monthly(year, monthNumber(month))],
  [/^(\d{4})(\d\d)(\d\d)$/, (year, month, day) => daily(year, Number(month), day)],
  [/^(\d{4})[-:/._ ]{0,3}(.+)$/, (year, quarter) => quarterly(year, quarterNumber(quarter))],
  [/^(.+?)[-:/._, ]{1,3}(\d{4})$/, (quarter, year) => quarterly(year, quarterNumber(quarter))],
  [/^(\d{4})-?A1?$/, annual],
  [/^FY ?(\d{4}|\d\d)$/, annual],
  [
    /^(?:FY ?)?(\d{4})[-/](\d{4}|\d\d)$/,
    (year, next) => (follows(next, year) ? annual(year) : monthly(year, Number.NaN)),
  ],
  [/^(\d{4})-D(\d{3})$/, (year, day) => later("daily", year, 1, 0, Number(day))],
  [/^(\d{4})-(\d\d)-(\d\d)(?:T00:00:00Z?)?\/P(1[YMWD]|12M|3M|7D)$/, range],
];

const TIME_OF_DAY = /(?<=\d)(?:T|,? )(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?([AP]M)? ?(?:Z|UTC|GMT|[+-]\d\d:?(?:\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
const LONGEST_DATE = 50;

/** The date as written, whatever its time and zone. Undefined if the text does not look like a date. Whether the day exists is not checked. */
export function readDateForm(cell: string): WrittenDate | undefined {
  if (cell.length > LONGEST_DATE) return undefined;
  const text = cell.normalize("NFKC").replace(/[‐–−]/g, "-").replace(/\s+/g, " ").trim();
  const time = TIME_OF_DAY.exec(text);
  const date = (time ? text.slice(0, time.index) : text).replace(WEEKDAY, "");
  for (const [pattern, build] of FORMS) {
    const match = pattern.exec(date);
    const written = match && build(...match.slice(1));
    if (!written || Number.isNaN(written.month)) continue;
    const midnight = !time || /^[0:.]+$/.test(time[1]) || (/^12[0:.]+$/.test(time[1]) && /a/i.test(time[2] ?? ""));
    return midnight ? written : { ...written, hasTime: true };
  }
  return undefined;
}
