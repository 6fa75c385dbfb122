// `econwasm/parallel` for hosts other than Node. See index.ts.
import { createPoolOn, type Pool, type PoolOptions } from "./pool.ts";
import { webHost } from "./web-host.ts";

export function createPool(options: PoolOptions = {}): Pool {
  return createPoolOn(webHost, options);
}
