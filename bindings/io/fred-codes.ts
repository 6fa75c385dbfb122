import { quote } from "../core/wording.ts";
import type { Transformation } from "../data/transformations.ts";
import { asNumber } from "./date-column.ts";
import type { DataTable } from "./find-table.ts";
import { cellError, textOf } from "./sheet.ts";

/** Codes 1 to 7 of McCracken and Ng (2016). */
const BY_CODE: readonly Transformation[] = [
  "none",
  "difference",
  "second-difference",
  "log",
  "log-difference",
  "second-log-difference",
  "growth-difference",
];

/** What the table's row of codes prescribes for a column; nothing if it has no such row. */
export function prescribedBy(
  { sheet, codeRows }: DataTable,
  column: number,
): { pendingTransformation?: Transformation } {
  const row = codeRows.get("transform");
  if (row === undefined) return {};
  const cell = sheet.rows[row][column];
  const pendingTransformation = BY_CODE[asNumber(cell) - 1];
  if (pendingTransformation) return { pendingTransformation };
  throw cellError(
    "invalid-file",
    sheet,
    row,
    column,
    `${quote(textOf(cell))} is not a transformation code. Use 1 to 7.`,
  );
}
