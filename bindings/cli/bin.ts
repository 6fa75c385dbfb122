#!/usr/bin/env node
import { CommanderError } from "commander";
import { EconwasmError, OptionError } from "../core/errors.ts";
import { createProgram } from "./program.ts";
import { spellError } from "./spelling.ts";
import { printAside } from "./terminal.ts";

let running = createProgram().hook("preSubcommand", (_, subcommand) => {
  running = subcommand;
});

/** 1 for bad data, and 2 for bad usage. */
function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof EconwasmError)) throw error;
  printAside(`econwasm: ${spellError(error, running)} [${error.code}]`);
  return error instanceof OptionError ? 2 : 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

running.parseAsync().catch((error: unknown) => {
  process.exitCode = exitStatus(error);
});
