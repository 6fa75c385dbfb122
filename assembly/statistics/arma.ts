// ARMA processes whose shocks e(t) have unit variance:
//
//   w(t) = ar_1 w(t - 1) + ... + ar_p w(t - p) + e(t) + ma_1 e(t - 1) + ... + ma_q e(t - q).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { factorBanded } from "../linalg/banded";
import { solveLyapunov } from "../linalg/lyapunov";
import { addRankOne, apply } from "../linalg/matrix-vector";
import { addScaled } from "../linalg/vectors";

/** After this many periods the rows of a moving average's Cholesky factor have converged, unless a root is near the unit circle. */
const FACTORED_PERIODS = 4000;

/** Harvey's (1989) state-space form a(t) = T a(t - 1) + R e(t). It has m = max(p, q + 1) states, and the first is w(t). */
@final
export class Arma {
  /** T, with the autoregressive coefficients in its first column and ones above its diagonal    (m x m) */
  readonly transition: Matrix;
  /** R R', where R = (1, ma_1, ..., ma_q, 0, ...)'    (m x m) */
  readonly noise: Matrix;

  constructor(
    readonly ar: Vector,
    readonly ma: Vector,
  ) {
    const size = max(ar.length, ma.length + 1);
    const transition = Matrix.zeros(size, size);
    for (let j = 0; j < ar.length; j++) transition.set(j, 0, ar.get(j));
    for (let j = 1; j < size; j++) transition.set(j - 1, j, 1);
    const impact = Vector.zeros(size);
    impact.set(0, 1);
    impact.part(1, ma.length).copyFrom(ma);
    this.transition = transition;
    this.noise = addRankOne(Matrix.zeros(size, size), 1, impact, impact);
  }

  /** Returns the autocovariances of w at the lags 0 to `count` - 1, or null if the process is not stationary. */
  autocovariances(count: i32): Vector | null {
    // P = T P T' + R R'    (m x m)
    const covariance = solveLyapunov(this.transition, this.noise);
    if (covariance === null) return null;
    // E a(t) w(t - j) is T^j times the first column of P, and its first element is the autocovariance at lag j.
    const autocovariances = Vector.uninitialized(count);
    for (let lag = 0, column = covariance.column(0); lag < count; lag++, column = apply(this.transition, column))
      autocovariances.set(lag, column.get(0));
    return autocovariances;
  }
}

/** Returns the coefficients of a(L) b(L). All three run from the power 0 up. */
export function multiplyPolynomials(a: Vector, b: Vector): Vector {
  const c = Vector.zeros(a.length + b.length - 1);
  for (let j = 0; j < b.length; j++) addScaled(c.part(j, a.length), b.get(j), a);
  return c;
}

/**
 * Returns the weights of the invertible moving average theta_0 e(t) + ... + theta_q e(t - q) that has the given
 * autocovariances at the lags 0 to q, or null if there is none. By Bauer's (1955) method, they are the limit of the last
 * row of the Cholesky factor of the covariance of many periods, which is a banded Toeplitz matrix.
 */
export function movingAverageOf(autocovariances: Vector): Vector | null {
  const order = autocovariances.length - 1;
  // Each row of the band ends with its diagonal element.
  const band = Matrix.uninitialized(FACTORED_PERIODS, order + 1);
  for (let t = 0; t < band.rows; t++)
    for (let lag = 0; lag <= order; lag++) band.set(t, order - lag, autocovariances.get(lag));
  if (factorBanded(band) >= 0) return null;
  const weights = Vector.uninitialized(order + 1);
  for (let lag = 0; lag <= order; lag++) weights.set(lag, band.get(band.rows - 1, order - lag));
  return weights;
}
