import * as Plot from "@observablehq/plot";
import { FREQUENCIES } from "../../data/calendar.ts";
import { onOwnDays } from "../../data/market-days.ts";
import { periods, type Series } from "../../data/series.ts";
import type { AvailabilityChart } from "../../view/view.ts";
import { COLORS, type Drawing, namedRows } from "./frame.ts";
import { edgeOf, timeAxis } from "./time-axis.ts";

const ROW_HEIGHT = 15;
/** The periods in a chart of the ragged edge. */
const EDGE_PERIODS = 24;

interface Run {
  readonly row: number;
  readonly start: number;
  end: number;
  readonly omitted: boolean;
}

/** The stretches in which a series has values. */
function runsOf(series: Series, row: number, omitted: ReadonlySet<string>): Run[] {
  const edge = edgeOf(series);
  const names = omitted.size > 0 ? periods(series) : [];
  const runs: Run[] = [];
  series.values.forEach((value, t) => {
    if (Number.isNaN(value)) return;
    const isOmitted = omitted.has(series.calendar ? names[t] : `row ${t + 1}`);
    const last = runs.at(-1);
    if (last && !Number.isNaN(series.values[t - 1]) && last.omitted === isOmitted) last.end = edge(t + 1);
    else runs.push({ row, start: edge(t), end: edge(t + 1), omitted: isOmitted });
  });
  return runs;
}

export function drawAvailability(
  { series, omitted, recent, marksOutliers }: AvailabilityChart,
  width: number,
): Drawing {
  const runs = series.flatMap((one, row) =>
    runsOf(
      onOwnDays(one),
      row,
      new Set(omitted.filter((value) => value.series === one.name).map(({ period }) => period)),
    ),
  );
  const frequency = FREQUENCIES.find((finest) => series.some(({ calendar }) => calendar?.frequency === finest));
  const end = runs.reduce((latest, run) => Math.max(latest, run.end), runs[0]?.end ?? 1);
  const earliest = runs.reduce((first, run) => Math.min(first, run.start), runs[0]?.start ?? 0);
  const edge = edgeOf(series.find(({ calendar }) => calendar?.frequency === frequency) ?? series[0]);
  const start = recent ? Math.max(earliest, end - (edge(EDGE_PERIODS) - edge(0))) : earliest;
  const shown = runs.filter((run) => run.end > start).map((run) => ({ ...run, start: Math.max(run.start, start) }));
  const names = namedRows(
    series.map(({ name, label }) => label ?? name),
    width,
  );
  const channels = { y: "row", x1: "start", x2: "end" };
  const plot: Plot.PlotOptions = {
    ...names,
    height: ROW_HEIGHT * series.length + 32,
    marginTop: 2,
    marginRight: 24,
    marginBottom: 28,
    x: timeAxis([start, end], frequency, width - Number(names.marginLeft) - 24),
    marks: [
      Plot.barX([...series.keys()], { y: (row: number) => row, x1: start, x2: end, fill: COLORS.faint }),
      Plot.barX(
        shown.filter((run) => !run.omitted),
        { ...channels, fill: marksOutliers ? COLORS.faint : COLORS.accent },
      ),
      Plot.barX(
        shown.filter((run) => run.omitted),
        { ...channels, fill: COLORS.contrast, stroke: COLORS.contrast, strokeWidth: marksOutliers ? 1.5 : 0.6 },
      ),
    ],
  };
  return {
    parts: [plot],
    note: marksOutliers
      ? "Orange: over four robust standard deviations from the center."
      : `Blue: observed. Gray: missing.${shown.some((run) => run.omitted) ? " Orange: left out of estimation." : ""}`,
  };
}
