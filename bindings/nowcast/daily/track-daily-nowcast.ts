import { OptionError } from "../../core/errors.ts";
import { checkOptions, integer, required } from "../../core/options.ts";
import { drawSeed } from "../../core/seed.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { type DailyNowcastOptions, dailyNowcastRules, dayOf, dayRule } from "./daily-model.ts";
import { nowcastOn, type QuarterDensity, seriesOf } from "./daily-nowcast.ts";
import { type DataRelease, toReleases } from "./releases.ts";

/** Options of {@link trackDailyNowcast}. With `window` the sample rolls, and otherwise it expands. */
export interface TrackOptions extends Omit<DailyNowcastOptions, "date"> {
  readonly from: string | Date;
  /** Default: the day of the last release. */
  readonly to?: string | Date;
  /** In days. Default: 10. */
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
  /** After stochastic search: the share of dates on which each indicator was selected, in all and in each year. */
  readonly selectionShares?: readonly { readonly span: string; readonly shares: readonly number[] }[];
  readonly indicators: readonly string[];
  readonly level: number;
  readonly seed: number;
  readonly warnings: readonly string[];
}

const METHOD = "trackDailyNowcast";
const MAX_DATES = 5000;

export function* trackDailyNowcastJob(
  data: readonly DataRelease[] | TableData,
  options: TrackOptions,
): Job<DailyTrack> {
  const { date, ...rules } = dailyNowcastRules;
  checkOptions(METHOD, options, { ...rules, from: required(dayRule), to: dayRule, step: integer(1, 3660) });
  const releases = toReleases(data, toNames(options.target));
  const { step = 10, seed = drawSeed(), level = 0.95 } = options;
  const [first, last] = [
    dayOf(options.from),
    options.to === undefined ? (releases.at(-1)?.day ?? 0) : dayOf(options.to),
  ];
  if (last < first || (last - first) / step >= MAX_DATES)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: "from", "to" and "step" must give from 1 to ${MAX_DATES} dates.`,
    );
  const { indicators } = seriesOf(releases, options);
  const nowcasts: DailyTrack["nowcasts"][number][] = [];
  const doubtful: string[] = [];
  for (let day = first; day <= last; day += step) {
    const found = yield* nowcastOn(releases, day, { ...options, seed, keep: [] }, true);
    nowcasts.push({
      date: found.date,
      quarters: found.quarters,
      ...(found.selection && { selected: found.selection.selected }),
    });
    if (doubtful.length === 0)
      doubtful.push(...found.warnings.map((warning) => `On ${found.date}, and perhaps later: ${warning}`));
  }
  const selectionShares = ["all", ...new Set(nowcasts.map((one) => one.date.slice(0, 4)))].map((span) => {
    const within = nowcasts.filter((one) => span === "all" || one.date.startsWith(span));
    return {
      span,
      shares: indicators.map(
        (name) => within.filter(({ selected }) => selected?.includes(name)).length / within.length,
      ),
    };
  });
  return {
    kind: "daily-track",
    nowcasts,
    ...(nowcasts[0].selected && { selectionShares }),
    indicators,
    level,
    seed,
    warnings: doubtful,
  };
}

/**
 * Repeats {@link dailyNowcast} over a run of dates, each with only what had been released by then.
 * @example trackDailyNowcast(usReleases(), { target: "GDPC1", from: "2008-10-01", to: "2008-12-31", step: 45, window: 60, seed: 1 }).nowcasts;
 */
export function trackDailyNowcast(data: readonly DataRelease[] | TableData, options: TrackOptions): DailyTrack {
  return runJob(trackDailyNowcastJob(data, options), options);
}
