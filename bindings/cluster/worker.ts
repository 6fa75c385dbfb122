import { randomUUID } from "node:crypto";
import { pathToFileURL } from "node:url";
import type { Redis } from "ioredis";
import { EconwasmError } from "../core/errors.ts";
import { callback, checkOptions, integer, listOf, text } from "../core/options.ts";
import { METHODS } from "../methods/methods.ts";
import { importDefault } from "../parallel/modules.ts";
import { nodeHost } from "../parallel/node-host.ts";
import { failureOf, type Reply, type Work, wholeRequest } from "../parallel/requests.ts";
import { Team } from "../parallel/team.ts";
import { Interruption } from "../parallel/thread.ts";
import { decode, encode } from "./codec.ts";
import { connect, redisRule, toAddress, unreachable } from "./connection.ts";
import {
  BEGIN_BLOCK,
  blockName,
  buildName,
  HEARTBEAT_MILLISECONDS,
  jobKey,
  memberName,
  moduleHash,
  PREFIX,
  SET_ONCE,
  type Ticket,
  WORKERS_KEY,
} from "./protocol.ts";

/** Options of {@link startWorker}. */
export interface WorkerOptions {
  /** As for {@link createCluster}. */
  readonly redis: string;
  /** Threads. Default: the number of cores. */
  readonly workers?: number;
  /** The paths of the designs and models that clients may use. A client's file must have the same content. */
  readonly modules?: readonly string[];
  /** If this worker dies, its blocks go to others after one to two times this long. Default: 30. */
  readonly lockSeconds?: number;
  /** Is told of refused work, and of trouble with Redis. */
  readonly onNotice?: (message: string) => void;
}

/** A running worker. */
export interface ClusterWorker {
  /** The host and port of Redis. */
  readonly address: string;
  readonly workers: number;
  /** Finishes the running blocks, and disconnects. */
  close(): Promise<void>;
}

/** A block that has been started this often is taken to crash its workers, and is given up. */
const MAX_TRIES = 5;
const CACHED_WORKS = 4;

const refusal = (why: string): EconwasmError => new EconwasmError("refused-work", `A worker refused the job: ${why}.`);

/** Builds the request anew from the parts that may come from the queue. Modules are the operator's, found by their hash. */
function admit(request: Work, { first, count }: Ticket, modules: ReadonlyMap<string, string>): Work {
  if (request.type === "method") {
    const method = METHODS.find(({ name, job }) => name === request.name && job === "whole");
    if (method) return wholeRequest(method, request.parameters);
  }
  if (request.type !== "block" && request.type !== "task") throw refusal("it is not one of econwasm's methods");
  const shape = { problem: request.block.problem, span: { seed: request.block.span.seed, first, count } };
  if (request.type === "block") {
    if ("kernel" in request.block) return { type: "block", block: { ...shape, kernel: request.block.kernel } };
    throw refusal("it is not one of econwasm's methods");
  }
  const urls = request.modules.map((hash) => modules.get(hash)).filter((url) => url !== undefined);
  if (urls.length < request.modules.length)
    throw refusal("it was not started with --module for your file, or its copy differs");
  return { type: "task", name: request.name, modules: urls, block: shape };
}

class Station {
  private readonly works = new Map<string, Promise<Work | undefined>>();
  private readonly running = new Map<Interruption, Ticket>();
  private readonly redis: Redis;
  private readonly team: Team;
  private readonly modules: ReadonlyMap<string, string>;
  private readonly notify: (message: string) => void;

  constructor(redis: Redis, team: Team, modules: ReadonlyMap<string, string>, notify: (message: string) => void) {
    this.redis = redis;
    this.team = team;
    this.modules = modules;
    this.notify = notify;
  }

  async take(ticket: Ticket): Promise<void> {
    const key = jobKey(ticket.job);
    const tries = Number(await this.redis.eval(BEGIN_BLOCK, 1, key, ticket.work, blockName(ticket)));
    if (tries === 0) return;
    const interruption = new Interruption();
    this.running.set(interruption, ticket);
    const reply: Reply | undefined = await this.perform(ticket, tries, interruption).catch(failureOf);
    this.running.delete(interruption);
    if (!reply || interruption.happened) return;
    if ("error" in reply && reply.error.code === "refused-work") this.notify(reply.error.message);
    await this.redis.eval(SET_ONCE, 1, key, `reply:${blockName(ticket)}`, encode(reply));
  }

