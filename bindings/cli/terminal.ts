// All that the command prints. Text from files passes through `printable` on its way here.
import type { Progress } from "../core/iteration.ts";
import { plainJson } from "../report/to-json.ts";
import { printable } from "../view/escape.ts";
import { formatFixed } from "../view/numbers.ts";

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** JSON escapes only the first 32 control characters; a terminal heeds more. */
export function printJson(value: unknown): void {
  print(JSON.stringify(plainJson(value), undefined, 2).split("\n").map(printable).join("\n"));
}

export function printAside(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

/** Short work ends before the bar would appear. */
const QUIET_MILLISECONDS = 400;
const REDRAW_MILLISECONDS = 80;
const BAR_WIDTH = 24;
/** A search is about done when its gains have shrunk to this. */
const FINAL_GAIN = 1e-6;

/** Runs `work` with a progress bar on standard error, if that is a terminal. Ctrl-C keeps its default, which ends the process at once. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (progress: Progress) => void) => Result | Promise<Result>,
): Promise<Result> {
  let nextDraw = performance.now() + QUIET_MILLISECONDS;
  let [share, firstGain, previous, drawn] = [0, Number.NaN, Number.NaN, false];
  const onProgress = ({ completed, total, logLikelihood = Number.NaN }: Progress): void => {
    // With no total, the share is how far the gains have fallen toward their end, on a log scale.
    const gain = logLikelihood - previous;
    previous = logLikelihood;
    if (Number.isNaN(firstGain)) firstGain = gain;
    const estimate = total ? completed / total : Math.log(firstGain / gain) / Math.log(firstGain / FINAL_GAIN);
    if (estimate > share) share = Math.min(estimate, 1);
    if (!process.stderr.isTTY || performance.now() < nextDraw) return;
    nextDraw = performance.now() + REDRAW_MILLISECONDS;
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    const search = Number.isNaN(logLikelihood)
      ? `${completed} so far`
      : `iteration ${completed}, ${formatFixed(logLikelihood, 2)}`;
    const detail = total ? `${completed} of ${total}` : search;
    process.stderr.write(`\r${`${label} [${bar}] ${detail}`.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    drawn = true;
  };
  try {
    return await work(onProgress);
  } finally {
    if (drawn) process.stderr.write("\r\x1b[K");
  }
}
