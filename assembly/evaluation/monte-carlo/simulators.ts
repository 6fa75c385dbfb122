// The processes that Monte Carlo designs are made of. Each turns given shocks e(t) of variance one into a path, and
// states its recursion. Series are rows.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addCrossProduct, crossProduct } from "../../linalg/products";
import { isSemidefinite, SemidefiniteRoot } from "../../linalg/semidefinite";
import { addScaled, norm, scale, sum } from "../../linalg/vectors";
import { runAutoregression } from "../../statistics/lags";
import { VarRecursion } from "../../statistics/var-recursion";

/**
 * y(t) = constant + ar[0] y(t - 1) + ... + deviation (e(t) + ma[0] e(t - 1) + ...), with y and e zero before the start.
 */
export function armaPath(
  shocks: Float64Array,
  constant: f64,
  ar: Float64Array,
  ma: Float64Array,
  deviation: f64,
): Float64Array {
  const e = asVector(shocks);
  // The path begins with a zero for each lag of the autoregression.
  const path = Vector.zeros(ar.length + e.length);
  const y = path.part(ar.length, e.length).copyFrom(e);
  for (let lag = 1; lag <= min(ma.length, e.length - 1); lag++)
    addScaled(y.part(lag, e.length - lag), ma[lag - 1], e.part(0, e.length - lag));
  scale(y, deviation);
  runAutoregression(path, constant, asVector(ar));
  return toArray(y);
}

/**
 * y(t) = sqrt(h(t)) e(t), with h(t) = constant + arch[0] y(t - 1)^2 + ... + garch[0] h(t - 1) + ... (Bollerslev 1986).
 * Before the start, y^2 and h are at the unconditional variance, or at the constant if that variance does not exist.
 */
export function garchPath(shocks: Float64Array, constant: f64, arch: Float64Array, garch: Float64Array): Float64Array {
  const persistence = sum(asVector(arch)) + sum(asVector(garch));
  const presample = persistence < 1 ? constant / (1 - persistence) : constant;
  const h = Vector.uninitialized(shocks.length);
  const y = new Float64Array(shocks.length);
  for (let t = 0; t < y.length; t++) {
    let variance = constant;
    for (let j = 0; j < arch.length; j++) variance += arch[j] * (t > j ? y[t - 1 - j] * y[t - 1 - j] : presample);
    for (let j = 0; j < garch.length; j++) variance += garch[j] * (t > j ? h.get(t - 1 - j) : presample);
    h.set(t, variance);
    y[t] = sqrt(variance) * shocks[t];
  }
  return y;
}

export class VecmProcess {
  /** alpha' and beta', with a row for each relation (r x k). */
  alpha!: Dense;
  beta!: Dense;
  /** G(1), ..., G(p - 1), one below the other. */
  shortRun!: Dense;
  constant!: Float64Array;
  covariance!: Dense;
}

/**
 * The slopes [A(1) ... A(p)] of the VAR in levels (k x k p):
 *   A(1) = I + alpha beta' + G(1),    A(j) = G(j) - G(j - 1),    G(p) = 0.
 */
function levelSlopes(process: VecmProcess, k: i32): Matrix {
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
  return slopes;
}

/**
 * dy(t) = constant + alpha beta' y(t - 1) + G(1) dy(t - 1) + ... + G(p - 1) dy(t - p + 1) + u(t), with y zero before
 * the start. Returns null if the covariance of u is not positive semidefinite.
 */
export function vecmPath(shocks: Dense, process: VecmProcess): Dense | null {
  const covariance = asMatrix(process.covariance);
  if (!isSemidefinite(covariance)) return null;
  const k = shocks.rows;
  const slopes = levelSlopes(process, k);
  const lags = slopes.cols / k;
  // u(t) = R'e(t), where R'R is the covariance and R has as many rows as its rank    (k x T)
  const root = new SemidefiniteRoot(covariance).root;
  const errors = crossProduct(root, asMatrix(shocks).rowRange(0, root.rows));
  // The recursion adds the lagged terms to constant + u(t), after p periods of zeros.
  const y = Matrix.zeros(k, lags + errors.cols);
  for (let i = 0; i < k; i++)
    for (let t = 0; t < errors.cols; t++) y.set(i, lags + t, errors.get(i, t) + process.constant[i]);
  const recursion = new VarRecursion(slopes);
  const path = recursion.run(recursion.byPeriod(y));
  return toDense(recursion.bySeries(path.rowRange(lags, errors.cols)));
}

/**
 * Overwrites each row of shocks with x(t) = rho x(t - 1) + sqrt(1 - rho^2) e(t), x(1) = e(1), which has variance one.
 */
function toAutoregressions(rows: Matrix, rho: f64): Matrix {
  const weight = sqrt(1 - rho * rho);
  for (let i = 0; i < rows.rows; i++)
    for (let t = 1; t < rows.cols; t++) rows.set(i, t, rho * rows.get(i, t - 1) + weight * rows.get(i, t));
  return rows;
}

export class FactorPanel {
  data!: Dense;
  factors!: Dense;
  loadings!: Dense;
}

/**
 * x_i(t) = lambda_i' f(t) + sqrt(1 - c) u_i(t), where the r factors f and the N errors u are independent AR(1) series
 * of variance one, and c is the commonality. The loadings lambda_i are the rows of `directions` (N x r), scaled to the
 * length sqrt(c), so each series has variance one. `shocks` has the factors' rows and then the errors' ((r + N) x T).
 */
export function factorPanelPath(
  shocks: Dense,
  directions: Dense,
  persistence: f64,
  errorPersistence: f64,
  commonality: f64,
): FactorPanel {
  const loadings = asMatrix(directions);
  const factors = toAutoregressions(asMatrix(shocks).rowRange(0, loadings.cols), persistence);
  const data = toAutoregressions(asMatrix(shocks).rowRange(loadings.cols, loadings.rows), errorPersistence);
  for (let i = 0; i < data.rows; i++) {
    scale(loadings.row(i), sqrt(commonality) / norm(loadings.row(i)));
    scale(data.row(i), sqrt(1 - commonality));
    for (let j = 0; j < factors.rows; j++) addScaled(data.row(i), loadings.get(i, j), factors.row(j));
  }
  return { data: toDense(data), factors: toDense(factors), loadings: toDense(loadings) };
}
