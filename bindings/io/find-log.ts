// Recognizes tables with a row for each change: change logs, ALFRED's long form, and lists of transformation codes.
import { isRecord } from "../core/options.ts";
import { jsonSheet } from "./formats/json.ts";
import { fileNameOf, type ReadOptions } from "./grid/options.ts";
import { nameOf, placeBy, type Row, type Sheet, sliceRows, withWarning } from "./grid/sheet.ts";
import { findSheet } from "./read-book.ts";
import { readSource, type Source } from "./source.ts";
import type { LogColumns, LogTable } from "./vintages/source.ts";

const NAMES: Readonly<Record<keyof LogColumns, RegExp>> = {
  vintage: /^(vintage(date)?|realtimestart(date)?)$/,
  until: /^realtimeend(date)?$/,
  series: /^(series(id|name)?|variable|indicator|name|id)$/,
  period: /^(date|period|observationdate|periodstartdate|timeperiod|time)$/,
  value: /^(obs)?value$/,
  code: /^t?code$/,
};
const HEADER_ZONE = 30;
const BLOCK_SIZE = 2 ** 18;
const LONGEST_HEADER = 500;
const LINE_FEED = 10;

function columnsOf(header: Row): LogColumns | undefined {
  const names = header.map((cell) => nameOf(cell).toLowerCase().replace(/[ _]/g, ""));
  const found = Object.entries(NAMES).map(([role, pattern]) => [role, names.findIndex((name) => pattern.test(name))]);
  const columns = Object.fromEntries(found) as LogColumns;
  if (columns.vintage < 0) return undefined;
  if (columns.period < 0) return columns.code >= 0 && columns.series >= 0 ? columns : undefined;
  // ALFRED heads the values with the name of the series.
  const others = [...names.keys()].filter((column) => names[column] && !Object.values(columns).includes(column));
  const value = columns.value < 0 && others.length === 1 ? others[0] : columns.value;
  return value < 0 ? undefined : { ...columns, value, code: -1 };
}

function logIn(sheet: Sheet): LogTable | undefined {
  const header = sheet.rows.slice(0, HEADER_ZONE).findIndex(columnsOf);
  const columns = header < 0 ? undefined : columnsOf(sheet.rows[header]);
  return columns && { names: sheet.rows[header].map(nameOf), columns, blocks: [sliceRows(sheet, header + 1)] };
}

/** The records of FRED's answer, or of a plain list. */
function recordsIn(json: unknown, file: string): Sheet[] {
  const records = isRecord(json) ? json.observations : json;
  if (!Array.isArray(records) || !isRecord(records[0]) || !columnsOf(Object.keys(records[0]))) return [];
  const sheet = jsonSheet(records, file);
  const total = isRecord(json) ? Number(json.count) : 0;
  const note = `it holds only ${records.length} of the ${total} observations that FRED has.`;
  return [total > records.length ? withWarning(sheet, note) : sheet];
}

export function findLog(source: Source, options: ReadOptions): LogTable | undefined {
  const file = fileNameOf(options);
  const book = "sheets" in source ? source.sheets : recordsIn(source.json, file);
  const isChosen = options.sheet !== undefined && book[0]?.storage.sheet !== undefined;
  return (isChosen ? [findSheet(book, options.sheet, file)] : book).map(logIn).find(Boolean);
}

const lineEnd = (contents: string | Uint8Array, from: number): number =>
  (typeof contents === "string" ? contents.indexOf("\n", from) : contents.indexOf(LINE_FEED, from)) + 1 ||
  contents.length;

async function* blocksOf(contents: string | Uint8Array, options: ReadOptions): AsyncIterable<Sheet> {
  let linesBefore = 1;
  for (let start = lineEnd(contents, 0); start < contents.length; ) {
    // The last block takes what is left, so that none is only blank lines.
    const end = contents.length - start < 2 * BLOCK_SIZE ? contents.length : lineEnd(contents, start + BLOCK_SIZE);
    const source = await readSource(contents.slice(start, end), options);
    for (const sheet of "sheets" in source ? source.sheets : []) {
      const offset = linesBefore;
      const lineOf = (row: number): number => offset + sheet.lineOf(row);
      yield { ...sheet, lineOf, place: placeBy("line", lineOf) };
      linesBefore += sheet.rows.length - 1;
    }
    start = end;
  }
}

/** A long text file that starts with the names of a log's columns. It is parsed a block at a time. */
export async function findLongLog(contents: string | Uint8Array, options: ReadOptions): Promise<LogTable | undefined> {
  if (contents.length < 2 * BLOCK_SIZE) return undefined;
  const start = contents.slice(0, Math.min(lineEnd(contents, 0), LONGEST_HEADER));
  const line = typeof start === "string" ? start : new TextDecoder().decode(start);
  if (!/^[\w\ufeff ",;|\t]+\r?\n$/.test(line) || !/vintage|realtime/i.test(line)) return undefined;
  const source = await readSource(line, options);
  const log = findLog(source, options);
  const delimiter = "sheets" in source ? source.sheets[0].storage.delimiter : undefined;
  return log && { ...log, blocks: blocksOf(contents, { ...options, delimiter }) };
}
