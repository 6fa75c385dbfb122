import { strFromU8, strToU8, Unzip, UnzipInflate, unzipSync, zipSync } from "fflate";
import readExcelFile from "read-excel-file/universal";
import { DataError, EconwasmError } from "../core/errors.ts";
import { quote, quoteList, suggest } from "../core/wording.ts";
import { checkLimit, checkTableSize, MAX_FILE_CELLS, MAX_UNPACKED_BYTES } from "./limits.ts";
import { type Row, type Sheet, toCell } from "./sheet.ts";

/** Deflate expands at most a thousandfold, so a chunk cannot overshoot the limit by much. */
const CHUNK_BYTES = 16_384;
/** A sheet that has less than this share of the fullest sheet's numbers is taken for a cover page, and is not read by default. */
const COVER_SHARE = 0.1;

const isPart = (path: string): boolean => /\.(xml|rels)$/.test(path);

/** Inflates the XML parts, counting as it goes: the sizes that an archive declares may be false. */
function unpack(bytes: Uint8Array, file: string): Map<string, Uint8Array[]> {
  let total = 0;
  const count = (size: number): void => {
    total += size;
    checkLimit(file, total, MAX_UNPACKED_BYTES, "bytes once unpacked");
  };
  unzipSync(bytes, { filter: ({ name, originalSize }) => Boolean(isPart(name) && count(originalSize)) });
  total = 0;
  const parts = new Map<string, Uint8Array[]>();
  const archive = new Unzip((entry) => {
    if (!isPart(entry.name)) return;
    const chunks: Uint8Array[] = [];
    parts.set(entry.name, chunks);
    entry.ondata = (error, chunk): void => {
      if (error) throw error;
      count(chunk.length);
      chunks.push(chunk);
    };
    entry.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    archive.push(bytes.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= bytes.length);
  return parts;
}

function join(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
}

function columnLetters(column: number): string {
  return (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** The reader fills the whole rectangle up to the farthest cell, so that is measured first. Returns the sheet and its area. */
function prepareSheet(xml: string, file: string): [xml: string, cells: number] {
  // Cells that hold only a format are dropped. Errors and ISO dates are kept as the text that they show.
  const kept = xml
    .replace(/<(?:\w+:)?(?:c (?=[^<>]*\br=")|dimension )[^<>]*\/>/g, "")
    .replace(/(<(?:\w+:)?c [^<>]*\bt=)"[de]"/g, '$1"str"');
  const uncomputed =
    /<(?:\w+:)?c [^<>]*\br="(\w+)"[^<>]*><(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>)?(?:<(?:\w+:)?v ?\/>|<(?:\w+:)?v><\/(?:\w+:)?v>)?<\/(?:\w+:)?c>/g;
  for (const [cell, address] of kept.matchAll(uncomputed)) {
    if (cell.includes('t="str"')) continue;
    throw new DataError(
      "invalid-file",
      `${file}, cell ${address}: the formula has no stored result. Open the workbook in a spreadsheet and save it.`,
    );
  }
  let [rows, columns] = [0, 0];
  for (const [, letters, number] of kept.matchAll(/<(?:\w+:)?(?:c|row) [^<>]*?\br=["']([A-Z]*)(\d+)/g)) {
    rows = Math.max(rows, Number(number));
    columns = Math.max(columns, columnNumber(letters));
  }
  checkTableSize(file, rows, columns);
  return [kept, rows * columns];
}

async function readSheets(bytes: Uint8Array, file: string): Promise<{ name: string; rows: Row[] }[]> {
  const parts: Record<string, Uint8Array> = Object.create(null);
  let cells = 0;
  for (const [path, chunks] of unpack(bytes, file)) {
    parts[path] = join(chunks);
    if (!/worksheets\/[^/]*\.xml$/.test(path)) continue;
    const [xml, area] = prepareSheet(strFromU8(parts[path]), file);
    cells += area;
    checkLimit(file, cells, MAX_FILE_CELLS, "cells in its sheets");
    parts[path] = strToU8(xml);
  }
  if (!parts["xl/workbook.xml"])
    throw new DataError(
      "invalid-file",
      `${file} is a zip archive, but no xlsx workbook. Unpack it, or save it as xlsx or CSV.`,
    );
  const sheets = await readExcelFile(zipSync({ ...parts }, { level: 0 }).slice().buffer);
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    rows: data.map((row) => row.map((value) => toCell(value) ?? "")),
  }));
}

function countNumbers(rows: readonly Row[]): number {
  return rows.reduce(
    (total, row) => total + row.filter((cell) => typeof cell === "number" || /^[-\d., ]+$/.test(cell)).length,
    0,
  );
}

export async function readWorkbook(
  bytes: Uint8Array,
  file: string,
  wanted: string | number | undefined,
): Promise<Sheet> {
  const sheets = await readSheets(bytes, file).catch((cause: unknown) => {
    if (cause instanceof EconwasmError) throw cause;
    throw new DataError("invalid-file", `${file} is a damaged workbook. Download or save it again.`, { cause });
  });
  const names = sheets.map(({ name }) => name);
  const sizes = sheets.map(({ rows }) => countNumbers(rows));
  const tables = names.filter((_, k) => sizes[k] >= COVER_SHARE * Math.max(...sizes));
  const chosen = sheets.find(({ name }) => name === String(wanted ?? tables[0])) ?? sheets[Number(wanted) - 1];
  if (!chosen)
    throw new DataError(
      "invalid-file",
      `${file} has no sheet ${quote(String(wanted ?? 1))}. ${suggest(String(wanted), names)}`,
    );
  const others = wanted === undefined ? names.filter((name, k) => name !== chosen.name && sizes[k] > 1) : [];
  return {
    rows: chosen.rows,
    name: sheets.length > 1 ? `${file}, sheet ${quote(chosen.name)}` : file,
    storage: { format: "xlsx", sheet: chosen.name },
    structured: false,
    lineOf: (row) => row + 1,
    place: (row, column) => `row ${row + 1}${column === undefined ? "" : `, column ${columnLetters(column)}`}`,
    warnings:
      others.length > 0
        ? [`${file}: read the sheet ${quote(chosen.name)}. For ${quoteList(others)}, set the option "sheet".`]
        : [],
  };
}
