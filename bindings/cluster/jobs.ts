// The jobs that a Redis holds, for its operator to list and to cancel.
import type { Redis } from "ioredis";
import { OptionError } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { quote } from "../core/wording.ts";
import { decode } from "./codec.ts";
import { connect, redisError, toAddress } from "./connection.ts";
import { type About, canceledKey, jobKey, SILENCE_MILLISECONDS } from "./protocol.ts";
import { CANCEL, CLOCK } from "./scripts.ts";

export interface JobEntry extends Partial<Pick<Progress, "completed" | "total">> {
  readonly id: string;
  /** Absent for a job of an earlier release. */
  readonly method?: string;
  readonly started?: string;
  /** An abandoned job has lost its client, and takes no worker's time. */
  readonly state: "running" | "abandoned";
}

async function readJobs(redis: Redis): Promise<JobEntry[]> {
  const keys = new Set<string>();
  for await (const found of redis.scanStream({ match: jobKey("*"), count: 1000 }))
    for (const key of found) keys.add(key);
  const now = Number(await redis.eval(CLOCK, 0));
  const jobs: JobEntry[] = [];
  for (const key of keys) {
    const [seen, text] = await redis.hmget(key, "seen", "about");
    const about = text === null ? undefined : (decode(text) as About);
    jobs.push({
      id: key.slice(jobKey("").length),
      method: about?.method,
      started: about && new Date(about.started).toISOString(),
      state: now - Number(seen) < SILENCE_MILLISECONDS ? "running" : "abandoned",
      completed: about?.progress?.completed,
      total: about?.progress?.total,
    });
  }
  return jobs.sort((a, b) => Date.parse(a.started ?? "1970") - Date.parse(b.started ?? "1970"));
}

async function withRedis<Value>(url: string, work: (redis: Redis) => Promise<Value>): Promise<Value> {
  const address = toAddress(url);
  const { redis, stopRetrying } = await connect(address);
  stopRetrying();
  try {
    return await work(redis);
  } catch (error) {
    throw error instanceof OptionError ? error : redisError(address, error);
  } finally {
    redis.disconnect();
  }
}

export const listJobs = (url: string): Promise<JobEntry[]> => withRedis(url, readJobs);

function findJobs(jobs: readonly JobEntry[], start: string): readonly JobEntry[] {
  if (start === "all") return jobs;
  const found = jobs.filter(({ id }) => id.startsWith(start));
  if (found.length === 1 && start !== "") return found;
  const fault = found.length === 0 ? "No job has an id that starts" : "Give more of the id, since several may start";
  throw new OptionError("invalid-option", `${fault} with ${quote(start)}. Without --cancel, the jobs are listed.`);
}

/** Takes the starts of ids, or `all`. Cancels nothing unless each is found. */
export const cancelJobs = (url: string, starts: readonly string[]): Promise<JobEntry[]> =>
  withRedis(url, async (redis) => {
    const jobs = await readJobs(redis);
    const chosen = [...new Set(starts.flatMap((start) => findJobs(jobs, start)))];
    for (const { id } of chosen) await redis.eval(CANCEL, 2, jobKey(id), canceledKey(id));
    return chosen;
  });
