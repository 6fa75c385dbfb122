// The extreme values that the factor models leave out of estimation. assembly/statistics/outliers.ts has the rule.
import { Outlier, PanelSize } from "../../assembly/statistics/kinds.ts";
import type { Dense } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";

/** A value that was left out of scaling and estimation. Nowcasts and forecasts still condition on it. */
export interface OmittedValue {
  readonly series: string;
  readonly period: string;
  readonly value: number;
  /**
   * `"extreme"`: more than 10 interquartile ranges from its series' median.
   * `"disrupted"`: it covers a month in which 15% of the series, and at least three, are extreme. For a
   * coincident index, the months around such a month count too while some value is half that far out.
   */
  readonly reason: "extreme" | "disrupted";
}

/** Puts NaN in place of the extreme values of `y`, and lists them. `locate` names the cell of series j in a row. */
export function omitExtremes(
  y: Dense,
  quarterly: Int32Array,
  size: PanelSize,
  locate: (j: number, row: number) => Pick<OmittedValue, "series" | "period">,
): OmittedValue[] {
  const omitted: OmittedValue[] = [];
  const flags = engine.run((kernels) =>
    size === PanelSize.Few ? kernels.findOutliersAmongFew(y, quarterly) : kernels.findOutliers(y, quarterly),
  );
  for (let cell = 0; cell < flags.length; cell++) {
    if (flags[cell] === Outlier.None) continue;
    omitted.push({
      ...locate(cell % y.cols, Math.floor(cell / y.cols)),
      value: y.values[cell],
      reason: flags[cell] === Outlier.Extreme ? "extreme" : "disrupted",
    });
    y.values[cell] = Number.NaN;
  }
  return omitted;
}
