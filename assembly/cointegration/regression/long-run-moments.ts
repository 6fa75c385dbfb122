// A regression of one integrated series on m others, and the long-run moments of its errors. The symbols and the
// equation numbers are those of Reichold and Jentsch (2022), and d_t holds the powers 1, t, t^2, ... of time.
//
//   y_t = d_t' delta + x_t' beta + u_t,    x_t = x_{t-1} + v_t,    w_t = (u_t, v_t)      (2.1), (2.2)
//   Gamma_j   = (1 / n) sum_t w_t w_{t+j}'
//   Delta     = sum_{j >= 0} K(j / bandwidth) Gamma_j
//   Omega     = Delta + Delta' - Gamma_0                                                 (3.13)
//   Omega_u.v = Omega_uu - Omega_uv Omega_vv^-1 Omega_vu                                 (3.12)
//
// The u_t are the residuals of least squares. The paper sets x_0 = 0. We do not know x_0, so w_t starts in the second
// period and n = T - 1. We also subtract the means of w_t, so that a drift in x_t does not count as variance.
import { Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, centerRows, scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { difference, dot } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { changesOf, lagged, trendTerms } from "../../statistics/lags";
import { andrewsBandwidth, oneSidedSum } from "../../statistics/long-run";

export class LongRunProblem {
  y!: Float64Array;
  /** The regressors, with a row for each.    (m x T) */
  x!: Dense;
  /** The number of powers of time in d_t. */
  terms: i32;
  kernel: Kernel;
  /** Zero asks for a bandwidth that is chosen from the data. */
  bandwidth: f64;
  /** Whether IM-OLS takes x_t - x_1 in place of x_t. */
  subtractFirst: bool;
}

/** Returns the problem's bandwidth or, if it has none, that of Andrews (1991) for the given series. */
export function bandwidthFor(problem: LongRunProblem, series: Matrix): f64 {
  return problem.bandwidth > 0 ? problem.bandwidth : andrewsBandwidth(series, problem.kernel);
}

/** Returns w_t less its means, for t = 2, ..., T. The errors u_t are one row.    ((1 + m) x n) */
export function stationaryParts(errors: Matrix, x: Matrix): Matrix {
  return centerRows(stack(lagged(errors, 1, 0), changesOf(x)));
}

@final
export class LongRunMoments {
  readonly bandwidth: f64;
  /** u_t less its mean, from the second period on. */
  readonly residuals: Vector;
  /** g = Omega_vv^-1 Omega_vu, the long-run regression of u_t on v_t. It is NaN if Omega_vv is singular.    (m) */
  readonly endogeneity: Vector;
  /** Omega_u.v */
  readonly conditionalVariance: f64;
  /** Delta_vu - Delta_vv g, the bias that serial correlation causes in each period.    (m) */
  readonly bias: Vector;

  /** The series y and x are the problem's own, or those of a bootstrap draw. */
  constructor(problem: LongRunProblem, y: Vector, x: Matrix) {
    const m = x.rows;
    const residuals = Basis.spanning(stack(trendTerms(problem.terms, x.cols), x)).residualsOf(Matrix.ofRow(y));
    const w = stationaryParts(residuals, x);
    const n = <f64>w.cols;
    const bandwidth = bandwidthFor(problem, w);
    // The one-sided sum is over w_t w_{t-j}', which is the transpose of Gamma_j. The lag 0 has the weight 1.
    const delta = scaleMatrix(transpose(oneSidedSum(w, problem.kernel, bandwidth, 1)), 1 / n);
    const omega = addMatrix(addMatrix(transpose(delta), 1, delta), -1 / n, rowGram(w));
    const omegaVu = omega.row(0).part(1, m);
    const omegaVv = new Cholesky(omega.block(1, 1, m, m));
    const g = omegaVv.ok ? omegaVv.solveVector(omegaVu.clone()) : Vector.uninitialized(m).fill(NaN);
    this.bandwidth = bandwidth;
    this.residuals = w.row(0);
    this.endogeneity = g;
    this.conditionalVariance = omega.get(0, 0) - dot(g, omegaVu);
    this.bias = difference(delta.column(0).part(1, m), apply(delta.block(1, 1, m, m), g));
  }
}
