import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { triangularFactor } from "../../linalg/basis";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { innerProduct, scaleMatrix, transpose } from "../../linalg/elementwise";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { rowGram } from "../../linalg/long-rows";
import { gram } from "../../linalg/products";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { companion } from "../../statistics/companion";
import { lagDesign } from "../../statistics/lags";
import { Dynamics, DynamicsRecord, SystemData } from "../dynamics";

/** Least squares, equation by equation. */
@final
export class VarFit {
  readonly dynamics: Dynamics;
  /** The triangular factors of the regressors, terms first, and of the residuals. */
  readonly regressors: Matrix;
  readonly errors: Matrix;

  constructor(lower: Matrix, k: i32, terms: i32, periods: i32) {
    const m = lower.rows - k;
    const regressors = lower.block(0, 0, m, m);
    const errors = lower.block(m, m, k, k);
    const coefficients = divideByLower(lower.block(m, 0, k, m).clone(), regressors);
    const covariance = scaleMatrix(rowGram(errors), 1 / <f64>(periods - m));
    this.dynamics = new Dynamics(
      coefficients.block(0, terms, k, m - terms),
      coefficients.block(0, 0, k, terms),
      covariance,
    );
    this.regressors = regressors;
    this.errors = errors;
  }

  /** Null if the regressors or the residuals are collinear. */
  static of(data: SystemData, y: Matrix, exact: bool): VarFit | null {
    const lower = triangularFactor(lagDesign(y, data.lags, asMatrix(data.terms), data.lags), exact);
    if (lower === null) return null;
    return new VarFit(lower, y.rows, data.terms.rows, y.cols - data.lags);
  }

  /** R with R'R = (X X')^-1. */
  inverseRoot(): Matrix {
    return solveLower(this.regressors, Matrix.identity(this.regressors.rows));
  }
}

export class VarRecord {
  dynamics!: DynamicsRecord;
  residuals!: Dense;
  /** (X X')^-1, for the terms and then the lags. */
  inverseMoments!: Dense;
  /** Of the residuals' cross products. */
  logDeterminant: f64;
  /** The moduli of the companion matrix's eigenvalues, largest first. */
  roots!: Float64Array;
}

export function rootsOf(slopes: Matrix): Float64Array {
  const spectrum = generalEigenvalues(companion(slopes, slopes.cols / slopes.rows));
  const moduli = Vector.uninitialized(slopes.cols);
  for (let j = 0; j < moduli.length; j++) moduli.set(j, Math.hypot(spectrum.real.get(j), spectrum.imaginary.get(j)));
  return toArray(moduli);
}

export function fitVar(data: SystemData): VarRecord | null {
  const fit = VarFit.of(data, asMatrix(data.y), true);
  if (fit === null) return null;
  return {
    dynamics: fit.dynamics.toRecord(),
    residuals: toDense(fit.dynamics.residuals(data)),
    inverseMoments: toDense(gram(fit.inverseRoot())),
    logDeterminant: logDeterminant(fit.errors),
    roots: rootsOf(fit.dynamics.slopes),
  };
}

/** The Wald statistic that a block B of coefficients is zero, given its blocks of the residual covariance and of (X X')^-1. */
export function blockWaldStatistic(coefficients: Dense, covariance: Dense, inverseMoments: Dense): f64 {
  const half = solveLower(new Cholesky(asMatrix(covariance)).lower, asMatrix(coefficients).clone());
  const whole = solveLower(new Cholesky(asMatrix(inverseMoments)).lower, transpose(half));
  return innerProduct(whole, whole);
}
