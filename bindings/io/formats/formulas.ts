// Programs that write xlsx do not calculate its formulas. They store no result, or a zero, and leave the rest to the spreadsheet.
import { DataError } from "../../core/errors.ts";
import { FOOTER_LABEL, type Sheet, textOf } from "../grid/sheet.ts";
import { columnLetters, columnNumber } from "./workbook.ts";

const FORMULA_CELL =
  /<(?:\w+:)?c (?=([^<>]*))[^<>]*\br="([A-Z]+)(\d+)"[^<>]*><(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>)?(?:<(?:\w+:)?v ?\/>|<(?:\w+:)?v>([^<]*)<\/(?:\w+:)?v>)?<\/(?:\w+:)?c>/g;

interface Position {
  readonly row: number;
  readonly column: number;
}

/** In a workbook that asks to be calculated when it is opened, a column whose formulas are all zero has no results either. */
export function uncalculatedCells(xml: string, awaitsCalculation: boolean): Position[] {
  const formulas = Array.from(xml.matchAll(FORMULA_CELL), ([, attributes, letters, row, result = ""]) => ({
    row: Number(row) - 1,
    column: columnNumber(letters) - 1,
    isEmpty: result === "" && !attributes.includes('t="str"'),
    isZero: result === "0" && !attributes.includes('t="b"'),
  }));
  const calculated = new Set(formulas.filter(({ isEmpty, isZero }) => !isEmpty && !isZero).map(({ column }) => column));
  return formulas.filter(
    ({ column, isEmpty, isZero }) => isEmpty || (isZero && awaitsCalculation && !calculated.has(column)),
  );
}

/** A formula does no harm above the table or in a row of totals, since those are skipped. */
export function withFormulaFault(sheet: Sheet, uncalculated: readonly Position[]): Sheet {
  if (uncalculated.length === 0) return sheet;
  const filled = (row: number): string[] => (sheet.rows[row] ?? []).map(textOf).filter(Boolean);
  const top = sheet.rows.findIndex((_, row) => filled(row).length > 1);
  const cell = uncalculated.find(({ row }) => row >= top && !FOOTER_LABEL.test(filled(row)[0] ?? ""));
  if (!cell) return sheet;
  const where = `${sheet.name}, cell ${columnLetters(cell.column)}${cell.row + 1}`;
  const problem =
    "the formula was never calculated, so it has no stored result. Open the workbook in a spreadsheet and save it";
  return { ...sheet, fault: new DataError("invalid-file", `${where}: ${problem}.`) };
}
