// When a backtest forecasts, and what is known then. Time runs in ticks, which are periods of the data's finest frequency.

import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { either, integer, isRecord, type Rule, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, quoteList } from "../../core/wording.ts";
import {
  type Calendar,
  FREQUENCIES,
  lastDayOf,
  parsePeriod,
  periodName,
  Timeline,
  tryParsePeriod,
} from "../../data/calendar.ts";
import { createPanel, type Data, getSeries, indexOfSeries, makePanel, type Panel } from "../../data/panel.ts";
import { firstObserved, lastObserved, type Series, withValues } from "../../data/series.ts";
import { type PeriodName, periodRule, positionIn, windowOf } from "../../data/slice.ts";
import { checkDatedAlike } from "../../data/table.ts";
import { preparePanel } from "../../nowcast/dynamic-factor/factor-data.ts";

/** When a {@link backtest} forecasts, and from which data. Lags, windows and horizons count periods of the data's finest frequency. */
export interface OriginOptions {
  /** The first of the target's periods to forecast. Default: halfway through its values; with `vintages`, the first that they lack. */
  readonly from?: PeriodName;
  /** The last. Default: the last with an outcome. */
  readonly to?: PeriodName;
  /** How many of the target's periods past the current one are forecast. Default: 1. */
  readonly ahead?: number;
  /**
   * A value is known this many periods after its own ends: one number for all series, or some by name.
   * Default: the shortest lags that fit the ragged edge, from 1; or 0 if all series have one frequency and end together.
   */
  readonly publicationLags?: number | Readonly<Record<string, number>>;
  /** When the data were downloaded, for inferring the lags. Default: the period after their last value. */
  readonly asOf?: PeriodName;
  /** Real vintages by date, such as `{ "2016-06-29": panel }`. Each is an origin, and no lags are needed. */
  readonly vintages?: Readonly<Record<string, Data>>;
  /** Rolls a window of this length. Default: the sample expands. */
  readonly window?: number;
  /** Where every sample starts at the earliest. */
  readonly sampleFrom?: PeriodName;
}

const lag = integer(0, 100_000);
const byName: Rule = {
  expected: "an object of those by series",
  accepts: (value) => isRecord(value) && Object.values(value).every(lag.accepts),
};

export const originRules: Rules<OriginOptions> = {
  from: periodRule,
  to: periodRule,
  ahead: integer(0, 100),
  publicationLags: either(lag, byName),
  asOf: periodRule,
  vintages: {
    expected: 'an object of data by date, such as { "2016-06-29": panel }',
    accepts: (value) =>
      isRecord(value) && Object.keys(value).length > 0 && Object.keys(value).every((date) => tryParsePeriod(date)),
  },
  window: integer(2, 10_000_000),
  sampleFrom: periodRule,
};

export class Clock {
  private readonly timeline: Timeline | undefined;

  constructor(calendar: Calendar | undefined) {
    this.timeline = calendar && Timeline.of(calendar);
  }

  /** The tick in which a series' period ends. */
  endOf({ calendar }: Series, position: number): number {
    return this.timeline && calendar ? this.timeline.positionOf(Timeline.of(calendar).lastDay(position)) : position;
  }

  /** The series' period that holds the end of a tick. */
  periodAt({ calendar }: Series, tick: number): number {
    return this.timeline && calendar ? Timeline.of(calendar).positionOf(this.timeline.lastDay(tick)) : tick;
  }

  /** The series' last period that is over by the end of a tick. */
  lastEndedBy(series: Series, tick: number): number {
    const position = this.periodAt(series, tick);
    return this.endOf(series, position) <= tick ? position : position - 1;
  }
}

export interface Origin {
  readonly name: string;
  readonly tick: number;
  /** The positions, in the full data's target, of the periods to forecast. */
  readonly wanted: readonly number[];
  /** An index into the vintages. */
  readonly vintage?: number;
}

