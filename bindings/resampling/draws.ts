// What every bootstrap shares: its options, its loop and its record in the result.

import { Weights as KernelWeights } from "../../assembly/resampling/kinds.ts";
import { NumericalError } from "../core/errors.ts";
import { type ControlOptions, controlRules } from "../core/iteration.ts";
import { type Defaults, integer, keyOf, type Rule, type Rules } from "../core/options.ts";
import { phrase, type Wording } from "../core/phrase.ts";
import { drawSeed, seedRule } from "../core/seed.ts";
import { count } from "../core/wording.ts";
import type { Block, BlockKernel, Job, Span } from "../engine/job.ts";
import type { Kernels } from "../engine/kernels.ts";

export const MAX_DRAWS = 10_000_000;
export const DEFAULT_DRAWS = 999;

/** Options of every bootstrap. */
export interface DrawOptions extends ControlOptions {
  /** The number of bootstrap draws. Zero skips the bootstrap. A number one short of a multiple of 100 makes the usual levels exact. Default: 999. */
  readonly draws?: number;
  /** The seed of the random numbers. Default: a random one, which the result records. */
  readonly seed?: number;
}

export const drawRules: Rules<DrawOptions> = { ...controlRules, draws: integer(0, MAX_DRAWS), seed: seedRule };

export const drawDefaults = { draws: DEFAULT_DRAWS } as const satisfies Defaults<DrawOptions>;

/** The multipliers of a wild bootstrap. Mammen's copy the errors' skewness; Webb's six values suit few clusters. */
export type Weights = "rademacher" | "normal" | "mammen" | "webb";

export const WEIGHTS: Readonly<Record<Weights, KernelWeights>> = {
  rademacher: KernelWeights.Rademacher,
  normal: KernelWeights.Normal,
  mammen: KernelWeights.Mammen,
  webb: KernelWeights.Webb,
};

export const weightsRule: Rule = keyOf(WEIGHTS);

/** What a result records of its bootstrap. */
export interface DrawRecord {
  /** The number of draws, which is zero if there was no bootstrap. */
  readonly draws: number;
  /** The number of draws that had no statistic, such as singular samples. They were drawn again or, where that is not possible, left out. */
  readonly failedDraws: number;
  /** The seed that repeats the draws. It is absent if there was no bootstrap. */
  readonly seed?: number;
}

/** All the draws that the options ask for. If they give no seed, one is drawn. */
export function spanOf({ draws = drawDefaults.draws, seed = drawSeed() }: DrawOptions): Span {
  return { seed, first: 0, count: draws };
}

export function recordOf({ seed, count: draws }: Span, failedDraws = 0): DrawRecord {
  return { draws, failedDraws, ...(draws > 0 && { seed }) };
}

/** Runs a kernel's loop, here or on a pool. `advice` says what to do if the draws keep failing, and `more` that another loop follows. */
export function* drawAll<Name extends BlockKernel>(
  kernel: Name,
  problem: Parameters<Kernels[Name]>[0],
  span: Span,
  {
    advice = "The sample is too small or too discrete for this scheme.",
    more = false,
  }: { advice?: Wording; more?: boolean } = {},
): Job<Block> {
  const block = yield { kernel, problem, span, more };
  if (block.exhausted)
    throw new NumericalError("failed-draws", phrase`Most bootstrap draws have no statistic. ${advice}`);
  return block;
}

export function failureWarnings(failed: number, cause: string): string[] {
  return failed === 0 ? [] : [`${count(failed, "draw")} failed (${cause}). The results rest on the others.`];
}
