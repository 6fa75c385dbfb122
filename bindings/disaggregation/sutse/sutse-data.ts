// Lays out series of several frequencies on one grid of short periods, in the units in which the model is estimated.
import { DataError } from "../../core/errors.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { type Calendar, FREQUENCIES, type Frequency, shiftCalendar } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import type { Series } from "../../data/series.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { boundsOf, conversionDefaults, finerCalendar, layOut, type Runs, trimmed } from "../runs.ts";

/** The options that say how the series' periods relate. */
interface Timing {
  readonly frequency?: Frequency;
  readonly ratios?: Readonly<Record<string, number>>;
  readonly conversion: Conversion | Readonly<Record<string, Conversion>>;
  readonly horizon: number;
}

/** One series on the grid, less its center and over its scale. */
export interface Column extends Runs {
  /** The index of the series in the user's data. */
  readonly position: number;
  /** The mean number of short periods in one of the series' own. */
  readonly meanRatio: number;
  readonly conversion: Conversion;
  readonly center: number;
  readonly scale: number;
}

export interface SutseData {
  /**
   * They go from the highest frequency to the lowest, since the first series are those that carry common components.
   */
  readonly columns: readonly Column[];
  readonly calendar: Calendar | undefined;
}

const LEAST_VALUES = 6;

/** The calendar of the short periods starts with the earliest series. */
function gridOf(series: readonly Series[], { frequency, ratios }: Timing): Calendar | undefined {
  if (series.every(({ calendar }) => !calendar)) return undefined;
  if (ratios || series.some(({ calendar }) => !calendar))
    throw new DataError(
      "frequency-mismatch",
      phrase`Either all series have a calendar, or none has and ${quotedOption("ratios")} relates them.`,
    );
  const finest =
    frequency ?? (FREQUENCIES.find((one) => series.some(({ calendar }) => calendar?.frequency === one)) as Frequency);
  const base =
    series.find(({ calendar }) => calendar?.frequency === finest)?.calendar ??
    (finerCalendar(series[0], finest) as Calendar);
  return shiftCalendar(base, Math.min(...series.map((one) => boundsOf(one, base)[0])));
}

function toColumn(
  series: Series,
  position: number,
  bounds: readonly number[],
  conversion: Conversion,
  periods: number,
): Column {
  const observed = series.values.filter((value) => !Number.isNaN(value)).length;
  if (observed < LEAST_VALUES)
    throw new DataError(
      "too-few-rows",
      `${quote(series.name)} has ${count(observed, "value")}; sutse needs at least ${LEAST_VALUES}.`,
    );
  const meanRatio = (bounds[bounds.length - 1] - bounds[0]) / series.values.length;
  const summed = series.values.map((_, k) => (conversion === "sum" ? bounds[k + 1] - bounds[k] : 1));
  const { values, center, scale } = engine.run((kernels) => kernels.scaleForSutse(series.values, summed, meanRatio));
  if (!(scale > 0)) throw new DataError("constant-series", `${quote(series.name)} is constant. Leave it out.`);
  return {
    ...layOut({ ...series, values }, bounds, conversion, periods),
    position,
    meanRatio,
    conversion,
    center,
    scale,
  };
}

/** A series may be named like a property of every object, so only the table's own entries count. */
function entryOf<Value>(table: Readonly<Record<string, Value>>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export function toSutseData(given: readonly Series[], timing: Timing): SutseData {
  const { ratios = {}, conversion, horizon } = timing;
  const conversionOf = ({ name }: Series): Conversion =>
    typeof conversion === "string" ? conversion : (entryOf(conversion, name) ?? conversionDefaults.conversion);
  const series = given.map((one) => (one.calendar ? trimmed(one) : one));
  const calendar = gridOf(series, timing);
  const bounds = series.map((one) => boundsOf(one, calendar ?? entryOf(ratios, one.name) ?? 1));
  const periods = Math.max(...bounds.map((ends) => ends[ends.length - 1])) + horizon;
  const columns = series.map((one, i) => toColumn(one, i, bounds[i], conversionOf(one), periods));
  return { columns: columns.sort((a, b) => a.meanRatio - b.meanRatio), calendar };
}

/** One field of the columns as a matrix with a row for each period. */
export function byPeriod(columns: readonly Column[], field: "values" | "carries"): Dense {
  const [rows, cols] = [columns[0].values.length, columns.length];
  const values = Float64Array.from(
    { length: rows * cols },
    (_, at) => columns[at % cols][field][Math.floor(at / cols)],
  );
  return { rows, cols, values };
}
