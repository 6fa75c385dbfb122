import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import type { AnyDescriptor } from "../descriptor/descriptor.ts";
import type { MonteCarloOptions } from "../evaluation/monte-carlo/monte-carlo.ts";
import { readBytes } from "./files.ts";
import { addOptionFlags } from "./option-flags.ts";
import { addOutputFlags, checkOutputFlags, type OutputFlags, present } from "./outputs.ts";
import { commandOf, optionTableOf } from "./subcommand.ts";
import { addWorkFlags, checkWorkFlags, type WorkFlags, withPool } from "./workers.ts";

async function run(command: Command, path: string, options: MonteCarloOptions): Promise<void> {
  const flags = command.opts<OutputFlags & WorkFlags>();
  checkWorkFlags(flags);
  checkOutputFlags(flags, [path]);
  await readBytes(path);
  const design = { module: pathToFileURL(path) };
  await present(command, await withPool(flags, (pool, control) => pool.monteCarlo(design, { ...options, ...control })));
}

export function addMonteCarlo(program: Command, method: AnyDescriptor): void {
  const command = commandOf(program, method).argument(
    "<module>",
    "a JavaScript file whose default export is the design",
  );
  const given = addOptionFlags(command, optionTableOf(method));
  addWorkFlags(addOutputFlags(command)).action((path) => run(command, path, given()));
}
