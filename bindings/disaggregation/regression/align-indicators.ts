import { DataError, OptionError } from "../../core/errors.ts";
import { type Defaults, withDefaults } from "../../core/options.ts";
import { phrase, quotedOption, theMethod, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { type Calendar, type Frequency, periodName, shiftCalendar, Timeline } from "../../data/calendar.ts";
import { CLOSED_DAYS } from "../../data/calendar-tools.ts";
import { checkNumeric } from "../../data/complete.ts";
import { onCommonDays } from "../../data/market-days.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { firstMissing, firstObserved, lastObserved, type Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { commonSpan } from "../../data/table.ts";
import { boundsOf, finerCalendar, frequencyByRatio } from "../runs.ts";

/** The options of {@link disaggregate} that set its short periods. */
export interface SpreadOptions {
  /** Series of the higher frequency. The result covers the span that they share, which extrapolates past the target. A dated target that starts before them is cut, with a warning. */
  readonly indicators?: Data;
  /**
   * For data with no calendar: the number of short periods in each long one. The target and the indicators start
   * together.
   */
  readonly ratio?: number;
  /** With no indicators: the frequency of the result. */
  readonly frequency?: Frequency;
  /** With no indicators: the number of short periods to add after the target. Default: 0. */
  readonly horizon?: number;
}

export const spreadDefaults = { horizon: 0 } as const satisfies Defaults<SpreadOptions>;

/** The short periods of the result, with the indicators cut to them. */
export interface Spread {
  readonly indicators: readonly Series[];
  readonly calendar: Calendar | undefined;
  readonly length: number;
  /** The first short period of each of the target's periods, and of the one after. */
  readonly bounds: readonly number[];
}

/** Gives the calendar of the short periods, or else their number in each long one. */
function gridOf(
  target: Series,
  calendar: Calendar | undefined,
  { ratio, frequency }: SpreadOptions,
): Calendar | number {
  const fine = target.calendar && (calendar ?? (frequency && finerCalendar(target, frequency)));
  if (fine && fine.frequency === target.calendar?.frequency)
    throw new DataError(
      "frequency-mismatch",
      phrase`${quote(target.name)} is ${fine.frequency} already. To fill its gaps, use ${theMethod("imputeIndicator")}.`,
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
    target.calendar
      ? phrase`disaggregate needs dated ${quotedOption("indicators")}, a ${quotedOption("frequency")} or a ${quotedOption("ratio")}.`
      : phrase`disaggregate needs a ${quotedOption("ratio")}, since the target has no calendar.`,
  );
}

/**
 * Daily indicators do not show the holidays just before their first value and after their last, such as New Year's Day.
 * So they cover the target's first and last period if they come within a few days of its ends.
 */
function withoutUnseenHolidays(
  bounds: number[],
  target: Series,
  indicators: readonly Series[],
  { calendar, offsets }: Pick<ReturnType<typeof commonSpan>, "calendar" | "offsets">,
): number[] {
  if (!calendar?.days || !target.calendar) return bounds;
  const [short, long] = [Timeline.of(calendar), Timeline.of(target.calendar)];
  const first = Math.max(...indicators.map((series, j) => offsets[j] + firstObserved(series)));
  const last = Math.min(...indicators.map((series, j) => offsets[j] + lastObserved(series)));
  const k = bounds.length - 1;
  if (short.firstDay(first) - long.firstDay(0) <= CLOSED_DAYS && first < bounds[1])
    bounds[0] = Math.max(bounds[0], first);
  if (long.lastDay(k - 1) - short.firstDay(last) <= CLOSED_DAYS && last >= bounds[k - 1])
    bounds[k] = Math.min(bounds[k], last + 1);
  return bounds;
}

/**
 * Leaves out the first periods of a dated target, where some dated indicator does not cover them whole, and says so. If
 * nothing would be left, the target stays as it is, for `alignIndicators` to refuse.
 */
export function cutToIndicators(target: Series, { indicators }: SpreadOptions): { target: Series; notes: string[] } {
  const whole = { target, notes: [] };
  const given = indicators === undefined ? [] : onCommonDays(toPanel(indicators).series);
  if (given.length === 0) return whole;
  const { calendar, offsets } = commonSpan(makePanel(given));
  if (!calendar) return whole;
  const starts = given.map((series, j) => offsets[j] + firstObserved(series));
  const start = Math.max(...starts);
  const bounds = withoutUnseenHolidays(boundsOf(target, calendar), target, given, { calendar, offsets });
  const first = target.values.findIndex((value, k) => bounds[k] >= start && !Number.isNaN(value));
  if (first <= 0) return whole;
  return {
    target: windowOf(target, first, target.values.length - first),
    notes: [
      `The values of ${quote(target.name)} before ${periodName(target.calendar, first)} are left out, since the indicator ${quote(given[starts.indexOf(start)].name)} starts in ${periodName(calendar, start)}.`,
    ],
  };
}

/**
 * A dated target must have been trimmed to its first and last values. The indicators must cover it, and may go beyond.
 */
export function alignIndicators(target: Series, options: SpreadOptions): Spread {
  const { horizon } = withDefaults(options, spreadDefaults);
  const given = options.indicators === undefined ? [] : onCommonDays(toPanel(options.indicators).series);
  const span = given.length > 0 ? commonSpan(makePanel(given)) : { calendar: undefined, offsets: [], length: 0 };
  const grid = gridOf(target, span.calendar, options);
  const bounds = withoutUnseenHolidays(boundsOf(target, grid), target, given, span);
  const byRatio = typeof grid === "number" ? frequencyByRatio(target, grid) : undefined;
  const calendar = typeof grid === "number" ? (span.calendar ?? (byRatio && finerCalendar(target, byRatio))) : grid;
  const [needed, neededEnd] = [bounds[0], bounds[lastObserved(target) + 1]];
  if (given.length === 0) return { indicators: [], calendar, length: bounds[bounds.length - 1] + horizon, bounds };
  let [first, end] = [0, span.length];
  given.forEach((series, j) => {
    checkNumeric(series);
    const [covered, coveredEnd] = [span.offsets[j] + firstObserved(series), span.offsets[j] + lastObserved(series) + 1];
    if (firstObserved(series) < 0)
      throw new DataError("empty-series", `${quote(series.name)} has no values. Leave it out.`);
    if (covered > needed || coveredEnd < neededEnd)
      throw new DataError(
        "shape-mismatch",
        `The indicator ${quote(series.name)} runs from ${periodName(calendar, covered)} to ${periodName(calendar, coveredEnd - 1)}, but ${quote(target.name)} needs ${periodName(calendar, needed)} to ${periodName(calendar, neededEnd - 1)}. Slice the target, or leave the indicator out.`,
      );
    [first, end] = [Math.max(first, covered), Math.min(end, coveredEnd)];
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
