// The precision sampler (Rue 2001; Chan and Jeliazkov 2009): a whole path in one draw, in time linear in its length.
// Its Cholesky factor is the square-root information filter, so no covariance can lose its definiteness.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { factorBanded, solveBandedLower, solveBandedLowerTransposed } from "../linalg/banded";
import { addScaledAt } from "../linalg/contiguous";
import { addScaled, dot } from "../linalg/vectors";
import { normals } from "../random/normal";
import { Stream } from "../random/stream";

/** The density proportional to exp(c'x - x'K x / 2). Build K and c, call `factor`, and then use it. */
@final
export class BandedNormal {
  private readonly band: Matrix;
  /** c, and after `factor` L^-1 c. */
  readonly linear: Vector;

  constructor(length: i32, subdiagonals: i32) {
    this.band = Matrix.zeros(length, subdiagonals + 1);
    this.linear = Vector.zeros(length);
  }

  /** K[i, j] and K[j, i], for j <= i. */
  @inline
  add(i: i32, j: i32, value: f64): void {
    this.band.add(i, j - i + this.band.cols - 1, value);
  }

  /** Adds a symmetric matrix on the diagonal of K `count` times: from position `first`, and then every `step`, which divides its size. */
  addRepeated(window: Matrix, first: i32, step: i32, count: i32): void {
    const depth = window.rows / step;
    const rows = Matrix.uninitialized(step, this.band.cols);
    for (let period = 0; count > 0 && period < count + depth - 1; period++) {
      // Away from the ends every period lies in the same parts of the windows.
      if (period < depth || period >= count) {
        rows.clear();
        for (let i = max(period - count + 1, 0) * step; i < min(period + 1, depth) * step; i++)
          addScaledAt(i + 1, rows.at(i % step, rows.cols - 1 - i), 1, window.at(i));
      }
      addScaledAt(step * rows.cols, this.band.at(first + period * step), 1, rows.data);
    }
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

  /** (c'K^-1 c - log det K) / 2: the log of the integral over x, but for the powers of 2 pi. */
  logIntegral(): f64 {
    let total = 0.5 * dot(this.linear, this.linear);
    for (let i = 0; i < this.band.rows; i++) total -= Math.log(this.band.get(i, this.band.cols - 1));
    return total;
  }
}
