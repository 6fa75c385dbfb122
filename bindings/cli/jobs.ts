// The subcommand that lists and cancels a cluster's jobs.
import type { Command } from "commander";
import type { JobEntry } from "../cluster/jobs.ts";
import { count } from "../core/wording.ts";
import { toText } from "../report/table-formats.ts";
import { print, printJson } from "./terminal.ts";
import { REDIS_HELP } from "./workers.ts";

const SHOWN_ID_LENGTH = 12;

function tableOf(jobs: readonly JobEntry[]): string {
  const rows = jobs.map(({ id, method = "", started = "", state, completed, total }) => ({
    id: id.slice(0, SHOWN_ID_LENGTH),
    method,
    started: started.replace(/T(.{8}).*/, " $1"),
    state,
    done: [completed, total].filter((figure) => figure !== undefined).join(" of "),
  }));
  const labels = { id: "Job", method: "Method", started: "Started (UTC)", state: "State", done: "Done" };
  return toText(
    Object.entries(labels).map(([key, label]) => ({ key, label })),
    rows,
  ).join("\n");
}

async function showJobs({ redis, cancel, json }: { redis: string; cancel?: string[]; json?: boolean }): Promise<void> {
  const { cancelJobs, listJobs } = await import("../cluster/jobs.ts");
  const jobs = await (cancel ? cancelJobs(redis, cancel) : listJobs(redis));
  if (json) printJson(jobs);
  else if (jobs.length === 0) print("There are no jobs.");
  else print(cancel ? `Canceled ${count(jobs.length, "job")}.` : tableOf(jobs));
}

export function addJobs(program: Command): void {
  program
    .command("jobs")
    .description("list or cancel the jobs that a Redis holds")
    .requiredOption("--redis <url>", REDIS_HELP)
    .option("--cancel <id...>", "cancel and delete these jobs, named by the start of their ids, or all")
    .option("--json", "print JSON")
    .action(showJobs);
}
