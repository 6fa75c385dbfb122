// One call's job in Redis. The client only ever compares what is there with what should be, and adds what is missing:
// that covers a first run, its own restart, and a Redis that has lost some or all of its data.
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { EconwasmError } from "../core/errors.ts";
import { quoteList } from "../core/wording.ts";
import { type Done, type Reply, unwrap, type Work } from "../parallel/requests.ts";
import type { Interruption } from "../parallel/thread.ts";
import { type Blobs, decode, encode, hashOf } from "./codec.ts";
import { type Address, connect, unreachable } from "./connection.ts";
import {
  blockName,
  buildName,
  HEARTBEAT_MILLISECONDS,
  JOB_SECONDS,
  jobKey,
  PREFIX,
  type Ticket,
  WORKERS_KEY,
} from "./protocol.ts";

const LONGEST_POLL_MILLISECONDS = 20;
/** With no reply for this long, the client checks that its work is still in the queue. */
const REPAIR_MILLISECONDS = 3000;
const CLEANUP_MILLISECONDS = 2000;
const BATCH = 500;

export interface Described {
  readonly id: string;
  readonly fields: ReadonlyMap<string, string | Buffer>;
}

type Part = Pick<Ticket, "first" | "count">;

const messageId = (ticket: Ticket): string => `${ticket.job}-${ticket.work}-${ticket.first}`;

function batchesOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, k) => items.slice(k * BATCH, (k + 1) * BATCH));
}

export class RemoteJob {
  /** The id of the job's first work, which holds its data and its seed. */
  private name: string | undefined;
  private opening: Promise<{ redis: Redis; queue: Queue }> | undefined;
  /** Keyed by the field of the job's hash in which each reply is expected. */
  private readonly pending = new Map<string, Ticket>();
  private readonly address: Address;
  private readonly patience: number;
  private readonly interruption: Interruption;
  private readonly onWorkers: (threads: number) => void;

  constructor(address: Address, patience: number, interruption: Interruption, onWorkers: (threads: number) => void) {
    this.address = address;
    this.patience = patience;
    this.interruption = interruption;
    this.onWorkers = onWorkers;
  }

  describe(request: Work): Described {
    const blobs: Blobs = new Map();
    const text = encode(request, blobs);
    const id = hashOf(buildName() + text);
    this.name ??= id;
    const fields = new Map<string, string | Buffer>([...blobs].map(([hash, bytes]) => [`blob:${hash}`, bytes]));
    return { id, fields: fields.set(`work:${id}`, JSON.stringify({ blobs: [...blobs.keys()], text })) };
  }

  /** Ends once every part's reply has been passed on. */
  async run(work: Described, parts: readonly Part[], onDone: (part: Part, done: Done) => void): Promise<void> {
    this.interruption.check();
    this.opening ??= this.open();
    const { redis, queue } = await this.opening;
    const job = String(this.name);
    for (const part of parts) {
      const ticket = { build: buildName(), job, work: work.id, ...part };
      this.pending.set(`reply:${blockName(ticket)}`, ticket);
    }
    let [size, lastRepair, lastSign, poll] = [-1, Number.NEGATIVE_INFINITY, performance.now(), 1];
    while (this.pending.size > 0) {
      const now = await this.ask(() => redis.hlen(jobKey(job)));
      if (now !== size && (await this.collect(redis, onDone)) && lastRepair > 0)
        lastRepair = lastSign = performance.now();
      size = now;
      if (this.pending.size === 0) break;
      if (performance.now() - lastRepair > Math.min(REPAIR_MILLISECONDS, this.patience)) {
        await this.repair(redis, queue, work);
        const builds = await this.liveWorkers(redis);
        if (builds.includes(buildName())) lastSign = performance.now();
        else if (performance.now() - lastSign > this.patience) throw this.noWorkers(builds);
        lastRepair = performance.now();
      }
      await sleep(poll);
      poll = Math.min(1.5 * poll, LONGEST_POLL_MILLISECONDS);
    }
  }

