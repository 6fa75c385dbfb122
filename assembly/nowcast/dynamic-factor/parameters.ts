import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Structure } from "./structure";

/** No variance falls below this, in units of a standardized series. Duplicate series would drive it to zero. */
export const VARIANCE_FLOOR: f64 = 1e-6;
export const MAX_PERSISTENCE: f64 = 0.9999;

@final
export class Parameters {
  constructor(
    /** lambda', a row for each series */
    readonly loadings: Matrix,
    /** rho */
    readonly persistence: Vector,
    /** Var e */
    readonly variances: Vector,
    /** [A_1 ... A_p] */
    readonly coefficients: Matrix,
    /** Q = Var w */
    readonly shocks: Matrix,
  ) {}

  static zeros(structure: Structure): Parameters {
    const n = structure.series;
    const r = structure.factors;
    const coefficients = Matrix.zeros(r, r * structure.lags);
    return new Parameters(Matrix.zeros(n, r), Vector.zeros(n), Vector.zeros(n), coefficients, Matrix.zeros(r, r));
  }

  isFloored(i: i32): bool {
    return this.variances.get(i) < 2 * VARIANCE_FLOOR;
  }

  clone(): Parameters {
    const loadings = this.loadings.clone();
    const coefficients = this.coefficients.clone();
    return new Parameters(
      loadings,
      this.persistence.clone(),
      this.variances.clone(),
      coefficients,
      this.shocks.clone(),
    );
  }
}

export class ParametersRecord {
  loadings!: Dense;
  persistence!: Float64Array;
  variances!: Float64Array;
  coefficients!: Dense;
  shocks!: Dense;
}

export function asParameters(record: ParametersRecord): Parameters {
  return new Parameters(
    asMatrix(record.loadings),
    asVector(record.persistence),
    asVector(record.variances),
    asMatrix(record.coefficients),
    asMatrix(record.shocks),
  );
}

export function toParametersRecord(parameters: Parameters): ParametersRecord {
  return {
    loadings: toDense(parameters.loadings),
    persistence: toArray(parameters.persistence),
    variances: toArray(parameters.variances),
    coefficients: toDense(parameters.coefficients),
    shocks: toDense(parameters.shocks),
  };
}
