// The data of a panel index, in the symbols of index-model.ts. Zirogiannis and Tripodis (2013) have no gaps. Here a
// value may be missing, and then drops out of the observation equation (Durbin and Koopman 2012, section 4.10). Every
// index still runs through all periods, so the likelihood is exactly that of the values that are observed.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { sum } from "../../linalg/vectors";

@final
export class IndexSample {
  readonly hasGaps: bool;
  /** Y with zeros in its gaps, so that a sum over the periods leaves them out. */
  readonly filled: Matrix;
  /** One where Y has a value, and zero elsewhere. It is empty if there are no gaps. */
  readonly observed: Matrix;
  /** The number of values in each row. */
  readonly counts: Vector;

  /** `y` is Y (Jp x n), with NaN where a value is missing. */
  constructor(readonly y: Matrix) {
    const hasGaps = isNaN(sum(y.flat()));
    const filled = hasGaps ? y.clone() : y;
    const observed = Matrix.zeros(hasGaps ? y.rows : 0, y.cols);
    const counts = Vector.uninitialized(y.rows).fill(<f64>y.cols);
    for (let row = 0; row < observed.rows; row++) {
      for (let t = 0; t < y.cols; t++) {
        if (isNaN(y.get(row, t))) filled.set(row, t, 0);
        else observed.set(row, t, 1);
      }
      counts.set(row, sum(observed.row(row)));
    }
    this.hasGaps = hasGaps;
    this.filled = filled;
    this.observed = observed;
    this.counts = counts;
  }

  /** Whether each of the p indicators has a value for some unit. */
  hasEveryIndicator(p: i32): bool {
    for (let i = 0; i < p; i++) {
      let row = i;
      while (row < this.y.rows && this.counts.get(row) === 0) row += p;
      if (row >= this.y.rows) return false;
    }
    return true;
  }
}
