// Predictions from a linear regression for new rows, each with regressors x and the dummies d of its fixed effects.
// Let Gamma and gamma be the coefficients of the sample's regressors and of its outcome on the dummies D. Then
//
//   the prediction is    d'gamma + z'b,                  z = x - Gamma'd
//   its variance is      z'V z + s^2 d'(D'D)^- d
//
// The two terms are uncorrelated if the errors have equal variances, since b depends on the outcome only through M_D y.
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { applyTransposed } from "../../linalg/matrix-vector";
import { fillPatternless } from "../../linalg/orthogonalize";
import { addScaled, largestMagnitude, multiply, scale } from "../../linalg/vectors";
import { Effects, EffectsRecord, WITH_LEVERAGES } from "../absorb";
import { Dummies, DummiesRecord } from "../dummies";

/** A row's share in a null vector of D that is above this is no rounding error. */
const IDENTIFIED: f64 = 1e-6;

export class PredictionProblem {
  /** The new rows' regressors    (k x rows) */
  regressors!: Dense;
  /** The new rows' levels, with no weights. */
  dummies!: DummiesRecord;
  coefficients!: Float64Array;
  covariance!: Dense;
  residualVariance: f64;
  sampleEffects!: EffectsRecord;
  /** Gamma' and then gamma'    ((k + 1) x L) */
  levelEffects!: Dense;
}

export class Predictions {
  /** NaN for a row whose sum of effects the sample does not identify. */
  estimates!: Float64Array;
  /** It is empty if the effects are too many for their variance to be computed. */
  variances!: Float64Array;
}

/** Arbitrary effects, less those that are estimated from their own sums, are an arbitrary vector v with D v = 0    (L) */
function nullVector(effects: Effects): Vector {
  const dummies = effects.dummies;
  const values = fillPatternless(Vector.uninitialized(dummies.count), 1);
  scale(values, 1 / largestMagnitude(values));
  effects.absorb(dummies.subtract(Vector.zeros(dummies.rows), values), values);
  return values;
}

export function predictRows(problem: PredictionProblem): Predictions {
  const z = asMatrix(problem.regressors);
  const levelEffects = asMatrix(problem.levelEffects);
  const covariance = asMatrix(problem.covariance);
  const dummies = new Dummies(problem.dummies);
  for (let j = 0; j < z.rows; j++) dummies.subtract(z.row(j), levelEffects.row(j));
  const estimates = applyTransposed(z, asVector(problem.coefficients));
  dummies.subtract(estimates, scale(levelEffects.row(z.rows), -1));
  let variances = Vector.zeros(z.cols);
  for (let j = 0; j < z.rows; j++) addScaled(variances, 1, multiply(z.row(j), applyTransposed(z, covariance.row(j))));
  if (dummies.sets > 0) {
    const effects = new Effects(problem.sampleEffects, WITH_LEVERAGES);
    const shares = dummies.subtract(Vector.zeros(z.cols), nullVector(effects));
    for (let t = 0; t < z.cols; t++) if (abs(shares.get(t)) > IDENTIFIED) estimates.set(t, NaN);
    const equations = effects.equations;
    if (equations === null) variances = variances.part(0, 0);
    else addScaled(variances, problem.residualVariance, equations.leverages(dummies));
  }
  return { estimates: toArray(estimates), variances: toArray(variances) };
}
