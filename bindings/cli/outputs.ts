// The files that a subcommand writes.
import { resolve } from "node:path";
import { printable } from "../report/escape.ts";
import { save } from "../report/save.ts";
import { tidy } from "../report/tidy.ts";
import type { Result } from "../report/views/index.ts";
import { checkOutputs, writeFiles } from "./files.ts";
import { print, printAside } from "./terminal.ts";

export interface OutputFlags {
  readonly json?: boolean;
  readonly report?: string;
  readonly out?: string;
  readonly table?: string;
  readonly plot?: string;
  readonly chart?: string;
  readonly save?: string;
}

export function given(...values: (string | undefined)[]): string[] {
  return values.filter((value) => value !== undefined);
}

export function checkOutputFlags(flags: OutputFlags, inputs: readonly string[]): void {
  checkOutputs(given(flags.report, flags.out, flags.plot, flags.save), inputs);
}

/** Returns a line for each file. The page may show more than the other files: `reported`, with `notes` at its foot. */
export async function writeOutputs(
  flags: OutputFlags,
  result: Result,
  { reported = result, notes = [] }: { reported?: Result; notes?: readonly string[] } = {},
): Promise<string[]> {
  const files: [what: string, path: string, text: string][] = [];
  // The charts' libraries are loaded only when they are needed.
  if (flags.report !== undefined)
    files.push(["report", flags.report, (await import("../report/report.ts")).report(reported, { notes })]);
  if (flags.plot !== undefined)
    files.push(["chart", flags.plot, (await import("../report/plot.ts")).plot(result, { chart: flags.chart })]);
  if (flags.out !== undefined) files.push(["table", flags.out, tidy(result, { table: flags.table, format: "csv" })]);
  if (flags.save !== undefined) files.push([result.kind === "nowcast" ? "model" : "result", flags.save, save(result)]);
  writeFiles(files.map(([, path, text]) => [path, text]));
  return files.map(([what, path]) => `Wrote the ${what} to ${resolve(path)}`);
}

export function printWritten(lines: readonly string[], { json }: OutputFlags): void {
  if (lines.length > 0 && !json) print(`\n${lines.map(printable).join("\n")}`);
  else for (const line of lines) printAside(line);
}
