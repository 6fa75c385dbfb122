// Moves series along and between calendars.
import { DataError } from "../core/errors.ts";
import { MAX_HORIZON } from "../core/limits.ts";
import { checkOptions, type Defaults, integer, oneOf, type Rules, required, withDefaults } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { asShapeOf, hasKeys, mapByRow, mapByUnit, type RowWarnings } from "./by-unit.ts";
import { FREQUENCIES, type Frequency, shiftCalendar, Timeline } from "./calendar.ts";
import type { TableData } from "./columns.ts";
import { hasClosedDays, onCommonDays, onDaysOf, onOpenDays, onOwnDays, shareDays } from "./market-days.ts";
import { checkPanel, type Data, makePanel, mapSeries, type Panel, panelWithWarnings, type SameShape } from "./panel.ts";
import { type TermOptions, termRules, valuesAt } from "./row-index.ts";
import { firstObserved, lastObserved, makeSeries, missingValues, type Series, withValues } from "./series.ts";
import { windowOf } from "./slice.ts";
import { commonSpan } from "./table.ts";

/** Options of {@link align}. */
export interface AlignOptions {
  /** `"all"` covers every series' periods; `"common"` runs from the latest first value to the earliest last one. Default: `"all"`. */
  readonly span?: "all" | "common";
  /**
   * For daily series, `"any"` keeps only the days on which some market is open, and `"common"` those on which all are.
   * A change on a day that is left out goes into the next change. By default the series keep their days, if those agree.
   */
  readonly days?: "any" | "common";
}

export const alignRules: Rules<AlignOptions> = { span: oneOf("all", "common"), days: oneOf("any", "common") };
export const alignDefaults = { span: "all" } as const satisfies Defaults<AlignOptions>;

/**
 * Gives series of one frequency the same first and last period.
 * @example align([payrolls, production], { span: "common" });
 */
export function align(data: Data, options: AlignOptions = {}): Panel {
  checkOptions("align", options, alignRules);
  const { span, days } = withDefaults(options, alignDefaults);
  const { series: given } = checkPanel(data);
  const join = days === "common" ? onCommonDays : onOpenDays;
  const panel = makePanel(!days && shareDays(given) ? given : join(given));
  const { offsets, length } = commonSpan(panel);
  let [first, end] = [0, length];
  for (const [j, series] of span === "common" ? panel.series.entries() : []) {
    first = Math.max(first, offsets[j] + firstObserved(series));
    end = Math.min(end, offsets[j] + lastObserved(series) + 1);
    if (end <= first)
      throw new DataError(
        "too-few-rows",
        `${quote(series.name)} has no values in the span that the other series share.`,
      );
  }
  return panelWithWarnings(panel.series.map((series, j) => windowOf(series, first - offsets[j], end - first)));
}

/** Options of {@link lag}. */
export interface LagOptions extends TermOptions {
  /** The number of periods to lag by. A negative number gives leads. Default: 1. */
  readonly periods?: number;
}

export const lagRules: Rules<LagOptions> = { ...termRules, periods: integer(-MAX_HORIZON, MAX_HORIZON) };
export const lagDefaults = { periods: 1 } as const satisfies Defaults<LagOptions>;

/**
 * Gives each period the value from `periods` before. A dated series moves along its calendar, or its trading days, and
 * loses nothing; an undated one keeps its length.
 * With `unit` or `period`, each row of a table gets the values of its unit's earlier period, and keeps those two columns.
 * @example lag(gdp, { periods: 4 });
 */
export function lag<Input extends TableData>(data: Input, options: LagOptions = {}): SameShape<Input> & RowWarnings {
  checkOptions("lag", options, lagRules);
  const { periods } = withDefaults(options, lagDefaults);
  if (hasKeys(options))
    return asShapeOf<Input>(
      mapByUnit("lag", data, options, (series, index) =>
        withValues(series, valuesAt(series.values, index.earlier(periods))),
      ),
    );
  return mapByRow(
    data,
    () => periods !== 0,
    (series) => {
      if (!series.calendar) return windowOf(series, -periods, series.values.length);
      const own = periods === 0 ? series : onOwnDays(series);
      return onDaysOf(series.calendar, withValues(own, own.values.slice(), shiftCalendar(own.calendar, periods)));
    },
  );
}

