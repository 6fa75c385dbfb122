// Axes of numbers, and grids of small plots.
import type * as Plot from "@observablehq/plot";
import { formatNumber } from "../../view/numbers.ts";
import { CHARACTER_WIDTH, type Drawing, type Tile } from "./frame.ts";

export type Span = readonly [start: number, end: number];

const MAX_TILES = 36;
const LEAST_TILE_WIDTH = 220;
/** Where a row of tiles has a meaning, they may be this narrow. */
const NARROW_TILE_WIDTH = 170;

/** Of the finite values. */
export function extent(values: readonly number[]): Span {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY),
    finite.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY),
  ];
}

/** With a margin at each end; never empty. */
export function padded([least, most]: Span): Span {
  if (!(least <= most)) return [0, 1];
  const margin = most - least > 1e-9 * Math.abs(most) ? 0.08 * (most - least) : 0.05 * Math.abs(most) || 1;
  return [least - margin, most + margin];
}

function tickFormat(value: number): string {
  return String(Number(value.toPrecision(8)));
}

function labelWidth(range: Span): number {
  return CHARACTER_WIDTH * Math.max(...range.map((end) => formatNumber(end, 2).length));
}

export function valueAxis(range: Span, height: number): Pick<Plot.PlotOptions, "marginLeft" | "y"> {
  return {
    marginLeft: Math.max(44, 12 + labelWidth(range)),
    y: { domain: range, grid: true, ticks: Math.round(height / 40), tickFormat, tickSize: 0, label: null },
  };
}

export function numberAxis(domain: Span, width: number, label: string | null = null): Plot.ScaleOptions {
  const ticks = Math.max(Math.floor(width / (45 + labelWidth(domain))), 2);
  return { domain, ticks, tickFormat, label, labelAnchor: "center", labelArrow: "none" };
}

/** Lays panes out in rows, as square as the width allows. */
export function drawGrid<Pane>(
  panes: readonly Pane[],
  width: number,
  drawTile: (pane: Pane, width: number, height: number, inLastRow: boolean) => Tile,
  preferred = 0,
): Drawing {
  const shown = panes.slice(0, MAX_TILES);
  const fits = preferred > 0 && width / preferred >= NARROW_TILE_WIDTH;
  const columns = fits
    ? preferred
    : Math.min(Math.ceil(Math.sqrt(shown.length)), Math.max(Math.floor(width / LEAST_TILE_WIDTH), 1));
  const tileWidth = Math.floor(width / columns);
  const height =
    shown.length === 1 ? Math.max(240, Math.round(0.42 * width)) : Math.max(130, Math.round(0.5 * tileWidth));
  const rows = Math.ceil(shown.length / columns);
  return {
    parts: Array.from({ length: rows }, (_, row) =>
      shown
        .slice(row * columns, (row + 1) * columns)
        .map((pane) => drawTile(pane, tileWidth, height, row === rows - 1)),
    ),
    note: panes.length > MAX_TILES ? `The first ${MAX_TILES} of ${panes.length}.` : undefined,
  };
}
