import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  either,
  integer,
  listOf,
  oneOf,
  positive,
  probability,
  type Rules,
  required,
} from "../../core/options.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

/** The prior of a sparse model's loadings. The defaults suit standardized data. */
export interface LoadingPrior {
  /** With `"one-layer"` a factor's loadings share one chance of being zero, and with `"normal"` none is. Default: `"two-layer"`. */
  readonly loadings?: "two-layer" | "one-layer" | "normal";
  /** The expected share of series that may load on a factor: one number, or one for each factor. Default: 0.2. */
  readonly share?: number | readonly number[];
  /** How many series that expectation is worth. Default: 50. */
  readonly strength?: number;
  /** With two layers, the chance that a series which may load does. Default: 0.8. */
  readonly inclusion?: number;
  /** Of the inverse gamma variance of a factor's loadings. Default: 2 and 0.25. */
  readonly slabShape?: number;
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

export function kernelLoadingPrior(
  {
    loadings = "two-layer",
    share = 0.2,
    strength = 50,
    inclusion = 0.8,
    slabShape = 2,
    slabScale = 0.25,
  }: LoadingPrior,
  factors: number,
): Parameters<Kernels["sparsePriorDraws"]>[0] {
  const shares = typeof share === "number" ? new Float64Array(factors).fill(share) : Float64Array.from(share);
  if (shares.length !== factors)
    throw new OptionError(
      "invalid-option",
      `The prior's "share" needs one number, or ${factors}: one for each factor.`,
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
  readonly series: number;
  /** Default: 1,000. */
  readonly draws?: number;
  readonly seed?: number;
}

/**
 * Draws of one factor's loadings from a prior of {@link sparseBayesianFactors}, to see what it says. Each row is a draw.
 * @example simulateLoadings({ series: 100, share: 0.1, seed: 1 })[0];
 */
export function simulateLoadings(options: SimulateLoadingsOptions): number[][] {
  checkOptions("simulateLoadings", options, {
    ...loadingPriorRules,
    series: required(integer(1, 1_000_000)),
    draws: integer(1, 1_000_000),
    seed: seedRule,
  });
  const { series, draws = 1000, seed = drawSeed() } = options;
  checkCells(series * draws, "The draws");
  return toRows(engine.run((kernels) => kernels.sparsePriorDraws(kernelLoadingPrior(options, 1), series, draws, seed)));
}
