// The one long-run covariance: kernel estimates (Newey and West 1987; Andrews 1991), their bandwidths and prewhitening.
// For k series u(t) with mean zero, which are rows over n periods, and a kernel w with the bandwidth b,
//
//   Omega = sum over all j of w(|j| / b) Gamma_j,    where Gamma_j = sum over t of u(t) u(t - j)' / n    (k x k).
//
// The functions return sums, such as n Omega, and leave the divisor to the caller.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { dotAt } from "../linalg/contiguous";
import { convolveRows } from "../linalg/convolution";
import { addMatrix, transpose } from "../linalg/elementwise";
import { rowProducts } from "../linalg/long-rows";
import { LU } from "../linalg/lu";
import { sandwich } from "../linalg/products";
import { addScaled, demean, dot, largestMagnitude, scale } from "../linalg/vectors";
import { Kernel } from "./kinds";
import { lagged } from "./lags";

/** Below this z the quadratic spectral kernel's closed form cancels, and four terms of its Taylor series are exact to rounding. */
const TAYLOR_BELOW: f64 = 0.05;

/** Andrews's (1991) constants c in the optimal bandwidth of each kernel. */
const BARTLETT_CONSTANT: f64 = 1.1447;
const PARZEN_CONSTANT: f64 = 2.6614;
const QUADRATIC_SPECTRAL_CONSTANT: f64 = 1.3221;

/** Returns w(x), for x >= 0. */
export function kernelWeight(kernel: Kernel, x: f64): f64 {
  // 1 - x, up to x = 1
  if (kernel === Kernel.Bartlett) return max(1 - x, 0);
  // 1 - 6 x^2 + 6 x^3 up to x = 1/2, and then 2 (1 - x)^3 up to x = 1
  if (kernel === Kernel.Parzen) return x <= 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * max((1 - x) * (1 - x) * (1 - x), 0);
  // 3 (sin z / z - cos z) / z^2, where z = 6 pi x / 5
  const z = 1.2 * Math.PI * x;
  if (z < TAYLOR_BELOW) return 1 - z * z * (1.0 / 10 - z * z * (1.0 / 280 - (z * z) / 15120));
  return (3 * (Math.sin(z) / z - Math.cos(z))) / (z * z);
}

/** Returns n (atZero Gamma_0 + sum over j >= 1 of w(j / b) Gamma_j)    (k x k). */
export function oneSidedSum(u: Matrix, kernel: Kernel, bandwidth: f64, atZero: f64): Matrix {
  // The quadratic spectral kernel weighs every lag, and the others only those below the bandwidth.
  const reach = kernel === Kernel.QuadraticSpectral && bandwidth > 0 ? Infinity : ceil(bandwidth);
  const weights = Vector.uninitialized(<i32>min(max(reach, 1), <f64>u.cols));
  weights.set(0, atZero);
  for (let j = 1; j < weights.length; j++) weights.set(j, kernelWeight(kernel, <f64>j / bandwidth));
  // v(t) = sum over j of weights[j] u(t - j)    (k x n), so that all lags take the one product U V'
  const filtered = convolveRows(u, weights);
  return rowProducts(u, filtered);
}

/** Returns n Omega, which is the sum over s and t of w(|s - t| / b) u(s) u(t)'    (k x k). */
export function longRunSum(u: Matrix, kernel: Kernel, bandwidth: f64): Matrix {
  // Since Gamma_{-j} = Gamma_j', the sum is H + H', where H has half of lag 0 and all the positive lags.
  const half = oneSidedSum(u, kernel, bandwidth, 0.5);
  return addMatrix(transpose(half), 1, half);
}

/**
 * The VAR u(t) = A u(t - 1) + e(t) by least squares, which takes out most autocorrelation before a kernel is applied
 * (Andrews and Monahan 1992). They cap the singular values of A at 0.97; we leave A as it is estimated.
 */
@final
export class Prewhitening {
  /** e(t)    (k x n - 1) */
  readonly residuals: Matrix;
  /** I - A    (k x k) */
  private readonly filter: Matrix;

  constructor(u: Matrix) {
    const past = lagged(u, 1, 1);
    const basis = new Basis(u.rows, past.cols);
    // A series whose lag is a combination of the earlier ones is left out of the regressors, so its column of A is zero.
    const regressors = new Int32Array(u.rows);
    for (let i = 0; i < u.rows; i++) if (basis.add(past.row(i))) regressors[basis.size - 1] = i;
    const residuals = lagged(u, 1, 0).clone();
    const filter = Matrix.identity(u.rows);
    for (let i = 0; i < u.rows; i++) {
      const slopes = basis.regress(residuals.row(i));
      for (let j = 0; j < slopes.length; j++) filter.add(i, regressors[j], -slopes.get(j));
    }
    this.residuals = residuals;
    this.filter = filter;
  }

