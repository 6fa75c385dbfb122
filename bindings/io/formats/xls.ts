// The binary workbooks of Excel 2003 and before, parsed by SheetJS.
import { type CellObject, read, SSF, type WorkBook } from "@e965/xlsx";
import { DataError } from "../../core/errors.ts";
import { DAY_MILLISECONDS } from "../../data/calendar.ts";
import { checkLimit, checkTableSize, MAX_FILE_CELLS } from "../grid/limits.ts";
import { type Sheet, toCell } from "../grid/sheet.ts";
import { mendEarlyDates, tabSheets } from "./workbook.ts";

const NOT_AVAILABLE = 42;

/** Dates are made from their serials here, since the library's would depend on the time zone. */
function valueIn(cell: CellObject | undefined, origin: number): unknown {
  if (cell?.t === "e") return cell.v === NOT_AVAILABLE ? "#N/A" : "#ERROR!";
  return cell?.t === "n" && SSF.is_date(cell.z ?? "") ? new Date(origin + Number(cell.v) * DAY_MILLISECONDS) : cell?.v;
}

function parse(bytes: Uint8Array, file: string): WorkBook {
  try {
    // The library attaches methods to the array that it is given.
    return read(new Uint8Array(bytes), { dense: true, cellNF: true, cellText: false, cellFormula: false });
  } catch (cause) {
    if (!/password|encrypt/i.test(String(cause))) throw cause;
    throw new DataError("invalid-file", `${file} is an encrypted workbook. Save it without its password.`, { cause });
  }
}

export function readXls(bytes: Uint8Array, file: string): Sheet[] {
  const { SheetNames, Sheets, Workbook } = parse(bytes, file);
  const origin = Workbook?.WBProps?.date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  let cells = 0;
  const tabs = SheetNames.map((name, k) => {
    const data: (CellObject[] | undefined)[] =
      Sheets[name]?.["!type"] === "chart" ? [] : (Sheets[name]?.["!data"] ?? []);
    const width = data.reduce((widest, row) => Math.max(widest, row?.length ?? 0), 0);
    checkTableSize(file, data.length, width);
    cells += data.length * width;
    checkLimit(file, cells, MAX_FILE_CELLS, "cells in its sheets");
    const values = Array.from(data, (row) => Array.from({ length: width }, (_, j) => valueIn(row?.[j], origin)));
    const rows = mendEarlyDates(values).map((row) => row.map((value) => toCell(value) ?? ""));
    return { name, rows, hidden: Boolean(Workbook?.Sheets?.[k]?.Hidden) };
  });
  return tabSheets(file, "xls", tabs);
}
