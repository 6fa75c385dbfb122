import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { fillPatternless, orthonormalize } from "./orthogonalize";
import { largestMagnitude } from "./vectors";

const ITERATIONS = 3;

/** T - shift I for a symmetric tridiagonal T, eliminated with row exchanges. A pivot under `least` is raised to it. */
@final
class ShiftedSystem {
  /** For each row: the inverse pivot, the two elements right of it, the multiplier, and 1 if it changed places with the next. */
  private readonly rows: Matrix;

  constructor(d: Vector, e: Vector, shift: f64, least: f64) {
    const n = d.length;
    const rows = Matrix.zeros(n, 5);
    let pivot = d.get(0) - shift;
    let right = e.get(0);
    for (let i = 0; i < n; i++) {
      const below = e.get(i);
      const next = i + 1 < n ? d.get(i + 1) - shift : 0;
      const beyond = i + 1 < n ? e.get(i + 1) : 0;
      const exchanged = abs(below) > max(abs(pivot), least);
      const inverse = 1 / (exchanged ? below : copysign(max(abs(pivot), least), pivot));
      const multiplier = (exchanged ? pivot : below) * inverse;
      rows.set(i, 0, inverse);
      rows.set(i, 1, exchanged ? next : right);
      rows.set(i, 2, exchanged ? beyond : 0);
      rows.set(i, 3, multiplier);
      rows.set(i, 4, f64(exchanged));
      pivot = exchanged ? right - multiplier * next : next - multiplier * right;
      right = exchanged ? -multiplier * beyond : beyond;
    }
    this.rows = rows;
  }

  solve(x: Vector): Vector {
    const rows = this.rows;
    for (let i = 0; i + 1 < x.length; i++) {
      const exchanged = i32(rows.get(i, 4));
      const upper = x.get(i + exchanged);
      x.set(i + 1, x.get(i + 1 - exchanged) - rows.get(i, 3) * upper);
      x.set(i, upper);
    }
    for (let i = x.length - 1, next = 0.0, beyond = 0.0; i >= 0; i--) {
      const value = (x.get(i) - rows.get(i, 1) * next - rows.get(i, 2) * beyond) * rows.get(i, 0);
      x.set(i, value);
      beyond = next;
      next = value;
    }
    return x;
  }
}

/**
 * Orthonormal eigenvectors of the tridiagonal matrix (d, e), whose last e is zero, for eigenvalues in falling order.
 * Null if rounding leaves too little of one.
 */
export function tridiagonalVectors(d: Vector, e: Vector, values: Vector): Matrix | null {
  const least = EPSILON * max(largestMagnitude(d) + largestMagnitude(e), 1e-100);
  const vectors = Matrix.uninitialized(values.length, d.length);
  fillPatternless(vectors.flat(), 1);
  // Equal values are moved apart, so that their solutions grow at comparable rates.
  for (let k = 0, shift = Infinity; k < values.length; k++) {
    shift = min(values.get(k), shift - 4 * least);
    const system = new ShiftedSystem(d, e, shift, least);
    for (let step = 0; step < ITERATIONS; step++)
      if (!orthonormalize(system.solve(vectors.row(k)), vectors.rowRange(0, k))) return null;
  }
  return vectors;
}
