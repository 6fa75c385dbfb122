// A system, its start and its data, as they arrive from the bindings and are checked.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense } from "../core/boundary";
import { Status } from "../core/status";
import { isSemidefinite } from "../linalg/semidefinite";
import { MeanRecursion } from "./filter";
import { diffuseDirections, findNonstationary, mixedStart } from "./initial-state";
import { InitialState, StateSpace } from "./model";
import { toScalarForm } from "./scalar-form";
import { asSystem, LinearSystem, SystemRecord, Varying } from "./system";

export class ProblemRecord {
  y!: Dense;
  system!: SystemRecord;
  /** Flags the diffuse states. If empty, those with no stationary distribution are. */
  diffuse!: Int32Array;
  /** If empty, the stationary mean. */
  initialMean!: Float64Array;
  /** If empty, the stationary covariance. */
  initialCovariance!: Dense;
}

export class Outcome {
  status: Status = Status.Ok;
  /** The period of a failure. */
  period: i32 = 0;
  /** For a matrix that is no covariance: 0 for H, 1 for Q, 2 for the initial one. */
  matrix: i32 = 0;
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
      this.checkCovariance(system.observationCovariance, 0) &&
      this.checkCovariance(system.stateCovariance, 1) &&
      this.checkCovariance(Varying.constant(asMatrix(record.initialCovariance)), 2);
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

  private checkCovariance(covariance: Varying, matrix: i32): bool {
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
