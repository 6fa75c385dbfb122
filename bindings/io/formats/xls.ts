// The binary workbooks of Excel 2003 and before, parsed by SheetJS.
import { type CellObject, read, SSF, type WorkBook } from "@e965/xlsx";
import { DataError } from "../../core/errors.ts";
import { DAY_MILLISECONDS } from "../../data/calendar.ts";
import { checkLimit, checkTableSize, MAX_FILE_CELLS } from "../grid/limits.ts";
import { type Sheet, toCell } from "../grid/sheet.ts";
import { compoundStreams } from "./compound-file.ts";
import { mendEarlyDates, tabSheets } from "./workbook.ts";

const NOT_AVAILABLE = 42;
/** The types of the records that begin and end a sheet, and of the one that says the rest are encrypted. */
const [BEGIN, END, PASSWORD] = [0x09, 0x0a, 0x2f];

const encrypted = (file: string): DataError =>
  new DataError("invalid-file", `${file} is an encrypted workbook. Save it without its protection.`);

/** Dates are made from their serials here, since the library's would depend on the time zone. */
function valueIn(cell: CellObject | undefined, origin: number): unknown {
  if (cell?.t === "e") return cell.v === NOT_AVAILABLE ? "#N/A" : "#ERROR!";
  return cell?.t === "n" && SSF.is_date(cell.z ?? "") ? new Date(origin + Number(cell.v) * DAY_MILLISECONDS) : cell?.v;
}

/** The records of the workbook. Before Excel 5 they have no container. */
function recordsOf(bytes: Uint8Array, file: string): Uint8Array {
  if (bytes[0] === BEGIN) return bytes;
  const streams = compoundStreams(bytes);
  const workbook = streams.get("workbook") ?? streams.get("book");
  if (workbook) return workbook();
  if (streams.has("encryptedpackage")) throw encrypted(file);
  throw new DataError("invalid-file", `${file} is an Office document, but no workbook. Save its table as xlsx or CSV.`);
}

/** Each record is a type, a length and its contents. The parser would pass over a wrong length, and lose the rest of the sheet. */
function checkRecords(records: Uint8Array, file: string): void {
  const view = new DataView(records.buffer, records.byteOffset, records.byteLength);
  const begins = (at: number): boolean => records[at] === BEGIN && records[at + 1] <= 8;
  if (!begins(0)) throw new RangeError("The first record is missing.");
  // A chart begins and ends within its sheet. Reading past the last byte throws.
  for (let at = 0, depth = 0; depth > 0 || begins(at); at += 4 + view.getUint16(at + 2, true)) {
    const type = view.getUint16(at, true);
    if (type === PASSWORD) throw encrypted(file);
    depth += Number(begins(at)) - Number(type === END);
  }
}

function parse(records: Uint8Array): WorkBook {
  // SheetJS prints a line for each kind of record that it does not know, and this library never prints.
  const { error } = console;
  console.error = (): void => {};
  try {
    // It also attaches methods to the array that it is given.
    return read(new Uint8Array(records), { dense: true, cellNF: true, cellText: false, cellFormula: false });
  } finally {
    console.error = error;
  }
}

export function readXls(bytes: Uint8Array, file: string): Sheet[] {
  const records = recordsOf(bytes, file);
  checkRecords(records, file);
  const { SheetNames, Sheets, Workbook } = parse(records);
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
