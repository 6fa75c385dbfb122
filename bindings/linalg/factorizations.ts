import { Status } from "../../assembly/core/status.ts";
import { NumericalError } from "../core/errors.ts";
import { type MatrixInput, toDense, toNumbers } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { checkConverged, checkFinite, toFiniteRows, toSquare, toSymmetric } from "./checks.ts";

/**
 * The lower triangular L with A = L L', for a symmetric positive definite A.
 * @example cholesky([[4, 2], [2, 10]]); // [[2, 0], [1, 3]]
 */
export function cholesky(a: MatrixInput): number[][] {
  const input = toSymmetric(a, "cholesky: a");
  const { status, position, matrix } = engine.run((kernels) => kernels.cholesky(input));
  if (status === Status.Ok) return toFiniteRows(matrix, "cholesky");
  throw new NumericalError(
    "not-positive-definite",
    `cholesky: a is not positive definite; pivot ${position} is not positive.`,
  );
}

/** Row i of the product of `lower` and `upper` is row `permutation[i]` of A. */
export interface LuFactors {
  readonly lower: number[][];
  readonly upper: number[][];
  readonly permutation: number[];
}

/**
 * The LU factors of a square matrix, with partial pivoting. A singular matrix has them too.
 * @example const { lower, upper, permutation } = lu([[0, 1], [2, 3]]);
 */
export function lu(a: MatrixInput): LuFactors {
  const input = toSquare(a, "lu: a");
  const { packed, permutation } = engine.run((kernels) => kernels.lu(input));
  const rows = toFiniteRows(packed, "lu");
  return {
    lower: rows.map((row, i) => row.map((value, j) => (j < i ? value : Number(i === j)))),
    upper: rows.map((row, i) => row.map((value, j) => (j < i ? 0 : value))),
    permutation: toNumbers(permutation),
  };
}

/** Column j of the product of `q` and `r` is column `permutation[j]` of A. */
export interface QrFactors {
  /** min(rows, columns) orthonormal columns. */
  readonly q: number[][];
  /** Upper triangular, with a diagonal that falls in magnitude. */
  readonly r: number[][];
  readonly permutation: number[];
  /** How many diagonal elements of `r` exceed max(rows, columns) x epsilon x the first. */
  readonly rank: number;
}

/**
 * The thin QR factors of any matrix, with column pivoting.
 * @example qr([[1, 2], [2, 4], [3, 6]]).rank; // 1
 */
export function qr(a: MatrixInput): QrFactors {
  const input = toDense(a, "qr: a");
  const { q, r, permutation, rank } = engine.run((kernels) => kernels.qr(input));
  return { q: toFiniteRows(q, "qr"), r: toFiniteRows(r, "qr"), permutation: toNumbers(permutation), rank };
}

/** A = `u` diag(`values`) `v`'. */
export interface SvdFactors {
  /** min(rows, columns) orthonormal columns, as in `v`. */
  readonly u: number[][];
  /** The singular values, from the largest to the smallest. */
  readonly values: number[];
  readonly v: number[][];
}

/**
 * The thin singular value decomposition of any matrix.
 * @example svd([[3, 0], [0, -4]]).values; // [4, 3]
 */
export function svd(a: MatrixInput): SvdFactors {
  const input = toDense(a, "svd: a");
  const { status, u, values, v } = engine.run((kernels) => kernels.svd(input));
  checkConverged(status, "svd");
  return { u: toFiniteRows(u, "svd"), values: toNumbers(checkFinite(values, "svd")), v: toFiniteRows(v, "svd") };
}
