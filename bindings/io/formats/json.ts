// Tables in JSON: records, rows, columns, one record a line, the forms of pandas, and our own list of series.
import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { checkTableSize } from "../grid/limits.ts";
import { recordSheet, type Sheet, toCell, widthOf } from "../grid/sheet.ts";

type Records = readonly Record<string, unknown>[];

export function parseJson(text: string, file: string): unknown {
  try {
    // Python writes a missing number as NaN, which JSON lacks.
    return JSON.parse(
      text.includes("NaN")
        ? text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b/g, (token) => (token === "NaN" ? "null" : token))
        : text,
    );
  } catch (cause) {
    const lines = text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
    const onePerLine =
      lines.length > 1 && lines.every((line) => /^\s*\{/.test(line)) && lines[0].trimEnd().endsWith("}");
    if (onePerLine) return lines.map((line, k) => parseJson(line, `${file}, record ${k + 1},`));
    const position = /position (\d+)/.exec(String(cause))?.[1];
    const where = position ? ` at line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw new DataError(
      "invalid-file",
      `${file} is not valid JSON${where}: ${cause instanceof Error ? cause.message : cause}.`,
      { cause },
    );
  }
}

function ofRecords(records: Records, file: string): unknown[][] {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  checkTableSize(file, records.length, names.size);
  const header = [...names];
  return [
    header,
    ...records.map((record) => header.map((name) => (Object.hasOwn(record, name) ? record[name] : null))),
  ];
}

function ofColumns(columns: [string, unknown[]][], file: string): unknown[][] {
  const [[firstName, first]] = columns;
  const uneven = columns.find(([, values]) => values.length !== first.length);
  if (uneven) {
    const problem = `${quote(firstName)} has ${first.length} values and ${quote(uneven[0])} has ${uneven[1].length}`;
    throw new DataError("shape-mismatch", `${file}: ${problem}. Pad with null.`);
  }
  checkTableSize(file, first.length, columns.length);
  return [columns.map(([name]) => name), ...first.map((_, t) => columns.map(([, values]) => values[t]))];
}

/** { outer: { inner: value } }, where the rows are whichever of the two keys is a date or a number. */
function ofNested(outer: [string, Record<string, unknown>][], file: string): unknown[][] {
  const byOuter = ofRecords(
    outer.map(([key, inner]) => ({ "": key, ...inner })),
    file,
  );
  if (outer.every(([key]) => /^\d/.test(key))) return byOuter;
  const labels = byOuter[0].indexOf("");
  const columns = [labels, ...byOuter[0].keys()].filter((column, k) => k === 0 || column !== labels);
  return columns.map((column) => byOuter.map((row) => row[column]));
}

function findRows(value: unknown, file: string): unknown[][] | undefined {
  if (Array.isArray(value)) {
    if (value.every(isRecord)) return ofRecords(value, file);
    return value.every(Array.isArray) ? value : [["y"], ...value.map((number) => [number])];
  }
  if (!isRecord(value)) return undefined;
  const { columns, index, data } = value;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return Array.isArray(index) ? [["", ...columns], ...data.map((row, t) => [index[t], ...row])] : [columns, ...data];
  }
  const entries = Object.entries(value);
  const lists = entries.filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const tables = lists.filter(
    ([, list]) => list.length > 0 && list.every((element) => typeof element === "object" && element !== null),
  );
  if (tables.length > 0) return tables.length === 1 ? findRows(tables[0][1], file) : undefined;
  if (lists.length > 0) return ofColumns(lists, file);
  const nested = entries.filter((entry): entry is [string, Record<string, unknown>] => isRecord(entry[1]));
  if (nested.length > 0) return nested.length === entries.length ? ofNested(nested, file) : undefined;
  return entries.length > 0 && entries.every(([key]) => /^\d/.test(key)) ? [["", "y"], ...entries] : undefined;
}

export function jsonSheet(value: unknown, file: string): Sheet {
  const grid = findRows(value, file);
  if (!grid)
    throw new DataError("invalid-file", `${file} holds no one table. Use an array of objects, or an object of arrays.`);
  checkTableSize(file, grid.length, widthOf(grid));
  const rows = grid.map((row, t) =>
    row.map((element, j) => {
      const cell = toCell(element);
      if (cell !== undefined) return cell;
      throw new DataError(
        "invalid-file",
        `${file}, record ${t}: ${quote(String(grid[0][j]))} holds a list or an object, where a value belongs.`,
      );
    }),
  );
  const bareRows = Array.isArray(value) && value.every(Array.isArray);
  return { ...recordSheet(file, { format: "json" }, rows), structured: !bareRows };
}
