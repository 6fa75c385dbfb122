import { asVector, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { sum } from "../linalg/vectors";

/**
 * IC1, IC2 and IC3 of Bai and Ng (2002), in rows, for 0 to `maxFactors` factors:
 * log V(k) + k penalty, where V(k) is the mean squared residual after k principal components.
 */
export function baiNgCriteria(eigenvalues: Float64Array, periods: f64, series: f64, maxFactors: i32): Dense {
  const values = asVector(eigenvalues);
  const cells = periods * series;
  const share = (periods + series) / cells;
  const shorter = min(periods, series);
  const criteria = Matrix.uninitialized(3, maxFactors + 1);
  for (let k = 0; k <= maxFactors; k++) {
    const fit = Math.log((sum(values.part(k, values.length - k)) * (periods - 1)) / cells);
    criteria.set(0, k, fit - <f64>k * share * Math.log(share));
    criteria.set(1, k, fit + <f64>k * share * Math.log(shorter));
    criteria.set(2, k, fit + (<f64>k * Math.log(shorter)) / shorter);
  }
  return toDense(criteria);
}