  /** Takes the job's messages out of the queue, deletes its data unless they are kept, and disconnects. */
  async end(keep: boolean): Promise<void> {
    const open = await this.opening?.catch(() => undefined);
    if (!open) return;
    const { redis, queue } = open;
    const clean = async (): Promise<void> => {
      if (!keep) await redis.unlink(jobKey(String(this.name)));
      await Promise.all([...this.pending.values()].map((ticket) => queue.remove(messageId(ticket))));
    };
    // If the clean-up fails, Redis deletes the job when its time runs out.
    if (redis.status === "ready")
      await Promise.race([clean().catch(() => {}), sleep(CLEANUP_MILLISECONDS, undefined, { ref: false })]);
    queue.close().catch(() => {});
    redis.disconnect();
  }

  private async open(): Promise<{ redis: Redis; queue: Queue }> {
    const { bull, redis } = await connect(this.address);
    const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
    const queue = new bull.Queue(buildName(), {
      connection: redis,
      prefix: PREFIX,
      defaultJobOptions,
      streams: { events: { maxLen: 1 } },
    });
    return { redis, queue: queue.on("error", () => {}) };
  }

  /** Waits out an outage, for a while. A Redis that is loading its data refuses commands, which are then sent again. */
  private async ask<Answer>(command: () => Promise<Answer>): Promise<Answer> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, Math.min(this.patience, 2 ** 31 - 1), "it stopped answering");
    });
    try {
      for (;;) {
        this.interruption.check();
        try {
          return await this.interruption.guard(Promise.race([command(), late]));
        } catch (error) {
          this.interruption.check();
          if (!String(error).includes("LOADING")) throw unreachable(this.address, error);
          await sleep(LONGEST_POLL_MILLISECONDS);
        }
      }
    } finally {
      clearTimeout(timer);
    }
  }

  private async collect(redis: Redis, onDone: (part: Part, done: Done) => void): Promise<boolean> {
    const key = jobKey(String(this.name));
    const ready = (await this.ask(() => redis.hkeys(key))).filter((field) => this.pending.has(field));
    for (const field of ready) {
      const [text] = await this.ask(() => Promise.all([redis.hget(key, field), redis.expire(key, JOB_SECONDS)]));
      if (text === null) continue;
      const { first, count } = this.pending.get(field) as Ticket;
      this.pending.delete(field);
      onDone({ first, count }, unwrap(decode(text) as Reply));
    }
    return ready.length > 0;
  }

  /** BullMQ ignores a message whose id it already holds. */
  private async repair(redis: Redis, queue: Queue, { fields }: Described): Promise<void> {
    const key = jobKey(String(this.name));
    const present = new Set(await this.ask(() => redis.hkeys(key)));
    const missing = [...fields].filter(([field]) => !present.has(field));
    const write = redis.multi();
    if (missing.length > 0) write.hset(key, new Map(missing));
    await this.ask(() => write.expire(key, JOB_SECONDS).exec());
    for (const batch of batchesOf([...this.pending].filter(([field]) => !present.has(field))))
      await this.ask(() =>
        queue.addBulk(batch.map(([, data]) => ({ name: "block", data, opts: { jobId: messageId(data) } }))),
      );
  }

  private async liveWorkers(redis: Redis): Promise<string[]> {
    const [seconds] = await this.ask(() => redis.time());
    const since = Number(seconds) - (5 * HEARTBEAT_MILLISECONDS) / 1000;
    const members = (await this.ask(() => redis.zrangebyscore(WORKERS_KEY, since, "+inf"))).map((member) =>
      member.split(" "),
    );
    this.onWorkers(
      members.reduce((total, [build, threads]) => total + (build === buildName() ? Number(threads) : 0), 0),
    );
    return [...new Set(members.map(([build]) => build))];
  }

  private noWorkers(builds: readonly string[]): EconwasmError {
    const others =
      builds.length > 0 ? ` Those there run ${quoteList(builds)}, and take no work from another version.` : "";
    return new EconwasmError(
      "no-workers",
      `Redis at ${this.address.name} has no worker of econwasm ${buildName()}.${others} Start one with: econwasm worker --redis URL`,
    );
  }
}
