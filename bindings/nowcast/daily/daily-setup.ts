// From the releases that are known on a date to the input of the daily model's sampler.
import { DataError } from "../../core/errors.ts";
import { withDefaults } from "../../core/options.ts";
import { monthOfDay } from "../../data/calendar.ts";
import { makeSeries } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { cellNames, elementNames } from "../../mcmc/posterior.ts";
import type { Group } from "../../mcmc/sampling.ts";
import { DailyGrid, type DailyModel, firstDayOf } from "./daily-grid.ts";
import { type DailyNowcastOptions, dailyNowcastDefaults, priorOf, type SettledPrior } from "./daily-options.ts";
import { type DatedRelease, dayName, firstMonthOfQuarter, monthName, quarterName } from "./releases.ts";

const FEWEST_RELEASES = 4;
const MAX_SERIES = 100;
/** The date may be this many months after the last release. */
const STALEST_MONTHS = 24;
/** This many quarters before the running one are reported, so it is also the running quarter's position among them all. */
export const BACKCASTS = 2;

export interface DailySetup {
  readonly model: DailyModel;
  /** The series that have errors, the estimates first. */
  readonly names: readonly string[];
  readonly indicators: readonly string[];
  /** The names of the quarters that are reported. */
  readonly quarters: readonly string[];
  /** The months that the model covers are those from `firstMonth` up to `endMonth`. */
  readonly firstMonth: number;
  readonly endMonth: number;
  /** The first day whose own growth is reported. */
  readonly firstBridgedDay: number;
  /** For each pair of `names`, the number of days on which both are released. */
  readonly sharedDays: number[][];
}

/** The sampler sees (value - mean) / scale, whose standard deviation is `deviation`. */
interface SeriesScaling {
  readonly mean: number;
  readonly scale: number;
  readonly deviation: number;
}

/** Whether a release is about the month in which it comes out, so that it measures that month's growth so far. */
const isRunning = ({ month, day }: DatedRelease): boolean => month === monthOfDay(day);

/** The estimates share the final one's scaling, since they measure the same thing. */
function scalingsOf(
  releases: readonly DatedRelease[],
  estimates: readonly string[],
  indicators: readonly string[],
  { standardize }: { readonly standardize: boolean },
): Record<string, SeriesScaling> {
  const names = [...estimates, ...indicators];
  const observed = names.map((name) => {
    const values = releases.filter(({ series }) => series === name).map(({ value }) => value);
    return standardizeObserved(makeSeries(name, Float64Array.from(values)), FEWEST_RELEASES);
  });
  return Object.fromEntries(
    names.map((name, i) => {
      const { mean, scale } = standardize ? observed[i < estimates.length ? 0 : i] : { mean: 0, scale: 1 };
      return [name, { mean, scale, deviation: observed[i].scale / scale }];
    }),
  );
}

function checkRecent(releases: readonly DatedRelease[], date: number): void {
  const { day } = releases[releases.length - 1];
  if (monthOfDay(date) - monthOfDay(day) <= STALEST_MONTHS) return;
  throw new DataError(
    "invalid-date",
    `The date ${dayName(date)} is over ${STALEST_MONTHS} months after the last release, on ${dayName(day)}.`,
  );
}

/** Groups releases by day, in the order of `names`. A series has one error a day, so its second release counts as another day. */
function groupByDay(releases: readonly DatedRelease[], names: readonly string[]): DatedRelease[][] {
  const days = new Map<string, DatedRelease[]>();
  for (const release of releases) {
    let key = String(release.day);
    while (days.get(key)?.some(({ series }) => series === release.series)) key += "+";
    days.set(key, [...(days.get(key) ?? []), release]);
  }
  return [...days.values()].map((day) => day.sort((a, b) => names.indexOf(a.series) - names.indexOf(b.series)));
}

/** Sorts the days by which series they release, and adds to the grid the form that each release is about. */
function toPatterns(
  releases: readonly DatedRelease[],
  names: readonly string[],
  grid: DailyGrid,
): { patterns: DailyModel["patterns"]; sharedDays: number[][] } {
  const patterns = new Map<string, { series: number[]; forms: number[]; values: number[] }>();
  const sharedDays = names.map(() => names.map(() => 0));
  for (const day of groupByDay(releases, names)) {
    const series = day.map((release) => names.indexOf(release.series));
    const forms = day.map((release) =>
      isRunning(release)
        ? grid.formOf(release.month, 0, release.day)
        : grid.formOf(release.month, release.quarterly ? 3 : 1),
    );
    const pattern = patterns.get(series.join()) ?? { series, forms: [], values: [] };
    patterns.set(series.join(), pattern);
    pattern.forms.push(...forms);
    pattern.values.push(...day.map(({ value }) => value));
    grid.link(forms);
    for (const i of series) for (const j of series) sharedDays[i][j]++;
  }
  return {
    patterns: [...patterns.values()].map(({ series, forms, values }) => ({
      series: Int32Array.from(series),
      forms: Int32Array.from(forms),
      values: Float64Array.from(values),
    })),
    sharedDays,
  };
}

/**
 * What a draw records: the quarters, the month and the quarter to date, every month, and the running quarter's days.
 * Each gets its share of the target's `mean`, of which a month has a third, spread evenly over its days.
 */
