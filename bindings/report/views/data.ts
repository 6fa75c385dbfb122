import { periodName } from "../../data/calendar.ts";
import type { Forecast } from "../../data/forecast-result.ts";
import type { Panel } from "../../data/panel.ts";
import { firstObserved, lastObserved, type Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { formatPercent } from "../numbers.ts";
import type { Band, ResultTable, TidyRow, TimePane, View } from "../view.ts";
import { intervalColumns, longRows, normalBand, SERIES_AND_PERIOD } from "./shared.ts";

function describeSeries(series: Series): TidyRow {
  const { name, label, calendar, values, categories, transformation, pendingTransformation } = series;
  const [first, last] = [firstObserved(series), lastObserved(series)];
  const observed = values.reduce((total, value) => total + Number(!Number.isNaN(value)), 0);
  const span = last >= 0 && { first: periodName(calendar, first), last: periodName(calendar, last) };
  return {
    series: name,
    label,
    frequency: calendar?.frequency ?? (categories ? "text" : "undated"),
    ...span,
    values: observed,
    gaps: last < 0 ? 0 : last - first + 1 - observed,
    latest: categories || last < 0 ? undefined : values[last],
    transformation: transformation ?? (pendingTransformation && `${pendingTransformation} (pending)`),
  };
}

/** What each series covers. Columns that no series has anything for are left out. */
export function seriesTable({ series }: Panel): ResultTable {
  const labeled = series.some(({ label }) => label);
  const transformed = series.some(
    ({ transformation, pendingTransformation }) => transformation ?? pendingTransformation,
  );
  return {
    title: "Series",
    columns: [
      { key: "series", label: "Series" },
      ...(labeled ? [{ key: "label", label: "Label" }] : []),
      { key: "frequency", label: "Frequency" },
      { key: "first", label: "First" },
      { key: "last", label: "Last" },
      { key: "values", label: "Values" },
      { key: "gaps", label: "Gaps" },
      { key: "latest", label: "Latest", digits: "own" },
      ...(transformed ? [{ key: "transformation", label: "Transformation" }] : []),
    ],
    rows: () => series.map(describeSeries),
  };
}

function titleOf({ name, label, unit }: Series): string {
  return `${label ?? name}${unit ? `, ${unit}` : ""}`;
}

export function panelView(panel: Panel & { readonly warnings?: readonly string[] }): View {
  const { series, warnings = [] } = panel;
  return {
    title: `${series.length} series`,
    facts: [],
    tables: {
      values: {
        title: "Values",
        columns: [...SERIES_AND_PERIOD, { key: "value", label: "Value", digits: "own" }],
        rows: () => longRows({ value: panel }),
        shown: 0,
      },
      series: seriesTable(panel),
    },
    charts: {
      series: () => ({
        type: "time",
        title: "Data",
        panes: series.map((observed) => ({ title: titleOf(observed), observed })),
      }),
      missing: () => ({ type: "availability", title: "Available data", series, omitted: [] }),
    },
    warnings,
  };
}

const INNER_LEVEL = 0.5;
const HISTORY_AT_LEAST = 16;
const HISTORY_PER_FORECAST = 4;

/** The levels of a fan's bands, the widest first. */
export function fanLevels(level: number): number[] {
  return level > INNER_LEVEL ? [level, INNER_LEVEL] : [level];
}

export function fanLegend(level: number): string {
  return `Shaded: ${fanLevels(level).reverse().map(formatPercent).join(" and ")} intervals.`;
}

/** The end of a series' history, and its forecasts. An undated forecast is placed after the history by padding. */
export function fanPane(history: Series, estimate: Series, bands: readonly Band[]): TimePane {
  const end = history.calendar ? lastObserved(history) + 1 : history.values.length;
  const length = Math.min(end, Math.max(HISTORY_AT_LEAST, HISTORY_PER_FORECAST * estimate.values.length));
  const place = (series: Series): Series =>
    history.calendar ? series : windowOf(series, -end, end + series.values.length);
  const recent = windowOf(history, end - length, length);
  return {
    observed: history.calendar ? recent : windowOf(recent, length - end, end),
    estimate: place(estimate),
    bands: bands.map(({ lower, upper }) => ({ lower: place(lower), upper: place(upper) })),
    clipsExtremes: true,
  };
}

const SHOWN_FORECASTS = 40;

export function forecastView({ estimates, standardErrors, lower, upper, level, history, warnings }: Forecast): View {
  const panes = (): TimePane[] =>
    estimates.series.map((estimate, j) => ({
      title: titleOf(estimate),
      ...fanPane(
        history.series[j],
        estimate,
        fanLevels(level).map((coverage) => normalBand(estimate, standardErrors.series[j], coverage)),
      ),
    }));
  return {
    title: "Forecasts",
    facts: [],
    tables: {
      forecasts: {
        title: "Forecasts",
        columns: [...SERIES_AND_PERIOD, ...intervalColumns(level)],
        rows: () => longRows({ estimate: estimates, standardError: standardErrors, lower, upper }),
        shown: SHOWN_FORECASTS,
      },
    },
    charts: { fan: () => ({ type: "time", title: "Forecasts", subtitle: fanLegend(level), panes: panes() }) },
    warnings,
  };
}
