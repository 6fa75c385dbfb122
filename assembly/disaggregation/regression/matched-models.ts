// Models of the short periods whose totals have the autocovariances of a model that was fitted to the totals (Wei and
// Stram 1990; Hotta and Vasconcellos 1999; see Moauro and Savio 2001, appendix B, c and e).
// Let each total sum m periods, and let w be the d-th difference of the short periods. The d-th difference of the
// totals is then
//   U = S(L)^(d + 1) w, taken every m periods,    S(L) = 1 + L + ... + L^(m - 1).
// Given the autoregression of w, the autocovariances of U are linear in those of w's moving average. So those are found
// from a linear system, and the moving average from them.
import { asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { LU } from "../../linalg/lu";
import { product } from "../../linalg/products";
import { dot, scale } from "../../linalg/vectors";
import { Arma, movingAverageOf, multiplyPolynomials } from "../../statistics/arma";
import { companion } from "../../statistics/companion";

export class ArmaRecord {
  ar!: Float64Array;
  ma!: Float64Array;
}

/**
 * Returns the A with g_U = A g_MA (size x size), where both vectors hold autocovariances from lag 0. With c those of
 * the weights of S(L)^(d + 1), and g_AR those of the autoregression alone under unit shocks,
 *   g_U(j) = sum over i and k of c(i) g_AR(j m + i + k) g_MA(k),    for i and k of both signs.
 * Returns null if the autoregression is not stationary.
 */
function aggregationMatrix(ar: Vector, ratio: i32, differences: i32, size: i32): Matrix | null {
  let filter = Vector.uninitialized(1).fill(1);
  for (let j = 0; j <= differences; j++) filter = multiplyPolynomials(filter, Vector.uninitialized(ratio).fill(1));
  const arCovariances = new Arma(ar, Vector.zeros(0)).autocovariances(size * (ratio + 1) + filter.length);
  if (arCovariances === null) return null;
  const matrix = Matrix.zeros(size, size);
  for (let i = 1 - filter.length; i < filter.length; i++) {
    const overlap = filter.length - abs(i);
    const c = dot(filter.part(0, overlap), filter.part(abs(i), overlap));
    for (let j = 0; j < size; j++)
      for (let k = 1 - size; k < size; k++) matrix.add(j, abs(k), c * arCovariances.get(abs(j * ratio + i + k)));
  }
  return matrix;
}

/**
 * Returns the autoregression whose roots are the m-th roots of the given one's. Of a complex root's m candidates it
 * takes the one of the lowest frequency. Returns null if m is even and a root is negative, since that has no real one.
 */
function rootAutoregression(ar: Vector, ratio: i32): Vector | null {
  if (ar.length === 0) return ar;
  const roots = generalEigenvalues(companion(Matrix.ofRow(ar), ar.length));
  let polynomial = Vector.uninitialized(1).fill(1);
  for (let j = 0; j < ar.length; j++) {
    const real = roots.real.get(j);
    const imaginary = roots.imaginary.get(j);
    if (imaginary === 0 && real < 0 && ratio % 2 === 0) return null;
    // A conjugate pair is dealt with at its upper member.
    if (imaginary < 0) continue;
    const modulus = Math.pow(Math.hypot(real, imaginary), 1 / <f64>ratio);
    const factor = Vector.uninitialized(imaginary > 0 ? 3 : 2).fill(1);
    if (imaginary > 0) {
      // 1 - 2 r cos(angle / m) L + r^2 L^2
      factor.set(1, -2 * modulus * Math.cos(Math.atan2(imaginary, real) / <f64>ratio));
      factor.set(2, modulus * modulus);
    } else {
      // 1 - r L, with the sign of the root
      factor.set(1, -copysign(modulus, real));
    }
    polynomial = multiplyPolynomials(polynomial, factor);
  }
  return scale(polynomial.part(1, ar.length), -1);
}

/** Finds the moving average that has these autocovariances, up to scale. Returns null if there is none. */
function toArmaRecord(ar: Vector, maCovariances: Vector): ArmaRecord | null {
  const weights = movingAverageOf(maCovariances);
  if (weights === null) return null;
  const ma = scale(weights.part(1, weights.length - 1), 1 / weights.get(0));
  return { ar: toArray(ar), ma: toArray(ma) };
}

/**
 * Stram and Wei's model. Totals that are ARIMA(p, d, q) give short periods that are ARIMA(p, d, max(p + d, q)).
 * Returns null if no such model has those totals.
 */
export function matchArima(totals: ArmaRecord, ratio: i32, differences: i32): ArmaRecord | null {
  const size = max(totals.ar.length + differences, totals.ma.length) + 1;
  const ar = rootAutoregression(asVector(totals.ar), ratio);
  const totalCovariances = new Arma(asVector(totals.ar), asVector(totals.ma)).autocovariances(size);
  const aggregation = ar ? aggregationMatrix(ar, ratio, differences, size) : null;
  if (ar === null || totalCovariances === null || aggregation === null) return null;
  // g_MA = A^-1 g_U    (size)
  return toArmaRecord(ar, new LU(aggregation).solve(Matrix.over(totalCovariances, size, 1)).flat());
}

/**
 * B (3 x 3), which turns a local linear trend's variances into the autocovariances of its second differences. Its rows
 * are the lags 0, 1 and 2, and its columns the irregular, the level and the slope.
 */
const LOCAL_TREND_COVARIANCES: StaticArray<f64> = [6, 2, 1, -4, -1, 0, 1, 0, 0];

/**
 * Hotta and Vasconcellos's model: the local linear trend whose totals have the autocovariances of the totals' own, as
 * an ARIMA(0, 2, 2). We match these moments, since Moauro and Savio do not print the formula that they use. `variances`
 * are those of the totals' irregular, level and slope.
 */
export function matchLocalTrend(variances: Float64Array, ratio: i32): ArmaRecord | null {
  const noAutoregression = Vector.zeros(0);
  const b = Matrix.over(new Vector(changetype<usize>(LOCAL_TREND_COVARIANCES), 9), 3, 3);
  const aggregation = changetype<Matrix>(aggregationMatrix(noAutoregression, ratio, 2, 3));
  // The short periods' variances v solve A B v = B variances. One that would be negative is set to zero.
  const totalCovariances = product(b, Matrix.over(asVector(variances), 3, 1));
  const v = new LU(product(aggregation, b)).solve(totalCovariances);
  for (let j = 0; j < 3; j++) v.set(j, 0, max(v.get(j, 0), 0));
  return toArmaRecord(noAutoregression, product(b, v).flat());
}
