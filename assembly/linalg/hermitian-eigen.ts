// The leading eigenpairs of a Hermitian matrix by Lanczos steps. Complex numbers are pairs of a real and an imaginary part.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix } from "./elementwise";
import { tridiagonalVectors } from "./inverse-iteration";
import { rowProducts } from "./long-rows";
import { fillPatternless, orthonormalize } from "./orthogonalize";
import { combineRows } from "./row-combinations";
import { Eigenpairs, tridiagonalValues } from "./symmetric-eigen";
import { addScaled, dot, largestMagnitude, norm, scale } from "./vectors";

const STEPS_BETWEEN_CHECKS = 4;
/** A remainder this small beside the matrix means that the steps so far span an invariant subspace. */
const INVARIANT: f64 = 1e-13;

/** target <- i x */
function setTurned(target: Vector, x: Vector): void {
  for (let j = 0; j < x.length; j += 2) {
    target.set(j, -x.get(j + 1));
    target.set(j + 1, x.get(j));
  }
}

/** Each step has two rows, v and i v, so that real products orthogonalize complex vectors. */
@final
class Lanczos {
  steps: i32 = 0;
  private readonly basis: Matrix;
  private readonly diagonal: Vector;
  private readonly offDiagonal: Vector;
  private size: f64 = 0;

  constructor(private readonly columns: Matrix) {
    const basis = Matrix.uninitialized(columns.cols + 1, columns.cols);
    orthonormalize(fillPatternless(basis.row(0), 1), basis.rowRange(0, 0));
    this.basis = basis;
    this.diagonal = Vector.zeros(columns.rows);
    this.offDiagonal = Vector.zeros(columns.rows);
  }

  step(): void {
    const k = this.steps++;
    const basis = this.basis;
    const start = mark();
    setTurned(basis.row(2 * k + 1), basis.row(2 * k));
    const parts = rowProducts(basis.rowRange(2 * k, 2), this.columns);
    const next = basis.row(2 * k + 2);
    for (let j = 0; j < parts.cols; j++) {
      next.set(2 * j, parts.get(0, j));
      next.set(2 * j + 1, -parts.get(1, j));
    }
    const alpha = dot(next, basis.row(2 * k));
    addScaled(next, -alpha, basis.row(2 * k));
    if (k > 0) addScaled(next, -this.offDiagonal.get(k - 1), basis.row(2 * k - 2));
    const known = basis.rowRange(0, 2 * k + 2);
    addMatrix(Matrix.ofRow(next), -1, combineRows(rowProducts(Matrix.ofRow(next), known), known));
    const beta = norm(next);
    this.size = max(this.size, abs(alpha) + beta);
    this.diagonal.set(k, alpha);
    if (beta > INVARIANT * this.size && this.steps < parts.cols) {
      this.offDiagonal.set(k, beta);
      scale(next, 1 / beta);
    } else orthonormalize(fillPatternless(next, 2 + k), known);
    release(start);
  }

  /** Null unless each pair's residual is within `tolerance` of the largest eigenvalue. */
  pairs(count: i32, tolerance: f64): Eigenpairs | null {
    const steps = this.steps;
    const d = this.diagonal.part(0, steps);
    const e = this.offDiagonal.part(0, steps).clone();
    e.set(steps - 1, 0);
    const values = tridiagonalValues(d, e).part(0, count);
    const found = tridiagonalVectors(d, e, values);
    if (
      found === null ||
      this.offDiagonal.get(steps - 1) * largestMagnitude(found.column(steps - 1)) > tolerance * largestMagnitude(values)
    )
      return null;
    const basis = this.basis;
    return new Eigenpairs(
      values,
      combineRows(found, new Matrix(basis.data, steps, basis.cols, 2 * basis.stride)),
      true,
    );
  }
}

/**
 * Row j of `columns` is column j of the matrix. An eigenvalue's error is about the square of `tolerance`, and a vector's that itself.
 * An exactly repeated eigenvalue may be found too few times. Null if there is no convergence.
 */
export function leadingHermitianEigen(columns: Matrix, count: i32, tolerance: f64): Eigenpairs | null {
  const lanczos = new Lanczos(columns);
  const start = mark();
  for (let due = 4 * count + STEPS_BETWEEN_CHECKS; lanczos.steps < columns.rows; due += STEPS_BETWEEN_CHECKS) {
    while (lanczos.steps < min(due, columns.rows)) lanczos.step();
    const pairs = lanczos.pairs(count, tolerance);
    if (pairs !== null) return pairs;
    release(start);
  }
  return null;
}
