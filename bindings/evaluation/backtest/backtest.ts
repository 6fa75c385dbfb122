import { DataError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkOptions, flag, integer, listOf, oneOf, probability, text } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { type Frequency, periodName } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { createPanel, type Data, getSeries, type Panel } from "../../data/panel.ts";
import { lastObserved, type Series, withValues } from "../../data/series.ts";
import { transformSeries } from "../../data/transform.ts";
import { DEFAULT_LEVEL, type Interval, normalInterval } from "../../distributions/normal.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { levelWarnings } from "../../nowcast/dynamic-factor/factor-data.ts";
import { defaultTarget, findUnit } from "../../nowcast/target.ts";
import type { Imported } from "../user-code.ts";
import { type BacktestModel, modelsRule, resolveModels } from "./backtest-models.ts";
import { type ChainProblem, cellsPerFit, runForecastChains } from "./forecast-chains.ts";
import type { NamedModel } from "./forecasters.ts";
import {
  Clock,
  knownAt,
  type OriginOptions,
  originRules,
  positionAmong,
  type Schedule,
  toSchedule,
} from "./origins.ts";
import { type BacktestScore, type Combination, combine, type Entry, scoreEntries } from "./track-record.ts";

/** Options of {@link backtest}. */
export interface BacktestOptions extends OriginOptions, ControlOptions {
  /** Default: the only series, the only quarterly one, or else `GDPC1` or `GDP`. */
  readonly target?: string;
  /** Names of our models, or any models under names of your own. Default: `["factor", "bridge"]`, or for one series `["mean"]`. */
  readonly models?: readonly NamedModel["model"][] | Readonly<Record<string, BacktestModel>>;
  /** The model that the others are tested against. One of ours is added if it is not among them. Default: `"ar"`, an AR(1). */
  readonly benchmark?: string;
  /** Of the `models`. Each is scored under a name like `combined-mean`. */
  readonly combinations?: readonly Combination[];
  /** The factor model is estimated at one origin in this many, and keeps its parameters between. Default: 1. */
  readonly refitEvery?: number;
  /** With `vintages`: `"first"` scores against each period's first release. Default: `"latest"`, the value in the data. */
  readonly release?: "latest" | "first";
  /** States a growth rate in annualized percent, if its transformation is known. Default: false. */
  readonly annualize?: boolean;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** For models that draw. Default: a random one, which the result records. */
  readonly seed?: number;
}

/** One model's forecast of one period at one origin. */
export interface BacktestForecast {
  readonly model: string;
  readonly origin: string;
  readonly period: string;
  readonly horizon: number;
  readonly estimate: number;
  readonly standardError?: number;
  readonly interval?: Interval;
  readonly outcome?: number;
}

/** The result of {@link backtest}. */
export interface Backtest {
  readonly kind: "backtest";
  readonly target: string;
  readonly unit: string;
  readonly models: readonly string[];
  readonly benchmark: string;
  /** From the longest horizon to the shortest. */
  readonly scores: readonly BacktestScore[];
  readonly forecasts: readonly BacktestForecast[];
  readonly outcomes: Series;
  readonly origins: readonly string[];
  /** What horizons and lags count. Absent for undated data. */
  readonly frequency?: Frequency;
  /** Absent if real vintages were given. */
  readonly publicationLags?: Readonly<Record<string, number>>;
  readonly level: number;
  /** Absent if no model can draw. */
  readonly seed?: number;
  readonly warnings: readonly string[];
}

/** Warm starts run through this many origins, or the next multiple of `refitEvery`. It does not depend on the workers. */
const CHAIN_LENGTH = 12;

function toEntries(problem: ChainProblem, cells: Float64Array, scale: number): Entry[] {
  const { schedule, models } = problem;
  const whole = getSeries(schedule.data, schedule.target);
  const clock = new Clock(schedule.calendar);
  return schedule.origins.flatMap((origin, i) => {
    const [own] = knownAt(schedule, origin, schedule.target).series;
    const start = positionAmong(own, 0, whole);
    return origin.wanted.map((position, k) => ({
      origin: origin.name,
      position,
      horizon: clock.endOf(whole, position) - origin.tick,
      known: (at: number) => scale * own.values[at - start],
      lastKnown: start + lastObserved(own),
      forecasts: models.map((_, m) => {
        const at = (i * models.length + m) * cellsPerFit(problem) + 1 + 2 * k;
        return { estimate: scale * cells[at], standardError: scale * cells[at + 1] };
      }),
    }));
  });
}

function fitWarnings(problem: ChainProblem, cells: Float64Array): string[] {
  const { schedule, models } = problem;
  return models.flatMap(({ name }, m) => {
    const short = schedule.origins.filter((_, i) => cells[(i * models.length + m) * cellsPerFit(problem)] === 1);
    return short.length === 0
      ? []
      : `The model ${quote(name)} did not converge at ${count(short.length, "origin")}, first at ${short[0].name}.`;
  });
}

/** Each period's value in the earliest vintage that has it. */
function firstReleases(latest: Series, vintages: readonly Panel[]): Series {
  const releases = vintages
    .map((vintage) => getSeries(vintage, latest.name))
    .map((one) => transformSeries(one, one.pendingTransformation));
  const starts = releases.map((one) => positionAmong(one, 0, latest));
  return withValues(
    latest,
    latest.values.map(
      (_, t) => releases.map(({ values }, v) => values[t - starts[v]]).find(Number.isFinite) ?? Number.NaN,
    ),
  );
}

