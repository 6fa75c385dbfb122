// Eigenvectors of a symmetric tridiagonal matrix T by inverse iteration, x <- (T - lambda I)^-1 x, where the
// eigenvalue lambda is known (Golub and Van Loan 2013, chapter 8).
import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { fillPatternless, orthonormalize } from "./orthogonalize";
import { largestMagnitude } from "./vectors";

const ITERATIONS = 3;
/** The size of T is taken to be at least this, so that a zero matrix too has pivots whose inverses are finite. */
const SMALLEST_SIZE: f64 = 1e-100;
/** Successive shifts differ by at least this many times the rounding error of T. */
const SHIFT_SEPARATION: f64 = 4;

/** What the elimination keeps of each row. */
enum Column {
  InversePivot,
  /** The two elements to the right of the pivot. */
  Right,
  SecondRight,
  Multiplier,
  /** 1 if the row changed places with the next, and otherwise 0. */
  Exchanged,
  Count,
}

/** T - shift I for a symmetric tridiagonal T, eliminated with row exchanges. A pivot under `least` is raised to it. */
@final
class ShiftedSystem {
  private readonly rows: Matrix;

  constructor(d: Vector, e: Vector, shift: f64, least: f64) {
    const n = d.length;
    const rows = Matrix.zeros(n, Column.Count);
    let pivot = d.get(0) - shift;
    let right = e.get(0);
    for (let i = 0; i < n; i++) {
      const below = e.get(i);
      const next = i + 1 < n ? d.get(i + 1) - shift : 0;
      const beyond = i + 1 < n ? e.get(i + 1) : 0;
      const exchanged = abs(below) > max(abs(pivot), least);
      const inverse = 1 / (exchanged ? below : copysign(max(abs(pivot), least), pivot));
      const multiplier = (exchanged ? pivot : below) * inverse;
      rows.set(i, Column.InversePivot, inverse);
      rows.set(i, Column.Right, exchanged ? next : right);
      rows.set(i, Column.SecondRight, exchanged ? beyond : 0);
      rows.set(i, Column.Multiplier, multiplier);
      rows.set(i, Column.Exchanged, f64(exchanged));
      pivot = exchanged ? right - multiplier * next : next - multiplier * right;
      right = exchanged ? -multiplier * beyond : beyond;
    }
    this.rows = rows;
  }

  solve(x: Vector): Vector {
    const rows = this.rows;
    for (let i = 0; i + 1 < x.length; i++) {
      const exchanged = i32(rows.get(i, Column.Exchanged));
      const upper = x.get(i + exchanged);
      x.set(i + 1, x.get(i + 1 - exchanged) - rows.get(i, Column.Multiplier) * upper);
      x.set(i, upper);
    }
    for (let i = x.length - 1, next = 0.0, beyond = 0.0; i >= 0; i--) {
      const remainder = x.get(i) - rows.get(i, Column.Right) * next - rows.get(i, Column.SecondRight) * beyond;
      const value = remainder * rows.get(i, Column.InversePivot);
      x.set(i, value);
      beyond = next;
      next = value;
    }
    return x;
  }
}

/**
 * Orthonormal eigenvectors for the given eigenvalues, which must be in falling order. T has the diagonal d and the
 * off-diagonal e, whose last element is zero. Returns null if a vector lies in the span of those before it, up to rounding.
 */
export function tridiagonalVectors(d: Vector, e: Vector, values: Vector): Matrix | null {
  const least = EPSILON * max(largestMagnitude(d) + largestMagnitude(e), SMALLEST_SIZE);
  const vectors = Matrix.uninitialized(values.length, d.length);
  fillPatternless(vectors.flat(), 1);
  // Equal values are moved apart, so that their solutions grow at comparable rates.
  for (let k = 0, shift = Infinity; k < values.length; k++) {
    shift = min(values.get(k), shift - SHIFT_SEPARATION * least);
    const system = new ShiftedSystem(d, e, shift, least);
    for (let step = 0; step < ITERATIONS; step++)
      if (!orthonormalize(system.solve(vectors.row(k)), vectors.rowRange(0, k))) return null;
  }
  return vectors;
}
