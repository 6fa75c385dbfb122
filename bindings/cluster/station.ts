// What a worker does with one message of the queue: it fetches the work, runs the block and writes the reply.
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { EconwasmError } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { METHODS } from "../methods/methods.ts";
import { failureOf, type Reply, type Report, type Work, wholeRequest } from "../parallel/requests.ts";
import type { Team } from "../parallel/team.ts";
import { Interruption } from "../parallel/thread.ts";
import { decode, encode } from "./codec.ts";
import { type Address, isFull, redisError } from "./connection.ts";
import { blockName, buildName, jobKey, type NamedReply, SILENCE_MILLISECONDS, type Ticket } from "./protocol.ts";
import { BEGIN_BLOCK, IS_WANTED, SET_FIELD, SET_ONCE } from "./scripts.ts";

/** A block that has been started this often is taken to crash its workers, and is given up. */
export const MAX_TRIES = 5;
const CACHED_WORKS = 4;
const PROGRESS_MILLISECONDS = 100;
const FULL_MILLISECONDS = 200;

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

export interface StationSetup {
  readonly address: Address;
  readonly redis: Redis;
  readonly team: Team;
  /** The URLs of the operator's modules, by their hashes. */
  readonly modules: ReadonlyMap<string, string>;
  readonly onNotice: (message: string) => void;
}

export class Station {
  private readonly works = new Map<string, Promise<Work | undefined>>();
  private readonly running = new Map<Interruption, Ticket>();
  private readonly setup: StationSetup;

  constructor(setup: StationSetup) {
    this.setup = setup;
  }

  async take(ticket: Ticket): Promise<void> {
    const { redis, onNotice } = this.setup;
    const [key, block] = [jobKey(ticket.job), blockName(ticket)];
    const tries = Number(await redis.eval(BEGIN_BLOCK, 1, key, ticket.work, block));
    if (tries === 0) return;
    const interruption = new Interruption();
    this.running.set(interruption, ticket);
    const reply: Reply | undefined = await this.perform(ticket, tries, interruption).catch(failureOf);
    this.running.delete(interruption);
    try {
      if (!reply || interruption.happened) return;
      if ("error" in reply && reply.error.code === "refused-work") onNotice(reply.error.message);
      await this.answer(ticket, reply);
    } finally {
      // This worker has outlived the block, so its start is no death.
      await redis.hdel(key, `tries:${block}`);
    }
  }

  /** Stops the blocks of jobs that were canceled, or whose client has died. */
  async dropUnwanted(): Promise<void> {
    for (const [interruption, { job }] of this.running)
      if ((await this.setup.redis.eval(IS_WANTED, 1, jobKey(job))) === 0) interruption.interrupt("canceled");
  }

  /**
   * A Redis with no room for the reply has room for the news of that, once it has freed the buffer that held the reply.
   * If it stays full for longer, the client's own heartbeat is refused, which tells the client the same.
   */
  private async answer(ticket: Ticket, reply: Reply): Promise<void> {
    const block = blockName(ticket);
    const deadline = performance.now() + SILENCE_MILLISECONDS;
    for (let named: NamedReply = { ...reply, block }; ; await sleep(FULL_MILLISECONDS)) {
      try {
        await this.setup.redis.eval(SET_ONCE, 1, jobKey(ticket.job), `reply:${block}`, encode(named));
        return;
      } catch (error) {
        if (!isFull(error) || performance.now() > deadline) throw error;
        named = { ...failureOf(redisError(this.setup.address, error)), block };
      }
    }
  }

  /** Writes a block's progress at once, and then at intervals. */
  private reporterOf(ticket: Ticket): Report {
    let due = 0;
    return (progress: Progress) => {
      if (performance.now() < due) return;
      due = performance.now() + PROGRESS_MILLISECONDS;
      const field = `progress:${blockName(ticket)}`;
      // If this fails, so will the reply, which is where that is handled.
      this.setup.redis.eval(SET_FIELD, 1, jobKey(ticket.job), field, encode(progress)).catch(() => {});
    };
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
    const { team, modules } = this.setup;
    const report = ticket.reports ? this.reporterOf(ticket) : undefined;
    if (request) return team.run(admit(request, ticket, modules), interruption, report);
    this.works.delete(ticket.work);
    return undefined;
  }

  /** Returns undefined if the job has been deleted meanwhile. */
  private async fetch({ job, work }: Ticket): Promise<Work | undefined> {
    const { redis } = this.setup;
    const stored = await redis.hget(jobKey(job), `work:${work}`);
    if (stored === null) return undefined;
    const { blobs, text: encoded }: { blobs: string[]; text: string } = JSON.parse(stored);
    const contents = await Promise.all(blobs.map((hash) => redis.hgetBuffer(jobKey(job), `blob:${hash}`)));
    return contents.includes(null)
      ? undefined
      : (decode(encoded, new Map(blobs.map((hash, k) => [hash, contents[k] as Buffer]))) as Work);
  }
}
