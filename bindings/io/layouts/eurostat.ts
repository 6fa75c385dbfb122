// Eurostat's TSV has the periods across, under a corner like "unit,geo\time". Letters after a number flag it, as in "2850 d".
import { type Cell, rowWith, textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const CORNER = /\\(time(_period)?|geo)$/i;

const unflagged = (cell: Cell): Cell =>
  typeof cell === "string" ? cell.replace(/(?<=[\d:]) [a-z@|]{1,6} ?$/i, "") : cell;

export const eurostat: GridLayout = (sheet) => {
  const header = rowWith(sheet, CORNER);
  const corner = sheet.rows[header]?.findIndex((cell) => CORNER.test(textOf(cell))) ?? -1;
  if (corner < 0) return undefined;
  const rows = sheet.rows.map((row, t) =>
    row.map((cell, column) => (t > header && column > corner ? unflagged(cell) : cell)),
  );
  return [{ ...sheet, rows }];
};
