// From releases and options to the sampler of the daily model.
import { DataError } from "../../core/errors.ts";
import {
  checkOptions,
  flag,
  integer,
  oneOf,
  positive,
  type Rule,
  type Rules,
  record,
  required,
} from "../../core/options.ts";
import { monthOfDay } from "../../data/calendar.ts";
import { toPeriod } from "../../data/rows.ts";
import { type Names, namesRule } from "../../data/sample.ts";
import { makeSeries } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { cellNames, elementNames } from "../../mcmc/posterior.ts";
import { type Group, type SamplerOptions, samplerRules } from "../../mcmc/sampling.ts";
import { DailyGrid, type DailyModel, firstDayOf } from "./daily-grid.ts";
import { type DatedRelease, dayName, monthName } from "./releases.ts";

/** The prior of {@link dailyNowcast}, for the scaled series. */
export interface DailyPrior {
  /** Of the gamma precision of a day's growth. Default: 0.01 each. */
  readonly precisionShape?: number;
  readonly precisionRate?: number;
  /** Of phi, a day's slope on last month's growth, which is cut at the limit. Default: 1, and 1 / 31, which keeps growth stationary. */
  readonly slopeVariance?: number;
  readonly slopeLimit?: number;
  /** Of the growth of the month before the first. Default: 1e6. */
  readonly initialVariance?: number;
  /** Of the indicators' loadings, under the Wishart prior. Default: 100. */
  readonly loadingVariance?: number;
  /** The Wishart's degrees of freedom beyond the number of series, by default 2; and its diagonal scale, by default the series' variances. */
  readonly errorDegrees?: number;
  readonly errorScale?: number;
  /** For stochastic search: the loadings' deviations in the spike and in the slab, in units of `loadingScale`. Default: 0.1, 10, and those of a pilot run. */
  readonly spike?: number;
  readonly slab?: number;
  readonly loadingScale?: number;
  /** For stochastic search on the Cholesky factor of the errors' precision: the variances off its diagonal, by default 0.1 and 5; and its squared diagonal's gamma, by default 0.01 each. */
  readonly linkSpike?: number;
  readonly linkSlab?: number;
  readonly linkShape?: number;
  readonly linkRate?: number;
}

/** Options of {@link dailyNowcast}. */
export interface DailyNowcastOptions extends SamplerOptions {
  /** The estimates of quarterly growth, from the final one back to the first. All other series are monthly indicators. */
  readonly target: Names;
  /** Default: all. */
  readonly indicators?: Names;
  /** The day of the nowcast; later releases are not used. Default: that of the last. */
  readonly date?: string | Date;
  /** Uses only releases about this many months up to the date. Default: all. */
  readonly window?: number;
  /** Quarters to forecast after the running one. Default: 1. */
  readonly horizon?: number;
  /** `"ssvs"` searches which loadings and which links between errors count; `"two-step"` then fits again with the linked indicators alone. Default: `"wishart"`. */
  readonly method?: "wishart" | "ssvs" | "two-step";
  /** Takes the final estimate as free of error (Evans 2005). Default: false. */
  readonly exactFinal?: boolean;
  /** False leaves the series their means and their units. Default: true. */
  readonly standardize?: boolean;
  readonly prior?: DailyPrior;
}

export const dayRule: Rule = {
  expected: "a day, such as 2020-04-29",
  accepts: (value) => toPeriod(value)?.frequency === "daily",
};
export const dayOf = (date: string | Date): number => toPeriod(date)?.day as number;

export const dailyNowcastRules: Rules<DailyNowcastOptions> = {
  ...samplerRules,
  target: required(namesRule),
  indicators: namesRule,
  date: dayRule,
  window: integer(12, 12_000),
  horizon: integer(0, 12),
  method: oneOf("wishart", "ssvs", "two-step"),
  exactFinal: flag,
  standardize: flag,
  prior: record,
};

const PRIOR = {
  precisionShape: 0.01,
  precisionRate: 0.01,
  slopeVariance: 1,
  slopeLimit: 1 / 31,
  initialVariance: 1e6,
  loadingVariance: 100,
  errorDegrees: 2,
  errorScale: 0,
  spike: 0.1,
  slab: 10,
  loadingScale: 0,
  linkSpike: 0.1,
  linkSlab: 5,
  linkShape: 0.01,
  linkRate: 0.01,
};
const FEWEST_RELEASES = 4;
const MAX_SERIES = 100;
const STALEST_MONTHS = 24;
const BACKCASTS = 2;

