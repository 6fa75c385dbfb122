// Reaches Redis. No error from here holds the URL or a cause, since either may hold the password.

import { isIP } from "node:net";
import type * as Bull from "bullmq";
import type { Redis } from "ioredis";
import { EconwasmError, OptionError } from "../core/errors.ts";
import { checkedLater, type Rule, required } from "../core/options.ts";
import { capitalized, phrase, theOption } from "../core/phrase.ts";
import { PREFIX } from "./protocol.ts";

const CONNECT_MILLISECONDS = 4000;
const RETRY_MILLISECONDS = 250;

/** BullMQ's check of the server prints to the console, which a library must not do. eviction.ts takes its place. */
export const BULL_SETTINGS = { prefix: PREFIX, skipVersionCheck: true };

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
      const host = hostname.replace(/^\[|\]$/g, "");
      const settings = {
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.ECONWASM_REDIS_PASSWORD || undefined,
        // Hosted services choose the certificate and the database by the server name, which may not be an IP address.
        ...(protocol === "rediss:" && { tls: isIP(host) ? {} : { servername: host } }),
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

/** A transaction that is refused lists its commands' errors in `previousErrors`. */
export function isFull(why: unknown): boolean {
  const { message, previousErrors = [] } = Object(why) as { message?: string; previousErrors?: unknown[] };
  return /\bOOM\b/.test(message ?? "") || previousErrors.some(isFull);
}

export function redisError({ name, settings: { password } }: Address, why: unknown): EconwasmError {
  if (isFull(why))
    return new EconwasmError(
      "redis-full",
      `Redis at ${name} is full. Raise its maxmemory, ask for fewer draws, or delete old jobs with econwasm jobs.`,
    );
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
    throw redisError(address, error);
  } finally {
    clearTimeout(timer);
  }
  connected = true;
  const stopRetrying = (): void => {
    connected = false;
  };
  return { bull, redis, stopRetrying };
}
