import * as Plot from "@observablehq/plot";
import type { HistogramPane } from "../../view/view.ts";
import { drawGrid, extent, numberAxis, padded } from "./axes.ts";
import { COLORS, type Drawing } from "./frame.ts";

/** Draws can have very heavy tails, so the axis ends this many interquartile ranges past the quartiles. */
const REACH = 3.5;
/** There are as many bins as the square root of the draws, within what these two allow. */
const FEWEST_BINS = 5;
const NARROWEST_BIN_PIXELS = 9;
/** If the sample's value lies far from the draws, the bins widen so that no more than this many span the axis. */
const MOST_BINS = 200;
/** Keeps rounding error from adding an empty bin at the end. */
const BIN_ROUNDING = 1e-9;
/** A note says how many draws are off the axis, if they are at least this share. */
const NOTED_SHARE = 0.005;

export function drawHistograms(panes: readonly HistogramPane[], fullWidth: number): Drawing {
  let hidden = 0;
  const { parts, note } = drawGrid(panes, fullWidth, ({ name, draws, mark, interval = [] }, width, height) => {
    const sorted = Float64Array.from(draws).filter(Number.isFinite).sort();
    const [least, low, high, most] = [0, 0.25, 0.75, 1].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
    const reach = high > low ? REACH * (high - low) : Number.POSITIVE_INFINITY;
    const body = extent([Math.max(least, low - reach), Math.min(most, high + reach), ...interval]);
    const domain = padded(extent([...body, mark]));
    const bins = Math.min(
      Math.max(Math.round(Math.sqrt(sorted.length)), FEWEST_BINS),
      Math.round(width / NARROWEST_BIN_PIXELS),
    );
    const [start, end] = extent([...(body[1] > body[0] ? body : padded(body)), mark]);
    const step = Math.max((body[1] - body[0]) / bins, (end - start) / MOST_BINS);
    const bars = Array.from({ length: Math.ceil((end - start) / step - BIN_ROUNDING) }, (_, k) => [
      start + k * step,
      start + (k + 1) * step,
      0,
    ]);
    const inside = sorted.filter((draw) => draw >= start && draw <= end);
    for (const draw of inside) bars[Math.min(Math.floor((draw - start) / step), bars.length - 1)][2]++;
    hidden = Math.max(hidden, 1 - inside.length / sorted.length);
    const plot = {
      width,
      height,
      marginTop: 6,
      marginLeft: 16,
      marginRight: 16,
      marginBottom: 26,
      x: numberAxis(domain, width - 32),
      y: { axis: null },
      marks: [
        Plot.rectY(bars, { x1: "0", x2: "1", y: "2", fill: COLORS.accent, fillOpacity: 0.55 }),
        Plot.ruleY([0]),
        Plot.ruleX(interval.filter(Number.isFinite), { stroke: COLORS.ink, strokeDasharray: "4 3" }),
        Plot.ruleX([mark], { stroke: COLORS.contrast, strokeWidth: 2 }),
      ],
    };
    return { heading: name, plot };
  });
  const offAxis = hidden >= NOTED_SHARE && `Up to ${Math.ceil(100 * hidden)}% of the draws are too far out to show.`;
  return { parts, note: [note, offAxis].filter(Boolean).join(" ") };
}
