// Series are rows here, with time along them.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "../linalg/contiguous";

/** A view of the series `lag` periods before each period from `first` on. */
export function lagged(y: Matrix, first: i32, lag: i32): Matrix {
  return y.block(0, first - lag, y.rows, y.cols - first);
}

/** For the periods from `first` on: a row of ones if asked, lags 1 to `lags` of all series, and the series. */
export function lagDesign(y: Matrix, lags: i32, constant: bool, first: i32): Matrix {
  const fixed = i32(constant);
  const design = Matrix.uninitialized(fixed + (lags + 1) * y.rows, y.cols - first);
  if (constant) design.row(0).fill(1);
  for (let lag = 1; lag <= lags; lag++)
    design.rowRange(fixed + (lag - 1) * y.rows, y.rows).copyFrom(lagged(y, first, lag));
  design.rowRange(fixed + lags * y.rows, y.rows).copyFrom(lagged(y, first, 0));
  return design;
}

/** y[t] += constant + sum over j of slopes[j] y[t - 1 - j], for t from the number of slopes on. */
export function runAutoregression(y: Vector, constant: f64, slopes: Vector): void {
  const p = slopes.length;
  if (p === 0) {
    for (let t = 0; t < y.length; t++) y.add(t, constant);
    return;
  }
  const first = slopes.get(0);
  const lastSlope = slopes.at(p - 1);
  const second = slopes.at(1);
  // The latest value stays in a register and enters last, since each step waits for it.
  let latest = y.get(p - 1);
  for (let oldest = y.data, at = y.at(p), end = y.at(y.length); at < end; at += 8, oldest += 8) {
    let sum = constant + load<f64>(at);
    for (let slope = lastSlope, past = oldest; slope >= second; slope -= 8, past += 8)
      sum += load<f64>(slope) * load<f64>(past);
    latest = sum + first * latest;
    store<f64>(at, latest);
  }
}

/**
 * Runs a VAR in place on shocks that have a row for each period: y[t] += [A_1 ... A_p] (y[t - 1], ..., y[t - p]).
 * The first p rows are the start.
 */
export function runVectorAutoregression(y: Matrix, coefficients: Matrix): void {
  assert(y.isContiguous());
  const k = y.cols;
  const p = coefficients.cols / k;
  // With the oldest lag first, the past is one run of memory.
  const reversed = Matrix.uninitialized(k, k * p);
  for (let lag = 0; lag < p; lag++)
    reversed.block(0, (p - 1 - lag) * k, k, k).copyFrom(coefficients.block(0, lag * k, k, k));
  for (let t = p; t < y.rows; t++) {
    for (let i = 0; i < k; i++) y.add(t, i, dotAt(k * p, reversed.at(i), y.at(t - p)));
  }
}
