import { OptionError } from "../core/errors.ts";
import { MAX_CELLS } from "../core/limits.ts";
import { checkOptions, integer, type Rule } from "../core/options.ts";
import { drawSeed, seedRule } from "../core/seed.ts";
import { describe } from "../core/wording.ts";
import { engine } from "../engine/kernels.ts";

/** The random numbers of one trial. They depend on the seed and the trial alone, and are the same on every machine. */
export interface Random {
  /** From 0. */
  readonly trial: number;
  /** Between 0 and 1, and never either. */
  uniform(): number;
  normal(): number;
  uniforms(count: number): Float64Array;
  normals(count: number): Float64Array;
  /** A new seed with each call, for a simulator or a bootstrap. */
  seed(): number;
}

/** Options of {@link createRandom}. */
export interface RandomOptions {
  /** Default: a random one. */
  readonly seed?: number;
  /** Default: 0. */
  readonly trial?: number;
}

export const MAX_TRIALS = 10_000_000;
const BUFFERED = 256;
const countRule: Rule = integer(0, MAX_CELLS);

function checkCount(count: number): number {
  if (countRule.accepts(count)) return count;
  throw new OptionError(
    "invalid-option",
    `The count of numbers must be ${countRule.expected}, not ${describe(count)}.`,
  );
}

function oneByOne(draw: (count: number) => Float64Array): () => number {
  let [buffer, at]: [Float64Array | undefined, number] = [undefined, 0];
  return () => {
    if (!buffer || at === BUFFERED) [buffer, at] = [draw(BUFFERED), 0];
    return buffer[at++];
  };
}

export function randomOf(seed: number, trial: number): Random {
  let part = 0;
  const uniforms = (count: number): Float64Array =>
    engine.run((kernels) => kernels.uniformNumbers({ seed, trial, part: ++part }, checkCount(count)));
  const normals = (count: number): Float64Array =>
    engine.run((kernels) =>
      kernels.unitShocks({ seed, trial, part: ++part }, checkCount(count), Number.POSITIVE_INFINITY),
    );
  const uniform = oneByOne(uniforms);
  return { trial, uniform, normal: oneByOne(normals), uniforms, normals, seed: () => Math.floor(uniform() * 2 ** 52) };
}

/**
 * The numbers that {@link monteCarlo} gives one trial, to look at that trial by itself.
 * @example createRandom({ seed: 1, trial: 17 }).normals(100);
 */
export function createRandom(options: RandomOptions = {}): Random {
  checkOptions("createRandom", options, { seed: seedRule, trial: integer(0, MAX_TRIALS) });
  return randomOf(options.seed ?? drawSeed(), options.trial ?? 0);
}
