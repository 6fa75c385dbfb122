import { reversedLimits } from "#data/reversed-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkedLater, checkOptions, flag, integer, keyOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { type Dense, denseOfRows, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { type LagOrderOptions, lagOrderRules } from "../../timeseries/system.ts";
import { type Detrending, POWERS } from "../../timeseries/terms.ts";
import { schwertLags } from "../../timeseries/unit-root/unit-root-test.ts";
import { RankModel, type RankResult, significanceRule } from "../rank-model.ts";
import { testRanks } from "./johansen.ts";

const FAMILIES = {
  plain: LimitFamily.Reversed,
  augmented: LimitFamily.ReversedAugmented,
  efficient: LimitFamily.ReversedEfficient,
} as const;
const JOHANSEN_CASES = { none: "none", constant: "restricted-constant", trend: "restricted-trend" } as const;
const MAX_SERIES = 30;

/** Options of {@link reversedRank}. `lags` is for Johansen's test, which gives the other end of the set of ranks. */
export interface ReversedRankOptions extends LagOrderOptions, ControlOptions {
  /** What is taken out of the series first. Default: `"constant"`. */
  readonly deterministic?: Detrending;
  /**
   * `"augmented"` adds the common trends to the instruments. `"efficient"` tests the residuals of the first series on the last,
   * with leads and lags, so the last must not be cointegrated. Default: `"plain"`.
   */
  readonly statistic?: "plain" | "augmented" | "efficient";
  /** The lags of the long-run covariance. Zero leaves out the correction. Power falls as they grow. Default: 4 (n / 100)^(1/4). */
  readonly hacLags?: number;
  /** Takes the long-run covariance from the residuals of two auxiliary regressions, which gives more power. Default: true. */
  readonly refined?: boolean;
  /** For `"augmented"`: n - 1 rows of weights that give integrated series, of which the rank r uses the first n - r. Default: Johansen's least stationary. */
  readonly trends?: MatrixInput;
  /** For `"efficient"`: the leads, and as many lags. Default: 2. */
  readonly leads?: number;
  /** Of each test. Default: 0.05. */
  readonly significance?: number;
}

/** The result of {@link reversedRank}. Its `rank` is the highest that is not rejected. */
export interface ReversedRank extends RankResult {
  readonly kind: "reversed-rank";
  /** Of each rank against lower ones, from the full rank down to 1. */
  readonly tests: readonly (Test & { readonly rank: number })[];
  /** The most stationary first, each with its largest weight at one. The first `rank` estimate the cointegrating vectors. */
  readonly vectors: number[][];
  /** By Johansen's trace test: upward from 0, and downward for as long as it accepts. */
  readonly johansenRank: number;
  readonly topDownRank: number;
  /** From Johansen's rank to this one; empty if they conflict. It holds the true rank with a probability of at least 1 - 2 significance. */
  readonly rankSet: readonly number[];
  readonly statistic: "plain" | "augmented" | "efficient";
  readonly hacLags: number;
  readonly refined: boolean;
}

export const reversedRankRules: Rules<ReversedRankOptions> = {
  ...lagOrderRules,
  ...controlRules,
  deterministic: keyOf(POWERS),
  statistic: keyOf(FAMILIES),
  hacLags: integer(0, 1_000_000),
  refined: flag,
  trends: checkedLater("a matrix"),
  leads: integer(0, 100),
  significance: significanceRule,
};

function trendsOf(given: MatrixInput | undefined, vectors: readonly number[][]): Dense {
  const n = vectors.length;
  if (given === undefined) return denseOfRows(vectors.map((vector) => vector.slice(0, n)).reverse(), n);
  const trends = toDense(given, "trends");
  if (trends.rows === n - 1 && (trends.cols === n || n === 1)) return trends;
  throw new OptionError(
    "invalid-option",
    phrase`reversedRank: ${theOption("trends")} needs ${n - 1} rows of ${n} weights.`,
  );
}

