import { asVector, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { sum } from "../linalg/vectors";

/**
 * IC1 to IC3 and PC1 to PC3 of Bai and Ng (2002), in rows, for 0 to `maxFactors` factors:
 * log V(k) + k penalty, and V(k) + k V(maxFactors) penalty, where V(k) is the mean squared residual after k principal components.
 */
export function baiNgCriteria(eigenvalues: Float64Array, periods: f64, series: f64, maxFactors: i32): Dense {
  const values = asVector(eigenvalues);
  const cells = periods * series;
  const share = (periods + series) / cells;
  const shorter = min(periods, series);
  const criteria = Matrix.uninitialized(6, maxFactors + 1);
  for (let k = maxFactors, least = 0.0; k >= 0; k--) {
    const fit = (sum(values.part(k, values.length - k)) * (periods - 1)) / cells;
    if (k === maxFactors) least = fit;
    for (let j = 0; j < 3; j++) {
      const penalty =
        <f64>k * (j === 0 ? -share * Math.log(share) : Math.log(shorter) * (j === 1 ? share : 1 / shorter));
      criteria.set(j, k, Math.log(fit) + penalty);
      criteria.set(3 + j, k, fit + least * penalty);
    }
  }
  return toDense(criteria);
}
