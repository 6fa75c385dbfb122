// A heavy method is a generator: it yields its loops over draws, and is handed their results. `runJob` runs the
// loops here, and a pool runs them on its workers. Draw i depends only on the seed and i, so both give the same bits.
import { DataError, EconwasmError } from "../core/errors.ts";
import { type ControlOptions, checkCanceled, type Progress, startClock } from "../core/iteration.ts";
import { checkCells } from "../core/limits.ts";
import { isRecord } from "../core/options.ts";
import { quoteList } from "../core/wording.ts";
import type { Dense } from "./dense.ts";
import type { HostCallbacks } from "./engine.ts";
import { engine, type Kernels } from "./kernels.ts";

/** The `count` draws from number `first` on, under one seed. See assembly/resampling/replicate.ts. */
export interface Span {
  readonly seed: number;
  readonly first: number;
  readonly count: number;
}

/** The results of a span of draws. */
export interface Block {
  /** A row for each draw. */
  readonly values: Dense;
  /** The attempts that failed and were drawn again. */
  readonly failed: number;
  /** Whether a draw kept failing, which leaves the values incomplete. */
  readonly exhausted: boolean;
  /** The names of the columns, where the draws themselves decide them. */
  readonly names?: readonly string[];
}

export type BlockKernel = {
  [Name in keyof Kernels]: Kernels[Name] extends (problem: never, span: Span) => Block ? Name : never;
}[keyof Kernels];

/** A loop in TypeScript, which may call users' code. A worker finds it by its name, and imports the code from `modules`. */
export interface Task {
  readonly name: "trials" | "forecast-chains";
  readonly run: (problem: never, span: Span, code: readonly unknown[], progress?: (steps: number) => void) => Block;
  readonly code: readonly unknown[];
  /** For each piece of code, its URL if it has one. */
  readonly modules: readonly (string | undefined)[];
}

export type Loop = LoopShape & ({ readonly kernel: BlockKernel } | { readonly task: Task });

export interface LoopShape {
  readonly problem: unknown;
  readonly span: Span;
  /** Says that the job has further loops, so that its total is not known. */
  readonly more?: boolean;
  /** For long draws, such as Markov chains, the number of steps in each. The kernel reports them through its `progress`. */
  readonly steps?: number;
}

export type Job<Result> = Generator<Loop, Result, Block>;

/** Wraps work that has no loop to hand out. */
// biome-ignore lint/correctness/useYield: it is a job with no loops
export function* atOnce<Result>(result: Result): Job<Result> {
  return result;
}

export function runBlock(loop: Loop, callbacks?: HostCallbacks): Block {
  const problem = loop.problem as never;
  if ("kernel" in loop) return engine.run((kernels) => kernels[loop.kernel](problem, loop.span), callbacks);
  return loop.task.run(problem, loop.span, loop.task.code, (steps) => callbacks?.progress?.(steps, 0));
}

export function checkSameColumns(names: readonly string[], others: readonly string[]): void {
  if (names.length === others.length && names.every((name, j) => name === others[j])) return;
  throw new DataError(
    "shape-mismatch",
    `Every trial must give the same outcomes in one order, but one gave ${quoteList(names)} and another ${quoteList(others)}.`,
  );
}

/** The error for a block that cannot be the one that was asked for. */
export function wrongBlock({ first, count }: Pick<Span, "first" | "count">, fault: string): EconwasmError {
  return new EconwasmError(
    "worker-failed",
    `The block of draws ${first + 1} to ${first + count} ${fault}, so the result would be wrong. Try the call again, and report this if it recurs.`,
  );
}

/** The first block has this many draws, and each later one at most MOST_GROWTH times as many as the one before. */
const FIRST_COUNT = 2;
const MOST_GROWTH = 256;
/** A block should last about this long, so that progress is reported often. */
const BLOCK_MILLISECONDS = 50;
/** Each block repeats the kernel's set-up. Where that is slow, a block lasts this many times the quickest so far, up to the limit below. */
const SETUP_MULTIPLE = 10;
const LONGEST_MILLISECONDS = 2000;
/** The last blocks of a loop shrink, but to no less than the usual size divided by this. */
const MOST_SHRINKAGE = 4;

/** Hands out a loop in blocks, sized by how long the earlier ones took, and joins their results. */
export class Blocks {
  completed = 0;
  private handedOut = 0;
  private size = FIRST_COUNT;
  private target: number | undefined;
  private joined: Block = { values: { rows: 0, cols: 0, values: new Float64Array(0) }, failed: 0, exhausted: false };
  /** Marks the draws that have been added. */
  private readonly received: Uint8Array;
  private readonly loop: Loop;
  private readonly workers: number;

  constructor(loop: Loop, workers: number) {
    this.loop = loop;
    this.workers = workers;
    checkCells(loop.span.count, "The draws");
    this.received = new Uint8Array(loop.span.count);
  }

