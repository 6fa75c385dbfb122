// What clients and workers agree on. A job is one Redis hash with these fields:
//   blob:<hash>        a large array of the data
//   work:<id>          a loop or a whole method, as the list of its blobs and its request
//   tries:<block>      how often a block has been started
//   progress:<block>   how far a long block has come
//   reply:<block>      a block's reply, which is written once and never replaced
//   seen               when its client was last alive, in milliseconds by Redis's clock
//   about              its method, its start and its progress, for the list of jobs
// A block is named by its work, its first draw and its count, since two runs of a job may cut a loop differently.
// A message in the queue only points into that hash, so running it twice does no harm.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { digest } from "#kernels/binary.js";
import { source } from "#worker/source.js";
import { version } from "../../package.json";
import { DataError } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import type { Reply } from "../parallel/requests.ts";
import { hashOf } from "./codec.ts";

export const PREFIX = "econwasm";
export const WORKERS_KEY = `${PREFIX}:workers`;
/** A job that its client has left is deleted after this long. */
export const JOB_SECONDS = 24 * 60 * 60;
export const HEARTBEAT_MILLISECONDS = 2000;
/** A client or a worker that has been silent for this long is taken to be dead. */
export const SILENCE_MILLISECONDS = 5 * HEARTBEAT_MILLISECONDS;

let build: string | undefined;

/** The version with a hash of the code. It names the queue too, so versions can share a Redis. */
export function buildName(): string {
  build ??= `${version}-${hashOf(digest + source).slice(0, 8)}`;
  return build;
}

export const jobKey = (job: string): string => `${PREFIX}:job:${job}`;
/** Holds the time at which an operator canceled the job. A call that began later is not canceled. */
export const canceledKey = (job: string): string => `${PREFIX}:canceled:${job}`;

/** A message in the queue. */
export interface Ticket {
  readonly build: string;
  readonly job: string;
  readonly work: string;
  readonly first: number;
  readonly count: number;
  /** Whether the worker tells how far the block has come. */
  readonly reports?: boolean;
}

export const blockName = ({ work, first, count }: Ticket): string => `${work}:${first}:${count}`;

/** A reply says which block it answers, so that none can pass for another's. */
export type NamedReply = Reply & { readonly block: string };

export interface About {
  readonly method: string;
  /** In milliseconds by Redis's clock. */
  readonly started: number;
  readonly progress?: Progress;
}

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
