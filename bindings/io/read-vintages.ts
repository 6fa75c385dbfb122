import { DataError } from "../core/errors.ts";
import { checkOptions, integer, isRecord, listOf, type Rules, text } from "../core/options.ts";
import { describe, quoteList } from "../core/wording.ts";
import { type TransformOptions, transformRules } from "../data/transform.ts";
import { checkVintages, dayOfVintage, historyOf, isVintages, type Vintages, withHistories } from "../data/vintages.ts";
import { withAdvice } from "./advice.ts";
import { findLog, findLongLog } from "./find-log.ts";
import { type FileInput, fallbackName, fileNameOf, isArranged, type ReadOptions } from "./grid/options.ts";
import { readRules } from "./options.ts";
import { panelOf, readPanel } from "./read-panel.ts";
import type { FilePanel } from "./read-table.ts";
import { contentsOf, readSource } from "./source.ts";
import { FileRun } from "./vintages/dated-files.ts";
import { commonFrequency, hasVintageColumns, readColumns } from "./vintages/in-columns.ts";
import { joinSources } from "./vintages/join-sources.ts";
import { readLog } from "./vintages/read-log.ts";
import type { LogTable, VintageFileOptions, VintageSource } from "./vintages/source.ts";
import { type Dated, dateInName } from "./vintages/vintage-dates.ts";

/** A file with its name, which may hold the date of its vintage. A browser's `File` is one. */
export type NamedFile =
  | { readonly name: string; readonly contents: FileInput }
  | { readonly name: string; arrayBuffer(): Promise<ArrayBuffer> };

/** Options of {@link readVintages}. Those of `readPanel` apply to every file. */
export interface ReadVintagesOptions extends VintageFileOptions {
  /** The series to keep. Default: all. */
  readonly series?: readonly string[];
  /** The pending transformation in every vintage: one for all series, or one for each by name. Default: the files' codes. */
  readonly transformation?: TransformOptions["transformation"];
}

const vintageRules: Rules<ReadVintagesOptions> = {
  ...readRules,
  dayOfMonth: integer(1, 31),
  series: listOf(text),
  transformation: transformRules.transformation,
};

type Member = FileInput | NamedFile | Vintages;
type Opened = { readonly log: LogTable } | { readonly panel: FilePanel };

/** ALFRED's answer for a single day is a plain vintage, and so may be one of a folder's. */
function isOneVintage({ columns, blocks }: LogTable): boolean {
  const rows = Array.isArray(blocks) && columns.until >= 0 ? (blocks[0].rows as string[][]) : [];
  return rows.length > 0 && new Set(rows.flatMap((row) => [row[columns.vintage], row[columns.until]])).size === 1;
}

/** `isDated` says whether the file may be taken for one vintage. */
async function open(input: FileInput, options: VintageFileOptions, isDated: boolean): Promise<Opened> {
  const contents = await contentsOf(input, fileNameOf(options));
  const long = await findLongLog(contents, options);
  if (long) return { log: long };
  const source = await readSource(contents, options);
  const log = findLog(source, options);
  if (log && !(isDated && isOneVintage(log))) return { log };
  const read = async (tried: VintageFileOptions): Promise<FilePanel> =>
    panelOf(tried === options ? source : await readSource(contents, tried), tried);
  const panel = await withAdvice(read, options, contents.length);
  const frequency = hasVintageColumns(panel, options) ? commonFrequency(panel) : undefined;
  return { panel: frequency ? await panelOf(source, { ...options, frequency }) : panel };
}

/** Reads a file as `readPanel` does, unless it holds several vintages: then the result is undefined. */
export async function readUnlessVintages(input: FileInput, options: ReadOptions): Promise<FilePanel | undefined> {
  if (isArranged(options)) return readPanel(input, options);
  const opened = await open(input, options, true);
  if ("log" in opened) return undefined;
  return opened.panel.series.length > 1 && hasVintageColumns(opened.panel, options) ? undefined : opened.panel;
}

interface Entry {
  /** The position among the files as they were given. */
  readonly rank: number;
  readonly input: FileInput;
  readonly fileName?: string;
  readonly dated?: Dated;
}

/** The date is that in the file's own name, or else that of its folder. */
function toEntry(file: FileInput | NamedFile, rank: number, options: VintageFileOptions): Entry {
  const fields: Readonly<Record<string, unknown>> = isRecord(file) ? file : {};
  const fileName = typeof fields.name === "string" ? fields.name : options.fileName;
  const stem = fallbackName({ fileName });
  const inFolder = dateInName(fileName?.split(/[/\\]/).at(-2) ?? "", options);
  const dated = dateInName(stem, options) ?? (inFolder && { ...inFolder, rest: stem });
  return { rank, input: (fields.contents ?? file) as FileInput, fileName, dated };
}

