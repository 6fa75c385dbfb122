import * as Plot from "@observablehq/plot";
import { decimalsFor, formatFixed, largestFinite } from "../../view/numbers.ts";
import type { HeatMapChart } from "../../view/view.ts";
import { COLORS, type Drawing, namedRows, shorten } from "./frame.ts";

const ROW_HEIGHT = 19;
const WIDEST_CELL = 110;
/** Narrower cells have no room for their numbers. */
const LABELED_CELL = 38;
/** A cell whose value is over this share of the largest is dark enough to need white text. */
const DARK_SHARE = 0.65;

export function drawHeatMap({ rows, columns, values }: HeatMapChart, width: number): Drawing {
  const cells = values
    .flatMap((line, row) => line.map((value, column) => ({ row, column, value })))
    .filter(({ value }) => !Number.isNaN(value));
  const largest = largestFinite(cells.map(({ value }) => value)) || 1;
  const decimals = Math.max(decimalsFor(largest, 2) ?? 2, 2);
  const names = namedRows(rows, width);
  const room = width - Number(names.marginLeft) - 4;
  const cellWidth = Math.min(room / columns.length, WIDEST_CELL);
  const upright = cellWidth >= LABELED_CELL + 12;
  const marginTop = upright ? 22 : 64;
  const textColor = (value: number): string => (Math.abs(value) > DARK_SHARE * largest ? "white" : COLORS.ink);
  const numbers = (fill: string): Plot.Markish =>
    Plot.text(
      cells.filter(({ value }) => textColor(value) === fill),
      {
        x: "column",
        y: "row",
        text: ({ value }) => formatFixed(value, decimals),
        fill,
        fontSize: 11,
      },
    );
  const plot: Plot.PlotOptions = {
    ...names,
    height: marginTop + ROW_HEIGHT * rows.length + 4,
    marginTop,
    marginBottom: 4,
    marginRight: room + 4 - cellWidth * columns.length,
    padding: 0.04,
    x: {
      type: "band",
      domain: [...columns.keys()],
      axis: "top",
      label: null,
      tickSize: 0,
      tickRotate: upright ? 0 : -90,
      tickFormat: (column: number) => shorten(columns[column], upright ? cellWidth : 62),
    },
    color: { type: "linear", domain: [-largest, 0, largest], range: [COLORS.contrast, COLORS.neutral, COLORS.accent] },
    marks: [
      Plot.cell(cells, { x: "column", y: "row", fill: "value" }),
      ...(cellWidth >= LABELED_CELL ? [numbers(COLORS.ink), numbers("white")] : []),
    ],
  };
  return { parts: [plot], note: `Blue is positive and orange negative, darkest at ${formatFixed(largest, decimals)}.` };
}