function withLargestAtOne(vector: readonly number[]): number[] {
  const largest = vector.reduce((most, weight) => (Math.abs(weight) > Math.abs(most) ? weight : most));
  return vector.map((weight) => weight / largest);
}

export function* reversedRankJob(data: Data, options: ReversedRankOptions = {}): Job<ReversedRank> {
  checkOptions("reversedRank", options, reversedRankRules);
  const {
    deterministic = "constant",
    statistic = "plain",
    refined = true,
    leads = 2,
    lags,
    maxLags,
    significance,
  } = options;
  if (statistic !== "augmented") refuseUnused("reversedRank", options, ["trends"], 'the statistic "augmented"');
  if (statistic !== "efficient") refuseUnused("reversedRank", options, ["leads"], 'the statistic "efficient"');
  const model = RankModel.of("reversedRank", data, {
    lags,
    maxLags,
    significance,
    deterministic: JOHANSEN_CASES[deterministic],
  });
  const { y } = model.system.kernel;
  const [n, terms] = [y.rows, POWERS[deterministic]];
  // A detrended series is all but uncorrelated with its own partial sums, whether or not it is stationary.
  if (n === 1 && terms > 0)
    throw new DataError(
      "shape-mismatch",
      "reversedRank has no power for one series with a mean. Use stationarityTest.",
    );
  if (n > MAX_SERIES) throw new DataError("too-large", `reversedRank takes at most ${MAX_SERIES} series, not ${n}.`);
  const { hacLags = schwertLags(4, y.cols) } = options;
  checkRowCount(
    "reversedRank",
    y.cols,
    Math.max(hacLags, terms + n * (statistic === "efficient" ? 2 * leads + 3 : 3)) + 2 * leads + 3,
  );
  const johansen = yield* testRanks(model, {});
  const problem = {
    y,
    terms,
    family: FAMILIES[statistic],
    bandwidth: hacLags + 1,
    refined,
    trends: trendsOf(options.trends, johansen.vectors),
    leads,
  };
  const { statistics, vectors } = engine.run((kernels) => kernels.reversedStatistics(problem));
  if (statistics.some(Number.isNaN))
    throw new DataError(
      "collinear",
      "The series, their partial sums or the given trends are collinear. Leave one out.",
    );
  const members = johansen.names.map(
    (_, i) => [i === 0 ? LimitFamily.Reversed : FAMILIES[statistic], n, n - i] as const,
  );
  const { limits, warnings } = yield* limitsOf(reversedLimits, { variant: terms, members });
  const tests = limits.map((limit, i) => ({ rank: n - i, ...limit.test(statistics[n - i - 1], "upper") }));
  const accepts = ({ pValue }: Test): boolean => pValue > model.significance;
  const rank = tests.find(accepts)?.rank ?? 0;
  const conflict = `Johansen's test finds at least ${johansen.rank} relations and the reversed test at most ${rank}, so no rank passes both. The relations may be persistent, or the lags too few.`;
  return {
    kind: "reversed-rank",
    ...model.result(johansen.rank, [...warnings, ...(johansen.rank > rank ? [conflict] : [])]),
    rank,
    deterministic,
    observations: y.cols,
    tests,
    vectors: toRows(vectors).map(withLargestAtOne),
    johansenRank: johansen.rank,
    topDownRank: johansen.tests.findLastIndex(({ trace }) => !accepts(trace)) + 1,
    rankSet: Array.from({ length: Math.max(rank - johansen.rank + 1, 0) }, (_, i) => johansen.rank + i),
    statistic,
    hacLags,
    refined,
  };
}

/**
 * Breitung's (1998) tests of each rank against lower ones, so that cointegration is the null. They need no VAR.
 * With Johansen's test they give a confidence set for the rank.
 * @example reversedRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { hacLags: 12 }).rankSet;
 */
export function reversedRank(data: Data, options: ReversedRankOptions = {}): ReversedRank {
  return runJob(reversedRankJob(data, options), options);
}
