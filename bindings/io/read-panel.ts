import { checkOptions } from "../core/options.ts";
import { withAdvice } from "./advice.ts";
import { jsonSheets } from "./formats/json-dialects.ts";
import { type FileInput, fileNameOf, type ReadOptions } from "./grid/options.ts";
import { readRules } from "./options.ts";
import { readBook } from "./read-book.ts";
import type { FilePanel } from "./read-table.ts";
import { fromSeriesList, isSeriesList } from "./series-list.ts";
import { contentsOf, readSource, type Source } from "./source.ts";

export async function panelOf(source: Source, options: ReadOptions): Promise<FilePanel> {
  if ("sheets" in source) return readBook(source.sheets, options);
  if (!isSeriesList(source.json)) return readBook(await jsonSheets(source.json, options), options);
  return {
    ...fromSeriesList(source.json, fileNameOf(options)),
    source: { format: "json", layout: "wide", decimal: ".", skippedLines: [] },
    warnings: [],
  };
}

/**
 * Reads CSV, TSV, xlsx, xls, JSON, Arrow, Parquet or Stata, in the layouts that statistical agencies publish, as well as
 * FRED-MD, FRED-QD, SDMX, JSON-stat and DBnomics. It infers each series' frequency. What the file leaves ambiguous is an
 * error that names the line and the option that settles it.
 * @example
 * const panel = await readPanel("date;GDP\n2020Q1;1,5\n2020Q2;-2,5");
 * panel.series[0].values; // 1.5, -2.5
 */
export async function readPanel(input: FileInput, options: ReadOptions = {}): Promise<FilePanel> {
  checkOptions("readPanel", options, readRules);
  const contents = await contentsOf(input, fileNameOf(options));
  return withAdvice(async (tried) => panelOf(await readSource(contents, tried), tried), options, contents.length);
}
