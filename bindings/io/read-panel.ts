import { checkOptions } from "../core/options.ts";
import { jsonSheet } from "./json.ts";
import { type FileInput, type ReadOptions, readRules } from "./options.ts";
import { type FilePanel, readTable } from "./read-table.ts";
import { fromSeriesList, isSeriesList } from "./series-list.ts";
import { fileNameOf, readSource } from "./source.ts";

/**
 * Reads CSV, TSV, xlsx, JSON or Arrow, in a wide, long or transposed layout, as well as FRED-MD, FRED-QD and
 * SDMX-CSV. It infers each series' frequency. What the file leaves ambiguous is an error that names the line
 * and the option that settles it.
 * @example
 * const panel = await readPanel("date;GDP\n2020Q1;1,5\n2020Q2;-2,5");
 * panel.series[0].values; // 1.5, -2.5
 */
export async function readPanel(input: FileInput, options: ReadOptions = {}): Promise<FilePanel> {
  checkOptions("readPanel", options, readRules);
  const source = await readSource(input, options);
  if ("sheet" in source) return readTable(source.sheet, options);
  const file = fileNameOf(options);
  if (!isSeriesList(source.json)) return readTable(jsonSheet(source.json, file), options);
  return {
    ...fromSeriesList(source.json, file),
    source: { format: "json", layout: "wide", decimal: ".", skippedLines: [] },
    warnings: [],
  };
}
