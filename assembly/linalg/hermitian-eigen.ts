// The leading eigenpairs of a Hermitian matrix by the Lanczos method with full reorthogonalization
// (Golub and Van Loan 2013, chapter 10). A complex number is stored as its real part and then its imaginary part.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix } from "./elementwise";
import { tridiagonalVectors } from "./inverse-iteration";
import { rowProducts } from "./long-rows";
import { fillPatternless, orthonormalize } from "./orthogonalize";
import { combineRows } from "./row-combinations";
import { CONVERGED, Eigenpairs, tridiagonalValues } from "./symmetric-eigen";
import { addScaled, dot, largestMagnitude, norm, scale } from "./vectors";

/** Convergence is first checked after this many steps for each wanted pair, and then at regular intervals. */
const STEPS_PER_PAIR = 4;
const STEPS_BETWEEN_CHECKS = 4;
/** A remainder this small beside the matrix means that the steps so far span an invariant subspace. */
const INVARIANT: f64 = 1e-13;

/** target <- i x */
function setTimesI(target: Vector, x: Vector): void {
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
    setTimesI(basis.row(2 * k + 1), basis.row(2 * k));
    const parts = rowProducts(basis.rowRange(2 * k, 2), this.columns);
    const next = basis.row(2 * k + 2);
    for (let j = 0; j < parts.cols; j++) {
      next.set(2 * j, parts.get(0, j));
      next.set(2 * j + 1, -parts.get(1, j));
    }
    // beta_k v_{k+1} = A v_k - alpha_k v_k - beta_{k-1} v_{k-1}, where alpha_k = v_k* A v_k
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

  /** Returns the leading Ritz pairs, or null if a residual exceeds `tolerance` times the largest eigenvalue. */
  pairs(count: i32, tolerance: f64): Eigenpairs | null {
    const steps = this.steps;
    const d = this.diagonal.part(0, steps);
    const e = this.offDiagonal.part(0, steps).clone();
    e.set(steps - 1, 0);
    const values = tridiagonalValues(d, e).part(0, count);
    const vectors = tridiagonalVectors(d, e, values);
    if (vectors === null) return null;
    // The residual of a Ritz pair is the last beta times the last element of its tridiagonal eigenvector.
    const residual = this.offDiagonal.get(steps - 1) * largestMagnitude(vectors.column(steps - 1));
    if (residual > tolerance * largestMagnitude(values)) return null;
    const basis = this.basis;
    const evenRows = new Matrix(basis.data, steps, basis.cols, 2 * basis.stride);
    return new Eigenpairs(values, combineRows(vectors, evenRows), CONVERGED);
  }
}

/**
 * Row j of `columns` is column j of the matrix. An eigenvector's error is about `tolerance`, and an eigenvalue's about its square.
 * An exactly repeated eigenvalue may be vectors too few times. Null if there is no convergence.
 */
export function leadingHermitianEigen(columns: Matrix, count: i32, tolerance: f64): Eigenpairs | null {
  const lanczos = new Lanczos(columns);
  const start = mark();
  for (
    let due = STEPS_PER_PAIR * count + STEPS_BETWEEN_CHECKS;
    lanczos.steps < columns.rows;
    due += STEPS_BETWEEN_CHECKS
  ) {
    while (lanczos.steps < min(due, columns.rows)) lanczos.step();
    const pairs = lanczos.pairs(count, tolerance);
    if (pairs !== null) return pairs;
    release(start);
  }
  return null;
}
