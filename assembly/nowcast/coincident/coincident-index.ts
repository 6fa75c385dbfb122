import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose } from "../../linalg/elementwise";
import { bilinearForm } from "../../linalg/matrix-vector";
import { principalAxes } from "../../linalg/principal-axes";
import { product, sandwich } from "../../linalg/products";
import { addScaled, difference, dot, norm, scale, takeRoots } from "../../linalg/vectors";
import { SearchOptions } from "../../optimize/entries";
import { minimize } from "../../optimize/quasi-newton";
import { Stream } from "../../random/stream";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { Smoother } from "../../statespace/smoother";
import { autocorrelation } from "../../statistics/autocorrelation";
import { partialsOfSlopes } from "../../statistics/stability";
import { CoincidentLikelihood } from "./coincident-likelihood";
import { CoincidentLayout, CoincidentProblem, QUARTER_MONTHS } from "./coincident-model";

const HESSIAN_STEP: f64 = 1e-5;
/** A filter that is fed a constant has settled after this many months. */
const SETTLING_MONTHS = 2000;

/** The first principal component of the monthly series, and each series' regression on it. The quarterly errors start as white noise. */
function startOf(layout: CoincidentLayout): Vector {
  const problem = layout.problem;
  const y = asMatrix(problem.y);
  const z = transpose(y);
  for (let at = 0; at < z.rows * z.cols; at++) if (isNaN(z.flat().get(at))) z.flat().set(at, 0);
  const monthly = z.rowRange(problem.quarterly, z.rows - problem.quarterly).clone();
  for (let i = 0; i < monthly.rows; i++) scale(monthly.row(i), 1 / norm(monthly.row(i)));
  const f = product(principalAxes(monthly, 1).vectors, monthly).row(0);
  const x = Vector.zeros(layout.parameters[layout.processes]);
  scale(f, sqrt(<f64>f.length) / norm(f));
  for (let j = 1; j < layout.processes; j++) {
    const quarterly = j <= problem.quarterly;
    const regressor = Vector.zeros(f.length);
    let count: f64 = 0;
    for (let t = 0; t < f.length; t++) {
      if (isNaN(y.get(t, j - 1))) continue;
      count++;
      for (let lag = 0, months = quarterly ? min(QUARTER_MONTHS, t + 1) : 1; lag < months; lag++)
        regressor.add(t, (quarterly ? <f64>(3 - abs(lag - 2)) / 3 : 1) * f.get(t - lag));
    }
    const own = z.row(j - 1);
    const total = dot(own, own);
    const loading = dot(regressor, own) / dot(regressor, regressor);
    addScaled(own, -loading, regressor);
    if (layout.hasLoading(j)) x.set(layout.parameters[j], loading);
    else scale(f, loading);
    x.set(
      layout.parameters[j + 1] - 1,
      Math.log(max(dot(own, own), 0.2 * total) / (count * (quarterly ? 19.0 / 9 : 1))),
    );
  }
  const rho = problem.lags > 0 ? autocorrelation(f, 1) : 0;
  if (problem.lags > 0) x.set(0, Math.atanh(0.99 * rho));
  if (layout.hasVariance(0)) x.set(problem.lags, Math.log(((1 - 0.98 * rho * rho) * dot(f, f)) / <f64>f.length));
  return x;
}

/** Replaces start values by those given, in their natural form, where they are not NaN. */
function applyGiven(layout: CoincidentLayout, x: Vector, given: Vector): void {
  const natural = layout.natural(x);
  for (let k = 0; k < x.length; k++) if (!isNaN(given.get(k))) natural.set(k, given.get(k));
  x.copyFrom(natural);
  for (let j = 0; j < layout.processes; j++) {
    const first = layout.parameters[j] + i32(layout.hasLoading(j));
    const end = layout.parameters[j + 1] - i32(layout.hasVariance(j));
    const partials = partialsOfSlopes(natural.part(first, end - first));
    for (let k = first; k < end; k++) x.set(k, Math.atanh(partials.get(k - first)));
    if (layout.hasVariance(j)) x.set(end, Math.log(natural.get(end)));
  }
}

