import { type Series, withValues } from "../../data/series.ts";
import type { Standardized } from "../../data/standardized.ts";

/** Fills the gaps of a series from standardized estimates. Its own values stay exactly as they are. */
export function fillGaps(series: Series, estimates: Float64Array, { mean, scale }: Standardized): Series {
  return withValues(
    series,
    series.values.map((value, t) => (Number.isNaN(value) ? mean + scale * estimates[t] : value)),
  );
}
