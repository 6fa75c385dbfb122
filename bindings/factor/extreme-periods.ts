// In a period such as April 2020 much of a panel is extreme at once. Least squares then fits the factors, their
// coefficients and the outcome's lags to that period alone, and forecasts suffer for as long as it is in the sample.
import { type Defaults, oneOf, type Rules } from "../core/options.ts";
import { count } from "../core/wording.ts";
import { periodName } from "../data/calendar.ts";
import { makePanel, type Panel } from "../data/panel.ts";
import { type Series, withValues } from "../data/series.ts";
import { engine } from "../engine/kernels.ts";
import type { Aligned } from "./aligned.ts";

/** The option of the methods that rest on principal components. */
export interface ClippingOptions {
  /** If a tenth of the series are extreme in one period, as in 2020, `"clip"` moves every extreme value in to its series' nearest ordinary one, with a warning. Default: `"clip"`. */
  readonly outliers?: "clip" | "keep";
}

export const clippingRules: Rules<ClippingOptions> = { outliers: oneOf("clip", "keep") };

export const clippingDefaults = { outliers: "clip" } as const satisfies Defaults<ClippingOptions>;

/** A value is extreme at this many interquartile ranges from its series' median (McCracken and Ng 2016). */
const EXTREME_RANGES = 10;
/** A period is extreme if this share of the series are, and at least this many. */
const EXTREME_SHARE = 0.1;
const LEAST_EXTREME_SERIES = 2;

/** Moves each extreme value in to the nearest value of the series that is not extreme. Gaps stay gaps. */
function clipped(series: Series): Series {
  const masked = engine.run((kernels) => kernels.maskOutliers(series.values, EXTREME_RANGES));
  const ordinary = masked.filter((value) => !Number.isNaN(value));
  const [least, most] = [ordinary.reduce((a, b) => Math.min(a, b)), ordinary.reduce((a, b) => Math.max(a, b))];
  return withValues(
    series,
    series.values.map((value) => Math.min(Math.max(value, least), most)),
  );
}

/** Clips the extreme values of an aligned panel that has an extreme period. Any other panel is returned as it is. */
export function clipExtremePeriods(panel: Panel, { outliers = clippingDefaults.outliers }: ClippingOptions): Aligned {
  if (outliers === "keep") return { panel, warnings: [] };
  const series = panel.series.map(clipped);
  const counts = Array.from(
    series[0].values,
    (_, t) => series.filter(({ values }, i) => !Object.is(values[t], panel.series[i].values[t])).length,
  );
  const most = counts.reduce((a, b) => Math.max(a, b));
  if (most < Math.max(EXTREME_SHARE * series.length, LEAST_EXTREME_SERIES)) return { panel, warnings: [] };
  const total = counts.reduce((a, b) => a + b);
  return {
    panel: makePanel(series),
    warnings: [
      `${most} of the ${series.length} series are extreme in ${periodName(series[0].calendar, counts.indexOf(most))}, so ${count(total, "extreme value")} were clipped. The result does not allow for another such period. The option "outliers" can keep those values.`,
    ],
  };
}
