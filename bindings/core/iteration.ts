// What every iterative fit shares.
import { StopReason as KernelStopReason } from "../../assembly/core/status.ts";
import { EconwasmError } from "./errors.ts";
import { callback, integer, isRecord, positive, type Rules } from "./options.ts";

/** How far a fit has come. */
export interface Progress {
  /** Iterations or draws so far. */
  readonly completed: number;
  /** The most that there can be, where that is known. */
  readonly total?: number;
  readonly logLikelihood?: number;
}

/** Options of work that can take long. */
export interface ControlOptions {
  /** Called after each iteration or block of draws. If it throws, the work stops and the error reaches the caller. */
  readonly onProgress?: (progress: Progress) => void;
  /**
   * An `AbortSignal`. A pool stops at once. A plain call reads it before the work and after each `onProgress`, and lets no
   * timer run meanwhile, so `AbortSignal.timeout` never fires there: use `timeLimit`.
   */
  readonly signal?: { readonly aborted: boolean; readonly reason?: unknown };
  /** Cancels the call once it has run for this many milliseconds. A plain call checks after each iteration or block of draws. */
  readonly timeLimit?: number;
}

/** Options of a search for the maximum of a likelihood. */
export interface IterationOptions extends ControlOptions {
  /** The search ends when it expects the log-likelihood to rise by less than this. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

export const controlRules: Rules<ControlOptions> = {
  onProgress: callback,
  signal: {
    expected: "an AbortSignal",
    accepts: (value) => isRecord(value) && typeof value.aborted === "boolean",
    forms: [],
  },
  timeLimit: { ...positive, expected: "a positive number of milliseconds", forms: [] },
};

export const iterationRules: Rules<IterationOptions> = {
  ...controlRules,
  tolerance: positive,
  maxIterations: integer(0, 1_000_000),
};

/** Why a search ended. With `"no-progress"` no step raised the likelihood, although the tolerance was not met. */
export type StopReason = "tolerance" | "iteration-limit" | "no-progress";

/** How an iterative fit ended. Its parameters are the best that it found. */
export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
  readonly stopReason: StopReason;
}

const STOP_REASONS: Record<number, StopReason> = {
  [KernelStopReason.Tolerance]: "tolerance",
  [KernelStopReason.IterationLimit]: "iteration-limit",
  [KernelStopReason.NoProgress]: "no-progress",
};

export function toConvergence(reason: number, iterations: number): Convergence {
  return { converged: reason === KernelStopReason.Tolerance, iterations, stopReason: STOP_REASONS[reason] };
}

export function convergenceWarnings({ stopReason, iterations }: Convergence): string[] {
  if (stopReason === "tolerance") return [];
  const cause =
    stopReason === "iteration-limit"
      ? 'the limit was reached. Raise "maxIterations"'
      : "no step raised the likelihood. The model may have more parameters than the data support";
  return [`The search stopped short of its tolerance after ${iterations} iterations: ${cause}.`];
}

/** The reason of a call that ran out of time. It has the name that `AbortSignal.timeout` gives its own. */
export function timeoutOf(timeLimit: number): Error {
  return Object.assign(new Error(`It took longer than its time limit of ${timeLimit} ms.`), { name: "TimeoutError" });
}

export function canceledError(cause: unknown): EconwasmError {
  const why = cause instanceof Error && cause.name === "TimeoutError" ? ` ${cause.message}` : "";
  return new EconwasmError("canceled", `The work was canceled.${why}`, { cause });
}

/**
 * Replaces `timeLimit` by a signal that reads the clock, counting from now. A method that works in several stages calls
 * this first, so that they share the limit. Options that are not valid are left for their check to refuse.
 */
export function startClock<Options extends ControlOptions | undefined>(options: Options): Options {
  const { timeLimit, signal }: ControlOptions = isRecord(options) ? options : {};
  if (!positive.accepts(timeLimit) || (signal !== undefined && !controlRules.signal.accepts(signal))) return options;
  const deadline = performance.now() + Number(timeLimit);
  const timed = {
    get aborted(): boolean {
      return signal?.aborted || performance.now() > deadline;
    },
    get reason(): unknown {
      return signal?.aborted ? signal.reason : timeoutOf(Number(timeLimit));
    },
  };
  return { ...options, timeLimit: undefined, signal: timed };
}

export function checkCanceled({ signal }: ControlOptions): void {
  if (signal?.aborted) throw canceledError(signal.reason);
}

/** Checks for cancellation now, and returns the callback that a kernel's search reports to. */
export function watchSearch(control: ControlOptions): (completed: number, logLikelihood: number) => void {
  const options = startClock(control);
  checkCanceled(options);
  return (completed, logLikelihood) => {
    options.onProgress?.(Number.isNaN(logLikelihood) ? { completed } : { completed, logLikelihood });
    checkCanceled(options);
  };
}
