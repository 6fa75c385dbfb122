import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { seriesInRows, toCompletePanel } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { type Dense, type MatrixInput, toDense, toNumbers } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** Loadings with a row for each series, and perhaps their factors. The results of the factor methods are of this form. */
export interface LoadingsAndFactors {
  readonly loadings: MatrixInput;
  readonly factors?: Data;
}

/** The result of {@link matchFactors}. */
export interface FactorMatch {
  /** For each reference factor, the position of the estimate that is paired with it. */
  readonly order: readonly number[];
  /** For each reference factor, the sign by which its estimate is multiplied to agree with it. */
  readonly signs: readonly number[];
  /** This and the next measure the error of the loadings, after every column is scaled to a mean square of one. */
  readonly rootMeanSquaredError: number;
  readonly meanAbsoluteError: number;
  /** The share of the reference factors' sum of squares that the estimates span. It is absent unless both sides have factors. */
  readonly traceRSquared?: number;
}

/** Checks one side. Its normalized loadings and its factors both have a row for each factor. */
function sideOf(input: LoadingsAndFactors, name: string): { loadings: Dense; factors?: Dense } {
  const given = toDense(isRecord(input) ? input.loadings : undefined, `matchFactors: the ${name}'s loadings`);
  const loadings = given.cols > 0 ? engine.run((kernels) => kernels.normalizedLoadings(given)) : null;
  if (loadings === null)
    throw new DataError("invalid-data", `matchFactors: the ${name} has a factor with no loadings.`);
  const factors = input.factors && seriesInRows(toCompletePanel("matchFactors", input.factors));
  if (factors && factors.rows !== loadings.rows)
    throw new DataError("shape-mismatch", `matchFactors: the ${name} needs a factor for each column of loadings.`);
  return { loadings, factors };
}

/**
 * Pairs estimated factors with known ones, nearest absolute loadings first, and measures the error. Signs come from the factors if both have them.
 * @example matchFactors(sparsePca(simulated, { factors: 3 }), { loadings: trueLoadings }).meanAbsoluteError;
 */
export function matchFactors(estimate: LoadingsAndFactors, reference: LoadingsAndFactors): FactorMatch {
  const [estimated, known] = [sideOf(estimate, "estimate"), sideOf(reference, "reference")];
  const factors = estimated.factors && known.factors && ([estimated.factors, known.factors] as const);
  if (
    estimated.loadings.rows < known.loadings.rows ||
    estimated.loadings.cols !== known.loadings.cols ||
    factors?.[0].cols !== factors?.[1].cols
  )
    throw new DataError(
      "shape-mismatch",
      "matchFactors: both need the same series and periods, and the estimate at least as many factors.",
    );
  const match = engine.run((kernels) =>
    kernels.matchFactors(
      { loadings: estimated.loadings, signedBy: factors?.[0] ?? estimated.loadings },
      { loadings: known.loadings, signedBy: factors?.[1] ?? known.loadings },
    ),
  );
  return {
    order: toNumbers(match.order),
    signs: toNumbers(match.signs),
    rootMeanSquaredError: match.rootMeanSquaredError,
    meanAbsoluteError: match.meanAbsoluteError,
    ...(factors && { traceRSquared: engine.run((kernels) => kernels.traceRSquared(...factors)) }),
  };
}
