// The posterior of the whole path of the factors given the parameters, in the banded form of Chan and Jeliazkov (2009).
// Kaufmann and Schumacher (2013, equations 42 to 48) stack the filtered series psi(L) x(t) in X, and the factors in f:
//
//   X = Lambda~ f + u,    u ~ N(0, I kron R)         a row of blocks of Lambda~ holds psi(L) Lambda(L)
//   Phi~ f = eta,         eta ~ N(0, S)              a row of blocks of Phi~ holds I - Phi_1 L - ... - Phi_p L^p
//
//   f | X ~ N(K^-1 c, K^-1),    K = Phi~' S^-1 Phi~ + Lambda~' (I kron R^-1) Lambda~,    c = Lambda~' (I kron R^-1) X
//
// S holds the covariance of the p periods that start the VAR, and then Q for each later period. Every period adds the
// same small matrices to K, so the stacked ones are never formed, and no work grows faster than N T.
// Bai and Wang (2012, section 4.1) draw from this distribution by forward filtering and backward sampling. The banded
// Cholesky factor is faster, and is positive definite by construction. The other symbols are those of gibbs-state.ts.
import { Matrix } from "../../core/matrix";
import { addScaledAt } from "../../linalg/contiguous";
import { addMatrix, scaleMatrix, transpose, transposeInto, weighColumns } from "../../linalg/elementwise";
import { symmetricRowProducts } from "../../linalg/long-rows";
import { crossProduct, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Stream } from "../../random/stream";
import { FactorState } from "./gibbs-state";

/** Returns the transposed coefficients of psi(L) Lambda(L), from the oldest lag to the present (k (s + q + 1) x N). */
function filteredLoadings(state: FactorState, loadings: Matrix): Matrix {
  const k = state.shape.factors;
  const degree = state.shape.loadingLags + state.shape.errorLags;
  const coefficients = Matrix.zeros(k * (degree + 1), loadings.cols);
  for (let lag = 0; lag <= state.shape.loadingLags; lag++) {
    const atLag = loadings.rowRange(lag * k, k);
    addMatrix(coefficients.rowRange((degree - lag) * k, k), 1, atLag);
    for (let a = 1; a <= state.shape.errorLags; a++)
      addMatrix(
        coefficients.rowRange((degree - lag - a) * k, k),
        -1,
        weighColumns(atLag, state.errorSlopes.row(a - 1)),
      );
  }
  return coefficients;
}

/** Returns [-Phi_p ... -Phi_1 I] (k x k (p + 1)), which maps f(t - p), ..., f(t) to the shock eta(t). */
function shockMap(slopes: Matrix): Matrix {
  const k = slopes.rows;
  const map = Matrix.uninitialized(k, slopes.cols + k);
  for (let first = 0; first < slopes.cols; first += k)
    scaleMatrix(map.block(0, slopes.cols - k - first, k, k).copyFrom(slopes.block(0, first, k, k)), -1);
  map.block(0, slopes.cols, k, k).copyFrom(Matrix.identity(k));
  return map;
}

/**
 * Returns K and c, not yet factored, with the factors of one period after those of the one before.
 * @param twice - the result of filteredTwice, for the series less any constants
 * @param weightedLoadings - Lambda' R^-1 (r x N)
 * @param shockPrecision - Q^-1 (k x k)
 * @param initialPrecision - the precision of the p periods that start the VAR (kp x kp)
 */
export function pathDensity(
  state: FactorState,
  twice: Matrix,
  weightedLoadings: Matrix,
  shockPrecision: Matrix,
  initialPrecision: Matrix,
): BandedNormal {
  const shape = state.shape;
  const k = shape.factors;
  const periods = state.factors.cols;
  const subdiagonals = k * (max(shape.lags, shape.loadingLags + shape.errorLags) + 1) - 1;
  const path = new BandedNormal(k * periods, subdiagonals);

  // K = Phi~' S^-1 Phi~. The start enters once if there is a VAR, and each later period adds map' Q^-1 map.
  const map = shockMap(state.slopes);
  path.addRepeated(initialPrecision, 0, k, i32(shape.lags > 0));
  path.addRepeated(crossProduct(map, product(shockPrecision, map)), 0, k, periods - shape.lags);

  // K += Lambda~' (I kron R^-1) Lambda~. Each of the T - q filtered periods adds one window of s + q + 1 periods.
  const filtered = filteredLoadings(state, state.loadings);
  const information = symmetricRowProducts(filtered, filteredLoadings(state, weightedLoadings));
  path.addRepeated(information, k * (shape.presample - shape.loadingLags), k, twice.cols - shape.errorLags);

  // c(t) = sum over the lags j of Lambda_j' R^-1 twice(t + j)
  const scores = combineRows(weightedLoadings, twice);
  for (let lag = 0; lag <= shape.loadingLags; lag++) {
    const byPeriod = transpose(scores.rowRange(lag * k, k));
    addScaledAt(k * twice.cols, path.linear.at(k * (shape.presample - lag)), 1, byPeriod.data);
  }
  return path;
}

/** Changes a density that is not yet factored as if 1 / sigma_i^2 were larger by the given amount, and returns it. */
export function addSeriesPrecision(
  path: BandedNormal,
  state: FactorState,
  twice: Matrix,
  i: i32,
  amount: f64,
): BandedNormal {
  const shape = state.shape;
  const k = shape.factors;
  const filtered = Matrix.ofRow(filteredLoadings(state, state.loadings).column(i));
  const information = scaleMatrix(crossProduct(filtered, filtered), amount);
  path.addRepeated(information, k * (shape.presample - shape.loadingLags), k, twice.cols - shape.errorLags);
  for (let lag = 0; lag <= shape.loadingLags; lag++) {
    for (let j = 0; j < k; j++) {
      const weight = amount * state.loadings.get(lag * k + j, i);
      for (let t = 0; t < twice.cols; t++)
        path.linear.add(k * (shape.presample - lag + t) + j, weight * twice.get(i, t));
    }
  }
  return path;
}

/** Replaces the factors of the state by a draw from their posterior. */
export function drawFactors(state: FactorState, path: BandedNormal, stream: Stream): void {
  const byPeriod = Matrix.over(path.draw(stream), state.factors.cols, state.factors.rows);
  transposeInto(state.factors, byPeriod);
}

/**
 * Adds the mean of a density that is not yet factored to the factors of the state. That mean is linear in the series, and
 * K does not depend on them. So if the density is that of a change in the series, a draw given the old series becomes
 * one given the new.
 */
export function shiftFactors(state: FactorState, change: BandedNormal): void {
  if (!change.factor()) return;
  addMatrix(state.factors, 1, transpose(Matrix.over(change.mean(), state.factors.cols, state.factors.rows)));
}