/** Plain data, from which any thread can rebuild what was known at an origin. */
export interface Schedule {
  readonly data: Panel;
  readonly target: string;
  readonly calendar?: Calendar;
  readonly lags?: readonly number[];
  /** From the earliest. */
  readonly vintages: readonly Panel[];
  readonly origins: readonly Origin[];
  readonly window?: number;
  readonly sampleFrom?: PeriodName;
}

function finestCalendar({ series }: Panel): Calendar | undefined {
  return FREQUENCIES.map(
    (frequency) => series.find(({ calendar }) => calendar?.frequency === frequency)?.calendar,
  ).find(Boolean);
}

function publicationLags(
  data: Panel,
  calendar: Calendar | undefined,
  { publicationLags: given = {}, asOf }: OriginOptions,
): number[] {
  if (typeof given === "number") return data.series.map(() => given);
  const clock = new Clock(calendar);
  const ends = data.series.map((series) => clock.endOf(series, lastObserved(series)));
  const latest = ends.reduce((a, b) => Math.max(a, b));
  const now = asOf === undefined ? latest + 1 : positionIn({ name: "The data", calendar }, asOf, "last");
  if (now < latest)
    throw new OptionError(
      "invalid-option",
      phrase`backtest: ${theOption("asOf")} is before the data's last period, ${periodName(calendar, latest)}.`,
    );
  const balanced =
    asOf === undefined &&
    data.series.every((series, j) => ends[j] === latest && series.calendar?.frequency === calendar?.frequency);
  // The next value is not out by now, so its lag is at least this.
  const lags = data.series.map((series, j) =>
    balanced ? 0 : Math.max(now + 1 - clock.endOf(series, lastObserved(series) + 1), Math.min(now - ends[j], 1)),
  );
  for (const [name, own] of Object.entries(given)) lags[indexOfSeries(data, name)] = own;
  return lags;
}

/** A vintage's series that says nothing of its own is prepared like the one in the full data. */
function toVintage(date: string, given: Data, data: Panel, target: Series): Panel {
  const known = new Map(data.series.map((series) => [series.name, series]));
  const series = createPanel(given).series.flatMap((one) => {
    const model = known.get(one.name);
    if (!model) return [];
    const filled = one.transformation
      ? one
      : {
          ...one,
          blocks: one.blocks ?? model.blocks,
          pendingTransformation: one.pendingTransformation ?? model.pendingTransformation ?? model.transformation,
        };
    const [was, is] = [model, filled].map(
      (version) =>
        `${version.calendar?.frequency ?? "undated"}, ${version.pendingTransformation ?? version.transformation ?? "none"}`,
    );
    if (was === is || (one.name !== target.name && one.calendar?.frequency === model.calendar?.frequency))
      return [filled];
    throw new DataError(
      "frequency-mismatch",
      `In the vintage ${date}, ${quote(one.name)} (${is}) is not as in the data (${was}).`,
    );
  });
  if (series.some(({ name }) => name === target.name)) return makePanel(series);
  throw new DataError("unknown-series", `The vintage ${date} has no series ${quote(target.name)}.`);
}

/** Where a series' position lies in another of its frequency. */
export function positionAmong(own: Series, position: number, other: Series): number {
  return new Clock(other.calendar).endOf(own, position);
}

const between = (first: number, last: number): number[] =>
  Array.from({ length: Math.max(last - first + 1, 0) }, (_, i) => first + i);

