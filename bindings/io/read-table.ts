// From a sheet to a panel: its layout gives plain tables, and each table gives series.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { count } from "../core/wording.ts";
import { FREQUENCIES } from "../data/calendar.ts";
import { makePanel, type Panel } from "../data/panel.ts";
import { repeatedQuarters } from "../data/repeated-quarters.ts";
import type { Series } from "../data/series.ts";
import { missingTest } from "./grid/numbers.ts";
import type { Layout, ReadOptions } from "./grid/options.ts";
import { sdmxColumns } from "./grid/sdmx-columns.ts";
import { areDistinct, type DataTable, type Dialect, type Sheet, type Storage } from "./grid/sheet.ts";
import { plainSheets } from "./layouts/layouts.ts";
import { Arrangement } from "./series/arrangement.ts";
import { codeWarnings } from "./series/fred-codes.ts";
import { findTable } from "./table/find-table.ts";

/** What was understood about a file. Where several tables were joined, it describes the first. */
export interface FileSource extends Storage {
  readonly layout: Layout;
  /** The publisher's form, if the file has one that we know. */
  readonly dialect?: "fred-md" | "fred-qd" | "sdmx" | "json-stat" | "dbnomics";
  readonly decimal: "." | ",";
  readonly dateColumn?: string;
  /** Lines that are not blank and hold neither names nor data, such as titles and notes. */
  readonly skippedLines: readonly number[];
  /** All the sheets that were read, if there are several. */
  readonly sheets?: readonly string[];
  /** The series that the file marks as the one to nowcast. */
  readonly target?: string;
}

/** A panel with the values as the file has them. FRED codes become each series' `pendingTransformation`. */
export interface FilePanel extends Panel {
  readonly source: FileSource;
  readonly warnings: readonly string[];
}

const LISTED_LINES = 6;
/** With more short rows than this, the file's writer simply leaves off empty fields. */
const MOST_SUSPECT_ROWS = 3;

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
  if (short.length > 0 && short.length <= MOST_SUSPECT_ROWS) {
    warnings.push(
      `${sheet.name}: ${listLines(sheet, short)} had too few fields; the last ones count as missing. Is the file cut off?`,
    );
  }
  return warnings;
}

function dialectOf(table: DataTable): Dialect | undefined {
  if (table.sheet.arranged) return undefined;
  if (table.codeRows.has("transform")) return table.codeRows.has("factors") ? "fred-qd" : "fred-md";
  return sdmxColumns(table) ? "sdmx" : undefined;
}

function readPlain(sheet: Sheet, options: ReadOptions): FilePanel {
  const table = findTable(sheet, missingTest(options.missing), options.headerLine);
  const arranged = new Arrangement(table, { ...options, ...sheet.arranged });
  const { layout = arranged.layout, dialect = dialectOf(table), target } = sheet.reported ?? {};
  const dateColumn = sheet.arranged ? undefined : table.names[arranged.dateColumn];
  const source: FileSource = {
    ...sheet.storage,
    layout,
    ...(dialect && { dialect }),
    decimal: arranged.columns.decimal,
    ...(dateColumn && { dateColumn }),
    skippedLines: table.skipped.map((row) => sheet.lineOf(row)),
    ...(target && { target }),
  };
  const warnings = [...tableWarnings(table), ...codeWarnings(table), ...arranged.warnings];
  const series = arranged.series.map((one) => {
    const quarterly = options.frequency || one.pendingTransformation ? undefined : repeatedQuarters(one);
    if (quarterly) warnings.push(`${sheet.name}: ${quarterly.warning} To keep the months, set the option "frequency".`);
    return { ...(quarterly?.series ?? one), ...sheet.described?.get(one.name) };
  });
  return { ...makePanel(series), source, warnings };
}

/** The result of a reading, or the reason that the data gave none. Going past a limit fails the whole file. */
export function attempt(read: () => FilePanel): FilePanel | DataError {
  try {
    return read();
  } catch (error) {
    if (error instanceof DataError && error.code !== "too-large") return error;
    throw error;
  }
}

export const isDated = ({ series }: FilePanel): boolean => series.every(({ calendar }) => calendar);

export function joinPanels(panels: readonly FilePanel[]): FilePanel {
  if (panels.length === 1) return panels[0];
  const series = panels.flatMap((panel) => panel.series);
  checkCells(
    series.reduce((total, { values }) => total + values.length, 0),
    "With every period filled in, the file",
  );
  const target = panels.find(({ source }) => source.target)?.source.target;
  return {
    ...makePanel(series),
    source: { ...panels[0].source, ...(target && { target }) },
    warnings: [...new Set(panels.flatMap(({ warnings }) => warnings))],
  };
}

/** Namesakes of different frequencies are told apart by those, and the finest keeps its name. Others take their blocks' titles. */
function joinBlocks(blocks: readonly Sheet[], options: ReadOptions): FilePanel {
  const panels = blocks.map((block) => readPlain(block, options));
  const rank = ({ calendar }: Series): number => (calendar ? FREQUENCIES.indexOf(calendar.frequency) : -1);
  const ranks = new Map<string, number[]>();
  for (const one of panels.flatMap(({ series }) => series))
    ranks.set(one.name, [...(ranks.get(one.name) ?? []), rank(one)]);
  const rename = (series: Series, { qualifier }: Sheet): Series => {
    const namesakes = ranks.get(series.name) ?? [];
    if (!areDistinct(namesakes)) return { ...series, name: `${series.name} (${qualifier})` };
    return rank(series) === Math.min(...namesakes)
      ? series
      : { ...series, name: `${series.name} (${series.calendar?.frequency})` };
  };
  const renamed = panels.map((panel, k) => ({ ...panel, series: panel.series.map((one) => rename(one, blocks[k])) }));
  // The finest block comes first, as it is the one that is usually wanted.
  return joinPanels(renamed.sort((a, b) => rank(a.series[0]) - rank(b.series[0])));
}

/** A table below the first adds its series if their names are new. */
function joinTables([first, ...later]: readonly Sheet[], options: ReadOptions): FilePanel {
  const panels = [readPlain(first, options)];
  const names = new Set(panels[0].series.map(({ name }) => name));
  const notes: string[] = [];
  for (const sheet of later) {
    const panel = attempt(() => readPlain(sheet, options));
    if (panel instanceof DataError) notes.push(`A further table was left out. ${panel.message}`);
    else if (isDated(panel) && panel.series.every(({ name }) => !names.has(name))) {
      panels.push(panel);
      for (const { name } of panel.series) names.add(name);
    } else {
      const { header } = findTable(sheet, missingTest(options.missing), undefined);
      const advice = sheet.arranged
        ? ""
        : ` To read it instead, set the option "headerLine" to ${sheet.lineOf(header)}.`;
      notes.push(
        `${sheet.name}, ${sheet.place(header)}: a further table was left out, as it cannot be joined to the first.${advice}`,
      );
    }
  }
  const joined = joinPanels(panels);
  return { ...joined, warnings: [...notes, ...joined.warnings] };
}

/** `book` is all the sheets of the file, some of which may describe this one. */
export function readTable(sheet: Sheet, options: ReadOptions, book: readonly Sheet[] = [sheet]): FilePanel {
  if (sheet.fault) throw sheet.fault;
  const plain = plainSheets(sheet, { options, isMissing: missingTest(options.missing), book });
  return plain.every(({ qualifier }) => qualifier) ? joinBlocks(plain, options) : joinTables(plain, options);
}
