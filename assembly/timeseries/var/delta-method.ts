// Asymptotic variances of a function f of a VAR's slopes A = [A_1 ... A_p] and error covariance Sigma, by the delta
// method (Lutkepohl 1990). Under normal errors the two estimates are asymptotically independent, with
//
//   Var vec(A) = M kron Sigma,    Var vech(Sigma) = 2 D+ (Sigma kron Sigma) D+' / n,
//
// where M is the lags' block of (X X')^-1 and D+ is the pseudo-inverse of the duplication matrix.
//
// Lutkepohl gives the Jacobian of each kind of response in closed form. We write each covariance as a sum of v v' over
// directions v, so that Var f is the sum of the squared derivatives of f along them, and take those numerically.
// One routine then serves every identification, and no Kronecker product is formed.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, transpose } from "../../linalg/elementwise";
import { addRankOne } from "../../linalg/matrix-vector";
import { addScaled, multiplyInto } from "../../linalg/vectors";
import { Dynamics } from "../dynamics";
import { VarFit } from "./vector-autoregression";

/** Derivatives are central differences over this share of a standard error, which leaves a relative error near 1e-8. */
export const STEP: f64 = 1e-4;

/** A smooth function of a VAR's parameters, whose values are a vector. */
export abstract class VarFunction {
  abstract evaluate(dynamics: Dynamics, target: Vector): void;
}

/**
 * variances <- variances + ((f+ - f-) / (2 STEP))^2. The two rows of `sides` are the values f+ and f-, one STEP each
 * way along a direction. The first row is overwritten.
 */
export function addSquaredDerivative(variances: Vector, sides: Matrix): void {
  const change = addScaled(sides.row(0), -1, sides.row(1));
  addScaled(variances, 0.25 / (STEP * STEP), multiplyInto(change, change, change));
}

/** Adds the squared derivative of f along the direction that changes A by `slopeChange` and Sigma by `covarianceChange`. */
function addDirection(
  variances: Vector,
  f: VarFunction,
  estimate: Dynamics,
  slopeChange: Matrix,
  covarianceChange: Matrix,
): void {
  const sides = Matrix.zeros(2, variances.length);
  for (let side = 0; side < 2; side++) {
    const step = side === 0 ? STEP : -STEP;
    const slopes = addMatrix(estimate.slopes.clone(), step, slopeChange);
    const covariance = addMatrix(estimate.covariance.clone(), step, covarianceChange);
    f.evaluate(new Dynamics(slopes, estimate.termCoefficients, covariance), sides.row(side));
  }
  addSquaredDerivative(variances, sides);
}

/** Adds to `variances` those of f that come from estimating A and Sigma on n = `periods` periods, and returns them. */
export function addVarVariances(variances: Vector, f: VarFunction, fit: VarFit, periods: f64): Vector {
  const estimate = fit.dynamics;
  const k = estimate.slopes.rows;
  const lagCount = estimate.slopes.cols;
  const terms = estimate.termCoefficients.cols;
  // Sigma = sum of s_i s_i', over the rows s_i of this matrix    (k x k)
  const errorRoot = transpose(new Cholesky(estimate.covariance).lower);
  // M = sum of r_j r_j', over the rows r_j of this one    (kp x kp). A block of R suffices because R is lower triangular.
  const momentRoot = fit.inverseRoot().block(terms, terms, lagCount, lagCount);
  const start = mark();
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < lagCount; j++) {
      // dA = s_i r_j'    (k x kp)
      const slopeChange = addRankOne(Matrix.zeros(k, lagCount), 1, errorRoot.row(i), momentRoot.row(j));
      addDirection(variances, f, estimate, slopeChange, Matrix.zeros(k, k));
      release(start);
    }
    for (let j = 0; j <= i; j++) {
      // dSigma = (s_i s_j' + s_j s_i') / sqrt(n)    (k x k), with 2n in place of n where i = j
      const weight = 1 / sqrt(i === j ? 2 * periods : periods);
      const firstTerm = addRankOne(Matrix.zeros(k, k), weight, errorRoot.row(i), errorRoot.row(j));
      const covarianceChange = addMatrix(transpose(firstTerm), 1, firstTerm);
      addDirection(variances, f, estimate, Matrix.zeros(k, lagCount), covarianceChange);
      release(start);
    }
  }
  return variances;
}
