// What factors that may be correlated explain, and how estimates are paired with known factors.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { innerProduct, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";

/** Factors of unit variance. */
export class NamedFactors {
  /** A row for each series. */
  loadings!: Dense;
  /** A row for each factor. */
  factors!: Dense;
  correlations!: Dense;
  /** For each series: its R-squared on all factors; on each alone; and what each adds to the others. */
  decomposition!: Dense;
}

/** `loadings`, and the factors' `covariances` with the series, have a row for each factor. */
export function describeFactors(
  loadings: Matrix,
  factors: Matrix,
  correlations: Matrix,
  covariances: Matrix,
  variances: Vector,
): NamedFactors {
  const r = loadings.rows;
  const inverse = new Cholesky(correlations).inverse();
  const shares = Matrix.uninitialized(variances.length, 1 + 2 * r);
  for (let i = 0; i < shares.rows; i++) {
    const own = covariances.column(i);
    const slopes = apply(inverse, own);
    shares.set(i, 0, min(dot(own, slopes) / variances.get(i), 1));
    for (let k = 0; k < r; k++) {
      shares.set(i, 1 + k, (own.get(k) * own.get(k)) / variances.get(i));
      shares.set(i, 1 + r + k, (slopes.get(k) * slopes.get(k)) / (inverse.get(k, k) * variances.get(i)));
    }
  }
  return {
    loadings: toDense(transpose(loadings)),
    factors: toDense(factors),
    correlations: toDense(correlations),
    decomposition: toDense(shares),
  };
}

/** The share of the true factors' sum of squares that lies in the span of the estimates. Both are rows. */
export function traceRSquared(estimates: Dense, truth: Dense): f64 {
  const coordinates = rowProducts(asMatrix(truth), Basis.spanning(asMatrix(estimates)).rows);
  return innerProduct(coordinates, coordinates) / innerProduct(asMatrix(truth), asMatrix(truth));
}
