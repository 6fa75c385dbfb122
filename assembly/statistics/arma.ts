// ARMA processes: (1 - ar(L)) w = (1 + ma(L)) shocks.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { factorBanded } from "../linalg/banded";
import { solveLyapunov } from "../linalg/lyapunov";
import { addRankOne, apply } from "../linalg/matrix-vector";
import { addScaled } from "../linalg/vectors";

/** The Cholesky factor of this many periods has all but settled, unless a root is on the unit circle. */
const FACTORED_PERIODS = 4000;

/** In Harvey's (1989) state form, whose first state is w. The shocks have unit variance. */
@final
export class Arma {
  readonly transition: Matrix;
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

  /** For the lags 0 to count - 1. Null if there is no stationary distribution. */
  autocovariances(count: i32): Vector | null {
    const covariance = solveLyapunov(this.transition, this.noise);
    if (covariance === null) return null;
    const found = Vector.uninitialized(count);
    for (let lag = 0, column = covariance.column(0); lag < count; lag++, column = apply(this.transition, column))
      found.set(lag, column.get(0));
    return found;
  }
}

export function multiplyPolynomials(a: Vector, b: Vector): Vector {
  const c = Vector.zeros(a.length + b.length - 1);
  for (let j = 0; j < b.length; j++) addScaled(c.part(j, a.length), b.get(j), a);
  return c;
}

/** The invertible moving average with these autocovariances, as its shocks' weights at the lags 0, 1, ... Null if there is none. */
export function movingAverageOf(autocovariances: Vector): Vector | null {
  const order = autocovariances.length - 1;
  const band = Matrix.uninitialized(FACTORED_PERIODS, order + 1);
  for (let t = 0; t < band.rows; t++)
    for (let lag = 0; lag <= order; lag++) band.set(t, order - lag, autocovariances.get(lag));
  if (factorBanded(band) >= 0) return null;
  const weights = Vector.uninitialized(order + 1);
  for (let lag = 0; lag <= order; lag++) weights.set(lag, band.get(band.rows - 1, order - lag));
  return weights;
}
