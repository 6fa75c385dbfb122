// One call's job in Redis. The client only ever compares what is there with what should be, and adds what is missing:
// that covers a first run, its own restart, and a Redis that has lost some or all of its data.
import { setTimeout as sleep } from "node:timers/promises";
import { EconwasmError } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { type Span, wrongBlock } from "../engine/job.ts";
import { type Done, unwrap, type Work } from "../parallel/requests.ts";
import type { Interruption } from "../parallel/thread.ts";
import { type Blobs, decode, encode, hashOf } from "./codec.ts";
import {
  type About,
  blockName,
  buildName,
  canceledKey,
  HEARTBEAT_MILLISECONDS,
  JOB_SECONDS,
  jobKey,
  type NamedReply,
  type Ticket,
} from "./protocol.ts";
import { RENEW } from "./scripts.ts";
import { type Client, Session } from "./session.ts";

const LONGEST_POLL_MILLISECONDS = 20;
const CLEANUP_MILLISECONDS = 2000;
/** A job keeps only this many blocks in the queue for each thread, so that long jobs take turns. */
const BLOCKS_PER_THREAD = 2;
/** Until its blocks have run this long in all, a job goes ahead of the others. */
const SMALL_JOB_MILLISECONDS = 10_000;
const [FIRST_PLACE, SECOND_PLACE] = [1, 2];

export interface Described {
  readonly id: string;
  readonly fields: ReadonlyMap<string, string | Buffer>;
}

export type Part = Pick<Span, "first" | "count">;

export interface Listener {
  onDone(part: Part, done: Done): void;
  /** If this is given, the workers tell how far each part has come. */
  onProgress?(part: Part, progress: Progress): void;
}

/** A block whose reply is awaited. */
interface Awaited {
  readonly part: Part;
  readonly ticket: Ticket;
  sent: boolean;
  /** The progress that was last passed on, as it is stored. */
  told?: string;
}

const messageId = (ticket: Ticket): string => `${ticket.job}-${blockName(ticket).replaceAll(":", "-")}`;

export class RemoteJob {
  /** How far the whole call has come, for the list of jobs. */
  progress: Progress | undefined;
  /** The id of the job's first work, which holds its data and its seed. */
  private name = "";
  private opening: Promise<Session> | undefined;
  private readonly awaited = new Set<Awaited>();
  private usedMilliseconds = 0;
  private readonly client: Client;
  private readonly interruption: Interruption;
  private readonly method: string;

  constructor(client: Client, interruption: Interruption, method: string) {
    this.client = client;
    this.interruption = interruption;
    this.method = method;
  }

  describe(request: Work): Described {
    const blobs: Blobs = new Map();
    const text = encode(request, blobs);
    const id = hashOf(buildName() + text);
    this.name ||= id;
    const fields = new Map<string, string | Buffer>([...blobs].map(([hash, bytes]) => [`blob:${hash}`, bytes]));
    return { id, fields: fields.set(`work:${id}`, JSON.stringify({ blobs: [...blobs.keys()], text })) };
  }

  /** Ends once every part's reply has been passed on. */
  async run(work: Described, parts: readonly Part[], listener: Listener): Promise<void> {
    this.interruption.check();
    this.opening ??= Session.open(this.client, this.interruption);
    const session = await this.opening;
    const shared = { build: buildName(), job: this.name, work: work.id, reports: listener.onProgress !== undefined };
    await this.renew(session, work);
    let [next, poll, lastCheck, lastSign] = [0, 1, performance.now(), performance.now()];
    while (next < parts.length || this.awaited.size > 0) {
      for (; next < parts.length && this.awaited.size < BLOCKS_PER_THREAD * (session.threads + 1); next++)
        this.awaited.add({ part: parts[next], ticket: { ...shared, ...parts[next] }, sent: false });
      const isAnswered = await this.collect(session, listener);
      await this.send(session);
      if (isAnswered) lastSign = performance.now();
      if (performance.now() - lastCheck > Math.min(HEARTBEAT_MILLISECONDS, this.client.patience)) {
        await this.repair(session, work);
        lastCheck = performance.now();
        if (session.threads > 0) lastSign = lastCheck;
        else if (lastCheck - lastSign > this.client.patience) {
          await session.checkNothingEvicted();
          throw session.noWorkers();
        }
      }
      if (!isAnswered) await sleep(poll);
      poll = Math.min(1.5 * poll, LONGEST_POLL_MILLISECONDS);
    }
  }

