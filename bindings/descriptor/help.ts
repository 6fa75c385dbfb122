// Help is a phrase in lower case. A fixed default is added to it from the method's table of defaults. One that is
// worked out from the data is described at its end, as "(default: by BIC)".
import type { ControlOptions } from "../core/iteration.ts";

/** The options that mean the same in every method. A descriptor may say more. */
export const COMMON_HELP = {
  level: "the coverage of intervals",
  significance: "the size of each test",
  draws: "the number of bootstrap draws",
  seed: "the seed of the random numbers (default: a random one, which is printed)",
  weights: "the multipliers of the wild bootstrap",
  interval: "how draws become intervals",
  constant: "include a constant",
  missing: "what to do with rows that lack a value",
  tolerance: "the change below which the search stops",
  maxIterations: "the most iterations that the search may take",
  chains: "the number of Markov chains",
  burnIn: "the sweeps that each chain drops first",
  thin: "keep one sweep in this many (default: as many as keep the draws under 50 MB)",
  keep: "the groups whose draws are saved, or all (default: a few small ones)",
} as const;

export const SAMPLER_HELP = {
  draws: "the draws to keep from each chain (default: up to 1000)",
} as const;

/** Every option but the common ones needs its help, so that adding one without it fails the type check. */
export type Help<Options> = {
  readonly [Name in Exclude<keyof Options, keyof typeof COMMON_HELP | keyof ControlOptions>]: string;
} & { readonly [Name in keyof Options]?: string };
