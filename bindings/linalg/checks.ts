import { Status } from "../../assembly/core/status.ts";
import { DataError, NumericalError } from "../core/errors.ts";
import { type Dense, type MatrixInput, toDense, toRows } from "../engine/dense.ts";

/** A matrix counts as symmetric if its triangles differ by no more than this share of its largest element. */
const SYMMETRY_TOLERANCE = 1e-10;

export function toSquare(input: MatrixInput, name: string): Dense {
  const a = toDense(input, name);
  if (a.rows !== a.cols) throw new DataError("shape-mismatch", `${name} is ${a.rows} x ${a.cols}; it must be square.`);
  return a;
}

export function toSymmetric(input: MatrixInput, name: string): Dense {
  const a = toSquare(input, name);
  const { rows: n, values } = a;
  let tolerance: number | undefined;
  for (let i = 0; i < n; i++) {
    for (let j = 0, below = i * n, above = i; j < i; j++, below++, above += n) {
      if (values[below] === values[above]) continue;
      tolerance ??= SYMMETRY_TOLERANCE * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
      if (Math.abs(values[below] - values[above]) > tolerance) {
        throw new DataError("not-symmetric", `${name} must be symmetric, but [${i}][${j}] differs from [${j}][${i}].`);
      }
      values[above] = values[below];
    }
  }
  return a;
}

export function checkRows(matrix: Dense, rows: number, name: string): Dense {
  if (matrix.rows === rows) return matrix;
  throw new DataError("shape-mismatch", `${name} has ${matrix.rows} rows; it must have ${rows}.`);
}

export function checkConverged(status: number, method: string): void {
  if (status === Status.NoConvergence) throw new NumericalError("no-convergence", `${method} did not converge.`);
}

export function checkFinite(values: Float64Array, method: string): Float64Array {
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k]))
      throw new NumericalError("overflow", `${method}: the result overflows. Rescale the input.`);
  }
  return values;
}

export function toFiniteRows(matrix: Dense, method: string): number[][] {
  checkFinite(matrix.values, method);
  return toRows(matrix);
}
