import * as Plot from "@observablehq/plot";
import type { IntervalsChart } from "../../view/view.ts";
import { extent, numberAxis, padded } from "./axes.ts";
import { COLORS, type Drawing, namedRows } from "./frame.ts";

const MAX_ROWS = 60;
const ROW_HEIGHT = 26;

export function drawIntervals(all: IntervalsChart["rows"], width: number): Drawing {
  const shown = all.slice(0, MAX_ROWS);
  const domain = padded(extent([0, ...shown.flatMap(({ estimate, interval }) => [estimate, ...interval])]));
  const rows = shown.map(({ estimate, interval }, row) => ({
    row,
    estimate,
    lower: Math.max(interval[0], domain[0]),
    upper: Math.min(interval[1], domain[1]),
  }));
  const names = namedRows(
    shown.map(({ name }) => name),
    width,
  );
  const plot: Plot.PlotOptions = {
    height: 36 + ROW_HEIGHT * rows.length,
    marginTop: 6,
    marginRight: 24,
    marginBottom: 28,
    ...names,
    x: { ...numberAxis(domain, width - Number(names.marginLeft)), grid: true },
    marks: [
      Plot.ruleX([0], { strokeOpacity: 0.6 }),
      Plot.ruleY(rows, { y: "row", x1: "lower", x2: "upper", stroke: COLORS.accent, strokeWidth: 2 }),
      Plot.dot(rows, { y: "row", x: "estimate", fill: COLORS.accent, stroke: "white", r: 4.5 }),
    ],
  };
  return { parts: [plot], note: all.length > MAX_ROWS ? `The first ${MAX_ROWS} of ${all.length}.` : undefined };
}
