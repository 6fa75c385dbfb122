// P-values and intervals from the restricted wild cluster bootstrap of assembly/regression/linear/wild-cluster.ts.
import { WildTerm } from "../../../assembly/regression/linear/kinds.ts";
import { Tails } from "../../../assembly/resampling/kinds.ts";
import type { TestedCoefficient } from "../../distributions/coefficient.ts";
import { columnRange, type Dense, rowRange } from "../../engine/dense.ts";
import { atOnce, type Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { invertTest, type SearchRange, stagedPValues } from "../../resampling/invert.ts";
import { type Tally, talliesOf, tally, toPValue } from "../../resampling/p-value.ts";
import type { WaldTest } from "./wald-test.ts";

export interface WildDraws {
  /** A row for each draw, laid out as `WildTerm` says. */
  readonly values: Dense;
  /** The factor in the fit's covariance that the draws leave out. It is taken out of the sample's statistics too. */
  readonly smallSampleFactor: number;
}

/** The search runs over the t statistic of the null value, whose center is 0 and whose scale is 1. */
const T_RANGE: SearchRange = { frames: [[0, 1]], hints: [], tolerance: 1e-7 };

/** Gives coefficient j the bootstrap's p-value of zero, and the smallest interval that holds every value it does not reject. */
export function* wildCoefficient(
  coefficient: TestedCoefficient,
  j: number,
  { values, smallSampleFactor }: WildDraws,
  level: number,
): Job<TestedCoefficient> {
  const { estimate, standardError, interval } = coefficient;
  if (standardError === 0) return coefficient;
  const terms = columnRange(values, WildTerm.Count * j, WildTerm.Count);
  const plainError = standardError / Math.sqrt(smallSampleFactor);
  const tallyAt = (statistics: readonly number[], first: number, count: number): Tally[] =>
    talliesOf(
      engine.run((kernels) => kernels.tallyWildCluster(rowRange(terms, first, count), Float64Array.from(statistics))),
    );
  const pValuesAt = stagedPValues((...stage) => atOnce(tallyAt(...stage)), values.rows, Tails.Symmetric, level);
  const { intervals } = yield* invertTest(pValuesAt, T_RANGE, level);
  const [leastT] = intervals[0];
  const [, mostT] = intervals[intervals.length - 1];
  return {
    ...coefficient,
    // The null value with the statistic t is estimate - t plainError, so the ends change places.
    interval: [estimate - plainError * mostT, estimate - plainError * leastT],
    asymptoticInterval: interval,
    ...toPValue(tallyAt([estimate / plainError], 0, values.rows)[0], Tails.Symmetric),
  };
}

/** Gives the joint test the bootstrap's p-value, and counts the draws that have no statistic. */
export function wildWald(test: WaldTest, { values, smallSampleFactor }: WildDraws): { wald: WaldTest; failed: number } {
  // The test holds an F statistic, and the draws' last column holds the chi-squared form.
  const statistic = test.statistic * test.restrictions.length * smallSampleFactor;
  const [counts] = tally(columnRange(values, values.cols - 1, 1), [statistic], Tails.Upper);
  const [valid] = counts;
  return {
    wald: { ...test, ...toPValue(counts, Tails.Upper), asymptoticPValue: test.pValue },
    failed: values.rows - valid,
  };
}
