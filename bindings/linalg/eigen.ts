import { Status } from "../../assembly/core/status.ts";
import { NumericalError } from "../core/errors.ts";
import { checkedLater, checkOptions, integer } from "../core/options.ts";
import { type Dense, emptyDense, type MatrixInput, toDense, toNumbers } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { checkConverged, checkFinite, checkRows, toFiniteRows, toSquare, toSymmetric } from "./checks.ts";

/** Eigenvalues with their eigenvectors. */
export interface Eigenpairs {
  /** The eigenvalues, from the largest to the smallest. */
  readonly values: number[];
  /** A column for each value. The element of each that is largest in magnitude is positive. */
  readonly vectors: number[][];
}

/** Options of {@link symmetricEigen}. */
export interface SymmetricEigenOptions {
  /** How many of the largest eigenvalues to find. Default: all. */
  readonly count?: number;
  /** Guesses at the eigenvectors, as columns, such as those of a nearby matrix. They affect only the time taken. */
  readonly start?: MatrixInput;
}

function toEigenpairs(pairs: { status: number; values: Float64Array; vectors: Dense }, method: string): Eigenpairs {
  checkConverged(pairs.status, method);
  return { values: toNumbers(checkFinite(pairs.values, method)), vectors: toFiniteRows(pairs.vectors, method) };
}

/**
 * The eigenvalues and orthonormal eigenvectors of a symmetric matrix.
 * @example symmetricEigen([[2, 1], [1, 2]], { count: 1 }).values; // about [3]
 */
export function symmetricEigen(a: MatrixInput, options: SymmetricEigenOptions = {}): Eigenpairs {
  const input = toSymmetric(a, "symmetricEigen: a");
  checkOptions("symmetricEigen", options, { count: integer(0, input.rows), start: checkedLater("a matrix") });
  const name = "symmetricEigen: start";
  const start = options.start === undefined ? emptyDense() : checkRows(toDense(options.start, name), input.rows, name);
  const pairs = engine.run((kernels) => kernels.symmetricEigenpairs(input, options.count ?? input.rows, start));
  return toEigenpairs(pairs, "symmetricEigen");
}

/**
 * Solves A v = lambda B v with v'B v = 1, for a symmetric A and a symmetric positive definite B.
 * @example generalizedEigen([[2, 0], [0, 6]], [[1, 0], [0, 2]]).values; // about [3, 2]
 */
export function generalizedEigen(a: MatrixInput, b: MatrixInput): Eigenpairs {
  const left = toSymmetric(a, "generalizedEigen: a");
  const right = checkRows(toSymmetric(b, "generalizedEigen: b"), left.rows, "generalizedEigen: b");
  const pairs = engine.run((kernels) => kernels.generalizedEigenpairs(left, right));
  if (pairs.status !== Status.NotPositiveDefinite) return toEigenpairs(pairs, "generalizedEigen");
  throw new NumericalError("not-positive-definite", "generalizedEigen: b is not positive definite.");
}

/** A complex number. */
export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

/**
 * The eigenvalues of any square matrix, from largest to smallest modulus.
 * @example eigenvalues([[0, -1], [1, 0]]); // [{ real: 0, imaginary: 1 }, { real: 0, imaginary: -1 }]
 */
export function eigenvalues(a: MatrixInput): Complex[] {
  const input = toSquare(a, "eigenvalues: a");
  const { status, real, imaginary } = engine.run((kernels) => kernels.eigenvalues(input));
  checkConverged(status, "eigenvalues");
  checkFinite(imaginary, "eigenvalues");
  return toNumbers(checkFinite(real, "eigenvalues")).map((value, k) => ({ real: value, imaginary: imaginary[k] }));
}
