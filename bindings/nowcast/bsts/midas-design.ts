// U-MIDAS skip sampling (Kohns and Bhattacharjee 2020, section 2.1): a predictor of a higher frequency becomes one column
// for each of its periods within the target's. The columns cover the periods that have a target, and the next one.
import { DataError } from "../../core/errors.ts";
import { checkOptions, integer, listOf, required, text } from "../../core/options.ts";
import { quote, suggest } from "../../core/wording.ts";
import { monthsIn, periodName } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { firstMissing, firstObserved, lastObserved, type Series, withValues } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { transformSeries } from "../../data/transform.ts";
import { boundsOf } from "../../disaggregation/runs.ts";
import { stl } from "../../timeseries/seasonal/stl.ts";

/** What comes out at one point of a quarter. */
export interface Publication {
  readonly name: string;
  readonly series: readonly string[];
  /**
   * The month of the target's period, from 1, up to which the series are then known. By default that is the last month.
   * A quarterly value is known once this reaches the last month of its quarter.
   */
  readonly month?: number;
}

export interface MidasColumn {
  readonly name: string;
  readonly series: string;
  /** The month of the target's period, from 1, in which the column's own period ends. It is zero for data without months. */
  readonly month: number;
  /** A value for each of the target's periods, and for the next one. */
  readonly values: Float64Array;
}

const LAST_MONTH = 12;

/** Applies the transformation that the series waits for, if there is one. */
export function withPending(series: Series): Series {
  checkNumeric(series);
  return series.pendingTransformation ? transformSeries(series, series.pendingTransformation) : series;
}

/** Cuts a series to the span from its first value to its last, and refuses gaps within it. An undated one keeps its first row. */
export function toTarget(method: string, series: Series): Series {
  if (firstObserved(series) < 0) throw new DataError("empty-series", `${quote(series.name)} has no values.`);
  const first = series.calendar ? firstObserved(series) : 0;
  const target = windowOf(series, first, lastObserved(series) + 1 - first);
  if (firstMissing(target.values) >= 0)
    throw new DataError(
      "missing-value",
      `${quote(series.name)} has no value in ${periodName(target.calendar, firstMissing(target.values))}. ${method} cannot use gaps in its target.`,
    );
  return target;
}

/** The seasonal is fitted up to `end`, and its last year is repeated after that. */
function seasonallyAdjusted(series: Series, end: number): Series {
  const first = firstObserved(series);
  const { seasonal, period } = stl(windowOf(series, first, Math.min(end, lastObserved(series) + 1) - first));
  const known = seasonal.values.length;
  const seasonalAt = (t: number): number => seasonal.values[t < known ? t : known - period + ((t - known) % period)];
  return withValues(
    series,
    series.values.map((value, t) => value - seasonalAt(t - first)),
  );
}

export function midasColumns(
  target: Series,
  predictors: readonly Series[],
  adjusted: readonly string[] = [],
): MidasColumn[] {
  const rows = windowOf(target, 0, target.values.length + 1);
  return predictors.flatMap((given) => {
    const [high, low] = [given, target].map(({ calendar }) => calendar?.frequency);
    const ratio = high === low ? 1 : high && low ? monthsIn(low) / monthsIn(high) : 0;
    if (!Number.isInteger(ratio) || ratio < 1)
      throw new DataError(
        "frequency-mismatch",
        `${quote(given.name)} is ${high ?? "undated"}, and does not divide the periods of ${quote(target.name)} evenly. Aggregate it first.`,
      );
    const bounds = boundsOf(rows, given.calendar ?? 1);
    const { name, values } = adjusted.includes(given.name)
      ? seasonallyAdjusted(given, bounds[target.values.length])
      : given;
    return Array.from({ length: ratio }, (_, j) => ({
      name: ratio > 1 ? `${name}.${j + 1}` : name,
      series: name,
      month: high ? (j + 1) * monthsIn(high) : 0,
      values: rows.values.map((_, k) => values[bounds[k] + j] ?? Number.NaN),
    }));
  });
}

/** Flags the columns that are out before any publication, and then after each one in turn. */
export function publishedColumns(columns: readonly MidasColumn[], calendar: readonly Publication[]): boolean[][] {
  const known = [...new Set(columns.map(({ series }) => series))];
  const masks = [columns.map(() => false)];
  for (const publication of calendar) {
    checkOptions("A publication", publication, {
      name: required(text),
      series: required(listOf(text)),
      month: integer(1, LAST_MONTH),
    });
    const unknown = publication.series.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new DataError(
        "unknown-series",
        `The publication ${quote(publication.name)} names no predictor ${quote(unknown)}. ${suggest(unknown, known)}`,
      );
    masks.push(
      columns.map(
        ({ series, month }, j) =>
          masks[masks.length - 1][j] ||
          (publication.series.includes(series) && month <= (publication.month ?? LAST_MONTH)),
      ),
    );
  }
  return masks;
}
