// Data for the methods that need every period.
import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { type Dense, denseOfRows } from "../engine/dense.ts";
import { periodName } from "./calendar.ts";
import { onCommonDays } from "./market-days.ts";
import { checkPanel, type Data, makePanel, type Panel, toSeries } from "./panel.ts";
import { firstMissing, firstObserved, lastObserved, type Series } from "./series.ts";
import { windowOf } from "./slice.ts";
import { checkRowCount, checkVaries, commonSpan } from "./table.ts";
import { rowsUsedUp } from "./transformations.ts";

/** Squares of values past these would overflow or vanish. */
const [LARGEST, SMALLEST] = [1e100, 1e-100];

/** Throws if a series is text, or of a size that regressions cannot handle. */
export function checkNumeric({ name, values, categories }: Series): void {
  if (categories)
    throw new DataError(
      "invalid-number",
      `${quote(name)} holds text, such as ${quote(categories[0] ?? "")}, where numbers are needed.`,
    );
  let largest = 0;
  for (let t = 0; t < values.length; t++) if (Math.abs(values[t]) > largest) largest = Math.abs(values[t]);
  if (largest > LARGEST || (largest > 0 && largest < SMALLEST))
    throw new DataError(
      "overflow",
      `${quote(name)} is too ${largest > 1 ? "large" : "small"} to be squared. Rescale it.`,
    );
}

/** The first rows of undated series that their transformations left without a value. */
export function rowsLostToChanges(series: readonly Series[]): number {
  const lost = ({ calendar, transformation }: Series): number =>
    calendar || !transformation ? 0 : rowsUsedUp(transformation);
  return series.reduce(
    (most, one) => (lost(one) > most ? Math.max(most, Math.min(lost(one), firstObserved(one))) : most),
    0,
  );
}

/**
 * Copies of the series, none constant. Dated ones are cut to the span and the trading days that they share, and undated
 * ones lose the first rows that a transformation used up. Any gap left is an error.
 */
export function toCompletePanel(method: string, data: Data): Panel {
  const panel = makePanel(onCommonDays(checkPanel(data).series));
  const { calendar, offsets, length } = commonSpan(panel);
  let [first, end] = [rowsLostToChanges(panel.series), length];
  panel.series.forEach((series, j) => {
    if (length > 0 && firstObserved(series) < 0)
      throw new DataError("empty-series", `${quote(series.name)} has no values. Leave it out.`);
    if (calendar)
      [first, end] = [
        Math.max(first, offsets[j] + firstObserved(series)),
        Math.min(end, offsets[j] + lastObserved(series) + 1),
      ];
  });
  checkRowCount(method, Math.max(end - first, 0), 2);
  return makePanel(
    panel.series.map((whole, j) => {
      const series = windowOf(whole, first - offsets[j], end - first);
      const gap = firstMissing(series.values);
      if (gap >= 0)
        throw new DataError(
          "missing-value",
          `${quote(series.name)} has no value in ${periodName(calendar, first + gap)}. ${method} cannot use gaps: slice the data.`,
        );
      checkNumeric(series);
      checkVaries(series.name, { rows: end - first, cols: 1, values: series.values }, 0);
      return series;
    }),
  );
}

export function toCompleteSeries(method: string, data: Data): Series {
  return toCompletePanel(method, toSeries(data, method)).series[0];
}

/** A matrix with a row for each series. The series must be equally long. */
export function seriesInRows({ series }: Panel): Dense {
  return denseOfRows(
    series.map(({ values }) => values),
    series[0].values.length,
  );
}
