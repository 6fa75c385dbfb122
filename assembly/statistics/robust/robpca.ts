// Robust principal components, ROBPCA (Hubert, Rousseeuw and Vanden Branden 2005), as Trucios, Mazzeu, Hotta, Valls
// Pereira and Hallin (2019) use them. The data X are p x n, with a column for each point, and the q axes are the rows of P.
//
//   1. Take the principal axes of the h points that are least outlying along random directions.
//   2. Take those of all the points that lie near that subspace.
//   3. Within the new subspace, take the center, axes and variances of the reweighted MCD.
//
// The paper first rotates the data into the span of the points, which changes no distance; we skip that. For the cutoff of
// orthogonal distances it takes the univariate MCD's location and scale, and we take those of wrapping.ts.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { applyTransposed } from "../../linalg/matrix-vector";
import { leadingAxes } from "../../linalg/principal-axes";
import { addCrossProduct, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { Eigenpairs, symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import {
  centeredColumns,
  columnSquares,
  coveredCount,
  leastPositions,
  lessCenter,
  NormalCutoffs,
  positionsUpTo,
  reweightedMcd,
} from "./mcd";
import { univariateOutlyingness } from "./univariate-mcd";
import { RobustScale } from "./wrapping";

/** The number of random directions, as in the paper. */
const DIRECTIONS = 250;
/** The 97.5% point of the standard normal distribution. */
const NORMAL_CUTOFF: f64 = 1.959963984540054;

/**
 * Returns each point's outlyingness: the largest over directions v of |v'x - center| / scale, by the univariate MCD of
 * all the v'x. Each v is the difference of two random points. One along which the scale is zero is passed over.
 */
function outlyingness(x: Matrix, stream: Stream): Vector {
  const largest = Vector.zeros(x.cols);
  const start = mark();
  const points = transpose(x);
  const directions = Matrix.uninitialized(DIRECTIONS, x.rows);
  for (let j = 0; j < DIRECTIONS; j++) {
    const first = points.row(stream.below(x.cols));
    const second = points.row(stream.below(x.cols));
    addScaled(directions.row(j).copyFrom(first), -1, second);
  }
  // V X    (directions x n)
  const projections = product(directions, x);
  const afterProjections = mark();
  for (let j = 0; j < DIRECTIONS; j++) {
    const distances = univariateOutlyingness(projections.row(j));
    if (distances !== null) for (let t = 0; t < x.cols; t++) largest.set(t, max(largest.get(t), distances.get(t)));
    release(afterProjections);
  }
  release(start);
  return largest;
}

/** The points' distances OD from a subspace. */
@final
class OrthogonalDistances {
  /** OD^(2/3), which is about normal (Wilson and Hilferty 1931). */
  readonly values: Vector;
  /** The 97.5% point of those values, from their robust location and scale. */
  readonly cutoff: f64;

  constructor(centered: Matrix, axes: Matrix) {
    // E = X - P'P X    (p x n), and OD is the length of a column of E
    const scores = combineRows(axes, centered);
    const residuals = addCrossProduct(centered.clone(), -1, axes, scores);
    const values = columnSquares(residuals);
    for (let t = 0; t < values.length; t++) values.set(t, Math.cbrt(values.get(t)));
    const spread = new RobustScale(values);
    this.values = values;
    this.cutoff = spread.center + NORMAL_CUTOFF * spread.scale;
  }
}

/** Flags the bad leverage points, whose score distance SD and orthogonal distance OD are both past their 97.5% points. */
function badLeverageFlags(centered: Matrix, pairs: Eigenpairs, count: i32, cutoffs: NormalCutoffs): Int32Array {
  // S = P X    (q x n)
  const scores = combineRows(pairs.vectors, centered);
  const orthogonal = new OrthogonalDistances(centered, pairs.vectors);
  const flags = new Int32Array(centered.cols);
  for (let t = 0; t < centered.cols; t++) {
    // SD^2 = sum over the axes of score^2 / variance
    let squaredDistance: f64 = 0;
    for (let j = 0; j < count; j++) squaredDistance += (scores.get(j, t) * scores.get(j, t)) / pairs.values.get(j);
    flags[t] = i32(squaredDistance > cutoffs.outlying && orthogonal.values.get(t) > orthogonal.cutoff);
  }
  return flags;
}

@final
export class RobustComponents {
  private constructor(
    readonly center: Vector,
    /** The axes P (q x p) and their variances. */
    readonly pairs: Eigenpairs,
    /** For each point, 1 if it is far both within the subspace and from it, and otherwise 0. */
    readonly flags: Int32Array,
  ) {}

  /**
   * Finds q = `count` components. The rows of `start`, if it has any, are a guess at the axes.
   * Returns null if most points lie in fewer than q dimensions.
   */
  static of(x: Matrix, count: i32, start: Matrix, cutoffs: NormalCutoffs, stream: Stream): RobustComponents | null {
    const center = Vector.uninitialized(x.rows);

    // Step 1. Here and in step 2, `centeredColumns` moves the center to the mean of the chosen points.
    const leastOutlying = leastPositions(outlyingness(x, stream), coveredCount(x.cols, count));
    const initial = leadingAxes(centeredColumns(x, leastOutlying, center), count, start);
    if (initial === null) return null;

    // Step 2
    const distances = new OrthogonalDistances(lessCenter(x, center), initial.vectors);
    const nearSubspace = positionsUpTo(distances.values, distances.cutoff);
    const refined = leadingAxes(centeredColumns(x, nearSubspace, center), count, initial.vectors);
    if (refined === null) return null;

    // Step 3. The scores on the refined axes P_2 have the MCD center m and covariance W'D W    (q x q).
    const mcd = reweightedMcd(combineRows(refined.vectors, lessCenter(x, center)), cutoffs, stream);
    if (mcd === null) return null;
    // center <- center + P_2'm, and P = W P_2    (q x p) with the variances D
    addScaled(center, 1, applyTransposed(refined.vectors, mcd.center));
    const rotation = symmetricEigen(mcd.covariance);
    const converged = true;
    const pairs = new Eigenpairs(rotation.values, product(rotation.vectors, refined.vectors), converged);
    return new RobustComponents(center, pairs, badLeverageFlags(lessCenter(x, center), pairs, count, cutoffs));
  }
}