export function priorOf({ prior = {} }: DailyNowcastOptions): Required<DailyPrior> {
  checkOptions(
    "dailyNowcast's prior",
    prior,
    Object.fromEntries(Object.keys(PRIOR).map((name) => [name, positive])) as Rules<DailyPrior>,
  );
  return { ...PRIOR, ...Object.fromEntries(Object.entries(prior).filter(([, value]) => value !== undefined)) };
}

export interface DailySetup {
  readonly model: DailyModel;
  /** The series that have errors, the estimates first. */
  readonly names: readonly string[];
  readonly indicators: readonly string[];
  readonly quarters: readonly string[];
  readonly firstMonth: number;
  readonly firstBridgedDay: number;
  /** For each pair of `names`, the days on which both are released. */
  readonly sharedDays: number[][];
}

/** Releases of one day, of which a series' second starts another. */
function daysOf(releases: readonly DatedRelease[], positions: ReadonlyMap<string, number>): DatedRelease[][] {
  const days = new Map<string, DatedRelease[]>();
  for (const release of releases) {
    let key = String(release.day);
    while (days.get(key)?.some(({ series }) => series === release.series)) key += "+";
    days.set(key, [...(days.get(key) ?? []), release]);
  }
  return [...days.values()].map((day) =>
    day.sort((a, b) => Number(positions.get(a.series)) - Number(positions.get(b.series))),
  );
}

