// The tables of GENESIS, the database of Destatis, have marks of their own: "x" for a meaningless value and "/" for an unreliable one.
import { textOf, withWarning } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const FIRST_LINE = /^(GENESIS-)?(Tabelle|Table): \d{5}-/;

export const genesis: GridLayout = (sheet) => {
  if (!FIRST_LINE.test(textOf(sheet.rows[0]?.[0]))) return undefined;
  const tidy = {
    ...sheet,
    rows: sheet.rows.map((row) => row.map((cell) => (cell === "x" || cell === "/" ? "" : cell))),
  };
  if (!sheet.rows.some((row) => row.includes("-"))) return [tidy];
  return [
    withWarning(tidy, "a dash was read as a missing value, although Destatis also writes one for an exact zero."),
  ];
};
