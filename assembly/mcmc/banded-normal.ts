// The precision sampler (Rue 2001; Chan and Jeliazkov 2009): a whole path in one draw, in time linear in its length.
// The path x is N(K^-1 c, K^-1), for a banded precision matrix K = L L'. With standard normal z,
//   x = L'^-1 (L^-1 c + z).
// Factoring K amounts to the square-root information filter, so no covariance can lose its definiteness.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { factorBanded, solveBandedLower, solveBandedLowerTransposed } from "../linalg/banded";
import { addScaledAt, dotAt } from "../linalg/contiguous";
import { addScaled, dot } from "../linalg/vectors";
import { normals } from "../random/normal";
import { Stream } from "../random/stream";

/** The density proportional to exp(c'x - x'K x / 2). Build K and c, call `factor`, and then use it. */
@final
export class BandedNormal {
  private readonly band: Matrix;
  /** Holds c, and after `factor` holds L^-1 c. */
  readonly linear: Vector;

  constructor(length: i32, subdiagonals: i32) {
    this.band = Matrix.zeros(length, subdiagonals + 1);
    this.linear = Vector.zeros(length);
  }

  /** Adds the value to K[i, j] and K[j, i], for j <= i. */
  @inline
  add(i: i32, j: i32, value: f64): void {
    this.band.add(i, j - i + this.band.cols - 1, value);
  }

  /**
   * Adds the symmetric matrix `window` to `count` diagonal blocks of K, which may overlap. The blocks start at
   * first, first + step and so on, where `step` is the number of variables in a period and divides the window's size.
   */
  addRepeated(window: Matrix, first: i32, step: i32, count: i32): void {
    const depth = window.rows / step;
    const rows = Matrix.uninitialized(step, this.band.cols);
    for (let period = 0; count > 0 && period < count + depth - 1; period++) {
      // Away from the ends every period receives the same sum of the window's rows, so that sum is reused.
      if (period < depth || period >= count) {
        rows.clear();
        for (let i = max(period - count + 1, 0) * step; i < min(period + 1, depth) * step; i++)
          addScaledAt(i + 1, rows.at(i % step, rows.cols - 1 - i), 1, window.at(i));
      }
      addScaledAt(step * rows.cols, this.band.at(first + period * step), 1, rows.data);
    }
  }

  /** Returns a copy. Like `diagonal` and `exponent`, this is for use before `factor`. */
  clone(): BandedNormal {
    const copy = new BandedNormal(this.band.rows, this.band.cols - 1);
    copy.band.copyFrom(this.band);
    copy.linear.copyFrom(this.linear);
    return copy;
  }

  /** Returns K[i, i]. */
  @inline
  diagonal(i: i32): f64 {
    return this.band.get(i, this.band.cols - 1);
  }

  /** Returns c'x - x'K x / 2. */
  exponent(x: Vector): f64 {
    const width = this.band.cols - 1;
    let total = dot(this.linear, x);
    for (let i = 0; i < x.length; i++) {
      const reach = min(i, width);
      const belowDiagonal = dotAt(reach, this.band.at(i, width - reach), x.at(i - reach));
      total -= x.get(i) * (belowDiagonal + 0.5 * this.diagonal(i) * x.get(i));
    }
    return total;
  }

  /** Returns false if K is not positive definite. */
  factor(): bool {
    if (factorBanded(this.band) >= 0) return false;
    solveBandedLower(this.band, this.linear);
    return true;
  }

  mean(): Vector {
    return solveBandedLowerTransposed(this.band, this.linear.clone());
  }

  draw(stream: Stream): Vector {
    return solveBandedLowerTransposed(this.band, addScaled(normals(stream, this.linear.length), 1, this.linear));
  }

  /** (c'K^-1 c - log det K) / 2: the log of the integral of exp(c'x - x'K x / 2) over x, leaving out its power of 2 pi. */
  logIntegral(): f64 {
    let total = 0.5 * dot(this.linear, this.linear);
    for (let i = 0; i < this.band.rows; i++) total -= Math.log(this.band.get(i, this.band.cols - 1));
    return total;
  }
}
