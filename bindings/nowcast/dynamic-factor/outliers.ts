import { PanelSize } from "../../../assembly/statistics/kinds.ts";
import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Panel } from "../../data/panel.ts";
import type { Dense } from "../../engine/dense.ts";
import { type OmittedValue, omitExtremes } from "../../statistics/omitted-values.ts";
import type { Grid } from "./grid.ts";

export interface Sample {
  /** The data on the grid, with NaN in place of the omitted values. */
  readonly y: Dense;
  readonly omitted: OmittedValue[];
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
