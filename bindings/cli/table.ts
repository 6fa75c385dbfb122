// The subcommand that puts saved results side by side.
import { resolve } from "node:path";
import type { Command } from "commander";
import { DataError, OptionError } from "../core/errors.ts";
import { count } from "../core/wording.ts";
import type { Help } from "../descriptor/help.ts";
import { STATISTICS } from "../report/regression-models.ts";
import {
  type RegressionTableOptions,
  regressionTable,
  regressionTableDefaults,
  regressionTableRules,
} from "../report/regression-table.ts";
import type { Result } from "../report/results.ts";
import { load } from "../report/save.ts";
import { printable } from "../view/escape.ts";
import { readBytes } from "./files.ts";
import { toList } from "./flags.ts";
import { addOptionFlags } from "./option-flags.ts";
import { checkOutputs, writeFiles } from "./output-files.ts";
import { given } from "./outputs.ts";
import { print } from "./terminal.ts";

interface Flags {
  readonly titles?: string[];
  readonly out?: string;
}

const HELP: Help<RegressionTableOptions> = {
  format: "the form of the table",
  coefficients: "the coefficients to show, in order (default: all, with the constant last)",
  omit: "coefficients to leave out; a column of categories stands for its dummies",
  labels: `what to print in place of names, as in '{"unemp": "Unemployment"}'`,
  digits: "the decimals (default: 3, and more for small standard errors)",
  stars: "the levels at which a p-value earns a star; true is 0.1,0.05,0.01",
  statistics: `the rows about the sample and the fit, from ${Object.keys(STATISTICS).join(", ")}`,
  booktabs: "draw LaTeX's rules with the package booktabs",
};

async function readResult(path: string): Promise<Result> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    return load(text);
  } catch (cause) {
    if (!(cause instanceof DataError)) throw cause;
    throw new DataError(cause.code, `${path}: ${cause.message} The table takes files written by --save.`, { cause });
  }
}

async function printTable(
  paths: readonly string[],
  { titles, out }: Flags,
  options: RegressionTableOptions,
): Promise<void> {
  if (titles && (titles.length !== paths.length || new Set(titles).size !== paths.length))
    throw new OptionError(
      "invalid-option",
      `--titles needs ${count(paths.length, "title")}, a different one for each file.`,
    );
  checkOutputs(given(out), paths);
  const results: Result[] = [];
  for (const path of paths) results.push(await readResult(path));
  const models = titles ? new Map(titles.map((title, j) => [title, results[j]])) : results;
  const table = regressionTable(models, options).replace(/\n$/, "");
  if (out === undefined) return print(table);
  writeFiles([[out, `${table}\n`]]);
  print(printable(`Wrote the table to ${resolve(out)}`));
}

export function addTable(program: Command): void {
  const command = program
    .command("table")
    .description("put saved models side by side, as papers print them")
    .argument("<files...>", "results written by --save; - for standard input")
    .option("--titles <A,B>", "the columns' titles (default: numbers)", toList);
  const options = addOptionFlags(command, {
    rules: regressionTableRules,
    defaults: regressionTableDefaults,
    help: HELP,
  });
  command
    .option("--out <file>", "write the table to a file")
    .action((paths, flags) => printTable(paths, flags, options()));
}
