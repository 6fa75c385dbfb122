// Robust principal components (Hubert, Rousseeuw and Vanden Branden 2005). Variables are rows, and points are columns.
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
  univariateOutlyingness,
} from "./mcd";
import { RobustScale } from "./wrapping";

const DIRECTIONS = 250;

/** Each point's largest robust distance along lines through random pairs of points. */
function outlyingness(x: Matrix, stream: Stream): Vector {
  const worst = Vector.zeros(x.cols);
  const start = mark();
  const points = transpose(x);
  const directions = Matrix.uninitialized(DIRECTIONS, x.rows);
  for (let j = 0; j < DIRECTIONS; j++)
    addScaled(directions.row(j).copyFrom(points.row(stream.below(x.cols))), -1, points.row(stream.below(x.cols)));
  const projections = product(directions, x);
  const inner = mark();
  for (let j = 0; j < DIRECTIONS; j++) {
    const distances = univariateOutlyingness(projections.row(j));
    if (distances !== null) for (let t = 0; t < x.cols; t++) worst.set(t, max(worst.get(t), distances.get(t)));
    release(inner);
  }
  release(start);
  return worst;
}

/** The distances from a subspace to the power 2/3, which are about normal, and their 97.5% point. */
@final
class OrthogonalDistances {
  readonly values: Vector;
  readonly cutoff: f64;

  constructor(centered: Matrix, axes: Matrix) {
    const values = columnSquares(addCrossProduct(centered.clone(), -1, axes, combineRows(axes, centered)));
    for (let t = 0; t < values.length; t++) values.set(t, Math.cbrt(values.get(t)));
    const spread = new RobustScale(values);
    this.values = values;
    this.cutoff = spread.center + 1.959963984540054 * spread.scale;
  }
}

@final
export class RobustComponents {
  private constructor(
    readonly center: Vector,
    /** The axes and their variances. */
    readonly pairs: Eigenpairs,
    /** For each point, 1 if it is far both within the subspace and from it. */
    readonly flags: Int32Array,
  ) {}

  /** `start` is as in leadingAxes. Null if most points lie in fewer dimensions. */
  static of(x: Matrix, count: i32, start: Matrix, cutoffs: NormalCutoffs, stream: Stream): RobustComponents | null {
    const center = Vector.uninitialized(x.rows);
    const first = leadingAxes(
      centeredColumns(x, leastPositions(outlyingness(x, stream), coveredCount(x.cols, count)), center),
      count,
      start,
    );
    if (first === null) return null;
    const near = new OrthogonalDistances(lessCenter(x, center), first.vectors);
    const second = leadingAxes(
      centeredColumns(x, positionsUpTo(near.values, near.cutoff), center),
      count,
      first.vectors,
    );
    if (second === null) return null;
    const core = reweightedMcd(combineRows(second.vectors, lessCenter(x, center)), cutoffs, stream);
    if (core === null) return null;
    addScaled(center, 1, applyTransposed(second.vectors, core.center));
    const within = symmetricEigen(core.covariance);
    const pairs = new Eigenpairs(within.values, product(within.vectors, second.vectors), true);
    const centered = lessCenter(x, center);
    const scores = combineRows(pairs.vectors, centered);
    const away = new OrthogonalDistances(centered, pairs.vectors);
    const flags = new Int32Array(x.cols);
    for (let t = 0; t < x.cols; t++) {
      let distance: f64 = 0;
      for (let k = 0; k < count; k++) distance += (scores.get(k, t) * scores.get(k, t)) / pairs.values.get(k);
      flags[t] = i32(distance > cutoffs.outlying && away.values.get(t) > away.cutoff);
    }
    return new RobustComponents(center, pairs, flags);
  }
}
