import * as Plot from "@observablehq/plot";
import type { BarsChart } from "../../view/view.ts";
import { extent, padded, valueAxis } from "./axes.ts";
import { CHARACTER_WIDTH, COLORS, type Drawing, shorten } from "./frame.ts";

const MAX_PANES = 12;
const HEIGHT = 104;
const LABEL_ROOM = 84;
/** With no groups, series are named if each has this much room. */
const LABELED_BAR = 12;

export function drawBars(panes: BarsChart["panes"], { names, groups }: BarsChart, width: number): Drawing {
  const kinds = [...new Set(groups ?? [])];
  const order = [...names.keys()].sort((a, b) => (groups ? kinds.indexOf(groups[a]) - kinds.indexOf(groups[b]) : 0));
  const runs = kinds.map((kind) => ({
    label: kind || "Other",
    first: order.findIndex((i) => groups?.[i] === kind),
    end: order.findLastIndex((i) => groups?.[i] === kind) + 1,
  }));
  const shown = panes.slice(0, MAX_PANES);
  const range = padded(extent([0, ...shown.flatMap(({ values }) => values)]));
  const axis = valueAxis(range, HEIGHT);
  const room = width - Number(axis.marginLeft) - 8;
  const every = Math.ceil((LABELED_BAR * names.length) / room);
  const labels = groups
    ? runs.map(({ label, first, end }) => ({ label, x: (first + end) / 2 }))
    : order.map((i, at) => ({ label: names[i], x: at + 0.5 })).filter((_, at) => at % every === 0);
  const parts = shown.flatMap(({ name, values }, k): Drawing["parts"] => {
    const marginBottom =
      k === shown.length - 1
        ? Math.min(LABEL_ROOM, CHARACTER_WIDTH * Math.max(...labels.map(({ label }) => label.length + 1))) + 10
        : 6;
    const plot: Plot.PlotOptions = {
      height: HEIGHT + marginBottom,
      marginTop: 4,
      marginRight: 8,
      marginBottom,
      ...axis,
      x: { domain: [0, names.length], axis: null },
      marks: [
        Plot.rectX(
          runs.filter((_, j) => j % 2 === 1),
          { x1: "first", x2: "end", fill: COLORS.faint, fillOpacity: 0.6 },
        ),
        Plot.rectY(
          order.map((i, at) => ({ at, value: values[i] })),
          { x1: ({ at }) => at + 0.12, x2: ({ at }) => at + 0.88, y: "value", fill: COLORS.accent },
        ),
        Plot.ruleY([0], { strokeOpacity: 0.45 }),
        k === shown.length - 1
          ? Plot.text(labels, {
              x: "x",
              frameAnchor: "bottom",
              dy: 6,
              rotate: -90,
              textAnchor: "end",
              lineAnchor: "middle",
              fontSize: 11,
              text: ({ label }) => shorten(label, LABEL_ROOM + 14),
            })
          : null,
      ],
    };
    return [name, plot];
  });
  return { parts, note: panes.length > MAX_PANES ? `The first ${MAX_PANES} of ${panes.length}.` : undefined };
}
