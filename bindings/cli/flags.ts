// Flags that several subcommands share. Ranges are the library's to check.
import { type Command, InvalidArgumentError, Option } from "commander";
import { FREQUENCIES } from "../data/calendar.ts";
import { type ReadOptions, readRules } from "../io/options.ts";
import { readPanel } from "../io/read-panel.ts";
import type { FilePanel } from "../io/read-table.ts";
import { readBytes } from "./files.ts";

export function isNumber(text: string): boolean {
  return text.trim() !== "" && Number.isFinite(Number(text));
}

export function toNumber(text: string): number {
  if (isNumber(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

/**
 * The positions of the commas that belong to a name. They lie within the parentheses of a term such as lag(x,2), or come
 * before a space within any others, as in "GDP (real, bn)". A parenthesis that has no partner encloses nothing.
 */
function enclosedCommas(text: string): Set<number> {
  const enclosed = new Set<number>();
  const open: { isTerm: boolean; commas: number[] }[] = [];
  for (const { 0: token, index } of text.matchAll(/\b(?:log|lag|diff|factor) ?\(|[(),]/g)) {
    if (token === ",") open.at(-1)?.commas.push(index);
    else if (token !== ")") open.push({ isTerm: token !== "(", commas: [] });
    else {
      const { isTerm = false, commas = [] } = open.pop() ?? {};
      for (const at of commas) if (isTerm || text[at + 1] === " ") enclosed.add(at);
    }
  }
  return enclosed;
}

/** Names or terms separated by commas. A repeated flag adds to the list. */
export function toList(text: string, earlier: readonly string[] = []): string[] {
  const enclosed = enclosedCommas(text);
  const separators = Array.from(text.matchAll(/,/g), ({ index }) => index).filter((at) => !enclosed.has(at));
  const names = [-1, ...separators].map((at, k) => text.slice(at + 1, separators[k]).trim());
  return [...earlier, ...names.filter(Boolean)];
}

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup("Reading files (each is found from the file unless given):")
    .option("--encoding <name>", "such as windows-1250")
    .option("--delimiter <character>", 'the character between fields, or "tab"', (text) =>
      /^(tab|\\t)$/.test(text) ? "\t" : text,
    )
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .addOption(new Option("--date-order <order>", "of dates like 01/02/2020").choices(["day-first", "month-first"]))
    .option("--date-column <name>", "the column of dates")
    .option("--header-line <n>", "the line of the column names; 0 for none", toNumber)
    .option("--missing <mark>", "a further mark for a missing value; may be repeated", (mark, marks: string[] = []) => [
      ...marks,
      mark,
    ])
    .addOption(new Option("--frequency <name>", "of every series").choices(FREQUENCIES))
    .addOption(
      new Option("--layout <name>", "how the table is arranged").choices(["wide", "transposed", "long", "rows"]),
    )
    .option("--name-columns <A,B>", "in a long table, the columns that tell series apart", toList)
    .option("--value-column <name>", "in a long table, the column of values")
    .option("--sheet <name>", "a workbook's sheet, by name or number");
}

export function readOptionsOf(flags: ReadOptions): ReadOptions {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => Object.hasOwn(readRules, name)));
}

export const fileNameOfPath = (path: string): string => (path === "-" ? "Standard input" : path);

export async function readDataFile(path: string, flags: ReadOptions): Promise<FilePanel> {
  return readPanel(await readBytes(path), { ...readOptionsOf(flags), fileName: fileNameOfPath(path) });
}

export function toJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError("It must be JSON.");
  }
}
