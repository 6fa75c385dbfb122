import { Matrix } from "../core/matrix";
import { generalEigenvalues } from "../linalg/general-eigen";
import { solveLyapunov } from "../linalg/lyapunov";

/** The transition of `lags` stacked lags of a VAR with coefficients [A_1 ... A_p], where p <= lags. */
export function companion(coefficients: Matrix, lags: i32): Matrix {
  const k = coefficients.rows;
  const transition = Matrix.zeros(k * lags, k * lags);
  transition.block(0, 0, k, coefficients.cols).copyFrom(coefficients);
  for (let i = k; i < transition.rows; i++) transition.set(i, i - k, 1);
  return transition;
}

/** The stationary covariance of `lags` stacked lags; null if the VAR is not stable. */
export function stationaryCovariance(coefficients: Matrix, shocks: Matrix, lags: i32): Matrix | null {
  const noise = Matrix.zeros(shocks.rows * lags, shocks.rows * lags);
  noise.block(0, 0, shocks.rows, shocks.rows).copyFrom(shocks);
  return solveLyapunov(companion(coefficients, lags), noise);
}

export function largestRoot(slopes: Matrix): f64 {
  return generalEigenvalues(companion(slopes, slopes.cols / slopes.rows)).radius();
}
