import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, dotAt } from "./contiguous";
import { norm, scale } from "./vectors";

/** If less than this share of a vector's length lies outside the basis, that part is rounding error. */
const DEPENDENCE: f64 = 1e-12;

/**
 * Makes x a unit vector orthogonal to the orthonormal rows of `basis`.
 * Returns false, leaving x spoiled, if x lies in their span.
 */
export function orthonormalize(x: Vector, basis: Matrix): bool {
  const original = norm(x);
  // The second pass removes what rounding left in the first.
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < basis.rows; k++) {
      addScaledAt(x.length, x.data, -dotAt(x.length, basis.at(k), x.data), basis.at(k));
    }
  }
  const length = norm(x);
  if (!(length > DEPENDENCE * original && length > f64.MIN_NORMAL_VALUE)) return false;
  scale(x, 1 / length);
  return true;
}

/** Fills the rows from `known` on, so that all rows of `basis` are orthonormal. */
export function completeBasis(basis: Matrix, known: i32): void {
  for (let axis = 0; known < basis.rows; axis++) {
    const candidate = basis.row(known).fill(0);
    candidate.set(axis, 1);
    if (orthonormalize(candidate, basis.rowRange(0, known))) known++;
  }
}

/** A common linear congruential generator modulo 2^32. */
const MULTIPLIER: u32 = 1664525;
const INCREMENT: u32 = 1013904223;

/** Overwrites x with fixed values that have no pattern that a matrix is likely to share; returns x. */
export function fillPatternless(x: Vector, state: u32): Vector {
  for (let j = 0; j < x.length; j++) {
    state = state * MULTIPLIER + INCREMENT;
    x.set(j, <f64>(<i32>state));
  }
  return x;
}
