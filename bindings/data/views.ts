import { count } from "../core/wording.ts";
import { longRows, SERIES_AND_PERIOD } from "../view/tables.ts";
import type { ResultTable, TidyRow, View } from "../view/view.ts";
import { periodName } from "./calendar.ts";
import { hasClosedDays, onOwnDays } from "./market-days.ts";
import { type Panel, panelWithWarnings } from "./panel.ts";
import { firstObserved, lastObserved, type Series } from "./series.ts";
import type { TradingDays } from "./trading-days.ts";

function describeWeek({ weekdays, holidays = [] }: TradingDays): string {
  return `${count(weekdays.length, "day")} a week, ${count(holidays.length, "holiday")}`;
}

function describeSeries(given: Series): TidyRow {
  const series = onOwnDays(given);
  const { name, label, calendar, values, categories, transformation, pendingTransformation } = series;
  const [first, last] = [firstObserved(series), lastObserved(series)];
  const observed = values.reduce((total, value) => total + Number(!Number.isNaN(value)), 0);
  const span = last >= 0 && { first: periodName(calendar, first), last: periodName(calendar, last) };
  return {
    series: name,
    label,
    frequency: calendar?.frequency ?? (categories ? "text" : "undated"),
    ...(calendar?.days && { open: describeWeek(calendar.days) }),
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
      ...(series.some(hasClosedDays) ? [{ key: "open", label: "Open" }] : []),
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

export function titleOf({ name, label, unit }: Series): string {
  return `${label ?? name}${unit ? `, ${unit}` : ""}`;
}

export function panelView(panel: Panel): View {
  const { series, warnings = [] } = panelWithWarnings(panel.series, panel.warnings);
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
