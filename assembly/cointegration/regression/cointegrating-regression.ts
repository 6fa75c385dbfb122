// Regressions of one integrated series on others: fully modified (Phillips and Hansen 1990), dynamic (Saikkonen 1991)
// and integrated modified (Vogelsang and Wagner 2014) least squares. Coefficients are the terms' and then the regressors'.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, centerRows, cumulateRows, scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, difference, dot, norm, sum } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { changesOf, lagged, trendTerms } from "../../statistics/lags";
import { andrewsBandwidth, oneSidedSum } from "../../statistics/long-run";
import { Refit } from "../../statistics/refit";
import { stationarityOf, UnitRootStatistic } from "../../timeseries/unit-root/unit-root";
import { RegressionMethod } from "./kinds";

export class LongRunProblem {
  y!: Float64Array;
  x!: Dense;
  /** The powers of time, from 0. */
  terms: i32;
  kernel: Kernel;
  /** Zero for Andrews's rule. */
  bandwidth: f64;
}

/** The long-run moments of w: the least-squares residuals and the regressors' changes, both less their means. */
@final
export class LongRunMoments {
  readonly bandwidth: f64;
  /** Omega_vv^-1 Omega_vu, and Omega_uu less its regression on v. */
  readonly slopes: Vector;
  readonly variance: f64;
  /** Delta_vu - Delta_vv slopes, where Delta is the sum over j >= 0 of E w(t) w(t + j)'. */
  readonly bias: Vector;

  constructor(problem: LongRunProblem, y: Vector, x: Matrix) {
    const residuals = Basis.spanning(stack(trendTerms(problem.terms, x.cols), x)).residualsOf(Matrix.ofRow(y));
    const w = centerRows(stack(lagged(residuals, 1, 0), changesOf(x)));
    const m = x.rows;
    const bandwidth = problem.bandwidth > 0 ? problem.bandwidth : andrewsBandwidth(w, problem.kernel);
    const delta = scaleMatrix(transpose(oneSidedSum(w, problem.kernel, bandwidth, 1)), 1 / <f64>w.cols);
    const omega = addMatrix(addMatrix(transpose(delta), 1, delta), -1 / <f64>w.cols, rowGram(w));
    const root = new Cholesky(omega.block(1, 1, m, m));
    const slopes = root.ok ? root.solveVector(omega.row(0).part(1, m).clone()) : Vector.uninitialized(m).fill(NaN);
    this.bandwidth = bandwidth;
    this.slopes = slopes;
    this.variance = omega.get(0, 0) - dot(slopes, omega.row(0).part(1, m));
    this.bias = difference(delta.column(0).part(1, m), apply(delta.block(1, 1, m, m), slopes));
  }
}

/** For `length` periods from `first`: the terms, the regressors, and their changes from `lags` before to `leads` after. */
export function leadsAndLags(x: Matrix, terms: i32, leads: i32, lags: i32, first: i32, length: i32): Matrix {
  const m = x.rows;
  const changes = changesOf(x);
  const design = Matrix.uninitialized(terms + m * (2 + leads + lags), length);
  design.rowRange(0, terms).copyFrom(trendTerms(terms, x.cols).block(0, first, terms, length));
  design.rowRange(terms, m).copyFrom(x.block(0, first, m, length));
  for (let j = 0; j <= leads + lags; j++)
    design.rowRange(terms + m * (1 + j), m).copyFrom(changes.block(0, first - 1 - lags + j, m, length));
  return design;
}

/** The regression of the outcome's partial sums on those of the terms and the regressors, and on the regressors. */
@final
export class IntegratedFit {
  private constructor(readonly fit: Refit) {}

  /** `summedTerms` are the terms' partial sums. Null if the regressors are collinear. */
  static of(y: Vector, x: Matrix, summedTerms: Matrix, exact: bool): IntegratedFit | null {
    const terms = summedTerms.rows;
    const variables = Matrix.uninitialized(1 + terms + 2 * x.rows, x.cols);
    variables.row(0).copyFrom(y);
    cumulateRows(variables.rowRange(0, 1));
    variables.rowRange(1, terms).copyFrom(summedTerms);
    cumulateRows(variables.rowRange(1 + terms, x.rows).copyFrom(x));
    variables.rowRange(1 + terms + x.rows, x.rows).copyFrom(x);
    const fit = exact ? Refit.byQR(variables, false) : Refit.of(variables, false);
    if (fit === null) return null;
    return new IntegratedFit(fit);
  }

  /** The coefficients' covariance over the long-run variance. */
  shape(): Matrix {
    const rows = this.fit.rows;
    const tails = Matrix.uninitialized(rows.rows, rows.cols);
    for (let i = 0; i < rows.rows; i++) {
      let total: f64 = 0;
      for (let from = rows.at(i, rows.cols), to = tails.at(i, rows.cols), first = rows.at(i); from > first; ) {
        from -= 8;
        to -= 8;
        total += load<f64>(from);
        store<f64>(to, total);
      }
    }
    return this.fit.sandwich(tails);
  }

