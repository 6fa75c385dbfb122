// The rank and the lag order by a penalized measure of fit (Li, Pan and Yao 2009). The paper's alpha and gamma are our
// beta and alpha. For its model with a free constant, p series, the rank r, the order k and a penalty g:
//
//   R(r, k) = min over alpha, beta of (1 / T) sum_t |R0_t - alpha beta' R1_t|^2      (5), (11)
//   n(r, k) = p + p^2 (k - 1) + 2 p r - r^2
//   M(r, k) = R(r, k) + n(r, k) g                                                    (13)
//
// The likelihood form, of Aznar and Salvador (2002), has log |Omega| at Johansen's estimates in place of R(r, k).
// All orders are fitted on the same T periods, those that the largest order K leaves.
//
// R(r, k) has the units of the data while g has none, so the paper's choice changes with the units. By default we
// measure the errors as C^-1 e_t, where C C' is the residual covariance of the largest model, with r = p and k = K.
// That covariance is far too small unless it is divided by its degrees of freedom. And in a short sample the penalty
// for one more relation is less than a spurious one gains, so it can be given a floor.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { innerProduct, scaleMatrix } from "../../linalg/elementwise";
import { singularValues } from "../../linalg/svd";
import { solveLower } from "../../linalg/triangular";
import { lagged } from "../../statistics/lags";
import { Accuracy } from "../accuracy";
import { periodsOf, sampleJohansen, VecmData } from "../design";
import { ErrorCorrection } from "../error-correction";
import { ErrorCorrectionRecord, toRecord } from "../error-correction-record";
import { normalized, pivotsOf } from "../normalization";
import { ReducedRank } from "../reduced-rank";
import { FitMeasure } from "./kinds";

export class PenalizedProblem {
  /** The data, with the largest order K as their lags. */
  data!: VecmData;
  measure: FitMeasure;
  /** Measures the errors of least squares as C^-1 e_t. Otherwise C = I, as in the paper. */
  whiten: bool;
  /** The divisor of C C'. */
  degrees: f64;
  /** g */
  penalty: f64;
  /** The least penalty for going from the rank r to r + 1, for r = 0, ..., p - 1. */
  leastPenalties!: Float64Array;
}

/** Returns the data for a lower order, without the first periods, so that the regression keeps the same T periods. */
function withLags(data: VecmData, lags: i32): VecmData {
  const system = data.system;
  const skipped = system.lags - lags;
  const y = toDense(lagged(asMatrix(system.y), skipped, 0));
  const terms = toDense(lagged(asMatrix(system.terms), skipped, 0));
  return { system: { y, terms, lags }, restricted: data.restricted };
}

/** Returns C.    (p x p, lower triangular) */
function metricOf(problem: PenalizedProblem): Matrix {
  const data = problem.data;
  if (!problem.whiten) return Matrix.identity(data.system.y.rows);
  return scaleMatrix(sampleJohansen(data).residualFactor.clone(), 1 / sqrt(problem.degrees));
}

/**
 * Sets R(r, k) for r = 0, ..., p. With s_1 >= ... >= s_p the singular values of C^-1 L01, whose squares are T times the
 * generalized eigenvalues that solve (7), T R(r, k) = |C^-1 L00|^2 + sum_{i > r} s_i^2.
 */
function setMeanSquares(fits: Vector, regression: ReducedRank, metric: Matrix, periods: f64): void {
  const p = regression.outcomes;
  const residuals = solveLower(metric, regression.residualFactor.clone());
  const singular = singularValues(solveLower(metric, regression.explained.clone())).values;
  let squares = innerProduct(residuals, residuals);
  for (let rank = p; rank >= 0; rank--) {
    if (rank < p) squares += singular.get(rank) * singular.get(rank);
    fits.set(rank, squares / periods);
  }
}

/** Sets log |Omega| = log |E E'| - p log T for r = 0, ..., p. */
function setLogDeterminants(fits: Vector, regression: ReducedRank, periods: f64): void {
  const p = regression.outcomes;
  const ratios = regression.varianceRatios(Accuracy.Full);
  for (let rank = 0; rank <= p; rank++)
    fits.set(rank, regression.logDeterminantAt(rank, ratios) - <f64>p * Math.log(periods));
}

/** Returns M(r, k), with a row for each k = 1, ..., K and a column for each r = 0, ..., p. */
export function penalizedCriteria(problem: PenalizedProblem): Dense {
  const data = problem.data;
  const p = data.system.y.rows;
  const periods = <f64>periodsOf(data);
  const metric = metricOf(problem);
  const criteria = Matrix.uninitialized(data.system.lags, p + 1);
  const start = mark();
  for (let lags = 1; lags <= data.system.lags; lags++) {
    const regression = sampleJohansen(withLags(data, lags));
    const byRank = criteria.row(lags - 1);
    if (problem.measure === FitMeasure.Likelihood) setLogDeterminants(byRank, regression, periods);
    else setMeanSquares(byRank, regression, metric, periods);
    let penalty = problem.penalty * <f64>(p + p * p * (lags - 1));
    byRank.add(0, penalty);
    for (let rank = 0; rank < p; rank++) {
      // n(r + 1, k) - n(r, k) = 2 (p - r) - 1
      penalty += max(problem.penalty * <f64>(2 * (p - rank) - 1), problem.leastPenalties[rank]);
      byRank.add(rank + 1, penalty);
    }
    release(start);
  }
  return toDense(criteria);
}

/** Fits the chosen model. Its beta solves (7) in the metric C, or is Johansen's for the likelihood form. */
export function fitPenalized(problem: PenalizedProblem, lags: i32, rank: i32): ErrorCorrectionRecord {
  const data = withLags(problem.data, lags);
  const regression = sampleJohansen(data);
  const metric = problem.measure === FitMeasure.Likelihood ? regression.residualFactor : metricOf(problem);
  const vectors = regression.vectorsInMetric(metric).rowRange(0, rank);
  const model = ErrorCorrection.givenVectors(regression, vectors, periodsOf(data));
  return toRecord(data, normalized(model, pivotsOf(regression, vectors)));
}
