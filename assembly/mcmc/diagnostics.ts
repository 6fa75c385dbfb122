// Split R-hat and effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Burkner 2021).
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
  private readonly halves: Matrix;
  private readonly within: f64;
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

  /** By Geyer's (1992) initial monotone sequence. NaN for constant draws. */
  effectiveSize(): f64 {
    const total = <f64>(this.halves.rows * this.halves.cols);
    let time: f64 = -1;
    for (let lag = 0, least = Infinity; lag + 1 < this.halves.cols; lag += 2) {
      least = min(least, (lag > 0 ? this.correlation(lag) : 1) + this.correlation(lag + 1));
      if (!(least > 0)) break;
      time += 2 * least;
    }
    return this.pooled > 0 ? total / max(time, 1 / Math.log10(total)) : NaN;
  }

  private correlation(lag: i32): f64 {
    const halves = this.halves;
    let total: f64 = 0;
    if (lag >= DIRECT_LAGS) total = this.allProducts().get(halves.cols - 1 - lag);
    else for (let j = 0; j < halves.rows; j++) total += dotAt(halves.cols - lag, halves.at(j), halves.at(j, lag));
    return 1 - (this.within - total / <f64>(halves.rows * halves.cols)) / this.pooled;
  }

  /** From the last lag to the first. */
  private allProducts(): Vector {
    const known = this.products;
    if (known) return known;
    const n = this.halves.cols;
    const products = Vector.zeros(n);
    const reversed = Vector.uninitialized(n);
    for (let j = 0; j < this.halves.rows; j++) {
      for (let t = 0; t < n; t++) reversed.set(t, this.halves.get(j, n - 1 - t));
      const own = convolveRows(this.halves.rowRange(j, 1), reversed);
      for (let t = 0; t < n; t++) products.add(t, own.get(0, t));
    }
    this.products = products;
    return products;
  }
}

/** Replaces the values by the normal scores of their ranks, which ties share. `scores[2 r]` belongs to the rank r, from 0. */
export function normalizeRanks(x: Vector, order: Int32Array, scores: Vector): Vector {
  for (let first = 0, end = 0; first < x.length; first = end) {
    const value = x.get(order[first]);
    while (end < x.length && x.get(order[end]) === value) end++;
    for (let r = first; r < end; r++) x.set(order[r], scores.get(first + end - 1));
  }
  return x;
}
