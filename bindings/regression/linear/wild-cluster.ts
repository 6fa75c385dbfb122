import { Tails } from "../../../assembly/resampling/kinds.ts";
import type { TestedCoefficient } from "../../distributions/coefficient.ts";
import { columnRange, type Dense, rowRange } from "../../engine/dense.ts";
import { atOnce, type Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { invertTest, stagedPValues } from "../../resampling/invert.ts";
import { type Tally, talliesOf, tally, toPValue } from "../../resampling/p-value.ts";
import type { WaldTest } from "./wald-test.ts";

/** See assembly/regression/linear/wild-cluster.ts. */
const TERMS = 5;

/**
 * The p-value of zero, and the span of the values that the restricted bootstrap does not reject.
 * `inflation` is the small-sample factor of the variance, which the draws leave out.
 */
export function* wildCoefficient(
  coefficient: TestedCoefficient,
  draws: Dense,
  j: number,
  inflation: number,
  level: number,
): Job<TestedCoefficient> {
  const { estimate, standardError, interval } = coefficient;
  if (standardError === 0) return coefficient;
  const terms = columnRange(draws, TERMS * j, TERMS);
  const unit = standardError / Math.sqrt(inflation);
  const tallyAt = (statistics: readonly number[], first: number, count: number): Tally[] =>
    talliesOf(
      engine.run((kernels) => kernels.tallyWildCluster(rowRange(terms, first, count), Float64Array.from(statistics))),
    );
  const pValuesAt = stagedPValues((...stage) => atOnce(tallyAt(...stage)), draws.rows, Tails.Symmetric, level);
  const { intervals } = yield* invertTest(pValuesAt, { frames: [[0, 1]], hints: [], tolerance: 1e-7 }, level);
  return {
    ...coefficient,
    interval: [estimate - unit * intervals[intervals.length - 1][1], estimate - unit * intervals[0][0]],
    asymptoticInterval: interval,
    ...toPValue(tallyAt([estimate / unit], 0, draws.rows)[0], Tails.Symmetric),
  };
}

export function wildWald(test: WaldTest, draws: Dense, inflation: number): { wald: WaldTest; failed: number } {
  const statistic = test.statistic * test.restrictions.length * inflation;
  const [counts] = tally(columnRange(draws, draws.cols - 1, 1), [statistic], Tails.Upper);
  return {
    wald: { ...test, ...toPValue(counts, Tails.Upper), asymptoticPValue: test.pValue },
    failed: draws.rows - counts[0],
  };
}
