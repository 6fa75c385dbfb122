import { Matrix } from "../core/matrix";

/** A few units in the last place, so that freezing a covariance costs no more than rounding does. */
const TOLERANCE: f64 = 4e-15;

/** Whether two covariance matrices agree on the scale of a correlation. */
export function hasSettled(a: Matrix, b: Matrix): bool {
  if (a.rows !== b.rows) return false;
  for (let i = 0; i < a.rows; i++) {
    for (let j = i; j >= 0; j--) {
      const gap = abs(a.get(i, j) - b.get(i, j));
      if (gap !== 0 && !(gap <= TOLERANCE * sqrt(abs(a.get(i, i))) * sqrt(abs(a.get(j, j))))) return false;
    }
  }
  return true;
}