/** By the delta method, from differences of the gradient. Empty if the information is singular. */
function standardErrorsAt(likelihood: CoincidentLikelihood, x: Vector): Vector {
  const layout = likelihood.layout;
  const hessian = Matrix.uninitialized(x.length, x.length);
  const slopes = Matrix.uninitialized(x.length, x.length);
  const gradient = Vector.uninitialized(x.length);
  likelihood.evaluate(x, gradient);
  for (let k = 0; k < x.length; k++) {
    const moved = x.clone();
    moved.add(k, HESSIAN_STEP);
    if (!isFinite(likelihood.evaluate(moved, hessian.row(k)))) return Vector.zeros(0);
    addScaled(hessian.row(k), -1, gradient);
    slopes.setColumn(k, scale(difference(layout.natural(moved), layout.natural(x)), 1 / HESSIAN_STEP));
  }
  const root = new Cholesky(scaleMatrix(addMatrix(transpose(hessian), 1, hessian), 0.5 / HESSIAN_STEP));
  return root.ok ? takeRoots(sandwich(slopes, root.inverse()).diagonal()) : Vector.zeros(0);
}

export class CoincidentSearch {
  options!: SearchOptions;
  /** In their natural form; NaN where the data are to give them. */
  given!: Float64Array;
  /** After the first, each has other dynamics in the quarterly errors. */
  starts: i32;
  /** False stops at the likelihood. */
  describes: bool;
  /** Values for the series, which the filter is to be fed for ever; or none. */
  constantInput!: Float64Array;
}

export class CoincidentRecord {
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
  parameters!: Float64Array;
  standardErrors!: Float64Array;
  means!: Dense;
  /** Rows: the filtered factor, its filtered sum, the smoothed factor and its error, and the first series' smoothed months and their error. */
  paths!: Dense;
  /** The factor at which the filter settles under that input. */
  settledFactor: f64;
}

function pathsOf(layout: CoincidentLayout, x: Vector, pass: FilterPass): Matrix {
  const paths = Matrix.uninitialized(6, pass.model.periods);
  const latent = Vector.zeros(pass.model.maxStates);
  latent.set(0, layout.process(x, 1).loading);
  latent.set(layout.states[1], 1);
  const smoother = new Smoother(pass, true);
  for (let t = paths.cols - 1; t >= 0; t--) {
    smoother.retreat(t);
    paths.set(0, t, pass.filtered.get(t, 0));
    paths.set(1, t, pass.filtered.get(t, 0) + pass.filtered.get(t, latent.length - 1));
    paths.set(2, t, smoother.mean.get(0));
    paths.set(3, t, sqrt(max(smoother.covariance.get(0, 0), 0)));
    paths.set(4, t, dot(latent, smoother.mean));
    paths.set(5, t, sqrt(max(bilinearForm(latent, smoother.covariance, latent), 0)));
  }
  return paths;
}

/** Null if the likelihood is not defined at the start. */
export function fitCoincidentIndex(problem: CoincidentProblem, search: CoincidentSearch): CoincidentRecord | null {
  const layout = new CoincidentLayout(problem);
  const likelihood = new CoincidentLikelihood(layout);
  const start = startOf(layout);
  applyGiven(layout, start, asVector(search.given));
  let best = minimize(likelihood, start, search.options.tolerance, search.options.maxIterations);
  if (!isFinite(best.value)) return null;
  for (let s = 1; s < search.starts; s++) {
    const stream = new Stream(0, s);
    start.copyFrom(best.x);
    for (let j = 1; j <= problem.quarterly; j++)
      for (let k = layout.parameters[j + 1] - 1 - problem.errorLags; k < layout.parameters[j + 1] - 1; k++)
        start.set(k, 2.4 * stream.uniform() - 1.2);
    const found = minimize(likelihood, start, search.options.tolerance, search.options.maxIterations);
    if (found.value < best.value - 1e-6) best = found;
  }
  const errors = search.describes ? standardErrorsAt(likelihood, best.x) : Vector.zeros(0);
  const paths = search.describes
    ? pathsOf(layout, best.x, changetype<FilterPass>(likelihood.passAt(best.x, true)))
    : Matrix.zeros(0, 0);
  let settledFactor = NaN;
  if (search.constantInput.length > 0) {
    const input = Matrix.uninitialized(SETTLING_MONTHS, problem.y.cols);
    for (let t = 0; t < input.rows; t++) input.row(t).copyFrom(asVector(search.constantInput));
    settledFactor = new FilterPass(changetype<StateSpace>(layout.toStateSpace(best.x, input))).filtered.get(
      input.rows - 1,
      0,
    );
  }
  return {
    logLikelihood: -best.value,
    iterations: best.iterations,
    stopReason: best.stopReason,
    parameters: toArray(layout.natural(best.x)),
    standardErrors: toArray(errors),
    means: toDense(likelihood.means),
    paths: toDense(paths),
    settledFactor,
  };
}
