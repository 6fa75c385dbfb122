// Which way each indicator moves with GDP. The indicators alone cannot tell growth from its mirror image, and in a calm
// decade the model's own link to GDP is too weak to settle it.
import { type DatedRelease, standardizeReleases } from "./releases.ts";

/** A quarter's growth weighs that of five months so, from two before its first (Mariano and Murasawa 2003). */
export const MONTH_WEIGHTS = [1, 2, 3, 2, 1];
export const EARLIER_MONTHS = 2;

function scoresByMonth(releases: readonly DatedRelease[]): Map<number, number> {
  const { z } = standardizeReleases(releases);
  return new Map(releases.map(({ month }, k) => [month, z[k]]));
}

/** The correlation of each indicator's quarterly growth with an estimate of GDP. A month with no release counts as the mean. */
export function correlationsWith(
  estimate: readonly DatedRelease[],
  indicators: readonly (readonly DatedRelease[])[],
): number[] {
  const quarters = scoresByMonth(estimate);
  return indicators.map(scoresByMonth).map((months) => {
    let [products, squares] = [0, 0];
    for (const [first, growth] of quarters) {
      const x = MONTH_WEIGHTS.reduce(
        (total, weight, j) => total + weight * (months.get(first - EARLIER_MONTHS + j) ?? 0),
        0,
      );
      products += x * growth;
      squares += x * x;
    }
    return squares > 0 ? products / Math.sqrt(squares * (quarters.size - 1)) : 0;
  });
}
