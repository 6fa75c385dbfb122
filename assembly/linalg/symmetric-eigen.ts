// The symmetric eigenproblem, by Householder reduction to tridiagonal form and implicit QL sweeps with Wilkinson's shift
// (Golub and Van Loan 2013, chapter 8). A tridiagonal matrix is given by its diagonal d and its off-diagonal e.
import { EPSILON } from "../core/constants";
import { descendingOrder } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Cholesky } from "./cholesky";
import { gatherRows, scaleToUnit, transpose } from "./elementwise";
import { tridiagonalVectors } from "./inverse-iteration";
import { RotationQueue } from "./rotation-queue";
import { solveLower, solveLowerTransposed } from "./triangular";
import { Tridiagonal } from "./tridiagonalize";
import { dominantSign, gather, scale } from "./vectors";

const MAX_SWEEPS_PER_VALUE = 60;
/** In a matrix scaled to one, an off-diagonal element this small is dropped before its square underflows. */
const NEGLIGIBLE: f64 = 1e-100;
/** Inverse iteration is faster than accumulating rotations if there are at least this many rows for each wanted vector. */
const ROWS_PER_VECTOR = 4;

export const CONVERGED = true;

/** Eigenvalues from largest to smallest. The eigenvectors are rows, each with its largest element positive. */
export class Eigenpairs {
  constructor(
    readonly values: Vector,
    readonly vectors: Matrix,
    readonly converged: bool,
  ) {
    for (let i = 0; i < vectors.rows; i++) scale(vectors.row(i), dominantSign(vectors.row(i)));
  }

  leading(count: i32): Eigenpairs {
    return new Eigenpairs(this.values.part(0, count), this.vectors.rowRange(0, count), this.converged);
  }
}

/** All eigenpairs of a symmetric matrix. */
export function symmetricEigen(a: Matrix): Eigenpairs {
  const work = Matrix.staggered(a.rows, a.rows).copyFrom(a);
  const unit = scaleToUnit(work);
  const tridiagonal = new Tridiagonal(work);
  const basis = new RotationQueue(a.rows);
  tridiagonal.accumulateBasis(basis.rows);
  const converged = diagonalize(tridiagonal.diagonal, tridiagonal.offDiagonal, basis);
  basis.flush();
  const order = descendingOrder(tridiagonal.diagonal);
  return new Eigenpairs(scale(gather(tridiagonal.diagonal, order), unit), gatherRows(basis.rows, order), converged);
}

/** The eigenvalues alone, from largest to smallest. */
export function symmetricEigenvalues(a: Matrix): Vector {
  const work = a.clone();
  const unit = scaleToUnit(work);
  const tridiagonal = new Tridiagonal(work);
  return scale(tridiagonalValues(tridiagonal.diagonal, tridiagonal.offDiagonal), unit);
}

/** The eigenvalues of the tridiagonal matrix (d, e), from largest to smallest. They are NaN if the sweeps do not converge. */
export function tridiagonalValues(d: Vector, e: Vector): Vector {
  const values = d.clone();
  if (!diagonalize(values, e.clone(), null)) return values.fill(NaN);
  return gather(values, descendingOrder(values));
}

/** All eigenvalues, and the vectors of the first `count`. If those are few, they are found by inverse iteration. */
export function partialEigen(a: Matrix, count: i32): Eigenpairs {
  if (a.rows > 0 && ROWS_PER_VECTOR * count <= a.rows) {
    const work = Matrix.staggered(a.rows, a.rows).copyFrom(a);
    const unit = scaleToUnit(work);
    const tridiagonal = new Tridiagonal(work);
    const values = tridiagonalValues(tridiagonal.diagonal, tridiagonal.offDiagonal);
    const vectors = tridiagonalVectors(tridiagonal.diagonal, tridiagonal.offDiagonal, values.part(0, count));
    if (vectors !== null && isFinite(values.get(0)))
      return new Eigenpairs(scale(values, unit), tridiagonal.restore(vectors), CONVERGED);
  }
  const all = symmetricEigen(a);
  return new Eigenpairs(all.values, all.vectors.rowRange(0, count), all.converged);
}

/** Solves A v = lambda B v with v'B v = 1, for a symmetric A and a factored positive definite B. */
export function generalizedEigen(a: Matrix, b: Cholesky): Eigenpairs {
  // L^-1 A L'^-1 has the same eigenvalues, with eigenvectors L'v.
  const pairs = symmetricEigen(solveLower(b.lower, transpose(solveLower(b.lower, a.clone()))));
  const vectors = transpose(solveLowerTransposed(b.lower, transpose(pairs.vectors)));
  return new Eigenpairs(pairs.values, vectors, pairs.converged);
}

function diagonalize(d: Vector, e: Vector, basis: RotationQueue | null): bool {
  const n = d.length;
  let sweepsLeft = MAX_SWEEPS_PER_VALUE * n;
  // Measuring against the largest row so far ensures that the sweeps end on a graded matrix too.
  let size: f64 = 0;
  for (let first = 0; first < n; first++) {
    size = max(size, abs(d.get(first)) + abs(e.get(first)));
    const tolerance = max(EPSILON * size, NEGLIGIBLE);
    while (true) {
      let last = first;
      while (abs(e.get(last)) > tolerance) last++;
      if (last === first) break;
      if (sweepsLeft-- === 0) return false;
      sweep(d, e, first, last, basis);
    }
  }
  return true;
}

/** One QL sweep on rows first..last, shifted by the nearer eigenvalue of the top 2 x 2 block. */
function sweep(d: Vector, e: Vector, first: i32, last: i32, basis: RotationQueue | null): void {
  const halfGap = (d.get(first + 1) - d.get(first)) / (2 * e.get(first));
  const shift = d.get(first) - e.get(first) / (halfGap + copysign(sqrt(halfGap * halfGap + 1), halfGap));
  let lead = d.get(last) - shift;
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = s * e.get(i);
    const coupling = c * e.get(i);
    const lower = d.get(i + 1) - moved;
    const gap = d.get(i) - lower;
    const squares = bulge * bulge + lead * lead;
    // 1 / length is computed as length / squares, so that the root and the division overlap. In sequence they take most of the sweep's time.
    let length = sqrt(squares);
    let inverse = length * (1 / squares);
    if (length < NEGLIGIBLE) {
      length = Math.hypot(bulge, lead);
      if (length < f64.MIN_NORMAL_VALUE) lead = 1;
      inverse = length < f64.MIN_NORMAL_VALUE ? 1 : 1 / length;
    }
    e.set(i + 1, length);
    s = bulge * inverse;
    c = lead * inverse;
    const mixed = (gap * bulge + 2 * coupling * lead) * inverse;
    moved = s * mixed;
    d.set(i + 1, lower + moved);
    lead = c * mixed - coupling;
    if (basis !== null) basis.push(i, c, s);
  }
  if (basis !== null) basis.endSweep(last);
  d.add(first, -moved);
  e.set(first, lead);
  e.set(last, 0);
}
