// Maximum likelihood for a function known only by its values: differences, BFGS, standard errors.
import { mark, release } from "../core/arena";
import { progress } from "../core/host";
import { positionsOf } from "../core/indices";
import { Matrix } from "../core/matrix";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { Bounds } from "./bounds";
import { Minimum, Objective } from "./objective";
import { minimize } from "./quasi-newton";

/** Each step aims at this second difference of f: a thousandth of a standard error, in any units. */
const SECOND_DIFFERENCE: f64 = 1e-6;
const MAX_STEP_TRIALS = 10;
/** The Hessian divides by squared steps, so it takes longer ones than the gradient. */
const HESSIAN_STEP_RATIO: f64 = 8;
/** A parameter less than this many gradient steps from a bound is on it. */
const BOUND_STEPS: f64 = 20;
/** An estimate that the others explain up to this share of its information is not identified. */
const COLLINEARITY: f64 = 1e-6;
const MAX_RESTARTS = 5;

export abstract class Likelihood {
  /** The log-likelihood; -Infinity where the parameters are not allowed. */
  abstract at(parameters: Vector): f64;
}

export class Estimate {
  constructor(
    readonly parameters: Vector,
    readonly logLikelihood: f64,
    readonly iterations: i32,
    readonly stopReason: StopReason,
  ) {}
}

export class Uncertainty {
  constructor(
    /** Flags the parameters that are on a bound. */
    readonly onBound: Int32Array,
    /** Inverse observed information of the other parameters; null if that is not positive definite. */
    readonly covariance: Matrix | null,
  ) {}
}

/** Minus the log-likelihood in free coordinates, with central differences whose steps adapt to its curvature. */
export class LikelihoodSearch extends Objective {
  private readonly steps: Vector;
  private readonly inverseCurvatures: Vector;
  private iterations: i32 = 0;

  constructor(
    private readonly likelihood: Likelihood,
    private readonly bounds: Bounds,
  ) {
    super();
    this.steps = Vector.zeros(bounds.lower.length);
    this.inverseCurvatures = Vector.zeros(bounds.lower.length);
  }

  /** Climbs from `start`, which must lie strictly inside the bounds. */
  maximize(start: Vector, tolerance: f64, maxIterations: i32): Estimate {
    const z = this.bounds.toFree(start);
    for (let i = 0; i < z.length; i++) this.steps.set(i, z.get(i) === 0 ? 1e-4 : 1e-4 * abs(z.get(i)));
    const first = this.iterations;
    let found = new Minimum(z, Infinity, 0, StopReason.NoProgress);
    // Curvature learned far away can end a search early, so restart until that gains nothing.
    for (let restart = 0; restart < MAX_RESTARTS; restart++) {
      const before = found.value;
      found = minimize(this, found.x, tolerance, maxIterations - (this.iterations - first));
      if (found.stopReason === StopReason.IterationLimit || !(before - found.value > tolerance)) break;
    }
    return new Estimate(this.bounds.toParameters(found.x), -found.value, this.iterations - first, found.stopReason);
  }

  /** Moves the flagged parameters exactly onto their bounds, unless that lowers the likelihood visibly. */
  settle(estimate: Estimate, onBound: Int32Array): Vector {
    const x = estimate.parameters.clone();
    for (let i = 0; i < x.length; i++) if (onBound[i]) x.set(i, this.bounds.nearest(i, x.get(i)));
    return this.likelihood.at(x) >= estimate.logLikelihood - SECOND_DIFFERENCE ? x : estimate.parameters;
  }

  uncertainty(parameters: Vector): Uncertainty {
    const z = this.bounds.toFree(parameters);
    this.evaluate(z, z.clone());
    const onBound = new Int32Array(z.length);
    for (let i = 0; i < z.length; i++) {
      onBound[i] = i32(this.bounds.clearance(i, z.get(i)) < BOUND_STEPS * this.steps.get(i) && this.isCurved(z, i));
    }
    const free = positionsOf(onBound, false);
    const hessian = this.hessian(z, free);
    const factor = new Cholesky(hessian);
    let identified = factor.ok;
    for (let i = 0; i < free.length && identified; i++) {
      const pivot = factor.lower.get(i, i);
      identified = isFinite(pivot) && pivot * pivot > COLLINEARITY * hessian.get(i, i) && this.isCurved(z, free[i]);
    }
    if (!identified) return new Uncertainty(onBound, null);
    // The gradient is zero here, so the delta method gives the inverse Hessian in the parameters.
    const covariance = factor.inverse();
    for (let i = 0; i < free.length; i++) {
      for (let j = 0; j < free.length; j++) {
        const slopes = this.bounds.slope(free[i], z.get(free[i])) * this.bounds.slope(free[j], z.get(free[j]));
        covariance.set(i, j, covariance.get(i, j) * slopes);
      }
    }
    return new Uncertainty(onBound, covariance);
  }

