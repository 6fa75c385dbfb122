import { Matrix } from "../core/matrix";
import { copy } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { centerRows, transpose } from "../linalg/elementwise";
import { rowProducts } from "../linalg/long-rows";
import { drawPositions } from "../random/positions";
import { Stream } from "../random/stream";
import { lagLogDeterminants } from "../statistics/lag-order";
import { lagged } from "../statistics/lags";
import { lagResiduals, VarRecursion } from "../statistics/var-recursion";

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

/**
 * The order from 1 to `maxLags` with the least log det + penalty / n for each coefficient, by least squares on the same n periods.
 * The penalty is 2 for Akaike's criterion.
 */
export function chooseSieveOrder(y: Matrix, maxLags: i32, penalty: f64): i32 {
  const criteria = lagLogDeterminants(y, Matrix.zeros(0, y.cols), maxLags);
  let chosen = 1;
  for (let lags = 1; lags <= maxLags; lags++) {
    criteria.add(lags, (penalty * <f64>(lags * y.rows * y.rows)) / <f64>(y.cols - maxLags));
    if (criteria.get(lags) < criteria.get(chosen)) chosen = lags;
  }
  return chosen;
}

/** The autoregressive sieve (Buhlmann 1997) of series with mean zero, which are rows. */
@final
export class Sieve {
  private constructor(
    private readonly recursion: VarRecursion,
    /** These two have a row for each period. */
    private readonly history: Matrix,
    private readonly residuals: Matrix,
  ) {}

  /** Null if the series are collinear. */
  static fit(y: Matrix, lags: i32): Sieve | null {
    const coefficients = yuleWalker(y, lags);
    if (coefficients === null) return null;
    const recursion = new VarRecursion(coefficients);
    return new Sieve(
      recursion,
      recursion.byPeriod(y),
      recursion.byPeriod(centerRows(lagResiduals(y, coefficients, lags))),
    );
  }

  /** Series of n periods. They start from a random stretch of the data, so no burn-in is needed. */
  draw(stream: Stream, n: i32): Matrix {
    const lags = this.recursion.lags;
    const width = this.history.cols;
    const path = Matrix.uninitialized(lags + n, width);
    path.rowRange(0, lags).copyFrom(this.history.rowRange(stream.below(this.history.rows - lags + 1), lags));
    const positions = drawPositions(stream, this.residuals.rows, n);
    for (let t = 0; t < n; t++) copy(width, this.residuals.at(positions[t]), path.at(lags + t));
    return this.recursion.bySeries(this.recursion.run(path).rowRange(lags, n));
  }
}
