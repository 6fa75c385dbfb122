import { Status } from "../../assembly/core/status.ts";
import { NumericalError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { type MatrixInput, toDense } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { checkRows, toFiniteRows, toSquare, toSymmetric } from "./checks.ts";

/**
 * The product A B.
 * @example multiply([[1, 2]], [[3], [4]]); // [[11]]
 */
export function multiply(a: MatrixInput, b: MatrixInput): number[][] {
  const left = toDense(a, "multiply: a");
  const right = toDense(b, "multiply: b");
  if (left.rows === 0) return [];
  checkRows(right, left.cols, "multiply: b");
  checkCells(left.rows * right.cols, "multiply: the product");
  return toFiniteRows(
    engine.run((kernels) => kernels.multiply(left, right)),
    "multiply",
  );
}

/**
 * The X with A X = B, for a square A, by LU.
 * @example solve([[2, 0], [0, 4]], [[2], [2]]); // [[1], [0.5]]
 */
export function solve(a: MatrixInput, b: MatrixInput): number[][] {
  const left = toSquare(a, "solve: a");
  const right = checkRows(toDense(b, "solve: b"), left.rows, "solve: b");
  const { status, position, matrix } = engine.run((kernels) => kernels.solve(left, right));
  if (status === Status.Ok) return toFiniteRows(matrix, "solve");
  throw new NumericalError("singular", `solve: a is singular; column ${position} is a combination of those before it.`);
}

/**
 * The X that minimizes the squares of A X - B, by pivoted QR. A must have full column rank.
 * @example leastSquares([[1, 0], [1, 1], [1, 2]], [[1], [3], [5]]); // about [[1], [2]]
 */
export function leastSquares(a: MatrixInput, b: MatrixInput): number[][] {
  const left = toDense(a, "leastSquares: a");
  const right = checkRows(toDense(b, "leastSquares: b"), left.rows, "leastSquares: b");
  const { status, position, matrix } = engine.run((kernels) => kernels.leastSquares(left, right));
  if (status === Status.Ok) return toFiniteRows(matrix, "leastSquares");
  throw new NumericalError(
    "singular",
    `leastSquares: column ${position} of a is a combination of the others. Drop it.`,
  );
}

/**
 * The X with X = A X A' + Q: the covariance of a stationary VAR(1) whose shocks have covariance Q.
 * @example solveLyapunov([[0.5]], [[3]]); // [[4]]
 */
export function solveLyapunov(a: MatrixInput, q: MatrixInput): number[][] {
  const transition = toSquare(a, "solveLyapunov: a");
  const noise = checkRows(toSymmetric(q, "solveLyapunov: q"), transition.rows, "solveLyapunov: q");
  const { status, matrix } = engine.run((kernels) => kernels.lyapunov(transition, noise));
  if (status === Status.Ok) return toFiniteRows(matrix, "solveLyapunov");
  throw new NumericalError("not-stationary", "solveLyapunov: a has an eigenvalue on or outside the unit circle.");
}
