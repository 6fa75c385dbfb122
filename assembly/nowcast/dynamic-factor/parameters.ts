// The parameters of the model in structure.ts, and their form at the boundary.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Structure } from "./structure";

/** No variance falls below this, in units of a standardized series. Duplicate series would drive it to zero. */
export const VARIANCE_FLOOR: f64 = 1e-6;
/** |rho| stays below this, so that u keeps a finite stationary variance. */
export const MAX_PERSISTENCE: f64 = 0.9999;
/** A search only approaches the floor, so a variance below this counts as being on it. */
const FLOORED_VARIANCE: f64 = 2 * VARIANCE_FLOOR;

@final
export class Parameters {
  constructor(
    /** lambda_i' in row i (N x r) */
    readonly loadings: Matrix,
    /** rho_i */
    readonly persistence: Vector,
    /** sigma_i^2 */
    readonly variances: Vector,
    /** [A_1 ... A_p] (r x r p) */
    readonly coefficients: Matrix,
    /** Q (r x r) */
    readonly shocks: Matrix,
  ) {}

  static zeros(structure: Structure): Parameters {
    const n = structure.series;
    const r = structure.factors;
    const coefficients = Matrix.zeros(r, r * structure.lags);
    return new Parameters(Matrix.zeros(n, r), Vector.zeros(n), Vector.zeros(n), coefficients, Matrix.zeros(r, r));
  }

  isFloored(i: i32): bool {
    return this.variances.get(i) < FLOORED_VARIANCE;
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
