// A system, its start and its data, as they arrive from the bindings and are checked.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense } from "../core/boundary";
import { Status } from "../core/status";
import { isSemidefinite } from "../linalg/semidefinite";
import { MeanRecursion } from "./filter";
import { diffuseDirections, findNonstationary, mixedStart } from "./initial-state";
import { CovarianceKind } from "./kinds";
import { InitialState, StateSpace } from "./model";
import { toScalarForm } from "./scalar-form";
import { asSystem, LinearSystem, SystemRecord, Varying } from "./system";

export class ProblemRecord {
  y!: Dense;
  system!: SystemRecord;
  /** Flags the diffuse states. If it is empty, the states that have no stationary distribution are diffuse. */
  diffuse!: Int32Array;
  /** If this is empty, the stationary mean is used. */
  initialMean!: Float64Array;
  /** If this is empty, the stationary covariance is used. */
  initialCovariance!: Dense;
}

export class Outcome {
  status: Status = Status.Ok;
  /** The period of a failure. */
  period: i32 = 0;
  /** With the status NotPositiveDefinite, the matrix that is at fault. */
  matrix: CovarianceKind = CovarianceKind.Observation;
  logLikelihood: f64 = NaN;
}

@final
export class Problem {
  readonly outcome: Outcome = new Outcome();
  readonly system: LinearSystem;
  /** Null if the problem is not valid; `outcome` says why. */
  model: StateSpace | null = null;

  constructor(record: ProblemRecord) {
    const system = asSystem(record.system);
    this.system = system;
    const valid =
      this.checkCovariance(system.observationCovariance, CovarianceKind.Observation) &&
      this.checkCovariance(system.stateCovariance, CovarianceKind.State) &&
      this.checkCovariance(Varying.constant(asMatrix(record.initialCovariance)), CovarianceKind.Initial);
    const initial = valid ? initialState(system, record) : null;
    if (initial) this.model = toScalarForm(system, initial, asMatrix(record.y));
    else if (valid) this.outcome.status = Status.NotStationary;
  }

  /** Records how the filter ended, and whether what was derived from it is `finite`. */
  finish(means: MeanRecursion, finite: bool = true): Outcome {
    this.outcome.status = means.status === Status.Ok && !finite ? Status.Overflow : means.status;
    this.outcome.period = means.impossibleAt;
    this.outcome.logLikelihood = means.logLikelihood;
    return this.outcome;
  }

  private checkCovariance(covariance: Varying, matrix: CovarianceKind): bool {
    const start = mark();
    for (let t = 0; t < covariance.count; t++) {
      const valid = !covariance.changesAt(t) || isSemidefinite(covariance.at(t));
      release(start);
      if (valid) continue;
      this.outcome.status = Status.NotPositiveDefinite;
      this.outcome.period = t;
      this.outcome.matrix = matrix;
      return false;
    }
    return true;
  }
}

function initialState(system: LinearSystem, record: ProblemRecord): InitialState | null {
  const diffuse = record.diffuse.length > 0 ? record.diffuse : findNonstationary(system.transition.at(0));
  const mean = asVector(record.initialMean);
  const covariance = asMatrix(record.initialCovariance);
  if (covariance.rows > 0) return new InitialState(mean, covariance, diffuseDirections(diffuse));
  const stationary = mixedStart(system, diffuse);
  if (stationary && mean.length > 0) stationary.mean.copyFrom(mean);
  return stationary;
}
