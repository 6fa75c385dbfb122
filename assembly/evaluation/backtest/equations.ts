// Bridge and U-MIDAS equations: regressions y(t) = b'x(t) + e(t) at the target's frequency, by least squares.
// - In a bridge equation, x(t) aggregates an indicator over period t. Its unpublished values are forecast by an
//   autoregression.
// - In a U-MIDAS equation (Foroni, Marcellino and Schumacher 2015), x(t) holds the indicator's latest values
//   themselves, which the bindings pick.
// The forecast is the mean of several such equations (Kitchen and Monaco 2003). Regressors are rows, and NaN is
// missing.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { applyTransposed } from "../../linalg/matrix-vector";
import { dot, gather } from "../../linalg/vectors";
import { runAutoregression } from "../../statistics/lags";
import { ForecastRecord } from "./combinations";
import { Bridging } from "./kinds";

/** An equation needs this many periods more than it has coefficients. */
const LEAST_DEGREES = 8;
/** The highest order of the autoregression that extends an indicator. */
const MOST_LAGS = 6;

/** The regressors and the outcome, over the periods in which all of them are known. */
class CompleteCases {
  constructor(
    readonly basis: Basis,
    readonly outcome: Vector,
  ) {}
}

/** Returns null if the complete periods are too few, or if x is collinear over them. */
function completeCases(y: Vector, x: Matrix): CompleteCases | null {
  const flags = new Int32Array(y.length);
  for (let t = 0; t < y.length; t++) {
    let total = y.get(t);
    for (let j = 0; j < x.rows; j++) total += x.get(j, t);
    flags[t] = i32(!isNaN(total));
  }
  const known = positionsOf(flags);
  if (known.length < x.rows + LEAST_DEGREES) return null;
  const basis = new Basis(x.rows, known.length);
  for (let j = 0; j < x.rows; j++) if (!basis.add(gather(x.row(j), known))) return null;
  return new CompleteCases(basis, gather(y, known));
}

/** Estimates b from the regressors `estimated`, and returns b'x(t) for every period of the regressors `applied`. */
export function fitEquation(y: Float64Array, estimated: Dense, applied: Dense): Float64Array | null {
  const cases = completeCases(asVector(y), asMatrix(estimated));
  if (cases === null) return null;
  const coefficients = cases.basis.regress(cases.outcome);
  return toArray(applyTransposed(asMatrix(applied), coefficients));
}

/**
 * Averages the equations' values, which have a row for each equation, in every period. The last period's average is the
 * forecast. Its standard error is the root mean square of y(t) less the average, over the periods that have both.
 */
export function poolEquations(y: Float64Array, fitted: Dense): ForecastRecord {
  const values = asMatrix(fitted);
  let average: f64 = NaN;
  let squares: f64 = 0;
  let errors: f64 = 0;
  for (let t = 0; t < values.cols; t++) {
    let total: f64 = 0;
    let present: f64 = 0;
    for (let i = 0; i < values.rows; i++) {
      if (isNaN(values.get(i, t))) continue;
      total += values.get(i, t);
      present++;
    }
    average = total / present;
    const error = y[t] - average;
    if (isNaN(error)) continue;
    squares += error * error;
    errors++;
  }
  return { estimate: average, standardError: sqrt(squares / errors) };
}

/**
 * Returns the constant and the slopes of the autoregression whose order p has the least BIC = n log SSR(p) + p log n.
 * All orders are fitted to the same n periods.
 */
function bestAutoregression(x: Vector): Vector | null {
  const n = x.length - MOST_LAGS;
  if (n <= 0) return null;
  const design = Matrix.uninitialized(MOST_LAGS + 1, n);
  design.row(0).fill(1);
  for (let lag = 1; lag <= MOST_LAGS; lag++) design.row(lag).copyFrom(x.part(MOST_LAGS - lag, n));
  const cases = completeCases(x.part(MOST_LAGS, n), design);
  if (cases === null) return null;
  const y = cases.outcome;
  const residuals = y.clone();
  const coordinates = cases.basis.removeFrom(residuals);
  let squares = dot(residuals, residuals);
  let best = 0;
  let least = Infinity;
  for (let lags = MOST_LAGS; lags >= 0; lags--) {
    const criterion = y.length * Math.log(squares) + lags * Math.log(y.length);
    if (criterion <= least) best = lags;
    least = min(least, criterion);
    // SSR(p - 1) = SSR(p) + q(p)^2, where q(p) is y's coordinate on the orthonormalized lag p
    squares += coordinates.get(lags) * coordinates.get(lags);
  }
  return cases.basis.regress(y, best + 1);
}

/**
 * The weights on an indicator's last values, when m of its periods make one of the target's. A mean has m weights of
 * 1 / m. The change in a mean has the weights (1, 2, ..., m, ..., 2, 1) / m (Mariano and Murasawa 2003).
 */
function bridgeWeights(bridging: Bridging, ratio: i32): Vector {
  if (bridging === Bridging.Mean) return Vector.uninitialized(ratio).fill(1 / <f64>ratio);
  const weights = Vector.uninitialized(2 * ratio - 1);
  for (let j = 0; j < weights.length; j++) weights.set(j, <f64>min(j + 1, weights.length - j) / <f64>ratio);
  return weights;
}

/** An indicator's aggregate in each of the target's periods. */
export class BridgeRegressor {
  /** The aggregates of the indicator's actual values, from which the equation is estimated. */
  estimated!: Float64Array;
  /** The aggregates that would have been used had each period lacked as many values as the last one does. */
  applied!: Float64Array;
}

/**
 * `values` cover whole periods of the target, with `ratio` values in each, and the last `gap` of them are unpublished.
 * Returns null if those must be forecast, but no autoregression can be estimated.
 */
export function bridgeRegressor(
  values: Float64Array,
  bridging: Bridging,
  ratio: i32,
  gap: i32,
): BridgeRegressor | null {
  const x = asVector(values);
  const weights = bridgeWeights(bridging, ratio);
  const coefficients = gap > 0 ? bestAutoregression(x) : Vector.zeros(1);
  if (coefficients === null) return null;
  const lags = coefficients.length - 1;
  const constant = coefficients.get(0);
  const slopes = coefficients.part(1, lags);
  const estimated = Vector.uninitialized(x.length / ratio);
  const applied = Vector.uninitialized(estimated.length);
  const length = max(gap + lags, weights.length);
  const start = mark();
  for (let t = 0; t < estimated.length; t++, release(start)) {
    // The path holds the indicator up to the end of period t, as far back as the weights and the forecasts reach.
    const path = Vector.uninitialized(length);
    for (let j = 0, at = (t + 1) * ratio - length; j < length; j++, at++) path.set(j, at < 0 ? NaN : x.get(at));
    const aggregated = path.part(length - weights.length, weights.length);
    estimated.set(t, dot(weights, aggregated));
    // Its last values are replaced by the autoregression's forecasts, which have shocks of zero.
    path.part(length - gap, gap).fill(0);
    runAutoregression(path.part(length - gap - lags, gap + lags), constant, slopes);
    applied.set(t, dot(weights, aggregated));
  }
  return { estimated: toArray(estimated), applied: toArray(applied) };
}
