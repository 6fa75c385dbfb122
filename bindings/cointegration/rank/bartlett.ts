// The Bartlett factors by which the trace statistics are divided: from Johansen's (2002) formula, or else simulated.
import { RankDrawColumn } from "../../../assembly/cointegration/rank/kinds.ts";
import { columnRange, toNumbers } from "../../engine/dense.ts";
import type { Job, Span } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import type { Limit } from "../../limits/limit.ts";
import { drawAll } from "../../resampling/draws.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import { RANK_CASES, type RankModel } from "../rank-model.ts";

export function hasBartlettFormula({ system: { deterministic } }: RankModel): boolean {
  return deterministic === "none" || deterministic === "restricted-constant";
}

/** Returns the mean trace in draws with normal errors from the model of a rank, or NaN if that model is explosive. */
function* simulateMeanTrace(model: RankModel, rank: number, span: Span): Job<number> {
  const problem = {
    data: model.kernel,
    rank,
    resampling: resamplingOf("iid", "normal"),
    fromZero: false,
    unrestricted: false,
    gaussian: true,
  };
  if (engine.run((kernels) => kernels.rankDrawRoot(problem)) >= 1) return Number.NaN;
  const { values } = yield* drawAll("rankDraws", problem, span, { more: true });
  const traces = columnRange(values, RankDrawColumn.Trace, 1);
  return engine.run((kernels) => kernels.columnMeans(traces))[0];
}

/** Returns for each rank the trace's mean in the fitted model over its mean in the limit, or NaN if there is none. */
export function* bartlettFactors(model: RankModel, limits: readonly Limit[], span: Span): Job<number[]> {
  if (hasBartlettFormula(model))
    return toNumbers(
      engine.run((kernels) => kernels.bartlettFactors(model.kernel, RANK_CASES[model.system.deterministic])),
    );
  const factors: number[] = [];
  for (const [rank, { mean }] of limits.entries()) factors.push((yield* simulateMeanTrace(model, rank, span)) / mean);
  return factors;
}

export function bartlettWarnings(model: RankModel, factors: readonly number[]): string[] {
  const ranks = [...factors.keys()].filter((rank) => Number.isNaN(factors[rank]));
  return [
    ...(hasBartlettFormula(model)
      ? []
      : ["The Bartlett factors of this deterministic case are simulated from the fitted models."]),
    ...(ranks.length > 0
      ? [
          `The model of rank ${ranks.join(", ")} has an explosive root, so it has no Bartlett factor and its statistic is not corrected.`,
        ]
      : []),
  ];
}
