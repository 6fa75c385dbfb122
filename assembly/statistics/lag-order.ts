import { mark, release } from "../core/arena";
import { asMatrix, Dense, toArray } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis, triangularFactor } from "../linalg/basis";
import { logDeterminant } from "../linalg/cholesky";
import { lagDesign } from "./lags";

/**
 * The log determinant of the residual covariance, with the divisor n, for 0 to `maxLags` lags on the n periods that all can use.
 * It is minus infinity where the residuals are collinear.
 */
export function lagLogDeterminants(y: Matrix, terms: Matrix, maxLags: i32): Vector {
  const k = y.rows;
  const design = lagDesign(y, maxLags, terms, maxLags);
  const basis = Basis.spanning(design.rowRange(0, terms.rows), design.rows);
  const residuals = design.rowRange(design.rows - k, k);
  const found = Vector.uninitialized(maxLags + 1);
  const start = mark();
  for (let lags = 0; lags <= maxLags; lags++) {
    for (let i = 0; lags > 0 && i < k; i++) basis.add(design.row(terms.rows + (lags - 1) * k + i));
    for (let i = 0; i < k; i++) basis.removeFrom(residuals.row(i));
    const lower = triangularFactor(residuals, true);
    found.set(lags, lower === null ? -Infinity : logDeterminant(lower) - <f64>k * Math.log(design.cols));
    release(start);
  }
  return found;
}

export function lagCriteria(y: Dense, terms: Dense, maxLags: i32): Float64Array {
  return toArray(lagLogDeterminants(asMatrix(y), asMatrix(terms), maxLags));
}
