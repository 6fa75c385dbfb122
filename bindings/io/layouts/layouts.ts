import type { Sheet } from "../grid/sheet.ts";
import { across } from "./across.ts";
import { ecbToolbox } from "./ecb-toolbox.ts";
import { eurostat } from "./eurostat.ts";
import { genesis } from "./genesis.ts";
import { labelsLast } from "./labels-last.ts";
import type { Context, GridLayout } from "./layout.ts";
import { rowNames } from "./row-names.ts";
import { sdmxActions } from "./sdmx-actions.ts";
import { sideBySide } from "./side-by-side.ts";
import { stackedHeader } from "./stacked-header.ts";
import { stackedTables } from "./stacked-tables.ts";
import { statisticsCanada } from "./statistics-canada.ts";
import { yearGrid } from "./year-grid.ts";
import { yearOnce } from "./year-once.ts";

/** Each layout sees what the earlier ones gave: first cells are tidied, then the grid is cut into tables, then each is put upright. */
const LAYOUTS: readonly GridLayout[] = [
  rowNames,
  labelsLast,
  eurostat,
  genesis,
  sdmxActions,
  yearOnce,
  stackedTables,
  sideBySide,
  statisticsCanada,
  ecbToolbox,
  yearGrid,
  across,
  stackedHeader,
];

/** The tables in a grid, each with its periods down the rows. The first is the main one. */
export function plainSheets(sheet: Sheet, context: Context): Sheet[] {
  const apply = (sheets: Sheet[], layout: GridLayout): Sheet[] =>
    sheets.flatMap((one) => (one.arranged || one.head ? one : (layout(one, context) ?? one)));
  return LAYOUTS.reduce(apply, [sheet]);
}
