import { Summary } from "../../../assembly/mcmc/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions } from "../../core/options.ts";
import { drawSeed } from "../../core/seed.ts";
import { quote, quoteList, suggest } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { Posterior, type PosteriorCoefficient, type PosteriorPaths, type Sampling } from "../../mcmc/posterior.ts";
import { planChains, runChains } from "../../mcmc/sampling.ts";
import type { DensityNowcast } from "../bsts/bsts.ts";
import {
  type DailyNowcastOptions,
  type DailySetup,
  dailyGroups,
  dailyNowcastRules,
  dayOf,
  priorOf,
  toDailySetup,
} from "./daily-model.ts";
import { type DataRelease, type DatedRelease, dayName, monthName, toReleases } from "./releases.ts";

/** A quarter's true growth, and its final estimate, which adds that release's noise. */
export interface QuarterDensity extends DensityNowcast {
  readonly period: string;
  readonly release: DensityNowcast;
}

/** What stochastic search found. */
export interface DailySelection {
  readonly names: readonly string[];
  /** For each indicator, the chance that its loading is in the slab. */
  readonly inclusionProbabilities: readonly number[];
  /** Above the diagonal: the chance that two series' errors are linked. Only days that they share speak of that. */
  readonly linkProbabilities: number[][];
  readonly sharedDays: number[][];
  /** The indicators that are linked to the first series with a chance over one half. */
  readonly selected: readonly string[];
}

/** The result of {@link dailyNowcast}: the density of the running quarter's growth. Days and months are in units that add up to the quarter's. */
export interface DailyNowcast extends DensityNowcast, Sampling {
  readonly kind: "daily-nowcast";
  readonly date: string;
  readonly period: string;
  /** Draws of the running quarter's growth. */
  readonly predictive: Float64Array;
  /** The two before it, it, and those after. */
  readonly quarters: readonly QuarterDensity[];
  /** Up to the day before the date. */
  readonly monthToDate: DensityNowcast;
  readonly quarterToDate: DensityNowcast;
  readonly months: PosteriorPaths;
  /** The running quarter's, up to the day before the date. */
  readonly days: PosteriorPaths;
  /** `slope` (phi), `dailyDeviation`, and the scaled indicators' loadings. */
  readonly coefficients: readonly PosteriorCoefficient[];
  /** Of the scaled series that `names` lists. */
  readonly errorCovariance: number[][];
  readonly names: readonly string[];
  readonly selection?: DailySelection;
  readonly method: NonNullable<DailyNowcastOptions["method"]>;
  readonly warnings: readonly string[];
}

const METHOD = "dailyNowcast";
const PILOT = { chains: 1, burnIn: 300, draws: 500, thin: 1, keep: [] };

function* sample(
  setup: DailySetup,
  options: Partial<DailyNowcastOptions>,
  firstStream: number,
  more: boolean,
): Job<Posterior> {
  const plan = planChains(METHOD, dailyGroups(setup), options);
  return new Posterior(plan, yield* runChains("dailyChains", setup.model, plan, { firstStream, more }));
}

/** Scales the loadings' spike and slab by their spread under the vague prior. */
function* withSearch(setup: DailySetup, options: DailyNowcastOptions): Job<DailySetup> {
  const { spike, slab, loadingScale, linkSlab } = priorOf(options);
  const scales = loadingScale
    ? setup.indicators.map(() => loadingScale)
    : (yield* sample(setup, { ...PILOT, seed: options.seed }, 100, true)).values("loadings", Summary.Deviation);
  const [spikes, slabs] = [spike, slab].map((share) =>
    Float64Array.from(scales, (scale) => share * scale * share * scale),
  );
  return { ...setup, model: { ...setup.model, prior: { ...setup.model.prior, spikes, slabs, linkSlab } } };
}

export function seriesOf(
  releases: readonly DatedRelease[],
  options: DailyNowcastOptions,
): { estimates: readonly string[]; indicators: readonly string[] } {
  const estimates = toNames(options.target);
  const others = [...new Set(releases.map(({ series }) => series))].filter((name) => !estimates.includes(name));
  const indicators = options.indicators === undefined ? others : toNames(options.indicators);
  const unknown = indicators.find((name) => !others.includes(name));
  if (unknown !== undefined)
    throw new DataError("unknown-series", `There is no indicator ${quote(unknown)}. ${suggest(unknown, others)}`);
  if (estimates.length === 0 || new Set([...estimates, ...indicators]).size < estimates.length + indicators.length)
    throw new OptionError("invalid-option", `${METHOD}: name at least one "target", and no series twice.`);
  if (
    options.exactFinal &&
    estimates.length === 1 &&
    (indicators.length === 0 || (options.method ?? "wishart") !== "wishart")
  )
    throw new OptionError(
      "invalid-option",
      `${METHOD}: with "exactFinal", this needs an earlier estimate in "target" too.`,
    );
  return { estimates, indicators };
}

