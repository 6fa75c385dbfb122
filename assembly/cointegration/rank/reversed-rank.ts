// Breitung's (1998) tests of the rank r against a lower one, from the canonical correlations of n series y_t with their
// own partial sums Y_t. The series are detrended before they are summed. Here variables are rows, so that
// X = [y_2 ... y_T] and the instruments Z = [Y_1 ... Y_{T-1}] are the transposes of the paper's.
//
//   Gamma_i = (1 / T) sum_t u_t u_{t+i}'                                    (11)
//   Psi     = sum_{i = 1..k} w_i Gamma_i                                    (9)
//   Omega   = Gamma_0 + Psi + Psi'                                          (10)
//   |lambda Omega - A' (Z Z')^-1 A| = 0,    A = Z X' - T Psi                (15)
//
// The statistic is the sum of the r smallest roots (Theorem 4.2). The nuisance series u_t is y_t itself, or the
// residual of the auxiliary regressions of Section 6.
//
// The paper subtracts T Psi' from Z X', but with Gamma_i as in (11) the bias of Z X' is T Psi. It leaves the weights
// open, and we take Bartlett's, w_i = 1 - i / (k + 1), which reproduce its simulations.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { LimitFamily } from "../../limits/kinds";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, cumulateRows, innerProduct, scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { singularValues } from "../../linalg/svd";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { dot } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { changesOf, lagged } from "../../statistics/lags";
import { longRunSum, oneSidedSum } from "../../statistics/long-run";
import { detrended } from "../../timeseries/unit-root/unit-root";
import { leadsAndLags } from "../regression/leads-and-lags";

export class ReversedProblem {
  y!: Dense;
  /** The number of powers of time that are taken out: 0, 1 for a mean, or 2 for a linear trend. */
  terms: i32;
  /** The form of the statistic: `Reversed`, `ReversedAugmented` or `ReversedEfficient`. */
  family: LimitFamily;
  /** k + 1 */
  bandwidth: f64;
  /** Takes u_t from the auxiliary regressions. */
  refined: bool;
  /**
   * For the augmented form: rows of weights that combine the series into I(1) ones. The rank r uses the first n - r.
   */
  trends!: Dense;
  /** For the efficient form: the number of leads, and of lags. */
  leads: i32;
}

export class ReversedRecord {
  /** The statistics for r = 1, ..., n. One is NaN if its variables are collinear. */
  statistics!: Float64Array;
  /** The eigenvectors of (15) as rows, from the smallest root up. In each, the weight of largest magnitude is one. */
  vectors!: Dense;
}

/** Returns the residuals e_t of the auxiliary regressions, for t = 3, ..., T. */
function auxiliaryResiduals(y: Matrix): Matrix {
  // dy_t = Pi y_{t-1} + v_t    (20)
  // The regression of y_t on y_{t-1} has the same residuals, and V_t is their partial sum.
  const sums = cumulateRows(Basis.spanning(lagged(y, 1, 1)).residualsOf(lagged(y, 1, 0)));
  // y_t = Xi V_{t-1} + e_t    (21)
  return Basis.spanning(lagged(sums, 1, 1)).residualsOf(lagged(y, 2, 0));
}

/**
 * The eigenproblem (15), whose roots are the squared singular values of W = C^-1 A' L'^-1, for Omega = C C' and
 * Z Z' = L L'.
 */
@final
class CorrectedCorrelations {
  /** W, which is NaN if the instruments are collinear or Omega is singular. */
  readonly whitened: Matrix;
  /** C */
  readonly omegaRoot: Matrix;

  /**
   * Psi has a row for each instrument and a column for each variable of X. Its Gamma_i is the covariance of
   * `increments` at t, which stand for the changes of Z, with `errors` at t + i, which stand for X and give Omega.
   */
  constructor(x: Matrix, z: Matrix, errors: Matrix, increments: Matrix, bandwidth: f64, periods: f64) {
    const perPeriod = 1 / <f64>errors.cols;
    // Psi' before it is divided by the periods. The lag 0 has no weight.
    const laggedSums = oneSidedSum(stack(errors, increments), Kernel.Bartlett, bandwidth, 0);
    const psiSum = laggedSums.block(0, x.rows, x.rows, z.rows);
    const omega = new Cholesky(scaleMatrix(longRunSum(errors, Kernel.Bartlett, bandwidth), perPeriod));
    // Z = L Q, so that X Z' L'^-1 = X Q'.
    const instruments = Basis.spanning(z);
    const whitened = rowProducts(x, instruments.rows);
    if (instruments.size < z.rows || !omega.ok) whitened.flat().fill(NaN);
    else {
      // W = C^-1 (X Q' - T Psi' L'^-1)
      const bias = transpose(solveLower(instruments.lower, transpose(psiSum)));
      solveLower(omega.lower, addMatrix(whitened, -periods * perPeriod, bias));
    }
    this.whitened = whitened;
    this.omegaRoot = omega.lower;
  }

