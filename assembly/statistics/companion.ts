// The companion form of the VAR y(t) = A_1 y(t - 1) + ... + A_p y(t - p) + u(t) in k series (Lutkepohl 2005).
// The stacked lags s(t) = (y(t), y(t - 1), ...) follow s(t) = F s(t - 1) + (u(t), 0, ...), where
//
//   F = [A_1 ... A_p]
//       [  I      0 ].
import { Matrix } from "../core/matrix";
import { generalEigenvalues } from "../linalg/general-eigen";
import { solveLyapunov } from "../linalg/lyapunov";

/** Returns F for a state of `lags` stacked lags, from [A_1 ... A_p]. If `lags` is more than p, the further A_j are zero. */
export function companion(coefficients: Matrix, lags: i32): Matrix {
  const k = coefficients.rows;
  const transition = Matrix.zeros(k * lags, k * lags);
  transition.block(0, 0, k, coefficients.cols).copyFrom(coefficients);
  for (let i = k; i < transition.rows; i++) transition.set(i, i - k, 1);
  return transition;
}

/** Solves P = F P F' + Q for the covariance of s(t), where Q has that of u(t) in its first block. Returns null if the VAR is not stable. */
export function stationaryCovariance(coefficients: Matrix, shocks: Matrix, lags: i32): Matrix | null {
  const noise = Matrix.zeros(shocks.rows * lags, shocks.rows * lags);
  noise.block(0, 0, shocks.rows, shocks.rows).copyFrom(shocks);
  return solveLyapunov(companion(coefficients, lags), noise);
}

/** Returns the largest modulus of the eigenvalues of F. The VAR is stable if it is below one. */
export function largestRoot(slopes: Matrix): f64 {
  return generalEigenvalues(companion(slopes, slopes.cols / slopes.rows)).radius();
}
