import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  integer,
  listOf,
  type Rule,
  type Rules,
  record,
  refuseUnused,
  required,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { drawSeed } from "../../core/seed.ts";
import { lastDayOf, parsePeriod, tryParsePeriod } from "../../data/calendar.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { type DatedWarnings, repeatedWarnings } from "../repeated-warnings.ts";
import { dayOrLast, nowcastOn, type QuarterDensity, seriesOf } from "./daily-nowcast.ts";
import { type DailyNowcastOptions, dailyNowcastDefaults, dailyNowcastRules, dayOf, dayRule } from "./daily-options.ts";
import { type DataRelease, dayName, toReleases } from "./releases.ts";

/** Options of {@link trackDailyNowcast}. With `window` the sample rolls, and otherwise it expands. */
export interface TrackOptions extends Omit<DailyNowcastOptions, "date"> {
  /** The first date. */
  readonly from: string | Date;
  /** No date is later than this. Default: the day of the last release. */
  readonly to?: string | Date;
  /** The days from one date to the next. Default: 10. */
  readonly step?: number;
  /** With stochastic search, the spans for `selectionShares`. Each runs from one period to another, such as 2008, 2008Q4, 2008-12 or 2008-12-15. Default: each year. */
  readonly spans?: readonly { readonly from: string; readonly to: string }[];
}

/** The result of {@link trackDailyNowcast}. */
export interface DailyTrack {
  readonly kind: "daily-track";
  readonly nowcasts: readonly {
    readonly date: string;
    readonly quarters: readonly QuarterDensity[];
    readonly selected?: readonly string[];
  }[];
  /** With stochastic search, the share of dates on which each indicator was selected, over all dates and within each of `spans`. */
  readonly selectionShares?: readonly { readonly span: string; readonly shares: readonly number[] }[];
  readonly indicators: readonly string[];
  readonly level: number;
  readonly seed: number;
  readonly warnings: readonly string[];
}

const METHOD = "trackDailyNowcast";
const MAX_DATES = 5000;

const { date: _, ...undatedRules } = dailyNowcastRules;

export const trackDailyNowcastRules: Rules<TrackOptions> = {
  ...undatedRules,
  from: required(dayRule),
  to: dayRule,
  step: integer(1, 3660),
  spans: listOf(record),
};

export const trackDailyNowcastDefaults = {
  ...dailyNowcastDefaults,
  step: 10,
} as const satisfies Defaults<TrackOptions>;

const spanEndRule: Rule = required({
  expected: 'a period such as "2008", "2008Q4", "2008-12" or "2008-12-15"',
  accepts: (value) => typeof value === "string" && tryParsePeriod(value) !== undefined,
  forms: ["text"],
});

/** A named span, and the positions of the dates within it. */
interface DateSpan {
  readonly span: string;
  readonly within: readonly number[];
}

function toSpans(days: readonly number[], given: TrackOptions["spans"]): DateSpan[] {
  const years = new Set(days.map((day) => dayName(day).slice(0, "YYYY".length)));
  const spans = (given ?? [...years].map((year) => ({ from: year, to: year }))).map((ends) => {
    checkOptions("A span", ends, { from: spanEndRule, to: spanEndRule });
    const span = ends.from === ends.to ? ends.from : `${ends.from} to ${ends.to}`;
    const [first, last] = [parsePeriod(ends.from).day, lastDayOf(parsePeriod(ends.to))];
    const within = [...days.keys()].filter((k) => days[k] >= first && days[k] <= last);
    if (within.length === 0)
      throw new OptionError(
        "invalid-option",
        phrase`${METHOD}: ${quotedOption("spans")} has ${span}, which holds none of the dates from ${dayName(days[0])} to ${dayName(days[days.length - 1])}.`,
      );
    return { span, within };
  });
  return [{ span: "all", within: [...days.keys()] }, ...spans];
}

function selectionSharesOf(
  nowcasts: DailyTrack["nowcasts"],
  indicators: readonly string[],
  spans: readonly DateSpan[],
): DailyTrack["selectionShares"] {
  return spans.map(({ span, within }) => ({
    span,
    shares: indicators.map((name) => within.filter((k) => nowcasts[k].selected?.includes(name)).length / within.length),
  }));
}

export function* trackDailyNowcastJob(
  data: readonly DataRelease[] | TableData,
  options: TrackOptions,
): Job<DailyTrack> {
  checkOptions(METHOD, options, trackDailyNowcastRules);
  const releases = toReleases(data, toNames(options.target));
  const { step, level, method, seed = drawSeed() } = withDefaults(options, trackDailyNowcastDefaults);
  const [first, last] = [dayOf(options.from), dayOrLast(options.to, releases)];
  if (last < first || (last - first) / step >= MAX_DATES)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: ${quotedOption("from")}, ${quotedOption("to")} and ${quotedOption("step")} must give from 1 to ${MAX_DATES} dates.`,
    );
  if (method === "wishart")
    refuseUnused(METHOD, options, ["spans"], phrase`the ${quotedOption("method")} "ssvs" or "two-step"`);
  const days = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, k) => first + k * step);
  const spans = toSpans(days, options.spans);
  const { indicators } = seriesOf(releases, options);
  const nowcasts: DailyTrack["nowcasts"][number][] = [];
  const fits: DatedWarnings[] = [];
  for (const day of days) {
    const fit = yield* nowcastOn(releases, day, { ...options, seed, keep: [] }, { more: true });
    nowcasts.push({
      date: fit.date,
      quarters: fit.quarters,
      ...(fit.selection && { selected: fit.selection.selected }),
    });
    fits.push({ when: fit.date, warnings: fit.warnings });
  }
  return {
    kind: "daily-track",
    nowcasts,
    ...(nowcasts[0].selected && { selectionShares: selectionSharesOf(nowcasts, indicators, spans) }),
    indicators,
    level,
    seed,
    warnings: repeatedWarnings(fits, "dates"),
  };
}

/**
 * Repeats {@link dailyNowcast} over a run of dates, each with only what had been released by then.
 * @example trackDailyNowcast(usReleases(), { target: "GDPC1", from: "2008-10-01", to: "2008-12-31", step: 45, window: 60, seed: 1 }).nowcasts;
 */
export function trackDailyNowcast(data: readonly DataRelease[] | TableData, options: TrackOptions): DailyTrack {
  return runJob(trackDailyNowcastJob(data, options), options);
}
