import { DataError, OptionError } from "../../core/errors.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { type Calendar, type Frequency, periodName, shiftCalendar } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { firstMissing, firstObserved, lastObserved, type Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { commonSpan } from "../../data/table.ts";
import { boundsOf, finerCalendar, frequencyByRatio } from "../runs.ts";

/** The short periods of a {@link disaggregate}. */
export interface SpreadOptions {
  /** Series of the higher frequency. The result covers the span that they share, which extrapolates past the target. */
  readonly indicators?: Data;
  /** For data with no calendar: the short periods in each long one. All start together. */
  readonly ratio?: number;
  /** With no indicators: the frequency of the result, and how many periods it runs past the target. */
  readonly frequency?: Frequency;
  readonly horizon?: number;
}

export interface Spread {
  readonly indicators: readonly Series[];
  readonly calendar: Calendar | undefined;
  readonly length: number;
  readonly bounds: readonly number[];
}

function gridOf(
  target: Series,
  calendar: Calendar | undefined,
  { ratio, frequency }: SpreadOptions,
): Calendar | number {
  const fine = target.calendar && (calendar ?? (frequency && finerCalendar(target, frequency)));
  if (fine && fine.frequency === target.calendar?.frequency)
    throw new DataError(
      "frequency-mismatch",
      `${quote(target.name)} is ${fine.frequency} already. To fill its gaps, use imputeIndicator.`,
    );
  if (
    fine &&
    ((frequency && frequency !== fine.frequency) || (ratio && frequencyByRatio(target, ratio) !== fine.frequency))
  )
    throw new OptionError(
      "invalid-option",
      phrase`disaggregate: ${theOption(ratio ? "ratio" : "frequency")} does not fit ${fine.frequency} periods. Leave it out.`,
    );
  if (fine ?? ratio) return fine ?? (ratio as number);
  throw new OptionError(
    "missing-option",
    `disaggregate needs ${target.calendar ? 'dated "indicators", a "frequency" or ' : ""}a "ratio"${target.calendar ? "" : ", since the target has no calendar"}.`,
  );
}

/** The target has no gaps at its ends, unless it is undated. */
export function alignIndicators(target: Series, options: SpreadOptions): Spread {
  const given = options.indicators === undefined ? [] : toPanel(options.indicators).series;
  const span = given.length > 0 ? commonSpan(makePanel(given)) : { calendar: undefined, offsets: [], length: 0 };
  const grid = gridOf(target, span.calendar, options);
  const bounds = boundsOf(target, grid);
  const byRatio = typeof grid === "number" ? frequencyByRatio(target, grid) : undefined;
  const calendar = typeof grid === "number" ? (span.calendar ?? (byRatio && finerCalendar(target, byRatio))) : grid;
  const [needed, neededEnd] = [bounds[0], bounds[lastObserved(target) + 1]];
  if (given.length === 0)
    return { indicators: [], calendar, length: bounds[bounds.length - 1] + (options.horizon ?? 0), bounds };
  let [first, end] = [0, span.length];
  given.forEach((series, j) => {
    checkNumeric(series);
    const [own, ownEnd] = [span.offsets[j] + firstObserved(series), span.offsets[j] + lastObserved(series) + 1];
    if (firstObserved(series) < 0)
      throw new DataError("empty-series", `${quote(series.name)} has no values. Leave it out.`);
    if (own > needed || ownEnd < neededEnd)
      throw new DataError(
        "shape-mismatch",
        `The indicator ${quote(series.name)} runs from ${periodName(calendar, own)} to ${periodName(calendar, ownEnd - 1)}, but ${quote(target.name)} needs ${periodName(calendar, needed)} to ${periodName(calendar, neededEnd - 1)}. Slice the target, or leave the indicator out.`,
      );
    [first, end] = [Math.max(first, own), Math.min(end, ownEnd)];
  });
  const indicators = given.map((series, j) => windowOf(series, first - span.offsets[j], end - first));
  const broken = indicators.find(({ values }) => firstMissing(values) >= 0);
  if (broken)
    throw new DataError(
      "missing-value",
      `The indicator ${quote(broken.name)} has no value in ${periodName(calendar, first + firstMissing(broken.values))}. Fill its gaps first.`,
    );
  return {
    indicators,
    calendar: shiftCalendar(calendar, first),
    length: end - first,
    bounds: bounds.map((bound) => bound - first),
  };
}