const densityOf = ({ estimate, standardError, interval }: PosteriorCoefficient): DensityNowcast => ({
  estimate,
  standardError,
  interval,
});

export function* nowcastOn(
  releases: readonly DatedRelease[],
  date: number,
  options: DailyNowcastOptions,
  more = false,
): Job<DailyNowcast> {
  const { method = "wishart" } = options;
  const { estimates, indicators } = seriesOf(releases, options);
  const setUp = function* (chosen: readonly string[]): Job<DailySetup> {
    const plain = toDailySetup(releases, estimates, chosen, date, options);
    return method === "wishart" ? plain : yield* withSearch(plain, options);
  };
  let setup = yield* setUp(indicators);
  let posterior = yield* sample(setup, options, 0, more || method === "two-step");
  const linkProbabilities = method === "wishart" ? [] : posterior.matrix("links", setup.names.length);
  const withFirst = (rows: readonly number[][], name: string): number => rows[0][setup.names.indexOf(name)];
  const selection =
    method === "wishart"
      ? undefined
      : {
          names: setup.names,
          inclusionProbabilities: posterior.values("included"),
          linkProbabilities,
          sharedDays: setup.sharedDays,
          selected: indicators.filter((name) => withFirst(linkProbabilities, name) > 0.5),
        };
  const apart = selection ? indicators.filter((name) => withFirst(selection.sharedDays, name) === 0) : [];
  const unshared = `No release of ${quote(setup.names[0])} falls on a day with ${quoteList(apart)}, so the data say next to nothing of those links.`;
  if (selection && method === "two-step") {
    setup = yield* setUp(selection.selected);
    posterior = yield* sample(setup, options, 0, more);
  }
  const noisy = posterior.coefficients("releases");
  const quarters = posterior.coefficients("quarters").map((growth, j) => ({
    period: setup.quarters[j],
    ...densityOf(growth),
    release: { ...densityOf(noisy[j]), estimate: growth.estimate },
  }));
  const { release, ...running } = quarters[2];
  const [monthToDate, quarterToDate] = posterior.coefficients("toDate").map(densityOf);
  const sampling = posterior.sampling();
  return {
    kind: "daily-nowcast",
    date: dayName(date),
    ...running,
    predictive: columnRange(posterior.drawsOf("quarters"), 2, 1).values,
    quarters,
    monthToDate,
    quarterToDate,
    months: posterior.paths("months", ["growth"], { frequency: "monthly", start: monthName(setup.firstMonth) }),
    days: posterior.paths("days", ["growth"], { frequency: "daily", start: dayName(setup.firstBridgedDay) }),
    coefficients: posterior.coefficients("dynamics", "loadings"),
    errorCovariance: posterior.matrix("errorCovariance", setup.names.length),
    names: setup.names,
    ...(selection && { selection }),
    method,
    ...sampling,
    warnings: [...sampling.warnings, ...(apart.length > 0 ? [unshared] : [])],
  };
}

export function* dailyNowcastJob(
  data: readonly DataRelease[] | TableData,
  options: DailyNowcastOptions,
): Job<DailyNowcast> {
  checkOptions(METHOD, options, dailyNowcastRules);
  const releases = toReleases(data, toNames(options.target));
  return yield* nowcastOn(releases, options.date === undefined ? (releases.at(-1)?.day ?? 0) : dayOf(options.date), {
    ...options,
    seed: options.seed ?? drawSeed(),
  });
}

/**
 * A density for quarterly growth on any day, from a table of releases with the columns series, released, period and value (Hautsch and Yang 2014).
 * @example dailyNowcast(usReleases(), { target: "GDPC1", date: "2019-11-20", window: 120, seed: 1 }).interval;
 */
export function dailyNowcast(data: readonly DataRelease[] | TableData, options: DailyNowcastOptions): DailyNowcast {
  return runJob(dailyNowcastJob(data, options), options);
}
