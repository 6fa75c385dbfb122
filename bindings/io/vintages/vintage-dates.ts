// Finds the date of a vintage in a cell, a column's heading or a file's name.
import { formatPeriod, lastDayOf, type Period, tryParsePeriod, validDay } from "../../data/calendar.ts";
import { readDateForm } from "../dates/date-forms.ts";
import type { VintageFileOptions } from "./source.ts";

/** The Philadelphia Fed's vintages hold what was known on this day of a quarter's middle month. */
const MID_MONTH = 15;
/** Its monthly vintages of output are of mid-month too. Others hold the month's release, whenever that came. */
const MID_MONTH_SERIES = /^[RN]OUTPUT$/i;
/** Its earliest vintages are of the 1960s, so smaller years of two digits are in this century. */
const FIRST_SHORT_YEAR = 60;

/** A day, a month or a quarter, among other text. */
const DATE_IN_NAME =
  /(?<!\d)((?:19|20)\d\d)(?:([-_.]?)(\d\d)\2(\d\d)|[-_.]?(\d\d)|[-_]?m(\d\d?)|[-_]?q([1-4]))(?!\d)/gi;

/** Undefined for what is no date, or could have either the day or the month first. */
export function readDate(text: string, { dateOrder }: VintageFileOptions): Period | undefined {
  const usual = tryParsePeriod(text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"));
  const written = usual ? undefined : readDateForm(text);
  if (written?.year.length !== 4) return usual;
  const { frequency, year, month, day, unordered } = written;
  const order = dateOrder ?? (unordered === "." ? "day-first" : undefined);
  if (unordered && !order) return undefined;
  const number =
    unordered && order === "day-first" ? validDay(Number(year), day, month) : validDay(Number(year), month, day);
  return number === undefined ? undefined : { frequency, day: number };
}

export function vintageName(period: Period, { dayOfMonth }: VintageFileOptions): string {
  if (period.frequency !== "monthly" || dayOfMonth === undefined) return formatPeriod(period.frequency, period.day);
  return formatPeriod("daily", Math.min(period.day + dayOfMonth - 1, lastDayOf(period)));
}

export interface Dated {
  readonly date: string;
  /** The text without the date. */
  readonly rest: string;
}

/** The last date in a name, as in `2016-06-29.xls`, `FRED-MD_2024m03.csv` or `GDPC1_19911204`. */
export function dateInName(name: string, options: VintageFileOptions): Dated | undefined {
  for (const match of [...name.matchAll(DATE_IN_NAME)].reverse()) {
    const [whole, year, , monthOfDate, day, month, numberedMonth, quarter] = match;
    const parts = [year, monthOfDate ?? month ?? numberedMonth, day].filter(Boolean);
    const period = tryParsePeriod(quarter ? `${year}Q${quarter}` : parts.join("-"));
    if (!period) continue;
    const rest = name.slice(0, match.index) + name.slice(match.index + whole.length);
    return { date: vintageName(period, options), rest: rest.replace(/^[-_. ]+|[-_. ]+$/g, "") };
  }
  return undefined;
}

/** A heading such as `ROUTPUT65Q4` or `EMPLOY64M12`. */
function philadelphiaHeading(heading: string, options: VintageFileOptions): Dated | undefined {
  const [, rest, short, quarter, month] = /^([a-z]\w*?)(?<!19|20)(\d\d)(?:Q([1-4])|M(\d\d?))$/i.exec(heading) ?? [];
  const year = Number(short) + (Number(short) < FIRST_SHORT_YEAR ? 2000 : 1900);
  const day = validDay(year, quarter ? 3 * Number(quarter) - 1 : Number(month), 1);
  if (day === undefined) return undefined;
  const dayOfMonth = options.dayOfMonth ?? (quarter || MID_MONTH_SERIES.test(rest) ? MID_MONTH : undefined);
  return { date: vintageName({ frequency: "monthly", day }, { dayOfMonth }), rest };
}

export function dateInHeading(heading: string, options: VintageFileOptions): Dated | undefined {
  const period = readDate(heading, options);
  if (period && period.frequency !== "annual") return { date: vintageName(period, options), rest: "" };
  return philadelphiaHeading(heading, options) ?? dateInName(heading, options);
}