function lagWarnings({ data, calendar, lags = [] }: Schedule, { publicationLags }: OriginOptions): string[] {
  const stale = data.series.filter((_, j) => calendar?.frequency === "monthly" && lags[j] > 12).map(({ name }) => name);
  if (stale.length === 0 || publicationLags !== undefined) return [];
  return [
    `These series end over a year before the others, and are taken to be that late at every origin: ${quoteList(stale)}.`,
  ];
}

export function* backtestJob(input: Data, options: BacktestOptions = {}, imported?: Imported): Job<Backtest> {
  checkOptions("backtest", options, {
    ...originRules,
    ...controlRules,
    target: text,
    models: modelsRule(),
    benchmark: text,
    combinations: listOf(oneOf("mean", "median", "inverse-mse")),
    refitEvery: integer(1, 10_000),
    release: oneOf("latest", "first"),
    annualize: flag,
    level: probability,
    seed: seedRule,
  });
  const data = createPanel(input);
  const { target = data.series.length === 1 ? data.series[0].name : defaultTarget(data) } = options;
  const { benchmark = "ar", refitEvery = 1, level = DEFAULT_LEVEL } = options;
  if (options.release === "first" && !options.vintages)
    throw new OptionError("missing-option", phrase`backtest: first releases need ${theOption("vintages")}.`);
  for (const series of data.series) checkNumeric(series);
  const { models, asked, code, modules } = resolveModels(data, options.models, benchmark, imported);
  const combinations = [...new Set(options.combinations)];
  const names = [...models.map(({ name }) => name), ...combinations.map((name) => `combined-${name}`)];
  if (new Set(names).size < names.length)
    throw new OptionError("invalid-option", "backtest: a model has the name of a combination. Rename it.");
  const schedule = toSchedule(data, target, options);
  const latest = transformSeries(getSeries(data, target), getSeries(data, target).pendingTransformation);
  const { scale, unit } = findUnit(latest, options.annualize ?? false);
  const draws = models.some(({ model }) => typeof model === "number" || model.model === "bsts");
  const seed = draws ? (options.seed ?? drawSeed()) : 0;
  const chainLength = refitEvery * Math.ceil(CHAIN_LENGTH / refitEvery);
  const slots = schedule.origins.reduce((most, { wanted }) => Math.max(most, wanted.length), 0);
  const problem = { schedule, models, refitEvery, chainLength: Math.min(chainLength, schedule.origins.length), slots };
  const { values } = yield {
    task: { name: "forecast-chains", run: runForecastChains, code, modules },
    problem,
    span: { seed, first: 0, count: Math.ceil(schedule.origins.length / chainLength) },
    steps: problem.chainLength,
  };

  const entries = toEntries(problem, values.values, scale);
  combine(entries, asked, combinations);
  const released = options.release === "first" ? firstReleases(latest, schedule.vintages) : latest;
  const outcomes = {
    ...withValues(
      released,
      released.values.map((value) => scale * value),
    ),
    unit,
  };
  const scores = scoreEntries(entries, names, names.indexOf(benchmark), outcomes, level);
  const unscored = names.filter((name) => !scores.some(({ model }) => model === name));
  if (unscored.length > 0)
    throw new DataError("too-few-rows", `No forecast of ${quoteList(unscored)} is for a period that has an outcome.`);
  const forecasts = entries.flatMap(({ origin, position, horizon, forecasts: all }) =>
    all.flatMap(({ estimate, standardError = Number.NaN }, m) =>
      Number.isNaN(estimate)
        ? []
        : {
            model: names[m],
            origin,
            period: periodName(outcomes.calendar, position),
            horizon,
            estimate,
            ...(standardError >= 0 && { standardError, interval: normalInterval(estimate, standardError, level) }),
            ...(!Number.isNaN(outcomes.values[position]) && { outcome: outcomes.values[position] }),
          },
    ),
  );
  const { lags, calendar } = schedule;
  const untransformed = { ...data, series: data.series.filter((series) => !series.pendingTransformation) };
  const usesFactors = models.some(({ model }) => typeof model !== "number" && model.model === "factor");
  return {
    kind: "backtest",
    target,
    unit,
    models: names,
    benchmark,
    scores,
    forecasts,
    outcomes,
    origins: schedule.origins.map(({ name }) => name),
    ...(calendar && { frequency: calendar.frequency }),
    ...(lags && { publicationLags: Object.fromEntries(data.series.map(({ name }, j) => [name, lags[j]])) }),
    level,
    ...(draws && { seed }),
    warnings: [
      ...(usesFactors ? levelWarnings(untransformed) : []),
      ...lagWarnings(schedule, options),
      ...fitWarnings(problem, values.values),
    ],
  };
}

/**
 * Forecasts a series at each past origin from what was known then, and scores the forecasts by horizon. The data give the
 * outcomes. With no `vintages` they also give each origin's data, cut by publication lags: revisions are then ignored.
 * @example backtest(usEconomy(), { from: "2018Q1", to: "2019Q4", annualize: true }).scores;
 */
export function backtest(data: Data, options: BacktestOptions = {}): Backtest {
  return runJob(backtestJob(data, options), options);
}
