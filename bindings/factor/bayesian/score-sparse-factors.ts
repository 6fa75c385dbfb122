import { DataError } from "../../core/errors.ts";
import { checkedLater, checkOptions, type Rules, required } from "../../core/options.ts";
import { phrase, theMethod } from "../../core/phrase.ts";
import { describe } from "../../core/wording.ts";
import { namesOf } from "../../data/panel.ts";
import { type Dense, denseOfRows, type MatrixInput, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { cellNames, pathNames } from "../../mcmc/posterior.ts";
import type { SparseBayesianFactors } from "./sparse-bayesian-factors.ts";

/** The true values behind simulated data. */
export interface SparseTruth {
  /** The true loadings, with a row for each series. The number of factors may differ from the fit's. */
  readonly loadings: MatrixInput;
  /**
   * The true common components, with a row for each series, scaled as the fit's series are. The fit must have kept the
   * draws of `"loadings"` and `"factors"`.
   */
  readonly common?: MatrixInput;
}

/** The result of {@link scoreSparseFactors}. */
export interface SparseScores {
  /** Minus the number of series that have no true loading, but that the fit does not exclude (the paper's AEE). */
  readonly exclusionError: number;
  /** That error over the number of series with no true loading (REE). It is absent if there are none. */
  readonly relativeExclusionError?: number;
  /**
   * The mean absolute error of `structure`, once the fitted and the true factors are ordered by their numbers of
   * loadings.
   */
  readonly structureError: number;
  /**
   * The root mean squared error of the common components, averaged over draws and series (RMSEE). It needs `common`.
   */
  readonly commonError?: number;
}

export const sparseTruthRules: Rules<SparseTruth> = {
  loadings: required(checkedLater("a matrix")),
  common: checkedLater("a matrix"),
};

/** Returns a row for each draw, and a column for each name. */
function drawsNamed({ samples, draws, chains }: SparseBayesianFactors, names: readonly string[]): Dense {
  if (!names.every((name) => Object.hasOwn(samples, name)))
    throw new DataError(
      "invalid-data",
      'To score the common components, fit the model with keep: ["loadings", "factors"].',
    );
  const values = new Float64Array(draws * chains * names.length);
  names.forEach((name, j) => {
    for (let d = 0; d < draws * chains; d++) values[d * names.length + j] = samples[name][d];
  });
  return { rows: draws * chains, cols: names.length, values };
}

/**
 * Measures how near a sparse model came to a known truth, by the scores of Kaufmann and Schumacher (2013).
 * @example scoreSparseFactors(fit, { loadings: trueLoadings }).structureError;
 */
export function scoreSparseFactors(fit: SparseBayesianFactors, truth: SparseTruth): SparseScores {
  if (fit?.kind !== "sparse-bayesian-factors")
    throw new DataError(
      "invalid-data",
      phrase`scoreSparseFactors takes the result of ${theMethod("sparseBayesianFactors")}, not ${describe(fit)}.`,
    );
  checkOptions("scoreSparseFactors", truth, sparseTruthRules);
  const loadings = toDense(truth.loadings, "loadings");
  const common = truth.common && toDense(truth.common, "common");
  const [{ calendar, values }] = fit.factors.series;
  if (
    loadings.rows !== fit.names.length ||
    (common && (common.rows !== loadings.rows || common.cols !== values.length))
  )
    throw new DataError(
      "shape-mismatch",
      `The truth must have the fit's ${fit.names.length} series and ${values.length} periods.`,
    );
  const labels = namesOf(fit.factors);
  const scores = engine.run((kernels) =>
    kernels.scoreSparseLoadings(denseOfRows(fit.loadings, labels.length), loadings),
  );
  return {
    exclusionError: scores.exclusionError,
    ...(scores.trulyExcluded > 0 && { relativeExclusionError: scores.relativeExclusionError }),
    structureError: scores.structureError,
    ...(common && {
      commonError: engine.run((kernels) =>
        kernels.commonComponentError(
          drawsNamed(fit, cellNames("loading", labels, fit.names)),
          drawsNamed(fit, pathNames(labels, calendar, values.length)),
          common,
        ),
      ),
    }),
  };
}
