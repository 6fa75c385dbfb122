// Maximum likelihood for the model in coincident-model.ts, and the growth of the coincident index that follows from it
// (Mariano and Murasawa 2003, section 4.2).
import { asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose } from "../../linalg/elementwise";
import { bilinearForm } from "../../linalg/matrix-vector";
import { sandwich } from "../../linalg/products";
import { addScaled, difference, dot, scale, takeRoots } from "../../linalg/vectors";
import { minimize } from "../../optimize/quasi-newton";
import { Stream } from "../../random/stream";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { CoincidentLikelihood } from "./coincident-likelihood";
import {
  CoincidentLayout,
  CoincidentProblem,
  FactorSum,
  MONTHS_PER_QUARTER,
  standardizeGrowth,
} from "./coincident-model";
import { applyGiven, componentStart, redrawQuarterlyDynamics } from "./start-values";

/** The step of the forward differences of the gradient. */
const HESSIAN_STEP: f64 = 1e-5;
/** A further start must raise the log-likelihood by more than this, or it has only reached the same peak again. */
const DISTINCT_PEAK_GAIN: f64 = 1e-6;
/** The further starts are the same in every call, so that the method needs no seed. */
const RESTART_SEED = 0;

export class CoincidentSearch {
  tolerance: f64;
  maxIterations: i32;
  /** Start values in their natural form, with NaN for those that the data are to give. */
  given!: Float64Array;
  /** Each start after the first is the best point so far, with other dynamics in the quarterly series' u. */
  starts: i32;
}

export class CoincidentEstimate {
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
  /** The maximum as the vector x of `CoincidentLayout`, and in its natural form. */
  coordinates!: Float64Array;
  parameters!: Float64Array;
}

/** Returns null if the likelihood is not defined at the start. */
export function fitCoincidentIndex(problem: CoincidentProblem, search: CoincidentSearch): CoincidentEstimate | null {
  const layout = new CoincidentLayout(problem);
  const likelihood = new CoincidentLikelihood(layout);
  const start = componentStart(layout);
  applyGiven(layout, start, asVector(search.given));
  let best = minimize(likelihood, start, search.tolerance, search.maxIterations);
  if (!isFinite(best.value)) return null;
  for (let attempt = 1; attempt < search.starts; attempt++) {
    redrawQuarterlyDynamics(layout, start.copyFrom(best.x), new Stream(RESTART_SEED, attempt));
    const candidate = minimize(likelihood, start, search.tolerance, search.maxIterations);
    if (candidate.value < best.value - DISTINCT_PEAK_GAIN) best = candidate;
  }
  return {
    logLikelihood: -best.value,
    iterations: best.iterations,
    stopReason: best.stopReason,
    coordinates: toArray(best.x),
    parameters: toArray(layout.natural(best.x)),
  };
}

/** The standard errors of the natural parameters, by the delta method. Empty if the information is singular. */
export function standardErrorsAt(likelihood: CoincidentLikelihood, x: Vector): Vector {
  const layout = likelihood.layout;
  // Row k of C is the change in the gradient of -log L for a step h in x_k, and J = d natural / d x'.    (K x K)
  const changes = Matrix.uninitialized(x.length, x.length);
  const jacobian = Matrix.uninitialized(x.length, x.length);
  const gradient = Vector.uninitialized(x.length);
  likelihood.evaluate(x, gradient);
  for (let k = 0; k < x.length; k++) {
    const moved = x.clone();
    moved.add(k, HESSIAN_STEP);
    if (!isFinite(likelihood.evaluate(moved, changes.row(k)))) return Vector.zeros(0);
    addScaled(changes.row(k), -1, gradient);
    jacobian.setColumn(k, scale(difference(layout.natural(moved), layout.natural(x)), 1 / HESSIAN_STEP));
  }
  // I = (C + C') / (2 h), and Var = J I^-1 J'.    (K x K)
  const information = new Cholesky(scaleMatrix(addMatrix(transpose(changes), 1, changes), 0.5 / HESSIAN_STEP));
  return information.ok ? takeRoots(sandwich(jacobian, information.inverse()).diagonal()) : Vector.zeros(0);
}

/** What follows from an estimate. Growth is in percent a month, and mu* is the first series' mean monthly growth. */
export class CoincidentDescription {
  standardErrors!: Float64Array;
  /** The series' means, and their standard errors if they are estimated. */
  means!: Float64Array;
  meanErrors!: Float64Array;
  /** f_{t|T}, and its standard error. */
  factor!: Float64Array;
  factorErrors!: Float64Array;
  /** The growth of the smoothed index, mu* + f_{t|T}, and of the updated one, mu* + f_{t|t}. */
  smoothedGrowth!: Float64Array;
  updatedGrowth!: Float64Array;
  /** The first series' latent monthly growth, mu* + beta f_{t|T} + u_{t|T}, and its standard error. */
  latentGrowth!: Float64Array;
  latentErrors!: Float64Array;
}

/**
 * `coordinates` are those of an estimate for the same problem. `growth` is the problem's with the values that estimation
 * left out, since the factor is conditioned on them all.
 */
export function describeCoincidentIndex(
  problem: CoincidentProblem,
  coordinates: Float64Array,
  growth: Dense,
): CoincidentDescription {
  const layout = new CoincidentLayout(problem);
  const likelihood = new CoincidentLikelihood(layout);
  const x = asVector(coordinates);
  const standardErrors = standardErrorsAt(likelihood, x);
  // This pass sets the means, if they are estimated.
  if (problem.estimatesMeans) likelihood.filterAt(x, FactorSum.Omitted);
  const means = addScaled(asVector(problem.means).clone(), 1, likelihood.meanShifts);
  const y = standardizeGrowth(problem, growth, means);
  const pass = new FilterPass(changetype<StateSpace>(layout.toStateSpace(x, y, FactorSum.Included)));
  // The weights of a quarter's months add up to 3, so mu* = mu / 3 for a quarterly series (below equation 7).
  const drift = means.get(0) / <f64>(problem.quarterly > 0 ? MONTHS_PER_QUARTER : 1);
  const months = layout.y.rows;
  const description: CoincidentDescription = {
    standardErrors: toArray(standardErrors),
    means: toArray(means),
    meanErrors: toArray(likelihood.meanErrors),
    factor: new Float64Array(months),
    factorErrors: new Float64Array(months),
    smoothedGrowth: new Float64Array(months),
    updatedGrowth: new Float64Array(months),
    latentGrowth: new Float64Array(months),
    latentErrors: new Float64Array(months),
  };
  // y*_t = z's_t for the first series.    (m)
  const z = Vector.zeros(pass.model.maxStates);
  z.set(0, layout.process(x, 1).loading);
  z.set(layout.states[1], 1);
  // As in section 3.3, the smoother runs on r_t and does not invert P_{t+1|t}, which can be singular.
  const smoother = new Smoother(pass, WITH_COVARIANCES);
  for (let t = months - 1; t >= 0; t--) {
    smoother.retreat(t);
    description.factor[t] = smoother.mean.get(0);
    description.factorErrors[t] = sqrt(max(smoother.covariance.get(0, 0), 0));
    description.smoothedGrowth[t] = smoother.mean.get(0) + drift;
    description.updatedGrowth[t] = pass.filtered.get(t, 0) + drift;
    description.latentGrowth[t] = dot(z, smoother.mean) + drift;
    description.latentErrors[t] = sqrt(max(bilinearForm(z, smoother.covariance, z), 0));
  }
  return description;
}
