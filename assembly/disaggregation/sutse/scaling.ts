// A SUTSE model is estimated on z_i(t) = (y_i(t) - center_i) / scale_i. The short periods of every z_i then start near
// zero and change by about one, so the same starting values and tolerances serve data in any units. The model is
// equivariant under this change, and the functions here carry its results back.
import { Matrix } from "../../core/matrix";

export class ScaledTotals {
  /** The series' values, as they are for z. */
  values!: Float64Array;
  center: f64;
  /** Zero if the series is constant. */
  scale: f64;
}

/**
 * Value k is a sum over `counts[k]` short periods, which is one for a mean or a value at a point in time. NaN is
 * missing. With a(k) = value(k) / counts(k) over the K values that are seen, and m short periods in one of the series'
 * own,
 *   center = a(1),    scale^2 = sum of (a(k) - a(k - 1))^2 / ((K - 1) m),
 * which is about the variance of a short period's change if the series is a random walk.
 */
export function scaleForSutse(values: Float64Array, counts: Float64Array, ratio: f64): ScaledTotals {
  let center: f64 = NaN;
  let previous: f64 = NaN;
  let squares: f64 = 0;
  let changes: f64 = 0;
  for (let k = 0; k < values.length; k++) {
    const average = values[k] / counts[k];
    if (isNaN(average)) continue;
    if (isNaN(previous)) center = average;
    else {
      squares += (average - previous) * (average - previous);
      changes++;
    }
    previous = average;
  }
  const scale = sqrt(squares / (changes * ratio));
  for (let k = 0; k < values.length; k++) values[k] = (values[k] - center * counts[k]) / scale;
  return { values, center, scale };
}

/** Overwrites each row i of paths for z with scale_i z_i(t) + center_i. Without `centers` it adds zero. */
export function restorePaths(paths: Matrix, scales: Float64Array, centers: Float64Array | null): Matrix {
  for (let i = 0; i < paths.rows; i++) {
    const center = centers ? centers[i] : 0;
    for (let t = 0; t < paths.cols; t++) paths.set(i, t, paths.get(i, t) * scales[i] + center);
  }
  return paths;
}

/** Overwrites a covariance matrix of the first series of z with that in their own units. */
export function restoreCovariance(covariance: Matrix, scales: Float64Array): Matrix {
  for (let i = 0; i < covariance.rows; i++)
    for (let j = 0; j < covariance.cols; j++) covariance.set(i, j, covariance.get(i, j) * scales[i] * scales[j]);
  return covariance;
}
