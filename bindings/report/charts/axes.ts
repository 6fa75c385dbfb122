// Axes of numbers, and grids of small plots.
import type * as Plot from "@observablehq/plot";
import { formatNumber } from "../../view/numbers.ts";
import { CHARACTER_WIDTH, type Drawing, type Tile } from "./frame.ts";

export type Span = readonly [start: number, end: number];

const MAX_TILES = 36;
const LEAST_TILE_WIDTH = 220;
/** Tiles may be this narrow where a chart asks for its number of columns, as with one column for each shock. */
const NARROW_TILE_WIDTH = 170;
/** The margin at each end of an axis, as a share of its range. */
const MARGIN_SHARE = 0.08;
/** A range under this share of its level is rounding error. Its margin is then a share of the level. */
const FLAT_RANGE = 1e-9;
const FLAT_MARGIN_SHARE = 0.05;

/** The height of a plot that has a chart to itself. */
export function singlePaneHeight(width: number): number {
  return Math.max(240, Math.round(0.42 * width));
}

/** The smallest and the largest of the finite values. */
export function extent(values: readonly number[]): Span {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY),
    finite.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY),
  ];
}

/** Adds a margin at each end of a range. The result is never empty. */
export function padded([least, most]: Span): Span {
  if (!(least <= most)) return [0, 1];
  const margin =
    most - least > FLAT_RANGE * Math.abs(most)
      ? MARGIN_SHARE * (most - least)
      : FLAT_MARGIN_SHARE * Math.abs(most) || 1;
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
  const height = shown.length === 1 ? singlePaneHeight(width) : Math.max(130, Math.round(0.5 * tileWidth));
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
