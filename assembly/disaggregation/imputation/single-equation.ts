// Fills the gaps of a standardized series y by regression on given factors F (r x T), which come from a complete panel.
// - TP (Bai and Ng 2021; Ng and Scanlan 2023, section 2.2, equations 1 and 2) fits y(t) = lambda'F(t) + e(t) over the
//   periods in which y is observed, and fills the others with lambda'F(t).
// - TP* (Ng and Scanlan 2023, section 4.2) starts from TP. It fits
//     y(t) = b0 + rho y(t - 1) + b'F(t) + g'F(t - 1) + w(t)
//   to the completed series over all t >= 2, replaces the filled values by their fitted ones, and repeats until they
//   settle. The paper's equation 8 shows only lagged factors. We include the current ones too, as the derivation before
//   it does, since its table 3 reproduces only with both.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, gather, scale, shift, takeRoots } from "../../linalg/vectors";
import { SearchOptions } from "../../optimize/entries";
import { lagDesign, trendTerms } from "../../statistics/lags";

/** If the factors leave less than this mean square of y(t - 1), the rest is rounding error, and rho is set to zero. */
const LEAST_MEAN_SQUARE: f64 = 1e-20;

export function observedPeriods(y: Vector): Int32Array {
  const flags = new Int32Array(y.length);
  for (let t = 0; t < y.length; t++) flags[t] = i32(!isNaN(y.get(t)));
  return positionsOf(flags);
}

export class ImputedRecord {
  /** The completed series. */
  values!: Float64Array;
  /** Zero where the series is observed. Empty if the method gives none. */
  standardErrors!: Float64Array;
  /** The loadings lambda; or for TP*, b0, g and b, in that order. */
  coefficients!: Float64Array;
  /** The autoregressive coefficient, and the variance of the error's shocks. Each is NaN if the method gives none. */
  rho: f64;
  errorVariance: f64;
  factors!: Dense;
  iterations: i32;
  stopReason: StopReason;
}

/** TP. Returns null if the factors are collinear over the periods in which the target is observed. */
export function projectGaps(factorRecord: Dense, target: Float64Array): ImputedRecord | null {
  const factors = asMatrix(factorRecord);
  const y = asVector(target);
  const seen = observedPeriods(y);
  // lambda = (F_o F_o')^-1 F_o y_o, over the T_o observed periods    (r)
  const basis = Basis.spanning(factors.select(range(factors.rows), seen));
  if (basis.size < factors.rows) return null;
  const residuals = gather(y, seen);
  const loadings = basis.regress(residuals);
  const values = applyTransposed(factors, loadings);
  // The paper gives no intervals. Ours are those of a prediction from known factors, with s^2 = e'e / (T_o - r):
  // Var[y(t) - lambda'F(t)] = s^2 (1 + F(t)'(F_o F_o')^-1 F(t))    (T)
  const leverages = rowSquares(transpose(solveLower(basis.lower, factors.clone())));
  const variances = scale(shift(leverages, 1), dot(residuals, residuals) / <f64>(seen.length - factors.rows));
  for (let j = 0; j < seen.length; j++) {
    values.set(seen[j], y.get(seen[j]));
    variances.set(seen[j], 0);
  }
  return {
    values: toArray(values),
    standardErrors: toArray(takeRoots(variances)),
    coefficients: toArray(loadings),
    rho: NaN,
    errorVariance: NaN,
    factors: factorRecord,
    iterations: 0,
    stopReason: StopReason.Tolerance,
  };
}

/** TP*. It ends when no filled value moves by the tolerance. Returns null if its regressors are collinear. */
export function iterateGaps(factorRecord: Dense, target: Float64Array, options: SearchOptions): ImputedRecord | null {
  const fit = projectGaps(factorRecord, target);
  if (fit === null) return null;
  const y = asVector(fit.values);
  const n = y.length - 1;
  // Z = (1, F(t - 1), F(t)) is the same in every round, so it is factored once    ((1 + 2 r) x n)
  const z = lagDesign(asMatrix(factorRecord), 1, trendTerms(1, y.length), 1);
  const basis = Basis.spanning(z);
  if (basis.size < z.rows) return null;
  const coefficients = Vector.zeros(z.rows);
  let rho: f64 = 0;
  let hasSettled = false;
  const start = mark();
  for (; fit.iterations < options.maxIterations && !hasSettled; fit.iterations++, release(start)) {
    // By the Frisch-Waugh theorem, rho is the slope between the residuals of y(t) and of y(t - 1) on Z.
    const present = y.part(1, n).clone();
    const past = y.part(0, n).clone();
    const presentOnZ = basis.regress(present);
    const pastOnZ = basis.regress(past);
    const pastSquares = dot(past, past);
    // Observations an even number of periods apart do not identify the sign of rho, so it may not be negative.
    rho = pastSquares > LEAST_MEAN_SQUARE * <f64>n ? max(dot(present, past) / pastSquares, 0) : 0;
    coefficients.copyFrom(addScaled(presentOnZ, -rho, pastOnZ));
    // A filled value becomes its fitted one by losing its residual w(t).
    const residuals = addScaled(present, -rho, past);
    let largestChange: f64 = 0;
    for (let t = 1; t <= n; t++) {
      if (!isNaN(target[t])) continue;
      largestChange = max(largestChange, abs(residuals.get(t - 1)));
      y.add(t, -residuals.get(t - 1));
    }
    hasSettled = largestChange < options.tolerance;
  }
  fit.coefficients = toArray(coefficients);
  fit.rho = rho;
  fit.standardErrors = new Float64Array(0);
  fit.stopReason = hasSettled ? StopReason.Tolerance : StopReason.IterationLimit;
  return fit;
}
