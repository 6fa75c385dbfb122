// The best linear unbiased estimate of the short periods from their totals (Chow and Lin 1971; Ng and Scanlan 2023,
// section 4.1, equation 7). In the symbols of totals-regression.ts, with the regressors as the k rows of X:
//   y = offset + X'b + V C'W^-1 (Y - C X'b).
// The methods differ in the model of the errors (Moauro and Savio 2001, appendix B):
//   Chow and Lin (1971)      AR(1)
//   Fernandez (1981)         a random walk from zero
//   Litterman (1983)         ARIMA(1, 1, 0) from zero
//   Gomez (2000)             any ARIMA, with a diffuse start
// The smoothing methods are special cases. With no regressors, and ARIMA(0, d, 0) errors from a diffuse start, y is the
// path with the least squares of d-th differences (Boot, Feibes and Lisman 1967). With an indicator as the weights, it
// is the path whose ratio to the indicator is smoothest (Denton 1971).
// The product of V C'W^-1 with any totals is what the Kalman smoother makes of them, so no n x n matrix is needed.
import { asMatrix, asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Status } from "../../core/status";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { applyTransposed, bilinearForm } from "../../linalg/matrix-vector";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, scale, takeRoots } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { MEANS_ONLY, Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { Arma } from "../../statistics/arma";
import { CumulatedModel, Totals } from "./cumulated-model";
import { estimateArma, estimateRho } from "./error-dynamics";
import { Criterion, Information } from "./kinds";
import { makeNonNegative } from "./non-negative";
import { TotalsRegression } from "./totals-regression";

export class DisaggregationProblem {
  totals!: Totals;
  /** The errors' ARMA coefficients if the criterion is Given. Otherwise only their numbers, p and q, matter. */
  ar!: Float64Array;
  ma!: Float64Array;
  criterion: Criterion;
  /** The range in which the coefficient of an AR(1) is sought. */
  leastRho: f64;
  largestRho: f64;
  information: Information;
  nonNegative: bool;
}

function chooseArma(problem: DisaggregationProblem): Arma {
  const p = problem.ar.length;
  const q = problem.ma.length;
  if (problem.criterion === Criterion.Given || p + q === 0) return new Arma(asVector(problem.ar), asVector(problem.ma));
  if (p === 1 && q === 0) return estimateRho(problem.totals, problem.criterion, problem.leastRho, problem.largestRho);
  return estimateArma(problem.totals, p, q);
}

/**
 * Distributes the totals Z that `pass` has filtered over the short periods, as V C'W^-1 Z. If `variances` is given, it
 * receives the diagonal of V - V C'W^-1 C V.
 */
function distribute(
  model: CumulatedModel,
  pass: FilterPass,
  information: Information,
  variances: Vector | null,
): Vector {
  const errors = Vector.uninitialized(pass.model.periods);
  const smoother = new Smoother(pass, variances ? WITH_COVARIANCES : MEANS_ONLY);
  for (let t = errors.length - 1; t >= 0; t--) {
    // The score carries all that later totals say, so clearing it at the end of each run leaves the filtered estimates.
    if (information === Information.Filtered && !model.totals.carries[t]) smoother.score.fill(0);
    smoother.retreat(t);
    const weight = model.weightAt(t);
    errors.set(t, weight * dot(model.signal, smoother.mean));
    if (variances) variances.set(t, weight * weight * bilinearForm(model.signal, smoother.covariance, model.signal));
  }
  return errors;
}

/** Returns the diagonal of A'(L L')^-1 A. Overwrites A. */
function inverseForms(lower: Matrix, a: Matrix): Vector {
  return rowSquares(transpose(solveLower(lower, a)));
}

export class DisaggregationRecord {
  status: Status;
  values!: Float64Array;
  /** They allow for the estimation of b, but take the errors' ARMA coefficients as known. */
  standardErrors!: Float64Array;
  coefficients!: Float64Array;
  coefficientErrors!: Float64Array;
  ar!: Float64Array;
  ma!: Float64Array;
  logLikelihood: f64;
}

/** Returns null if the regressors' totals are collinear. */
export function disaggregateTotals(problem: DisaggregationProblem): DisaggregationRecord | null {
  const arma = chooseArma(problem);
  const model = new CumulatedModel(problem.totals, arma);
  const fit = TotalsRegression.of(model);
  if (fit === null) return null;
  const x = asMatrix(problem.totals.regressors);
  const offsets = asVector(problem.totals.offsets);
  const k = x.rows;

  // R' = X' - V C'W^-1 C X', the movement of the regressors that their totals do not reveal    (R is k x n)
  const unexplained = x.clone();
  for (let j = 0; j < k; j++)
    addScaled(unexplained.row(j), -1, distribute(model, fit.passes[j], problem.information, null));
  // y = V C'W^-1 Y + offset + R'b    (n)
  const variances = Vector.uninitialized(x.cols);
  const y = distribute(model, fit.passes[k], problem.information, variances);
  addScaled(y, 1, offsets);
  addScaled(y, 1, applyTransposed(unexplained, fit.coefficients));

  // s^2 = e'W^-1 e / (count - k)
  const shockVariance = fit.squares / (fit.count - <f64>k);
  // Var[y] = s^2 (V - V C'W^-1 C V + R'(L L')^-1 R)    (its diagonal)
  scale(addScaled(variances, 1, inverseForms(fit.lower, unexplained)), shockVariance);
  // Var[b] = s^2 (L L')^-1    (its diagonal)
  const coefficientVariances = scale(inverseForms(fit.lower, Matrix.identity(k)), shockVariance);

  let status = Status.Ok;
  if (problem.nonNegative) {
    const fitted = addScaled(applyTransposed(x, fit.coefficients), 1, offsets);
    if (!makeNonNegative(model, fitted, y)) status = Status.NoConvergence;
  }
  return {
    status,
    values: toArray(y),
    standardErrors: toArray(takeRoots(variances)),
    coefficients: toArray(fit.coefficients),
    coefficientErrors: toArray(takeRoots(coefficientVariances)),
    ar: toArray(arma.ar),
    ma: toArray(arma.ma),
    logLikelihood: fit.logLikelihood,
  };
}
