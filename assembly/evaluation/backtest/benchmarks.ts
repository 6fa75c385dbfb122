// The regressions of bridge and U-MIDAS equations. NaN is missing.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { applyTransposed } from "../../linalg/matrix-vector";
import { dot, gather } from "../../linalg/vectors";
import { runAutoregression } from "../../statistics/lags";

/** An equation needs this many periods more than it has coefficients. */
const LEAST_DEGREES = 8;
const MOST_LAGS = 6;

class KnownRegression {
  constructor(
    readonly basis: Basis,
    readonly residuals: Vector,
  ) {}
}

/** The columns in which y and all of x are known. Null if they are too few, or x is collinear there. */
function onKnownColumns(y: Vector, x: Matrix): KnownRegression | null {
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
  return new KnownRegression(basis, gather(y, known));
}

/** Regresses y on `estimated`, and gives the equation's value at `applied` in every period. */
export function fitEquation(y: Float64Array, estimated: Dense, applied: Dense): Float64Array | null {
  const regression = onKnownColumns(asVector(y), asMatrix(estimated));
  if (regression === null) return null;
  return toArray(applyTransposed(asMatrix(applied), regression.basis.regress(regression.residuals)));
}

/** The constant and the slopes of the order that BIC prefers. */
function bestAutoregression(x: Vector): Vector | null {
  const n = x.length - MOST_LAGS;
  if (n <= 0) return null;
  const design = Matrix.uninitialized(MOST_LAGS + 1, n);
  design.row(0).fill(1);
  for (let lag = 1; lag <= MOST_LAGS; lag++) design.row(lag).copyFrom(x.part(MOST_LAGS - lag, n));
  const regression = onKnownColumns(x.part(MOST_LAGS, n), design);
  if (regression === null) return null;
  const y = regression.residuals;
  const e = y.clone();
  const coordinates = regression.basis.removeFrom(e);
  let squares = dot(e, e);
  let best = 0;
  let least = Infinity;
  for (let lags = MOST_LAGS; lags >= 0; lags--) {
    const criterion = y.length * Math.log(squares) + lags * Math.log(y.length);
    if (criterion <= least) best = lags;
    least = min(least, criterion);
    squares += coordinates.get(lags) * coordinates.get(lags);
  }
  return regression.basis.regress(y, best + 1);
}

/**
 * An indicator in each of the target's periods, as the sum of `weights` times its last values: a row from the values
 * themselves, and a row in which the last `gap` are forecast. `values` end with the last period, whose last `gap` are unknown.
 */
export function bridgeRegressors(values: Float64Array, weights: Float64Array, ratio: i32, gap: i32): Dense | null {
  const x = asVector(values);
  const w = asVector(weights);
  const coefficients = gap > 0 ? bestAutoregression(x) : Vector.zeros(1);
  if (coefficients === null) return null;
  const lags = coefficients.length - 1;
  const found = Matrix.uninitialized(2, x.length / ratio);
  const length = max(gap + lags, w.length);
  const start = mark();
  for (let t = 0; t < found.cols; t++) {
    const path = Vector.uninitialized(length);
    for (let j = 0, at = (t + 1) * ratio - length; j < length; j++, at++) path.set(j, at < 0 ? NaN : x.get(at));
    found.set(0, t, dot(w, path.part(length - w.length, w.length)));
    path.part(length - gap, gap).fill(0);
    runAutoregression(path.part(length - gap - lags, gap + lags), coefficients.get(0), coefficients.part(1, lags));
    found.set(1, t, dot(w, path.part(length - w.length, w.length)));
    release(start);
  }
  return toDense(found);
}
