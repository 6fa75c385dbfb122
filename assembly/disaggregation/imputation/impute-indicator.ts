// Filling the gaps of standardized series from the factors of a complete panel (Bai and Ng 2021; Ng and Scanlan 2023).
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Components } from "../../factor/components/drawn-components";
import { Basis } from "../../linalg/basis";
import { addToDiagonal, gatherRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { applyTransposed, bilinearForm } from "../../linalg/matrix-vector";
import { crossProduct, product } from "../../linalg/products";
import { solveLower } from "../../linalg/triangular";
import { addScaled, difference, dot, gather, scale, shift, takeRoots } from "../../linalg/vectors";
import { SearchOptions } from "../../optimize/entries";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { Smoother, smoothMeans } from "../../statespace/smoother";
import { lagDesign, trendTerms } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { JointParameters, JointSteps } from "./joint-imputation";
import { ErrorForm, FactorEstimator } from "./kinds";
import { firstSlope, StaticFactors } from "./static-factors";

function observedPeriods(y: Vector): Int32Array {
  const flags = new Int32Array(y.length);
  for (let t = 0; t < y.length; t++) flags[t] = i32(!isNaN(y.get(t)));
  return positionsOf(flags);
}

export class ImputedRecord {
  values!: Float64Array;
  /** Empty where the method gives none. */
  standardErrors!: Float64Array;
  coefficients!: Float64Array;
  factors!: Dense;
  iterations: i32;
  stopReason: StopReason;
}

/** The regression on the factors over the periods that are seen. Null if they are collinear there. */
export function projectGaps(factorRecord: Dense, target: Float64Array): ImputedRecord | null {
  const factors = asMatrix(factorRecord);
  const y = asVector(target);
  const seen = observedPeriods(y);
  const basis = Basis.spanning(factors.select(range(factors.rows), seen));
  if (basis.size < factors.rows) return null;
  const residuals = gather(y, seen);
  const coefficients = basis.regress(residuals);
  const values = applyTransposed(factors, coefficients);
  const variances = scale(
    shift(rowSquares(transpose(solveLower(basis.lower, factors.clone()))), 1),
    dot(residuals, residuals) / <f64>(seen.length - factors.rows),
  );
  for (let j = 0; j < seen.length; j++) {
    values.set(seen[j], y.get(seen[j]));
    variances.set(seen[j], 0);
  }
  return {
    values: toArray(values),
    standardErrors: toArray(takeRoots(variances)),
    coefficients: toArray(coefficients),
    factors: factorRecord,
    iterations: 0,
    stopReason: StopReason.Tolerance,
  };
}

/** From that, regresses the completed series on a constant, the factors' lags and present, and its own lag, and fills it again, until it settles. */
export function iterateGaps(factorRecord: Dense, target: Float64Array, options: SearchOptions): ImputedRecord | null {
  const found = projectGaps(factorRecord, target);
  if (found === null) return null;
  const y = asVector(found.values);
  const n = y.length - 1;
  const fixed = lagDesign(asMatrix(factorRecord), 1, trendTerms(1, y.length), 1);
  const basis = Basis.spanning(fixed);
  if (basis.size < fixed.rows) return null;
  const coefficients = Vector.zeros(fixed.rows + 1);
  found.stopReason = StopReason.IterationLimit;
  const start = mark();
  for (
    ;
    found.iterations < options.maxIterations && found.stopReason !== StopReason.Tolerance;
    found.iterations++, release(start)
  ) {
    const present = y.part(1, n).clone();
    const past = y.part(0, n).clone();
    const slopes = basis.regress(present);
    const pastSlopes = basis.regress(past);
    // Gaps of an even length leave the sign of rho open.
    const rho = dot(past, past) > 1e-20 * <f64>n ? max(dot(present, past) / dot(past, past), 0) : 0;
    coefficients.part(0, fixed.rows).copyFrom(addScaled(slopes, -rho, pastSlopes));
    coefficients.set(fixed.rows, rho);
    addScaled(present, -rho, past);
    let change: f64 = 0;
    for (let t = 1; t <= n; t++) {
      if (!isNaN(target[t])) continue;
      change = max(change, abs(present.get(t - 1)));
      y.add(t, -present.get(t - 1));
    }
    if (change < options.tolerance) found.stopReason = StopReason.Tolerance;
  }
  found.coefficients = toArray(coefficients);
  found.standardErrors = new Float64Array(0);
  return found;
}

/** From principal components, with a VAR for them. The target's own are left at white noise of unit variance. */
function startJoint(steps: JointSteps, first: StaticFactors, lags: i32, autoregressive: bool): JointParameters {
  const x = steps.x;
  const r = first.factors.rows;
  const start = steps.parametersOf(Vector.zeros((r + 2) * (x.rows + 1) + r * r * (lags + 1)));
  start.loadings.block(0, 0, r, x.rows).copyFrom(first.loadings);
  start.variances.fill(1).part(0, x.rows).copyFrom(first.variances);
  for (let i = 0; autoregressive && i < x.rows; i++) {
    const rho = firstSlope(difference(x.row(i), applyTransposed(first.factors, first.loadings.column(i))));
    start.persistence.set(i, rho);
    start.variances.set(i, start.variances.get(i) * (1 - rho * rho));
  }
  const design = lagDesign(first.factors, lags, first.factors.rowRange(0, 0), lags);
  const basis = Basis.spanning(design.rowRange(0, r * lags));
  const present = design.rowRange(r * lags, r);
  if (basis.size === r * lags) start.slopes.copyFrom(basis.regressRows(present));
  while (!isStable(start.slopes)) scaleMatrix(start.slopes, 0.98);
  addToDiagonal(scaleMatrix(start.shocks.copyFrom(rowGram(basis.residualsOf(present))), 1 / <f64>present.cols), 1e-10);
  return start;
}

export class FactorsAndLoadings {
  factors!: Dense;
  /** A row for each series. */
  loadings!: Dense;
  variances!: Float64Array;
}

/** For standardized series that have the rank. `lags` is for the Kalman estimator. */
export function estimateStaticFactors(
  series: Dense,
  count: i32,
  estimator: FactorEstimator,
  lags: i32,
): FactorsAndLoadings {
  const x = asMatrix(series);
  const found = StaticFactors.of(x, count, estimator);
  if (estimator === FactorEstimator.Kalman) {
    const steps = new JointSteps(x, Vector.uninitialized(x.cols).fill(NaN), count, lags, false);
    const model = changetype<StateSpace>(steps.modelAt(startJoint(steps, found, lags, false), true, false));
    found.factors.copyFrom(transpose(smoothMeans(new FilterPass(model))).rowRange(0, count));
  }
  return {
    factors: toDense(found.factors),
    loadings: toDense(transpose(found.loadings)),
    variances: toArray(found.variances),
  };
}

/** The coefficients are the target's loadings, and its errors' slope and variance. Null if the factors are collinear where it is seen. */
export function smoothGaps(
  series: Dense,
  target: Float64Array,
  count: i32,
  lags: i32,
  form: ErrorForm,
  options: SearchOptions,
): ImputedRecord | null {
  const x = asMatrix(series);
  const y = asVector(target);
  const first = StaticFactors.of(x, count, FactorEstimator.Components);
  const found = projectGaps(toDense(first.factors), target);
  if (found === null) return null;
  const steps = new JointSteps(x, y, count, lags, form !== ErrorForm.White);
  const now = startJoint(steps, first, lags, form !== ErrorForm.White);
  const seen = observedPeriods(y);
  const residuals = gather(difference(y, applyTransposed(first.factors, asVector(found.coefficients))), seen);
  const rho =
    form === ErrorForm.White
      ? 0
      : Math.pow(max(firstSlope(residuals), 0.01), <f64>(seen.length - 1) / <f64>(seen[seen.length - 1] - seen[0]));
  now.loadings.setColumn(x.rows, asVector(found.coefficients));
  now.persistence.set(x.rows, rho);
  now.variances.set(x.rows, max(((1 - rho * rho) * dot(residuals, residuals)) / <f64>seen.length, 1e-8));
  if (!isFinite(steps.climb(now.all, options.tolerance * <f64>(x.rows * x.cols), options.maxIterations))) return null;

  const model =
    form === ErrorForm.States
      ? steps.expandedModelAt(now)
      : changetype<StateSpace>(steps.modelAt(now, true, form === ErrorForm.Differenced));
  const row = now.setTargetRow(Vector.uninitialized(model.maxStates), 0);
  if (form === ErrorForm.States) row.copyFrom(model.measurements[seen[0]].design.row(x.rows));
  const smoother = new Smoother(new FilterPass(model), true);
  const factors = asMatrix(found.factors);
  for (let t = x.cols - 1; t >= 0; t--) {
    smoother.retreat(t);
    factors.setColumn(t, smoother.mean.part(0, count));
    if (!isNaN(y.get(t))) continue;
    found.values[t] = dot(row, smoother.mean);
    found.standardErrors[t] = sqrt(max(bilinearForm(row, smoother.covariance, row), 0));
  }
  const coefficients = Vector.uninitialized(count + 2).fill(now.variances.get(x.rows));
  coefficients.part(0, count).copyFrom(now.loadings.column(x.rows));
  coefficients.set(count, now.persistence.get(x.rows));
  found.coefficients = toArray(coefficients);
  found.iterations = steps.iterations;
  found.stopReason = steps.stopReason;
  return found;
}

/** The common component from the factors of the complete series and the loadings of the complete periods. Null if either has a lower rank. */
export function tallWideCommon(
  series: Dense,
  completeSeries: Int32Array,
  completePeriods: Int32Array,
  count: i32,
): Dense | null {
  const x = asMatrix(series);
  const tall = Components.of(gatherRows(x, completeSeries), count, x.rowRange(0, 0));
  const wide = Components.of(x.select(range(x.rows), completePeriods), count, x.rowRange(0, 0));
  if (tall === null || wide === null) return null;
  const shared = Basis.spanning(wide.loadings.select(range(count), completeSeries));
  if (shared.size < count) return null;
  return toDense(crossProduct(product(shared.regressRows(tall.loadings), wide.loadings), tall.factors));
}

/** Null if the series have a lower rank. */
export function commonComponent(series: Dense, count: i32): Dense | null {
  const found = Components.of(asMatrix(series), count, asMatrix(series).rowRange(0, 0));
  return found ? toDense(found.common()) : null;
}
