// Where a pool's calls do their work: on this machine's threads, or through a queue.
import { type Block, Blocks, type Job, JobProgress, type Loop } from "../engine/job.ts";
import { type Report, requestOf, type Work } from "./requests.ts";
import type { Team } from "./team.ts";
import type { Interruption } from "./thread.ts";

/** The work of one call. */
export interface Call {
  loop(loop: Loop, progress: JobProgress): Promise<Block>;
  method(request: Work, onProgress: Report | undefined): Promise<unknown>;
  /** Runs when the call is over, whether it succeeded or failed. */
  end?(error?: unknown): Promise<void>;
}

export interface Runner {
  readonly workers: number;
  /** `name` is the method's. */
  begin(interruption: Interruption, name: string): Call;
  stop(): Promise<void>;
}

async function shareLoop(team: Team, loop: Loop, progress: JobProgress, interruption: Interruption): Promise<Block> {
  const workers = requestOf(loop) ? team.size : 1;
  const blocks = new Blocks(loop, workers);
  const work = async (): Promise<void> => {
    for (let next = blocks.next(); next; next = blocks.next()) {
      const block = next;
      const reportSteps: Report = ({ completed }) => {
        progress.setSteps(block, completed);
        progress.report(loop, blocks.completed);
      };
      const report = loop.steps ? reportSteps : undefined;
      const request = requestOf(block);
      const { value, milliseconds } = await (request
        ? team.run(request, interruption, report)
        : team.runHere({ type: "block", block }, interruption, report));
      progress.setSteps(block, 0);
      interruption.check();
      blocks.add(block, value as Block, milliseconds);
      progress.report(loop, blocks.completed);
    }
  };
  await Promise.all(Array.from({ length: workers }, work));
  return blocks.result;
}

export function localRunner(team: Team): Runner {
  return {
    get workers() {
      return team.alone ? 0 : team.size;
    },
    begin: (interruption) => ({
      loop: (loop, progress) => shareLoop(team, loop, progress, interruption),
      method: async (request, onProgress) => (await team.run(request, interruption, onProgress)).value,
    }),
    stop: () => team.stop(),
  };
}

/** Like `runJob`, with the loops handed to a call. */
export async function driveJob<Result>(call: Call, job: Job<Result>, options: unknown): Promise<Result> {
  let step = job.next();
  const progress = new JobProgress(options);
  while (!step.done) step = job.next(await call.loop(step.value, progress));
  return step.value;
}