export function toDailySetup(
  all: readonly DatedRelease[],
  estimates: readonly string[],
  indicators: readonly string[],
  date: number,
  options: DailyNowcastOptions,
): DailySetup {
  const { horizon = 1, exactFinal = false, standardize = true, window = Number.POSITIVE_INFINITY } = options;
  const prior = priorOf(options);
  const now = monthOfDay(date);
  const every = [...estimates, ...indicators];
  const releases = all.filter(
    ({ series, day, month }) => day <= date && month > now - window && every.includes(series),
  );
  if (every.length > MAX_SERIES) throw new DataError("too-large", `dailyNowcast takes at most ${MAX_SERIES} series.`);
  const scalings = every.map((name) =>
    standardizeObserved(
      makeSeries(
        name,
        Float64Array.from(
          releases.filter(({ series }) => series === name),
          ({ value }) => value,
        ),
      ),
      FEWEST_RELEASES,
    ),
  );
  if (now - monthOfDay(releases[releases.length - 1].day) > STALEST_MONTHS)
    throw new DataError(
      "invalid-date",
      `The date ${dayName(date)} is over ${STALEST_MONTHS} months after the last release, on ${dayName(releases[releases.length - 1].day)}.`,
    );
  // The estimates share the final one's scale, since they measure the same thing.
  const used = every.map((_, i) => (standardize ? scalings[i < estimates.length ? 0 : i] : { mean: 0, scale: 1 }));
  const scaled = ({ series, value }: DatedRelease): number =>
    (value - used[every.indexOf(series)].mean) / used[every.indexOf(series)].scale;
  const names = every.slice(Number(exactFinal));
  const positions = new Map(names.map((name, i) => [name, i]));
  const quarter = now - (now % 3);
  const earliest = releases.reduce((least, { month }) => Math.min(least, month), quarter - 3 * BACKCASTS);
  const [firstMonth, endMonth] = [earliest - (earliest % 3), quarter + 3 * (horizon + 1)];
  const running = (release: DatedRelease): boolean => release.month === monthOfDay(release.day);
  const known = new Map(
    releases.filter(({ series }) => !positions.has(series)).map((release) => [release.month, scaled(release)]),
  );
  const grid = new DailyGrid(
    firstMonth,
    endMonth,
    new Set([date, ...releases.filter(running).map(({ day }) => day)]),
    known,
  );

  const patterns = new Map<string, { series: number[]; forms: number[]; values: number[] }>();
  const sharedDays = names.map(() => names.map(() => 0));
  for (const day of daysOf(
    releases.filter(({ series }) => positions.has(series)),
    positions,
  )) {
    const series = day.map((release) => positions.get(release.series) as number);
    const forms = day.map((release) =>
      running(release)
        ? grid.formOf(release.month, 0, release.day)
        : grid.formOf(release.month, release.quarterly ? 3 : 1),
    );
    const pattern = patterns.get(series.join()) ?? { series, forms: [], values: [] };
    patterns.set(series.join(), pattern);
    pattern.forms.push(...forms);
    pattern.values.push(...day.map(scaled));
    grid.link(forms);
    for (const i of series) for (const j of series) sharedDays[i][j]++;
  }

  const { mean, scale: unit } = used[0];
  const dayMean = (day: number): number => mean / 3 / (firstDayOf(monthOfDay(day) + 1) - firstDayOf(monthOfDay(day)));
  const quarters = Array.from({ length: BACKCASTS + 1 + horizon }, (_, j) => quarter + 3 * (j - BACKCASTS));
  const soFar = dayMean(date) * (date - firstDayOf(now));
  const reported = [
    ...quarters.map((month) => [grid.formOf(month, 3), mean]),
    [grid.formOf(now, 0, date), soFar],
    [grid.formOf(quarter, now - quarter, date), soFar + (mean * (now - quarter)) / 3],
    ...Array.from({ length: endMonth - firstMonth }, (_, j) => [grid.formOf(firstMonth + j, 1), mean / 3]),
  ];
  const firstBridgedDay = firstDayOf(quarter);
  const vague = new Float64Array(indicators.length).fill(prior.loadingVariance);
  const scales = Float64Array.from(
    names,
    (name) =>
      prior.errorScale ||
      ((ratio) => ratio * ratio)(scalings[every.indexOf(name)].scale / used[every.indexOf(name)].scale),
  );
  const model = {
    ...grid.toKernel(),
    patterns: [...patterns.values()].map(({ series, forms, values }) => ({
      series: Int32Array.from(series),
      forms: Int32Array.from(forms),
      values: Float64Array.from(values),
    })),
    estimates: names.length - indicators.length,
    prior: {
      ...prior,
      shape: prior.precisionShape,
      rate: prior.precisionRate,
      slabs: vague,
      spikes: vague,
      degrees: names.length + prior.errorDegrees,
      scales,
      linkSlab: 0,
    },
    reported: Int32Array.from(reported, ([form]) => form),
    reportedMeans: Float64Array.from(reported, ([, added]) => added),
    quarters: quarters.length,
    noisyFinal: !exactFinal,
    firstBridged: grid.stretches.findIndex(({ first }) => first === firstBridgedDay),
    dailyMeans: Float64Array.from({ length: date - firstBridgedDay }, (_, j) => dayMean(firstBridgedDay + j)),
    unit,
  };
  return {
    model,
    names,
    indicators,
    quarters: quarters.map((month) => monthName(month, true)),
    firstMonth,
    firstBridgedDay,
    sharedDays,
  };
}

export function dailyGroups({ model, names, indicators, quarters, firstMonth, firstBridgedDay }: DailySetup): Group[] {
  return [
    { group: "dynamics", names: ["slope", "dailyDeviation"], traced: true },
    { group: "loadings", names: elementNames("loading", indicators) },
    { group: "included", names: elementNames("included", indicators), unchecked: true },
    { group: "errorCovariance", names: cellNames("errorCovariance", names, names), unchecked: true },
    { group: "links", names: model.prior.linkSlab > 0 ? cellNames("link", names, names) : [], unchecked: true },
    { group: "quarters", names: elementNames("growth", quarters), traced: true },
    { group: "toDate", names: ["monthToDate", "quarterToDate"] },
    {
      group: "months",
      names: Array.from(
        { length: model.reported.length - quarters.length - 2 },
        (_, j) => `growth[${monthName(firstMonth + j)}]`,
      ),
    },
    { group: "releases", names: elementNames("release", quarters) },
    {
      group: "days",
      names: Array.from(model.dailyMeans, (_, j) => `growth[${dayName(firstBridgedDay + j)}]`),
      unchecked: true,
    },
  ];
}
