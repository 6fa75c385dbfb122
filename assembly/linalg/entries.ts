// The kernels behind `econwasm/linalg`. Eigenvectors and singular vectors are returned as columns, although the kernels hold them as rows.
import { asMatrix, Dense, toArray, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Status } from "../core/status";
import { principalAngles } from "./angles";
import { Cholesky } from "./cholesky";
import { transpose } from "./elementwise";
import { generalEigenvalues } from "./general-eigen";
import { leadingEigen } from "./leading-eigen";
import { LU } from "./lu";
import { solveLyapunov } from "./lyapunov";
import { product } from "./products";
import { PivotedQR } from "./qr";
import { singularValues } from "./svd";
import { Eigenpairs, generalizedEigen } from "./symmetric-eigen";
import { norm } from "./vectors";

class MatrixResult {
  status: Status;
  /** The row or column at which the work failed. */
  position: i32;
  matrix!: Dense;
}

function succeed(matrix: Matrix): MatrixResult {
  return { status: Status.Ok, position: -1, matrix: toDense(matrix) };
}

function fail(status: Status, position: i32): MatrixResult {
  return { status, position, matrix: toDense(Matrix.zeros(0, 0)) };
}

function convergence(converged: bool): Status {
  return converged ? Status.Ok : Status.NoConvergence;
}

export function multiply(a: Dense, b: Dense): Dense {
  return toDense(product(asMatrix(a), asMatrix(b)));
}

export function cholesky(a: Dense): MatrixResult {
  const factor = new Cholesky(asMatrix(a));
  return factor.ok ? succeed(factor.lower) : fail(Status.NotPositiveDefinite, factor.failedAt);
}

class LUResult {
  packed!: Dense;
  permutation!: Int32Array;
}

export function lu(a: Dense): LUResult {
  const factor = new LU(asMatrix(a));
  return { packed: toDense(factor.packed), permutation: factor.permutation };
}

export function solve(a: Dense, b: Dense): MatrixResult {
  const factor = new LU(asMatrix(a));
  const singularAt = factor.singularAt();
  return singularAt < 0 ? succeed(factor.solve(asMatrix(b))) : fail(Status.Singular, singularAt);
}

class QRResult {
  q!: Dense;
  r!: Dense;
  permutation!: Int32Array;
  rank: i32;
}

export function qr(a: Dense): QRResult {
  const factor = new PivotedQR(asMatrix(a));
  const q = toDense(transpose(factor.basis()));
  return { q, r: toDense(factor.upper()), permutation: factor.permutation, rank: factor.rank() };
}

export function leastSquares(a: Dense, b: Dense): MatrixResult {
  // Columns are scaled to unit length, so that the rank does not depend on their units.
  const design = asMatrix(a);
  const columns = transpose(design);
  for (let j = 0; j < design.cols; j++) {
    const length = norm(columns.row(j));
    if (length > 0) for (let i = 0; i < design.rows; i++) design.set(i, j, design.get(i, j) / length);
  }
  const factor = new PivotedQR(design);
  const rank = factor.rank();
  if (rank < design.cols) return fail(Status.Singular, factor.permutation[rank]);
  const x = factor.solve(asMatrix(b), rank);
  for (let j = 0; j < x.rows; j++) {
    const length = norm(columns.row(j));
    for (let k = 0; k < x.cols; k++) x.set(j, k, x.get(j, k) / length);
  }
  return succeed(x);
}

class SVDResult {
  status: Status;
  u!: Dense;
  values!: Float64Array;
  v!: Dense;
}

export function svd(a: Dense): SVDResult {
  const factors = singularValues(asMatrix(a));
  const u = toDense(transpose(factors.left));
  const v = toDense(transpose(factors.right));
  return { status: convergence(factors.converged), u, values: toArray(factors.values), v };
}

class EigenResult {
  status: Status;
  values!: Float64Array;
  vectors!: Dense;
}

function eigenResult(pairs: Eigenpairs): EigenResult {
  const vectors = toDense(transpose(pairs.vectors));
  return { status: convergence(pairs.converged), values: toArray(pairs.values), vectors };
}

export function symmetricEigenpairs(a: Dense, count: i32, start: Dense): EigenResult {
  return eigenResult(leadingEigen(asMatrix(a), count, transpose(asMatrix(start))));
}

export function generalizedEigenpairs(a: Dense, b: Dense): EigenResult {
  const factor = new Cholesky(asMatrix(b));
  if (factor.ok) return eigenResult(generalizedEigen(asMatrix(a), factor));
  return { status: Status.NotPositiveDefinite, values: new Float64Array(0), vectors: toDense(Matrix.zeros(0, 0)) };
}

class SpectrumResult {
  status: Status;
  real!: Float64Array;
  imaginary!: Float64Array;
}

export function eigenvalues(a: Dense): SpectrumResult {
  const spectrum = generalEigenvalues(asMatrix(a));
  return {
    status: convergence(spectrum.converged),
    real: toArray(spectrum.real),
    imaginary: toArray(spectrum.imaginary),
  };
}

export function lyapunov(a: Dense, q: Dense): MatrixResult {
  const x = solveLyapunov(asMatrix(a), asMatrix(q));
  return x ? succeed(x) : fail(Status.NotStationary, -1);
}

/** The principal angles between the spans of the two matrices' columns. */
export function anglesBetween(a: Dense, b: Dense): Float64Array {
  return toArray(principalAngles(transpose(asMatrix(a)), transpose(asMatrix(b))));
}
