// A subcommand that reads one table, calls one method and shows its result. Each flag is the option of the same name.

import { type Command, Option } from "commander";
import type { ControlOptions } from "../core/iteration.ts";
import type { Rule } from "../core/options.ts";
import { makePanel, type Panel, selectSeries } from "../data/panel.ts";
import { slice } from "../data/slice.ts";
import { transform } from "../data/transform.ts";
import { TRANSFORMATION_NAMES, type Transformation } from "../data/transformations.ts";
import type { ReadOptions } from "../io/options.ts";
import type { Pool } from "../parallel/pool.ts";
import type { SplitMethod } from "../parallel/split-methods.ts";
import type { WholeMethod } from "../parallel/whole-methods.ts";
import type { Result } from "../report/results.ts";
import { weightsRule } from "../resampling/draws.ts";
import { intervalRules } from "../resampling/intervals.ts";
import { addReadingFlags, readDataFile, toList, toNumber } from "./flags.ts";
import { addOutputFlags, checkOutputFlags, type OutputFlags, present } from "./outputs.ts";
import { addWorkFlags, checkWorkFlags, type WorkFlags, withPool } from "./workers.ts";

/** A flag with its help, and how to read it: by a function, or as one of a rule's choices. A name ending in ! is required. */
export type Flag = readonly [syntax: string, help: string, read?: ((text: string, earlier: never) => unknown) | Rule];

export interface MethodCommand {
  readonly name: string;
  readonly description: string;
  readonly flags: readonly Flag[];
  /** "series" are picked by --series; "columns" by the method's own flags; "panel" is columns that are never dated. */
  readonly input: "series" | "columns" | "panel";
  /** The options are those of the flags, with `onProgress` apart. The library checks them. */
  readonly run: (pool: Pool, data: Panel, options: never, control: ControlOptions) => Result | Promise<Result>;
}

interface Flags extends ReadOptions, OutputFlags, WorkFlags {
  readonly series?: string[];
  readonly exogenous?: string[];
  readonly transform?: Transformation | "file";
  readonly from?: string;
  readonly to?: string;
  readonly dropMissing?: boolean;
  readonly cluster?: string;
}

/** Runs a method that has a twin. */
export function pooled(name: SplitMethod | WholeMethod): MethodCommand["run"] {
  return (pool, data, options: object, control) =>
    (pool[name] as (data: Panel, options: object) => Promise<Result>)(data, { ...options, ...control });
}

export function plain(method: (data: Panel, options: never) => Result): MethodCommand["run"] {
  return (_, data, options) => method(data, options);
}

export function toNumberOrWord(text: string): number | string {
  return /^[a-z]/i.test(text) ? text : toNumber(text);
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export const LEVEL: Flag = ["--level <p>", "the coverage of intervals (default: 0.95)", toNumber];
export const INTERVAL: Flag = ["--interval <method>", "how draws become intervals", intervalRules.interval];
export const WEIGHTS: Flag = ["--weights <name>", "the wild multipliers", weightsRule];
export const SEED: Flag = ["--seed <n>", "(default: a random one, which is printed)", toNumber];
export const NO_CONSTANT: Flag = ["--no-constant", "leave out the constant"];

export const SAMPLER: readonly Flag[] = [
  ["--draws <n>", "kept from each chain (default: up to 1000)", toNumber],
  ["--burn-in <n>", "the sweeps dropped first", toNumber],
  ["--thin <n>", "keep one sweep in this many", toNumber],
  ["--chains <n>", "(default: 4)", toNumber],
  SEED,
  LEVEL,
];

export function drawFlags(byDefault = 999): Flag[] {
  return [["--draws <n>", `bootstrap draws; 0 for none (default: ${byDefault})`, toNumber], SEED];
}

function toOption([syntax, help, read]: Flag): Option {
  const option = new Option(syntax.replace("!", ""), help).makeOptionMandatory(syntax.endsWith("!"));
  if (typeof read === "function") return option.argParser(read as (text: string, earlier: unknown) => unknown);
  return read?.choices ? option.choices(read.choices) : option;
}

function prepareData(panel: Panel, { series, exogenous = [], transform: name, from, to }: Flags): Panel {
  let data = series ? selectSeries(panel, [...new Set([...series, ...exogenous])]) : panel;
  if (name !== undefined) data = transform(data, name === "file" ? {} : { transformation: name });
  const period = (text: string | undefined): string | number | undefined =>
    text === undefined || data.series[0].calendar ? text : Number(text);
  return from === undefined && to === undefined ? data : slice(data, { from: period(from), to: period(to) });
}

async function run(
  method: MethodCommand,
  names: readonly string[],
  paths: readonly string[],
  flags: Flags & Record<string, unknown>,
  command: Command,
): Promise<void> {
  checkWorkFlags(flags);
  checkOutputFlags(flags, paths);
  const undated = method.input === "panel" || flags.cluster !== undefined;
  const files = await Promise.all(
    paths.map((path) => readDataFile(path, undated ? { layout: "rows", ...flags } : flags)),
  );
  // Of series with one name, the first file's is meant.
  const series = files
    .flatMap((file) => file.series)
    .filter(({ name }, j, all) => all.findIndex((one) => one.name === name) === j);
  const data = prepareData(makePanel(series), flags);
  const options = {
    ...Object.fromEntries(names.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]])),
    ...(flags.dropMissing && { missing: "drop" }),
  };
  const found = await withPool(flags, (pool, control) => method.run(pool, data, options as never, control));
  await present(
    command,
    found,
    files.flatMap((file) => file.warnings),
  );
}

export function addMethod(program: Command, method: MethodCommand): void {
  const command = program
    .command(method.name)
    .description(method.description)
    .argument("<files...>", "the data, joined by calendar; - for standard input");
  const options = method.flags.map(toOption);
  for (const option of options) command.addOption(option);
  if (method.input === "series") {
    command
      .optionsGroup("Data:")
      .option("--series <A,B>", "the series to use (default: all)", toList)
      .addOption(
        new Option("--transform <name>", 'applied first; "file" for the codes in the file').choices([
          ...TRANSFORMATION_NAMES,
          "file",
        ]),
      );
  } else if (method.input === "columns")
    command.optionsGroup("Data:").option("--drop-missing", "leave out rows that lack a value");
  if (method.input !== "panel")
    command.option("--from <period>", "the first period or row").option("--to <period>", "the last");
  addWorkFlags(addOutputFlags(command));
  // A flag like --no-constant has the value true when it is not given, which is no choice of the user's.
  const names = (): string[] =>
    options.map((option) => option.attributeName()).filter((name) => command.getOptionValueSource(name) === "cli");
  addReadingFlags(command).action((paths, flags) => run(method, names(), paths, flags, command));
}