export function toSchedule(data: Panel, name: string, options: OriginOptions): Schedule {
  checkDatedAlike(data);
  const empty = data.series.filter((series) => firstObserved(series) < 0).map((series) => series.name);
  if (empty.length > 0) throw new DataError("empty-series", `There are no values of ${quoteList(empty)}.`);
  const { vintages, ahead = 1, window, sampleFrom } = options;
  const target = getSeries(data, name);
  const calendar = finestCalendar(data);
  const clock = new Clock(calendar);
  const [start, end] = [
    Math.max(firstObserved(target), sampleFrom === undefined ? 0 : positionIn(target, sampleFrom, "first")),
    lastObserved(target),
  ];
  const from =
    options.from === undefined
      ? vintages
        ? start + 1
        : Math.ceil((start + end + 1) / 2)
      : positionIn(target, options.from, "first");
  const to = Math.min(options.to === undefined ? end : positionIn(target, options.to, "last"), end);
  if (from <= start || from > to)
    throw new DataError(
      "too-few-rows",
      `backtest cannot forecast ${periodName(target.calendar, from)} to ${periodName(target.calendar, to)}: ${quote(name)} runs from ${periodName(target.calendar, start)} to ${periodName(target.calendar, end)}.`,
    );
  const wantedAt = (tick: number, known: number): number[] =>
    between(Math.max(known + 1, from), Math.min(clock.periodAt(target, tick) + ahead, to));
  let [origins, lags]: [Origin[], number[] | undefined] = [[], undefined];
  const panels: Panel[] = [];
  if (vintages) {
    refuseUnused("backtest", options, ["publicationLags", "asOf"], 'no "vintages"');
    const dayOf = (date: string): number => lastDayOf(parsePeriod(date));
    origins = Object.keys(vintages)
      .sort((a, b) => dayOf(a) - dayOf(b))
      .map((date) => {
        const vintage = toVintage(date, vintages[date], data, target);
        const tick = positionIn({ name, calendar }, date, "last");
        const own = getSeries(vintage, name);
        return {
          name: date,
          tick,
          wanted: wantedAt(tick, positionAmong(own, lastObserved(own), target)),
          vintage: panels.push(vintage) - 1,
        };
      });
  } else {
    lags = publicationLags(data, calendar, options);
    const delay = lags[indexOfSeries(data, name)];
    const ticks = between(clock.endOf(target, from - ahead - 1) + 1, clock.endOf(target, to) + delay - 1);
    checkCells(ticks.length * (ahead + 1 + Math.min(delay, to - from)), "The forecasts");
    origins = ticks.map((tick) => ({
      name: periodName(calendar, tick),
      tick,
      wanted: wantedAt(tick, clock.lastEndedBy(target, tick - delay)),
    }));
  }
  origins = origins.filter(({ wanted }) => wanted.length > 0);
  if (origins.length === 0)
    throw new DataError(
      "too-few-rows",
      phrase`At no origin is a period of ${quote(name)} both unknown and within reach. Raise ${theOption("ahead")}, or give data with later outcomes.`,
    );
  return { data, target: name, calendar, lags, vintages: panels, origins, window, sampleFrom };
}

/** The data are cut first and transformed after, so that nothing later can enter. `only` picks one series. */
export function knownAt(
  { data, calendar, lags = [], vintages, window, sampleFrom }: Schedule,
  { tick, vintage }: Origin,
  only?: string,
): Panel {
  const clock = new Clock(calendar);
  const published = (vintage === undefined ? data : vintages[vintage]).series.flatMap((series, j) => {
    if (only !== undefined && series.name !== only) return [];
    return vintage !== undefined
      ? series
      : withValues(series, series.values.subarray(0, Math.max(clock.lastEndedBy(series, tick - lags[j]) + 1, 0)));
  });
  // Undated series keep their rows, by which they are aligned.
  const prepared = preparePanel(makePanel(published), calendar && sampleFrom).series.map((series) => {
    const oldest = window === undefined ? 0 : clock.periodAt(series, tick - window) + 1;
    if (!calendar)
      return withValues(series, series.values.fill(Number.NaN, 0, Math.max(oldest, Number(sampleFrom ?? 1) - 1)));
    const first = Math.max(oldest, firstObserved(series), 0);
    return windowOf(series, first, lastObserved(series) + 1 - first);
  });
  return makePanel(prepared);
}

/** For models, which get undated data without the rows that a window has dropped. */
export function withoutLeadingGap(known: Panel): { known: Panel; dropped: number } {
  if (known.series[0].calendar) return { known, dropped: 0 };
  const dropped = known.series
    .map(firstObserved)
    .reduce((least, first) => (first < 0 ? least : Math.min(least, first)), known.series[0].values.length);
  const length = known.series.reduce((most, { values }) => Math.max(most, values.length), 0) - dropped;
  return { known: makePanel(known.series.map((series) => windowOf(series, dropped, length))), dropped };
}
