// The monthly series with their gaps filled, for the approximate likelihood of band-model.ts. A factor often follows a
// few series that move almost as one, and a gap filled by the mean would set them far apart. So each series is taken as
//   x_t = rho x_{t-1} + s e_t,    e_t ~ N(0, R),
// and a missing e is replaced by its expectation given the other series' e in that month.
import { mark, release } from "../../core/arena";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, gatherRows, scaleBothSides } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { gram } from "../../linalg/products";
import { scale, scatter } from "../../linalg/vectors";
import { autocorrelation } from "../../statistics/autocorrelation";

/** R takes time with the cube of the series. Beyond this many it is not formed, and a missing e is zero. */
const MAX_CORRELATED_SERIES = 600;
/** This is added to the diagonal of R, which is singular if there are more series than months. */
const RIDGE: f64 = 0.05;

function withZerosInGaps(y: Matrix): Matrix {
  const filled = y.clone();
  const cells = filled.flat();
  for (let at = 0; at < cells.length; at++) if (isNaN(cells.get(at))) cells.set(at, 0);
  return filled;
}

/** The correlations of columns with a mean of zero, and zeros in their gaps. A column of zeros is uncorrelated. */
function correlationsOf(x: Matrix): Matrix {
  const moments = addToDiagonal(gram(x), f64.EPSILON);
  const weights = moments.diagonal().clone();
  for (let i = 0; i < weights.length; i++) weights.set(i, 1 / sqrt(weights.get(i)));
  return scaleBothSides(moments, weights);
}

@final
export class FilledSeries {
  /** x, without gaps (T x N) */
  readonly values: Matrix;
  /** rho of each series */
  readonly persistence: Vector;
  /** R (N x N), or null if the series are too many. */
  readonly correlations: Matrix | null;

  /** `y` (T x N) is standardized, with NaN in its gaps. */
  constructor(y: Matrix) {
    const values = withZerosInGaps(y);
    const persistence = Vector.zeros(y.cols);
    const deviations = Vector.zeros(y.cols);
    const innovations = Matrix.zeros(y.rows, y.cols);
    for (let i = 0; i < y.cols; i++) {
      const rho = autocorrelation(values.column(i), 1);
      persistence.set(i, rho);
      deviations.set(i, sqrt(1 - rho * rho));
      for (let t = 1; t < y.rows; t++) {
        const innovation = (y.get(t, i) - rho * y.get(t - 1, i)) / deviations.get(i);
        if (!isNaN(innovation)) innovations.set(t, i, innovation);
      }
    }
    const correlations: Matrix | null = y.cols <= MAX_CORRELATED_SERIES ? correlationsOf(innovations) : null;
    const precision: Matrix | null = correlations
      ? new Cholesky(addToDiagonal(correlations.clone(), RIDGE)).inverse()
      : null;
    for (let t = 1; t < y.rows; t++) {
      const start = mark();
      const isMissing = new Int32Array(y.cols);
      for (let i = 0; i < y.cols; i++) isMissing[i] = i32(isNaN(y.get(t, i)));
      const missing = positionsOf(isMissing);
      const e = innovations.row(t);
      if (precision && missing.length > 0) expectMissing(e, missing, precision);
      for (let k = 0; k < missing.length; k++) {
        const i = missing[k];
        values.set(t, i, persistence.get(i) * values.get(t - 1, i) + deviations.get(i) * e.get(i));
      }
      release(start);
    }
    this.values = values;
    this.persistence = persistence;
    this.correlations = correlations;
  }
}

/** e_m <- -K_mm^-1 K_mo e_o, where K = R^-1, for the missing elements m, which are zero, and the others o. */
function expectMissing(e: Vector, missing: Int32Array, precision: Matrix): void {
  const pull = scale(apply(gatherRows(precision, missing), e), -1);
  scatter(e, missing, new Cholesky(precision.select(missing, missing)).solveVector(pull));
}