  get exhausted(): boolean {
    return this.joined.exhausted;
  }

  /** All the draws. A missing one would read as zeros, so that is an error. */
  get result(): Block {
    if (!this.exhausted && this.completed < this.loop.span.count) throw wrongBlock(this.loop.span, "is incomplete");
    return this.joined;
  }

  /** The next block, if there is one. Toward the end they shrink, so that workers finish together. */
  next(): Loop | undefined {
    const { seed, first, count: total } = this.loop.span;
    const left = total - this.handedOut;
    if (left === 0 || this.joined.exhausted) return undefined;
    const fairShare =
      this.workers === 1
        ? left
        : Math.ceil(Math.max(left / this.workers, Math.min(this.size, total / this.workers) / MOST_SHRINKAGE));
    const span = {
      seed,
      first: first + this.handedOut,
      count: this.loop.steps ? 1 : Math.min(this.size, fairShare, left),
    };
    this.handedOut += span.count;
    return { ...this.loop, span };
  }

  /** Says what is wrong, unless the block has just the span's draws, and they are the loop's and new. */
  private faultOf({ seed, first, count }: Span, { values: part, exhausted }: Block): string | undefined {
    const { values } = this.joined;
    const start = first - this.loop.span.first;
    if (seed !== this.loop.span.seed || start < 0 || start + count > this.received.length) return "is not of this loop";
    if (this.received.subarray(start, start + count).includes(1)) return "came twice";
    if (part.rows !== count && !(exhausted && part.rows === 0)) return `came back with ${part.rows} draws`;
    if (part.values.length !== part.rows * part.cols || (values.rows > 0 && part.cols !== values.cols))
      return "came back in another shape";
    return undefined;
  }

  add({ span }: Pick<Loop, "span">, block: Block, milliseconds: number): void {
    const { values: part, failed, exhausted, names } = block;
    let { values } = this.joined;
    if (names) checkSameColumns(this.joined.names ?? names, names);
    const fault = this.faultOf(span, block);
    if (fault) throw wrongBlock(span, fault);
    const start = span.first - this.loop.span.first;
    this.received.fill(1, start, start + span.count);
    if (values.rows === 0) {
      const rows = this.loop.span.count;
      checkCells(rows * part.cols, "The draws");
      values = { rows, cols: part.cols, values: new Float64Array(rows * part.cols) };
    }
    values.values.set(part.values, start * part.cols);
    this.joined = { values, failed: this.joined.failed + failed, exhausted: this.joined.exhausted || exhausted, names };
    this.completed += span.count;
    this.target = Math.min(
      this.target ?? LONGEST_MILLISECONDS,
      Math.max(SETUP_MULTIPLE * milliseconds, BLOCK_MILLISECONDS),
    );
    this.size = Math.ceil(span.count * Math.min(this.target / milliseconds, MOST_GROWTH));
  }
}

/** Reports the draws of all of a job's loops. */
export class JobProgress {
  /** What was last reported. */
  latest: Progress | undefined;
  private before = 0;
  private readonly running = new Map<object, number>();
  private readonly control: ControlOptions;

  /** The job must have checked its options before this is constructed. */
  constructor(options: unknown) {
    this.control = isRecord(options) ? options : {};
    checkCanceled(this.control);
  }

  report({ span, more, steps = 1 }: Loop, completed: number): void {
    const { before } = this;
    const started = [...this.running.values()].reduce((a, b) => a + b, 0);
    if (completed === span.count) this.before += completed * steps;
    this.latest = {
      completed: before + completed * steps + started,
      ...(!more && { total: before + span.count * steps }),
    };
    this.control.onProgress?.(this.latest);
    checkCanceled(this.control);
  }

  /** Records how many steps a block of long draws has done. Zero says that the block has ended. */
  setSteps(block: object, steps: number): void {
    if (steps === 0) this.running.delete(block);
    else this.running.set(block, Math.max(steps, this.running.get(block) ?? 0));
  }
}

export function runJob<Result>(
  job: Job<Result>,
  options: ControlOptions | undefined,
  callbacks?: HostCallbacks,
): Result {
  const control = startClock(options);
  let step = job.next();
  const progress = new JobProgress(control);
  while (!step.done) {
    const loop = step.value;
    const blocks = new Blocks(loop, 1);
    for (let block = blocks.next(); block; block = blocks.next()) {
      const start = performance.now();
      const current = block;
      const reportSteps = (steps: number): void => {
        progress.setSteps(current, steps);
        progress.report(loop, blocks.completed);
      };
      const result = runBlock(block, loop.steps ? { progress: reportSteps } : callbacks);
      progress.setSteps(block, 0);
      blocks.add(block, result, performance.now() - start);
      progress.report(loop, blocks.completed);
    }
    step = job.next(blocks.result);
  }
  return step.value;
}