  evaluate(z: Vector, gradient: Vector): f64 {
    const value = this.shifted(z, 0, 0, 0, 0);
    if (isFinite(value)) for (let i = 0; i < z.length; i++) gradient.set(i, this.differentiate(z, value, i));
    return value;
  }

  precondition(v: Vector): void {
    for (let i = 0; i < v.length; i++) v.set(i, v.get(i) * this.inverseCurvatures.get(i));
  }

  accept(value: f64): void {
    progress(++this.iterations, -value);
  }

  /** f at z moved along two coordinates. */
  private shifted(z: Vector, i: i32, alongI: f64, j: i32, alongJ: f64): f64 {
    const start = mark();
    const moved = z.clone();
    moved.add(i, alongI);
    moved.add(j, alongJ);
    const logLikelihood = this.likelihood.at(this.bounds.toParameters(moved));
    release(start);
    return isFinite(logLikelihood) ? -logLikelihood : Infinity;
  }

  private differentiate(z: Vector, value: f64, i: i32): f64 {
    const target = max(SECOND_DIFFERENCE, 1e-10 * abs(value));
    const periodic = isFinite(this.bounds.upper.get(i) - this.bounds.lower.get(i));
    const longest = periodic ? 0.01 : 1e12 * max(abs(z.get(i)), 1);
    let step = this.steps.get(i);
    let slope: f64 = 0;
    let mayGrow = true;
    for (let trial = 0; trial < MAX_STEP_TRIALS; trial++) {
      const above = this.shifted(z, i, step, i, 0) - value;
      const below = this.shifted(z, i, -step, i, 0) - value;
      if (!isFinite(above + below)) {
        mayGrow = false;
        step *= 0.1;
        continue;
      }
      // Where f is steep but straight, its slope sets the step, which must not run on for ever.
      const rise = 0.5 * (above - below);
      const bend = max(abs(above + below), 1e-3 * rise * rise);
      slope = rise / step;
      this.steps.set(i, step);
      this.inverseCurvatures.set(i, (step * step) / max(bend, 0.01 * target));
      if (bend < 100 * target && (bend > 0.01 * target || !mayGrow || step >= longest)) break;
      step = min(step * min(sqrt(target / bend), 100), longest);
    }
    return slope;
  }

  /** Whether f rises visibly along coordinate i; it does not if the parameter has no effect. */
  private isCurved(z: Vector, i: i32): bool {
    const step = this.steps.get(i);
    const bend = this.shifted(z, i, step, i, 0) + this.shifted(z, i, -step, i, 0) - 2 * this.shifted(z, i, 0, i, 0);
    return bend > 1e-3 * SECOND_DIFFERENCE;
  }

  /** The lower triangle of the Hessian among the given coordinates. */
  private hessian(z: Vector, coordinates: Int32Array): Matrix {
    const hessian = Matrix.zeros(coordinates.length, coordinates.length);
    for (let row = 0; row < coordinates.length; row++) {
      for (let col = 0; col <= row; col++) {
        const i = coordinates[row];
        const j = coordinates[col];
        const h = HESSIAN_STEP_RATIO * this.steps.get(i);
        const k = HESSIAN_STEP_RATIO * this.steps.get(j);
        // Richardson extrapolation from two step lengths cancels the leading error.
        const fine = this.crossDifference(z, i, 0.5 * h, j, 0.5 * k);
        hessian.set(row, col, (4 * fine - this.crossDifference(z, i, h, j, k)) / 3);
      }
    }
    return hessian;
  }

  private crossDifference(z: Vector, i: i32, h: f64, j: i32, k: f64): f64 {
    const together = this.shifted(z, i, h, j, k) + this.shifted(z, i, -h, j, -k);
    const apart = this.shifted(z, i, h, j, -k) + this.shifted(z, i, -h, j, k);
    return (together - apart) / (4 * h * k);
  }
}
