// Information criteria for the order p of an autoregression of k series (Lutkepohl 2005):
//
//   log det Sigma(p) + penalty (coefficients) / n,    where Sigma(p) = U U' / n.
//
// The penalty is 2 for Akaike's criterion, log n for Schwarz's and 2 log log n for Hannan and Quinn's. Every order is
// fitted on the n periods that the largest can use, so that the criteria are comparable. Series and terms are rows.
import { mark, release } from "../core/arena";
import { asMatrix, Dense, toArray } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis, triangularFactor } from "../linalg/basis";
import { logDeterminant } from "../linalg/cholesky";
import { lagDesign } from "./lags";

/** The residuals are factored by QR, since their cross products would hide how near they are to collinear. */
const BY_QR = true;

/** Returns log det Sigma(p) for p = 0, ..., `maxLags`. It is minus infinity where the residuals are collinear. */
export function lagLogDeterminants(y: Matrix, terms: Matrix, maxLags: i32): Vector {
  const k = y.rows;
  const design = lagDesign(y, maxLags, terms, maxLags);
  const basis = Basis.spanning(design.rowRange(0, terms.rows), design.rows);
  const residuals = design.rowRange(design.rows - k, k);
  const logDeterminants = Vector.uninitialized(maxLags + 1);
  const start = mark();
  // The regressions are nested, so each order adds its k lags to the basis and takes them out of the last residuals.
  for (let lags = 0; lags <= maxLags; lags++) {
    for (let i = 0; lags > 0 && i < k; i++) basis.add(design.row(terms.rows + (lags - 1) * k + i));
    for (let i = 0; i < k; i++) basis.removeFrom(residuals.row(i));
    // log det(U U' / n) = log det(L L') - k log n, where L L' = U U'
    const lower = triangularFactor(residuals, BY_QR);
    logDeterminants.set(lags, lower === null ? -Infinity : logDeterminant(lower) - <f64>k * Math.log(design.cols));
    release(start);
  }
  return logDeterminants;
}

/** Returns the p from `least` on with the least logDeterminants[p] + penalty p k^2 / n. A tie goes to the lower order. */
export function orderByCriterion(logDeterminants: Vector, least: i32, penalty: f64, k: i32, n: i32): i32 {
  let best = least;
  let bestCriterion: f64 = NaN;
  for (let lags = least; lags < logDeterminants.length; lags++) {
    const criterion = logDeterminants.get(lags) + (penalty * <f64>(lags * k * k)) / <f64>n;
    if (lags === least || criterion < bestCriterion) {
      best = lags;
      bestCriterion = criterion;
    }
  }
  return best;
}

/** Each criterion's penalty for one coefficient. */
export class LagPenalties {
  aic: f64;
  bic: f64;
  hq: f64;
}

/** Each has an element for the orders 0, ..., `maxLags`. The terms count among the coefficients. */
export class LagCriteria {
  aic!: Float64Array;
  bic!: Float64Array;
  hq!: Float64Array;
  /** The log of Akaike's (1969) final prediction error. */
  fpe!: Float64Array;
}

export function lagCriteria(y: Dense, terms: Dense, maxLags: i32, penalties: LagPenalties): LagCriteria {
  const k = <f64>y.rows;
  const n = <f64>(y.cols - maxLags);
  const logDeterminants = lagLogDeterminants(asMatrix(y), asMatrix(terms), maxLags);
  const aic = logDeterminants.clone();
  const bic = logDeterminants.clone();
  const hq = logDeterminants.clone();
  const fpe = logDeterminants.clone();
  for (let lags = 0; lags <= maxLags; lags++) {
    // Each of the k equations has m regressors.
    const m = <f64>(terms.rows + y.rows * lags);
    aic.add(lags, k * ((penalties.aic * m) / n));
    bic.add(lags, k * ((penalties.bic * m) / n));
    hq.add(lags, k * ((penalties.hq * m) / n));
    // FPE = ((n + m) / (n - m))^k det Sigma(p)
    fpe.add(lags, k * Math.log((n + m) / (n - m)));
  }
  return { aic: toArray(aic), bic: toArray(bic), hq: toArray(hq), fpe: toArray(fpe) };
}
