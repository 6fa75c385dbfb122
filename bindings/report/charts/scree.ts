import * as Plot from "@observablehq/plot";
import type { ScreeChart } from "../../view/view.ts";
import { COLORS, type Drawing } from "./frame.ts";

const PIXELS_PER_TICK = 20;

export function drawScree({ shares, chosen }: ScreeChart, width: number): Drawing {
  const bars = shares.map((share, k) => ({ component: k + 1, percent: 100 * share }));
  const step = Math.ceil((PIXELS_PER_TICK * bars.length) / (width - 60));
  const plot: Plot.PlotOptions = {
    height: Math.max(220, Math.round(0.38 * width)),
    marginTop: 10,
    marginLeft: 44,
    marginBottom: 40,
    x: {
      type: "band",
      label: "Component",
      tickSize: 0,
      ticks: bars.map(({ component }) => component).filter((_, k) => k % step === 0),
    },
    y: { grid: true, nice: true, ticks: 5, tickSize: 0, label: null, tickFormat: (percent: number) => `${percent}%` },
    marks: [
      Plot.barY(bars, {
        x: "component",
        y: "percent",
        fill: ({ component }) => (component <= chosen ? COLORS.accent : COLORS.muted),
      }),
      Plot.ruleY([0]),
    ],
  };
  return { parts: [plot] };
}
