// What every sampler shares: its options, and the loop over its chains.
import { NumericalError, OptionError } from "../core/errors.ts";
import { type ControlOptions, controlRules } from "../core/iteration.ts";
import { checkCells } from "../core/limits.ts";
import {
  type Defaults,
  either,
  integer,
  listOf,
  oneOf,
  probability,
  type Rules,
  text,
  withDefaults,
} from "../core/options.ts";
import { phrase, quotedOption } from "../core/phrase.ts";
import { drawSeed, seedRule } from "../core/seed.ts";
import { quote, suggest } from "../core/wording.ts";
import { DEFAULT_LEVEL } from "../distributions/normal.ts";
import type { Dense } from "../engine/dense.ts";
import type { BlockKernel, Job } from "../engine/job.ts";
import type { Kernels } from "../engine/kernels.ts";

/** Options of every Bayesian method. */
export interface SamplerOptions extends ControlOptions {
  /** The number of draws kept from each chain. By default it is 1000, but a large model keeps fewer and thins more, so that the draws take under 50 MB. */
  readonly draws?: number;
  /** The sweeps that each chain drops first. Default: 1000. */
  readonly burnIn?: number;
  /** Keeps one sweep in this many. By default each sweep is kept, unless the model is large or its method says otherwise. */
  readonly thin?: number;
  /** The number of Markov chains. Default: 4. */
  readonly chains?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
  /** The coverage of the highest-density intervals. Default: 0.95. */
  readonly level?: number;
  /** The groups whose draws the result holds in `samples`. Default: a few small ones, for trace plots. */
  readonly keep?: "all" | readonly string[];
}

export const samplerRules: Rules<SamplerOptions> = {
  ...controlRules,
  draws: integer(4, 1_000_000),
  burnIn: integer(0, 10_000_000),
  thin: integer(1, 10_000),
  chains: integer(1, 64),
  seed: seedRule,
  level: probability,
  keep: either(oneOf("all"), listOf(text)),
};

/** The draws and the thinning are not here, since they depend on the model's size. */
export const samplerDefaults = {
  burnIn: 1000,
  chains: 4,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<SamplerOptions>;

/** A named run of consecutive numbers in each draw, such as the loadings. */
export interface Group {
  readonly group: string;
  readonly names: readonly string[];
  /** Whether its draws are kept by default. */
  readonly traced?: boolean;
  /** Leaves the group out of the check of convergence, because it is a by-product or is not identified. */
  readonly unchecked?: boolean;
}

/** How a sampler was run. */
export interface SamplerSettings {
  /** The number of draws kept from each chain. */
  readonly draws: number;
  readonly burnIn: number;
  readonly thin: number;
  readonly chains: number;
  readonly seed: number;
  readonly level: number;
}

export interface Plan extends SamplerSettings {
  readonly groups: readonly Group[];
  /** The groups whose draws the result holds. */
  readonly kept: readonly string[];
  /** How many numbers a draw holds. */
  readonly width: number;
}

const DEFAULT_DRAWS = 1000;
/** By default the draws of all chains hold at most this many numbers, which take 48 MB. */
const DEFAULT_CELLS = 6_000_000;
const FEWEST_DEFAULT_DRAWS = 50;
/** The kernels count sweeps in 32 bits. */
const MOST_SWEEPS = 2e9;

export function planChains(
  method: string,
  groups: readonly Group[],
  options: SamplerOptions,
  defaults: { readonly burnIn?: number; readonly thin?: number } = {},
): Plan {
  const { chains, level, keep, seed = drawSeed() } = withDefaults(options, samplerDefaults);
  const { burnIn = defaults.burnIn ?? samplerDefaults.burnIn } = options;
  const width = groups.reduce((total, { names }) => total + names.length, 0);
  // A large model runs as many sweeps as a small one, but keeps fewer of them.
  const extraThinning = options.draws
    ? 1
    : Math.min(Math.ceil((DEFAULT_DRAWS * chains * width) / DEFAULT_CELLS), DEFAULT_DRAWS / FEWEST_DEFAULT_DRAWS);
  const { draws = Math.floor(DEFAULT_DRAWS / extraThinning), thin = extraThinning * (defaults.thin ?? 1) } = options;
  checkCells(draws * chains * width, "The draws");
  if (chains * (burnIn + draws * thin) > MOST_SWEEPS)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${quotedOption("draws")}, ${quotedOption("thin")} and ${quotedOption("chains")} ask for over two billion sweeps.`,
    );
  const all = groups.map(({ group }) => group);
  const kept = keep === "all" ? all : (keep ?? groups.filter(({ traced }) => traced).map(({ group }) => group));
  const unknown = kept.find((group) => !all.includes(group));
  if (unknown !== undefined)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${quotedOption("keep")} names no group ${quote(unknown)}. ${suggest(unknown, all)}`,
    );
  return { draws, burnIn, thin, chains, seed, level, groups, kept, width };
}

type ChainKernel = {
  [Name in BlockKernel]: Parameters<Kernels[Name]>[0] extends { schedule: unknown } ? Name : never;
}[BlockKernel];

/** Returns a row for each draw, chain after chain. A second run with the same seed needs a `firstStream` past the chains of the first. */
export function* runChains<Name extends ChainKernel>(
  kernel: Name,
  model: Parameters<Kernels[Name]>[0]["model"],
  { draws, burnIn, thin, chains, seed, width }: Plan,
  { firstStream = 0, more = false } = {},
): Job<Dense> {
  const problem = { model, schedule: { burnIn, draws, thin, width } };
  const { values, exhausted } = yield {
    kernel,
    problem,
    span: { seed, first: firstStream, count: chains },
    steps: burnIn + draws * thin,
    more,
  };
  if (exhausted)
    throw new NumericalError(
      "failed-draws",
      "A chain ran into a singular or infinite value. The model may have more parameters than the data support, or fit a series exactly: simplify it, or tighten the prior.",
    );
  return { rows: chains * draws, cols: width, values: values.values };
}