/** A series that is named after its file takes that name without the date, so that it is one series in all the files. */
function withUndatedNames(panel: FilePanel, fileName: string | undefined, { rest }: Dated): FilePanel {
  const series = panel.series.map((one) =>
    one.name === fallbackName({ fileName }) ? { ...one, name: rest || "value" } : one,
  );
  return { ...panel, series };
}

const NO_VINTAGES = "no date in the name, as in 2020-04.csv, nor vintages in the rows or columns";

/** Reads one file at a time, in the order of their dates. Each source keeps the rank of its first file. */
async function readEntries(
  entries: readonly Entry[],
  given: VintageFileOptions,
): Promise<{ sources: [number, VintageSource][]; notes: string[] }> {
  const sources: [number, VintageSource][] = [];
  const runs = new Map<FileRun, number>();
  const [undated, notes]: string[][] = [[], []];
  const dayOf = ({ dated }: Entry): number => (dated ? dayOfVintage(dated.date) : 0);
  for (const { rank, input, fileName, dated } of entries.toSorted((a, b) => dayOf(a) - dayOf(b))) {
    const options = { ...given, fileName };
    const opened = await open(input, options, dated !== undefined).catch((error: unknown) => {
      // A folder also holds such files as a license or a list of definitions.
      const isStray = error instanceof DataError && !["too-large", "invalid-data"].includes(error.code);
      if (dated || entries.length === 1 || !isStray) throw error;
      notes.push(`A file was left out. ${error.message}`);
    });
    if (!opened) continue;
    if ("log" in opened) {
      sources.push([rank, await readLog(opened.log, options)]);
      continue;
    }
    const panel = dated ? withUndatedNames(opened.panel, fileName, dated) : opened.panel;
    if (hasVintageColumns(panel, options)) sources.push([rank, readColumns(panel, options)]);
    else if (!dated) undated.push(fileNameOf(options));
    else {
      const run = [...runs.keys()].find((one) => one.continuesWith(panel)) ?? new FileRun();
      run.add(fileNameOf(options), dated.date, panel);
      runs.set(run, Math.min(runs.get(run) ?? rank, rank));
    }
  }
  for (const [run, rank] of runs) sources.push([rank, run.toSource()]);
  if (undated.length > 0) notes.unshift(`Left out for having ${NO_VINTAGES}: ${quoteList(undated)}.`);
  return { sources, notes };
}

function select(vintages: Vintages, { series: names, transformation = {} }: ReadVintagesOptions): Vintages {
  const byName = new Map(typeof transformation === "string" ? [] : Object.entries(transformation));
  for (const name of byName.keys()) historyOf(vintages, name);
  const series = (names ? [...new Set(names)].map((name) => historyOf(vintages, name)) : vintages.series).map((one) => {
    const pendingTransformation = typeof transformation === "string" ? transformation : byName.get(one.name);
    return pendingTransformation ? { ...one, pendingTransformation } : one;
  });
  if (series.length === 0) throw new DataError("invalid-data", "readVintages: the list of series is empty.");
  return names ? withHistories(vintages, series) : { ...vintages, series };
}

/**
 * Reads data with their history of revisions: files that are named by their dates, a table with a column for each
 * vintage, ALFRED's long form, or a log of changes. A list may mix all of these with vintages that were read before,
 * and is joined. Of series with one name, the first source's is kept.
 * @example
 * const vintages = await readVintages("vintage,series,date,value\n2020-04-29,GDP,2020Q1,-4.8\n2020-05-28,GDP,2020Q1,-5");
 * asOf(vintages, "2020-05-01").series[0].values; // -4.8
 */
export async function readVintages(
  input: FileInput | NamedFile | Vintages | readonly (FileInput | NamedFile | Vintages)[],
  options: ReadVintagesOptions = {},
): Promise<Vintages> {
  checkOptions("readVintages", options, vintageRules);
  const members = (Array.isArray(input) ? input : [input]) as readonly Member[];
  if (members.length === 0) throw new DataError("invalid-data", `readVintages takes files, not ${describe(input)}.`);
  const { series, transformation, ...reading } = options;
  const entries = members.flatMap((member, rank) => (isVintages(member) ? [] : toEntry(member, rank, reading)));
  const { sources, notes } = await readEntries(entries, reading);
  for (const [rank, member] of members.entries())
    if (isVintages(member))
      sources.push([rank, { ...checkVintages("readVintages", member), name: `source ${rank + 1}` }]);
  const ranked = sources.sort(([a], [b]) => a - b).map(([, source]) => source);
  return select(joinSources(ranked, notes), options);
}
