// The two-cycle conditional EM algorithm of Zirogiannis and Tripodis (2013, section 3), in the symbols of
// index-model.ts. The first cycle is an EM step for B and D. A row of B that shares nothing has (equations 53 and 54)
//
//   Syu = sum_t Y(t) E[U(t)]',    Suu = sum_t E[U(t) U(t)']
//   b' = Syu_row Suu^-1,    d = (y'y + b'Suu b - 2 Syu_row b) / n
//
// With gaps, a row's sums and its n count only the periods in which it has a value.
//
// The second cycle maximizes the Kalman filter's likelihood over T and Q, given B and D (equation 57).
//
// The paper's first cycle takes its expectations as if the periods were independent (equations 48 to 51), so it never
// sees T. The cycles then end at static factor analysis, followed by the best dynamics given that. This is consistent,
// but it is not the joint maximum. `alternate` is that estimator. `step` takes the expectations from the smoother, and
// climbs to the joint maximum. Where entries share a parameter, the paper adds a Newton step. Here the maximum has a
// closed form, given the last D.
import { mark, release } from "../../core/arena";
import { Dense } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { dotAt } from "../../linalg/contiguous";
import { rowProducts } from "../../linalg/long-rows";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { addScaled, dot, scale, sum } from "../../linalg/vectors";
import { minimizeScalar, ScalarFunction } from "../../optimize/brent";
import { Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { EmSteps } from "../../optimize/squarem";
import { finishStalled } from "./index-likelihood";
import { hasCrossLoadings, IndexForm, loadingCount, unbounded } from "./index-model";
import { IndexSample } from "./index-sample";
import { IndexMoments, IndexSmoother, Periods, SeparateUnits } from "./index-smoother";
import { IndexEstimator, LEAST_NOISE } from "./kinds";

/** The search for a unit's phi stays this far inside the stationary region. */
const LARGEST_PERSISTENCE: f64 = 0.99999;
/** Brent's search locates phi to about the root of the machine's precision, which is all that a maximum allows. */
const PERSISTENCE_TOLERANCE: f64 = 1e-8;
/**
 * For linked units, a round takes only a few quasi-Newton steps in the dynamics, since the next round moves B and D
 * again.
 */
const DYNAMICS_ITERATIONS = 10;
const DYNAMICS_TOLERANCE: f64 = 1e-9;
/** After each run of this many iterations, EM is checked for having stalled. */
const STALL_CHECK_ITERATIONS = 50;

export class IndexProblem {
  /** Y (Jp x n), with NaN where a value is missing. */
  y!: Dense;
  /** Whether each indicator was standardized, so that its mean and its scale are estimates too. */
  standardized: bool;
  form!: IndexForm;
  /** Where the search starts. For standard errors and the bootstrap, these are the estimates. */
  parameters!: Float64Array;
  estimator: IndexEstimator;
  /** The search stops when an iteration raises the log-likelihood by less than this for each value of Y. */
  tolerance: f64;
  maxIterations: i32;
}

/** Minus the log-likelihood, but for a constant, as a function of the phi that `count` units from `first` on share. */
class PersistenceLoss extends ScalarFunction {
  constructor(
    private readonly units: SeparateUnits,
    private readonly diffuse: bool,
    private readonly first: i32,
    private readonly count: i32,
  ) {
    super();
  }

  at(phi: f64): f64 {
    let total: f64 = 0;
    for (let j = this.first; j < this.first + this.count; j++) total -= this.units.filter(j, phi, this.diffuse);
    return total;
  }
}

/** The log-likelihood as a function of the parameters of T and Q, which come last. */
class DynamicsLikelihood extends Likelihood {
  constructor(
    private readonly smoother: IndexSmoother,
    private readonly parameters: Vector,
  ) {
    super();
  }

  at(dynamics: Vector): f64 {
    const trial = this.parameters.clone();
    trial.part(trial.length - dynamics.length, dynamics.length).copyFrom(dynamics);
    return this.smoother.logLikelihood(trial);
  }
}

/** A parameter that entries share is the weighted mean of the estimates that each entry would have alone. */
class SlotMeans {
  private readonly totals: Vector;
  private readonly weights: Vector;

  constructor(slots: i32) {
    this.totals = Vector.zeros(slots);
    this.weights = Vector.zeros(slots);
  }

  add(slot: i32, value: f64, weight: f64): void {
    this.totals.add(slot, weight * value);
    this.weights.add(slot, weight);
  }

  /** Writes the mean of each slot that has any weight. */
  writeTo(parameters: Vector): void {
    for (let slot = 0; slot < parameters.length; slot++)
      if (this.weights.get(slot) > 0) parameters.set(slot, this.totals.get(slot) / this.weights.get(slot));
  }
}

export class IndexSteps extends EmSteps {
  /** The log-likelihood after each iteration. */
  readonly likelihoodPath: Vector;
  /** For the two-cycle estimator, the log-likelihood of independent periods at the start of each iteration. */
  readonly staticLikelihoodPath: Vector;

  constructor(
    private readonly form: IndexForm,
    private readonly sample: IndexSample,
    private readonly maxIterations: i32,
  ) {
    super();
    this.likelihoodPath = Vector.uninitialized(maxIterations);
    this.staticLikelihoodPath = Vector.uninitialized(maxIterations);
  }

  step(parameters: Vector, next: Vector): f64 {
    // A leap may land under the floor, from where the next step would lose likelihood. One past zero is refused.
    for (let slot = this.form.noiseSlots[0]; slot < this.form.persistenceSlots[0]; slot++)
      if (!(parameters.get(slot) > 0)) return -Infinity;
    this.floorNoise(parameters);
    const moments = IndexSmoother.of(this.form, this.sample, parameters).smooth(parameters, Periods.Dependent);
    if (moments === null) return -Infinity;
    this.updateMeasurement(moments, next.copyFrom(parameters));
    this.updateDynamics(next);
    return moments.logLikelihood;
  }

  accept(logLikelihood: f64): void {
    this.likelihoodPath.set(this.iterations - 1, logLikelihood);
    progress(this.iterations, logLikelihood);
  }

  /** Climbs to the joint maximum, and returns its log-likelihood. A direct search after EM counts as one iteration. */
  maximize(parameters: Vector, gain: f64): f64 {
    let logLikelihood: f64;
    do {
      logLikelihood = this.climb(parameters, gain, min(this.iterations + STALL_CHECK_ITERATIONS, this.maxIterations));
      if (!isFinite(logLikelihood) || this.iterations === this.maxIterations) break;
      const finished = finishStalled(this.form, this.sample, parameters, gain, this.maxIterations - this.iterations);
      if (finished === null || !(finished.logLikelihood > logLikelihood)) continue;
      parameters.copyFrom(finished.parameters);
      this.stopReason = finished.stopReason;
      this.iterations++;
      this.accept(finished.logLikelihood);
      return finished.logLikelihood;
    } while (this.stopReason === StopReason.IterationLimit);
    return logLikelihood;
  }

  /**
   * Alternates the paper's cycles until both of their objectives change by less than `gain`. Returns the
   * log-likelihood.
   */
  alternate(parameters: Vector, gain: f64): f64 {
    const start = mark();
    let logLikelihood = -Infinity;
    let staticLogLikelihood = -Infinity;
    while (this.iterations < this.maxIterations && this.stopReason !== StopReason.Tolerance) {
      const moments = IndexSmoother.of(this.form, this.sample, parameters).smooth(parameters, Periods.Independent);
      if (moments === null) return -Infinity;
      this.updateMeasurement(moments, parameters);
      const updated = this.updateDynamics(parameters);
      if (abs(moments.logLikelihood - staticLogLikelihood) < gain && abs(updated - logLikelihood) < gain)
        this.stopReason = StopReason.Tolerance;
      logLikelihood = updated;
      staticLogLikelihood = moments.logLikelihood;
      this.staticLikelihoodPath.set(this.iterations++, staticLogLikelihood);
      this.accept(logLikelihood);
      release(start);
    }
    return logLikelihood;
  }

  /** The M-step of the first cycle. A noise variance that rows share is the mean over all their values. */
  private updateMeasurement(moments: IndexMoments, parameters: Vector): void {
    const y = this.sample.filled;
    const adjustments = hasCrossLoadings(this.form)
      ? this.updateCrossLoadings(moments, parameters)
      : this.updateOwnLoadings(moments, parameters);
    const noise = new SlotMeans(parameters.length);
    for (let row = 0; row < y.rows; row++) {
      const squaredErrors = dotAt(y.cols, y.at(row), y.at(row)) + adjustments.get(row);
      const count = this.sample.counts.get(row);
      if (count > 0) noise.add(this.form.noiseSlots[row], squaredErrors / count, count / <f64>y.cols);
    }
    noise.writeTo(parameters);
    this.floorNoise(parameters);
  }

  private floorNoise(parameters: Vector): void {
    for (let slot = this.form.noiseSlots[0]; slot < this.form.persistenceSlots[0]; slot++)
      parameters.set(slot, max(parameters.get(slot), LEAST_NOISE * this.form.scales[slot]));
  }

  /** Returns Suu_jj for each row of Y, where j is the row's unit. */
  private ownSquares(moments: IndexMoments): Vector {
    const sample = this.sample;
    const p = sample.y.rows / this.form.units;
    const totals = this.form.separable ? moments.squares.row(0) : moments.squares.diagonal();
    const squares = Vector.zeros(sample.y.rows);
    for (let row = 0; row < squares.length; row++) {
      const j = row / p;
      if (!sample.hasGaps) {
        squares.set(row, totals.get(j));
        continue;
      }
      for (let t = 0; t < sample.y.cols; t++) {
        const mean = moments.means.get(j, t);
        squares.add(row, sample.observed.get(row, t) * (mean * mean + moments.variances.get(j, t)));
      }
    }
    return squares;
  }

  /**
   * Without cross loadings, a row of unit j alone would have b = Syu_row,j / Suu_jj, with the precision Suu_jj / d as
   * its weight. Returns b'Suu b - 2 Syu_row b for each row, at the new loadings.
   */
  private updateOwnLoadings(moments: IndexMoments, parameters: Vector): Vector {
    const form = this.form;
    const y = this.sample.filled;
    const p = y.rows / form.units;
    const indexSquares = this.ownSquares(moments);
    const products = Vector.uninitialized(y.rows);
    const loadings = new SlotMeans(parameters.length);
    for (let row = 0; row < y.rows; row++) {
      const squares = indexSquares.get(row);
      products.set(row, dotAt(y.cols, y.at(row), moments.means.at(row / p)));
      if (squares === 0) continue;
      loadings.add(form.loadingSlots[row], products.get(row) / squares, squares / parameters.get(form.noiseSlots[row]));
    }
    loadings.writeTo(parameters);
    const adjustments = Vector.uninitialized(y.rows);
    for (let row = 0; row < y.rows; row++) {
      const b = parameters.get(form.loadingSlots[row]);
      adjustments.set(row, b * (b * indexSquares.get(row) - 2 * products.get(row)));
    }
    return adjustments;
  }

  /**
   * With cross loadings, a row of unit j alone would have b^ = V Syu_row', where V = Suu^-1. Its loading on its own
   * index has the weight 1 / (V_jj d). Once that loading is the shared b_j, restricted least squares gives the others:
   *
   *   b = b^ + V_j (b_j - b^_j) / V_jj
   *
   * Returns b'Suu b - 2 Syu_row b for each row, at the new loadings.
   */
  private updateCrossLoadings(moments: IndexMoments, parameters: Vector): Vector {
    const form = this.form;
    const units = form.units;
    const p = this.sample.y.rows / units;
    const sharedInverse = new Cholesky(moments.squares).inverse();
    // Syu, and the rows b^'    (Jp x J)
    const products = rowProducts(this.sample.filled, moments.means);
    const loadings = product(products, sharedInverse);
    const squaresByRow = moments.squaresByRow;
    const inverses = new StaticArray<Matrix>(loadings.rows);
    const ownLoadings = new SlotMeans(parameters.length);
    for (let row = 0; row < loadings.rows; row++) {
      const j = row / p;
      const inverse = squaresByRow ? new Cholesky(squaresByRow.rowRange(row * units, units)).inverse() : sharedInverse;
      inverses[row] = inverse;
      if (squaresByRow) loadings.row(row).copyFrom(apply(inverse, products.row(row)));
      const weight = 1 / (inverse.get(j, j) * parameters.get(form.noiseSlots[row]));
      ownLoadings.add(form.loadingSlots[row * units + j], loadings.get(row, j), weight);
    }
    ownLoadings.writeTo(parameters);
    const adjustments = Vector.uninitialized(loadings.rows);
    for (let row = 0; row < loadings.rows; row++) {
      const j = row / p;
      const inverse = inverses[row];
      const squares = squaresByRow ? squaresByRow.rowRange(row * units, units) : moments.squares;
      const gap = parameters.get(form.loadingSlots[row * units + j]) - loadings.get(row, j);
      const b = addScaled(loadings.row(row), gap / inverse.get(j, j), inverse.row(j));
      for (let l = 0; l < units; l++) if (l !== j) parameters.set(form.loadingSlots[row * units + l], b.get(l));
      adjustments.set(row, bilinearForm(b, squares, b) - 2 * dot(b, products.row(row)));
    }
    return adjustments;
  }

  /** The second cycle. Returns the log-likelihood after it. */
  private updateDynamics(parameters: Vector): f64 {
    const form = this.form;
    const slots = form.persistenceSlots;
    if (form.separable) {
      // There is one search if all units share phi, and otherwise one for each unit.
      const units = new SeparateUnits(form, this.sample, parameters);
      const sharing = slots[0] === slots[form.units - 1] ? form.units : 1;
      for (let j = 0; j < form.units; j += sharing) {
        const loss = new PersistenceLoss(units, form.diffuse, j, sharing);
        const guess = parameters.get(slots[j]);
        const phi = minimizeScalar(loss, -LARGEST_PERSISTENCE, LARGEST_PERSISTENCE, guess, PERSISTENCE_TOLERANCE);
        parameters.set(slots[j], phi);
      }
      return units.logLikelihood(parameters);
    }
    const dynamics = parameters.part(slots[0], parameters.length - slots[0]);
    const likelihood = new DynamicsLikelihood(IndexSmoother.of(form, this.sample, parameters), parameters);
    const search = new LikelihoodSearch(likelihood, unbounded(dynamics.length));
    const best = search.maximize(dynamics, DYNAMICS_TOLERANCE, DYNAMICS_ITERATIONS);
    dynamics.copyFrom(best.parameters);
    return best.logLikelihood;
  }
}

/**
 * The likelihood does not depend on the sign of an index, so the standardized loadings are made to add up to a positive
 * number. That is done for each unit where units are separable and have loadings of their own, and otherwise for all together.
 */
function orient(form: IndexForm, parameters: Vector): void {
  const count = loadingCount(form);
  const size = form.separable ? form.noiseSlots.length / form.units : count;
  for (let first = 0; first < count; first += size) {
    let total: f64 = 0;
    for (let slot = first; slot < first + size; slot++) total += parameters.get(slot) / form.scales[slot];
    if (total < 0) scale(parameters.part(first, size), -1);
  }
}

/**
 * Replaces the parameters by their estimates for the sample. Returns null if the likelihood is not defined on the
 * way.
 */
export function estimateIndex(problem: IndexProblem, sample: IndexSample, parameters: Vector): IndexSteps | null {
  const steps = new IndexSteps(problem.form, sample, problem.maxIterations);
  const gain = problem.tolerance * sum(sample.counts);
  const logLikelihood =
    problem.estimator === IndexEstimator.TwoCycle
      ? steps.alternate(parameters, gain)
      : steps.maximize(parameters, gain);
  if (!isFinite(logLikelihood)) return null;
  orient(problem.form, parameters);
  return steps;
}
