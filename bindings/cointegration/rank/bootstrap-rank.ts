import { Tails } from "../../../assembly/resampling/kinds.ts";
import { checkOptions, type Defaults, flag, integer, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import {
  type DrawRecord,
  drawDefaults,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { checkEnoughDraws } from "../../resampling/intervals.ts";
import type { BootstrapTest } from "../../resampling/p-value.ts";
import { unusedWeightsWarnings } from "../../resampling/unused-weights.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import { RankModel, type RankModelOptions, type RankResult, rankModelDefaults, rankModelRules } from "../rank-model.ts";
import { type BootstrapRankTest, bootstrapOneRank, defaultStart, describeRoot, type RankTest } from "./rank-draws.ts";

/** Options of {@link bootstrapRank}. */
export interface BootstrapRankOptions extends RankModelOptions {
  /** How the residuals are resampled. `"wild"` allows for volatility that changes. Default: `"wild"`. */
  readonly scheme?: "wild" | "iid";
  /** The multipliers of the wild bootstrap. Default: `"normal"`. */
  readonly weights?: Weights;
  /** The number of draws for each rank. Default: 999. */
  readonly draws?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
  /** The statistic that chooses the rank. Default: `"trace"`. */
  readonly statistic?: "trace" | "max-eigen";
  /** Tests every rank, and does not stop at the first that is accepted. Default: false. */
  readonly allRanks?: boolean;
  /**
   * `"zero"` starts the draws at zero and leaves out the terms, while `"observed"` starts them at the data's first
   * values and keeps the fitted terms. The default is `"observed"` in the deterministic cases `"constant"` and
   * `"trend"` or with exogenous series, where the statistics depend on the terms, and otherwise `"zero"`.
   */
  readonly start?: "zero" | "observed";
  /**
   * Where the draws' short-run coefficients and residuals come from: the model of the tested rank or, as in Swensen
   * (2006), the `"unrestricted"` model of full rank. Default: `"restricted"`.
   */
  readonly shortRun?: "restricted" | "unrestricted";
}

/** The result of {@link bootstrapRank}. */
export interface BootstrapRank extends RankResult, DrawRecord {
  readonly kind: "bootstrap-rank";
  /** The eigenvalues and the vectors are those of {@link Johansen}. */
  readonly eigenvalues: readonly number[];
  readonly vectors: number[][];
  /**
   * The ranks that were tested, from 0. `largestRoot` is that of the model behind the draws, besides its unit roots.
   */
  readonly tests: readonly (RankTest<BootstrapTest> & { readonly largestRoot: number })[];
  readonly statistic: "trace" | "max-eigen";
  readonly scheme: "wild" | "iid";
  readonly weights?: Weights;
}

export const bootstrapRankRules: Rules<BootstrapRankOptions> = {
  ...rankModelRules,
  scheme: oneOf("wild", "iid"),
  weights: weightsRule,
  draws: integer(1, 10_000_000),
  seed: drawRules.seed,
  statistic: oneOf("trace", "max-eigen"),
  allRanks: flag,
  start: oneOf("zero", "observed"),
  shortRun: oneOf("restricted", "unrestricted"),
};

export const bootstrapRankDefaults = {
  ...rankModelDefaults,
  ...drawDefaults,
  scheme: "wild",
  weights: "normal",
  statistic: "trace",
  allRanks: false,
  shortRun: "restricted",
} as const satisfies Defaults<BootstrapRankOptions>;

export function* bootstrapRanks(model: RankModel, options: BootstrapRankOptions): Job<BootstrapRank> {
  const settings = withDefaults(options, bootstrapRankDefaults);
  const { scheme, weights, statistic, allRanks, shortRun, start = defaultStart(model) } = settings;
  const span = spanOf(settings);
  checkEnoughDraws("bootstrapRank", span.count, 1 - model.significance, Tails.Upper);
  const limits = yield* model.limits();
  const problem = {
    data: model.kernel,
    resampling: resamplingOf(scheme, weights),
    fromZero: start === "zero",
    unrestricted: shortRun === "unrestricted",
    gaussian: false,
  };
  const { traces, maxEigens, vectors } = model.statistics;
  const tests: BootstrapRankTest[] = [];
  const chosenRank = (): number =>
    model.firstAccepted(tests.map(({ trace, maxEigen }) => (statistic === "trace" ? trace : maxEigen)));
  let failures = 0;
  // As long as every rank so far is rejected, the chosen one is the full rank.
  for (let rank = 0; rank < model.size && (allRanks || chosenRank() === model.size); rank++) {
    const trace = limits.trace[rank].test(traces[rank], "upper");
    const maxEigen = limits.maxEigen[rank].test(maxEigens[rank], "upper");
    const { test, failed } = yield* bootstrapOneRank({ ...problem, rank }, trace, maxEigen, span);
    tests.push(test);
    failures += failed;
  }
  const explosive = tests
    .filter(({ largestRoot }) => largestRoot >= 1)
    .map(({ rank, largestRoot }) => `The ${describeRoot(rank, largestRoot)}, so its draws are explosive.`);
  return {
    kind: "bootstrap-rank",
    ...model.result(chosenRank(), [
      ...explosive,
      ...failureWarnings(failures, "collinear series"),
      ...unusedWeightsWarnings(options.weights, scheme, scheme === "wild"),
      ...limits.warnings,
    ]),
    eigenvalues: model.eigenvalues,
    vectors: toRows(vectors),
    tests,
    statistic,
    scheme,
    ...(scheme === "wild" && { weights }),
    ...recordOf(span, failures),
  };
}

export function* bootstrapRankJob(data: Data, options: BootstrapRankOptions = {}): Job<BootstrapRank> {
  checkOptions("bootstrapRank", options, bootstrapRankRules);
  return yield* bootstrapRanks(RankModel.of("bootstrapRank", data, options), options);
}

/**
 * Johansen's tests with bootstrap p-values, which hold in small samples and under changing volatility
 * (Cavaliere, Rahbek and Taylor 2010). Each rank's draws come from the model of that rank.
 * @example bootstrapRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4, seed: 1 }).rank;
 */
export function bootstrapRank(data: Data, options: BootstrapRankOptions = {}): BootstrapRank {
  return runJob(bootstrapRankJob(data, options), options);
}
