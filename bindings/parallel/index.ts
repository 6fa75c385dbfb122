/**
 * The heavy methods on worker threads, or in browsers on Web Workers.
 * @module econwasm/parallel
 */
import { nodeHost } from "./node-host.ts";
import { createPoolOn, type Pool, type PoolOptions } from "./pool.ts";

export type { PairTwin, Pool, PoolOptions, Twin } from "./pool.ts";

/**
 * Makes a pool. Its workers start with the first call, and while idle they do not keep the program alive.
 * @example
 * const pool = createPool();
 * const fit = await pool.autoregression(inflation, { draws: 99_999, seed: 1 });
 * await pool.close();
 */
export function createPool(options: PoolOptions = {}): Pool {
  return createPoolOn(nodeHost, options);
}
