// A client's connection during one call: the queue, the clock, and commands that wait out an outage.
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { EconwasmError } from "../core/errors.ts";
import { quoteList } from "../core/wording.ts";
import type { Interruption } from "../parallel/thread.ts";
import { type Address, BULL_SETTINGS, connect, redisError } from "./connection.ts";
import { type Eviction, evictionError, evictionNotice, readEviction } from "./eviction.ts";
import { buildName, SILENCE_MILLISECONDS, WORKERS_KEY } from "./protocol.ts";
import { CLOCK } from "./scripts.ts";

const LOADING_MILLISECONDS = 20;

/** How a client reaches its cluster, and whom it tells. */
export interface Client {
  readonly address: Address;
  /** How many milliseconds it waits for a worker, or for Redis. */
  readonly patience: number;
  onWorkers(threads: number): void;
  onNotice(message: string): void;
}

export class Session {
  /** When the call began, by Redis's clock. */
  started = 0;
  /** The threads of this build's live workers, when they were last counted. */
  threads = 0;
  readonly redis: Redis;
  readonly queue: Queue;
  private otherBuilds: string[] = [];
  private eviction: Eviction | undefined;
  private readonly client: Client;
  private readonly interruption: Interruption;

  private constructor(client: Client, interruption: Interruption, redis: Redis, queue: Queue) {
    this.client = client;
    this.interruption = interruption;
    this.redis = redis;
    this.queue = queue;
  }

  static async open(client: Client, interruption: Interruption): Promise<Session> {
    const { bull, redis } = await connect(client.address);
    const queue = new bull.Queue(buildName(), {
      ...BULL_SETTINGS,
      connection: redis,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 1 } },
    }).on("error", () => {});
    const session = new Session(client, interruption, redis, queue);
    try {
      session.started = Number(await session.ask(() => redis.eval(CLOCK, 0)));
      session.eviction = await session.ask(() => readEviction(redis));
      if (session.eviction) client.onNotice(evictionNotice(client.address, session.eviction));
    } catch (error) {
      session.close();
      throw error;
    }
    return session;
  }

  close(): void {
    this.queue.close().catch(() => {});
    this.redis.disconnect();
  }

  /** Waits out an outage, for a while. A Redis that is loading its data refuses commands, which are then sent again. */
  async ask<Answer>(command: () => Promise<Answer>): Promise<Answer> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, Math.min(this.client.patience, 2 ** 31 - 1), "it stopped answering");
    });
    try {
      for (;;) {
        this.interruption.check();
        try {
          return await this.interruption.guard(Promise.race([command(), late]));
        } catch (error) {
          this.interruption.check();
          if (!String(error).includes("LOADING")) throw redisError(this.client.address, error);
          await sleep(LOADING_MILLISECONDS);
        }
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async countWorkers(): Promise<void> {
    const [seconds] = await this.ask(() => this.redis.time());
    const since = Number(seconds) - SILENCE_MILLISECONDS / 1000;
    const members = await this.ask(() => this.redis.zrangebyscore(WORKERS_KEY, since, "+inf"));
    const workers = members.map((member) => member.split(" "));
    this.threads = workers.reduce(
      (total, [build, threads]) => total + (build === buildName() ? Number(threads) : 0),
      0,
    );
    this.otherBuilds = [...new Set(workers.map(([build]) => build))].filter((build) => build !== buildName());
    this.client.onWorkers(this.threads);
  }

  /** Is called when something of the job's is missing. If Redis deleted it for room, sending it again would never end. */
  async checkNothingEvicted(): Promise<void> {
    const now = this.eviction && (await this.ask(() => readEviction(this.redis)));
    if (this.eviction && now && now.evictedKeys > this.eviction.evictedKeys)
      throw evictionError(this.client.address, now);
  }

  noWorkers(): EconwasmError {
    const { otherBuilds } = this;
    const others =
      otherBuilds.length > 0
        ? ` Those there run ${quoteList(otherBuilds)}, and take no work from another version.`
        : "";
    return new EconwasmError(
      "no-workers",
      `Redis at ${this.client.address.name} has no worker of econwasm ${buildName()}.${others} Start one with: econwasm worker --redis URL`,
    );
  }
}
