import { DataError } from "../../core/errors.ts";
import { checkedLater, checkOptions, required } from "../../core/options.ts";
import { describe } from "../../core/wording.ts";
import { namesOf } from "../../data/panel.ts";
import { type Dense, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { cellNames, pathNames } from "../../mcmc/posterior.ts";
import { type SparseBayesianFactors, structureOf } from "./sparse-bayesian-factors.ts";

/** What made simulated data. */
export interface SparseTruth {
  /** A row for each series. */
  readonly loadings: MatrixInput;
  /** The common components, a row for each series, scaled as the fit's are. The fit must have kept `"loadings"` and `"factors"`. */
  readonly common?: MatrixInput;
}

/** The result of {@link scoreSparseFactors}. */
export interface SparseScores {
  /** The series with no loadings that were found, less their number; and that over their number, if there are any. */
  readonly exclusionError: number;
  readonly relativeExclusionError?: number;
  /** The mean absolute error of `structure`, with the factors of both in the order of their counts. */
  readonly structureError: number;
  /** The root mean squared error of the common components, averaged over draws and series. */
  readonly commonError?: number;
}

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
 * How near a sparse model came to a known truth, by the scores of Kaufmann and Schumacher (2013).
 * @example scoreSparseFactors(fit, { loadings: trueLoadings }).structureError;
 */
export function scoreSparseFactors(fit: SparseBayesianFactors, truth: SparseTruth): SparseScores {
  if (fit?.kind !== "sparse-bayesian-factors")
    throw new DataError(
      "invalid-data",
      `scoreSparseFactors takes the result of sparseBayesianFactors, not ${describe(fit)}.`,
    );
  checkOptions("scoreSparseFactors", truth, {
    loadings: required(checkedLater("a matrix")),
    common: checkedLater("a matrix"),
  });
  const loadings = toRows(toDense(truth.loadings, "loadings"));
  const common = truth.common && toDense(truth.common, "common");
  const [{ calendar, values }] = fit.factors.series;
  if (
    loadings.length !== fit.names.length ||
    (common && (common.rows !== loadings.length || common.cols !== values.length))
  )
    throw new DataError(
      "shape-mismatch",
      `The truth must have the fit's ${fit.names.length} series and ${values.length} periods.`,
    );
  const empty = fit.names.filter((_, i) => loadings[i].every((value) => value === 0));
  const exclusionError = empty.filter((name) => fit.excluded.includes(name)).length - empty.length;
  const [found, expected] = [fit.structure, structureOf(loadings)].map((matrix) => {
    const order = [...matrix.keys()].sort((a, b) => matrix[b][b] - matrix[a][a]);
    return order.map((j) => order.map((l) => matrix[j][l]));
  });
  const positions = [...(found.length > expected.length ? found : expected).keys()];
  const gaps = positions.flatMap((j) => positions.map((l) => Math.abs((found[j]?.[l] ?? 0) - (expected[j]?.[l] ?? 0))));
  const labels = namesOf(fit.factors);
  return {
    exclusionError,
    ...(empty.length > 0 && { relativeExclusionError: exclusionError / empty.length }),
    structureError: gaps.reduce((a, b) => a + b) / gaps.length,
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
