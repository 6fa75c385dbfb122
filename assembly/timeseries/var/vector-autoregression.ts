// The VAR of dynamics.ts by least squares, equation by equation (Lutkepohl 2005): Y = [C A_1 ... A_p] X + U.
// Y and U are k x n, and the m rows of X are the terms and then the lags. All results come from one factorization,
//
//   [X]   [L11   0 ]
//   [Y] = [L21  L22] Q,    where L is lower triangular and the rows of Q are orthonormal.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { triangularFactor } from "../../linalg/basis";
import { logDeterminant } from "../../linalg/cholesky";
import { scaleMatrix } from "../../linalg/elementwise";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { rowGram } from "../../linalg/long-rows";
import { gram } from "../../linalg/products";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { companion } from "../../statistics/companion";
import { lagDesign } from "../../statistics/lags";
import { Dynamics, DynamicsRecord, SystemData } from "../dynamics";

/** Values of `exact`. The sample is fitted by QR; a draw takes the faster normal equations where they are accurate enough. */
export const BY_QR = true;
export const BY_MOMENTS = false;

@final
export class VarFit {
  readonly dynamics: Dynamics;
  /** L11 (m x m), for which X X' = L11 L11'. */
  readonly regressors: Matrix;
  /** L22 (k x k), for which U U' = L22 L22'. */
  readonly errors: Matrix;

  constructor(lower: Matrix, k: i32, terms: i32, periods: i32) {
    const m = lower.rows - k;
    const regressors = lower.block(0, 0, m, m);
    const errors = lower.block(m, m, k, k);
    // [C A_1 ... A_p] = Y X' (X X')^-1 = L21 L11^-1    (k x m)
    const coefficients = divideByLower(lower.block(m, 0, k, m).clone(), regressors);
    const termCoefficients = coefficients.block(0, 0, k, terms);
    const slopes = coefficients.block(0, terms, k, m - terms);
    // Sigma = U U' / (n - m)    (k x k)
    const covariance = scaleMatrix(rowGram(errors), 1 / <f64>(periods - m));
    this.dynamics = new Dynamics(slopes, termCoefficients, covariance);
    this.regressors = regressors;
    this.errors = errors;
  }

  /** Fits the series `y` with the terms and lags of `data`. Returns null if the regressors or the residuals are collinear. */
  static of(data: SystemData, y: Matrix, exact: bool): VarFit | null {
    const lower = triangularFactor(lagDesign(y, data.lags, asMatrix(data.terms), data.lags), exact);
    if (lower === null) return null;
    return new VarFit(lower, y.rows, data.terms.rows, y.cols - data.lags);
  }

  /** Returns R = L11^-1 (m x m), for which R'R = (X X')^-1. */
  inverseRoot(): Matrix {
    return solveLower(this.regressors, Matrix.identity(this.regressors.rows));
  }
}

export class VarRecord {
  dynamics!: DynamicsRecord;
  residuals!: Dense;
  /** (X X')^-1    (m x m) */
  inverseMoments!: Dense;
  /** The standard errors of [C A_1 ... A_p]    (k x m) */
  standardErrors!: Dense;
  logLikelihood: f64;
  /** The moduli of the companion matrix's eigenvalues, largest first. */
  roots!: Float64Array;
}

/** Returns the moduli of the eigenvalues of the companion matrix of [A_1 ... A_p], largest first. */
export function rootsOf(slopes: Matrix): Float64Array {
  if (slopes.cols === 0) return new Float64Array(0);
  const spectrum = generalEigenvalues(companion(slopes, slopes.cols / slopes.rows));
  const moduli = Vector.uninitialized(slopes.cols);
  for (let j = 0; j < moduli.length; j++) moduli.set(j, Math.hypot(spectrum.real.get(j), spectrum.imaginary.get(j)));
  return toArray(moduli);
}

/** Coefficient j of equation i has the variance Sigma(i, i) (X X')^-1(j, j). */
function standardErrorsOf(covariance: Matrix, inverseMoments: Matrix): Matrix {
  const errors = Matrix.uninitialized(covariance.rows, inverseMoments.rows);
  for (let i = 0; i < errors.rows; i++)
    for (let j = 0; j < errors.cols; j++) errors.set(i, j, sqrt(inverseMoments.get(j, j) * covariance.get(i, i)));
  return errors;
}

/** The Gaussian log likelihood at its maximum, given the first p periods: -(n / 2) (k + k log(2 pi) + log det(U U' / n)). */
function logLikelihoodOf(fit: VarFit, n: f64): f64 {
  const k = <f64>fit.errors.rows;
  return -(n / 2) * (k * (1 + Math.log((2 * Math.PI) / n)) + logDeterminant(fit.errors));
}

/** Returns null if the regressors or the residuals are collinear. */
export function fitVar(data: SystemData): VarRecord | null {
  const fit = VarFit.of(data, asMatrix(data.y), BY_QR);
  if (fit === null) return null;
  const dynamics = fit.dynamics;
  const inverseMoments = gram(fit.inverseRoot());
  return {
    dynamics: dynamics.toRecord(),
    residuals: toDense(dynamics.residuals(data)),
    inverseMoments: toDense(inverseMoments),
    standardErrors: toDense(standardErrorsOf(dynamics.covariance, inverseMoments)),
    logLikelihood: logLikelihoodOf(fit, data.y.cols - data.lags),
    roots: rootsOf(dynamics.slopes),
  };
}
