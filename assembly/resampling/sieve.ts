// The autoregressive sieve bootstrap (Buhlmann 1997), for k series with mean zero, which are rows. It approximates them by
//
//   y(t) = A_1 y(t - 1) + ... + A_p y(t - p) + e(t),
//
// estimated by Yule-Walker, and builds each draw from centered residuals that are drawn with replacement.
// The paper lets a draw run in until it is stationary. We start it from p consecutive observations, which needs no burn-in.
import { Matrix } from "../core/matrix";
import { copy } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { centerRows, transpose } from "../linalg/elementwise";
import { rowProducts } from "../linalg/long-rows";
import { drawPositions } from "../random/positions";
import { Stream } from "../random/stream";
import { lagLogDeterminants, orderByCriterion } from "../statistics/lag-order";
import { lagged } from "../statistics/lags";
import { lagResiduals, VarRecursion } from "../statistics/var-recursion";

/**
 * Solves W [A_1 ... A_p]' = [G_1; ...; G_p]    (kp x k), where G_j is the sum of y(t - j) y(t)', and block (i, j) of W is
 * G_{i-j} for i >= j. The VAR that results is always stable. Returns null if the series are collinear.
 */
function yuleWalker(y: Matrix, lags: i32): Matrix | null {
  const k = y.rows;
  const toeplitz = Matrix.zeros(k * lags, k * lags);
  const right = Matrix.uninitialized(k * lags, k);
  for (let lag = 0; lag <= lags; lag++) {
    const sums = rowProducts(lagged(y, lag, lag), lagged(y, lag, 0));
    if (lag > 0) right.rowRange((lag - 1) * k, k).copyFrom(sums);
    for (let i = lag; i < lags; i++) toeplitz.block(i * k, (i - lag) * k, k, k).copyFrom(sums);
  }
  // The factorization reads only the lower triangle of W.
  const root = new Cholesky(toeplitz);
  if (!root.ok) return null;
  return transpose(root.solve(right));
}

/**
 * Returns the p from 1 to `maxLags` with the least log det Sigma(p) + penalty p k^2 / n, by least squares on the n periods
 * that all orders can use. The penalty is 2 for Akaike's criterion.
 */
export function chooseSieveOrder(y: Matrix, maxLags: i32, penalty: f64): i32 {
  const noTerms = Matrix.zeros(0, y.cols);
  return orderByCriterion(lagLogDeterminants(y, noTerms, maxLags), 1, penalty, y.rows, y.cols - maxLags);
}

@final
export class Sieve {
  private constructor(
    private readonly recursion: VarRecursion,
    /** The data and the centered residuals, each with a row for each period. */
    private readonly history: Matrix,
    private readonly residuals: Matrix,
  ) {}

  /** Returns null if the series are collinear. */
  static fit(y: Matrix, lags: i32): Sieve | null {
    const coefficients = yuleWalker(y, lags);
    if (coefficients === null) return null;
    const recursion = new VarRecursion(coefficients);
    const residuals = centerRows(lagResiduals(y, coefficients, lags));
    return new Sieve(recursion, recursion.byPeriod(y), recursion.byPeriod(residuals));
  }

  /** Returns one draw (k x n). The p observations that start it are not part of it. */
  draw(stream: Stream, n: i32): Matrix {
    const lags = this.recursion.lags;
    const width = this.history.cols;
    const path = Matrix.uninitialized(lags + n, width);
    const first = stream.below(this.history.rows - lags + 1);
    path.rowRange(0, lags).copyFrom(this.history.rowRange(first, lags));
    const positions = drawPositions(stream, this.residuals.rows, n);
    for (let t = 0; t < n; t++) copy(width, this.residuals.at(positions[t]), path.at(lags + t));
    return this.recursion.bySeries(this.recursion.run(path).rowRange(lags, n));
  }
}
