// With constant matrices, the covariances of the filter and the smoother converge. From then on they are not computed again.
import { Matrix } from "../core/matrix";

/** A few units in the last place, so that freezing a covariance costs no more than rounding does. */
export const EXACT_SETTLING: f64 = 4e-15;

/** Whether |A_ij - B_ij| <= tolerance sqrt(A_ii A_jj) for all elements, a test that does not depend on the states' units. */
export function hasSettled(a: Matrix, b: Matrix, tolerance: f64): bool {
  if (a.rows !== b.rows) return false;
  for (let i = 0; i < a.rows; i++) {
    for (let j = i; j >= 0; j--) {
      const gap = abs(a.get(i, j) - b.get(i, j));
      if (gap !== 0 && !(gap <= tolerance * sqrt(abs(a.get(i, i))) * sqrt(abs(a.get(j, j))))) return false;
    }
  }
  return true;
}
