// A cluster as a pool sees it. Block sizes follow from the times in saved replies, so a restarted client cuts a loop as before.
import { EconwasmError, OptionError } from "../core/errors.ts";
import { type Block, Blocks, type JobProgress, type Loop } from "../engine/job.ts";
import { type Report, requestOf, type Work } from "../parallel/requests.ts";
import type { Call, Runner } from "../parallel/runner.ts";
import type { Interruption } from "../parallel/thread.ts";
import { moduleHash } from "./protocol.ts";
import { type Listener, type Part, RemoteJob } from "./remote-job.ts";
import type { Client } from "./session.ts";

const BLOCK_MILLISECONDS = 1000;
/** A first block that runs this long is enough to estimate the time of a draw. */
const TELLING_MILLISECONDS = 100;
const MOST_GROWTH = 64;
const MOST_BLOCKS = 10_000;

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
  const report = (part: Part, steps: number): void => {
    progress.setSteps(part, steps);
    progress.report(loop, blocks.completed);
    job.progress = progress.latest;
  };
  const listener: Listener = {
    onDone(part, done) {
      ({ milliseconds } = done);
      blocks.add({ span: { ...loop.span, ...part } }, done.value as Block, milliseconds);
      report(part, 0);
    },
    ...(loop.steps && { onProgress: (part, { completed }) => report(part, completed) }),
  };
  const run = (parts: readonly Part[]): Promise<void> => job.run(work, parts, listener);
  let [first, size] = [loop.span.first, 1];
  for (let told = loop.steps !== undefined; !told && first < end && !blocks.exhausted; ) {
    const count = Math.min(size, end - first);
    await run([{ first, count }]);
    // The first draw may be slow only because the code is cold.
    told = milliseconds >= (first === loop.span.first ? BLOCK_MILLISECONDS / 2 : TELLING_MILLISECONDS);
    const factor = told
      ? BLOCK_MILLISECONDS / milliseconds
      : Math.min((2 * TELLING_MILLISECONDS) / milliseconds, MOST_GROWTH);
    [first, size] = [first + count, Math.max(Math.round(count * factor), 1)];
  }
  if (!blocks.exhausted) await run(evenParts(first, end - first, size));
  return blocks.result;
}

async function runMethod(job: RemoteJob, request: Work, onProgress: Report | undefined): Promise<unknown> {
  let outcome: unknown;
  await job.run(job.describe(request), [{ first: 0, count: 1 }], {
    onDone(_, { value }) {
      outcome = value;
    },
    onProgress(_, progress) {
      job.progress = progress;
      onProgress?.(progress);
    },
  });
  return outcome;
}

export class ClusterRunner implements Runner {
  workers = 0;
  private readonly client: Client;

  constructor(client: Omit<Client, "onWorkers">) {
    const onWorkers = (threads: number): void => {
      this.workers = threads;
    };
    this.client = { ...client, onWorkers };
  }

  begin(interruption: Interruption, name: string): Call {
    const job = new RemoteJob(this.client, interruption, name);
    return {
      loop: (loop, progress) => runLoop(job, loop, progress),
      method: (request, onProgress) => runMethod(job, request, onProgress),
      // After an outage the finished blocks stay, for the call that is made again.
      end: (error) =>
        job.end(error instanceof EconwasmError && ["no-workers", "redis-unreachable"].includes(error.code)),
    };
  }

  async stop(): Promise<void> {
    // Each call closes its own connection.
  }
}
