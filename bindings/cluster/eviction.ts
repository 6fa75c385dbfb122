// A Redis that serves as a cache deletes keys when it is full, and so can lose a job's data or its place in the queue.
import type { Redis } from "ioredis";
import { EconwasmError } from "../core/errors.ts";
import type { Address } from "./connection.ts";

export interface Eviction {
  readonly policy: string;
  /** The keys that Redis has deleted for room since it started. */
  readonly evictedKeys: number;
}

const ADVICE = "Set its maxmemory-policy to noeviction";

/** Returns undefined if Redis deletes nothing, or does not let this user ask. */
export async function readEviction(redis: Redis): Promise<Eviction | undefined> {
  const info = await redis.info().catch(() => "");
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
  const policy = field("maxmemory_policy") ?? "noeviction";
  return policy === "noeviction" ? undefined : { policy, evictedKeys: Number(field("evicted_keys")) };
}

export const evictionNotice = ({ name }: Address, { policy }: Eviction): string =>
  `Redis at ${name} has the eviction policy ${policy}, so it may delete a running job if it fills up. ${ADVICE}.`;

export const evictionError = ({ name }: Address, { policy }: Eviction): EconwasmError =>
  new EconwasmError(
    "redis-full",
    `Redis at ${name} is full, and its eviction policy ${policy} has deleted a part of the job. ${ADVICE}, and raise its maxmemory.`,
  );
