// The bootstrap of the tests of one rank, which `bootstrapRank` and `johansen` share.
import { RankDrawColumn } from "../../../assembly/cointegration/rank/kinds.ts";
import { NumericalError } from "../../core/errors.ts";
import type { Test } from "../../distributions/tails.ts";
import { columnRange } from "../../engine/dense.ts";
import type { Job, Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import type { RankModel } from "../rank-model.ts";

/** The tests of one rank. The trace tests it against the full rank, and the maximum eigenvalue against the next. */
export interface RankTest<Kind extends Test = Test> {
  readonly rank: number;
  readonly trace: Kind;
  readonly maxEigen: Kind;
  /** What the trace has been divided by, if it is corrected. */
  readonly correctionFactor?: number;
}

type RankDrawProblem = Parameters<Kernels["rankDraws"]>[0];

/** `largestRoot` is that of the model behind the draws, besides its unit roots. */
export type BootstrapRankTest = RankTest<BootstrapTest> & { readonly largestRoot: number };

/** The draws may start at zero with no terms only where that leaves the statistics' distribution as it is. */
export function defaultStart({ system: { deterministic, exogenous } }: RankModel): "zero" | "observed" {
  return deterministic === "constant" || deterministic === "trend" || exogenous ? "observed" : "zero";
}

export function describeRoot(rank: number, largestRoot: number): string {
  return `model of rank ${rank} has a root of ${largestRoot.toFixed(3)}`;
}

/** Draws from the model of the problem's rank, and gives its two asymptotic tests their bootstrap p-values. */
export function* bootstrapOneRank(
  problem: RankDrawProblem,
  trace: Test,
  maxEigen: Test,
  span: Span,
): Job<{ test: BootstrapRankTest; failed: number }> {
  const { rank } = problem;
  const largestRoot = engine.run((kernels) => kernels.rankDrawRoot(problem));
  if (problem.unrestricted && largestRoot >= 1)
    throw new NumericalError(
      "not-stationary",
      `Swensen's ${describeRoot(rank, largestRoot)}, so his procedure stops. Use the restricted short run.`,
    );
  const advice = `The ${describeRoot(rank, largestRoot)}, and its draws explode. Try other lags.`;
  const { values, failed } = yield* drawAll("rankDraws", problem, span, { advice, more: true });
  const byDraws = (asymptotic: Test, column: RankDrawColumn): BootstrapTest =>
    bootstrapTests([asymptotic], columnRange(values, column, 1))[0];
  return {
    test: {
      rank,
      trace: byDraws(trace, RankDrawColumn.Trace),
      maxEigen: byDraws(maxEigen, RankDrawColumn.MaxEigen),
      largestRoot,
    },
    failed,
  };
}
