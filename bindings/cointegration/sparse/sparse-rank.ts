// The two rules that choose the rank of the sparse model.
import { count } from "../../core/wording.ts";
import { engine } from "../../engine/kernels.ts";
import type { System } from "../../timeseries/system.ts";
import type { VecmData } from "../rank-model.ts";

/** A fit, and how its rank was chosen if it was not given. */
export interface RankChoice<Fit> {
  readonly record: Fit;
  readonly rankRule?: "bootstrap" | "rsc";
  readonly ranksTried?: readonly number[];
  readonly warnings: readonly string[];
}

/** Fits the rank that the tests of assembly/cointegration/sparse/rank-tests.ts choose. */
export function rankByTests<Fit>(fitAt: (rank: number) => Fit, data: VecmData, progress: () => void): RankChoice<Fit> {
  const verdict = engine.run((kernels) => kernels.testSparseRank(data), { progress });
  const { rank, findsAtMost, testedAll, needsEqualVariances, borderline } = verdict;
  const groups = `at most ${count(findsAtMost, "series", "series")}`;
  const warnings = [
    needsEqualVariances &&
      `The evidence for the rank ${rank} assumes that the errors' variances are constant. The wild bootstrap, which lets them change, does not reject the rank ${rank - 1}.`,
    borderline &&
      `A test at 10% would find one more relation. If you expect one, set the option "rank" to ${rank + 1}.`,
    findsAtMost > 0 &&
      (testedAll
        ? `With so few periods, the rank tests seldom find a relation unless it is among ${groups}, so the rank may be too low. Give the option "rank" if you know it.`
        : `With so few periods, or collinear series, the rank counts only relations among ${groups}, so it may be too low. Give the option "rank" if you know it.`),
  ];
  return {
    record: fitAt(rank),
    rankRule: "bootstrap",
    ranksTried: [rank],
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

/**
 * Starts at the full rank and fits each rank that the criterion selects, until one comes up again (Wilms and Croux
 * 2016, Section 4). If the ranks go round in a cycle, the lowest of them is taken.
 */
export function rankByCriterion<Fit extends { readonly selectedRank: number }>(
  fitAt: (rank: number) => Fit,
  { names, termNames, observations }: System,
): RankChoice<Fit> {
  const fits = new Map<number, Fit>();
  let rank = names.length;
  while (!fits.has(rank)) {
    const record = fitAt(rank);
    fits.set(rank, record);
    rank = record.selectedRank;
  }
  const ranksTried = [...fits.keys()];
  const cycle = ranksTried.slice(ranksTried.indexOf(rank));
  const lowest = Math.min(...cycle);
  const warnings = [
    lowest > 0 &&
      'This rank criterion finds relations among independent random walks too, so the rank may be too high. Leave out the option "rankRule" to test it.',
    cycle.length > 1 && "The rank criterion goes round in a cycle. The lowest rank in it is taken.",
    observations <= names.length + termNames.length &&
      "With so few periods, the rank criterion takes its variance from the penalized fit, and tends to choose too many relations.",
  ];
  return {
    record: fits.get(lowest) as Fit,
    rankRule: "rsc",
    ranksTried,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}
