// Minus the log-likelihood of the model in coincident-model.ts (Mariano and Murasawa 2003, section 3.1), and its gradient.
//
// The paper does not give the gradient. By Fisher's identity it is that of the expected log density of the complete
// data (f, y*), with the expectation held at the present parameters, so one smoother pass serves all the parameters.
// Minus twice that expectation is a sum over the processes z = f, u_1, ..., u_N of
//   D = n log sigma^2 + sum_t E[(phi(L) z_t)^2] / sigma^2 + a term for the first state, if the start is exact,
// where n is T - 1 with an exact start and T otherwise, and u_i = y*_i - beta_i f moves with beta_i.
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { bilinearForm } from "../../linalg/matrix-vector";
import { solveLower } from "../../linalg/triangular";
import { multiplyInto, takeRoots } from "../../linalg/vectors";
import { Objective } from "../../optimize/objective";
import { FilterPass } from "../../statespace/filter";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { slopesOfPartials } from "../../statistics/stability";
import { CoincidentLayout, FactorSum } from "./coincident-model";

/** The step of the central differences of D, which is smooth and costs no pass of the filter. */
const DIFFERENCE_STEP: f64 = 1e-4;
/** The preconditioner takes no curvature to be smaller than this, so that it never lengthens a step. */
const MIN_CURVATURE: f64 = 1;

/**
 * Returns E[e^2] = w'E[s s']w, where e = w's is the error of predicting z_{t-lag} from its `order` earlier values.
 * The process is z = u + shift f, and the states of u begin at `first`.
 */
function expectedSquare(moments: Matrix, first: i32, lag: i32, partials: Vector, order: i32, shift: f64): f64 {
  const slopes = slopesOfPartials(partials.part(0, order));
  const weights = Vector.zeros(moments.rows);
  for (let k = 0; k <= order; k++) {
    const weight = k > 0 ? -slopes.get(k - 1) : 1;
    weights.add(first + lag + k, weight);
    weights.add(lag + k, shift * weight);
  }
  return bilinearForm(weights, moments, weights);
}

/** Data that are 1 wherever series i is observed. As in the filter's data, a month's observed values stand first. */
function meanDummy(y: Matrix, i: i32): Matrix {
  const dummy = Matrix.zeros(y.rows, y.cols);
  for (let t = 0; t < y.rows; t++) {
    let place = 0;
    for (let j = 0; j < i; j++) place += i32(!isNaN(y.get(t, j)));
    if (!isNaN(y.get(t, i))) dummy.set(t, place, 1);
  }
  return dummy;
}

/** Writes the innovations of a pass, each divided by its standard deviation, to `whitened` (length T N). */
function whitenInto(whitened: Vector, pass: FilterPass): void {
  const y = pass.model.y;
  for (let t = 0; t < y.rows; t++) {
    const step = pass.steps[t];
    for (let j = 0; j < step.gains.rows; j++)
      whitened.set(t * y.cols + j, pass.innovations.get(t, j) * sqrt(step.precisions.get(j)));
  }
}

export class CoincidentLikelihood extends Objective {
  /** How far the last pass put each series' mean from the sample's, and the standard error. Zero unless they are estimated. */
  readonly meanShifts: Vector;
  readonly meanErrors: Vector;
  private readonly inverseCurvatures: Vector;
  private iterations: i32 = 0;

  constructor(readonly layout: CoincidentLayout) {
    super();
    this.meanShifts = Vector.zeros(layout.y.cols);
    this.meanErrors = Vector.zeros(layout.y.cols);
    this.inverseCurvatures = Vector.zeros(layout.parameterCount);
  }

  /** Runs the Kalman filter at x (equations 18 to 22). Returns null where the likelihood is not defined. */
  filterAt(x: Vector, factorSum: FactorSum): FilterPass | null {
    const layout = this.layout;
    const model = layout.toStateSpace(x, layout.y, factorSum);
    if (model === null) return null;
    const pass = new FilterPass(model);
    return layout.problem.estimatesMeans ? this.withoutMeans(pass) : pass;
  }

