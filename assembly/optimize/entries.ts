import { asVector, Dense, toArray, toDense } from "../core/boundary";
import { objective } from "../core/host";
import { Matrix } from "../core/matrix";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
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

/** Maximizes the likelihood whose negative logarithm is the host's objective. */
export function maximizeLikelihood(
  start: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  options: SearchOptions,
): EstimateRecord {
  const search = new LikelihoodSearch(new HostLikelihood(), new Bounds(asVector(lower), asVector(upper)));
  return toEstimateRecord(search, search.maximize(asVector(start), options.tolerance, options.maxIterations));
}
