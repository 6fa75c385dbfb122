// The block-diagonal filter A(L) of Forni, Hallin, Lippi and Zaffaroni (2017): equation (6) and step 4 of Trucios et al. (2019).
//
// With q shocks, the common components of any block of q + 1 series follow a VAR of finite order p. Its slopes come from the block's
// common autocovariances C_k by the Yule-Walker equations
//   [A_1 ... A_p] = [C_1 ... C_p] W^-1,    where block (i, j) of W is C_(j-i).
//
// The paper chooses p by AIC or BIC, and does not say on which errors. The covariance of the common errors is singular in the limit,
// and so always favors the longest order. We use that of the filtered series, which adds the idiosyncratic variance that the filter
// passes on. Orders whose VAR is not stable are passed over, since the filter has to be inverted.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addToDiagonal, gatherRows, trace, transpose, weighColumns } from "../../linalg/elementwise";
import { addOuterProduct } from "../../linalg/products";
import { largestRoot } from "../../statistics/companion";
import { lagged } from "../../statistics/lags";
import { lagResiduals, VarRecursion } from "../../statistics/var-recursion";

/**
 * A block has fewer shocks than series, so its moments may be all but singular. This share of the mean variance is
 * added to the diagonal of C_0.
 */
const RIDGE: f64 = 1e-10;

export class CommonMoments {
  /** C_0, C_1, ..., for all n series. */
  autocovariances!: Matrix[];
  idiosyncraticVariances!: Vector;
}

export class BlockOrder {
  /** The order p or, if there is a penalty, the largest that is tried. */
  lags: i32;
  /** What the criterion adds to the log determinant for each coefficient. It is zero for a fixed order. */
  penalty: f64;
}

/**
 * Returns [A_1 ... A_p] for the best stable order, or no columns if none is stable. A fixed order that is not stable gives way to
 * the longest one below it that is.
 */
function fitBlock(moments: CommonMoments, members: Int32Array, order: BlockOrder): Matrix {
  const k = members.length;
  const autocovariances = moments.autocovariances;
  // W, of which Cholesky needs only the lower triangle, and [C_1 ... C_p] are built once for the longest order.
  const toeplitz = Matrix.uninitialized(k * order.lags, k * order.lags);
  const withLags = Matrix.uninitialized(k, toeplitz.cols);
  const variance = autocovariances[0].select(members, members);
  addToDiagonal(variance, (RIDGE * trace(variance)) / <f64>k);
  for (let lag = 0; lag <= order.lags; lag++) {
    const atLag = lag > 0 ? autocovariances[lag].select(members, members) : variance;
    if (lag > 0) withLags.block(0, (lag - 1) * k, k, k).copyFrom(atLag);
    for (let i = lag; i < order.lags; i++) toeplitz.block(i * k, (i - lag) * k, k, k).copyFrom(transpose(atLag));
  }
  let best = Matrix.zeros(k, 0);
  let least = Infinity;
  for (let lags = order.lags; lags > 0 && (order.penalty > 0 || best.cols === 0); lags--) {
    const root = new Cholesky(toeplitz.block(0, 0, k * lags, k * lags));
    if (!root.ok) continue;
    const covariances = withLags.block(0, 0, k, k * lags);
    const slopes = transpose(root.solve(transpose(covariances)));
    // With D the diagonal of idiosyncratic variances, the filtered series have the covariance
    //   C_0 + sum over j of A_j D A_j' + D - sum over j of A_j C_j'    (k x k)
    const idiosyncratic = Vector.uninitialized(slopes.cols);
    for (let j = 0; j < idiosyncratic.length; j++)
      idiosyncratic.set(j, moments.idiosyncraticVariances.get(members[j % k]));
    const filtered = addOuterProduct(variance.clone(), 1, weighColumns(slopes.clone(), idiosyncratic), slopes);
    for (let i = 0; i < k; i++) filtered.add(i, i, idiosyncratic.get(i));
    const errors = new Cholesky(addOuterProduct(filtered, -1, slopes, covariances));
    const criterion = errors.ok ? logDeterminant(errors.lower) + order.penalty * <f64>(lags * k * k) : Infinity;
    if (criterion >= least || largestRoot(slopes) >= 1) continue;
    least = criterion;
    best = slopes;
  }
  return best;
}

enum Direction {
  Filter,
  Invert,
}

/** A(L) for one permutation. It acts on series in rows, in their original order, which it takes as zero before the first period. */
@final
export class BlockFilter {
  private readonly members: Int32Array[] = [];
  private readonly slopes: Matrix[] = [];

  /** Each block is a run of `size` series in the permutation. The last block also takes those that are left over. */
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

  /** The share of the blocks whose VAR has fewer than `lags` lags. */
  shortenedShare(lags: i32): f64 {
    let shortened = 0;
    for (let b = 0; b < this.slopes.length; b++) if (this.slopes[b].cols < lags * this.slopes[b].rows) shortened++;
    return <f64>shortened / <f64>this.slopes.length;
  }

  /** Returns A(L) x. */
  apply(x: Matrix): Matrix {
    return this.run(x, Direction.Filter);
  }

  /** Returns A(L)^-1 x, by running each block's VAR on x. */
  invert(x: Matrix): Matrix {
    return this.run(x, Direction.Invert);
  }

  private run(x: Matrix, direction: Direction): Matrix {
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
      const output =
        direction === Direction.Invert
          ? lagged(recursion.bySeries(recursion.run(recursion.byPeriod(padded))), lags, 0)
          : lagResiduals(padded, slopes, lags);
      for (let i = 0; i < members.length; i++) result.row(members[i]).copyFrom(output.row(i));
      release(start);
    }
    return result;
  }
}
