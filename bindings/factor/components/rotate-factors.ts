import { DataError } from "../../core/errors.ts";
import { type Convergence, toConvergence } from "../../core/iteration.ts";
import {
  checkOptions,
  flag,
  integer,
  isRecord,
  oneOf,
  positive,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import type { Data } from "../../data/panel.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { type InterpretableFactors, toInterpretable } from "./named-factors.ts";
import { componentsOf, type Pca, type PcaOptions, pcaRules } from "./pca.ts";

/** Options of {@link rotateFactors}. Those of `pca` apply where it is given data. */
export interface RotateFactorsOptions extends PcaOptions {
  /** Varimax keeps the factors uncorrelated, and quartimin lets them correlate. Default: `"varimax"`. */
  readonly method?: "varimax" | "quartimin";
  /** Kaiser's normalization, which gives every series the same weight. R's `varimax` has it on. Default: false. */
  readonly normalize?: boolean;
  /** Random starts besides the components themselves, against local optima. Default: 0. */
  readonly starts?: number;
  readonly seed?: number;
  /** On the length of the criterion's gradient. Default: 1e-6. */
  readonly tolerance?: number;
  /** Default: 5,000. */
  readonly maxIterations?: number;
}

/** The result of {@link rotateFactors}. Factors are in the order of their loadings' sums of squares. */
export interface RotatedFactors extends InterpretableFactors, Convergence {
  readonly kind: "rotated-factors";
  readonly method: "varimax" | "quartimin";
  /** The value that was minimized, as GPArotation gives it. */
  readonly criterion: number;
  /** If there were random starts. */
  readonly seed?: number;
  readonly warnings: readonly string[];
}

export const rotateFactorsRules: Rules<RotateFactorsOptions> = {
  ...pcaRules,
  method: oneOf("varimax", "quartimin"),
  normalize: flag,
  starts: integer(0, 1000),
  seed: seedRule,
  tolerance: positive,
  maxIterations: integer(1, 1_000_000),
};

const MAX_FACTORS = 100;

const isPca = (input: unknown): input is Pca => isRecord(input) && input.kind === "pca";

/**
 * Rotates principal components so that each loads on few series, which leaves their joint fit as it is.
 * @example rotateFactors(panel, { factors: 3, method: "quartimin" }).loadings;
 */
export function rotateFactors(input: Pca | Data, options: RotateFactorsOptions = {}): RotatedFactors {
  checkOptions("rotateFactors", options, rotateFactorsRules);
  if (isPca(input))
    refuseUnused("rotateFactors", options, ["factors", "standardize"], "data, and not with the result of pca");
  const fit = isPca(input) ? input : componentsOf("rotateFactors", input, options);
  const {
    method = "varimax",
    normalize = false,
    starts = 0,
    seed = drawSeed(),
    tolerance = 1e-6,
    maxIterations = 5000,
  } = options;
  const { series } = fit.factors;
  if (series.length > MAX_FACTORS)
    throw new DataError("too-large", `rotateFactors takes at most ${MAX_FACTORS} factors.`);
  const deviations = series.map((_, k) => Math.sqrt(fit.eigenvalues[k]));
  const problem = {
    loadings: denseOfRows(
      deviations.map((deviation, k) => fit.loadings.map((row) => row[k] * deviation)),
      fit.names.length,
    ),
    factors: denseOfRows(
      series.map(({ values }, k) => values.map((value) => value / deviations[k])),
      series[0].values.length,
    ),
    variances: Float64Array.from(fit.variances ?? fit.names.map(() => 1)),
    oblique: method === "quartimin",
  };
  const found = engine.run((kernels) =>
    kernels.rotateFactors({ ...problem, normalize, starts, seed, tolerance, maxIterations }),
  );
  const convergence = toConvergence(found.stopReason, found.iterations);
  return {
    kind: "rotated-factors",
    ...toInterpretable(fit, found.rotated, series[0].calendar),
    method,
    criterion: found.criterion,
    ...convergence,
    ...(starts > 0 && { seed }),
    warnings: [
      ...fit.warnings,
      ...(convergence.converged
        ? []
        : [`The rotation stopped short of its tolerance after ${found.iterations} iterations.`]),
    ],
  };
}
