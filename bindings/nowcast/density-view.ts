import { formatInterval, formatNumber, formatPercent } from "../view/numbers.ts";
import { intervalColumns } from "../view/tables.ts";
import type { Chart, Column, CurvePane, Fact, ResultTable } from "../view/view.ts";
import type { DensityNowcast } from "./bsts/bsts.ts";

export const nowcastFact = ({ estimate, interval }: DensityNowcast, level: number, label = "Nowcast"): Fact => [
  label,
  `${formatNumber(estimate)}, ${formatPercent(level)} interval ${formatInterval(interval)}`,
];

export function densityTable(
  title: string,
  labels: readonly Column[],
  rows: readonly (DensityNowcast & Record<string, unknown>)[],
  level: number,
  extra: readonly Column[] = [],
): ResultTable {
  return {
    title,
    columns: [...labels, ...intervalColumns(level), ...extra],
    rows: () =>
      rows.map((row) => ({
        ...Object.fromEntries(labels.map(({ key }) => [key, String(row[key])])),
        estimate: row.estimate,
        standardError: row.standardError,
        lower: row.interval[0],
        upper: row.interval[1],
        ...Object.fromEntries(extra.map(({ key }) => [key, row[key] as number | undefined])),
      })),
  };
}

export function densityChart(
  subject: string,
  { predictive, estimate, interval }: DensityNowcast & { readonly predictive: Float64Array },
  level: number,
): Chart {
  return {
    type: "histograms",
    title: `The density for ${subject}`,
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
