// The comparison of estimated factors with known ones (Despois and Doz 2021, section 3.1). Factors are identified only up to their
// scales, order and signs, so these are settled in turn before the error of the loadings is measured.
//
// The paper's true loadings have a mean square of one by design. We scale the known loadings as well as the estimates, and allow
// for more estimates than known factors.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { innerProduct, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";

const UNMATCHED = -1;

/** x'y, summed from the first term to the last. Block designs give exact ties, which a sum in SIMD lanes would round apart. */
function sequentialDot(x: Vector, y: Vector): f64 {
  let total: f64 = 0;
  for (let i = 0; i < x.length; i++) total += x.get(i) * y.get(i);
  return total;
}

/**
 * Gives each factor's loadings a mean square of one, which is equation (24). Takes them as N x r and returns them as r x N.
 * Returns null if a factor has no loadings.
 */
export function normalizedLoadings(loadings: Dense): Dense | null {
  const byFactor = transpose(asMatrix(loadings));
  for (let k = 0; k < byFactor.rows; k++) {
    const row = byFactor.row(k);
    const size = sqrt(sequentialDot(row, row) / <f64>row.length);
    if (size === 0) return null;
    for (let i = 0; i < row.length; i++) row.set(i, row.get(i) / size);
  }
  return toDense(byFactor);
}

function magnitudes(a: Matrix): Matrix {
  const copy = a.clone();
  for (let k = 0; k < a.rows; k++) for (let i = 0; i < a.cols; i++) copy.set(k, i, abs(a.get(k, i)));
  return copy;
}

/**
 * Returns the estimate for each known factor. The nearest pair of those that are left is taken each time. As all rows have the
 * same length, the nearest are those with the largest inner product.
 */
function pairGreedily(estimated: Matrix, known: Matrix): Int32Array {
  const products = Matrix.uninitialized(known.rows, estimated.rows);
  for (let k = 0; k < known.rows; k++)
    for (let j = 0; j < estimated.rows; j++) products.set(k, j, sequentialDot(known.row(k), estimated.row(j)));
  const order = new Int32Array(known.rows);
  for (let k = 0; k < known.rows; k++) order[k] = UNMATCHED;
  for (let pair = 0; pair < known.rows; pair++) {
    let largest = -Infinity;
    let factor = 0;
    let estimate = 0;
    for (let k = 0; k < known.rows; k++) {
      if (order[k] !== UNMATCHED) continue;
      for (let j = 0; j < estimated.rows; j++) {
        if (!(products.get(k, j) > largest)) continue;
        largest = products.get(k, j);
        factor = k;
        estimate = j;
      }
    }
    order[factor] = estimate;
    for (let k = 0; k < known.rows; k++) products.set(k, estimate, -Infinity);
  }
  return order;
}

/** One side of the comparison. Both matrices have a row for each factor. */
export class MatchedSide {
  /** As `normalizedLoadings` returns them. */
  loadings!: Dense;
  /** What decides the signs: the factors if both sides have them, and otherwise the loadings again. */
  signedBy!: Dense;
}

class MatchRecord {
  /** For each known factor, the position of its estimate and the sign that makes the two agree. */
  order!: Int32Array;
  signs!: Int32Array;
  rootMeanSquaredError: f64;
  meanAbsoluteError: f64;
}

export function matchFactors(estimate: MatchedSide, reference: MatchedSide): MatchRecord {
  const estimated = asMatrix(estimate.loadings);
  const known = asMatrix(reference.loadings);
  const order = pairGreedily(magnitudes(estimated), magnitudes(known));
  const signs = new Int32Array(known.rows);
  let squares: f64 = 0;
  let absolutes: f64 = 0;
  for (let k = 0; k < known.rows; k++) {
    const agreement = sequentialDot(asMatrix(estimate.signedBy).row(order[k]), asMatrix(reference.signedBy).row(k));
    signs[k] = agreement < 0 ? -1 : 1;
    for (let i = 0; i < known.cols; i++) {
      const error = <f64>signs[k] * estimated.get(order[k], i) - known.get(k, i);
      squares += error * error;
      absolutes += abs(error);
    }
  }
  // Equations (25) and (26) average over the N r loadings.
  const cells = <f64>known.rows * <f64>known.cols;
  return { order, signs, rootMeanSquaredError: sqrt(squares / cells), meanAbsoluteError: absolutes / cells };
}

/** Equation (27): the share of the known factors' sum of squares that lies in the span of the estimates. Factors are rows. */
export function traceRSquared(estimates: Dense, truth: Dense): f64 {
  const known = asMatrix(truth);
  // |F Q'|^2 / |F|^2, where the rows of Q are an orthonormal basis of the estimates.
  const coordinates = rowProducts(known, Basis.spanning(asMatrix(estimates)).rows);
  return innerProduct(coordinates, coordinates) / innerProduct(known, known);
}
