import { Tails } from "../../../assembly/resampling/kinds.ts";
import { NumericalError } from "../../core/errors.ts";
import { checkOptions, flag, integer, oneOf, type Rules } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { checkEnoughDraws } from "../../resampling/intervals.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import { RankModel, type RankModelOptions, type RankResult, rankModelRules } from "../rank-model.ts";
import type { RankTest } from "./johansen.ts";

/** Options of {@link bootstrapRank}. */
export interface BootstrapRankOptions extends RankModelOptions {
  /** `"wild"` allows for volatility that changes. Default: `"wild"`. */
  readonly scheme?: "wild" | "iid";
  /** Default: `"normal"`. */
  readonly weights?: Weights;
  /** For each rank. Default: 999. */
  readonly draws?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
  /** The statistic that chooses the rank. Default: `"trace"`. */
  readonly statistic?: "trace" | "max-eigen";
  /** Goes on past the first rank that is accepted. Default: false. */
  readonly allRanks?: boolean;
  /**
   * `"zero"` leaves the start and the terms out of the draws, and `"observed"` keeps them. Default: `"zero"` where the
   * statistic does not depend on them, which is with no or a restricted term and nothing exogenous.
   */
  readonly start?: "zero" | "observed";
  /** `"unrestricted"` is Swensen's (2006) form, which takes the short run and the residuals from the full rank. Default: `"restricted"`. */
  readonly shortRun?: "restricted" | "unrestricted";
}

/** The result of {@link bootstrapRank}. */
export interface BootstrapRank extends RankResult, DrawRecord {
  readonly kind: "bootstrap-rank";
  /** As in {@link Johansen}. */
  readonly eigenvalues: readonly number[];
  readonly vectors: number[][];
  /** For the ranks tested, from 0. `largestRoot` is that of the draws' model, besides its unit roots. */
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

export function* bootstrapRanks(model: RankModel, options: BootstrapRankOptions): Job<BootstrapRank> {
  const { deterministic, exogenous } = model.system;
  const similar = deterministic !== "constant" && deterministic !== "trend" && !exogenous;
  const {
    scheme = "wild",
    weights = "normal",
    statistic = "trace",
    start = similar ? "zero" : "observed",
    shortRun = "restricted",
  } = options;
  const span = spanOf(options);
  checkEnoughDraws("bootstrapRank", span.count, 1 - model.significance, Tails.Upper);
  const limits = yield* model.limits();
  const settings = {
    data: model.kernel,
    resampling: resamplingOf(scheme, weights),
    fromZero: start === "zero",
    unrestricted: shortRun === "unrestricted",
    gaussian: false,
  };
  const { traces, maxEigens, vectors } = model.statistics;
  const tests: BootstrapRank["tests"][number][] = [];
  const chosen = (): number =>
    model.firstAccepted(tests.map(({ trace, maxEigen }) => (statistic === "trace" ? trace : maxEigen)));
  let failures = 0;
  for (let rank = 0; rank < model.size && (options.allRanks || chosen() === model.size); rank++) {
    const problem = { ...settings, rank };
    const largestRoot = engine.run((kernels) => kernels.rankDrawRoot(problem));
    if (settings.unrestricted && largestRoot >= 1)
      throw new NumericalError(
        "not-stationary",
        `Swensen's model of rank ${rank} has a root of ${largestRoot.toFixed(3)}, so his procedure stops. Use the restricted short run.`,
      );
    const advice = `The model of rank ${rank} has a root of ${largestRoot.toFixed(3)}, and its draws explode. Try other lags.`;
    const { values, failed } = yield* drawAll("rankDraws", problem, span, { advice, more: true });
    const [trace, maxEigen] = bootstrapTests(
      [limits.trace[rank].test(traces[rank], "upper"), limits.maxEigen[rank].test(maxEigens[rank], "upper")],
      values,
    );
    tests.push({ rank, trace, maxEigen, largestRoot });
    failures += failed;
  }
  const explosive = tests
    .filter(({ largestRoot }) => largestRoot >= 1)
    .map(
      ({ rank, largestRoot }) =>
        `The model of rank ${rank} has a root of ${largestRoot.toFixed(3)}, so its draws are explosive.`,
    );
  return {
    kind: "bootstrap-rank",
    ...model.result(chosen(), [...explosive, ...failureWarnings(failures, "collinear series")], false),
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
