import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import type { MonteCarloOptions } from "../evaluation/monte-carlo/monte-carlo.ts";
import { readBytes } from "./files.ts";
import { toJson, toNumber } from "./flags.ts";
import { addOutputFlags, checkOutputFlags, type OutputFlags, present } from "./outputs.ts";
import { addWorkFlags, checkWorkFlags, type WorkFlags, withPool } from "./workers.ts";

async function run(path: string, flags: MonteCarloOptions & OutputFlags & WorkFlags, command: Command): Promise<void> {
  checkWorkFlags(flags);
  checkOutputFlags(flags, [path]);
  await readBytes(path);
  const { trials, seed, cases, significance, redraw } = flags;
  const options = { trials, seed, cases, significance, redraw };
  await present(
    command,
    await withPool(flags, (pool, control) =>
      pool.monteCarlo({ module: pathToFileURL(path) }, { ...options, ...control }),
    ),
  );
}

export function addMonteCarlo(program: Command): void {
  const command = program
    .command("monte-carlo")
    .description("size, power and coverage in a design of your own")
    .argument("<module>", "a JavaScript file whose default export is the design")
    .option("--trials <n>", "in each case (default: 1000)", toNumber)
    .option("--seed <n>", "(default: a random one, which is printed)", toNumber)
    .option("--cases <json>", 'in place of the design\'s, such as [{"periods":100}]', toJson)
    .option("--significance <p>", "of the tests (default: 0.05)", toNumber)
    .option("--redraw", "replace samples that a method refuses");
  addWorkFlags(addOutputFlags(command)).action(run);
}
