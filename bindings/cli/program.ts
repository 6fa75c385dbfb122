import { Command } from "commander";
import { version } from "../../package.json";
import { METHODS } from "../methods/methods.ts";
import { printable } from "../view/escape.ts";
import { addBacktest } from "./backtest.ts";
import { COINTEGRATION_COMMANDS } from "./cointegration.ts";
import { FACTOR_COMMANDS } from "./factor.ts";
import { addInspect } from "./inspect.ts";
import { addMethod } from "./method.ts";
import { MIXED_FREQUENCY_COMMANDS } from "./mixed-frequency.ts";
import { addMonteCarlo } from "./monte-carlo.ts";
import { addNowcast } from "./nowcast.ts";
import { REGRESSION_COMMANDS } from "./regression.ts";
import { subcommandName } from "./spelling.ts";
import { STRUCTURAL_COMMANDS } from "./structural.ts";
import { addSubcommand } from "./subcommand.ts";
import { TIME_SERIES_COMMANDS } from "./timeseries.ts";
import { addWorker } from "./workers.ts";

export function createProgram(): Command {
  const program = new Command("econwasm")
    .description("Econometrics on WebAssembly")
    .version(version)
    .configureOutput({ outputError: (message, write) => write(message.split("\n").map(printable).join("\n")) })
    .exitOverride();
  const described = METHODS.filter(
    ({ subcommand, name }) => subcommand && !["nowcast", "backtest", "monteCarlo"].includes(name),
  );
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
    if (!described.some((one) => subcommandName(one) === method.name)) addMethod(program, method);
  for (const method of described) addSubcommand(program, method);
  addMonteCarlo(program);
  addWorker(program);
  addInspect(program);
  return program;
}
