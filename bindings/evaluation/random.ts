import { OptionError } from "../core/errors.ts";
import { MAX_CELLS } from "../core/limits.ts";
import { checkOptions, type Defaults, integer, type Rule, type Rules, withDefaults } from "../core/options.ts";
import { drawSeed, seedRule } from "../core/seed.ts";
import { describe } from "../core/wording.ts";
import { engine } from "../engine/kernels.ts";

/** The random numbers of one trial. They depend on the seed and the trial alone, and are the same on every machine. */
export interface Random {
  /** The number of the trial, counted from 0. */
  readonly trial: number;
  /** Draws a uniform number strictly between 0 and 1. */
  uniform(): number;
  normal(): number;
  uniforms(count: number): Float64Array;
  normals(count: number): Float64Array;
  /** Gives a new seed with each call, for a simulator or a bootstrap. */
  seed(): number;
}

/** Options of {@link createRandom}. */
export interface RandomOptions {
  /** The study's seed. Default: a random one. */
  readonly seed?: number;
  /** The number of the trial, counted from 0. Default: 0. */
  readonly trial?: number;
}

export const MAX_TRIALS = 10_000_000;

export const createRandomRules: Rules<RandomOptions> = { seed: seedRule, trial: integer(0, MAX_TRIALS) };
export const createRandomDefaults = { trial: 0 } as const satisfies Defaults<RandomOptions>;

/** Single numbers are fetched this many at a time, since a call of a kernel costs far more than a number. */
const BUFFERED = 256;
/** New seeds are whole numbers below this, which the bits of one uniform number can fill. */
const SEED_RANGE = 2 ** 52;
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

/** Each request for numbers takes the next part of the trial, which is a stream of its own. */
export function randomOf(seed: number, trial: number): Random {
  let part = 0;
  const uniforms = (count: number): Float64Array =>
    engine.run((kernels) => kernels.uniformNumbers({ seed, trial, part: ++part }, checkCount(count)));
  const normals = (count: number): Float64Array =>
    engine.run((kernels) =>
      kernels.unitShocks({ seed, trial, part: ++part }, checkCount(count), Number.POSITIVE_INFINITY),
    );
  const uniform = oneByOne(uniforms);
  return {
    trial,
    uniform,
    normal: oneByOne(normals),
    uniforms,
    normals,
    seed: () => Math.floor(uniform() * SEED_RANGE),
  };
}

/**
 * The numbers that {@link monteCarlo} gives one trial, to look at that trial by itself.
 * @example createRandom({ seed: 1, trial: 17 }).normals(100);
 */
export function createRandom(options: RandomOptions = {}): Random {
  checkOptions("createRandom", options, createRandomRules);
  const { seed = drawSeed(), trial } = withDefaults(options, createRandomDefaults);
  return randomOf(seed, trial);
}