  /** Takes the job's messages out of the queue, deletes its data unless they are kept, and disconnects. */
  async end(keep: boolean): Promise<void> {
    const session = await this.opening?.catch(() => undefined);
    if (!session) return;
    const clean = async (): Promise<void> => {
      await (keep ? session.redis.hdel(jobKey(this.name), "seen") : session.redis.unlink(jobKey(this.name)));
      await Promise.all(Array.from(this.awaited, ({ ticket }) => session.queue.remove(messageId(ticket))));
    };
    // If the clean-up fails, Redis deletes the job when its time runs out.
    if (session.redis.status === "ready")
      await Promise.race([clean().catch(() => {}), sleep(CLEANUP_MILLISECONDS, undefined, { ref: false })]);
    session.close();
  }

  /** Passes on what the workers have written, and returns whether a block has ended. */
  private async collect(session: Session, { onDone, onProgress }: Listener): Promise<boolean> {
    const blocks = [...this.awaited];
    const fields = blocks.flatMap(({ ticket }) => [`progress:${blockName(ticket)}`, `reply:${blockName(ticket)}`]);
    const texts = await session.ask(() => session.redis.hmget(jobKey(this.name), ...fields));
    for (const [k, block] of blocks.entries()) {
      const [progress, text] = [texts[2 * k], texts[2 * k + 1]];
      if (progress !== null && progress !== block.told) {
        block.told = progress;
        onProgress?.(block.part, decode(progress) as Progress);
      }
      if (text === null) continue;
      const reply = decode(text) as NamedReply;
      if (reply.block !== blockName(block.ticket)) throw wrongBlock(block.part, "answers another block");
      this.awaited.delete(block);
      const done = unwrap(reply);
      this.usedMilliseconds += done.milliseconds;
      onDone(block.part, done);
    }
    return this.awaited.size < blocks.length;
  }

  /** BullMQ ignores a message whose id it already holds. */
  private async send(session: Session): Promise<void> {
    const unsent = [...this.awaited].filter(({ sent }) => !sent);
    if (unsent.length === 0) return;
    const priority = this.usedMilliseconds < SMALL_JOB_MILLISECONDS ? FIRST_PLACE : SECOND_PLACE;
    const messages = unsent.map(({ ticket }) => ({
      name: "block",
      data: ticket,
      opts: { jobId: messageId(ticket), priority },
    }));
    await session.ask(() => session.queue.addBulk(messages));
    for (const block of unsent) block.sent = true;
  }

  /** Says that the client lives, stores the work if it is not there, and counts the workers. */
  private async renew(session: Session, { id, fields }: Described, onMissing?: () => Promise<void>): Promise<void> {
    const { redis, started } = session;
    const key = jobKey(this.name);
    const about: About = { method: this.method, started, progress: this.progress };
    const renew = (): Promise<unknown> => redis.eval(RENEW, 2, key, canceledKey(this.name), started, encode(about), id);
    let state = await session.ask(renew);
    if (state === "missing") {
      await onMissing?.();
      const present = new Set(await session.ask(() => redis.hkeys(key)));
      const missing = new Map([...fields].filter(([field]) => !present.has(field) || field === `work:${id}`));
      await session.ask(() => redis.multi().hset(key, missing).expire(key, JOB_SECONDS).exec());
      state = await session.ask(renew);
      if (state === "missing") await session.checkNothingEvicted();
    }
    if (state === "canceled") throw new EconwasmError("canceled", "The job was canceled with econwasm jobs.");
    await session.countWorkers();
  }

  /** Renews the job, and marks its blocks to be sent again, in case a worker or Redis has dropped one. */
  private async repair(session: Session, work: Described): Promise<void> {
    await this.renew(session, work, () => session.checkNothingEvicted());
    // A message that is in none of the queue's lists, though Redis has its id, is never delivered and cannot be added again.
    const [oldest] = this.awaited;
    if (oldest?.sent) {
      const id = messageId(oldest.ticket);
      const isLost = (await session.ask(() => session.queue.getJobState(id))) === "unknown";
      if (isLost && (await session.ask(() => session.queue.getJob(id)))) await session.checkNothingEvicted();
    }
    for (const block of this.awaited) block.sent = false;
  }
}
