// Labels the result of a likelihood search.
import { type Convergence, convergenceWarnings, type IterationOptions, toConvergence } from "../core/iteration.ts";
import { quoteList } from "../core/wording.ts";
import { type Coefficient, toCoefficient } from "../distributions/coefficient.ts";
import { toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";

/** Parameters found by maximum likelihood. */
export interface LikelihoodEstimate extends Convergence {
  /** Standard errors come from the observed information. A parameter on a bound has none. */
  readonly coefficients: readonly Coefficient[];
  /** Of the searched parameters that have a standard error, in their order. */
  readonly covariance?: number[][];
  readonly level: number;
  readonly warnings: readonly string[];
}

export function searchOptions({ tolerance = 1e-9, maxIterations = 500 }: IterationOptions): {
  tolerance: number;
  maxIterations: number;
} {
  return { tolerance, maxIterations };
}

export function toEstimate(
  found: ReturnType<Kernels["maximizeLikelihood"]>,
  names: readonly string[],
  level: number,
): LikelihoodEstimate {
  const convergence = toConvergence(found.stopReason, found.iterations);
  const covariance = toRows(found.covariance);
  const bound = names.filter((_, k) => found.onBound[k]);
  const free = names.filter((_, k) => !found.onBound[k]);
  const coefficients = names.map((name, k) => {
    const at = free.indexOf(name);
    return toCoefficient(name, found.parameters[k], covariance[at] && Math.sqrt(covariance[at][at]), level);
  });
  const warnings = convergenceWarnings(convergence);
  if (bound.length > 0) warnings.push(`On a bound, so without a standard error: ${quoteList(bound)}.`);
  if (covariance.length < free.length) {
    warnings.push(
      "There are no standard errors, as the information matrix is singular: the data do not identify every parameter.",
    );
  }
  return { coefficients, ...(covariance.length > 0 && { covariance }), level, ...convergence, warnings };
}
