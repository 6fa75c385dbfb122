import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "./contiguous";

/** A pivot this small beside its diagonal element is zero. */
const ZERO_PIVOT: f64 = 1e-13;

/** A = L D L' with a unit lower triangular L, in the given order, for a positive semidefinite A. */
@final
export class LDL {
  readonly lower: Matrix;
  readonly pivots: Vector;

  constructor(a: Matrix) {
    const n = a.rows;
    const lower = Matrix.identity(n);
    const pivots = Vector.zeros(n);
    const weighted = Vector.zeros(n);
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < j; k++) weighted.set(k, lower.get(j, k) * pivots.get(k));
      const pivot = a.get(j, j) - dotAt(j, lower.at(j), weighted.data);
      if (pivot <= ZERO_PIVOT * a.get(j, j)) continue;
      pivots.set(j, pivot);
      for (let i = j + 1; i < n; i++) lower.set(i, j, (a.get(i, j) - dotAt(j, lower.at(i), weighted.data)) / pivot);
    }
    this.lower = lower;
    this.pivots = pivots;
  }
}
