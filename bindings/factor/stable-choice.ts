// Labels the choice of a criterion whose penalty is scaled to where subpanels agree (Hallin and Liska 2007).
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

export function toStableChoice(choice: ReturnType<Kernels["tuneBaiNg"]>): StableChoice {
  const { factors, scales, choices, variances, firstStableScale, lastStableScale } = choice;
  return {
    factors,
    path: Array.from(scales, (scale, i) => ({ scale, factors: choices[i], variance: variances[i] })),
    ...(!Number.isNaN(firstStableScale) && { stableScales: [firstStableScale, lastStableScale] }),
  };
}
