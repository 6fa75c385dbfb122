// What clients and workers agree on. A job is one Redis hash with these fields:
//   blob:<hash>           a large array of the data
//   work:<id>             a loop or a whole method, as the list of its blobs and its request
//   tries:<id>:<first>    how often a block has been started
//   reply:<id>:<first>    a block's reply, which is written once and never replaced
// A message in the queue only points into that hash, so running it twice does no harm.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { digest } from "#kernels/binary.js";
import { source } from "#worker/source.js";
import { version } from "../../package.json";
import { DataError } from "../core/errors.ts";
import { hashOf } from "./codec.ts";

export const PREFIX = "econwasm";
export const WORKERS_KEY = `${PREFIX}:workers`;
/** A job that its client has left is deleted after this long. */
export const JOB_SECONDS = 24 * 60 * 60;
export const HEARTBEAT_MILLISECONDS = 2000;

let build: string | undefined;

/** The version with a hash of the code. It names the queue too, so versions can share a Redis. */
export function buildName(): string {
  build ??= `${version}-${hashOf(digest + source).slice(0, 8)}`;
  return build;
}

export const jobKey = (job: string): string => `${PREFIX}:job:${job}`;

/** A message in the queue. */
export interface Ticket {
  readonly build: string;
  readonly job: string;
  readonly work: string;
  readonly first: number;
  readonly count: number;
}

export const blockName = ({ work, first }: Ticket): string => `${work}:${first}`;

/** A worker's member in the sorted set, whose score is when it was last alive by Redis's clock. */
export const memberName = (threads: number, id: string): string => `${buildName()} ${threads} ${id}`;

/** A module is known by the hash of its file, and never travels. */
export async function moduleHash(url: string): Promise<string> {
  try {
    return hashOf(await readFile(fileURLToPath(url)));
  } catch (cause) {
    throw new DataError(
      "file-access",
      `A cluster's module must be a file that can be read, and ${url.slice(0, 200)} is not.`,
      { cause },
    );
  }
}

/** Sets a field unless it is set, or the job is gone. */
export const SET_ONCE =
  "if redis.call('exists', KEYS[1]) == 1 then return redis.call('hsetnx', KEYS[1], ARGV[1], ARGV[2]) end return 0";
/** Counts a start of a block, and returns the starts so far; or zero if the block is done or its work is gone. */
export const BEGIN_BLOCK =
  "if redis.call('hexists', KEYS[1], 'work:' .. ARGV[1]) == 0 or redis.call('hexists', KEYS[1], 'reply:' .. ARGV[2]) == 1 then return 0 end " +
  "return redis.call('hincrby', KEYS[1], 'tries:' .. ARGV[2], 1)";