  get ok(): bool {
    return !isNaN(this.whitened.get(0, 0));
  }

  sumOfSmallestRoots(count: i32): f64 {
    if (!this.ok) return NaN;
    const singular = singularValues(this.whitened).values.part(this.whitened.rows - count, count);
    return dot(singular, singular);
  }

  /** Returns the eigenvectors as rows, from the smallest root up. They are the rows of U'C^-1, for W = U D V'. */
  eigenvectors(): Matrix {
    const n = this.whitened.rows;
    const directions = singularValues(this.whitened).left;
    const vectors = Matrix.uninitialized(n, n);
    for (let i = 0; i < n; i++) vectors.row(i).copyFrom(directions.row(n - 1 - i));
    return divideByLower(vectors, this.omegaRoot);
  }
}

/**
 * The statistic of Theorem 5.1, which solves (18): the n - r integrated series x2 join the instruments as x2_{t-1}, and
 * their changes join the nuisance series. `errors` are the u_t, which end with the last period.
 */
function augmentedStatistic(x: Matrix, sums: Matrix, errors: Matrix, x2: Matrix, bandwidth: f64): f64 {
  const periods = x2.cols;
  const instruments = stack(sums, lagged(x2, 1, 1));
  const increments = stack(errors, lagged(changesOf(x2), periods - 1 - errors.cols, 0));
  const correlations = new CorrectedCorrelations(x, instruments, errors, increments, bandwidth, periods);
  return correlations.sumOfSmallestRoots(x.rows - x2.rows);
}

/**
 * The statistic of Theorem 5.2, tr(E Z' (Z Z')^-1 Z E'), where E holds the residuals of the first r series on the
 * others and on leads and lags of their changes. The paper gives it no correction for serial correlation, so we apply
 * that of (15), with E in the place of X, and sum all r roots.
 */
function efficientStatistic(problem: ReversedProblem, y: Matrix, rank: i32): f64 {
  const leads = problem.leads;
  const first = leads + 1;
  const length = y.cols - first - leads;
  const regressors = leadsAndLags(y.rowRange(rank, y.rows - rank), problem.terms, leads, leads, first, length);
  const residuals = Basis.spanning(regressors).residualsOf(y.block(0, first, rank, length));
  // The series are detrended again on the periods of that regression, and their partial sums start there.
  const series = detrended(y.block(0, first, y.rows, length), problem.terms);
  const sums = lagged(cumulateRows(series.clone()), 1, 1);
  const x = lagged(residuals, 1, 0);
  const whitened = new CorrectedCorrelations(x, sums, residuals, series, problem.bandwidth, length).whitened;
  return innerProduct(whitened, whitened);
}

/** Divides each row by its element of largest magnitude. */
function scaleLargestToOne(vectors: Matrix): void {
  for (let i = 0; i < vectors.rows; i++) {
    let largest: f64 = 0;
    for (let j = 0; j < vectors.cols; j++) if (abs(vectors.get(i, j)) > abs(largest)) largest = vectors.get(i, j);
    for (let j = 0; j < vectors.cols; j++) vectors.set(i, j, vectors.get(i, j) / largest);
  }
}

export function reversedStatistics(problem: ReversedProblem): ReversedRecord {
  const series = detrended(asMatrix(problem.y), problem.terms);
  const n = series.rows;
  // No mixing of the series changes the roots, so we work on orthonormal ones, which keep the small roots accurate.
  const mixing = Basis.spanning(series);
  const y = mixing.rows;
  const x = lagged(y, 1, 0);
  const sums = lagged(cumulateRows(y.clone()), 1, 1);
  const errors = problem.refined ? auxiliaryResiduals(y) : y;
  const plain = new CorrectedCorrelations(x, sums, errors, errors, problem.bandwidth, series.cols);

  const statistics = Vector.uninitialized(n);
  const start = mark();
  for (let rank = 1; rank <= n; rank++) {
    // At the full rank there is no integrated series to add or to regress on, so every form is the plain one, (13).
    if (rank === n || problem.family === LimitFamily.Reversed) statistics.set(rank - 1, plain.sumOfSmallestRoots(rank));
    else if (problem.family === LimitFamily.ReversedAugmented) {
      const x2 = product(asMatrix(problem.trends).rowRange(0, n - rank), series);
      // The changes of x2 start in the second period, so an unrefined u_t does too.
      statistics.set(rank - 1, augmentedStatistic(x, sums, problem.refined ? errors : x, x2, problem.bandwidth));
    } else statistics.set(rank - 1, efficientStatistic(problem, series, rank));
    release(start);
  }

  const vectors = plain.ok ? plain.eigenvectors() : Matrix.zeros(n, n);
  // The series are L y, so the weights v' on y are the weights v' L^-1 on the series.
  if (plain.ok) scaleLargestToOne(divideByLower(vectors, mixing.lower));
  return { statistics: toArray(statistics), vectors: toDense(vectors) };
}
