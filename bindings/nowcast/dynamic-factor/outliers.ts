import { Outlier } from "../../../assembly/nowcast/dynamic-factor/kinds.ts";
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
   * `"disrupted"`: it covers a month in which 15% of the series, and at least three, are extreme.
   */
  readonly reason: "extreme" | "disrupted";
}

export interface Sample {
  /** The data on the grid, with NaN in place of the omitted values. */
  readonly y: Dense;
  readonly omitted: OmittedValue[];
}

export function estimationSample(panel: Panel, grid: Grid, outliers: "omit" | "keep"): Sample {
  const y = grid.fill(panel);
  const omitted: OmittedValue[] = [];
  if (outliers === "keep") return { y, omitted };
  const flags = engine.run((kernels) => kernels.findOutliers(y, grid.quarterly));
  for (let cell = 0; cell < flags.length; cell++) {
    if (flags[cell] === Outlier.None) continue;
    const j = cell % y.cols;
    const series = panel.series[j];
    const period = periodName(series.calendar, grid.positionOf(series, j, Math.floor(cell / y.cols)));
    omitted.push({
      series: series.name,
      period,
      value: y.values[cell],
      reason: flags[cell] === Outlier.Extreme ? "extreme" : "disrupted",
    });
    y.values[cell] = Number.NaN;
  }
  return { y, omitted };
}

/** The warning names this many of the periods with the most omitted values. */
const NAMED_PERIODS = 3;

export function outlierWarnings(omitted: readonly OmittedValue[]): string[] {
  if (omitted.length === 0) return [];
  const byPeriod = new Map<string, number>();
  for (const { period } of omitted) byPeriod.set(period, (byPeriod.get(period) ?? 0) + 1);
  const most = [...byPeriod]
    .sort((a, b) => b[1] - a[1])
    .slice(0, NAMED_PERIODS)
    .map(([period, amount]) => `${amount} in ${period}`);
  const where = `${most.join(", ")}${byPeriod.size > most.length ? ", ..." : ""}`;
  return [
    `Extreme values: estimation leaves out ${count(omitted.length, "value")} (${where}). Nowcasts and forecasts still use them.`,
  ];
}
