import { mark, release } from "../../core/arena";
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, innerProduct, scaleMatrix, trace, transpose } from "../../linalg/elementwise";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { LU } from "../../linalg/lu";
import { solveLyapunov } from "../../linalg/lyapunov";
import { crossProduct, product, sandwich } from "../../linalg/products";
import { ErrorCorrection, sampleJohansen, VecmData } from "../error-correction";

/** The sum over i >= 0 of tr(B P^i) tr(P^(i + 1)), which is tr((B x P)(I - P x P)^-1), by one term for each root of P. */
function kroneckerTrace(b: Matrix, p: Matrix): f64 {
  const roots = generalEigenvalues(p);
  const square = product(p, p);
  let total: f64 = 0;
  const start = mark();
  for (let j = 0; j < p.rows; j++) {
    const real = roots.real.get(j);
    const imaginary = roots.imaginary.get(j);
    if (imaginary < 0) continue;
    // A root z adds z tr(B (I - z P)^-1). With its conjugate that is real.
    const size = real * real + imaginary * imaginary;
    const numerator = addToDiagonal(
      scaleMatrix(p.clone(), imaginary > 0 ? -2 * size : 0),
      imaginary > 0 ? 2 * real : real,
    );
    const denominator = addToDiagonal(scaleMatrix(p.clone(), imaginary > 0 ? -2 * real : -real), 1);
    if (imaginary > 0) addMatrix(denominator, size, square);
    total += innerProduct(transpose(b), new LU(denominator).solve(numerator));
    release(start);
  }
  return total;
}

/** The coefficients c1, c2 and c3 of Johansen's (2002) Bartlett factor. NaN if the model is not I(1). */
function bartlettTerms(model: ErrorCorrection, lags: i32): Vector {
  const terms = Vector.zeros(3);
  const p = model.stateTransition(lags);
  if (p.rows === 0) return terms;
  const impact = model.stateImpact(lags);
  const omega = model.covariance;
  const sigma = model.largestRoot(lags) < 1 ? solveLyapunov(p, sandwich(impact, omega)) : null;
  if (sigma === null) return terms.fill(NaN);
  const precision = new Cholesky(sigma).inverse();
  const identity = Matrix.identity(p.rows);
  const complement = addMatrix(identity.clone(), -1, p);
  const total = new LU(complement).solve(impact);
  const alpha = model.loadings;
  const permanent = addMatrix(
    omega.clone(),
    -1,
    sandwich(alpha, new Cholesky(crossProduct(alpha, new Cholesky(omega).solve(alpha.clone()))).inverse()),
  );
  const v = product(sandwich(total, permanent), precision);
  terms.set(0, trace(v));
  terms.set(1, <f64>p.rows - innerProduct(sandwich(total, omega), precision));
  terms.set(
    2,
    kroneckerTrace(product(complement, v), p) + trace(product(v, new LU(addMatrix(identity, 1, p)).solve(p))),
  );
  return terms;
}

/** A row for each rank from 0. */
export function bartlettTermsByRank(data: VecmData): Dense {
  const core = sampleJohansen(data);
  const vectors = core.vectors(core.errors);
  const found = Matrix.uninitialized(core.outcomes, 3);
  const start = mark();
  for (let rank = 0; rank < core.outcomes; rank++) {
    const model = ErrorCorrection.givenVectors(core, vectors.rowRange(0, rank), data.system.y.cols - data.system.lags);
    found.row(rank).copyFrom(bartlettTerms(model, data.system.lags));
    release(start);
  }
  return toDense(found);
}