  /** Returns (I - A)^-1 S (I - A)^-1', the long-run sum of u, from the sum S of e. It is not finite if the VAR has a unit root. */
  recolor(sum: Matrix): Matrix {
    const inverse = new LU(this.filter).solve(Matrix.identity(sum.rows));
    return sandwich(inverse, sum);
  }
}

/**
 * Returns the bandwidth of least asymptotic mean squared error, b = c (alpha n)^(1 / (2q + 1)), but at most n. Here q is 1
 * for Bartlett's kernel and 2 for the others, and alpha is the square of sum |j|^q Gamma_j / sum Gamma_j.
 * If the series have no variance, alpha is NaN and the bandwidth is zero.
 */
function optimalBandwidth(kernel: Kernel, alpha: f64, n: f64): f64 {
  if (isNaN(alpha)) return 0;
  if (kernel === Kernel.Bartlett) return min(BARTLETT_CONSTANT * Math.pow(alpha * n, 1.0 / 3), n);
  const constant = kernel === Kernel.Parzen ? PARZEN_CONSTANT : QUADRATIC_SPECTRAL_CONSTANT;
  return min(constant * Math.pow(alpha * n, 1.0 / 5), n);
}

/**
 * Andrews's (1991) bandwidth, from an AR(1) with a constant for each series, all weighted equally. With its slope rho and
 * error variance s^2, a series has the long-run variance f = s^2 / (1 - rho)^2, and alpha = sum of (f g)^2 / sum of f^2, where
 *
 *   g = 2 rho / ((1 - rho) (1 + rho)) for q = 1,    g = 2 rho / (1 - rho)^2 for q = 2.
 */
export function andrewsBandwidth(u: Matrix, kernel: Kernel): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < u.rows; i++) largest = max(largest, largestMagnitude(u.row(i)));
  let numerator: f64 = 0;
  let denominator: f64 = 0;
  for (let i = 0; i < u.rows; i++) {
    // Alpha has no unit, and dividing by the largest value keeps its fourth powers from overflowing.
    const past = scale(lagged(u, 1, 1).row(i).clone(), 1 / largest);
    const present = scale(lagged(u, 1, 0).row(i).clone(), 1 / largest);
    demean(past);
    demean(present);
    const rho = dot(past, present) / dot(past, past);
    if (!isFinite(rho)) continue;
    const errors = addScaled(present, -rho, past);
    // The divisor of s^2 cancels in alpha.
    const f = dot(errors, errors) / ((1 - rho) * (1 - rho));
    const g = (2 * rho) / ((1 - rho) * (kernel === Kernel.Bartlett ? 1 + rho : 1 - rho));
    numerator += f * f * g * g;
    denominator += f * f;
  }
  return optimalBandwidth(kernel, numerator / denominator, u.cols);
}

/** Estimates alpha with no model, from the autocovariances of the sum of the series up to `pilotLags`, and returns its bandwidth. */
function bandwidthFromPilot(u: Matrix, kernel: Kernel, pilotLags: i32, n: f64): f64 {
  const lags = min(pilotLags, u.cols - 1);
  const total = Vector.zeros(u.cols);
  for (let i = 0; i < u.rows; i++) addScaled(total, 1, u.row(i));
  // s_0 = sum over |j| <= lags of gamma_j, and s_q = sum over |j| <= lags of |j|^q gamma_j
  let s0 = dot(total, total);
  let sq: f64 = 0;
  for (let j = 1; j <= lags; j++) {
    const bothSides = 2 * dotAt(total.length - j, total.data, total.at(j));
    s0 += bothSides;
    sq += <f64>(kernel === Kernel.Bartlett ? j : j * j) * bothSides;
  }
  return optimalBandwidth(kernel, (sq / s0) * (sq / s0), n);
}

/**
 * Newey and West's (1994) bandwidth. The pilot has 4 (n / 100)^rate lags, or 3 in place of 4 after prewhitening, and n
 * counts the period that prewhitening used up.
 */
export function neweyWestBandwidth(u: Matrix, kernel: Kernel, prewhitened: bool): f64 {
  const n = <f64>(u.cols + i32(prewhitened));
  const rate = kernel === Kernel.Bartlett ? 2.0 / 9 : kernel === Kernel.Parzen ? 4.0 / 25 : 2.0 / 25;
  const pilotLags = <i32>((prewhitened ? 3.0 : 4.0) * Math.pow(n / 100, rate));
  return bandwidthFromPilot(u, kernel, pilotLags, n);
}

/**
 * The same rule for tests of stationarity, with Bartlett's kernel and a pilot of n^(2/9) lags (Hobijn, Franses and
 * Ooms 1998). Its result is rounded down to a number of lags, and the bandwidth is one more than that.
 */
export function stationarityBandwidth(u: Matrix): f64 {
  const pilotLags = <i32>Math.pow(u.cols, 2.0 / 9);
  return floor(bandwidthFromPilot(u, Kernel.Bartlett, pilotLags, u.cols)) + 1;
}
