// The model that both Gibbs samplers of this folder share. It nests equation (1) of Kaufmann and Schumacher (2013), and
// equations (1) and (2) of Bai and Wang (2012) with the autoregressive errors of their section 6:
//
//   x(t) = Lambda_0 f(t) + ... + Lambda_s f(t - s) + constants + e(t)       N series, T periods
//   f(t) = Phi_1 f(t - 1) + ... + Phi_p f(t - p) + eta(t)                   k factors, eta ~ N(0, Q)
//   psi_i(L) e_i(t) = u_i(t)                                                q lags, u ~ N(0, R), R_ii = sigma_i^2
//
// L is the lag operator, and psi_i(L) = 1 - psi_i1 L - ... - psi_iq L^q. The first q periods of x are taken as given.
// F(t) stacks f(t), ..., f(t - s) and a one for any constant. It has r elements, and x(t) = Lambda F(t) + e(t).
// Bai and Wang write q for our k, h for our p, and rho for our psi.
//
// The parameters of the series are stored with a column for each series, so that SIMD runs across the series.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaled, scale } from "../../linalg/vectors";

/** Each chain starts from given factors plus noise of this size, in standard deviations. */
export const START_NOISE: f64 = 0.3;

export class FactorShape {
  /** k, the number of factors. */
  factors: i32;
  /** p, the order of the factors' VAR. */
  lags: i32;
  /** s, the number of lagged factors on which the series load. */
  loadingLags: i32;
  /** q, the order of each series' errors. */
  errorLags: i32;
  constant: bool;
  /** The periods by which the path of the factors starts before the data: max(s, p - q). */
  presample: i32;
}

/** The parameters and the factors of one draw. They are views of one row of numbers, in the order of the fields. */
@final
export class FactorState {
  /** Lambda' (r x N). Row lag k + j is factor j at that lag, and the last row holds any constants. */
  readonly loadings: Matrix;
  /** psi (q x N). */
  readonly errorSlopes: Matrix;
  /** sigma_i^2, the variances of the errors' innovations. */
  readonly variances: Vector;
  /** [Phi_1 ... Phi_p] (k x kp). */
  readonly slopes: Matrix;
  /** f (k x (presample + T)). */
  readonly factors: Matrix;

  constructor(
    cursor: Cursor,
    readonly shape: FactorShape,
    series: i32,
    periods: i32,
  ) {
    const k = shape.factors;
    this.loadings = cursor.matrix(k * (shape.loadingLags + 1) + i32(shape.constant), series);
    this.errorSlopes = cursor.matrix(shape.errorLags, series);
    this.variances = cursor.vector(series);
    this.slopes = cursor.matrix(k, k * shape.lags);
    this.factors = cursor.matrix(k, shape.presample + periods);
  }

  /** Returns F = [F(1) ... F(T)] (r x T). */
  regressors(): Matrix {
    const k = this.factors.rows;
    const presample = this.shape.presample;
    const rows = Matrix.uninitialized(this.loadings.rows, this.factors.cols - presample);
    for (let lag = 0; lag <= this.shape.loadingLags; lag++)
      rows.rowRange(lag * k, k).copyFrom(this.factors.block(0, presample - lag, k, rows.cols));
    if (this.shape.constant) rows.row(rows.rows - 1).fill(1);
    return rows;
  }

  /** Writes psi_i(L) path(t) for the T - q periods after the first q, and returns the target. */
  filterInto(target: Vector, path: Vector, i: i32): Vector {
    const q = this.shape.errorLags;
    target.copyFrom(path.part(q, target.length));
    for (let lag = 1; lag <= q; lag++)
      addScaled(target, -this.errorSlopes.get(lag - 1, i), path.part(q - lag, target.length));
    return target;
  }

  /** Returns 1 / sigma_i^2 for each series. */
  errorPrecisions(): Vector {
    const precisions = this.variances.clone();
    for (let i = 0; i < precisions.length; i++) precisions.set(i, 1 / precisions.get(i));
    return precisions;
  }

  /**
   * Changes the sign of factor j, of its loadings, and of row and column j of each Phi. The likelihood stays the same.
   */
  flip(j: i32): void {
    const k = this.factors.rows;
    const slopes = this.slopes;
    scale(this.factors.row(j), -1);
    for (let lag = 0; lag <= this.shape.loadingLags; lag++) scale(this.loadings.row(lag * k + j), -1);
    scale(slopes.row(j), -1);
    for (let c = j; c < slopes.cols; c += k) for (let i = 0; i < k; i++) slopes.set(i, c, -slopes.get(i, c));
  }
}