function toReported(
  grid: DailyGrid,
  quarters: readonly number[],
  months: readonly number[],
  date: number,
  mean: number,
): Pick<DailyModel, "reported" | "reportedMeans" | "quarters" | "firstBridged" | "dailyMeans"> {
  const now = monthOfDay(date);
  const quarter = quarters[BACKCASTS];
  const dayMean = (day: number): number => mean / 3 / (firstDayOf(monthOfDay(day) + 1) - firstDayOf(monthOfDay(day)));
  const meanSoFar = dayMean(date) * (date - firstDayOf(now));
  const reported = [
    ...quarters.map((month) => ({ form: grid.formOf(month, 3), share: mean })),
    { form: grid.formOf(now, 0, date), share: meanSoFar },
    { form: grid.formOf(quarter, now - quarter, date), share: meanSoFar + (mean * (now - quarter)) / 3 },
    ...months.map((month) => ({ form: grid.formOf(month, 1), share: mean / 3 })),
  ];
  const firstDay = firstDayOf(quarter);
  return {
    reported: Int32Array.from(reported, ({ form }) => form),
    reportedMeans: Float64Array.from(reported, ({ share }) => share),
    quarters: quarters.length,
    firstBridged: grid.stretches.findIndex(({ first }) => first === firstDay),
    dailyMeans: Float64Array.from({ length: date - firstDay }, (_, j) => dayMean(firstDay + j)),
  };
}

/** The prior without stochastic search: each loading's spike equals its slab, and a `linkSlab` of zero asks for the Wishart. */
function toWishartPrior(
  prior: SettledPrior,
  scalings: readonly SeriesScaling[],
  indicators: number,
): DailyModel["prior"] {
  const { slopeVariance, slopeLimit, initialVariance, linkSpike, linkShape, linkRate } = prior;
  const loadingVariances = new Float64Array(indicators).fill(prior.loadingVariance);
  return {
    shape: prior.precisionShape,
    rate: prior.precisionRate,
    slopeVariance,
    slopeLimit,
    initialVariance,
    slabs: loadingVariances,
    spikes: loadingVariances,
    degrees: scalings.length + prior.errorDegrees,
    scales: Float64Array.from(scalings, ({ deviation }) => prior.errorScale ?? deviation * deviation),
    linkSlab: 0,
    linkSpike,
    linkShape,
    linkRate,
  };
}

export function toDailySetup(
  allReleases: readonly DatedRelease[],
  estimates: readonly string[],
  indicators: readonly string[],
  date: number,
  options: DailyNowcastOptions,
): DailySetup {
  const settings = withDefaults(options, dailyNowcastDefaults);
  const { horizon, exactFinal, window = Number.POSITIVE_INFINITY } = settings;
  const prior = priorOf(options);
  const now = monthOfDay(date);
  const used = [...estimates, ...indicators];
  if (used.length > MAX_SERIES) throw new DataError("too-large", `dailyNowcast takes at most ${MAX_SERIES} series.`);
  const known = allReleases.filter(
    ({ series, day, month }) => day <= date && month > now - window && used.includes(series),
  );
  const scalings = scalingsOf(known, estimates, indicators, settings);
  checkRecent(known, date);
  const releases = known.map((release) => {
    const { mean, scale } = scalings[release.series];
    return { ...release, value: (release.value - mean) / scale };
  });

  // An exact final estimate has no error, so it fixes its quarter's growth in the grid and is not among the series.
  const names = exactFinal ? used.slice(1) : used;
  const noisy = releases.filter(({ series }) => names.includes(series));
  const exact = releases.filter(({ series }) => !names.includes(series));
  const quarter = firstMonthOfQuarter(now);
  const quarters = Array.from({ length: BACKCASTS + 1 + horizon }, (_, j) => quarter + 3 * (j - BACKCASTS));
  const firstMonth = firstMonthOfQuarter(releases.reduce((least, { month }) => Math.min(least, month), quarters[0]));
  const endMonth = quarter + 3 * (horizon + 1);
  const months = Array.from({ length: endMonth - firstMonth }, (_, j) => firstMonth + j);
  const cuts = new Set([date, ...releases.filter(isRunning).map(({ day }) => day)]);
  const grid = new DailyGrid(firstMonth, endMonth, cuts, new Map(exact.map(({ month, value }) => [month, value])));

  // Both of these add forms to the grid, so they come before it goes to the kernel.
  const { patterns, sharedDays } = toPatterns(noisy, names, grid);
  const { mean, scale: unit } = scalings[estimates[0]];
  const reported = toReported(grid, quarters, months, date, mean);
  const errorScalings = names.map((name) => scalings[name]);
  return {
    model: {
      ...grid.toKernel(),
      patterns,
      estimates: names.length - indicators.length,
      prior: toWishartPrior(prior, errorScalings, indicators.length),
      ...reported,
      noisyFinal: !exactFinal,
      unit,
    },
    names,
    indicators,
    quarters: quarters.map(quarterName),
    firstMonth,
    endMonth,
    firstBridgedDay: firstDayOf(quarter),
    sharedDays,
  };
}

/** The groups of a draw, in the order in which the kernel records them. */
export function dailyGroups(setup: DailySetup): Group[] {
  const { model, names, indicators, quarters, firstMonth, endMonth, firstBridgedDay } = setup;
  const months = Array.from({ length: endMonth - firstMonth }, (_, j) => monthName(firstMonth + j));
  const days = Array.from(model.dailyMeans, (_, j) => dayName(firstBridgedDay + j));
  return [
    { group: "dynamics", names: ["slope", "dailyDeviation"], traced: true },
    { group: "loadings", names: elementNames("loading", indicators) },
    { group: "included", names: elementNames("included", indicators), unchecked: true },
    { group: "errorCovariance", names: cellNames("errorCovariance", names, names), unchecked: true },
    { group: "links", names: model.prior.linkSlab > 0 ? cellNames("link", names, names) : [], unchecked: true },
    { group: "quarters", names: elementNames("growth", quarters), traced: true },
    { group: "toDate", names: ["monthToDate", "quarterToDate"] },
    { group: "months", names: elementNames("growth", months) },
    { group: "releases", names: elementNames("release", quarters) },
    { group: "days", names: elementNames("growth", days), unchecked: true },
  ];
}
