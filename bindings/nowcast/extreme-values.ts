// What the Bayesian nowcasts share in their treatment of extreme values.
import { Outlier } from "../../assembly/statistics/kinds.ts";
import { engine } from "../engine/kernels.ts";

/** Flags the values that are extreme by the dynamic factor model's rule: over 10 interquartile ranges from the median. */
export function flagExtremes(values: Float64Array): boolean[] {
  const column = { rows: values.length, cols: 1, values };
  const flags = engine.run((kernels) => kernels.findOutliers(column, new Int32Array(1)));
  return Array.from(flags, (flag) => flag === Outlier.Extreme);
}

/** The median of the values that are not missing. */
export function medianOf(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values)
    .filter((value) => !Number.isNaN(value))
    .sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A warning names this many periods. */
const NAMED_PERIODS = 4;

/** Lists periods, and for many only the last few. */
export function listPeriods(periods: readonly string[]): string {
  const earlier = periods.length - NAMED_PERIODS;
  return earlier > 1 ? `${periods.slice(earlier).join(", ")} and ${earlier} earlier ones` : periods.join(", ");
}
