// A cluster as a pool sees it. Block sizes follow from the times in saved replies, so a restarted client cuts a loop as before.
import { EconwasmError, OptionError } from "../core/errors.ts";
import { type Block, Blocks, type JobProgress, type Loop, type Span } from "../engine/job.ts";
import { requestOf, type Work } from "../parallel/requests.ts";
import type { Call, Runner } from "../parallel/runner.ts";
import type { Interruption } from "../parallel/thread.ts";
import type { Address } from "./connection.ts";
import { moduleHash } from "./protocol.ts";
import { RemoteJob } from "./remote-job.ts";

const BLOCK_MILLISECONDS = 1000;
/** A first block that runs this long is enough to estimate the time of a draw. */
const TELLING_MILLISECONDS = 100;
const MOST_GROWTH = 64;
const MOST_BLOCKS = 10_000;

type Part = Pick<Span, "first" | "count">;

async function portable(request: Work | undefined): Promise<Work> {
  if (!request)
    throw new OptionError(
      "invalid-option",
      "A cluster runs no code that is sent to it. Give your own as { module }, and name that file to each worker.",
    );
  return request.type === "task"
    ? { ...request, modules: await Promise.all(request.modules.map(moduleHash)) }
    : request;
}

function evenParts(first: number, count: number, most: number): Part[] {
  const parts = Math.min(Math.ceil(count / most), MOST_BLOCKS);
  const edge = (k: number): number => first + Math.floor((k * count) / parts);
  return Array.from({ length: parts }, (_, k) => ({ first: edge(k), count: edge(k + 1) - edge(k) }));
}

async function runLoop(job: RemoteJob, loop: Loop, progress: JobProgress): Promise<Block> {
  const blocks = new Blocks(loop, 1);
  const end = loop.span.first + loop.span.count;
  if (loop.span.count === 0) return blocks.result;
  const work = job.describe(await portable(requestOf(loop)));
  let milliseconds = 0;
  const run = (parts: readonly Part[]): Promise<void> =>
    job.run(work, parts, (part, done) => {
      ({ milliseconds } = done);
      blocks.add({ ...loop, span: { ...loop.span, ...part } }, done.value as Block, milliseconds);
      progress.report(loop, blocks.completed);
    });
  let [first, size] = [loop.span.first, 1];
  for (let told = loop.steps !== undefined; !told && first < end && !blocks.result.exhausted; ) {
    const count = Math.min(size, end - first);
    await run([{ first, count }]);
    // The first draw may be slow only because the code is cold.
    told = milliseconds >= (first === loop.span.first ? BLOCK_MILLISECONDS / 2 : TELLING_MILLISECONDS);
    const factor = told
      ? BLOCK_MILLISECONDS / milliseconds
      : Math.min((2 * TELLING_MILLISECONDS) / milliseconds, MOST_GROWTH);
    [first, size] = [first + count, Math.max(Math.round(count * factor), 1)];
  }
  if (!blocks.result.exhausted) await run(evenParts(first, end - first, size));
  return blocks.result;
}

export class ClusterRunner implements Runner {
  workers = 0;
  private readonly address: Address;
  private readonly patience: number;

  constructor(address: Address, patience: number) {
    this.address = address;
    this.patience = patience;
  }

  begin(interruption: Interruption): Call {
    const job = new RemoteJob(this.address, this.patience, interruption, (threads) => {
      this.workers = threads;
    });
    return {
      loop: (loop, progress) => runLoop(job, loop, progress),
      async method(request) {
        let outcome: unknown;
        await job.run(job.describe(request), [{ first: 0, count: 1 }], (_, { value }) => {
          outcome = value;
        });
        return outcome;
      },
      // After an outage the finished blocks stay, for the call that is made again.
      end: (error) =>
        job.end(error instanceof EconwasmError && ["no-workers", "redis-unreachable"].includes(error.code)),
    };
  }

  async stop(): Promise<void> {
    // Each call closes its own connection.
  }
}
