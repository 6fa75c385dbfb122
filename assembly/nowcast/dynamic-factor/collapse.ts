// Collapses a month's N quasi-differenced observations w = Z g + e, where g holds the factors that
// they involve, to as many as g has elements (Jungbacker and Koopman 2015). With rows scaled to unit
// noise and Z'Z = G'G, the data speak of g only through G'^-1 Z'w = G g + unit noise.
import { mark, release } from "../../core/arena";
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { setScaledAt } from "../../linalg/contiguous";
import { addMatrix, gatherRows, innerProduct } from "../../linalg/elementwise";
import { gram, product } from "../../linalg/products";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { gather } from "../../linalg/vectors";
import { decay, FRESH, spread } from "./links";
import { Parameters } from "./parameters";
import { Group, Pattern, Patterns } from "./patterns";

/** The number of lags in g: f_t, then f_{t-d} for each group that is not fresh. */
export function lagCount(distances: StaticArray<i32>): i32 {
  return distances.length + i32(distances.length === 0 || distances[0] !== FRESH);
}

/** Which of those lags group k leans on. A fresh group gets f_t, and gives it no weight. */
export function lagSlot(distances: StaticArray<i32>, k: i32): i32 {
  return k + i32(distances[0] !== FRESH);
}

@final
export class Collapser {
  /** The log-likelihood of all that has been collapsed away. */
  remainder: f64 = 0;
  /** For each link: (lambda', -rho^d lambda') / sd, then rho^d and 1 / sd. */
  private readonly rows: Matrix;
  private readonly decays: Vector;
  private readonly weights: Vector;

  constructor(patterns: Patterns, parameters: Parameters) {
    const r = parameters.loadings.cols;
    const count = patterns.links.length;
    this.rows = Matrix.uninitialized(count, 2 * r);
    this.decays = Vector.zeros(count);
    this.weights = Vector.zeros(count);
    for (let k = 0; k < count; k++) {
      const link = patterns.links[k];
      const rho = parameters.persistence.get(link.series);
      const variance = parameters.variances.get(link.series) * spread(rho, link.distance);
      const phi = decay(rho, link.distance);
      const weight = 1 / sqrt(variance);
      setScaledAt(r, this.rows.at(k), weight, parameters.loadings.at(link.series));
      setScaledAt(r, this.rows.at(k, r), -phi * weight, parameters.loadings.at(link.series));
      this.decays.set(k, phi);
      this.weights.set(k, weight);
      this.remainder -= 0.5 * link.count * (LOG_TWO_PI + Math.log(variance));
    }
  }

  /** Returns G, and begins the pattern's rows of `collapsed` with their observations. */
  collapse(pattern: Pattern, distances: StaticArray<i32>, collapsed: Matrix): Matrix {
    const r = this.rows.cols / 2;
    const size = r * lagCount(distances);
    const root = Matrix.uninitialized(size, size);
    const start = mark();
    const information = Matrix.zeros(size, size);
    const scores = Matrix.zeros(pattern.months.length, size);
    for (let k = 0; k < pattern.groups.length; k++) {
      this.addGroup(pattern.groups[k], r * lagSlot(distances, k), information, scores);
    }
    const factor = new SemidefiniteRoot(information);
    for (let row = 0; row < scores.rows; row++) {
      const values = collapsed.row(pattern.months[row]).part(0, factor.rank);
      factor.solveTransposed(values, scores.row(row));
      // The filter will charge for these values, so give back what they account for.
      for (let k = 0; k < values.length; k++) this.remainder += 0.5 * (LOG_TWO_PI + values.get(k) * values.get(k));
    }
    root.reshape(factor.rank, size).copyFrom(factor.root);
    release(start);
    return root;
  }

  /** Adds the group's Z'Z and w'Z, whose second halves belong at `lagged`. */
  private addGroup(group: Group, lagged: i32, information: Matrix, scores: Matrix): void {
    const r = this.rows.cols / 2;
    const z = gatherRows(this.rows, group.links);
    const w = quasiDifference(group, gather(this.decays, group.links), gather(this.weights, group.links));
    const zz = gram(z);
    const wz = product(w, z);
    for (let i = 0; i < 2; i++) {
      addMatrix(scores.block(0, i * lagged, wz.rows, r), 1, wz.block(0, i * r, wz.rows, r));
      for (let j = 0; j < 2; j++)
        addMatrix(information.block(i * lagged, j * lagged, r, r), 1, zz.block(i * r, j * r, r, r));
    }
    this.remainder -= 0.5 * innerProduct(w, w);
  }
}

/** w = (x_t - rho^d x_{t-d}) / sd */
function quasiDifference(group: Group, decays: Vector, weights: Vector): Matrix {
  const w = Matrix.uninitialized(group.current.rows, group.current.cols);
  for (let t = 0; t < w.rows; t++) {
    for (let j = 0; j < w.cols; j++) {
      w.set(t, j, (group.current.get(t, j) - decays.get(j) * group.earlier.get(t, j)) * weights.get(j));
    }
  }
  return w;
}
