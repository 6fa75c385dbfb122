// The factors given the parameters. Nothing here grows faster than the series times the periods.
import { Matrix } from "../../core/matrix";
import { addScaledAt, setSumAt } from "../../linalg/contiguous";
import { addMatrix, scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { symmetricRowProducts } from "../../linalg/long-rows";
import { crossProduct, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { BandedNormal } from "../../mcmc/banded-normal";
import { FactorState } from "./gibbs-state";

/** psi(L)'psi(L) x for each series. Its products with any regressor are those of the two after filtering. */
export function filteredTwice(x: Matrix, errorSlopes: Matrix): Matrix {
  const q = errorSlopes.rows;
  if (q === 0) return x;
  const n = x.cols - q;
  const twice = Matrix.uninitialized(x.rows, x.cols);
  const once = Matrix.zeros(1, x.cols + q);
  for (let i = 0; i < x.rows; i++) {
    for (let lag = 1; lag <= q; lag++)
      setSumAt(n, once.at(0, q), lag > 1 ? once.at(0, q) : x.at(i, q), -errorSlopes.get(lag - 1, i), x.at(i, q - lag));
    for (let lag = 1; lag <= q; lag++)
      setSumAt(x.cols, twice.at(i), lag > 1 ? twice.at(i) : once.data, -errorSlopes.get(lag - 1, i), once.at(0, lag));
  }
  return twice;
}

/** The coefficients of psi(L) L(L), from the oldest lag to the present. */
function filteredLoadings(state: FactorState, loadings: Matrix): Matrix {
  const k = state.shape.factors;
  const depth = state.shape.loadingLags + state.shape.errorLags;
  const rows = Matrix.zeros(k * (depth + 1), loadings.cols);
  for (let lag = 0; lag <= state.shape.loadingLags; lag++) {
    const own = loadings.rowRange(lag * k, k);
    addMatrix(rows.rowRange((depth - lag) * k, k), 1, own);
    for (let a = 1; a <= state.shape.errorLags; a++)
      addMatrix(rows.rowRange((depth - lag - a) * k, k), -1, weighColumns(own, state.errorSlopes.row(a - 1)));
  }
  return rows;
}

/** [-Phi_p ... -Phi_1 I], which makes a window of the path its last shock. */
function shockMap(slopes: Matrix): Matrix {
  const k = slopes.rows;
  const map = Matrix.uninitialized(k, slopes.cols + k);
  for (let first = 0; first < slopes.cols; first += k)
    scaleMatrix(map.block(0, slopes.cols - k - first, k, k).copyFrom(slopes.block(0, first, k, k)), -1);
  map.block(0, slopes.cols, k, k).copyFrom(Matrix.identity(k));
  return map;
}

/**
 * The posterior of the path, period after period. `twice` is from filteredTwice, and `weighted` is the loadings times the errors' precision.
 * `initial` is the precision of the periods that start the VAR. Null if the posterior is not proper.
 */
export function pathPosterior(
  state: FactorState,
  twice: Matrix,
  weighted: Matrix,
  shockPrecision: Matrix,
  initial: Matrix,
): BandedNormal | null {
  const shape = state.shape;
  const k = shape.factors;
  const length = state.factors.cols;
  const path = new BandedNormal(k * length, k * (max(shape.lags, shape.loadingLags + shape.errorLags) + 1) - 1);
  const map = shockMap(state.slopes);
  path.addRepeated(initial, 0, k, i32(shape.lags > 0));
  path.addRepeated(crossProduct(map, product(shockPrecision, map)), 0, k, length - shape.lags);
  const information = symmetricRowProducts(filteredLoadings(state, state.loadings), filteredLoadings(state, weighted));
  path.addRepeated(information, k * (shape.presample - shape.loadingLags), k, twice.cols - shape.errorLags);
  const scores = combineRows(weighted, twice);
  for (let lag = 0; lag <= shape.loadingLags; lag++)
    addScaledAt(
      k * twice.cols,
      path.linear.at(k * (shape.presample - lag)),
      1,
      transpose(scores.rowRange(lag * k, k)).data,
    );
  return path.factor() ? path : null;
}
