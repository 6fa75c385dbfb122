// Standardization, z = (y - mean) / deviation, where the standard deviation of n values has the divisor n - 1.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { demean, norm, scale } from "../linalg/vectors";

/** A copy of the values in column j that are not NaN. */
export function observedValues(y: Matrix, j: i32): Vector {
  const values = Vector.zeros(y.rows);
  let count = 0;
  for (let t = 0; t < y.rows; t++) if (!isNaN(y.get(t, j))) values.set(count++, y.get(t, j));
  return values.part(0, count);
}

/** A mean and a standard deviation for each series. */
@final
export class Scaling {
  constructor(
    readonly means: Vector,
    readonly deviations: Vector,
  ) {}

  /** Measures each column of y (periods x series) on its observed values, leaving out NaN. */
  static of(y: Matrix): Scaling {
    const scaling = new Scaling(Vector.zeros(y.cols), Vector.zeros(y.cols));
    const start = mark();
    for (let j = 0; j < y.cols; j++) {
      const values = observedValues(y, j);
      // The second pass recovers what rounding loses beside a large offset.
      scaling.means.set(j, demean(values) + demean(values));
      scaling.deviations.set(j, norm(values) / sqrt(<f64>(values.length - 1)));
      release(start);
    }
    return scaling;
  }

  /**
   * Centers each row of x (series x periods) in place, and with `divides` also scales it to unit variance. The rows may
   * have no gaps. Returns the means and deviations that they had before.
   */
  static applyToRows(x: Matrix, divides: bool): Scaling {
    const scaling = new Scaling(Vector.uninitialized(x.rows), Vector.uninitialized(x.rows));
    for (let i = 0; i < x.rows; i++) {
      const row = x.row(i);
      scaling.means.set(i, demean(row) + demean(row));
      scaling.deviations.set(i, norm(row) / sqrt(<f64>(x.cols - 1)));
      if (divides) scale(row, 1 / scaling.deviations.get(i));
    }
    return scaling;
  }

  /** Returns z for y (periods x series). Gaps stay NaN. */
  standardize(y: Matrix): Matrix {
    const z = Matrix.uninitialized(y.rows, y.cols);
    for (let t = 0; t < y.rows; t++) {
      for (let j = 0; j < y.cols; j++) z.set(t, j, (y.get(t, j) - this.means.get(j)) / this.deviations.get(j));
    }
    return z;
  }

  /** Returns mean + deviation z, which puts a standardized value of series j back in that series' units. */
  @inline
  restore(j: i32, z: f64): f64 {
    return this.means.get(j) + this.deviations.get(j) * z;
  }
}
