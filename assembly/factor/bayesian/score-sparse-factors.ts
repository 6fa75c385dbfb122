// The summaries of a sparse fit, and its scores against a known truth, of Kaufmann and Schumacher (2013, sections 6.2
// and 6.4). Z (N x k) flags the nonzero loadings, which for a fit are those whose posterior median is not zero. The
// structure Z'Z counts the series that load on each factor and on each pair of factors. A series is excluded if its row
// of Z is zero. The paper averages each score over replications; these are the scores of one.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix } from "../../linalg/elementwise";
import { largestMagnitude, norm, sum } from "../../linalg/vectors";
import { sort } from "../../statistics/quantile";
import { residualsOf } from "./gibbs-errors";

const QUARTERS = 4;

/** Returns Z'Z (k x k) for loadings with a row for each series. */
function structureOf(loadings: Matrix): Matrix {
  const k = loadings.cols;
  const structure = Matrix.zeros(k, k);
  for (let i = 0; i < loadings.rows; i++)
    for (let j = 0; j < k; j++)
      if (loadings.get(i, j) !== 0) for (let l = 0; l < k; l++) structure.add(j, l, f64(loadings.get(i, l) !== 0));
  return structure;
}

export class SparseSummary {
  /** Z'Z (k x k). */
  structure!: Dense;
  meanCommonShare: f64;
  /** The common shares that are nearest in rank to the 0, 25, 50, 75 and 100% points. */
  commonShareQuartiles!: Float64Array;
}

/** Takes the median loadings (N x k), and the posterior mean of each series' common share. */
export function summarizeSparseFit(loadings: Dense, commonShares: Float64Array): SparseSummary {
  const shares = sort(asVector(commonShares));
  const quartiles = Vector.uninitialized(QUARTERS + 1);
  for (let quarter = 0; quarter <= QUARTERS; quarter++) {
    const rank = Math.round(<f64>(quarter * (shares.length - 1)) / <f64>QUARTERS);
    quartiles.set(quarter, shares.get(<i32>rank));
  }
  return {
    structure: toDense(structureOf(asMatrix(loadings))),
    meanCommonShare: sum(shares) / <f64>shares.length,
    commonShareQuartiles: toArray(quartiles),
  };
}

export class LoadingScores {
  /** N_0, the number of series that the truth excludes. */
  trulyExcluded: i32;
  /** AEE: the number of series that both the fit and the truth exclude, less N_0 (equation 27). */
  exclusionError: f64;
  /** REE = AEE / N_0, which is NaN if N_0 is zero. */
  relativeExclusionError: f64;
  /** The mean absolute difference between the two structures. */
  structureError: f64;
}

/** Returns Z'Z with the factors in descending order of their counts, and zeros for any further ones up to `size`. */
function orderedStructure(loadings: Matrix, size: i32): Matrix {
  const structure = structureOf(loadings);
  const order = descendingOrder(structure.diagonal());
  const padded = Matrix.zeros(size, size);
  padded.block(0, 0, order.length, order.length).copyFrom(structure.select(order, order));
  return padded;
}

/**
 * Scores the median loadings against the true ones. Both have a row for each series, but their numbers of factors may
 * differ. Equation (28) is printed without the difference between the two structures, which Table 6 reports.
 */
export function scoreSparseLoadings(fittedLoadings: Dense, trueLoadings: Dense): LoadingScores {
  const fitted = asMatrix(fittedLoadings);
  const truth = asMatrix(trueLoadings);
  let trulyExcluded = 0;
  let rightlyExcluded = 0;
  for (let i = 0; i < truth.rows; i++) {
    if (largestMagnitude(truth.row(i)) !== 0) continue;
    trulyExcluded++;
    rightlyExcluded += i32(largestMagnitude(fitted.row(i)) === 0);
  }
  const exclusionError = <f64>(rightlyExcluded - trulyExcluded);

  const size = max(fitted.cols, truth.cols);
  const gaps = addMatrix(orderedStructure(fitted, size), -1, orderedStructure(truth, size)).flat();
  let totalGap: f64 = 0;
  for (let c = 0; c < gaps.length; c++) totalGap += abs(gaps.get(c));
  return {
    trulyExcluded,
    exclusionError,
    relativeExclusionError: exclusionError / <f64>trulyExcluded,
    structureError: totalGap / <f64>gaps.length,
  };
}

/**
 * RMSEE = the mean over draws and series of sqrt(sum_t (lambda_i'f(t) - common_i(t))^2 / T) (equation 39). Each row of
 * `loadings` is a draw of Lambda' (k x N), and each row of `factors` one of f (k x T). `common` is the truth (N x T).
 */
export function commonComponentError(loadings: Dense, factors: Dense, common: Dense): f64 {
  const truth = asMatrix(common);
  const k = loadings.cols / truth.rows;
  let total: f64 = 0;
  const start = mark();
  for (let d = 0; d < loadings.rows; d++) {
    const drawnLoadings = Matrix.over(asMatrix(loadings).row(d), k, truth.rows);
    const drawnFactors = Matrix.over(asMatrix(factors).row(d), k, truth.cols);
    const errors = residualsOf(truth, drawnLoadings, drawnFactors);
    for (let i = 0; i < errors.rows; i++) total += norm(errors.row(i));
    release(start);
  }
  return total / (<f64>(loadings.rows * truth.rows) * sqrt(<f64>truth.cols));
}
