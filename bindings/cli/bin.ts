#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { EconwasmError, OptionError } from "../core/errors.ts";
import { printable } from "../report/escape.ts";
import { addBacktest } from "./backtest.ts";
import { COINTEGRATION_COMMANDS } from "./cointegration.ts";
import { FACTOR_COMMANDS } from "./factor.ts";
import { addInspect } from "./inspect.ts";
import { addMethod } from "./method.ts";
import { MIXED_FREQUENCY_COMMANDS } from "./mixed-frequency.ts";
import { addMonteCarlo } from "./monte-carlo.ts";
import { addNowcast } from "./nowcast.ts";
import { REGRESSION_COMMANDS } from "./regression.ts";
import { STRUCTURAL_COMMANDS } from "./structural.ts";
import { printAside } from "./terminal.ts";
import { TIME_SERIES_COMMANDS } from "./timeseries.ts";
import { addWorker } from "./workers.ts";

/** 1 for bad data, and 2 for bad usage. */
function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof EconwasmError)) throw error;
  printAside(`econwasm: ${error.message} [${error.code}]`);
  return error instanceof OptionError ? 2 : 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const program = new Command("econwasm")
  .description("Econometrics on WebAssembly")
  .version(version)
  .configureOutput({ outputError: (message, write) => write(message.split("\n").map(printable).join("\n")) })
  .exitOverride();
addNowcast(program);
addBacktest(program);
for (const method of [
  ...REGRESSION_COMMANDS,
  ...TIME_SERIES_COMMANDS,
  ...COINTEGRATION_COMMANDS,
  ...FACTOR_COMMANDS,
  ...STRUCTURAL_COMMANDS,
  ...MIXED_FREQUENCY_COMMANDS,
])
  addMethod(program, method);
addMonteCarlo(program);
addWorker(program);
addInspect(program);
program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitStatus(error);
});
