// The shares of each series' variance that factors explain (Despois and Doz 2021, appendix A).
//
// The r factors have unit variances and the correlation matrix C, so they need not be orthogonal. A series has the variance v and
// the covariances c with them, and so the regression slopes b = C^-1 c. Its shares are R-squareds, as in equation (28):
//   on all factors (the commonality)     c'b / v,
//   on factor k alone                    c_k^2 / v,
//   added by factor k to the others      b_k^2 / ((C^-1)_kk v).
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";

/** Rotated or sparse factors of unit variance, for N series over T periods. */
export class InterpretableFactors {
  /** (N x r) */
  loadings!: Dense;
  /** (r x T) */
  factors!: Dense;
  /** C    (r x r) */
  correlations!: Dense;
  commonalities!: Float64Array;
  /** Each factor's share alone, and what it adds to the others    (N x r) */
  shares!: Dense;
  adjustedShares!: Dense;
}

/** `loadings` and the factors' `covariances` with the series are r x N. `variances` are those of the series. */
export function describeFactors(
  loadings: Matrix,
  factors: Matrix,
  correlations: Matrix,
  covariances: Matrix,
  variances: Vector,
): InterpretableFactors {
  const r = loadings.rows;
  const inverse = new Cholesky(correlations).inverse();
  const commonalities = new Float64Array(variances.length);
  const shares = Matrix.uninitialized(variances.length, r);
  const adjustedShares = Matrix.uninitialized(variances.length, r);
  for (let i = 0; i < variances.length; i++) {
    const c = covariances.column(i);
    const b = apply(inverse, c);
    const v = variances.get(i);
    // Rounding can take an exact fit past one.
    commonalities[i] = min(dot(c, b) / v, 1);
    for (let k = 0; k < r; k++) {
      shares.set(i, k, (c.get(k) * c.get(k)) / v);
      adjustedShares.set(i, k, (b.get(k) * b.get(k)) / (inverse.get(k, k) * v));
    }
  }
  return {
    loadings: toDense(transpose(loadings)),
    factors: toDense(factors),
    correlations: toDense(correlations),
    commonalities,
    shares: toDense(shares),
    adjustedShares: toDense(adjustedShares),
  };
}
