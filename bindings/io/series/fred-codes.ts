import { quote, quoteList } from "../../core/wording.ts";
import type { Transformation } from "../../data/transformations.ts";
import { asNumber } from "../dates/numeric-dates.ts";
import { cellError, type DataTable, type Sheet, textOf } from "../grid/sheet.ts";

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

/** FRED-QD of January 2025 was published with this code for one series. */
const NO_CODE = 0;

export function codeWarnings({ sheet, codeRows, names, columns }: DataTable): string[] {
  const codes = sheet.rows[codeRows.get("transform") ?? -1] ?? [];
  const uncoded = columns.filter((column) => asNumber(codes[column]) === NO_CODE).map((column) => names[column]);
  return uncoded.length > 0
    ? [`${sheet.name}: the code of ${quoteList(uncoded)} is 0, which prescribes no transformation.`]
    : [];
}

/** What the table's row of codes prescribes for a column; nothing if it has no such row. */
export function prescribedBy(
  { sheet, codeRows }: DataTable,
  column: number,
): { pendingTransformation?: Transformation } {
  const row = codeRows.get("transform");
  const pendingTransformation = row === undefined ? undefined : transformationAt(sheet, row, column);
  return pendingTransformation ? { pendingTransformation } : {};
}

/** What the code in a cell stands for; undefined for the code that prescribes nothing. */
export function transformationAt(sheet: Sheet, row: number, column: number): Transformation | undefined {
  const cell = sheet.rows[row][column];
  const transformation = BY_CODE[asNumber(cell) - 1];
  if (transformation || asNumber(cell) === NO_CODE) return transformation;
  throw cellError(
    "invalid-file",
    sheet,
    row,
    column,
    `${quote(textOf(cell))} is not a transformation code. Use 1 to 7.`,
  );
}
