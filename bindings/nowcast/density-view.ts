import { formatInterval, formatNumber, formatPercent } from "../view/numbers.ts";
import { intervalColumns } from "../view/tables.ts";
import type { Chart, Column, CurvePane, Fact, ResultTable } from "../view/view.ts";
import type { Bsts, DensityNowcast } from "./bsts/bsts.ts";
import type { DailyNowcast } from "./daily/daily-nowcast.ts";

export const nowcastFact = ({ estimate, interval }: DensityNowcast, level: number): Fact => [
  "Nowcast",
  `${formatNumber(estimate)}, ${formatPercent(level)} interval ${formatInterval(interval)}`,
];

export function densityTable(
  title: string,
  labels: readonly Column[],
  rows: readonly (DensityNowcast & Record<string, unknown>)[],
  level: number,
): ResultTable {
  return {
    title,
    columns: [...labels, ...intervalColumns(level)],
    rows: () =>
      rows.map((row) => ({
        ...Object.fromEntries(labels.map(({ key }) => [key, String(row[key])])),
        estimate: row.estimate,
        standardError: row.standardError,
        lower: row.interval[0],
        upper: row.interval[1],
      })),
  };
}

export function densityChart({ predictive, estimate, interval, period, level }: Bsts | DailyNowcast): Chart {
  return {
    type: "histograms",
    title: `The density for ${period}`,
    subtitle: `Orange: its mean. Dashed: its ${formatPercent(level)} interval.`,
    panes: [{ draws: predictive, mark: estimate, interval }],
  };
}

export const bandPane = (x: readonly number[], points: readonly DensityNowcast[]): CurvePane => ({
  x,
  y: points.map(({ estimate }) => estimate),
  lower: points.map(({ interval }) => interval[0]),
  upper: points.map(({ interval }) => interval[1]),
});
