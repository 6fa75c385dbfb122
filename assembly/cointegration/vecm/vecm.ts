// The vector error-correction model at a given rank r, by Gaussian maximum likelihood, with the likelihood ratio tests
// on alpha and beta of Johansen and Juselius (1990):
//
//   dy_t = alpha beta' Z1_t + Psi Z2_t + e_t,    e_t ~ N(0, Omega),    t = 1, ..., T
//
// The variables are defined in design.ts. The estimator and the statistic are in restrictions.ts; with no restrictions
// the estimator is Johansen's.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { periodsOf, sampleJohansen, VecmData } from "../design";
import { ErrorCorrectionRecord, toRecord } from "../error-correction-record";
import { normalized, pivotsOf } from "../normalization";
import { ReducedRank } from "../reduced-rank";
import { Restrictions } from "./restrictions";
import { StandardErrors, standardErrorsOf } from "./standard-errors";

export class VecmProblem {
  data!: VecmData;
  rank: i32;
  /** The restrictions are onVectors beta = 0 and onLoadings alpha = 0. Either matrix may have no rows. */
  onVectors!: Dense;
  onLoadings!: Dense;
}

/** Likelihood ratio statistics for each series i, which are chi-squared with r degrees of freedom. */
export class SeriesStatistics {
  /** The null is that row i of beta is zero, so that the series is in no relation. */
  exclusion!: Float64Array;
  /** The null is that row i of alpha is zero, so that the series does not correct. */
  weakExogeneity!: Float64Array;
}

export class VecmRecord {
  model!: ErrorCorrectionRecord;
  standardErrors!: StandardErrors;
  logLikelihood: f64;
  /** The likelihood ratio statistic of the problem's restrictions. */
  likelihoodRatio: f64;
  /** These are empty if the problem has restrictions, or if its rank is 0 or p. */
  bySeries!: SeriesStatistics;
}

/** Tests each of the first `count` series against the model with no restrictions. */
function seriesStatistics(regression: ReducedRank, rank: i32, periods: f64, count: i32): SeriesStatistics {
  const variables = Matrix.identity(regression.regressors);
  const equations = Matrix.identity(regression.outcomes);
  const exclusion = Vector.uninitialized(count);
  const weakExogeneity = Vector.uninitialized(count);
  const start = mark();
  for (let i = 0; i < count; i++) {
    const excluded = new Restrictions(variables.rowRange(i, 1), equations.rowRange(0, 0));
    exclusion.set(i, excluded.likelihoodRatio(regression, rank, periods));
    const exogenous = new Restrictions(variables.rowRange(0, 0), equations.rowRange(i, 1));
    weakExogeneity.set(i, exogenous.likelihoodRatio(regression, rank, periods));
    release(start);
  }
  return { exclusion: toArray(exclusion), weakExogeneity: toArray(weakExogeneity) };
}

export function fitVecm(problem: VecmProblem): VecmRecord {
  const p = problem.data.system.y.rows;
  const rank = problem.rank;
  const periods = <f64>periodsOf(problem.data);
  const regression = sampleJohansen(problem.data);
  const restrictions = new Restrictions(asMatrix(problem.onVectors), asMatrix(problem.onLoadings));
  const estimate = restrictions.fit(regression, rank, periods);
  const pivots = pivotsOf(regression, estimate.vectors);
  const model = normalized(estimate, pivots);
  const omega = new Cholesky(model.covariance);
  const testsSeries = rank > 0 && rank < p && problem.onVectors.rows + problem.onLoadings.rows === 0;
  return {
    model: toRecord(problem.data, model),
    standardErrors: standardErrorsOf(regression, model, omega, restrictions, pivots),
    // log L = -(T / 2) (p (1 + log 2 pi) + log |Omega|)
    logLikelihood: -(periods / 2) * (<f64>p * (1 + LOG_TWO_PI) + logDeterminant(omega.lower)),
    likelihoodRatio: restrictions.likelihoodRatio(regression, rank, periods),
    bySeries: seriesStatistics(regression, rank, periods, testsSeries ? p : 0),
  };
}
