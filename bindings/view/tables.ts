// Tables, facts and bands that several views share.

import type { Convergence } from "../core/iteration.ts";
import { count } from "../core/wording.ts";
import { periodName } from "../data/calendar.ts";
import { makePanel, type Panel } from "../data/panel.ts";
import { periods, type Series, withValues } from "../data/series.ts";
import type { Coefficient } from "../distributions/coefficient.ts";
import { normalCriticalValue } from "../distributions/normal.ts";
import { formatFixed, formatPercent } from "./numbers.ts";
import type { Band, Column, Fact, ResultTable, TimePane } from "./view.ts";

export function intervalColumns(level: number): Column[] {
  return [
    { key: "estimate", label: "Estimate", digits: "own" },
    { key: "standardError", label: "Std. error", digits: "own" },
    { key: "lower", label: `Lower ${formatPercent(level)}`, digits: "own" },
    { key: "upper", label: `Upper ${formatPercent(level)}`, digits: "own" },
  ];
}

export function coefficientTable(coefficients: readonly Coefficient[], level: number): ResultTable {
  return {
    title: "Coefficients",
    columns: [{ key: "name", label: "Name" }, ...intervalColumns(level)],
    rows: () =>
      coefficients.map(({ interval, ...rest }) => ({
        ...rest,
        ...(interval && { lower: interval[0], upper: interval[1] }),
      })),
  };
}

export function estimateTable(
  title: string,
  coefficients: readonly { readonly name: string; readonly estimate: number }[],
): ResultTable {
  return {
    title,
    columns: [{ key: "name", label: "Name" }, intervalColumns(0)[0]],
    rows: () => coefficients.map(({ name, estimate }) => ({ name, estimate })),
  };
}

/** A matrix as a table. The columns' keys get a prefix, so that a user's name for one cannot clash with the key "series". */
export function matrixTable(
  title: string,
  rows: readonly string[],
  columns: readonly string[],
  values: readonly (readonly number[])[],
): ResultTable {
  const keys = columns.map((column) => `value.${column}`);
  return {
    title,
    columns: [
      { key: "series", label: "Series" },
      ...keys.map((key, j) => ({ key, label: columns[j], digits: "own" as const })),
    ],
    rows: () => rows.map((series, i) => ({ series, ...Object.fromEntries(keys.map((key, j) => [key, values[i][j]])) })),
    shown: 40,
  };
}

/** A row for each series and period, with a field for each of the panels, which have the same series. */
export function longRows(panels: Readonly<Record<string, Panel>>): Record<string, string | number>[] {
  const fields = Object.entries(panels);
  return fields[0][1].series.flatMap((series, j) =>
    periods(series).map((period, t) => ({
      series: series.name,
      period,
      ...Object.fromEntries(fields.map(([key, panel]) => [key, panel.series[j].values[t]])),
    })),
  );
}

export const SERIES_AND_PERIOD: readonly Column[] = [
  { key: "series", label: "Series" },
  { key: "period", label: "Period" },
];

/** Estimates over time, with a row for each series and period. Only `tidy` gives it, since it is too long for a summary. */
export function pathTable(title: string, estimate: Panel, standardError?: Panel): ResultTable {
  return {
    title,
    columns: [...SERIES_AND_PERIOD, ...intervalColumns(0).slice(0, standardError ? 2 : 1)],
    rows: () => longRows({ estimate, ...(standardError && { standardError }) }),
    shown: 0,
  };
}

export function spanOf({ calendar, values }: Series): string {
  if (!calendar || values.length === 0) return count(values.length, "row");
  return `${periodName(calendar, 0)} to ${periodName(calendar, values.length - 1)}`;
}

export function likelihoodFact(logLikelihood: number): Fact {
  return ["Log-likelihood", formatFixed(logLikelihood, 2)];
}

export function convergenceFact({ converged, iterations, stopReason }: Convergence): Fact {
  return ["Converged", `${converged ? "yes" : `no (${stopReason})`}, after ${count(iterations, "iteration")}`];
}

export function normalBand(estimate: Series, { values: errors }: Series, level: number): Band {
  const z = normalCriticalValue(level);
  const bound = (sign: number): Series =>
    withValues(
      estimate,
      estimate.values.map((value, t) => value + sign * z * errors[t]),
    );
  return { lower: bound(-1), upper: bound(1) };
}

export function pathPanes(estimates: Panel, standardErrors: Panel | undefined, level: number): TimePane[] {
  return estimates.series.map((estimate, j) => ({
    title: estimate.name,
    estimate,
    bands: standardErrors ? [normalBand(estimate, standardErrors.series[j], level)] : [],
  }));
}

const LAST_PERIODS = 8;

/** The table of one series, of which a summary shows the last periods. */
export function seriesTable(title: string, series: Series, errors?: Series): ResultTable {
  const table = pathTable(title, makePanel([series]), errors && makePanel([errors]));
  return { ...table, shown: LAST_PERIODS, excerpt: () => table.rows().slice(-LAST_PERIODS) };
}
