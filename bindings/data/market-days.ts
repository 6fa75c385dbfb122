// Moves daily series between calendars. A series that was read has a place for every day, and methods take it on its
// trading days alone. Series of several markets go on the days when any is open or, for methods without gaps, when all are.
import { DataError } from "../core/errors.ts";
import { quoteList } from "../core/wording.ts";
import { type Calendar, PERIODS_PER_YEAR, Timeline } from "./calendar.ts";
import { firstObserved, lastObserved, missingValues, type Series } from "./series.ts";
import { OpenDays, weekdayOf } from "./trading-days.ts";
import { TRANSFORMATIONS } from "./transformations.ts";

type DailySeries = Series & { readonly calendar: Calendar };

/** By convention a year has 252 trading days, at five in a week. */
const TRADING_WEEKS = 252 / 5;

function isDaily(series: Series): series is DailySeries {
  return series.calendar?.frequency === "daily";
}

/** Whether a series is daily and is closed on some days. */
export function hasClosedDays(series: Series): series is DailySeries {
  return isDaily(series) && (series.tradingDays ?? series.calendar.days) !== undefined;
}

/** The periods in a year, by which growth is annualized. */
export function periodsPerYear({ frequency, days }: Calendar, tradingDays = days): number {
  const perWeek = frequency === "daily" ? OpenDays.of(tradingDays).perWeek : 7;
  return perWeek < 7 ? Math.round(TRADING_WEEKS * perWeek) : PERIODS_PER_YEAR[frequency];
}

/** The day of each of a calendar's first `length` periods. */
function daysOf(calendar: Calendar, length: number): Int32Array {
  return OpenDays.of(calendar.days).from(Timeline.of(calendar).firstDay(0), length);
}

/** A market's open days. It has a say on the holidays from `first` to `last`, which are the days that its data cover. */
interface Market {
  readonly open: OpenDays;
  readonly first: number;
  readonly last: number;
}

/** The days on which some, or every one, of the markets is open. */
function combine(markets: readonly Market[], quorum: "some" | "every"): OpenDays {
  const [{ open: one }] = markets;
  if (markets.every(({ open }) => open.equals(one))) return one;
  const week = one.week.map((_, k) => markets[quorum](({ open }) => open.week[k]));
  const isOpen = (day: number): boolean => {
    const covering = markets.filter(({ first, last }) => first <= day && day <= last);
    return (covering.length > 0 ? covering : markets)[quorum](({ open }) => open.isOpen(day));
  };
  const candidates = new Set(markets.flatMap(({ open }) => [...open.exceptions]));
  return new OpenDays(
    week,
    [...candidates].filter((day) => isOpen(day) !== week[weekdayOf(day)]),
  );
}

/** The days on which a series is open. A day that has a value is open, whatever its trading days say. */
function openDaysOf({ calendar, tradingDays, values }: DailySeries): OpenDays {
  if (!tradingDays) return OpenDays.of(calendar.days);
  const stated = [tradingDays, calendar.days ?? tradingDays].map((days) => ({
    open: OpenDays.of(days),
    first: Number.NEGATIVE_INFINITY,
    last: Number.POSITIVE_INFINITY,
  }));
  const open = combine(stated, "every");
  const denied = new Set(
    daysOf(calendar, values.length).filter((day, t) => !Number.isNaN(values[t]) && !open.isOpen(day)),
  );
  if (denied.size === 0) return open;
  const extra = [...denied].filter((day) => !open.week[weekdayOf(day)]);
  return new OpenDays(open.week, [...open.exceptions.filter((day) => !denied.has(day)), ...extra]);
}

function marketOf(series: DailySeries): Market {
  const timeline = Timeline.of(series.calendar);
  const [first, last] = [firstObserved(series), lastObserved(series)];
  return { open: openDaysOf(series), first: timeline.firstDay(Math.max(first, 0)), last: timeline.firstDay(last) };
}

