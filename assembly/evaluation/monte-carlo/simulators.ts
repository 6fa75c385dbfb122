// Random numbers, and the processes that Monte Carlo designs are made of. Series are rows.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addCrossProduct, crossProduct } from "../../linalg/products";
import { isSemidefinite, SemidefiniteRoot } from "../../linalg/semidefinite";
import { addScaled, norm, scale, sum } from "../../linalg/vectors";
import { gamma } from "../../random/gamma";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { runAutoregression } from "../../statistics/lags";
import { VarRecursion } from "../../statistics/var-recursion";

/** One stretch of a trial's numbers. Parts count from 1, which keeps them apart from the streams of a bootstrap. */
export class Source {
  seed: f64;
  trial: i32;
  part: i32;
}

function streamAt(source: Source): Stream {
  return new Stream(<u64>source.seed, ((<u64>source.part) << 32) | <u64>source.trial);
}

export function uniformNumbers(source: Source, count: i32): Float64Array {
  const stream = streamAt(source);
  const found = new Float64Array(count);
  for (let i = 0; i < count; i++) found[i] = stream.uniform();
  return found;
}

/** With variance one: normal for infinite `degrees`, else Student's t. */
export function unitShocks(source: Source, count: i32, degrees: f64): Float64Array {
  const stream = streamAt(source);
  const found = normals(stream, count);
  for (let i = 0; degrees < Infinity && i < count; i++)
    found.set(i, found.get(i) * sqrt((degrees - 2) / (2 * gamma(stream, degrees / 2))));
  return toArray(found);
}

/** y[t] = constant + ar(L) y[t] + deviation (1 + ma(L)) e[t], with y and e zero before the start. */
export function armaPath(
  shocks: Float64Array,
  constant: f64,
  ar: Float64Array,
  ma: Float64Array,
  deviation: f64,
): Float64Array {
  const e = asVector(shocks);
  const path = Vector.zeros(ar.length + e.length);
  const y = path.part(ar.length, e.length).copyFrom(e);
  for (let lag = 1; lag <= min(ma.length, e.length - 1); lag++)
    addScaled(y.part(lag, e.length - lag), ma[lag - 1], e.part(0, e.length - lag));
  scale(y, deviation);
  runAutoregression(path, constant, asVector(ar));
  return toArray(y);
}

/** y[t] = sqrt(h[t]) e[t], with h[t] = constant + arch(L) y[t]^2 + garch(L) h[t], from the mean variance. */
export function garchPath(shocks: Float64Array, constant: f64, arch: Float64Array, garch: Float64Array): Float64Array {
  const persistence = sum(asVector(arch)) + sum(asVector(garch));
  const before = persistence < 1 ? constant / (1 - persistence) : constant;
  const h = Vector.uninitialized(shocks.length);
  const y = new Float64Array(shocks.length);
  for (let t = 0; t < y.length; t++) {
    let variance = constant;
    for (let j = 0; j < arch.length; j++) variance += arch[j] * (t > j ? y[t - 1 - j] * y[t - 1 - j] : before);
    for (let j = 0; j < garch.length; j++) variance += garch[j] * (t > j ? h.get(t - 1 - j) : before);
    h.set(t, variance);
    y[t] = sqrt(variance) * shocks[t];
  }
  return y;
}

export class VecmProcess {
  /** A row for each relation. */
  alpha!: Dense;
  beta!: Dense;
  /** The lags' matrices, one below the other. */
  shortRun!: Dense;
  constant!: Float64Array;
  covariance!: Dense;
}

/** From zero, as the VAR in levels with A(1) = I + alpha beta' + G(1) and A(j) = G(j) - G(j-1). Null for a bad covariance. */
export function vecmPath(shocks: Dense, process: VecmProcess): Dense | null {
  const covariance = asMatrix(process.covariance);
  if (!isSemidefinite(covariance)) return null;
  const k = shocks.rows;
  const shortRun = asMatrix(process.shortRun);
  const lags = shortRun.rows / k + 1;
  const slopes = Matrix.zeros(k, k * lags);
  const first = slopes.block(0, 0, k, k).copyFrom(Matrix.identity(k));
  addCrossProduct(first, 1, asMatrix(process.alpha), asMatrix(process.beta));
  for (let j = 0; j < lags - 1; j++) {
    for (let i = 0; i < k; i++) {
      addScaled(slopes.row(i).part(j * k, k), 1, shortRun.row(j * k + i));
      addScaled(slopes.row(i).part((j + 1) * k, k), -1, shortRun.row(j * k + i));
    }
  }
  const root = new SemidefiniteRoot(covariance).root;
  const errors = crossProduct(root, asMatrix(shocks).rowRange(0, root.rows));
  const y = Matrix.zeros(k, lags + errors.cols);
  for (let i = 0; i < k; i++)
    for (let t = 0; t < errors.cols; t++) y.set(i, lags + t, errors.get(i, t) + process.constant[i]);
  const recursion = new VarRecursion(slopes);
  return toDense(recursion.bySeries(recursion.run(recursion.byPeriod(y)).rowRange(lags, errors.cols)));
}

/** Turns each row of unit shocks into a stationary AR(1) of variance one. */
function persist(rows: Matrix, persistence: f64): Matrix {
  const weight = sqrt(1 - persistence * persistence);
  for (let i = 0; i < rows.rows; i++)
    for (let t = 1; t < rows.cols; t++) rows.set(i, t, persistence * rows.get(i, t - 1) + weight * rows.get(i, t));
  return rows;
}

export class FactorPanel {
  data!: Dense;
  factors!: Dense;
  loadings!: Dense;
}

/** The shocks are the factors' rows and then the series'. Each series has variance one, and `commonality` of it is common. */
export function factorPanelPath(
  shocks: Dense,
  directions: Dense,
  persistence: f64,
  ownPersistence: f64,
  commonality: f64,
): FactorPanel {
  const loadings = asMatrix(directions);
  const factors = persist(asMatrix(shocks).rowRange(0, loadings.cols), persistence);
  const data = persist(asMatrix(shocks).rowRange(loadings.cols, loadings.rows), ownPersistence);
  for (let i = 0; i < data.rows; i++) {
    scale(loadings.row(i), sqrt(commonality) / norm(loadings.row(i)));
    scale(data.row(i), sqrt(1 - commonality));
    for (let j = 0; j < factors.rows; j++) addScaled(data.row(i), loadings.get(i, j), factors.row(j));
  }
  return { data: toDense(data), factors: toDense(factors), loadings: toDense(loadings) };
}
