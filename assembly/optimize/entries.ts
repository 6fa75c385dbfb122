import { asVector, Dense, toArray, toDense } from "../core/boundary";
import { objective } from "../core/host";
import { Matrix } from "../core/matrix";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
import { Stream } from "../random/stream";
import { Bounds } from "./bounds";
import { Estimate, Likelihood, LikelihoodSearch } from "./maximum-likelihood";

export class SearchOptions {
  tolerance: f64;
  maxIterations: i32;
}

export class EstimateRecord {
  parameters!: Float64Array;
  iterations: i32;
  stopReason: StopReason;
  onBound!: Int32Array;
  /** The covariance of the parameters that are not on a bound. It is empty if the information matrix is singular. */
  covariance!: Dense;
}

export function toEstimateRecord(search: LikelihoodSearch, estimate: Estimate): EstimateRecord {
  const uncertainty = search.uncertainty(estimate.parameters);
  const covariance = uncertainty.covariance;
  return {
    parameters: toArray(search.settle(estimate, uncertainty.onBound)),
    iterations: estimate.iterations,
    stopReason: estimate.stopReason,
    onBound: uncertainty.onBound,
    covariance: toDense(covariance ? covariance : Matrix.zeros(0, 0)),
  };
}

class HostLikelihood extends Likelihood {
  at(parameters: Vector): f64 {
    return -objective(toArray(parameters));
  }
}

/** The further starts are the same in every call, so that the search needs no seed. */
const SEED = 0;
/** A further start must raise the log-likelihood by more than this, or it has only reached the same peak again. */
const LEAST_RISE: f64 = 1e-4;

/** Maximizes the likelihood whose negative logarithm is the host's objective. All starts but the first are scattered around it. */
export function maximizeLikelihood(
  start: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  options: SearchOptions,
  starts: i32,
): EstimateRecord {
  const bounds = new Bounds(asVector(lower), asVector(upper));
  let search = new LikelihoodSearch(new HostLikelihood(), bounds);
  let best = search.maximize(asVector(start), options.tolerance, options.maxIterations);
  for (let attempt = 1; attempt < starts; attempt++) {
    // A search keeps the step lengths of its differences, which the standard errors at its own peak need.
    const other = new LikelihoodSearch(new HostLikelihood(), bounds);
    const scattered = bounds.scatter(asVector(start), new Stream(SEED, attempt));
    const estimate = other.maximize(scattered, options.tolerance, options.maxIterations);
    if (!(estimate.logLikelihood > best.logLikelihood + LEAST_RISE)) continue;
    search = other;
    best = estimate;
  }
  return toEstimateRecord(search, best);
}
