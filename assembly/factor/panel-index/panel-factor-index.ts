// The panel index: its fit, standard errors, innovations and bootstrap.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { outerProduct, product } from "../../linalg/products";
import { addScaled, demean, dot, gather, multiply, scale, sum, takeRoots } from "../../linalg/vectors";
import { Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { constantModel } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Transition } from "../../statespace/model";
import { IndexSteps, unbounded } from "./index-em";
import { fullLoadings, IndexDynamics, IndexForm } from "./index-model";
import { IndexSmoother, indexStart } from "./index-smoother";

export class IndexProblem {
  y!: Dense;
  form!: IndexForm;
  /** Where the search starts. */
  parameters!: Float64Array;
  twoCycle: bool;
  /** Of the gain in log-likelihood, for each value of the data. */
  tolerance: f64;
  maxIterations: i32;
  /** Whether draws take whole units, or else simulate the model. */
  drawsUnits: bool;
}

function climb(problem: IndexProblem, y: Matrix, x: Vector): IndexSteps | null {
  const steps = new IndexSteps(problem.form, y, problem.maxIterations);
  const gain = problem.tolerance * <f64>(y.rows * y.cols);
  if (!isFinite(problem.twoCycle ? steps.alternate(x, gain) : steps.climb(x, gain, problem.maxIterations))) return null;
  orient(problem.form, x);
  return steps;
}

/** Makes the loadings add up to a positive number: each unit's where it has its own and is separable, and otherwise all together. */
function orient(form: IndexForm, x: Vector): void {
  const count = form.noiseSlots[0];
  const size = form.separable ? form.noiseSlots.length / form.units : count;
  for (let first = 0; first < count; first += size) if (sum(x.part(first, size)) < 0) scale(x.part(first, size), -1);
}

/** Unit j's, or with no separable units all of them. */
function dynamicsOf(form: IndexForm, x: Vector, j: i32): IndexDynamics {
  if (!form.separable) return <IndexDynamics>IndexDynamics.of(form, x);
  const found = new IndexDynamics(Matrix.identity(1), Matrix.identity(1), Matrix.identity(1));
  const phi = x.get(form.persistenceSlots[j]);
  found.transition.set(0, 0, phi);
  found.shocks.set(0, 0, 1 - phi * phi);
  return found;
}

/** The rows of Y that belong together: one unit's, or all. */
@final
class Part {
  readonly loadings: Matrix;
  readonly noise: Vector;
  readonly dynamics: IndexDynamics;

  constructor(form: IndexForm, x: Vector, first: i32) {
    const rows = form.noiseSlots.length / (form.separable ? form.units : 1);
    this.loadings = form.separable
      ? Matrix.over(gather(x, form.loadingSlots.subarray(first, first + rows)), rows, 1)
      : fullLoadings(form, x);
    this.noise = gather(x, form.noiseSlots.subarray(first, first + rows));
    this.dynamics = dynamicsOf(form, x, first / rows);
  }

  /** chol(F)^-1 v, which is what taking the observations in turn gives. */
  setInnovations(target: Matrix, y: Matrix, diffuse: bool): void {
    const pass = new FilterPass(
      constantModel(
        indexStart(this.dynamics, diffuse),
        this.loadings,
        this.noise,
        new Transition(this.dynamics.transition, this.dynamics.shocks),
        transpose(y),
      ),
    );
    for (let t = i32(diffuse); t < y.cols; t++)
      for (let i = 0; i < y.rows; i++)
        target.set(i, t - i32(diffuse), pass.innovations.get(t, i) * sqrt(pass.steps[t].precisions.get(i)));
  }

  simulate(target: Matrix, stream: Stream): void {
    const n = this.loadings.cols;
    const root = new Cholesky(this.dynamics.shocks).lower;
    let index = apply(new Cholesky(this.dynamics.covariance).lower, normals(stream, n));
    for (let t = 0; t < target.cols; t++) {
      target.setColumn(
        t,
        addScaled(
          apply(this.loadings, index),
          1,
          multiply(takeRoots(this.noise.clone()), normals(stream, target.rows)),
        ),
      );
      index = addScaled(apply(this.dynamics.transition, index), 1, apply(root, normals(stream, n)));
    }
  }
}

export class IndexRecord {
  parameters!: Float64Array;
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
  path!: Dense;
  means!: Dense;
  variances!: Dense;
  /** Of the standardized innovations: their number, skewness and kurtosis. */
  shape!: Float64Array;
  /** Empty where the units are separable. */
  transition!: Dense;
  shocks!: Dense;
}

