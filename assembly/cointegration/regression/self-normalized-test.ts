// Self-normalized tests of R beta = r0 in a cointegrating regression, and their sieve bootstrap (Reichold and Jentsch
// 2022). With b the IM-OLS estimate of the m slopes and V_b its block of V, both as in integrated-fit.ts:
//
//   tau(kappa) = (R b - r0)' (R V_b R')^-1 (R b - r0) / kappa      (3.10)
//
// The self-normalized test, (3.15), has kappa = eta. The other choices of kappa are in `normalizerOf`.
//
// The bootstrap of Section 4.1 fits a VAR to w_t = (u_t, dx_t) by the Yule-Walker equations, and runs it on resampled
// residuals to get u*_t and x*_t. The paper then tests the null on y*_t = x*_t' b_r + u*_t, where b_r obeys it. Since
// b* - b_r does not depend on b_r, we take y*_t = u*_t and test R beta = 0, which gives the same statistic. One set of
// draws therefore serves every r0, and gives an interval for each slope.
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { cumulateRows, stack } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { smallSandwich } from "../../linalg/small";
import { difference, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { chooseSieveOrder, Sieve } from "../../resampling/sieve";
import { changesOf, trendTerms } from "../../statistics/lags";
import { longRunSum } from "../../statistics/long-run";
import { inverseForm } from "../../statistics/wald";
import { Accuracy } from "../accuracy";
import { IntegratedFit } from "./integrated-fit";
import { Normalizer, SieveDrawColumn } from "./kinds";
import { bandwidthFor, LongRunMoments, LongRunProblem, stationaryParts } from "./long-run-moments";

export class SelfNormalizedProblem {
  model!: LongRunProblem;
  normalizer: Normalizer;
  /** R    (s x m) */
  restrictions!: Dense;
  /** r0    (s) */
  values!: Float64Array;
}

export class SieveProblem {
  test!: SelfNormalizedProblem;
  /** The order of the VAR for w_t. */
  lags: i32;
}

export class SelfNormalizedRecord {
  /** tau(kappa) */
  statistic: f64;
  /** b */
  slopes!: Float64Array;
  /** The roots of the diagonal of kappa V_b, which take the place of standard errors. */
  scales!: Float64Array;
  /** b_r, the estimate under the restrictions. */
  restricted!: Float64Array;
}

/** Returns kappa for the series y and x, whose fit is `integrated`. */
function normalizerOf(problem: SelfNormalizedProblem, integrated: IntegratedFit, y: Vector, x: Matrix): f64 {
  const model = problem.model;
  if (problem.normalizer === Normalizer.Self) return integrated.selfNormalizer();
  if (problem.normalizer === Normalizer.None) return 1;
  // Omega_u.v, which gives the usual Wald test, (3.11).
  if (problem.normalizer === Normalizer.Kernel) return new LongRunMoments(model, y, x).conditionalVariance;
  // The other two are those of Appendix A: (1 / T) sum_{i, j >= 2} K(|i - j| / bandwidth) dU_i dU_j.
  const u = integrated.fit.residuals;
  // With Bartlett's kernel and the bandwidth T, that is eta + T^-2 sum_t (U_t - U_T)^2. The paper starts this last sum
  // at t = 2, but the identity needs t = 1 too.
  if (problem.normalizer === Normalizer.FixedBandwidth)
    return integrated.selfNormalizer() + integrated.scaledSquaresAround(u.length - 1);
  const changes = changesOf(Matrix.ofRow(u));
  return longRunSum(changes, model.kernel, bandwidthFor(model, changes)).get(0, 0) / <f64>u.length;
}

/** Returns null if the regressors are collinear. */
export function selfNormalizedStatistic(problem: SelfNormalizedProblem): SelfNormalizedRecord | null {
  const model = problem.model;
  const m = model.x.rows;
  const integrated = IntegratedFit.ofSample(model);
  if (integrated === null) return null;
  const kappa = normalizerOf(problem, integrated, asVector(model.y), asMatrix(model.x));
  const v = integrated.unscaledCovariance().block(model.terms, model.terms, m, m);
  const slopes = integrated.fit.coefficients.part(model.terms, m);
  const scales = Vector.uninitialized(m);
  for (let j = 0; j < m; j++) scales.set(j, sqrt(v.get(j, j) * kappa));
  // R b - r0    (s)
  const r = asMatrix(problem.restrictions);
  const gaps = difference(apply(r, slopes), asVector(problem.values));
  // N is the slopes' block of (Z Z')^-1. A fit by QR holds the rows (Z Z')^-1 Z, whose cross products give it.
  const inverse = rowGram(integrated.fit.rows.rowRange(model.terms, m));
  // b_r = b - N R' (R N R')^-1 (R b - r0)    (4.1)
  const multipliers = new Cholesky(smallSandwich(r, inverse)).solveVector(gaps.clone());
  const restricted = difference(slopes, applyTransposed(product(r, inverse), multipliers));
  return {
    statistic: inverseForm(gaps, smallSandwich(r, v)) / kappa,
    slopes: toArray(slopes),
    scales: toArray(scales),
    restricted: toArray(restricted),
  };
}

/** Returns the w_t to which the sieve is fitted. Its u_t = y_t - d_t' delta - x_t' b come from the unrestricted fit. */
function sieveSeries(model: LongRunProblem): Matrix {
  const y = asVector(model.y);
  const x = asMatrix(model.x);
  const levels = stack(trendTerms(model.terms, y.length), x);
  const coefficients = (<IntegratedFit>IntegratedFit.ofSample(model)).fit.coefficients.part(0, levels.rows);
  const errors = difference(y, applyTransposed(levels, coefficients));
  return stationaryParts(Matrix.ofRow(errors), x);
}

/** Returns the order of the sieve that an information criterion with this penalty for each coefficient chooses. */
export function chooseLongRunSieve(model: LongRunProblem, maxLags: i32, penalty: f64): i32 {
  return chooseSieveOrder(sieveSeries(model), maxLags, penalty);
}

class SelfNormalizedDraws extends Replication {
  private readonly sieve: Sieve | null;
  /** Orthonormal rows with the span of S^d_t, which keep the normal equations of the draws well conditioned. */
  private readonly summedTerms: Matrix;

  constructor(
    private readonly problem: SelfNormalizedProblem,
    lags: i32,
  ) {
    super(SieveDrawColumn.FirstSlope + problem.model.x.rows);
    this.sieve = Sieve.fit(sieveSeries(problem.model), lags);
    this.summedTerms = Basis.spanning(cumulateRows(trendTerms(problem.model.terms, problem.model.y.length))).rows;
  }

  draw(stream: Stream, statistics: Vector): bool {
    const sieve = this.sieve;
    if (sieve === null) return false;
    const terms = this.summedTerms.rows;
    const m = this.problem.model.x.rows;
    // Steps 1 and 2: w*_t = (u*_t, v*_t), y*_t = u*_t and x*_t = v*_1 + ... + v*_t.
    const w = sieve.draw(stream, this.summedTerms.cols);
    const y = w.row(0);
    const x = cumulateRows(w.rowRange(1, m));
    // Step 3: b* and V*_b, from the regression (4.2).
    const integrated = IntegratedFit.of(y, x, this.summedTerms, this.problem.model.subtractFirst, Accuracy.Fast);
    if (integrated === null) return false;
    const v = integrated.unscaledCovariance().block(terms, terms, m, m);
    const slopes = integrated.fit.coefficients.part(terms, m);
    // Step 4: tau*(kappa*) for R beta = 0, and its square root for each beta_j = 0.
    const kappa = normalizerOf(this.problem, integrated, y, x);
    const r = asMatrix(this.problem.restrictions);
    statistics.set(SieveDrawColumn.Wald, inverseForm(apply(r, slopes), smallSandwich(r, v)) / kappa);
    for (let j = 0; j < m; j++)
      statistics.set(SieveDrawColumn.FirstSlope + j, abs(slopes.get(j)) / sqrt(v.get(j, j) * kappa));
    return isFinite(sum(statistics));
  }
}

export function selfNormalizedDraws(problem: SieveProblem, span: Span): Block {
  return replicate(new SelfNormalizedDraws(problem.test, problem.lags), span);
}
