// The echelon form of given responses k_0, k_1, ... (Koistinen and Funovits 2022, appendix A). The symbols are those of
// echelon-model.ts. Matching the powers of L in k(L) c(L) = d(L) gives, as in their equation (12),
//
//   k_h c_0 - k_(h - 1) c_1 - ... - k_(h - p) c_p = d_h
//
// Column l of d_h is zero beyond that column's degree, so the later horizons are linear equations in the free entries
// of column l of c. These are the paper's Hankel equations. Estimated responses do not meet them exactly, so they are
// solved by least squares. The earlier horizons then give d.
//
// Responses are stacked as [k_0 k_1 ...]', so that row h q + l is column l of k_h.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { LU } from "../../linalg/lu";
import { addScaled } from "../../linalg/vectors";
import { EchelonTemplate } from "./echelon-model";

/** Returns k(L) M^-1, where M is the top q x q block of k_0, which so becomes I. Null if M is singular. */
function normalized(responses: Matrix, q: i32): Matrix | null {
  const top = new LU(responses.block(0, 0, q, q));
  if (top.singularAt() >= 0) return null;
  const rotated = Matrix.uninitialized(responses.rows, responses.cols);
  for (let first = 0; first < rotated.rows; first += q)
    rotated.rowRange(first, q).copyFrom(top.solve(responses.rowRange(first, q)));
  return rotated;
}

/**
 * Returns column l of k_h for `count` horizons from h = `first` on, one after another. k_h is zero for a negative h.
 */
function hankelColumn(responses: Matrix, q: i32, l: i32, first: i32, count: i32): Vector {
  const rows = Matrix.zeros(count, responses.cols);
  for (let h = max(-first, 0); h < count; h++) rows.row(h).copyFrom(responses.row((first + h) * q + l));
  return rows.flat();
}

/**
 * Fills in column l of c_0, ..., c_p from the horizons beyond `degree`. Returns false if its regressors are collinear.
 *
 *   k_h[:, l] = -sum over m != l of c_0[m, l] k_h[:, m] + sum over lags j and m of c_j[m, l] k_(h - j)[:, m]
 */
function solveColumn(c: Matrix, responses: Matrix, free: Matrix, l: i32, degree: i32): bool {
  const q = free.rows;
  const lags = free.cols / q - 1;
  const horizons = responses.rows / q - degree - 1;
  const regressors = new Basis(free.cols, horizons * responses.cols);
  for (let lag = 0; lag <= lags; lag++)
    for (let m = 0; m < q; m++)
      if (free.get(m, lag * q + l) && !regressors.add(hankelColumn(responses, q, m, degree + 1 - lag, horizons)))
        return false;
  const coefficients = regressors.regress(hankelColumn(responses, q, l, degree + 1, horizons));
  c.set(l, l, 1);
  let next = 0;
  for (let lag = 0; lag <= lags; lag++)
    for (let m = 0; m < q; m++)
      if (free.get(m, lag * q + l)) c.set(m, lag * q + l, (lag === 0 ? -1.0 : 1.0) * coefficients.get(next++));
  return true;
}

/**
 * Returns [c_0 c_1 ... c_p], and writes [d_0 ... d_s]' to `loadings`, for the responses to shocks that each move one
 * anchor by one on impact. Null if the anchors' impacts are collinear, or the indices are too large for the responses.
 */
export function solveEchelon(givenResponses: Matrix, template: EchelonTemplate, loadings: Matrix): Matrix | null {
  const free = asMatrix(template.free);
  const q = free.rows;
  const responses = normalized(givenResponses, q);
  if (responses === null) return null;
  const c = Matrix.zeros(q, free.cols);
  loadings.clear();
  for (let l = 0; l < q; l++) {
    const degree = min(template.indices[l], template.loadingLags);
    if (!solveColumn(c, responses, free, l, degree)) return null;
    // d_h[:, l] = k_h c_0[:, l] - k_(h - 1) c_1[:, l] - ...
    for (let h = 0; h <= degree; h++) {
      for (let lag = 0; lag <= h && lag * q < c.cols; lag++) {
        const sign = lag === 0 ? 1.0 : -1.0;
        for (let m = 0; m < q; m++)
          addScaled(loadings.row(h * q + l), sign * c.get(m, lag * q + l), responses.row((h - lag) * q + m));
      }
    }
  }
  return c;
}

export class EchelonFormRecord {
  /** [c_0 c_1 ... c_p] (q x q (p + 1)). */
  c!: Dense;
  /** [d_0 ... d_s]' (q (s + 1) x n). */
  d!: Dense;
}

/** Null if the responses do not determine the form. */
export function echelonFormOf(responses: Dense, template: EchelonTemplate): EchelonFormRecord | null {
  const d = Matrix.uninitialized(template.indices.length * (template.loadingLags + 1), responses.cols);
  const c = solveEchelon(asMatrix(responses), template, d);
  if (c === null) return null;
  return { c: toDense(c), d: toDense(d) };
}
