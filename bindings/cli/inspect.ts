import type { Command } from "commander";
import { quoteList } from "../core/wording.ts";
import { panelView } from "../data/views.ts";
import type { ReadOptions } from "../io/options.ts";
import type { FileSource } from "../io/read-table.ts";
import { toSeriesList } from "../io/series-list.ts";
import { viewToText } from "../report/summary.ts";
import type { Fact } from "../view/view.ts";
import { addReadingFlags, readDataFile } from "./flags.ts";
import { spellWarning } from "./spelling.ts";
import { print, printAside, printJson } from "./terminal.ts";

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  " ": "spaces",
};

const DIALECT_NAMES: Readonly<Record<string, string>> = { "json-stat": "JSON-stat", dbnomics: "DBnomics" };

function sourceFacts(source: FileSource): Fact[] {
  const { format, encoding, delimiter, sheet, sheets, layout, dialect, decimal, dateColumn, target } = source;
  const storage = [
    format === "csv" ? "text" : format,
    encoding,
    delimiter && `separated by ${DELIMITER_NAMES[delimiter] ?? delimiter}`,
    format === "csv" && `decimal ${decimal === "." ? "point" : "comma"}`,
    sheets ? `sheets ${quoteList(sheets)}` : sheet && `sheet "${sheet}"`,
  ];
  const arrangement = [
    layout === "rows" ? "rows with no calendar" : layout,
    dialect && (DIALECT_NAMES[dialect] ?? dialect.toUpperCase()),
    dateColumn && `dates in "${dateColumn}"`,
    target && `target "${target}"`,
  ];
  return [
    ["Format", storage.filter(Boolean).join(", ")],
    ["Layout", arrangement.filter(Boolean).join(", ")],
  ];
}

async function inspect(path: string, flags: ReadOptions & { json?: boolean }, command: Command): Promise<void> {
  const panel = await readDataFile(path, flags);
  if (flags.json) {
    for (const warning of panel.warnings) printAside(`Note: ${spellWarning(warning, command)}`);
    printJson(toSeriesList(panel));
    return;
  }
  const view = panelView(panel);
  print(
    viewToText({
      ...view,
      title: `${path}: ${view.title}`,
      facts: sourceFacts(panel.source),
      warnings: view.warnings.map((warning) => spellWarning(warning, command)),
    }),
  );
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show how a data file is understood")
    .argument("<file>", "CSV, TSV, xlsx, xls, JSON, Arrow, Parquet or Stata; - for standard input")
    .option("--json", "print the series with their values");
  addReadingFlags(command).action(inspect);
}
