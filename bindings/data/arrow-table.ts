// Takes the columns out of an Arrow table of apache-arrow or flechette. It goes by their common shape, and imports neither.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { DAY_MILLISECONDS, formatPeriod } from "./calendar.ts";

interface ArrowType {
  readonly typeId: number;
  readonly timezone?: string | null;
  readonly scale?: number;
}

interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type: ArrowType }[] };
  getChildAt(index: number): Iterable<unknown>;
}

/** The numbers of these types in the Arrow format. */
const [DECIMAL, DATE, TIMESTAMP] = [7, 8, 10];
const OFFSET = /^([+-])(\d\d):?(\d\d)$/;
const MINUTE = 60_000;

function isArrowTable(value: unknown): value is ArrowTable {
  return (
    isRecord(value) &&
    typeof value.getChildAt === "function" &&
    isRecord(value.schema) &&
    Array.isArray(value.schema.fields)
  );
}

/** Writes an instant as its date in a time zone. One in UTC keeps its time, since it may be another zone's midnight. */
function dateWriter(name: string, zone: string | null | undefined): (instant: number) => string {
  if (zone === "UTC") return (instant) => new Date(instant).toISOString();
  const [offset, sign, hours, minutes] = OFFSET.exec(zone || "+00:00") ?? [];
  const ahead = Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * MINUTE;
  if (offset) return (instant) => formatPeriod("daily", Math.floor((instant + ahead) / DAY_MILLISECONDS));
  try {
    // Swedish dates are written as ISO 8601 has them.
    return new Intl.DateTimeFormat("sv-SE", { timeZone: String(zone), dateStyle: "short" }).format;
  } catch (cause) {
    throw new DataError("invalid-date", `${quote(name)} has the unknown time zone ${quote(String(zone))}.`, { cause });
  }
}

function cellReader(name: string, { typeId, timezone, scale = 0 }: ArrowType): (value: unknown) => unknown {
  // apache-arrow gives a decimal as a whole number that is yet to be scaled.
  if (typeId === DECIMAL) return (value) => (typeof value === "number" ? value : Number(`${value}e${-scale}`));
  if (typeId !== DATE && typeId !== TIMESTAMP) return (value) => value;
  const write = dateWriter(name, timezone);
  return (value) => (Number.isNaN(new Date(Number(value)).getTime()) ? value : write(Number(value)));
}

/** An Arrow table as an array for each column, with dates as text. Any other value is returned as it is. */
export function fromArrow(data: unknown): unknown {
  if (!isArrowTable(data)) return data;
  const { fields } = data.schema;
  checkCells(data.numRows * fields.length, "The data");
  const twice = fields.find(({ name }, j) => fields.findIndex((other) => other.name === name) < j);
  if (twice) throw new DataError("duplicate-series", `Two columns are named ${quote(twice.name)}. Rename or drop one.`);
  return Object.fromEntries(
    fields.map(({ name, type }, j) => {
      const read = cellReader(name, type);
      return [name, Array.from(data.getChildAt(j), (value) => (value === null ? null : read(value)))];
    }),
  );
}
