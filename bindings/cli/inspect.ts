import type { Command } from "commander";
import { quoteList } from "../core/wording.ts";
import type { Panel } from "../data/panel.ts";
import { panelView } from "../data/views.ts";
import { asOf, dayName, dayOfVintage, type Vintages } from "../data/vintages.ts";
import { vintagesView } from "../data/vintages-view.ts";
import type { FilePanel, FileSource } from "../io/read-table.ts";
import { toSeriesList } from "../io/series-list.ts";
import { viewToText } from "../report/summary.ts";
import type { Fact, View } from "../view/view.ts";
import { addReadingFlags, readDataFile } from "./flags.ts";
import { addVintageFlags, isFolder, lastDate, readInputs, readVintagePaths, type VintageFlags } from "./inputs.ts";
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

interface Flags extends VintageFlags {
  readonly json?: boolean;
}

function show(view: View, title: string, command: Command): void {
  const warnings = view.warnings.map((warning) => spellWarning(warning, command));
  print(viewToText({ ...view, title: `${title}: ${view.title}`, warnings }));
}

function showPanel(panel: Panel, title: string, facts: Fact[], command: Command): void {
  if (command.opts<Flags>().json) {
    for (const warning of panel.warnings ?? []) printAside(`Note: ${spellWarning(warning, command)}`);
    printJson(toSeriesList(panel));
  } else show({ ...panelView(panel), facts }, title, command);
}

/** As JSON, a single file gives its columns as they are, even if they are vintages. */
async function read(paths: readonly string[], flags: Flags): Promise<FilePanel | Vintages> {
  const [path] = paths;
  if (paths.length > 1 || flags.asOf !== undefined || isFolder(path)) return readVintagePaths(paths, flags);
  if (flags.json) return readDataFile(path, flags);
  const inputs = await readInputs(paths, flags);
  return "files" in inputs ? inputs.files[0] : inputs.vintages;
}

async function inspect(paths: readonly string[], flags: Flags, command: Command): Promise<void> {
  const data = await read(paths, flags);
  const title = paths.length > 1 ? `${paths.length} sources` : paths[0];
  if (data.kind === "panel") showPanel(data, title, sourceFacts(data.source), command);
  else if (flags.asOf === undefined && !flags.json) show(vintagesView(data), title, command);
  else {
    const date = flags.asOf ?? lastDate(data);
    showPanel(asOf(data, date), title, [["As of", dayName(dayOfVintage(date))]], command);
  }
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show how a data file is understood")
    .argument(
      "<file...>",
      "CSV, TSV, xlsx, xls, JSON, Arrow, Parquet or Stata; - for standard input; several, or a folder, for vintages",
    )
    .option("--json", "print the series with their values");
  addReadingFlags(addVintageFlags(command)).action(inspect);
}