  /** The self-normalizer: the sum of (U(t) - U(1))^2, over n^2. */
  normalizer(): f64 {
    const u = this.fit.residuals;
    const n = <f64>u.length;
    return (dot(u, u) - u.get(0) * (2 * sum(u) - n * u.get(0))) / (n * n);
  }
}

export class LongRunFit {
  coefficients!: Float64Array;
  covariance!: Dense;
  /** The outcome less the terms and the regressors, in every period. */
  residuals!: Float64Array;
  leastSquares!: Float64Array;
  longRunVariance: f64;
  bandwidth: f64;
}

/** Null if the regressors are collinear. */
export function cointegratingRegression(
  problem: LongRunProblem,
  method: RegressionMethod,
  leads: i32,
  lags: i32,
): LongRunFit | null {
  const y = asVector(problem.y);
  const x = asMatrix(problem.x);
  const n = y.length;
  const levels = stack(trendTerms(problem.terms, n), x);
  const k = levels.rows;
  const moments = new LongRunMoments(problem, y, x);
  let coefficients: Vector;
  let shape: Matrix;
  if (method === RegressionMethod.Integrated) {
    const integrated = IntegratedFit.of(y, x, cumulateRows(trendTerms(problem.terms, n)), true);
    if (integrated === null) return null;
    coefficients = integrated.fit.coefficients;
    shape = integrated.shape();
  } else {
    const modified = method === RegressionMethod.FullyModified;
    const first = modified ? 1 : lags + 1;
    const design = modified
      ? lagged(levels, 1, 0)
      : leadsAndLags(x, problem.terms, leads, lags, first, n - first - leads);
    const basis = Basis.spanning(design);
    if (basis.size < design.rows) return null;
    const outcome = y.part(first, design.cols).clone();
    if (modified) addScaled(outcome, -1, applyTransposed(changesOf(x), moments.slopes));
    coefficients = basis.regress(outcome);
    shape = rowGram(basis.influence(basis.size));
    if (modified) addScaled(coefficients, -design.cols, apply(shape.block(0, problem.terms, k, x.rows), moments.bias));
  }
  return {
    coefficients: toArray(coefficients.part(0, k)),
    covariance: toDense(scaleMatrix(shape.block(0, 0, k, k), moments.variance)),
    residuals: toArray(difference(y, applyTransposed(levels, coefficients.part(0, k)))),
    leastSquares: toArray(Basis.spanning(levels).regress(y.clone())),
    longRunVariance: moments.variance,
    bandwidth: moments.bandwidth,
  };
}

/** The log of the residual sum of squares, with a row for each number of lags and a column for each of leads, on common periods. */
export function leadLagCriteria(problem: LongRunProblem, most: i32): Dense {
  const length = problem.y.length - 2 * most - 1;
  const m = problem.x.rows;
  const found = Matrix.uninitialized(most + 1, most + 1);
  const start = mark();
  for (let lags = 0; lags <= most; lags++) {
    const design = leadsAndLags(asMatrix(problem.x), problem.terms, most, lags, most + 1, length);
    const fixed = design.rows - (most + 1) * m;
    const basis = Basis.spanning(design.rowRange(0, fixed), (most + 1) * m);
    const residuals = asVector(problem.y)
      .part(most + 1, length)
      .clone();
    for (let leads = 0; leads <= most; leads++) {
      for (let i = 0; i < m; i++) basis.add(design.row(fixed + leads * m + i));
      basis.removeFrom(residuals);
      found.set(lags, leads, 2 * Math.log(norm(residuals)));
    }
    release(start);
  }
  return toDense(found);
}

/** Shin's (1994) statistic of the dynamic regression's residuals; or, for the integrated one, its normalizer over the long-run variance. */
export function shinStatistic(problem: LongRunProblem, method: RegressionMethod, leads: i32): UnitRootStatistic {
  const y = asVector(problem.y);
  const x = asMatrix(problem.x);
  if (method === RegressionMethod.Integrated) {
    const integrated = IntegratedFit.of(y, x, cumulateRows(trendTerms(problem.terms, y.length)), true);
    const moments = new LongRunMoments(problem, y, x);
    return {
      statistic: integrated === null ? NaN : integrated.normalizer() / moments.variance,
      bandwidth: moments.bandwidth,
    };
  }
  const residuals = y.part(leads + 1, y.length - 2 * leads - 1).clone();
  Basis.spanning(leadsAndLags(x, problem.terms, leads, leads, leads + 1, residuals.length)).removeFrom(residuals);
  return stationarityOf(residuals, problem.bandwidth);
}
