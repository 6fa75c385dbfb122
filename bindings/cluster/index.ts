/**
 * The pool's methods on many machines, through BullMQ and Redis. It needs Node, and `npm install bullmq ioredis`.
 * @module econwasm/cluster
 */
import { callback, checkOptions, positive } from "../core/options.ts";
import { type Pool, poolOf } from "../parallel/pool.ts";
import { redisRule, toAddress } from "./connection.ts";
import { ClusterRunner } from "./runner.ts";

export { type ClusterWorker, startWorker, type WorkerOptions } from "./worker.ts";

/** Options of {@link createCluster}. */
export interface ClusterOptions {
  /** A `redis://` or `rediss://` URL. Without a password in it, that of `ECONWASM_REDIS_PASSWORD` is used. */
  readonly redis: string;
  /** How long a call waits for a first worker, or for a Redis that has gone away. Default: 30. */
  readonly waitSeconds?: number;
  /** Is told if Redis has an eviction policy, under which it may delete a running job. */
  readonly onNotice?: (message: string) => void;
}

/**
 * A pool whose work goes to the workers of a Redis, and comes back with the same bits. It is connected only while a call
 * runs, and its `workers` are the threads that the last call saw.
 * @example
 * const cluster = createCluster({ redis: "redis://localhost:6379" });
 * const record = await cluster.backtest(usEconomy());
 */
export function createCluster(options: ClusterOptions): Pool {
  checkOptions("createCluster", options, { redis: redisRule, waitSeconds: positive, onNotice: callback });
  const { redis, waitSeconds = 30, onNotice = () => {} } = options;
  return poolOf(new ClusterRunner({ address: toAddress(redis), patience: 1000 * waitSeconds, onNotice }));
}
