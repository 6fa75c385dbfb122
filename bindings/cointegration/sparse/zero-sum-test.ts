import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, integer, oneOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { Data } from "../../data/panel.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import { RankModel } from "../rank-model.ts";
import { type SparseModelOptions, sparseModelRules, toSparseProblem } from "./sparse-vecm.ts";

/** Options of {@link zeroSumTest}. Penalties that are not given are chosen again in every draw, which is slow. */
export interface ZeroSumTestOptions extends SparseModelOptions, DrawOptions {
  /** Default: `"sparse"`. */
  readonly estimator?: "sparse" | "johansen";
  /** Default: `"iid"`. */
  readonly scheme?: "iid" | "wild";
  /** Default: `"rademacher"`. */
  readonly weights?: Weights;
}

/** The result of {@link zeroSumTest}. */
export interface ZeroSumTest extends BootstrapTest, DrawRecord {
  readonly kind: "zero-sum-test";
  readonly names: readonly string[];
  /** For each series after the first: the sum of the weights in the relation that has -1 on it and the rest on the first series. */
  readonly sums: readonly number[];
  readonly estimator: "sparse" | "johansen";
  /** The statistic in each draw. */
  readonly replicates: Float64Array;
  readonly warnings: readonly string[];
}

export const zeroSumRules: Rules<ZeroSumTestOptions> = {
  ...sparseModelRules,
  ...drawRules,
  draws: integer(19, 10_000_000),
  estimator: oneOf("sparse", "johansen"),
  scheme: oneOf("iid", "wild"),
  weights: weightsRule,
};

export function* zeroSumTestJob(data: Data, options: ZeroSumTestOptions = {}): Job<ZeroSumTest> {
  checkOptions("zeroSumTest", options, zeroSumRules);
  const { estimator = "sparse", scheme = "iid", weights = "rademacher" } = options;
  const { system, problem: model } = toSparseProblem("zeroSumTest", data, options);
  const rank = system.names.length - 1;
  if (rank === 0) throw new DataError("shape-mismatch", "zeroSumTest needs at least two series.");
  if (estimator === "johansen") {
    refuseUnused(
      "zeroSumTest",
      options,
      ["adaptive", "betaPenalty", "gammaPenalty", "precisionPenalty"],
      "the sparse estimator",
    );
    RankModel.of("zeroSumTest", system.data, { lags: system.lags, deterministic: system.deterministic });
  }
  const span = spanOf(options);
  if (span.count <= 2 * rank)
    throw new OptionError(
      "invalid-option",
      phrase`zeroSumTest: ${theOption("draws")} must be well above ${2 * rank}, to estimate a covariance.`,
    );
  if (Array.isArray(options.betaPenalty) && options.betaPenalty.length !== rank)
    throw new OptionError(
      "invalid-option",
      phrase`zeroSumTest: as an array, ${theOption("betaPenalty")} needs ${rank} numbers.`,
    );
  const problem = { model, sparse: estimator === "sparse", resampling: resamplingOf(scheme, weights) };
  const sums = engine.run((kernels) => kernels.zeroSums(problem));
  if (sums === null)
    throw new NumericalError(
      "singular",
      "The estimated relations leave out a series, so they cannot be the spreads from the first. The data speak against the null.",
    );
  const { values, failed } = yield* drawAll("zeroSumDraws", problem, span, {
    advice: "Their relations leave out a series.",
  });
  const statistics = engine.run((kernels) => kernels.waldByDraws(sums, values));
  if (Number.isNaN(statistics[0]))
    throw new NumericalError("singular", "The draws' sums do not vary. Lower the penalties.");
  const replicates = statistics.slice(1);
  const [test] = bootstrapTests([{ statistic: statistics[0] }], { rows: span.count, cols: 1, values: replicates });
  return {
    kind: "zero-sum-test",
    ...test,
    names: system.names,
    sums: [...sums],
    estimator,
    ...recordOf(span, failed),
    replicates,
    warnings: [...system.warnings, ...failureWarnings(failed, "relations that leave out a series")],
  };
}

/**
 * For series with one common trend, tests that their spreads are stationary, as the expectations theory of
 * interest rates has it: the weights of every relation add to zero (Wilms and Croux 2016).
 * @example zeroSumTest(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { estimator: "johansen", seed: 1 }).pValue;
 */
export function zeroSumTest(data: Data, options: ZeroSumTestOptions = {}): ZeroSumTest {
  return runJob(zeroSumTestJob(data, options), options);
}
