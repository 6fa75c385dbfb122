// What the formats with typed columns share, and the conventions of pandas in them.
import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { DAY_MILLISECONDS } from "../../data/calendar.ts";
import { monthNumber } from "../dates/date-forms.ts";
import { type Cell, recordSheet, type Sheet, type Storage, toCell } from "../grid/sheet.ts";

export interface TypedColumn {
  readonly name: string;
  readonly values: Iterable<unknown> | ArrayLike<unknown>;
  /** For time stamps, a zone such as "Asia/Tokyo" or "+01:00". */
  readonly zone?: string;
  /** For the periods of pandas, their frequency, such as "M" or "Q-DEC". */
  readonly period?: string;
}

/** The name of the period `count` periods after the start of the year `origin`. `letter` is M for months, Q for quarters and S for half-years. */
export function countedPeriod(origin: number, count: number, letter: "M" | "Q" | "S"): string {
  const perYear = { M: 12, Q: 4, S: 2 }[letter];
  const years = Math.floor(count / perYear);
  return `${origin + years}${letter}${count - years * perYear + 1}`;
}

const WEEKDAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

/** pandas counts periods from 1970-01-01, a Thursday. The anchor is the weekday that ends a week, or the month that ends a year. */
function periodReader(frequency: string): ((ordinal: number) => unknown) | undefined {
  const [unit, anchor] = frequency.split("-");
  const day = (number: number): Date => new Date(number * DAY_MILLISECONDS);
  if (unit === "D") return day;
  if (unit === "B") return (ordinal) => day(ordinal + 2 * Math.floor((ordinal + 3) / 5));
  if (unit === "W") return (ordinal) => day(7 * ordinal - 4 + WEEKDAYS.indexOf(anchor ?? "SUN"));
  if (unit === "M") return (ordinal) => countedPeriod(1970, ordinal, "M");
  // A fiscal quarter becomes the calendar quarter in which it ends.
  const quartersEarly = Math.floor((12 - monthNumber(anchor ?? "DEC")) / 3);
  if (unit === "Q") return (ordinal) => countedPeriod(1970, ordinal - quartersEarly, "Q");
  return unit === "A" || unit === "Y" ? (ordinal) => 1970 + ordinal : undefined;
}

/** A time stamp with a zone is an instant, and its date is the one in that zone. */
function clockOf(timeZone: string): (instant: Date) => unknown {
  const [, sign, hours, minutes] = /^(?:UTC)?([+-])(\d\d):?(\d\d)$/.exec(timeZone) ?? [];
  if (sign) {
    const offset = Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
    return (instant) => String(toCell(new Date(instant.getTime() + offset))).replace("Z", "");
  }
  if (timeZone === "UTC") return (instant) => instant;
  const clock = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
  return (instant) => clock.format(instant).replace(" 00:00", "");
}

function toCells({ name, values, zone, period }: TypedColumn, file: string): Cell[] {
  const refuse = (content: string): never => {
    throw new DataError("invalid-file", `${file}: the column ${quote(name)} holds ${content}.`);
  };
  const clock = zone && clockOf(zone);
  const toDate =
    period && (periodReader(period) ?? refuse(`periods of ${quote(period)}. Convert them to days or longer`));
  return Array.from(values, (value) => {
    if (value === null || value === undefined) return "";
    const dated = toDate ? toDate(Number(value)) : clock && value instanceof Date ? clock(value) : value;
    return toCell(dated) ?? refuse("lists or objects. Drop it");
  });
}

/** The zone or the frequency that pandas has noted for each column, from the JSON that it stores with the table. */
export function pandasNotes(json: string | undefined): Map<unknown, Pick<TypedColumn, "zone" | "period">> {
  const columns: unknown = json === undefined ? [] : JSON.parse(json).columns;
  return new Map(
    (Array.isArray(columns) ? columns.filter(isRecord) : []).map(({ field_name, numpy_type, metadata }) => [
      field_name,
      {
        period: /^period\[(.+)\]$/.exec(String(numpy_type))?.[1],
        zone: isRecord(metadata) && typeof metadata.timezone === "string" ? metadata.timezone : undefined,
      },
    ]),
  );
}

export function columnarSheet(file: string, format: Storage["format"], columns: readonly TypedColumn[]): Sheet {
  const cells = columns.map((column) => toCells(column, file));
  if (cells.some(({ length }) => length !== cells[0].length)) throw new RangeError("The columns differ in length.");
  const names = columns.map(({ name }) => (name.startsWith("__index_level_") ? "" : name));
  const rows = (cells[0] ?? []).map((_, t) => cells.map((column) => column[t]));
  return recordSheet(file, { format }, [names, ...rows]);
}
