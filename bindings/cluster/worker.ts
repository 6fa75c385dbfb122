import { randomUUID } from "node:crypto";
import { pathToFileURL } from "node:url";
import { callback, checkOptions, integer, listOf, text } from "../core/options.ts";
import { importDefault } from "../parallel/modules.ts";
import { nodeHost } from "../parallel/node-host.ts";
import { Team } from "../parallel/team.ts";
import { BULL_SETTINGS, connect, redisError, redisRule, toAddress } from "./connection.ts";
import { evictionNotice, readEviction } from "./eviction.ts";
import { buildName, HEARTBEAT_MILLISECONDS, memberName, moduleHash, type Ticket, WORKERS_KEY } from "./protocol.ts";
import { MAX_TRIES, Station } from "./station.ts";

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
  const eviction = await readEviction(redis);
  if (eviction) onNotice(evictionNotice(address, eviction));
  const team = new Team(nodeHost, workers);
  const station = new Station({ address, redis, team, modules, onNotice });
  let troubled = false;
  const report = (error: unknown): void => {
    if (!troubled) onNotice(`${redisError(address, error).message} This worker keeps trying.`);
    troubled = true;
  };
  const member = memberName(workers, randomUUID());
  const beat = async (): Promise<void> => {
    if (redis.status !== "ready") return;
    await station.dropUnwanted();
    const now = Number((await redis.time())[0]);
    await redis
      .multi()
      .zadd(WORKERS_KEY, now, member)
      .zremrangebyscore(WORKERS_KEY, 0, now - 60)
      .expire(WORKERS_KEY, 60)
      .exec();
    troubled = false;
  };
  const worker = new bull.Worker<Ticket>(buildName(), ({ data }) => station.take(data), {
    ...BULL_SETTINGS,
    connection: redis,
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
