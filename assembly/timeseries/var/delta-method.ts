// Asymptotic variances of functions of a VAR. The estimates' covariance is a sum of squares of directions, and each adds its squared derivative.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, transpose } from "../../linalg/elementwise";
import { addRankOne } from "../../linalg/matrix-vector";
import { addScaled, multiplyInto } from "../../linalg/vectors";
import { Dynamics } from "../dynamics";
import { VarFit } from "./vector-autoregression";

/** Derivatives are central differences over this share of a standard error. */
export const STEP: f64 = 1e-4;

export abstract class VarFunction {
  abstract evaluate(dynamics: Dynamics, target: Vector): void;
}

/** `sides` holds the function a STEP each way along one direction. */
export function addSquaredDerivative(variances: Vector, sides: Matrix): void {
  const change = addScaled(sides.row(0), -1, sides.row(1));
  addScaled(variances, 0.25 / (STEP * STEP), multiplyInto(change, change, change));
}

function addDirection(variances: Vector, f: VarFunction, at: Dynamics, slopes: Matrix, covariance: Matrix): void {
  const sides = Matrix.zeros(2, variances.length);
  for (let side = 0; side < 2; side++) {
    const step = side === 0 ? STEP : -STEP;
    f.evaluate(
      new Dynamics(
        addMatrix(at.slopes.clone(), step, slopes),
        at.termCoefficients,
        addMatrix(at.covariance.clone(), step, covariance),
      ),
      sides.row(side),
    );
  }
  addSquaredDerivative(variances, sides);
}

/** Adds what comes from the slopes and, under normal errors, from the covariance. Returns the variances. */
export function addVarVariances(variances: Vector, f: VarFunction, fit: VarFit, periods: f64): Vector {
  const at = fit.dynamics;
  const k = at.slopes.rows;
  const terms = at.termCoefficients.cols;
  const shocks = transpose(new Cholesky(at.covariance).lower);
  const lagRoots = fit.inverseRoot().block(terms, terms, at.slopes.cols, at.slopes.cols);
  const start = mark();
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < lagRoots.rows; j++) {
      addDirection(
        variances,
        f,
        at,
        addRankOne(Matrix.zeros(k, at.slopes.cols), 1, shocks.row(i), lagRoots.row(j)),
        Matrix.zeros(k, k),
      );
      release(start);
    }
    for (let j = 0; j <= i; j++) {
      const half = addRankOne(
        Matrix.zeros(k, k),
        1 / sqrt(i === j ? 2 * periods : periods),
        shocks.row(i),
        shocks.row(j),
      );
      addDirection(variances, f, at, Matrix.zeros(k, at.slopes.cols), addMatrix(transpose(half), 1, half));
      release(start);
    }
  }
  return variances;
}
