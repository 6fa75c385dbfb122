// x(t) = L_0 f(t) + ... + L_s f(t - s) + e(t), where f is a VAR and each e an autoregression, given the first values of x.
// Series are columns of the parameters, so that SIMD runs across them.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scale } from "../../linalg/vectors";

export class FactorShape {
  factors: i32;
  /** Of the VAR, of the loadings and of the errors. */
  lags: i32;
  loadingLags: i32;
  errorLags: i32;
  constant: bool;
  /** The periods of the factors before the data's first. */
  presample: i32;
}

/** Views of one row of numbers, in the order of the fields. */
@final
export class FactorState {
  /** A row for each lag and factor, and then one for any constant. */
  readonly loadings: Matrix;
  readonly errorSlopes: Matrix;
  /** Of the errors' innovations. */
  readonly variances: Vector;
  readonly slopes: Matrix;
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

  /** What the loadings multiply, over the data's periods. */
  regressors(): Matrix {
    const k = this.factors.rows;
    const presample = this.shape.presample;
    const rows = Matrix.uninitialized(this.loadings.rows, this.factors.cols - presample);
    for (let lag = 0; lag <= this.shape.loadingLags; lag++)
      rows.rowRange(lag * k, k).copyFrom(this.factors.block(0, presample - lag, k, rows.cols));
    if (this.shape.constant) rows.row(rows.rows - 1).fill(1);
    return rows;
  }

  /** Changes the sign of a factor, which leaves the likelihood as it is. */
  flip(j: i32): void {
    const k = this.factors.rows;
    const slopes = this.slopes;
    scale(this.factors.row(j), -1);
    for (let lag = 0; lag <= this.shape.loadingLags; lag++) scale(this.loadings.row(lag * k + j), -1);
    scale(slopes.row(j), -1);
    for (let c = j; c < slopes.cols; c += k) for (let i = 0; i < k; i++) slopes.set(i, c, -slopes.get(i, c));
  }
}
