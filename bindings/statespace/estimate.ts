// The options of a search for the maximum of a likelihood, and the labeling of its result.
import { type Convergence, convergenceWarnings, type IterationOptions, toConvergence } from "../core/iteration.ts";
import type { Defaults } from "../core/options.ts";
import { quoteList } from "../core/wording.ts";
import { type Coefficient, toCoefficient } from "../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../distributions/normal.ts";
import { toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";

/** Parameters estimated by maximum likelihood. */
export interface LikelihoodEstimate extends Convergence {
  /** Standard errors come from the observed information. A parameter on a bound has none. */
  readonly coefficients: readonly Coefficient[];
  /** The covariance matrix of the parameters that the search estimates and that are not on a bound, in their order. */
  readonly covariance?: number[][];
  /** The coverage of the coefficients' intervals. */
  readonly level: number;
  readonly warnings: readonly string[];
}

export const estimateDefaults = {
  tolerance: 1e-9,
  maxIterations: 500,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<IterationOptions & { level?: number }>;

export function toEstimate(
  maximum: ReturnType<Kernels["maximizeLikelihood"]>,
  names: readonly string[],
  level: number,
): LikelihoodEstimate {
  const convergence = toConvergence(maximum.stopReason, maximum.iterations);
  const covariance = toRows(maximum.covariance);
  const onBound = names.filter((_, k) => maximum.onBound[k]);
  const free = names.filter((_, k) => !maximum.onBound[k]);
  const coefficients = names.map((name, k) => {
    const at = free.indexOf(name);
    return toCoefficient(name, maximum.parameters[k], covariance[at] && Math.sqrt(covariance[at][at]), level);
  });
  const warnings = convergenceWarnings(convergence);
  if (onBound.length > 0) warnings.push(`On a bound, so without a standard error: ${quoteList(onBound)}.`);
  if (covariance.length < free.length) {
    warnings.push(
      "There are no standard errors, as the information matrix is singular: the data do not identify every parameter.",
    );
  }
  return { coefficients, ...(covariance.length > 0 && { covariance }), level, ...convergence, warnings };
}
