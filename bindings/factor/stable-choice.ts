// Labels the choice of a criterion whose penalty is scaled to where subpanels agree (Hallin and Liska 2007).
import { count } from "../core/wording.ts";
import type { Kernels } from "../engine/kernels.ts";

/** What the subpanels choose at one scale of the penalty. */
export interface PenaltyStep {
  readonly scale: number;
  /** The whole panel's choice. */
  readonly factors: number;
  /** The variance of the subpanels' choices, which is zero where they agree. */
  readonly variance: number;
}

export interface StableChoice {
  readonly factors: number;
  readonly path: PenaltyStep[];
  readonly stableScales?: readonly [first: number, last: number];
}

/** The number of successive scales on which the subpanels must agree. With fewer, chance agreements are taken for the answer. */
export const STABLE_STEPS = 4;

export const UNSTABLE = "The subpanels never agree for long enough, so this is the number on which they differ least.";

export function toStableChoice(choice: ReturnType<Kernels["tuneBaiNg"]>["choice"]): StableChoice {
  const { factors, scales, choices, variances, firstStableScale, lastStableScale } = choice;
  return {
    factors,
    path: Array.from(scales, (scale, i) => ({ scale, factors: choices[i], variance: variances[i] })),
    ...(!Number.isNaN(firstStableScale) && { stableScales: [firstStableScale, lastStableScale] }),
  };
}

/** This many orderings of the series vote on a choice that is not clear. */
export const ORDERINGS = 11;
/** The choice is in doubt unless this share of the orderings choose it. */
const CLEAR_MAJORITY = 2 / 3;

/** Lists the choices that have votes, the most frequent first, such as "7 for 3 shocks, 4 for 2 shocks". */
export function describeVotes(votes: readonly number[], noun: string): string {
  const chosen = [...votes.keys()].filter((k) => votes[k] > 0).sort((a, b) => votes[b] - votes[a] || b - a);
  return chosen.map((k) => `${votes[k]} for ${count(k, noun)}`).join(", ");
}

export function voteWarnings(votes: readonly number[], factors: number, noun: string): string[] {
  const orderings = votes.reduce((total, vote) => total + vote, 0);
  if (orderings === 0 || votes[factors] >= CLEAR_MAJORITY * orderings) return [];
  return [
    `The number of ${noun}s is in doubt: ${orderings} orderings of the series vote ${describeVotes(votes, noun)}. Compare the fits with each number.`,
  ];
}
