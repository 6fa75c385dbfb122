import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { centerRows } from "../linalg/elementwise";
import { dot } from "../linalg/vectors";
import { quantile, sort } from "./quantile";

/** Of a series with no mean. */
export function autocorrelation(x: Vector, lag: i32): f64 {
  return dot(x.part(lag, x.length - lag), x.part(0, x.length - lag)) / dot(x, x);
}

/** A row for each of the lags 1 to `lags`, with quantiles across the series of their absolute autocorrelations. */
export function autocorrelationQuantiles(series: Dense, lags: i32, probabilities: Float64Array): Dense {
  const x = centerRows(asMatrix(series));
  const found = Matrix.uninitialized(lags, probabilities.length);
  const sizes = Vector.uninitialized(x.rows);
  for (let lag = 1; lag <= lags; lag++) {
    for (let i = 0; i < x.rows; i++) sizes.set(i, abs(autocorrelation(x.row(i), lag)));
    sort(sizes);
    for (let j = 0; j < found.cols; j++) found.set(lag - 1, j, quantile(sizes, probabilities[j]));
  }
  return toDense(found);
}
