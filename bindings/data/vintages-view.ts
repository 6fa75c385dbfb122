import { count, grouped } from "../core/wording.ts";
import type { TidyRow, View } from "../view/view.ts";
import { periodName, Timeline } from "./calendar.ts";
import { titleOf } from "./views.ts";
import { checkVintages, dayName, lastVersion, type SeriesHistory, type Vintages } from "./vintages.ts";

/** Counts the changes to periods that had a value before. */
function countRevisions({ changes: { positions, values } }: SeriesHistory): number {
  const seen = new Set<number>();
  return positions.filter((position, k) => seen.size === seen.add(position).size && !Number.isNaN(values[k])).length;
}

function describeHistory(history: SeriesHistory): TidyRow {
  const { days } = history.changes;
  const { calendar, values, pendingTransformation } = lastVersion(history);
  return {
    series: history.name,
    frequency: history.calendar.frequency,
    first: periodName(calendar, 0),
    last: periodName(calendar, values.length - 1),
    releases: days.length,
    firstRelease: dayName(days[0]),
    lastRelease: dayName(days[days.length - 1]),
    revisions: countRevisions(history),
    transformation: pendingTransformation,
  };
}

/** The rows of a change log, which `readVintages` reads. */
function listChanges({ name, calendar, changes: { days, ends, positions, values } }: SeriesHistory): TidyRow[] {
  const timeline = Timeline.of(calendar);
  return Array.from(days).flatMap((day, release) => {
    const [vintage, first] = [dayName(day), ends[release - 1] ?? 0];
    return Array.from(values.subarray(first, ends[release]), (value, k) => ({
      vintage,
      series: name,
      period: timeline.name(positions[first + k]),
      value: Number.isNaN(value) ? undefined : value,
    }));
  });
}

export function vintagesView(vintages: Vintages): View {
  const { dates, series, warnings } = checkVintages("The view", vintages);
  const isCoded = series.some(({ codes, pendingTransformation }) => codes ?? pendingTransformation);
  return {
    title: `${count(dates.length, "vintage")} of ${series.length} series`,
    facts: [
      ["Vintages", `${dates[0]} to ${dates[dates.length - 1]}`],
      ["Changes", grouped(series.reduce((total, { changes }) => total + changes.values.length, 0))],
    ],
    tables: {
      changes: {
        title: "Changes",
        columns: [
          { key: "vintage", label: "Vintage" },
          { key: "series", label: "Series" },
          { key: "period", label: "Period" },
          { key: "value", label: "Value", digits: "own" },
        ],
        rows: () => series.flatMap(listChanges),
        shown: 0,
      },
      series: {
        title: "Series",
        columns: [
          { key: "series", label: "Series" },
          { key: "frequency", label: "Frequency" },
          { key: "first", label: "First" },
          { key: "last", label: "Last" },
          { key: "releases", label: "Releases", digits: 0 },
          { key: "firstRelease", label: "From" },
          { key: "lastRelease", label: "To" },
          { key: "revisions", label: "Revisions", digits: 0 },
          ...(isCoded ? [{ key: "transformation", label: "Transformation" }] : []),
        ],
        rows: () => series.map(describeHistory),
      },
    },
    charts: {
      series: () => ({
        type: "time",
        title: "The latest values",
        panes: series.map(lastVersion).map((observed) => ({ title: titleOf(observed), observed })),
      }),
    },
    warnings,
  };
}
