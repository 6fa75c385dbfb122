import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  either,
  integer,
  listOf,
  oneOf,
  positive,
  probability,
  type Rules,
  required,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

/** The prior of a sparse model's loadings. The defaults suit standardized data. */
export interface LoadingPrior {
  /**
   * With `"two-layer"` only some series may load on a factor, and each of those has its own chance of doing so. With
   * `"one-layer"` all series have the same chance, and with `"normal"` no loading is zero. Default: `"two-layer"`.
   */
  readonly loadings?: "two-layer" | "one-layer" | "normal";
  /** The expected share of series that may load on a factor (s_0): one number, or one for each factor. Default: 0.2. */
  readonly share?: number | readonly number[];
  /** The weight of that expectation, as a number of series (r_0). Default: 50. */
  readonly strength?: number;
  /** With two layers, the chance that a series which may load on a factor does so (b). Default: 0.8. */
  readonly inclusion?: number;
  /** The shape of the inverse gamma prior of the variance of a factor's nonzero loadings. Default: 2. */
  readonly slabShape?: number;
  /** The scale of that prior. Default: 0.25. */
  readonly slabScale?: number;
}

export const loadingPriorRules: Rules<LoadingPrior> = {
  loadings: oneOf("two-layer", "one-layer", "normal"),
  share: either(probability, listOf(probability)),
  strength: positive,
  inclusion: probability,
  slabShape: positive,
  slabScale: positive,
};

export const loadingPriorDefaults = {
  loadings: "two-layer",
  share: 0.2,
  strength: 50,
  inclusion: 0.8,
  slabShape: 2,
  slabScale: 0.25,
} as const satisfies Defaults<LoadingPrior>;

export function kernelLoadingPrior(prior: LoadingPrior, factors: number): Parameters<Kernels["sparsePriorDraws"]>[0] {
  const { loadings, share, strength, inclusion, slabShape, slabScale } = withDefaults(prior, loadingPriorDefaults);
  const shares = typeof share === "number" ? new Float64Array(factors).fill(share) : Float64Array.from(share);
  if (shares.length !== factors)
    throw new OptionError(
      "invalid-option",
      phrase`The prior's ${quotedOption("share")} needs one number, or ${factors}: one for each factor.`,
    );
  return {
    shares: loadings === "normal" ? new Float64Array(0) : shares,
    strength,
    inclusion: loadings === "two-layer" ? inclusion : 1,
    shape: slabShape,
    scale: slabScale,
  };
}

/** Options of {@link simulateLoadings}. */
export interface SimulateLoadingsOptions extends LoadingPrior {
  /** The number of series, each of which gets a loading in every draw. */
  readonly series: number;
  /** The number of draws. Default: 1,000. */
  readonly draws?: number;
  /** Default: a random one. */
  readonly seed?: number;
}

export const simulateLoadingsRules: Rules<SimulateLoadingsOptions> = {
  ...loadingPriorRules,
  series: required(integer(1, 1_000_000)),
  draws: integer(1, 1_000_000),
  seed: seedRule,
};

export const simulateLoadingsDefaults = {
  ...loadingPriorDefaults,
  draws: 1000,
} as const satisfies Defaults<SimulateLoadingsOptions>;

/**
 * Draws one factor's loadings from a prior of {@link sparseBayesianFactors}, to show what that prior implies. Each row
 * is a draw.
 * @example simulateLoadings({ series: 100, share: 0.1, seed: 1 })[0];
 */
export function simulateLoadings(options: SimulateLoadingsOptions): number[][] {
  checkOptions("simulateLoadings", options, simulateLoadingsRules);
  const { series, draws, seed = drawSeed() } = withDefaults(options, simulateLoadingsDefaults);
  checkCells(series * draws, "The draws");
  return toRows(engine.run((kernels) => kernels.sparsePriorDraws(kernelLoadingPrior(options, 1), series, draws, seed)));
}
