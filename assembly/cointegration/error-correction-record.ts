// The record in which the estimates of any error-correction model reach the bindings.
import { asMatrix, Dense, toDense } from "../core/boundary";
import { stack, transpose } from "../linalg/elementwise";
import { product } from "../linalg/products";
import { DynamicsRecord } from "../timeseries/dynamics";
import { VecmData } from "./design";
import { ErrorCorrection } from "./error-correction";

export class ErrorCorrectionRecord {
  /** alpha    (p x r) */
  alpha!: Dense;
  /** beta, with a row for each series and then for each restricted term    (p1 x r) */
  beta!: Dense;
  /** Psi: the coefficients of the free terms, and then Gamma_1, ..., Gamma_{k-1}. */
  shortRun!: Dense;
  /** The same model as a VAR in levels. */
  dynamics!: DynamicsRecord;
  /** E    (p x T) */
  residuals!: Dense;
  /** beta'(y_t, the restricted terms) in every period, the first k included, with a row for each relation. */
  relations!: Dense;
  /** The modulus of the largest root besides the p - r unit roots. */
  largestRoot: f64;
}

export function toRecord(data: VecmData, model: ErrorCorrection): ErrorCorrectionRecord {
  const system = data.system;
  const dynamics = model.inLevels(system.lags);
  const levels = stack(asMatrix(system.y), asMatrix(system.terms).rowRange(0, data.restricted));
  return {
    alpha: toDense(model.loadings),
    beta: toDense(transpose(model.vectors)),
    shortRun: toDense(model.shortRun),
    dynamics: dynamics.toRecord(),
    residuals: toDense(dynamics.residuals(system)),
    relations: toDense(product(model.vectors, levels)),
    largestRoot: model.largestRoot(system.lags),
  };
}
