// The likelihood's gradient is that of the expected log density of the factor and the latent monthly series (Fisher's identity), which one smoother pass gives.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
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
import { CoincidentLayout } from "./coincident-model";

/** Of the differences of that density, which is cheap and smooth. */
const STEP: f64 = 1e-4;

/** The expected square of the error of predicting a process at `lag` from `order` earlier values. u moves against f by `shift` times it. */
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

export class CoincidentLikelihood extends Objective {
  /** Rows for the series' means, if they are estimated, and for their standard errors. */
  readonly means: Matrix;
  private readonly inverseCurvatures: Vector;
  private iterations: i32 = 0;

  constructor(readonly layout: CoincidentLayout) {
    super();
    this.means = Matrix.zeros(2, layout.problem.y.cols);
    this.inverseCurvatures = Vector.zeros(layout.parameters[layout.processes]);
  }

  passAt(x: Vector, cumulates: bool = false): FilterPass | null {
    const y = asMatrix(this.layout.problem.y);
    const model = this.layout.toStateSpace(x, y, cumulates);
    if (model === null) return null;
    const pass = new FilterPass(model);
    return this.layout.problem.estimatesMeans ? this.lessMeans(pass, y) : pass;
  }

  /** The means are profiled out by generalized least squares, which leaves the gradient as it is. */
  private lessMeans(pass: FilterPass, y: Matrix): FilterPass | null {
    const rest = pass.model.y.clone();
    const dummies: Matrix[] = [];
    const whitened = Matrix.zeros(y.cols + 1, y.rows * y.cols);
    for (let i = 0; i <= y.cols; i++) {
      const dummy = Matrix.zeros(y.rows, y.cols);
      for (let t = 0; i < y.cols && t < y.rows; t++)
        for (let j = 0, place = 0; j <= i; j++) if (!isNaN(y.get(t, j))) dummy.set(t, place++, f64(j === i));
      dummies.push(dummy);
      const own = i < y.cols ? new FilterPass(pass.model.withData(dummy), pass.steps) : pass;
      for (let t = 0; t < y.rows; t++)
        for (let j = 0; j < pass.steps[t].gains.rows; j++)
          whitened.set(i, t * y.cols + j, own.innovations.get(t, j) * sqrt(pass.steps[t].precisions.get(j)));
    }
    const basis = Basis.spanning(whitened.rowRange(0, y.cols));
    if (basis.size < y.cols) return null;
    this.means.row(0).copyFrom(basis.regress(whitened.row(y.cols)));
    takeRoots(this.means.row(1).copyFrom(rowSquares(transpose(solveLower(basis.lower, Matrix.identity(y.cols))))));
    for (let i = 0; i < y.cols; i++) addMatrix(rest, -this.means.get(0, i), dummies[i]);
    return new FilterPass(pass.model.withData(rest), pass.steps);
  }

  evaluate(x: Vector, gradient: Vector): f64 {
    const layout = this.layout;
    const scope = mark();
    const pass = this.passAt(x);
    const value = pass ? -pass.means.logLikelihood : Infinity;
    if (pass && isFinite(value)) {
      const found = new SmoothedMoments(pass, 0);
      const moments = layout.problem.exact ? addMatrix(found.all, -1, found.first) : found.all;
      const moved = x.clone();
      for (let j = 0; j < layout.processes; j++) {
        const loading = layout.process(x, j).loading;
        const center = this.expectedDeviance(j, x, loading, moments, found.first);
        for (let k = layout.parameters[j]; k < layout.parameters[j + 1]; k++) {
          moved.set(k, x.get(k) + STEP);
          const above = this.expectedDeviance(j, moved, loading, moments, found.first) - center;
          moved.set(k, x.get(k) - STEP);
          const below = this.expectedDeviance(j, moved, loading, moments, found.first) - center;
          moved.set(k, x.get(k));
          gradient.set(k, (above - below) / (4 * STEP));
          this.inverseCurvatures.set(k, 1 / max((above + below) / (2 * STEP * STEP), 1));
        }
      }
    }
    release(scope);
    return isFinite(value) ? value : Infinity;
  }

  /** Minus twice the expected log density of process j, whose moments are for the given loading. */
  private expectedDeviance(j: i32, x: Vector, loading: f64, moments: Matrix, initial: Matrix): f64 {
    const layout = this.layout;
    const exact = layout.problem.exact;
    const process = layout.process(x, j);
    const first = layout.states[j];
    const count = layout.states[j + 1] - first;
    const shift = loading - process.loading;
    const order = process.partials.length;
    let total =
      <f64>(layout.problem.y.rows - i32(exact)) * Math.log(process.variance) +
      expectedSquare(moments, first, 0, process.partials, order, shift) / process.variance;
    // The first state's oldest values have fewer before them, and so larger errors.
    for (let known = count - 1, variance = process.variance; exact && known >= 0; known--) {
      if (known < order) variance /= 1 - process.partials.get(known) * process.partials.get(known);
      total +=
        Math.log(variance) +
        expectedSquare(initial, first, count - 1 - known, process.partials, min(known, order), shift) / variance;
    }
    return total;
  }

  precondition(v: Vector): void {
    multiplyInto(v, v, this.inverseCurvatures);
  }

  accept(value: f64): void {
    progress(++this.iterations, -value);
  }
}