  /**
   * Profiles the means out by generalized least squares, and filters the data less those means. Since the means are
   * at their maximum, the gradient with respect to x is the same as if they were known.
   */
  private withoutMeans(pass: FilterPass): FilterPass | null {
    const y = this.layout.y;
    const n = y.cols;
    // The filter's gains whiten the series' dummies into W (N x T N), and the data into v (T N).
    const dummies = new StaticArray<Matrix>(n);
    const whitened = Matrix.zeros(n + 1, y.rows * n);
    for (let i = 0; i < n; i++) {
      dummies[i] = meanDummy(y, i);
      whitenInto(whitened.row(i), new FilterPass(pass.model.withData(dummies[i]), pass.steps));
    }
    whitenInto(whitened.row(n), pass);
    // mu = (W W')^-1 W v, and Var(mu) = (W W')^-1 = L'^-1 L^-1.    (N x N)
    const basis = Basis.spanning(whitened.rowRange(0, n));
    if (basis.size < n) return null;
    this.meanShifts.copyFrom(basis.regress(whitened.row(n)));
    const inverseRoot = solveLower(basis.lower, Matrix.identity(n));
    takeRoots(this.meanErrors.copyFrom(rowSquares(transpose(inverseRoot))));
    const demeaned = pass.model.y.clone();
    for (let i = 0; i < n; i++) addMatrix(demeaned, -this.meanShifts.get(i), dummies[i]);
    return new FilterPass(pass.model.withData(demeaned), pass.steps);
  }

  evaluate(x: Vector, gradient: Vector): f64 {
    const start = mark();
    const pass = this.filterAt(x, FactorSum.Omitted);
    const value = pass ? -pass.means.logLikelihood : Infinity;
    if (pass && isFinite(value)) this.differentiate(x, new SmoothedMoments(pass, 0), gradient);
    release(start);
    return isFinite(value) ? value : Infinity;
  }

  /** The gradient of -log L is D' / 2. The curvatures D'' / 2 are kept for the preconditioner. */
  private differentiate(x: Vector, smoothed: SmoothedMoments, gradient: Vector): void {
    const layout = this.layout;
    // With an exact start the first month has a term of its own, so it leaves the sum of E[s_t s_t'].    (m x m)
    const moments = layout.problem.exact ? addMatrix(smoothed.all, -1, smoothed.first) : smoothed.all;
    const moved = x.clone();
    for (let j = 0; j < layout.processes; j++) {
      const loading = layout.process(x, j).loading;
      const center = this.expectedDeviance(j, x, loading, moments, smoothed.first);
      for (let k = layout.parameters[j]; k < layout.parameters[j + 1]; k++) {
        moved.set(k, x.get(k) + DIFFERENCE_STEP);
        const above = this.expectedDeviance(j, moved, loading, moments, smoothed.first) - center;
        moved.set(k, x.get(k) - DIFFERENCE_STEP);
        const below = this.expectedDeviance(j, moved, loading, moments, smoothed.first) - center;
        moved.set(k, x.get(k));
        gradient.set(k, (above - below) / (4 * DIFFERENCE_STEP));
        const curvature = (above + below) / (2 * DIFFERENCE_STEP * DIFFERENCE_STEP);
        this.inverseCurvatures.set(k, 1 / max(curvature, MIN_CURVATURE));
      }
    }
  }

  /** D of process j at x. The `moments` of the states, and their `initial` ones, were smoothed under `smoothedLoading`. */
  private expectedDeviance(j: i32, x: Vector, smoothedLoading: f64, moments: Matrix, initial: Matrix): f64 {
    const layout = this.layout;
    const exact = layout.problem.exact;
    const process = layout.process(x, j);
    const partials = process.partials;
    const order = partials.length;
    const first = layout.states[j];
    const count = layout.states[j + 1] - first;
    // y* - beta f = u + (smoothedLoading - beta) f
    const shift = smoothedLoading - process.loading;
    const months = <f64>(layout.y.rows - i32(exact));
    let deviance =
      months * Math.log(process.variance) +
      expectedSquare(moments, first, 0, partials, order, shift) / process.variance;
    if (!exact) return deviance;
    // The first state's density is a product of predictions, each from the k values that the state holds before it.
    // For k below the order, the Durbin-Levinson recursion gives their variances: v_k = v_{k+1} / (1 - partial_{k+1}^2).
    let variance = process.variance;
    for (let k = count - 1; k >= 0; k--) {
      if (k < order) variance /= 1 - partials.get(k) * partials.get(k);
      const square = expectedSquare(initial, first, count - 1 - k, partials, min(k, order), shift);
      deviance += Math.log(variance) + square / variance;
    }
    return deviance;
  }

  precondition(v: Vector): void {
    multiplyInto(v, v, this.inverseCurvatures);
  }

  accept(value: f64): void {
    progress(++this.iterations, -value);
  }
}
