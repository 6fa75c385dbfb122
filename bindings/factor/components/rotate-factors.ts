import { Rotation } from "../../../assembly/factor/components/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { type Convergence, toConvergence } from "../../core/iteration.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  isRecord,
  keyOf,
  positive,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theMethod } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import type { Data } from "../../data/panel.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type InterpretableFactors, toInterpretable } from "./named-factors.ts";
import { componentsOf, type Pca, type PcaOptions, pcaDefaults, pcaRules } from "./pca.ts";

/** Options of {@link rotateFactors}. Those of `pca` apply where it is given data. */
export interface RotateFactorsOptions extends PcaOptions {
  /** Varimax keeps the factors uncorrelated, and quartimin lets them correlate. Default: `"varimax"`. */
  readonly method?: "varimax" | "quartimin";
  /** Kaiser's normalization, which gives every series the same weight. R's `varimax` has it on. Default: false. */
  readonly normalize?: boolean;
  /** The number of random rotations to start from as well, which guards against local optima. Default: 0. */
  readonly starts?: number;
  /** The seed of the random starts. Default: a random one, which the result records. */
  readonly seed?: number;
  /** The search ends when the criterion's gradient is shorter than this. Default: 1e-6. */
  readonly tolerance?: number;
  /** The most iterations from each start. Default: 5000. */
  readonly maxIterations?: number;
}

/** The result of {@link rotateFactors}. Factors are in the order of their loadings' sums of squares. */
export interface RotatedFactors extends InterpretableFactors, Convergence {
  readonly kind: "rotated-factors";
  readonly method: "varimax" | "quartimin";
  /** The value that was minimized, as GPArotation gives it. */
  readonly criterion: number;
  /** The seed is given only if there were random starts. */
  readonly seed?: number;
  readonly warnings: readonly string[];
}

const ROTATIONS = { varimax: Rotation.Varimax, quartimin: Rotation.Quartimin } as const;

export const rotateFactorsRules: Rules<RotateFactorsOptions> = {
  ...pcaRules,
  method: keyOf(ROTATIONS),
  normalize: flag,
  starts: integer(0, 1000),
  seed: seedRule,
  tolerance: positive,
  maxIterations: integer(1, 1_000_000),
};

export const rotateFactorsDefaults = {
  ...pcaDefaults,
  method: "varimax",
  normalize: false,
  starts: 0,
  tolerance: 1e-6,
  maxIterations: 5000,
} as const satisfies Defaults<RotateFactorsOptions>;

const MAX_FACTORS = 100;

const isPca = (input: unknown): input is Pca => isRecord(input) && input.kind === "pca";

type Problem = Parameters<Kernels["rotateFactors"]>[0];

/** The components in rows, as the kernel takes them. */
function kernelComponents(fit: Pca): Pick<Problem, "axes" | "scores" | "eigenvalues" | "variances"> {
  const { series } = fit.factors;
  const axes = series.map((_, k) => fit.loadings.map((row) => row[k]));
  const scores = series.map(({ values }) => values);
  return {
    axes: denseOfRows(axes, fit.names.length),
    scores: denseOfRows(scores, scores[0].length),
    eigenvalues: Float64Array.from(series, (_, k) => fit.eigenvalues[k]),
    variances: Float64Array.from(fit.variances ?? fit.names.map(() => 1)),
  };
}

/**
 * Rotates principal components so that each loads on few series, which leaves their joint fit as it is.
 * @example rotateFactors(panel, { factors: 3, method: "quartimin" }).loadings;
 */
export function rotateFactors(input: Pca | Data, options: RotateFactorsOptions = {}): RotatedFactors {
  checkOptions("rotateFactors", options, rotateFactorsRules);
  if (isPca(input))
    refuseUnused(
      "rotateFactors",
      options,
      ["factors", "standardize"],
      phrase`data, and not with the result of ${theMethod("pca")}`,
    );
  const fit = isPca(input) ? input : componentsOf("rotateFactors", input, options);
  const {
    method,
    normalize,
    starts,
    tolerance,
    maxIterations,
    seed = drawSeed(),
  } = withDefaults(options, rotateFactorsDefaults);
  const { series } = fit.factors;
  if (series.length > MAX_FACTORS)
    throw new DataError("too-large", `rotateFactors takes at most ${MAX_FACTORS} factors.`);
  const problem = {
    ...kernelComponents(fit),
    method: ROTATIONS[method],
    normalize,
    starts,
    seed,
    tolerance,
    maxIterations,
  };
  const rotation = engine.run((kernels) => kernels.rotateFactors(problem));
  const convergence = toConvergence(rotation.stopReason, rotation.iterations);
  return {
    kind: "rotated-factors",
    ...toInterpretable(fit, rotation.rotated, series[0].calendar),
    method,
    criterion: rotation.criterion,
    ...convergence,
    ...(starts > 0 && { seed }),
    warnings: [
      ...fit.warnings,
      ...(convergence.converged
        ? []
        : [`The rotation stopped short of its tolerance after ${rotation.iterations} iterations.`]),
    ],
  };
}
