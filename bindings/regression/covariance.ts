// The choice of standard errors, for `ols` and `iv`.

import { CovarianceKind } from "../../assembly/regression/kinds.ts";
import { BandwidthRule, Kernel as KernelKind } from "../../assembly/statistics/kinds.ts";
import { DataError, NumericalError, OptionError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import {
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  positive,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../core/options.ts";
import { phrase, quotedOption, theOption } from "../core/phrase.ts";
import { count, quote } from "../core/wording.ts";
import { numberValues } from "../data/levels.ts";
import { type Names, namesRule, toNames } from "../data/sample.ts";
import { chiSquaredTest, fTest, type Test } from "../distributions/tails.ts";
import { type Dense, toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";
import type { Weights } from "../resampling/draws.ts";
import { type Effects, effectsOfSets, isNested } from "./fixed-effects.ts";
import type { Grouping, ModelSample } from "./model-sample.ts";

/** The weights of autocovariances in a long-run covariance. */
export type Kernel = "bartlett" | "parzen" | "quadratic-spectral";

export const KERNELS: Readonly<Record<Kernel, KernelKind>> = {
  bartlett: KernelKind.Bartlett,
  parzen: KernelKind.Parzen,
  "quadratic-spectral": KernelKind.QuadraticSpectral,
};

/** Options of clustered and HAC standard errors. Giving one of them chooses that kind. */
export interface RobustOptions {
  /** The column that says which rows belong together, or two such columns for two-way clustering. */
  readonly cluster?: Names;
  /**
   * Whether the small-sample factor of clustered errors counts fixed effects that are nested in the clusters. R's `lm`
   * with dummies counts them, and fixest and Stata's `xtreg` do not. Default: `"count"`.
   */
  readonly nestedEffects?: "count" | "ignore";
  /** The weights of the autocovariances in HAC errors. Default: `"bartlett"`. */
  readonly kernel?: Kernel;
  /**
   * The bandwidth of HAC errors, with which lag j has the weight k(j / bandwidth), up to the number of periods; or the rule that chooses it,
   * from Andrews (1991) or Newey and West (1994). Default: `"andrews"`.
   */
  readonly bandwidth?: number | "andrews" | "newey-west";
  /** Newey and West's number of lags, in place of `bandwidth`. It stands for a bandwidth of `hacLags + 1`. */
  readonly hacLags?: number;
  /** Filters the scores by a VAR(1) before HAC errors are computed. Default: false. */
  readonly prewhiten?: boolean;
}

export const robustRules: Rules<RobustOptions> = {
  cluster: {
    ...namesRule,
    expected: "a column's name, or an array of one or two",
    accepts: (value) => namesRule.accepts(value) && [1, 2].includes(toNames(value as Names).length),
  },
  nestedEffects: oneOf("count", "ignore"),
  kernel: keyOf(KERNELS),
  bandwidth: either(positive, oneOf("andrews", "newey-west")),
  hacLags: integer(0, 1_000_000),
  prewhiten: flag,
};

export const robustDefaults = {
  nestedEffects: "count",
  kernel: "bartlett",
  bandwidth: "andrews",
  prewhiten: false,
} as const satisfies Defaults<RobustOptions>;

const KINDS = {
  classical: CovarianceKind.Classical,
  hc0: CovarianceKind.HC0,
  hc1: CovarianceKind.HC1,
  hc2: CovarianceKind.HC2,
  hc3: CovarianceKind.HC3,
  cluster: CovarianceKind.Cluster,
  hac: CovarianceKind.HAC,
  bekker: CovarianceKind.Bekker,
  corrected: CovarianceKind.Corrected,
} as const;

/** How the standard errors were computed. */
export interface CovarianceRecord<Method extends string> {
  readonly method: Method;
  /** The number of clusters. With two-way clusters it is the smaller of the two. */
  readonly clusters?: number;
  /** The two dimensions of two-way clusters. */
  readonly twoWay?: readonly { readonly name: string; readonly clusters: number }[];
  /** Present if the small-sample factor leaves out fixed effects that are nested in the clusters. */
  readonly nestedEffects?: "ignore";
  readonly kernel?: Kernel;
  /** The bandwidth that was used. With Bartlett's kernel, the Newey-West rule gives a whole number of lags plus one. */
  readonly bandwidth?: number;
  readonly prewhitened?: boolean;
}

const HAC_OPTIONS = ["kernel", "bandwidth", "hacLags", "prewhiten"] as const;

/** The kind of errors that the options name or imply, or else `fallback`. Throws if they ask for two kinds. */
export function chooseCovariance<Method extends keyof typeof KINDS>(
  caller: string,
  options: RobustOptions & { readonly covariance?: Method },
  fallback: Method,
): Method | "cluster" | "hac" {
  const implied = HAC_OPTIONS.some((name) => options[name] !== undefined) ? "hac" : fallback;
  // Turning prewhitening off does not conflict with another kind of errors.
  const given = HAC_OPTIONS.filter((name) => options[name] !== false);
  const method = options.covariance ?? (options.cluster === undefined ? implied : "cluster");
  if (method !== "hac") refuseUnused(caller, options, given, "HAC errors");
  if (method !== "cluster") refuseUnused(caller, options, ["cluster", "nestedEffects"], "clustered errors");
  else if (options.cluster === undefined)
    throw new OptionError(
      "missing-option",
      phrase`${caller}: clustered errors need ${theOption("cluster")}, a column's name.`,
    );
  if (options.hacLags !== undefined)
    refuseUnused(caller, options, ["bandwidth"], phrase`no ${quotedOption("hacLags")}`);
  return method;
}

export interface Covariance<Method extends string> {
  /** The errors as the kernels take them. */
  readonly kernel: Parameters<Kernels["instrumentalVariables"]>[2];
  /** None, one, or for two-way clusters the dimension with fewer, the other and their intersection. */
  readonly clusterings: readonly Pick<Grouping, "numbers" | "count">[];
  /** The number of clusters in the dimension that has fewest. */
  readonly clusters: number | undefined;
  /** Makes the result's record, given the bandwidth that the kernel used. */
  readonly describe: (bandwidth: number) => CovarianceRecord<Method>;
}

function clustersOf(sample: ModelSample, name: string): Grouping {
  const groups = sample.groups(name);
  if (groups.count > 1) return groups;
  throw new DataError("constant-series", `${quote(name)} puts all rows in one cluster. At least two are needed.`);
}

function intersectionOf(first: Grouping, second: Grouping): Pick<Grouping, "numbers" | "count"> {
  const pairs = new Float64Array(first.numbers.length);
  for (let t = 0; t < pairs.length; t++) pairs[t] = first.numbers[t] * second.count + second.numbers[t];
  const { distinct, numbers } = numberValues(pairs);
  return { numbers, count: distinct.length };
}

/** Each row's period from 0, for HAC errors. It is empty if the rows are consecutive. */
function periodsOf(sample: ModelSample, variables: number): Int32Array {
  const times = sample.times();
  if (!times)
    throw new OptionError(
      "invalid-option",
      phrase`HAC errors are for one series, but the rows are of several units. Give ${theOption("cluster")} instead.`,
    );
  if (times.every((time, t) => time === times[0] + t)) return new Int32Array(0);
  const first = times.reduce((a, b) => Math.min(a, b));
  const last = times.reduce((a, b) => Math.max(a, b));
  checkCells((last - first + 1) * variables, "With their gaps, the scores of HAC errors");
  return Int32Array.from(times, (time) => time - first);
}

/** Throws if a given bandwidth is longer than the sample. All scores then get nearly one weight, and they add up to zero. */
function checkBandwidth({ bandwidth, hacLags }: RobustOptions, periods: Int32Array, rows: number): void {
  const span = periods.length === 0 ? rows : periods.reduce((a, b) => Math.max(a, b)) + 1;
  const [name, value, most] =
    hacLags === undefined ? (["bandwidth", bandwidth, span] as const) : (["hacLags", hacLags, span - 1] as const);
  if (typeof value === "number" && value > most)
    throw new OptionError(
      "invalid-option",
      phrase`With ${count(span, "period")}, ${theOption(name)} can be at most ${most}, and should be far less. Leave it out to have it chosen.`,
    );
}

/** The rank of the effects that are nested in no dimension of the clusters. A constant always counts. */
function unnestedRank({ sets, kernel }: Effects, dimensions: readonly Grouping[]): number {
  const unnested = sets.filter((set) => !dimensions.some((clusters) => isNested(set, clusters)));
  return unnested.length === sets.length
    ? kernel.rank
    : Math.max(effectsOfSets(unnested, kernel.dummies.roots).rank, 1);
}

export function prepareCovariance<Method extends keyof typeof KINDS>(
  method: Method,
  options: RobustOptions,
  model: { readonly sample: ModelSample; readonly effects: Effects },
  coefficients: number,
): Covariance<Method> {
  const { sample, effects } = model;
  const settings = withDefaults(options, robustDefaults);
  const { kernel, hacLags, prewhiten, nestedEffects } = settings;
  const bandwidth = hacLags === undefined ? settings.bandwidth : hacLags + 1;
  const dimensions = toNames(options.cluster).map((name) => clustersOf(sample, name));
  const [fewer, other] = [...dimensions].sort((a, b) => a.count - b.count);
  const further = other ? [other, intersectionOf(fewer, other)] : [];
  const rule =
    { andrews: BandwidthRule.Andrews, "newey-west": BandwidthRule.NeweyWest }[bandwidth] ?? BandwidthRule.Given;
  const countedEffects = nestedEffects === "ignore" ? unnestedRank(effects, dimensions) : effects.kernel.rank;
  const periods = method === "hac" ? periodsOf(sample, coefficients) : new Int32Array(0);
  checkBandwidth(options, periods, sample.size);
  return {
    kernel: {
      choice: {
        kind: KINDS[method],
        clusters: fewer?.numbers ?? new Int32Array(0),
        kernel: KERNELS[kernel],
        rule,
        bandwidth: typeof bandwidth === "number" ? bandwidth : 0,
        prewhiten,
      },
      furtherClusters: further.map(({ numbers }) => numbers),
      periods,
      countedEffects,
    },
    clusterings: fewer ? [fewer, ...further] : [],
    clusters: fewer?.count,
    describe: (used) => ({
      method,
      ...(fewer && { clusters: fewer.count }),
      ...(other && { twoWay: dimensions.map(({ name, count }) => ({ name, clusters: count })) }),
      ...(countedEffects < effects.kernel.rank && { nestedEffects: "ignore" }),
      ...(method === "hac" && { kernel, bandwidth: used, prewhitened: prewhiten }),
    }),
  };
}

/**
 * The F test that all slopes are zero, from its chi-squared form. There is none if their covariance is singular, as it
 * is with more slopes than clusters less one.
 */
export function slopesTest(
  statistic: number,
  slopes: number,
  degrees: number | undefined,
  clusters: number | undefined,
): { fTest?: Test } {
  if (!Number.isFinite(statistic) || slopes === 0 || slopes >= (clusters ?? Number.POSITIVE_INFINITY)) return {};
  if (degrees !== undefined) return { fTest: fTest(statistic / slopes, slopes, degrees) };
  return { fTest: chiSquaredTest(statistic, slopes) };
}

/** With fewer clusters than this, clustered t tests tend to reject too often. */
export const FEW_CLUSTERS = 40;
/** With this many clusters or fewer, signs alone give too few distinct draws (Webb 2023). */
const VERY_FEW_CLUSTERS = 12;
/** Past this share of the rows, a bandwidth makes the usual critical values far too small (Kiefer and Vogelsang 2005). */
const WIDE_BANDWIDTH = 0.25;

/** The responses to each cluster's multiplier are tabulated if they take at most this many numbers. */
const MOST_TABULATED = 4_000_000;
/** Refitting one row of one response costs about as much as reading this many numbers of that table. */
const REFITTING_COST = 30;

/** Whether a wild bootstrap's draws should be read from a table of so many cells, instead of passing over the rows. */
export function isWorthTabulating(cells: number, cellsOfResponse: number, rows: number): boolean {
  return cells <= MOST_TABULATED && cellsOfResponse <= REFITTING_COST * rows;
}

/** The multipliers that suit a wild bootstrap of so many clusters. */
export function defaultWeights(clusters: number): Weights {
  return clusters > VERY_FEW_CLUSTERS ? "rademacher" : "webb";
}

/** Warns of a bandwidth that is too wide, and of a panel whose errors were left unclustered by default. */
export function covarianceWarnings(
  { method, bandwidth = 0 }: CovarianceRecord<string>,
  options: { readonly covariance?: string },
  sample: ModelSample,
): string[] {
  const { size, fixedEffects } = sample;
  if (bandwidth > WIDE_BANDWIDTH * size)
    return [
      `The bandwidth is ${Math.round((100 * bandwidth) / size)}% of the ${size} rows, so the standard errors are noisy and tend to be too small.`,
    ];
  if (fixedEffects.length === 0 || options.covariance !== undefined || method === "cluster" || method === "hac")
    return [];
  // In a panel the units are usually the set that has the most levels and is no combination of columns.
  const [units = fixedEffects[0]] = fixedEffects
    .filter((name) => !name.includes(":"))
    .sort((a, b) => sample.groups(b).count - sample.groups(a).count);
  return [
    `The standard errors take all rows as independent, but fixed effects seldom remove all correlation within a group. Set the option "cluster", for example to ${quote(units)}.`,
  ];
}

export function repairWarnings(repaired: boolean): string[] {
  if (!repaired) return [];
  return [
    "Two-way clustering gave a negative variance, so the covariance's negative eigenvalues were set to zero. The standard errors are unreliable; consider one dimension of clusters.",
  ];
}

export function checkedCovariance(covariance: Dense): number[][] {
  if (covariance.values.every(Number.isFinite)) return toRows(covariance);
  throw new NumericalError(
    "overflow",
    "The coefficients' covariance is not finite. Rescale the data, or do not prewhiten.",
  );
}
