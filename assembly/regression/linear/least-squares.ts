// The two ways to solve y = X beta + u. Each variable is a row, so X' is k x n.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { rowGram } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { smallCholesky } from "../../linalg/small";
import { solveLower, solveLowerTransposed, solveLowerTransposedVector } from "../../linalg/triangular";
import { addScaled } from "../../linalg/vectors";
import { addAbsorbed } from "../absorb";

/** The normal equations are used only if no pivot shrinks below this share of its diagonal element, so they lose few digits. */
const LEAST_PIVOT: f64 = 1e-3;
/** Nor are they used if the error that absorbing left in a variable is above this share of what the variable adds. */
const MOST_ERROR: f64 = 1e-6;
/** Columns are transformed this many at a time, so that they stay in the cache. */
const BLOCK = 512;

/** X' = L Q, where the rows of Q are orthonormal, and what follows for y. */
export class LeastSquares {
  /** L    (k x k) */
  lower!: Matrix;
  /** Q, or X' if `basis` is null    (k x n) */
  rows!: Matrix;
  basis: Basis | null;
  /** Q y    (k) */
  coordinates!: Vector;
  /** b = L'^-1 Q y    (k) */
  coefficients!: Vector;
  /** e = y - Q'Q y    (n) */
  residuals!: Vector;
  /** Whether y is a combination of the regressors to within rounding. The residuals are then set to zero. */
  exact: bool;
}

/**
 * By Gram-Schmidt, with room in the basis for `spare` more variables. `variables` is X' above y', and `errors` is what
 * absorbing left in each. Null if the regressors are collinear.
 */
export function solveByBasis(variables: Matrix, errors: Vector, spare: i32): LeastSquares | null {
  const k = variables.rows - 1;
  const y = variables.row(k);
  const basis = new Basis(k + spare, y.length);
  for (let j = 0; j < k; j++) if (!addAbsorbed(basis, variables.row(j), errors)) return null;
  const residuals = y.clone();
  const coefficients = basis.regress(residuals);
  const exact = !addAbsorbed(basis, y, errors);
  basis.size = k;
  if (exact) residuals.fill(0);
  const rows = basis.rows;
  return { lower: basis.lower, rows, basis, coordinates: apply(rows, y), coefficients, residuals, exact };
}

/**
 * By the Cholesky factor of [X y]'[X y], which takes a fraction of the time and no memory: the residuals overwrite y.
 * Null, with the variables unchanged, unless they are far from collinear.
 */
export function solveByProducts(variables: Matrix, errors: Vector): LeastSquares | null {
  const k = variables.rows - 1;
  const factor = smallCholesky(rowGram(variables), LEAST_PIVOT);
  if (factor === null) return null;
  for (let j = 0; j <= k; j++) if (errors.get(j) > MOST_ERROR * factor.get(j, j)) return null;
  const lower = factor.block(0, 0, k, k);
  const coordinates = factor.row(k).part(0, k);
  const coefficients = solveLowerTransposedVector(lower, coordinates.clone());
  const residuals = variables.row(k);
  for (let j = 0; j < k; j++) addScaled(residuals, -coefficients.get(j), variables.row(j));
  return { lower, rows: variables.rowRange(0, k), basis: null, coordinates, coefficients, residuals, exact: false };
}

/** A = (X'X)^-1 X' = L'^-1 Q (k x n), which overwrites the solution's rows. */
export function takeInfluence(solution: LeastSquares): Matrix {
  const rows = solution.rows;
  for (let first = 0; first < rows.cols; first += BLOCK) {
    const block = rows.block(0, first, rows.rows, min(BLOCK, rows.cols - first));
    if (solution.basis === null) solveLower(solution.lower, block);
    solveLowerTransposed(solution.lower, block);
  }
  return rows;
}
