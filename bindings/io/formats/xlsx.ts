// read-excel-file parses the cells. The XML is first measured, and put into the forms that it expects.
import { strFromU8, strToU8, zipSync } from "fflate";
import readExcelFile from "read-excel-file/universal";
import { DataError } from "../../core/errors.ts";
import { checkLimit, checkTableSize, MAX_FILE_CELLS } from "../grid/limits.ts";
import { type Sheet, toCell } from "../grid/sheet.ts";
import { uncalculatedCells, withFormulaFault } from "./formulas.ts";
import { unzip } from "./unpack.ts";
import { columnLetters, columnNumber, mendEarlyDates, tabSheets } from "./workbook.ts";

const WORKBOOK = "xl/workbook.xml";
const SHEET_TAG = /<(?:\w+:)?sheet [^<>]*>(?:<\/(?:\w+:)?sheet>)?/g;

function attribute(tag: string, name: string): string {
  return new RegExp(`[\\s:]${name}=["']([^"']*)`).exec(tag)?.[1] ?? "";
}

/** A row or a cell with no address follows the one before it. */
function withAddresses(xml: string): string {
  if (!/<(?:\w+:)?(?:c|row)(?=[\s/>])(?![^<>]*\sr=)/.test(xml)) return xml;
  let [row, column] = [0, 0];
  return xml.replace(/<(?:\w+:)?(c|row)(?=[\s/>])(?=([^<>]*))/g, (opening, kind: string, attributes: string) => {
    const address = attribute(attributes, "r");
    if (kind === "row") [row, column] = [address ? Number(address) : row + 1, 0];
    else column = address ? columnNumber(address.replace(/\d/g, "")) : column + 1;
    return address ? opening : `${opening} r="${kind === "row" ? "" : columnLetters(column - 1)}${row}"`;
  });
}

/** The reader fills the whole rectangle up to the farthest cell, so that is measured first. Returns the sheet and its area. */
function prepareSheet(xml: string, file: string): [xml: string, cells: number] {
  // Cells that hold only a format are dropped. Errors and ISO dates are kept as the text that they show.
  const kept = withAddresses(xml)
    .replace(/<(?:\w+:)?(?:c (?=[^<>]*\br=")|dimension )[^<>]*\/>/g, "")
    .replace(/(<(?:\w+:)?c [^<>]*\bt=)"[de]"/g, '$1"str"');
  let [rows, columns] = [0, 0];
  for (const [, letters, number] of kept.matchAll(/<(?:\w+:)?(?:c|row) [^<>]*?\br=["']([A-Z]*)(\d+)/g)) {
    rows = Math.max(rows, Number(number));
    columns = Math.max(columns, columnNumber(letters));
  }
  checkTableSize(file, rows, columns);
  return [kept, rows * columns];
}

/** The path of each worksheet, by the identifier that the workbook knows it by. Sheets of charts are not among them. */
function worksheetPaths(relations: string): Map<string, string> {
  const tags = relations.match(/<(?:\w+:)?Relationship [^<>]*>/g) ?? [];
  return new Map(
    tags
      .filter((tag) => attribute(tag, "Type").endsWith("/worksheet"))
      .map((tag) => [attribute(tag, "Id"), attribute(tag, "Target")])
      .map(([id, target]) => [id, target.startsWith("/") ? target.slice(1) : `xl/${target}`]),
  );
}

function refuseArchive(parts: ReadonlyMap<string, Uint8Array>, file: string): never {
  const other = parts.has("content.xml")
    ? "an OpenDocument file"
    : parts.has("xl/_rels/workbook.bin.rels") && "a binary workbook (xlsb)";
  const problem = other ? `${other}. Save it as xlsx or CSV` : "a zip archive, but no xlsx workbook. Unpack it";
  throw new DataError("invalid-file", `${file} is ${problem}.`);
}

export async function readXlsx(bytes: Uint8Array, file: string): Promise<Sheet[]> {
  const parts = unzip(bytes, file, (path) => /\.(xml|rels)$/.test(path));
  if (!parts.has(WORKBOOK)) refuseArchive(parts, file);
  const textAt = (path: string): string => strFromU8(parts.get(path) ?? new Uint8Array());
  const paths = worksheetPaths(textAt("xl/_rels/workbook.xml.rels"));
  const workbook = textAt(WORKBOOK)
    .replace(/\bdate1904=["']true["']/, 'date1904="1"')
    .replace(SHEET_TAG, (tag) => (paths.has(attribute(tag, "id")) ? tag : ""));
  parts.set(WORKBOOK, strToU8(workbook));
  const awaitsCalculation = /\bfullCalcOnLoad=["'](1|true)/.test(workbook);
  let cells = 0;
  const listed = (workbook.match(SHEET_TAG) ?? []).map((tag) => {
    const path = paths.get(attribute(tag, "id")) ?? "";
    if (!parts.has(path)) throw new Error(`The part ${path} is missing.`);
    const [xml, area] = prepareSheet(textAt(path), file);
    cells += area;
    checkLimit(file, cells, MAX_FILE_CELLS, "cells in its sheets");
    parts.set(path, strToU8(xml));
    return { hidden: /hidden/i.test(attribute(tag, "state")), uncalculated: uncalculatedCells(xml, awaitsCalculation) };
  });
  // Indentation is kept, since it shows which rows are parts of others.
  const parsed = await readExcelFile(zipSync(Object.fromEntries(parts), { level: 0 }).slice().buffer, { trim: false });
  const tabs = parsed.map(({ sheet, data }, k) => ({
    name: sheet,
    rows: mendEarlyDates(data).map((row) => row.map((value) => toCell(value) ?? "")),
    hidden: listed[k].hidden,
  }));
  return tabSheets(file, "xlsx", tabs).map((sheet, k) => withFormulaFault(sheet, listed[k].uncalculated));
}
