// Reads the files and folders that a subcommand is given, as plain data or as vintages.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { DataError } from "../core/errors.ts";
import { makePanel } from "../data/panel.ts";
import type { Series } from "../data/series.ts";
import { asOf, type Vintages } from "../data/vintages.ts";
import type { FilePanel } from "../io/read-table.ts";
import { readUnlessVintages, readVintages } from "../io/read-vintages.ts";
import type { VintageFileOptions } from "../io/vintages/source.ts";
import { accessError } from "./access-error.ts";
import { readBytes } from "./files.ts";
import { fileNameOfPath, readOptionsOf, toNumber } from "./flags.ts";

export interface VintageFlags extends VintageFileOptions {
  readonly asOf?: string;
}

export interface DataFile extends Pick<FilePanel, "kind" | "series" | "warnings"> {
  readonly source: Pick<FilePanel["source"], "dialect" | "target">;
  readonly path: string;
}

export type Inputs = { readonly files: (FilePanel & DataFile)[] } | { readonly vintages: Vintages };

export function isFolder(path: string): boolean {
  try {
    return path !== "-" && statSync(path).isDirectory();
  } catch {
    // Reading the path says what is wrong with it.
    return false;
  }
}

/** The files of a folder and of the folders in it, except for hidden ones and Excel's locks. */
function filesIn(folder: string, levels = 2): string[] {
  try {
    const paths = readdirSync(folder)
      .filter((name) => !/^(\.|~\$)/.test(name))
      .sort()
      .map((name) => join(folder, name));
    return paths.flatMap((path) => (isFolder(path) ? (levels > 1 ? filesIn(path, levels - 1) : []) : path));
  } catch (cause) {
    throw accessError("read", folder, cause);
  }
}

/** The paths with each folder's files in its place. */
export const listFiles = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => (isFolder(path) ? filesIn(path) : path));

/** A file is read when its turn comes, unless `read` already has its bytes, as it must for standard input. */
export function readVintagePaths(
  paths: readonly string[],
  flags: VintageFileOptions,
  read: ReadonlyMap<string, Uint8Array> = new Map(),
): Promise<Vintages> {
  const files = listFiles(paths).map((path) => ({
    name: fileNameOfPath(path),
    arrayBuffer: async (): Promise<ArrayBuffer> => new Uint8Array(read.get(path) ?? (await readBytes(path))).buffer,
  }));
  if (files.length === 0) throw new DataError("invalid-file", `There are no files in ${paths.join(", ")}.`);
  return readVintages(files, { ...readOptionsOf(flags), dayOfMonth: flags.dayOfMonth });
}

/** The paths are taken for vintages if one is a folder or a file of several vintages. */
export async function readInputs(paths: readonly string[], flags: VintageFileOptions): Promise<Inputs> {
  if (paths.some(isFolder)) return { vintages: await readVintagePaths(paths, flags) };
  const read = new Map<string, Uint8Array>();
  const files: (FilePanel & DataFile)[] = [];
  for (const path of paths) {
    const bytes = await readBytes(path);
    read.set(path, bytes);
    const panel = await readUnlessVintages(bytes, { ...readOptionsOf(flags), fileName: fileNameOfPath(path) });
    if (!panel) return { vintages: await readVintagePaths(paths, flags, read) };
    files.push({ ...panel, path });
  }
  return { files };
}

/** Series of the vintages as if they came in files, with FRED-QD's in one of their own. */
export function asFiles({ series: histories, warnings }: Vintages, series: readonly Series[]): DataFile[] {
  const dialects = new Map(histories.map(({ name, dialect }) => [name, dialect]));
  return [...new Set(dialects.values())].map((dialect, k) => ({
    ...makePanel(series.filter(({ name }) => dialects.get(name) === dialect)),
    source: { dialect },
    warnings: k === 0 ? warnings : [],
    path: "the vintages",
  }));
}

export const lastDate = ({ dates }: Vintages): string => dates[dates.length - 1];

export function filesAsOf(vintages: Vintages, date = lastDate(vintages)): DataFile[] {
  return asFiles(vintages, asOf(vintages, date).series);
}

/** `hasAsOf` says that the subcommand has the flag --as-of already. */
export function addVintageFlags(command: Command, hasAsOf = false): Command {
  command.optionsGroup("Vintages (a folder of dated files, vintages in columns, or a log of changes):");
  if (!hasAsOf) command.option("--as-of <date>", "use the data that were known at the end of this day or month");
  return command.option(
    "--day-of-month <n>",
    "when a vintage named by its month became known (default: at its end)",
    toNumber,
  );
}
