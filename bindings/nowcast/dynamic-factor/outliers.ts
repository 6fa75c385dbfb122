import { Outlier, PanelSize } from "../../../assembly/nowcast/dynamic-factor/kinds.ts";
import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Panel } from "../../data/panel.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { Grid } from "./grid.ts";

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

export interface Sample {
  /** The data on the grid, with NaN in place of the omitted values. */
  readonly y: Dense;
  readonly omitted: OmittedValue[];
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

export function estimationSample(panel: Panel, grid: Grid, outliers: "omit" | "keep"): Sample {
  const y = grid.fill(panel);
  if (outliers === "keep") return { y, omitted: [] };
  const omitted = omitExtremes(y, grid.quarterly, PanelSize.Many, (j, row) => {
    const series = panel.series[j];
    return { series: series.name, period: periodName(series.calendar, grid.positionOf(series, j, row)) };
  });
  return { y, omitted };
}

/** The warning names this many of the periods with the most omitted values. */
const NAMED_PERIODS = 3;

export function outlierWarnings(omitted: readonly OmittedValue[], users = "Nowcasts and forecasts"): string[] {
  if (omitted.length === 0) return [];
  const byPeriod = new Map<string, number>();
  for (const { period } of omitted) byPeriod.set(period, (byPeriod.get(period) ?? 0) + 1);
  const most = [...byPeriod]
    .sort((a, b) => b[1] - a[1])
    .slice(0, NAMED_PERIODS)
    .map(([period, amount]) => `${amount} in ${period}`);
  const where = `${most.join(", ")}${byPeriod.size > most.length ? ", ..." : ""}`;
  return [
    `Extreme values: estimation leaves out ${count(omitted.length, "value")} (${where}). ${users} still use them.`,
  ];
}
