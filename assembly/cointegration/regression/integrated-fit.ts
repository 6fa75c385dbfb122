// Integrated modified least squares (Vogelsang and Wagner 2014), as in Section 3 of Reichold and Jentsch (2022).
// With S_t for partial sums up to the period t, and U_t for the residuals, which the paper calls S^u_t:
//
//   S^y_t = Z_t' theta + U_t,    Z_t = (S^d_t, S^x_t, x_t),    theta = (delta, beta, gamma)      (3.1)
//   V     = (Z Z')^-1 (sum_t c_t c_t') (Z Z')^-1,    c_t = Z_t + ... + Z_T                       (3.6)
//   eta   = T^-2 sum_{t = 2..T} (U_t - U_1)^2                                                    (3.14)
//
// The covariance of theta is Omega_u.v V. The paper leaves the terms d_t out of its formulas.
//
// The last block of Z_t stands for the sum of the changes of x, which is x_t only if x_0 = 0, as the paper assumes.
// No other regressor can absorb a level there, so with a constant in d_t we take x_t - x_1 by default.
import { asMatrix, asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { cumulateRows } from "../../linalg/elementwise";
import { dot, shift, sum } from "../../linalg/vectors";
import { trendTerms } from "../../statistics/lags";
import { Refit } from "../../statistics/refit";
import { Accuracy } from "../accuracy";
import { LongRunProblem } from "./long-run-moments";

/** Returns the sums of each row from each period to the last. Every bootstrap draw runs this loop. */
function sumsToEnd(rows: Matrix): Matrix {
  const sums = Matrix.uninitialized(rows.rows, rows.cols);
  for (let i = 0; i < rows.rows; i++) {
    let total: f64 = 0;
    for (let from = rows.at(i, rows.cols), to = sums.at(i, rows.cols), first = rows.at(i); from > first; ) {
      from -= sizeof<f64>();
      to -= sizeof<f64>();
      total += load<f64>(from);
      store<f64>(to, total);
    }
  }
  return sums;
}

@final
export class IntegratedFit {
  /** The coefficients of `fit` are theta, and its residuals are U_t. */
  private constructor(readonly fit: Refit) {}

  /** `summedTerms` holds S^d_t, or any rows of the same span. Returns null if Z is collinear. */
  static of(y: Vector, x: Matrix, summedTerms: Matrix, subtractFirst: bool, accuracy: Accuracy): IntegratedFit | null {
    const terms = summedTerms.rows;
    // The rows are S^y, S^d, S^x and x.
    const variables = Matrix.uninitialized(1 + terms + 2 * x.rows, x.cols);
    variables.row(0).copyFrom(y);
    cumulateRows(variables.rowRange(0, 1));
    variables.rowRange(1, terms).copyFrom(summedTerms);
    cumulateRows(variables.rowRange(1 + terms, x.rows).copyFrom(x));
    const levels = variables.rowRange(1 + terms + x.rows, x.rows).copyFrom(x);
    for (let i = 0; subtractFirst && i < x.rows; i++) shift(levels.row(i), -x.get(i, 0));
    const withConstant = false;
    const fit = accuracy === Accuracy.Full ? Refit.byQR(variables, withConstant) : Refit.of(variables, withConstant);
    if (fit === null) return null;
    return new IntegratedFit(fit);
  }

  /** Fits the problem's own series by QR. Returns null if Z is collinear. */
  static ofSample(problem: LongRunProblem): IntegratedFit | null {
    const summedTerms = cumulateRows(trendTerms(problem.terms, problem.y.length));
    return IntegratedFit.of(
      asVector(problem.y),
      asMatrix(problem.x),
      summedTerms,
      problem.subtractFirst,
      Accuracy.Full,
    );
  }

  /** Returns V. */
  unscaledCovariance(): Matrix {
    return this.fit.sandwich(sumsToEnd(this.fit.rows));
  }

  /** Returns eta. */
  selfNormalizer(): f64 {
    return this.scaledSquaresAround(0);
  }

  /** Returns T^-2 sum_t (U_t - U_s)^2 for the period s, counted from 0. */
  scaledSquaresAround(period: i32): f64 {
    const u = this.fit.residuals;
    const center = u.get(period);
    const n = <f64>u.length;
    return (dot(u, u) - center * (2 * sum(u) - n * center)) / (n * n);
  }
}
