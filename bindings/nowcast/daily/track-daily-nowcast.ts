import { OptionError } from "../../core/errors.ts";
import { checkOptions, type Defaults, integer, type Rules, required, withDefaults } from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { drawSeed } from "../../core/seed.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { dayOrLast, nowcastOn, type QuarterDensity, seriesOf } from "./daily-nowcast.ts";
import { type DailyNowcastOptions, dailyNowcastDefaults, dailyNowcastRules, dayOf, dayRule } from "./daily-options.ts";
import { type DataRelease, toReleases } from "./releases.ts";

/** Options of {@link trackDailyNowcast}. With `window` the sample rolls, and otherwise it expands. */
export interface TrackOptions extends Omit<DailyNowcastOptions, "date"> {
  /** The first date. */
  readonly from: string | Date;
  /** No date is later than this. Default: the day of the last release. */
  readonly to?: string | Date;
  /** The days from one date to the next. Default: 10. */
  readonly step?: number;
}

/** The result of {@link trackDailyNowcast}. */
export interface DailyTrack {
  readonly kind: "daily-track";
  readonly nowcasts: readonly {
    readonly date: string;
    readonly quarters: readonly QuarterDensity[];
    readonly selected?: readonly string[];
  }[];
  /** With stochastic search, the share of dates on which each indicator was selected, over all dates and within each year. */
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
};

export const trackDailyNowcastDefaults = {
  ...dailyNowcastDefaults,
  step: 10,
} as const satisfies Defaults<TrackOptions>;

function selectionSharesOf(
  nowcasts: DailyTrack["nowcasts"],
  indicators: readonly string[],
): DailyTrack["selectionShares"] {
  const years = new Set(nowcasts.map(({ date }) => date.slice(0, "YYYY".length)));
  return ["all", ...years].map((span) => {
    const within = nowcasts.filter(({ date }) => span === "all" || date.startsWith(span));
    const shareOf = (name: string): number =>
      within.filter(({ selected }) => selected?.includes(name)).length / within.length;
    return { span, shares: indicators.map(shareOf) };
  });
}

export function* trackDailyNowcastJob(
  data: readonly DataRelease[] | TableData,
  options: TrackOptions,
): Job<DailyTrack> {
  checkOptions(METHOD, options, trackDailyNowcastRules);
  const releases = toReleases(data, toNames(options.target));
  const { step, level, seed = drawSeed() } = withDefaults(options, trackDailyNowcastDefaults);
  const [first, last] = [dayOf(options.from), dayOrLast(options.to, releases)];
  if (last < first || (last - first) / step >= MAX_DATES)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: ${quotedOption("from")}, ${quotedOption("to")} and ${quotedOption("step")} must give from 1 to ${MAX_DATES} dates.`,
    );
  const { indicators } = seriesOf(releases, options);
  const nowcasts: DailyTrack["nowcasts"][number][] = [];
  // Only the warnings of the first date that has any are kept, since later dates mostly repeat them.
  let warnings: string[] = [];
  for (let day = first; day <= last; day += step) {
    const fit = yield* nowcastOn(releases, day, { ...options, seed, keep: [] }, { more: true });
    nowcasts.push({
      date: fit.date,
      quarters: fit.quarters,
      ...(fit.selection && { selected: fit.selection.selected }),
    });
    if (warnings.length === 0)
      warnings = fit.warnings.map((warning) => `On ${fit.date}, and perhaps later: ${warning}`);
  }
  return {
    kind: "daily-track",
    nowcasts,
    ...(nowcasts[0].selected && { selectionShares: selectionSharesOf(nowcasts, indicators) }),
    indicators,
    level,
    seed,
    warnings,
  };
}

/**
 * Repeats {@link dailyNowcast} over a run of dates, each with only what had been released by then.
 * @example trackDailyNowcast(usReleases(), { target: "GDPC1", from: "2008-10-01", to: "2008-12-31", step: 45, window: 60, seed: 1 }).nowcasts;
 */
export function trackDailyNowcast(data: readonly DataRelease[] | TableData, options: TrackOptions): DailyTrack {
  return runJob(trackDailyNowcastJob(data, options), options);
}
