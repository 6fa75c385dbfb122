// Where the command does long work, and the subcommand that serves a cluster.
import type { Command } from "commander";
import { OptionError } from "../core/errors.ts";
import type { ControlOptions } from "../core/iteration.ts";
import { checkOptions, integer } from "../core/options.ts";
import { count } from "../core/wording.ts";
import { nodeHost } from "../parallel/node-host.ts";
import { type Pool, poolOf } from "../parallel/pool.ts";
import { localRunner } from "../parallel/runner.ts";
import { Team } from "../parallel/team.ts";
import { toNumber } from "./flags.ts";
import { printAside, withProgress } from "./terminal.ts";

/** Work shorter than this is done before workers would have started. */
const PATIENCE_MILLISECONDS = 300;

export const REDIS_HELP = "such as redis://localhost:6379; a password may be in ECONWASM_REDIS_PASSWORD";

export interface WorkFlags {
  readonly workers?: number;
  readonly redis?: string;
}

export function addWorkFlags(command: Command): Command {
  return command
    .optionsGroup("Long work:")
    .option("--workers <n>", "threads (default: all cores)", toNumber)
    .option("--redis <url>", "send it to the workers of this Redis");
}

export function checkWorkFlags({ workers, redis }: WorkFlags): void {
  checkOptions("econwasm", { workers }, { workers: integer(1, 1024) });
  if (workers !== undefined && redis !== undefined)
    throw new OptionError("invalid-option", "With --redis, give --workers to each worker instead.");
}

type PoolWork<Result> = (pool: Pool, control: ControlOptions) => Result | Promise<Result>;

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Ctrl-C cancels the job in Redis, and only then has its usual effect. A second one has it at once. */
async function withCluster<Result>(redis: string, work: PoolWork<Result>): Promise<Result> {
  const cluster = (await import("../cluster/index.ts")).createCluster({ redis, onNotice: printAside });
  const control = new AbortController();
  const stopListening = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, cancel);
  };
  const cancel = (name: NodeJS.Signals): void => {
    stopListening();
    control.abort(name);
  };
  for (const name of STOP_SIGNALS) process.on(name, cancel);
  try {
    return await withProgress("Working", (onProgress) => work(cluster, { onProgress, signal: control.signal }));
  } finally {
    stopListening();
    if (control.signal.aborted) process.kill(process.pid, control.signal.reason);
  }
}

export async function withPool<Result>(
  { workers = nodeHost.cores, redis }: WorkFlags,
  work: PoolWork<Result>,
): Promise<Result> {
  if (redis !== undefined) return withCluster(redis, work);
  const team = new Team(nodeHost, workers, workers > 1 ? PATIENCE_MILLISECONDS : Number.POSITIVE_INFINITY);
  const pool = poolOf(localRunner(team));
  return withProgress("Working", (onProgress) => work(pool, { onProgress })).finally(pool.close);
}

async function serve({ module: modules, ...flags }: { redis: string; module?: string[] }): Promise<void> {
  const { startWorker } = await import("../cluster/index.ts");
  const worker = await startWorker({ ...flags, modules, onNotice: printAside });
  printAside(
    `Working for ${worker.address} on ${count(worker.workers, "thread")}. Ctrl-C finishes the running blocks and stops.`,
  );
  // A second signal has its default effect, and ends the process at once.
  const stop = (): void => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    void worker.close();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
}

export function addWorker(program: Command): void {
  program
    .command("worker")
    .description("do the work that clients send to a Redis")
    .requiredOption("--redis <url>", REDIS_HELP)
    .option("--workers <n>", "threads (default: all cores)", toNumber)
    .option("--module <file...>", "the designs and models that clients may use")
    .option("--lock-seconds <n>", "how long a dead worker's block waits for another (default: 30)", toNumber)
    .action(serve);
}
