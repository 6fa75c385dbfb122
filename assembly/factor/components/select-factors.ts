import { mark, release } from "../../core/arena";
import { asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { gatherRows } from "../../linalg/elementwise";
import { principalAxes } from "../../linalg/principal-axes";
import { sum } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { PanelData, scaledPanel } from "./pca";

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

/**
 * For Alessi, Barigozzi and Capasso (2010): a row of V(0) to V(maxFactors) for each of `sizes`, which is that many of the scaled series,
 * taken at random.
 */
export function subpanelFits(data: PanelData, sizes: Int32Array, maxFactors: i32, seed: f64): Dense {
  const x = scaledPanel(data);
  const found = Matrix.uninitialized(sizes.length, maxFactors + 1);
  const start = mark();
  for (let j = 0; j < sizes.length; j++) {
    const values = principalAxes(
      gatherRows(x, shuffled(new Stream(<u64>seed, j), x.rows).subarray(0, sizes[j])),
      0,
    ).values;
    for (let k = 0; k <= maxFactors; k++)
      found.set(j, k, sum(values.part(k, values.length - k)) / (<f64>sizes[j] * <f64>x.cols));
    release(start);
  }
  return toDense(found);
}