  /** Stops the blocks of jobs that were canceled. */
  async dropCanceled(): Promise<void> {
    for (const [interruption, { job }] of this.running)
      if ((await this.redis.exists(jobKey(job))) === 0) interruption.interrupt("canceled");
  }

  private async perform(ticket: Ticket, tries: number, interruption: Interruption): Promise<Reply | undefined> {
    if (ticket.build !== buildName()) throw refusal(`it is from another version than ${buildName()}`);
    if (tries > MAX_TRIES)
      throw new EconwasmError(
        "worker-failed",
        `${MAX_TRIES} workers in a row died on the same block. They may be out of memory.`,
      );
    const work = this.works.get(ticket.work) ?? this.fetch(ticket);
    this.works.delete(ticket.work);
    this.works.set(ticket.work, work);
    if (this.works.size > CACHED_WORKS) this.works.delete([...this.works.keys()][0]);
    const request = await work.catch((error: unknown) => {
      this.works.delete(ticket.work);
      throw error;
    });
    if (request) return this.team.run(admit(request, ticket, this.modules), interruption);
    this.works.delete(ticket.work);
    return undefined;
  }

  /** Returns undefined if the job has been deleted meanwhile. */
  private async fetch({ job, work }: Ticket): Promise<Work | undefined> {
    const stored = await this.redis.hget(jobKey(job), `work:${work}`);
    if (stored === null) return undefined;
    const { blobs, text: encoded }: { blobs: string[]; text: string } = JSON.parse(stored);
    const contents = await Promise.all(blobs.map((hash) => this.redis.hgetBuffer(jobKey(job), `blob:${hash}`)));
    return contents.includes(null)
      ? undefined
      : (decode(encoded, new Map(blobs.map((hash, k) => [hash, contents[k] as Buffer]))) as Work);
  }
}

/**
 * Serves a Redis until it is closed, as `econwasm worker` does.
 * @example const worker = await startWorker({ redis: "redis://localhost:6379", modules: ["design.js"] });
 */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  checkOptions("startWorker", options, {
    redis: redisRule,
    workers: integer(1, 1024),
    modules: listOf(text),
    lockSeconds: integer(1, 86_400),
    onNotice: callback,
  });
  const { workers = nodeHost.cores, lockSeconds = 30, onNotice = () => {} } = options;
  const address = toAddress(options.redis);
  const modules = new Map<string, string>();
  for (const { href } of (options.modules ?? []).map((path) => pathToFileURL(path))) {
    modules.set(await moduleHash(href), href);
    await importDefault(href);
  }
  const { bull, redis, stopRetrying } = await connect(address);
  const team = new Team(nodeHost, workers);
  const station = new Station(redis, team, modules, onNotice);
  let troubled = false;
  const report = (error: unknown): void => {
    if (!troubled) onNotice(`${unreachable(address, error).message} This worker keeps trying.`);
    troubled = true;
  };
  const member = memberName(workers, randomUUID());
  const beat = async (): Promise<void> => {
    if (redis.status !== "ready") return;
    const now = Number((await redis.time())[0]);
    await redis
      .multi()
      .zadd(WORKERS_KEY, now, member)
      .zremrangebyscore(WORKERS_KEY, 0, now - 60)
      .expire(WORKERS_KEY, 60)
      .exec();
    await station.dropCanceled();
    troubled = false;
  };
  const worker = new bull.Worker<Ticket>(buildName(), ({ data }) => station.take(data), {
    connection: redis,
    prefix: PREFIX,
    concurrency: workers,
    lockDuration: 1000 * lockSeconds,
    stalledInterval: 500 * lockSeconds,
    maxStalledCount: MAX_TRIES + 1,
    runRetryDelay: 500,
  }).on("error", report);
  await beat().catch(report);
  const timer = setInterval(() => beat().catch(report), HEARTBEAT_MILLISECONDS);
  return {
    address: address.name,
    workers,
    async close() {
      stopRetrying();
      clearInterval(timer);
      // Redis may be gone already, or go meanwhile. The blocks in hand are then left to other workers.
      const gone = redis.status === "ready" ? new Promise((resolve) => redis.once("close", resolve)) : undefined;
      const finish = async (): Promise<unknown> => worker.close(!gone).then(() => redis.zrem(WORKERS_KEY, member));
      await Promise.race([finish().catch(() => {}), gone]);
      redis.disconnect();
      await team.stop();
    },
  };
}