function shapeOf(z: Vector): Vector {
  demean(z);
  const squares = multiply(z, z);
  const n = <f64>z.length;
  const variance = sum(squares) / n;
  const shape = Vector.uninitialized(3).fill(n);
  shape.set(1, dot(squares, z) / (n * variance * sqrt(variance)));
  shape.set(2, dot(squares, squares) / (n * variance * variance));
  return shape;
}

/** Null if the likelihood is not defined along the way. */
export function fitPanelIndex(problem: IndexProblem): IndexRecord | null {
  const form = problem.form;
  const y = asMatrix(problem.y);
  const x = asVector(problem.parameters);
  const steps = climb(problem, y, x);
  const found = steps ? IndexSmoother.of(form, y, x).smooth(x, true) : null;
  if (steps === null || found === null) return null;
  const innovations = Matrix.uninitialized(y.rows, y.cols - i32(form.diffuse));
  for (let first = 0; first < y.rows; ) {
    const part = new Part(form, x, first);
    part.setInnovations(
      innovations.rowRange(first, part.noise.length),
      y.rowRange(first, part.noise.length),
      form.diffuse,
    );
    first += part.noise.length;
  }
  const dynamics = dynamicsOf(form, x, 0);
  const size = form.separable ? 0 : form.units;
  return {
    parameters: toArray(x),
    logLikelihood: found.logLikelihood,
    iterations: steps.iterations,
    stopReason: steps.stopReason,
    path: toDense(transpose(steps.path.rowRange(0, steps.iterations))),
    means: toDense(found.means),
    variances: toDense(found.variances),
    shape: toArray(shapeOf(innovations.flat())),
    transition: toDense(dynamics.transition.rowRange(0, size)),
    shocks: toDense(dynamics.shocks.rowRange(0, size)),
  };
}

class IndexLikelihood extends Likelihood {
  constructor(private readonly problem: IndexProblem) {
    super();
  }

  at(x: Vector): f64 {
    return IndexSmoother.of(this.problem.form, asMatrix(this.problem.y), x).logLikelihood(x);
  }
}

/** The diagonal of the inverse observed information at the problem's parameters; null if that is singular. */
export function panelIndexVariances(problem: IndexProblem): Float64Array | null {
  const x = asVector(problem.parameters);
  const search = new LikelihoodSearch(new IndexLikelihood(problem), unbounded(x.length));
  search.maximize(x, 1, 0);
  const covariance = search.uncertainty(x).covariance;
  return covariance ? toArray(covariance.diagonal()) : null;
}

/** B T^h G B', and the noise at lag 0, for the lags 0 to `lags`, one below the other. */
export function panelIndexAutocovariances(form: IndexForm, parameters: Float64Array, lags: i32): Dense {
  const x = asVector(parameters);
  const size = form.noiseSlots.length;
  const found = Matrix.zeros((lags + 1) * size, size);
  for (let first = 0; first < size; ) {
    const part = new Part(form, x, first);
    const rows = part.noise.length;
    for (
      let lag = 0, covariance = part.dynamics.covariance;
      lag <= lags;
      lag++, covariance = product(part.dynamics.transition, covariance)
    )
      found
        .block(lag * size + first, first, rows, rows)
        .copyFrom(outerProduct(product(part.loadings, covariance), part.loadings));
    for (let i = 0; i < rows; i++) found.add(first + i, first + i, part.noise.get(i));
    first += rows;
  }
  return toDense(found);
}

class IndexDraws extends Replication {
  constructor(private readonly problem: IndexProblem) {
    super(problem.parameters.length + problem.form.units * problem.y.cols);
  }

  /** The parameters, and the indices that they give for the sample itself. */
  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const form = problem.form;
    const y = asMatrix(problem.y);
    const p = y.rows / form.units;
    const x = statistics.part(0, problem.parameters.length).copyFrom(asVector(problem.parameters));
    const drawn = Matrix.uninitialized(y.rows, y.cols);
    for (let first = 0; first < y.rows; first += form.separable ? p : y.rows) {
      if (problem.drawsUnits) drawn.rowRange(first, p).copyFrom(y.rowRange(p * stream.below(form.units), p));
      else new Part(form, x, first).simulate(drawn.rowRange(first, form.separable ? p : y.rows), stream);
    }
    const found = climb(problem, drawn, x) ? IndexSmoother.of(form, y, x).smooth(x, true) : null;
    if (found) statistics.part(x.length, statistics.length - x.length).copyFrom(found.means.flat());
    return found !== null;
  }
}

export function panelIndexDraws(problem: IndexProblem, span: Span): Block {
  return replicate(new IndexDraws(problem), span);
}
