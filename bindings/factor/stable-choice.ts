// A criterion's penalty can be scaled at will. The scale is tuned to where subpanels agree (Hallin and Liska 2007).
import { positionOfLeast } from "../statistics/lag-order.ts";

/** For one scale of the penalty: the whole panel's choice, and the variance of the subpanels' choices. */
export interface PenaltyStep {
  readonly scale: number;
  readonly factors: number;
  readonly variance: number;
}

/** A subpanel's log variances after 0, 1, ... factors, and its penalty for each factor. */
export interface SubpanelCriterion {
  readonly fits: readonly number[];
  readonly weight: number;
}

export interface StableChoice {
  readonly factors: number;
  readonly path: PenaltyStep[];
  readonly stableScales?: readonly [first: number, last: number];
}

export const UNSTABLE = "The subpanels never agree for long enough, so this is the number on which they differ least.";

const SCALES = Array.from({ length: 300 }, (_, i) => (i + 1) / 100);

/** The first run of `steps` scales on which all agree on fewer than the most factors. The last subpanel is the whole. */
export function stableChoice(criteria: readonly SubpanelCriterion[], steps: number): StableChoice {
  const most = criteria[0].fits.length - 1;
  const path = SCALES.map((scale) => {
    const choices = criteria.map(({ fits, weight }) => positionOfLeast(fits.map((fit, k) => fit + scale * k * weight)));
    const mean = choices.reduce((a, b) => a + b) / choices.length;
    return {
      scale,
      factors: choices[choices.length - 1],
      variance: choices.reduce((total, choice) => total + (choice - mean) * (choice - mean), 0) / choices.length,
    };
  });
  for (let first = 0, end = 1; first < path.length; first = end++) {
    const { factors, variance, scale } = path[first];
    if (variance > 0 || factors === most) continue;
    while (path[end]?.variance === 0 && path[end].factors === factors) end++;
    if (end - first >= steps) return { factors, path, stableScales: [scale, path[end - 1].scale] };
  }
  return {
    factors:
      path[positionOfLeast(path.map((point) => (point.factors < most ? point.variance : Number.POSITIVE_INFINITY)))]
        .factors,
    path,
  };
}
