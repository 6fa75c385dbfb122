import * as Plot from "@observablehq/plot";
import { decimalsFor, formatFixed, largestFinite } from "../../view/numbers.ts";
import type { WaterfallChart } from "../../view/view.ts";
import { CHARACTER_WIDTH, COLORS, type Drawing, namedRows } from "./frame.ts";

const ROW_HEIGHT = 27;
/** The weights of the font. */
const [REGULAR, BOLD] = [400, 700];

/** The two levels are dots, not bars, since the axis need not start at zero. */
export function drawWaterfall({ start, changes, end }: WaterfallChart, width: number): Drawing {
  let level = start.value;
  const bars = changes.map(({ value }, k) => {
    level += value;
    return { row: k + 1, from: level - value, to: level, value };
  });
  const ends = [
    { row: 0, to: start.value },
    { row: changes.length + 1, to: end.value },
  ];
  const levels = [start.value, ...bars.map(({ to }) => to)];
  const [least, most] = [Math.min(...levels), Math.max(...levels)];
  const padding = 0.06 * (most - least) || 0.05 * Math.abs(most) || 1;
  const decimals = decimalsFor(largestFinite(changes.map(({ value }) => value)) || most, 2);
  const labels = [
    ...ends.map(({ row, to }) => ({ row, x: to, text: formatFixed(to, decimals), weight: BOLD })),
    ...bars.map(({ row, from, to, value }) => ({
      row,
      x: Math.max(from, to),
      text: formatFixed(value, decimals, { signed: true }),
      weight: REGULAR,
    })),
  ];
  const rows = namedRows(
    [start, ...changes, end].map(({ label }) => label),
    width,
  );
  const plot: Plot.PlotOptions = {
    ...rows,
    height: ROW_HEIGHT * (changes.length + 2) + 34,
    marginTop: 4,
    marginRight: 14 + CHARACTER_WIDTH * Math.max(...labels.map(({ text }) => text.length)),
    x: { domain: [least - padding, most + padding], grid: true, ticks: Math.max(width / 130, 2), label: null },
    marks: [
      Plot.link(levels, {
        x: (value: number) => value,
        y1: (_: number, row: number) => row,
        y2: (_: number, row: number) => row + 1,
        stroke: COLORS.data,
        strokeOpacity: 0.6,
      }),
      Plot.barX(bars, {
        y: "row",
        x1: "from",
        x2: "to",
        insetTop: 2,
        insetBottom: 2,
        fill: ({ value }) => (value > 0 ? COLORS.accent : COLORS.contrast),
      }),
      Plot.dot(ends, { y: "row", x: "to", r: 5.5, fill: COLORS.ink }),
      ...[REGULAR, BOLD].map((fontWeight) =>
        Plot.text(
          labels.filter(({ weight }) => weight === fontWeight),
          { y: "row", x: "x", text: "text", textAnchor: "start", dx: 9, fontWeight },
        ),
      ),
    ],
  };
  return { parts: [plot] };
}
