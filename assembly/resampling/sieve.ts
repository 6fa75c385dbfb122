import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { copy } from "../core/vector";
import { Cholesky, logDeterminant } from "../linalg/cholesky";
import { centerRows, scaleMatrix, transpose } from "../linalg/elementwise";
import { rowGram, rowProducts } from "../linalg/long-rows";
import { addProduct } from "../linalg/products";
import { Stream } from "../random/stream";
import { lagged, runVectorAutoregression } from "../timeseries/lags";

/** [A_1 ... A_p] from the sample autocovariances, which makes the VAR stable. Null if the series are collinear. */
function yuleWalker(y: Matrix, lags: i32): Matrix | null {
  const k = y.rows;
  const toeplitz = Matrix.zeros(k * lags, k * lags);
  const right = Matrix.uninitialized(k * lags, k);
  for (let lag = 0; lag <= lags; lag++) {
    // The sum of y(t - lag) y(t)'
    const sums = rowProducts(lagged(y, lag, lag), lagged(y, lag, 0));
    if (lag > 0) right.rowRange((lag - 1) * k, k).copyFrom(sums);
    for (let i = lag; i < lags; i++) toeplitz.block(i * k, (i - lag) * k, k, k).copyFrom(sums);
  }
  const root = new Cholesky(toeplitz);
  if (!root.ok) return null;
  return transpose(root.solve(right));
}

function residualsFrom(y: Matrix, coefficients: Matrix, first: i32): Matrix {
  const residuals = lagged(y, first, 0).clone();
  for (let lag = 1; lag * y.rows <= coefficients.cols; lag++) {
    addProduct(residuals, -1, coefficients.block(0, (lag - 1) * y.rows, y.rows, y.rows), lagged(y, first, lag));
  }
  return residuals;
}

/**
 * The order from 1 to `maxLags` with the least log det + penalty / n for each coefficient, all on the same n periods.
 * The penalty is 2 for Akaike's criterion.
 */
export function chooseSieveOrder(y: Matrix, maxLags: i32, penalty: f64): i32 {
  const n = <f64>(y.cols - maxLags);
  let chosen = 1;
  let least = Infinity;
  const start = mark();
  for (let lags = 1; lags <= maxLags; lags++) {
    release(start);
    const coefficients = yuleWalker(y, lags);
    if (coefficients === null) break;
    const root = new Cholesky(scaleMatrix(rowGram(residualsFrom(y, coefficients, maxLags)), 1 / n));
    if (!root.ok) break;
    const criterion = logDeterminant(root.lower) + (penalty * <f64>(lags * y.rows * y.rows)) / n;
    if (criterion >= least) continue;
    chosen = lags;
    least = criterion;
  }
  return chosen;
}

/** The autoregressive sieve (Buhlmann 1997) of series with mean zero, which are rows. */
@final
export class Sieve {
  private constructor(
    private readonly coefficients: Matrix,
    /** These two have a row for each period. */
    private readonly history: Matrix,
    private readonly residuals: Matrix,
  ) {}

  /** Null if the series are collinear. */
  static fit(y: Matrix, lags: i32): Sieve | null {
    const coefficients = yuleWalker(y, lags);
    if (coefficients === null) return null;
    return new Sieve(coefficients, transpose(y), transpose(centerRows(residualsFrom(y, coefficients, lags))));
  }

  /** Series as long as the data. They start from a random stretch of the data, so no burn-in is needed. */
  draw(stream: Stream): Matrix {
    const k = this.history.cols;
    const n = this.history.rows;
    const lags = this.coefficients.cols / k;
    const path = Matrix.uninitialized(lags + n, k);
    path.rowRange(0, lags).copyFrom(this.history.rowRange(stream.below(n - lags + 1), lags));
    for (let t = lags; t < path.rows; t++) copy(k, this.residuals.at(stream.below(this.residuals.rows)), path.at(t));
    runVectorAutoregression(path, this.coefficients);
    return transpose(path.rowRange(lags, n));
  }
}
