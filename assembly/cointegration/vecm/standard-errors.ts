// The asymptotic standard errors of a normalized error-correction model. The estimate of beta converges at the rate T,
// so alpha and Psi have the variances of least squares with beta known, and beta itself is mixed normal. Omega divides
// by T, with no correction for degrees of freedom. The symbols are those of reduced-rank.ts and restrictions.ts.
//
//   Var(alpha_ij) = D_ii [G^-1]_jj                                     D = A (A' Omega^-1 A)^-1 A'
//   Var(Psi_ij)   = Omega_ii [(Z2 Z2')^-1]_jj + D_ii [C' G^-1 C]_jj    G = beta' R1 R1' beta
//   Var(beta_ij)  = [F (F'R1 R1'F)^-1 F']_ii [(alpha' Omega^-1 alpha)^-1]_jj
//
// D is Omega if alpha is free. C holds the coefficients of the relations beta'Z1 on Z2, through which Psi inherits the
// error of alpha. The columns of F span the directions in which the restrictions and the normalization let beta move.
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, complementOf } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { gatherRows, stack } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addRankOne } from "../../linalg/matrix-vector";
import { crossProduct, gram, product, sandwich } from "../../linalg/products";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { takeRoots } from "../../linalg/vectors";
import { ErrorCorrection } from "../error-correction";
import { ReducedRank } from "../reduced-rank";
import { Restrictions } from "./restrictions";

/** Each matrix has the shape of its estimate. A coefficient that is fixed has a zero. */
export class StandardErrors {
  alpha!: Dense;
  beta!: Dense;
  shortRun!: Dense;
}

/** Returns the matrix whose element (i, j) is left_i right_j. */
function outerOf(left: Vector, right: Vector): Matrix {
  return addRankOne(Matrix.zeros(left.length, right.length), 1, left, right);
}

function rootsOf(variances: Matrix): Dense {
  takeRoots(variances.flat());
  return toDense(variances);
}

/** Returns the diagonal of S' (L L')^-1 S, and overwrites S. */
function inverseFormDiagonal(lower: Matrix, s: Matrix): Vector {
  return gram(solveLower(lower, s)).diagonal();
}

function betaVariances(
  regression: ReducedRank,
  model: ErrorCorrection,
  omega: Cholesky,
  restrictions: Restrictions,
  pivots: Int32Array,
): Matrix {
  // The rows of F' are orthogonal to the restrictions and to the pivots' unit vectors.
  const fixed = stack(restrictions.onVectors, gatherRows(Matrix.identity(regression.regressors), pivots));
  const free = complementOf(fixed);
  // The diagonal of F (F'R1 R1'F)^-1 F', which is set to an exact zero at the pivots    (p1)
  const byVariable = inverseFormDiagonal(Basis.spanning(product(free, regression.r1)).lower, free);
  for (let i = 0; i < pivots.length; i++) byVariable.set(pivots[i], 0);
  // alpha' Omega^-1 alpha    (r x r)
  const information = new Cholesky(crossProduct(model.loadings, omega.solve(model.loadings.clone())));
  return outerOf(byVariable, information.inverse().diagonal());
}

/** `omega` is the factor of the model's covariance, and `pivots` are the variables on which beta is normalized. */
export function standardErrorsOf(
  regression: ReducedRank,
  model: ErrorCorrection,
  omega: Cholesky,
  restrictions: Restrictions,
  pivots: Int32Array,
): StandardErrors {
  const others = regression.others;
  // The diagonal of D    (p)
  const span = restrictions.loadingSpan;
  const loadingVariances = inverseFormDiagonal(new Cholesky(sandwich(span, omega.inverse())).lower, span.clone());
  // G    (r x r)
  const relationSquares = new Cholesky(rowGram(product(model.vectors, regression.r1)));
  // C = beta' L12 L22^-1, with a row for each relation and a column for each variable of Z2
  const l22 = regression.lower.block(0, 0, others, others);
  const l12 = regression.lower.block(others, 0, regression.regressors, others);
  const relationsOnShortRun = divideByLower(product(model.vectors, l12), l22);
  // Z2 Z2' = L22 L22'
  const shortRunVariances = outerOf(model.covariance.diagonal(), inverseFormDiagonal(l22, Matrix.identity(others)));
  addRankOne(shortRunVariances, 1, loadingVariances, inverseFormDiagonal(relationSquares.lower, relationsOnShortRun));
  return {
    alpha: rootsOf(outerOf(loadingVariances, relationSquares.inverse().diagonal())),
    beta: rootsOf(betaVariances(regression, model, omega, restrictions, pivots)),
    shortRun: rootsOf(shortRunVariances),
  };
}
