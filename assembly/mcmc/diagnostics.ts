// Split R-hat and effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Burkner 2021).
// The chains are split into M halves of n draws, S = M n in all. W is the mean of the halves' variances, and B / n the
// variance of their means. Then
//   var+  = (n - 1) W / n + B / n,   R-hat = sqrt(var+ / W),
//   rho_t = 1 - (W - the halves' mean autocovariance at lag t) / var+,
//   size  = S / tau,   tau = -1 + 2 sum over k of (rho_2k + rho_2k+1).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "../linalg/contiguous";
import { convolveRows } from "../linalg/convolution";
import { demean, dot } from "../linalg/vectors";

/** From this lag on, all autocovariances are found at once by a convolution. */
const DIRECT_LAGS = 500;

/** The two halves of each chain. The middle draw of an odd number is left out. */
@final
export class SplitChains {
  /** Each row is a half, less its mean. */
  private readonly halves: Matrix;
  /** W */
  private readonly within: f64;
  /** var+ */
  private readonly pooled: f64;
  private products: Vector | null = null;

  constructor(draws: Vector, chains: i32) {
    const length = draws.length / chains;
    const n = length >> 1;
    const halves = Matrix.uninitialized(2 * chains, n);
    const means = Vector.uninitialized(halves.rows);
    for (let j = 0; j < halves.rows; j++)
      means.set(j, demean(halves.row(j).copyFrom(draws.part((j >> 1) * length + (j & 1) * (length - n), n))));
    demean(means);
    const squares = dot(halves.flat(), halves.flat()) / <f64>halves.rows;
    this.halves = halves;
    this.within = squares / <f64>(n - 1);
    this.pooled = squares / <f64>n + dot(means, means) / <f64>(means.length - 1);
  }

  get rHat(): f64 {
    return sqrt(this.pooled / this.within);
  }

  /**
   * The sum for tau is Geyer's (1992) initial monotone sequence: no pair may exceed the one before, and the first that is not
   * positive ends the sum. The size is at most S log10(S), since negative correlations make tau unstable. It is NaN for constant draws.
   */
  effectiveSize(): f64 {
    const total = <f64>(this.halves.rows * this.halves.cols);
    let tau: f64 = -1;
    for (let lag = 0, pair = Infinity; lag + 1 < this.halves.cols; lag += 2) {
      pair = min(pair, (lag > 0 ? this.correlation(lag) : 1) + this.correlation(lag + 1));
      if (!(pair > 0)) break;
      tau += 2 * pair;
    }
    return this.pooled > 0 ? total / max(tau, 1 / Math.log10(total)) : NaN;
  }

  private correlation(lag: i32): f64 {
    const halves = this.halves;
    let total: f64 = 0;
    if (lag >= DIRECT_LAGS) total = this.allProducts().get(halves.cols - 1 - lag);
    else for (let j = 0; j < halves.rows; j++) total += dotAt(halves.cols - lag, halves.at(j), halves.at(j, lag));
    return 1 - (this.within - total / <f64>(halves.rows * halves.cols)) / this.pooled;
  }

  /** The products x_t x_{t+lag}, summed over t and over the halves, for every lag from the last to the first. */
  private allProducts(): Vector {
    const known = this.products;
    if (known) return known;
    const n = this.halves.cols;
    const products = Vector.zeros(n);
    const reversed = Vector.uninitialized(n);
    for (let j = 0; j < this.halves.rows; j++) {
      for (let t = 0; t < n; t++) reversed.set(t, this.halves.get(j, n - 1 - t));
      const lagProducts = convolveRows(this.halves.rowRange(j, 1), reversed);
      for (let t = 0; t < n; t++) products.add(t, lagProducts.get(0, t));
    }
    this.products = products;
    return products;
  }
}

/** Replaces the values by the normal scores of their ranks. Ties share their mean rank r, counted from 0, whose score is `scores[2 r]`. */
export function normalizeRanks(x: Vector, order: Int32Array, scores: Vector): Vector {
  for (let first = 0, end = 0; first < x.length; first = end) {
    const value = x.get(order[first]);
    while (end < x.length && x.get(order[end]) === value) end++;
    for (let r = first; r < end; r++) x.set(order[r], scores.get(first + end - 1));
  }
  return x;
}
