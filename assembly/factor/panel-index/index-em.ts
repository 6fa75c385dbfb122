// The two cycles of Zirogiannis and Tripodis (2013): an EM step for the loadings and the noise, and then the best dynamics given those.
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { dotAt } from "../../linalg/contiguous";
import { rowProducts } from "../../linalg/long-rows";
import { bilinearForm } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { addScaled, dot } from "../../linalg/vectors";
import { Bounds } from "../../optimize/bounds";
import { minimizeScalar, ScalarFunction } from "../../optimize/brent";
import { Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { EmSteps } from "../../optimize/squarem";
import { IndexForm } from "./index-model";
import { IndexMoments, IndexSmoother, SeparateUnits } from "./index-smoother";

/** Of a standardized indicator's noise. */
export const LEAST_NOISE: f64 = 1e-4;
const LARGEST_ROOT: f64 = 0.99999;
/** Each round takes at most this many quasi-Newton steps in coupled dynamics. */
const INNER_ITERATIONS = 10;

export function unbounded(size: i32): Bounds {
  return new Bounds(Vector.uninitialized(size).fill(-Infinity), Vector.uninitialized(size).fill(Infinity));
}

class Persistence extends ScalarFunction {
  constructor(
    private readonly units: SeparateUnits,
    private readonly diffuse: bool,
    private readonly first: i32,
    private readonly count: i32,
    private readonly path: Matrix,
  ) {
    super();
  }

  at(phi: f64): f64 {
    let total: f64 = 0;
    for (let j = this.first; j < this.first + this.count; j++)
      total -= this.units.filter(j, phi, this.diffuse, this.path);
    return total;
  }
}

class DynamicsLikelihood extends Likelihood {
  constructor(
    private readonly smoother: IndexSmoother,
    private readonly x: Vector,
  ) {
    super();
  }

  at(dynamics: Vector): f64 {
    const x = this.x.clone();
    x.part(x.length - dynamics.length, dynamics.length).copyFrom(dynamics);
    return this.smoother.logLikelihood(x);
  }
}

/** Parameters that entries share are weighted means of what each entry would have alone. */
class SlotMeans {
  private readonly totals: Vector;
  private readonly weights: Vector;

  constructor(size: i32) {
    this.totals = Vector.zeros(size);
    this.weights = Vector.zeros(size);
  }

  add(slot: i32, value: f64, weight: f64): void {
    this.totals.add(slot, weight * value);
    this.weights.add(slot, weight);
  }

  writeTo(x: Vector, least: f64): void {
    for (let slot = 0; slot < x.length; slot++)
      if (this.weights.get(slot) > 0) x.set(slot, max(this.totals.get(slot) / this.weights.get(slot), least));
  }
}

export class IndexSteps extends EmSteps {
  /** For each round: the likelihood of independent periods, or NaN, and the model's. */
  readonly path: Matrix;

  constructor(
    private readonly form: IndexForm,
    private readonly y: Matrix,
    maxIterations: i32,
  ) {
    super();
    this.path = Matrix.uninitialized(maxIterations, 2);
  }

  step(x: Vector, next: Vector): f64 {
    const moments = IndexSmoother.of(this.form, this.y, x).smooth(x, true);
    if (moments === null) return -Infinity;
    this.updateMeasurement(moments, next.copyFrom(x));
    this.updateDynamics(next);
    return moments.logLikelihood;
  }

  accept(value: f64): void {
    this.path
      .row(this.iterations - 1)
      .fill(NaN)
      .set(1, value);
    progress(this.iterations, value);
  }

  /** The paper's form, whose first cycle takes the periods as independent. Returns the log-likelihood. */
  alternate(x: Vector, gain: f64): f64 {
    const start = mark();
    let value = -Infinity;
    for (
      let plain = -Infinity;
      this.iterations < this.path.rows && this.stopReason !== StopReason.Tolerance;
      release(start)
    ) {
      const moments = IndexSmoother.of(this.form, this.y, x).smooth(x, false);
      if (moments === null) return -Infinity;
      this.updateMeasurement(moments, x);
      const before = value;
      value = this.updateDynamics(x);
      if (abs(moments.logLikelihood - plain) < gain && abs(value - before) < gain)
        this.stopReason = StopReason.Tolerance;
      plain = moments.logLikelihood;
      this.iterations++;
      this.accept(value);
      this.path.set(this.iterations - 1, 0, plain);
    }
    return value;
  }

  private updateMeasurement(moments: IndexMoments, x: Vector): void {
    const form = this.form;
    const y = this.y;
    const squares =
      form.loadingSlots.length > y.rows ? this.updateCrossLoadings(moments, x) : this.updateOwnLoadings(moments, x);
    const noise = new SlotMeans(x.length);
    for (let row = 0; row < y.rows; row++)
      noise.add(form.noiseSlots[row], (dotAt(y.cols, y.at(row), y.at(row)) + squares.get(row)) / <f64>y.cols, 1);
    noise.writeTo(x, LEAST_NOISE);
  }

  /** Returns b'Suu b - 2 b'Suy for each row. */
  private updateOwnLoadings(moments: IndexMoments, x: Vector): Vector {
    const form = this.form;
    const y = this.y;
    const p = y.rows / form.units;
    const own = form.separable ? moments.squares.row(0) : moments.squares.diagonal();
    const found = Vector.uninitialized(y.rows);
    const means = new SlotMeans(x.length);
    for (let row = 0; row < y.rows; row++) {
      found.set(row, dotAt(y.cols, y.at(row), moments.means.at(row / p)));
      means.add(
        form.loadingSlots[row],
        found.get(row) / own.get(row / p),
        own.get(row / p) / x.get(form.noiseSlots[row]),
      );
    }
    means.writeTo(x, -Infinity);
    for (let row = 0; row < y.rows; row++) {
      const b = x.get(form.loadingSlots[row]);
      found.set(row, b * (b * own.get(row / p) - 2 * found.get(row)));
    }
    return found;
  }

  /** The same. Each row's free regression is moved, along its covariance, to the own loading that it shares. */
  private updateCrossLoadings(moments: IndexMoments, x: Vector): Vector {
    const form = this.form;
    const n = form.units;
    const p = this.y.rows / n;
    const inverse = new Cholesky(moments.squares).inverse();
    const products = rowProducts(this.y, moments.means);
    const loadings = product(products, inverse);
    const means = new SlotMeans(x.length);
    for (let row = 0; row < loadings.rows; row++)
      means.add(
        form.loadingSlots[row * n + row / p],
        loadings.get(row, row / p),
        1 / (inverse.get(row / p, row / p) * x.get(form.noiseSlots[row])),
      );
    means.writeTo(x, -Infinity);
    const found = Vector.uninitialized(loadings.rows);
    for (let row = 0; row < loadings.rows; row++) {
      const j = row / p;
      const b = addScaled(
        loadings.row(row),
        (x.get(form.loadingSlots[row * n + j]) - loadings.get(row, j)) / inverse.get(j, j),
        inverse.row(j),
      );
      for (let l = 0; l < n; l++) if (l !== j) x.set(form.loadingSlots[row * n + l], b.get(l));
      found.set(row, bilinearForm(b, moments.squares, b) - 2 * dot(b, products.row(row)));
    }
    return found;
  }

  /** Returns the log-likelihood after it. */
  private updateDynamics(x: Vector): f64 {
    const form = this.form;
    const slots = form.persistenceSlots;
    if (form.separable) {
      const units = new SeparateUnits(form, this.y, x);
      const count = slots[0] === slots[form.units - 1] ? form.units : 1;
      for (let j = 0; j < form.units; j += count)
        x.set(
          slots[j],
          minimizeScalar(
            new Persistence(units, form.diffuse, j, count, units.newPath()),
            -LARGEST_ROOT,
            LARGEST_ROOT,
            x.get(slots[j]),
            1e-8,
          ),
        );
      return units.logLikelihood(x);
    }
    const dynamics = x.part(slots[0], x.length - slots[0]);
    const found = new LikelihoodSearch(
      new DynamicsLikelihood(IndexSmoother.of(form, this.y, x), x),
      unbounded(dynamics.length),
    ).maximize(dynamics, 1e-9, INNER_ITERATIONS);
    dynamics.copyFrom(found.parameters);
    return found.logLikelihood;
  }
}