/** The values of a series in `length` periods of another calendar. A change on a day that is left out goes into the next change. */
function valuesOn(series: DailySeries, calendar: Calendar, length: number): Float64Array {
  const [from, to] = [daysOf(series.calendar, series.values.length), daysOf(calendar, length)];
  const { chain } = TRANSFORMATIONS[series.transformation ?? "none"];
  const values = missingValues(length);
  let carried: number | undefined;
  for (let t = 0, at = 0; t < from.length && at < length; t++) {
    while (at < length && to[at] < from[t]) [at, carried] = [at + 1, undefined];
    const own = series.values[t];
    const value = chain && carried !== undefined ? chain(carried, own) : own;
    if (to[at] === from[t]) {
      values[at++] = value;
      carried = undefined;
    } else if (!Number.isNaN(own)) carried = value;
  }
  return values;
}

/** A series on the given days. It records its own trading days if it is closed on some of them. */
function onDays(series: DailySeries, days: OpenDays, own: OpenDays): Series {
  const { tradingDays: _, ...rest } = series;
  const tradingDays = own.includes(days) ? undefined : own.describe();
  const source = Timeline.of(series.calendar);
  const target = new Timeline("daily", source.firstDay(0), days.describe());
  const calendar = target.calendarAt(0);
  const length = series.values.length === 0 ? 0 : target.positionUpTo(source.firstDay(series.values.length - 1)) + 1;
  const values = OpenDays.of(series.calendar.days).equals(days) ? series.values : valuesOn(series, calendar, length);
  return { ...rest, values, calendar, ...(tradingDays && { tradingDays }) };
}

/** Whether the daily series all have periods on the same days. */
export function shareDays(series: readonly Series[]): boolean {
  const days = series.filter(isDaily).map(({ calendar }) => OpenDays.of(calendar.days));
  return days.every((one) => one.equals(days[0]));
}

function join(
  series: readonly Series[],
  quorum: "some" | "every",
  decides: (one: Series) => boolean,
): readonly Series[] {
  if (!series.some(hasClosedDays) || (series.every(({ tradingDays }) => !tradingDays) && shareDays(series)))
    return series;
  const markets = new Map(series.filter(isDaily).map((one) => [one as Series, marketOf(one)]));
  const deciding = [...markets].flatMap(([one, market]) => (decides(one) ? market : []));
  const days = deciding.length > 0 ? combine(deciding, quorum) : combine([...markets.values()], "some");
  if (days.perWeek === 0) {
    const names = quoteList([...markets.keys()].map(({ name }) => name));
    throw new DataError(
      "frequency-mismatch",
      `${names} are open on no common day of the week. Aggregate them to weeks.`,
    );
  }
  return series.map((one) => (isDaily(one) ? onDays(one, days, (markets.get(one) as Market).open) : one));
}

/** Puts the daily series on the days when any of them is open. No value is lost or changed. */
export function onOpenDays(series: readonly Series[]): readonly Series[] {
  return join(series, "some", () => true);
}

/**
 * Puts the daily series on the days when all of those that may have no gaps are open. A level on another day is left
 * out, and a change goes into the next, so that it equals the change in the levels that remain.
 */
export function onCommonDays(
  series: readonly Series[],
  mayHaveGaps: (name: string) => boolean = () => false,
): readonly Series[] {
  return join(series, "every", ({ name }) => !mayHaveGaps(name));
}

/** A series on its own trading days. */
export function onOwnDays(series: Series): Series {
  return onOpenDays([series])[0];
}

/** Puts a daily series on the days of a daily calendar, as {@link onCommonDays} does. Any other series stays as it is. */
export function onDaysOf(calendar: Calendar | undefined, series: Series): Series {
  if (calendar?.frequency !== "daily" || !isDaily(series)) return series;
  const days = OpenDays.of(calendar.days);
  return days.equals(OpenDays.of(series.calendar.days)) ? series : onDays(series, days, openDaysOf(series));
}

/** Applies a change that keeps the periods to a series' trading days alone, and returns the result on the series' calendar. */
export function overOwnDays(series: Series, change: (own: Series) => Series): Series {
  if (!isDaily(series) || !series.tradingDays) return change(series);
  const changed = change(onOwnDays(series)) as DailySeries;
  const { calendar, tradingDays, values } = series;
  return { ...changed, values: valuesOn(changed, calendar, values.length), calendar, tradingDays };
}

/** For each trading day, the position of the last one on or before the day 365 days earlier. */
export function yearEarlier(calendar: Calendar, length: number): Int32Array {
  const timeline = Timeline.of(calendar);
  return daysOf(calendar, length).map((day) => timeline.positionUpTo(day - PERIODS_PER_YEAR.daily));
}
