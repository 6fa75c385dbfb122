// Sample autocorrelations, and their spread across the series of a panel.
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { centerRows } from "../linalg/elementwise";
import { dot } from "../linalg/vectors";
import { quantile, sort } from "./quantile";

/** Returns the sum of x(t) x(t - lag) over the sum of x(t)^2. The caller has taken the mean out of x. */
export function autocorrelation(x: Vector, lag: i32): f64 {
  return dot(x.part(lag, x.length - lag), x.part(0, x.length - lag)) / dot(x, x);
}

/**
 * Returns quantiles, across the series, of their absolute autocorrelations, with a row for each of the lags 1 to `lags`
 * and a column for each probability. The series are rows, and are centered in place.
 */
export function autocorrelationQuantiles(series: Dense, lags: i32, probabilities: Float64Array): Dense {
  const x = centerRows(asMatrix(series));
  const quantiles = Matrix.uninitialized(lags, probabilities.length);
  const sizes = Vector.uninitialized(x.rows);
  for (let lag = 1; lag <= lags; lag++) {
    for (let i = 0; i < x.rows; i++) sizes.set(i, abs(autocorrelation(x.row(i), lag)));
    sort(sizes);
    for (let j = 0; j < quantiles.cols; j++) quantiles.set(lag - 1, j, quantile(sizes, probabilities[j]));
  }
  return toDense(quantiles);
}
