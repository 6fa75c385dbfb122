import { DataError } from "../core/errors.ts";
import { count } from "../core/wording.ts";
import { makePanel, type Panel } from "../data/panel.ts";
import { findTable } from "./find-table.ts";
import { codeWarnings } from "./fred-codes.ts";
import { Arrangement } from "./layouts.ts";
import { missingTest } from "./numbers.ts";
import type { Layout, ReadOptions } from "./options.ts";
import { sdmxColumns } from "./sdmx.ts";
import type { DataTable, Sheet, Storage } from "./sheet.ts";
import { transposeSheet } from "./transposed.ts";

/** What was understood about a file. */
export interface FileSource extends Storage {
  readonly layout: Layout;
  /** The publisher's form, if the file has one that we know. */
  readonly dialect?: "fred-md" | "fred-qd" | "sdmx";
  readonly decimal: "." | ",";
  readonly dateColumn?: string;
  /** Lines that are not blank and hold neither names nor data, such as titles and notes. */
  readonly skippedLines: readonly number[];
}

/** A panel with the values as the file has them. FRED codes become each series' `pendingTransformation`. */
export interface FilePanel extends Panel {
  readonly source: FileSource;
  readonly warnings: readonly string[];
}

const LISTED_LINES = 6;

function listLines(sheet: Sheet, rows: readonly number[]): string {
  const lines = rows.slice(0, LISTED_LINES).map((row) => sheet.lineOf(row));
  return `${count(rows.length, "line")} (${lines.join(", ")}${rows.length > LISTED_LINES ? ", ..." : ""})`;
}

function tableWarnings({ sheet, header, names, columns, rows, skipped }: DataTable): string[] {
  const warnings = [...sheet.warnings];
  if (header < 0) warnings.push(`${sheet.name} has no row of names, so the columns are named by their numbers.`);
  if (skipped.length > 0)
    warnings.push(`${sheet.name}: skipped ${listLines(sheet, skipped)} as titles, notes or totals.`);
  const short = names.length > 1 ? rows.filter((row) => sheet.rows[row].length <= Number(columns.at(-1))) : [];
  if (short.length > 0) {
    warnings.push(
      `${sheet.name}: ${listLines(sheet, short)} had too few fields; the last ones count as missing. Is the file cut off?`,
    );
  }
  return warnings;
}

function dialectOf(table: DataTable): FileSource["dialect"] {
  if (table.codeRows.has("transform")) return table.codeRows.has("factors") ? "fred-qd" : "fred-md";
  return sdmxColumns(table) ? "sdmx" : undefined;
}

export function readTable(sheet: Sheet, options: ReadOptions): FilePanel {
  const isMissing = missingTest(options.missing);
  const forced = options.layout === "transposed";
  const mayTranspose =
    forced || (options.layout === undefined && options.headerLine === undefined && options.dateColumn === undefined);
  const transposed = mayTranspose ? transposeSheet(sheet, isMissing, forced) : undefined;
  if (forced && !transposed)
    throw new DataError("invalid-file", `${sheet.name} has no row of periods, which the layout "transposed" needs.`);
  const table = findTable(transposed ?? sheet, isMissing, options.headerLine);
  const arranged = new Arrangement(table, transposed ? { ...options, layout: "wide", dateColumn: "" } : options);
  const dialect = dialectOf(table);
  const dateColumn = table.names[arranged.dateColumn];
  const source: FileSource = {
    ...sheet.storage,
    layout: transposed ? "transposed" : arranged.layout,
    ...(dialect && { dialect }),
    decimal: arranged.columns.decimal,
    ...(dateColumn && { dateColumn }),
    skippedLines: table.skipped.map((row) => sheet.lineOf(row)),
  };
  return {
    ...makePanel(arranged.series),
    source,
    warnings: [...tableWarnings(table), ...codeWarnings(table), ...arranged.warnings],
  };
}
