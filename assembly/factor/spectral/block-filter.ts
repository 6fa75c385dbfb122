// A(L) of Forni, Hallin, Lippi and Zaffaroni (2017): a VAR for the common components of each block of q + 1 series.

import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addToDiagonal, gatherRows, trace, transpose, weighColumns } from "../../linalg/elementwise";
import { addOuterProduct } from "../../linalg/products";
import { largestRoot } from "../../statistics/companion";
import { lagged } from "../../statistics/lags";
import { lagResiduals, VarRecursion } from "../../statistics/var-recursion";

/** A block has fewer shocks than series, so its moments may be all but singular. This share of their mean variance is added. */
const RIDGE: f64 = 1e-10;

export class CommonMoments {
  /** C_0, C_1, ... */
  autocovariances!: Matrix[];
  idiosyncraticVariances!: Vector;
}

export class BlockOrder {
  /** The order, or with a penalty the largest one. */
  lags: i32;
  /** For each coefficient, beside the log determinant; zero for a fixed order. */
  penalty: f64;
}

/**
 * The Yule-Walker slopes of the best stable order; none if there is no such order. The criterion counts the idiosyncratic
 * variance that the filter passes on: the common errors' covariance alone is singular in the limit, and favors the longest order.
 */
function fitBlock(moments: CommonMoments, members: Int32Array, order: BlockOrder): Matrix {
  const k = members.length;
  const autocovariances = moments.autocovariances;
  const toeplitz = Matrix.uninitialized(k * order.lags, k * order.lags);
  const right = Matrix.uninitialized(k, toeplitz.cols);
  const variance = autocovariances[0].select(members, members);
  addToDiagonal(variance, (RIDGE * trace(variance)) / <f64>k);
  for (let lag = 0; lag <= order.lags; lag++) {
    const own = lag > 0 ? autocovariances[lag].select(members, members) : variance;
    if (lag > 0) right.block(0, (lag - 1) * k, k, k).copyFrom(own);
    for (let i = lag; i < order.lags; i++) toeplitz.block(i * k, (i - lag) * k, k, k).copyFrom(transpose(own));
  }
  let best = Matrix.zeros(k, 0);
  let least = Infinity;
  for (let lags = order.lags; lags > 0 && (order.penalty > 0 || best.cols === 0); lags--) {
    const root = new Cholesky(toeplitz.block(0, 0, k * lags, k * lags));
    if (!root.ok) continue;
    const slopes = transpose(root.solve(transpose(right.block(0, 0, k, k * lags))));
    const noise = Vector.uninitialized(slopes.cols);
    for (let j = 0; j < noise.length; j++) noise.set(j, moments.idiosyncraticVariances.get(members[j % k]));
    const filtered = addOuterProduct(variance.clone(), 1, weighColumns(slopes.clone(), noise), slopes);
    for (let i = 0; i < k; i++) filtered.add(i, i, noise.get(i));
    const errors = new Cholesky(addOuterProduct(filtered, -1, slopes, right.block(0, 0, k, k * lags)));
    const criterion = errors.ok ? logDeterminant(errors.lower) + order.penalty * <f64>(lags * k * k) : Infinity;
    if (criterion >= least || largestRoot(slopes) >= 1) continue;
    least = criterion;
    best = slopes;
  }
  return best;
}

/** Series are rows, in their own order, and are zero before their first period. */
@final
export class BlockFilter {
  private readonly members: Int32Array[] = [];
  private readonly slopes: Matrix[] = [];

  /** Blocks are runs of the permutation, and the last takes the remainder. */
  constructor(moments: CommonMoments, permutation: Int32Array, size: i32, order: BlockOrder) {
    for (let first = 0; first + size <= permutation.length; first += size) {
      const members = permutation.subarray(
        first,
        first + 2 * size <= permutation.length ? first + size : permutation.length,
      );
      this.members.push(members);
      this.slopes.push(fitBlock(moments, members, order));
    }
  }

  /** Returns A(L) x or, with `inverts`, A(L)^-1 x. */
  apply(x: Matrix, inverts: bool): Matrix {
    const result = x.clone();
    for (let b = 0; b < this.members.length; b++) {
      const members = this.members[b];
      const slopes = this.slopes[b];
      const lags = slopes.cols / slopes.rows;
      if (lags === 0) continue;
      const start = mark();
      const padded = Matrix.zeros(members.length, lags + x.cols);
      lagged(padded, lags, 0).copyFrom(gatherRows(x, members));
      const recursion = new VarRecursion(slopes);
      const found = inverts
        ? lagged(recursion.bySeries(recursion.run(recursion.byPeriod(padded))), lags, 0)
        : lagResiduals(padded, slopes, lags);
      for (let i = 0; i < members.length; i++) result.row(members[i]).copyFrom(found.row(i));
      release(start);
    }
    return result;
  }
}
