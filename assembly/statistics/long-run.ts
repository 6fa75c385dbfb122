// The one long-run covariance: kernel estimates, their bandwidths and prewhitening. Series are rows.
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

export function kernelWeight(kernel: Kernel, x: f64): f64 {
  if (kernel === Kernel.Bartlett) return max(1 - x, 0);
  if (kernel === Kernel.Parzen) return x <= 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * max((1 - x) * (1 - x) * (1 - x), 0);
  const z = 1.2 * Math.PI * x;
  // Near zero the closed form cancels.
  if (z < 0.05) return 1 - z * z * (1.0 / 10 - z * z * (1.0 / 280 - (z * z) / 15120));
  return (3 * (Math.sin(z) / z - Math.cos(z))) / (z * z);
}

/** The sum over lags j >= 0 of w(j / bandwidth) sum over t of u(t) u(t - j)', with lag 0 given the weight `atZero`. */
export function oneSidedSum(u: Matrix, kernel: Kernel, bandwidth: f64, atZero: f64): Matrix {
  const reach = kernel === Kernel.QuadraticSpectral && bandwidth > 0 ? Infinity : ceil(bandwidth);
  const weights = Vector.uninitialized(<i32>min(max(reach, 1), <f64>u.cols));
  weights.set(0, atZero);
  for (let j = 1; j < weights.length; j++) weights.set(j, kernelWeight(kernel, <f64>j / bandwidth));
  return rowProducts(u, convolveRows(u, weights));
}

/** The sum over s and t of w(|s - t| / bandwidth) u(s) u(t)': the long-run covariance times the periods. */
export function longRunSum(u: Matrix, kernel: Kernel, bandwidth: f64): Matrix {
  const half = oneSidedSum(u, kernel, bandwidth, 0.5);
  return addMatrix(transpose(half), 1, half);
}

/** A VAR(1) with no constant, which takes out most autocorrelation before a kernel is applied (Andrews and Monahan 1992). */
@final
export class Prewhitening {
  readonly residuals: Matrix;
  /** I - A */
  private readonly filter: Matrix;

  constructor(u: Matrix) {
    const past = lagged(u, 1, 1);
    const basis = new Basis(u.rows, past.cols);
    const used = new Int32Array(u.rows);
    for (let i = 0; i < u.rows; i++) if (basis.add(past.row(i))) used[basis.size - 1] = i;
    const residuals = lagged(u, 1, 0).clone();
    const filter = Matrix.identity(u.rows);
    for (let i = 0; i < u.rows; i++) {
      const slopes = basis.regress(residuals.row(i));
      for (let j = 0; j < slopes.length; j++) filter.add(i, used[j], -slopes.get(j));
    }
    this.residuals = residuals;
    this.filter = filter;
  }

  /** The long-run sum of the series, from that of the residuals. It is not finite if the VAR has a unit root. */
  recolor(sum: Matrix): Matrix {
    return sandwich(new LU(this.filter).solve(Matrix.identity(sum.rows)), sum);
  }
}

/** The bandwidth of least mean squared error, given the squared ratio of the spectrum's derivative to its level. */
function optimalBandwidth(kernel: Kernel, ratio: f64, n: f64): f64 {
  if (isNaN(ratio)) return 0;
  const constant = kernel === Kernel.Bartlett ? 1.1447 : kernel === Kernel.Parzen ? 2.6614 : 1.3221;
  return min(constant * Math.pow(ratio * n, kernel === Kernel.Bartlett ? 1.0 / 3 : 0.2), n);
}

/** Andrews (1991), from an AR(1) with a mean for each series. At most the number of periods. */
export function andrewsBandwidth(u: Matrix, kernel: Kernel): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < u.rows; i++) largest = max(largest, largestMagnitude(u.row(i)));
  let derivative: f64 = 0;
  let level: f64 = 0;
  for (let i = 0; i < u.rows; i++) {
    // Fourth powers follow, so the series are brought near one.
    const past = scale(lagged(u, 1, 1).row(i).clone(), 1 / largest);
    const present = scale(lagged(u, 1, 0).row(i).clone(), 1 / largest);
    demean(past);
    demean(present);
    const rho = dot(past, present) / dot(past, past);
    if (!isFinite(rho)) continue;
    addScaled(present, -rho, past);
    const spectrum = dot(present, present) / ((1 - rho) * (1 - rho));
    const factor = (2 * rho) / ((1 - rho) * (kernel === Kernel.Bartlett ? 1 + rho : 1 - rho));
    derivative += spectrum * spectrum * factor * factor;
    level += spectrum * spectrum;
  }
  return optimalBandwidth(kernel, derivative / level, u.cols);
}

/** Newey and West (1994), from the first autocovariances of the sum of the series. */
export function neweyWestBandwidth(u: Matrix, kernel: Kernel, prewhitened: bool): f64 {
  const n = <f64>(u.cols + i32(prewhitened));
  const rate = kernel === Kernel.Bartlett ? 2.0 / 9 : kernel === Kernel.Parzen ? 4.0 / 25 : 2.0 / 25;
  return bandwidthFromPilot(u, kernel, <i32>((prewhitened ? 3.0 : 4.0) * Math.pow(n / 100, rate)), n);
}

/** The same rule with the shorter pilot of Hobijn, Franses and Ooms (1998), for tests of stationarity, as a number of lags plus one. */
export function stationarityBandwidth(u: Matrix): f64 {
  return floor(bandwidthFromPilot(u, Kernel.Bartlett, <i32>Math.pow(u.cols, 2.0 / 9), u.cols)) + 1;
}

function bandwidthFromPilot(u: Matrix, kernel: Kernel, pilotLags: i32, n: f64): f64 {
  const lags = min(pilotLags, u.cols - 1);
  const total = Vector.zeros(u.cols);
  for (let i = 0; i < u.rows; i++) addScaled(total, 1, u.row(i));
  let level = dot(total, total);
  let derivative: f64 = 0;
  for (let j = 1; j <= lags; j++) {
    const both = 2 * dotAt(total.length - j, total.data, total.at(j));
    level += both;
    derivative += <f64>(kernel === Kernel.Bartlett ? j : j * j) * both;
  }
  return optimalBandwidth(kernel, (derivative / level) * (derivative / level), n);
}