/** How the values within a period make one. */
export type Conversion = "sum" | "mean" | "first" | "last";

/** Options of {@link aggregate}. */
export interface AggregateOptions {
  readonly frequency: Frequency;
  /** How the values within a period make one. Default: `"mean"`. */
  readonly conversion?: Conversion;
  /**
   * A period that lacks a value is missing under `"missing"`, and uses the values that it has under `"use"`. By default
   * it is missing. Days on which a market is closed lack nothing, and daily data that have no trading days may skip any
   * day in the periods that they cover from start to end.
   */
  readonly incomplete?: "missing" | "use";
}

export const aggregateRules: Rules<AggregateOptions> = {
  frequency: required(oneOf(...FREQUENCIES)),
  conversion: oneOf("sum", "mean", "first", "last"),
  incomplete: oneOf("missing", "use"),
};
export const aggregateDefaults = { conversion: "mean" } as const satisfies Defaults<AggregateOptions>;

/** Markets close for up to this many days in a row. */
export const CLOSED_DAYS = 4;
/** 1970-01-04, a Sunday, on which our weeks end. */
const A_SUNDAY = 3;

function convert(values: Float64Array, conversion: Conversion): number {
  if (values.length === 0) return Number.NaN;
  if (conversion === "first" || conversion === "last") return values[conversion === "first" ? 0 : values.length - 1];
  const sum = values.reduce((total, value) => total + value, 0);
  return conversion === "sum" ? sum : sum / values.length;
}

function aggregateSeries(series: Series, options: AggregateOptions): Series {
  const { frequency, conversion, incomplete } = withDefaults(options, aggregateDefaults);
  const { name, calendar, values } = series;
  if (!calendar || FREQUENCIES.indexOf(calendar.frequency) > FREQUENCIES.indexOf(frequency)) {
    throw new DataError(
      "frequency-mismatch",
      `${quote(name)} is ${calendar?.frequency ?? "undated"}, so it cannot be aggregated to ${frequency}.`,
    );
  }
  if (calendar.frequency === frequency) return withValues(series, values.slice());
  const fine = Timeline.of(calendar);
  const firstDay = fine.lastDay(0);
  const coarse = new Timeline(
    frequency,
    frequency === "weekly" ? A_SUNDAY + 7 * Math.ceil((firstDay - A_SUNDAY) / 7) : firstDay,
  );
  const result = missingValues(values.length === 0 ? 0 : coarse.positionOf(fine.lastDay(values.length - 1)) + 1);
  const own = onOwnDays(series);
  const open = Timeline.of(own.calendar ?? calendar);
  const [firstValue, lastValue] = [firstObserved(own), lastObserved(own)];
  for (let k = 0; k < result.length; k++) {
    // A week belongs to the period in which it ends.
    let [first, end] = [k, k + 1].map((position) => open.positionOf(coarse.firstDay(position)));
    const isCovered =
      incomplete === undefined &&
      calendar.frequency === "daily" &&
      coarse.firstDay(k) >= open.firstDay(firstValue) - CLOSED_DAYS &&
      coarse.lastDay(k) <= open.firstDay(lastValue) + CLOSED_DAYS;
    // The data do not show the holidays just before their first value and after their last.
    if (isCovered) [first, end] = [Math.max(first, firstValue), Math.min(end, lastValue + 1)];
    const within = windowOf(makeSeries(name, own.values), first, end - first).values;
    const skipsGaps = incomplete === "use" || (isCovered && !hasClosedDays(series));
    result[k] = convert(skipsGaps ? within.filter((value) => !Number.isNaN(value)) : within, conversion);
  }
  const { tradingDays: _, ...rest } = series;
  return withValues(rest, result, coarse.calendarAt(0));
}

/**
 * Brings series to a lower frequency. Those that already have it stay as they are.
 * @example aggregate(payrolls, { frequency: "quarterly", conversion: "mean" });
 */
export function aggregate<Input extends Data>(data: Input, options: AggregateOptions): SameShape<Input> {
  checkOptions("aggregate", options ?? {}, aggregateRules);
  return mapSeries(data, (series) => aggregateSeries(series, options));
}
