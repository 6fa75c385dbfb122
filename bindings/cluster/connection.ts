// Reaches Redis. No error from here holds the URL or a cause, since either may hold the password.

import type * as Bull from "bullmq";
import type { Redis } from "ioredis";
import { EconwasmError, OptionError } from "../core/errors.ts";
import { checkedLater, type Rule, required } from "../core/options.ts";
import { capitalized, phrase, theOption } from "../core/phrase.ts";

const CONNECT_MILLISECONDS = 4000;
const RETRY_MILLISECONDS = 250;

export const redisRule: Rule = required(checkedLater("a URL such as redis://localhost:6379"));

export interface Address {
  /** The host and port, without the password, so that messages may show it. */
  readonly name: string;
  readonly settings: { host: string; port: number; db: number; username?: string; password?: string; tls?: object };
}

export function toAddress(text: unknown): Address {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(String(text));
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search && !hash) {
      const settings = {
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.ECONWASM_REDIS_PASSWORD || undefined,
        ...(protocol === "rediss:" && { tls: {} }),
      };
      return { name: `${hostname}:${settings.port}`, settings };
    }
  } catch {
    // The cause may hold the password, so it is dropped, and the error below names only the address.
  }
  throw new OptionError(
    "invalid-option",
    phrase`${capitalized(theOption("redis"))} must be like redis://:password@host:6379/0, with special characters in the password percent-encoded.`,
  );
}

export function unreachable({ name, settings: { password } }: Address, why: unknown): EconwasmError {
  const reason = why instanceof Error ? why.message || String((why as NodeJS.ErrnoException).code) : String(why);
  const safe = password ? reason.replaceAll(password, "***") : reason;
  return new EconwasmError(
    "redis-unreachable",
    `Redis at ${name} cannot be used (${safe}). Check that it runs, and the URL and password.`,
  );
}

async function loadPeers(): Promise<[typeof Bull, typeof import("ioredis")]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (cause) {
    throw new EconwasmError("missing-package", "A cluster needs two more packages: npm install bullmq ioredis", {
      cause,
    });
  }
}

/** The first attempt fails at once. A connection that was made is retried until `stopRetrying`, as are BullMQ's copies of it. */
export async function connect(address: Address): Promise<{ bull: typeof Bull; redis: Redis; stopRetrying(): void }> {
  const [bull, io] = await loadPeers();
  let connected = false;
  const redis = new io.Redis({
    ...address.settings,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (connected ? RETRY_MILLISECONDS : null),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_MILLISECONDS, "no answer");
      redis.on("error", reject);
      redis
        .connect()
        .then(() => redis.ping())
        .then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    throw unreachable(address, error);
  } finally {
    clearTimeout(timer);
  }
  connected = true;
  const stopRetrying = (): void => {
    connected = false;
  };
  return { bull, redis, stopRetrying };
}
