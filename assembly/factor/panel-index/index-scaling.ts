// What standardizing the indicators does to the errors of a panel index, in the symbols of index-model.ts. Indicator i
// is divided by its standard deviation s over all its N values. A sample in which the index happens to vary widely has
// both large loadings and a large s, so their ratio varies less than either. A parameter of that indicator is reported as
//
//   theta_k / (s^2)^w,    with w = 1/2 for a loading and w = 1 for a noise variance.
//
// Let V be the inverse information, which takes s as known, v the expectation of s^2 in the model, and g its gradient.
// The estimates are efficient, so they are uncorrelated with s^2 - v (Hausman 1978), and the delta method gives
//
//   Var = V_kk - 2 c (V g)_k + c^2 Var(s^2),    c = w theta_k / v.
//
// The means have no effect of this order.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { largestElement } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { dot } from "../../linalg/vectors";
import { Scaling } from "../../statistics/scaling";
import { IndexForm } from "./index-model";
import { IndexSample } from "./index-sample";
import { groupRows, UnitGroup } from "./unit-group";

/** The squares of autocovariances below this add nothing to Var(s^2). */
const NEGLIGIBLE_COVARIANCE: f64 = 1e-8;

/** Returns the values of Y (Jp x n) with a column for each of the p indicators (Jn x p). */
function byIndicator(y: Matrix, p: i32): Matrix {
  const table = Matrix.uninitialized((y.rows / p) * y.cols, p);
  for (let row = 0; row < y.rows; row++) table.rowRange((row / p) * y.cols, y.cols).setColumn(row % p, y.row(row));
  return table;
}

/** Returns the mean and the standard deviation of each of the p indicators, over all units and periods. */
export function indicatorScaling(y: Matrix, p: i32): Scaling {
  return Scaling.of(byIndicator(y, p));
}

/** Returns a copy of Y whose indicators have the given means taken off, and are divided by the given deviations. */
export function rescaled(y: Matrix, scaling: Scaling): Matrix {
  const p = scaling.means.length;
  const z = Matrix.uninitialized(y.rows, y.cols);
  for (let row = 0; row < y.rows; row++) {
    const mean = scaling.means.get(row % p);
    const deviation = scaling.deviations.get(row % p);
    for (let t = 0; t < y.cols; t++) z.set(row, t, (y.get(row, t) - mean) / deviation);
  }
  return z;
}

/** The number of periods t in which one row has a value at t + lag, and another at t. */
function pairCount(sample: IndexSample, later: i32, earlier: i32, lag: i32): f64 {
  const length = sample.y.cols - lag;
  if (!sample.hasGaps) return <f64>length;
  return dot(sample.observed.row(later).part(lag, length), sample.observed.row(earlier).part(0, length));
}

/** The moments of each indicator's sum of squares N s^2, in a model without cross loadings. */
@final
class SquareMoments {
  /** N v, and the variance N^2 Var(s^2). */
  readonly means: Vector;
  readonly variances: Vector;
  /** N g, with a row for each indicator. The variances of the indices are one, at least on average, so they count as fixed. */
  readonly gradients: Matrix;

  constructor(
    private readonly form: IndexForm,
    private readonly sample: IndexSample,
    parameters: Vector,
  ) {
    const p = sample.y.rows / form.units;
    this.means = Vector.zeros(p);
    this.variances = Vector.zeros(p);
    this.gradients = Matrix.zeros(p, parameters.length);
    const start = mark();
    for (let first = 0; first < sample.y.rows; first += groupRows(form)) {
      const group = new UnitGroup(form, parameters, first);
      this.addMeans(group, first);
      this.addVariances(group, first);
      release(start);
    }
  }

  /** A value of unit j has the expected square b^2 G_jj + d. */
  private addMeans(group: UnitGroup, first: i32): void {
    const p = this.means.length;
    for (let row = 0; row < group.noise.length; row++) {
      const count = this.sample.counts.get(first + row);
      const b = group.loadings.get(row, row / p);
      const indexVariance = group.dynamics.covariance.get(row / p, row / p);
      this.means.add(row % p, count * (b * b * indexVariance + group.noise.get(row)));
      this.gradients.add(row % p, this.form.loadingSlots[first + row], count * 2 * b * indexVariance);
      this.gradients.add(row % p, this.form.noiseSlots[first + row], count);
    }
  }

  /** The squares of two normal values have twice their squared covariance, which at lag h is in B T^h G B', plus D if h = 0. */
  private addVariances(group: UnitGroup, first: i32): void {
    const p = this.means.length;
    const rows = group.noise.length;
    let ofIndices = group.dynamics.covariance;
    for (let lag = 0; lag < this.sample.y.cols && largestElement(ofIndices) > NEGLIGIBLE_COVARIANCE; lag++) {
      // Values in different periods form a pair in each order.
      const orders: f64 = lag > 0 ? 2 : 1;
      for (let later = 0; later < rows; later++) {
        for (let earlier = later % p; earlier < rows; earlier += p) {
          const loadings = group.loadings.get(later, later / p) * group.loadings.get(earlier, earlier / p);
          const noise = lag === 0 && later === earlier ? group.noise.get(later) : 0;
          const covariance = loadings * ofIndices.get(later / p, earlier / p) + noise;
          const pairs = orders * pairCount(this.sample, first + later, first + earlier, lag);
          this.variances.add(later % p, 2 * pairs * covariance * covariance);
        }
      }
      ofIndices = product(group.dynamics.transition, ofIndices);
    }
  }
}

/** Returns the variances of the estimates from standardized indicators. `covariance` is V. */
export function standardizedVariances(
  form: IndexForm,
  sample: IndexSample,
  estimates: Vector,
  covariance: Matrix,
): Vector {
  const squares = new SquareMoments(form, sample, estimates);
  const p = squares.means.length;
  const variances = covariance.diagonal();
  for (let i = 0; i < p; i++) {
    const withSquares = apply(covariance, squares.gradients.row(i));
    // No estimate of v varies less than the efficient one, though the observed information may make it seem so.
    const ofSquares = max(squares.variances.get(i), dot(squares.gradients.row(i), withSquares));
    for (let row = i; row < sample.y.rows; row += p) {
      // Twice w is 1 for the row's loading, and 2 for its noise variance.
      for (let power = 1; power <= 2; power++) {
        const k = power === 1 ? form.loadingSlots[row] : form.noiseSlots[row];
        const c = (0.5 * power * estimates.get(k)) / squares.means.get(i);
        variances.set(k, covariance.get(k, k) - 2 * c * withSquares.get(k) + c * c * ofSquares);
      }
    }
  }
  return variances;
}
