// Johansen's statistics as they are, with p-values that allow for the size of the sample.
import { ln } from "../../core/elementary.ts";
import type { Job, Span } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import type { RankLimits, RankModel } from "../rank-model.ts";
import { bootstrapOneRank, defaultStart, type RankTest } from "./rank-draws.ts";

/** Doornik (1998) has no surface for the maximum eigenvalue, so its limit is stretched as the trace's mean is. */
export function doornikTests(model: RankModel, limits: RankLimits): RankTest[] {
  const { traces, maxEigens } = model.statistics;
  return limits.maxEigen.map((limit, rank) => {
    const trace = model.smallSampleTrace(rank);
    return {
      rank,
      trace: trace.test(traces[rank]),
      maxEigen: limit.scaled(trace.meanRatio).test(maxEigens[rank], "upper"),
    };
  });
}

/** Draws from a model that grows by more than this factor over the sample say nothing of the data. */
const MOST_GROWTH = 100;

/**
 * Gives the wild bootstrap's p-values to the ranks up to the first that `statistic` accepts. The later ranks play no part
 * in the choice, and keep Doornik's. So does a rank whose model explodes.
 */
export function* bootstrappedTests(
  model: RankModel,
  limits: RankLimits,
  statistic: "trace" | "maxEigen",
  span: Span,
): Job<RankTest[]> {
  const { traces, maxEigens } = model.statistics;
  const tests = doornikTests(model, limits);
  for (let rank = 0; rank < model.size; rank++) {
    const problem = {
      data: model.kernel,
      rank,
      resampling: resamplingOf("wild", "normal"),
      fromZero: defaultStart(model) === "zero",
      unrestricted: false,
      gaussian: false,
    };
    const root = engine.run((kernels) => kernels.rankDrawRoot(problem));
    if (model.system.observations * ln(root) < ln(MOST_GROWTH)) {
      const asymptotic = [
        limits.trace[rank].test(traces[rank], "upper"),
        limits.maxEigen[rank].test(maxEigens[rank], "upper"),
      ] as const;
      const { trace, maxEigen } = (yield* bootstrapOneRank(problem, ...asymptotic, span)).test;
      tests[rank] = { rank, trace, maxEigen };
    }
    if (tests[rank][statistic].pValue > model.significance) break;
  }
  return tests;
}
