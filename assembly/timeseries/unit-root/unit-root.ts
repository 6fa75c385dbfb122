// Tests of a unit root and of stationarity. `terms` counts the powers of time, from 0, that are taken out. NaN means collinear regressors.
import { asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, cumulateRows, stack } from "../../linalg/elementwise";
import { applyTransposed } from "../../linalg/matrix-vector";
import { difference, dot, norm } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { lagged, setChanges, trendTerms } from "../../statistics/lags";
import { longRunSum, stationarityBandwidth } from "../../statistics/long-run";
import { UnitRootMethod } from "./kinds";

/** The terms, the lagged level, lags 1 to `lags` of the changes, and the change, for the periods from `first` on. */
function dickeyFullerDesign(y: Matrix, terms: i32, lags: i32, first: i32): Matrix {
  const design = Matrix.uninitialized(terms + lags + 2, y.cols - first);
  design.rowRange(0, terms).copyFrom(trendTerms(terms, design.cols));
  design.rowRange(terms, 1).copyFrom(lagged(y, first, 1));
  for (let lag = 1; lag <= lags; lag++) setChanges(design.rowRange(terms + lag, 1), y, first, lag);
  setChanges(design.rowRange(terms + lags + 1, 1), y, first, 0);
  return design;
}

/** The t ratio of the lagged level, and the residuals. */
class DickeyFuller {
  readonly statistic: f64;
  readonly residuals: Vector;

  constructor(y: Matrix, terms: i32, lags: i32) {
    const design = dickeyFullerDesign(y, terms, lags, lags + 1);
    const k = design.rows - 1;
    const basis = Basis.spanning(design);
    const residuals = design.row(k);
    const regular = basis.size > k;
    const slope = regular ? basis.regress(residuals, k).get(terms) : NaN;
    this.residuals = residuals;
    this.statistic = regular
      ? (slope * sqrt(<f64>(design.cols - k))) / (norm(residuals) * norm(basis.influence(k).row(terms)))
      : NaN;
  }
}

export function detrended(y: Matrix, terms: i32): Matrix {
  return Basis.spanning(trendTerms(terms, y.cols)).residualsOf(y);
}

/** By generalized least squares under a root near one (Elliott, Rothenberg and Stock 1996). */
function glsDetrended(y: Matrix, terms: i32): Matrix {
  const root = 1 - (terms === 1 ? 7.0 : 13.5) / <f64>y.cols;
  const both = stack(trendTerms(terms, y.cols), y);
  const filtered = both.clone();
  addMatrix(lagged(filtered, 1, 0), -root, lagged(both, 1, 1));
  const coefficients = Basis.spanning(filtered.rowRange(0, terms)).regress(filtered.row(terms));
  return Matrix.ofRow(difference(y.row(0), applyTransposed(both.rowRange(0, terms), coefficients)));
}

/** The sum of the squared partial sums, over n^2. */
function partialSumSquares(e: Vector): f64 {
  const length = norm(cumulateRows(Matrix.ofRow(e.clone())).row(0)) / <f64>e.length;
  return length * length;
}

export class UnitRootStatistic {
  statistic: f64;
  /** Of the long-run variance, where there is one. */
  bandwidth: f64;
}

/** Z(t) in the form of Phillips and Perron (1988), whose moment is that of the current values. */
function phillipsPerron(y: Matrix, terms: i32, bandwidth: f64): f64 {
  const fit = new DickeyFuller(y, terms, 0);
  const n = <f64>fit.residuals.length;
  const variance = dot(fit.residuals, fit.residuals) / n;
  const longRun = longRunSum(Matrix.ofRow(fit.residuals), Kernel.Bartlett, bandwidth).get(0, 0) / n;
  const spread = (norm(detrended(lagged(y, 1, 0), terms).row(0)) / n) * sqrt(terms === 2 ? 1 - 1 / (n * n) : 1);
  return sqrt(variance / longRun) * fit.statistic - (longRun - variance) / (2 * sqrt(longRun) * spread);
}

/** `lags` are those of the changes, or for Phillips and Perron those of the long-run variance. */
export function unitRootStatistic(values: Float64Array, method: UnitRootMethod, terms: i32, lags: i32): f64 {
  const y = Matrix.ofRow(asVector(values));
  if (method === UnitRootMethod.DickeyFuller) return new DickeyFuller(y, terms, lags).statistic;
  if (method === UnitRootMethod.PhillipsPerron) return phillipsPerron(y, terms, lags + 1);
  if (Basis.spanning(stack(trendTerms(terms, y.cols), y)).size <= terms) return NaN;
  if (method === UnitRootMethod.DickeyFullerGls) return new DickeyFuller(glsDetrended(y, terms), 0, lags).statistic;
  const e = detrended(y, terms).row(0);
  return partialSumSquares(e) / dot(e, e);
}

/** The log of the residual variance for 0 to `maxLags` lagged changes, on the periods that all can use. */
export function dickeyFullerCriteria(
  values: Float64Array,
  method: UnitRootMethod,
  terms: i32,
  maxLags: i32,
): Float64Array {
  const y = Matrix.ofRow(asVector(values));
  const gls = method === UnitRootMethod.DickeyFullerGls;
  const fixed = gls ? 0 : terms;
  const design = dickeyFullerDesign(gls ? glsDetrended(y, terms) : y, fixed, maxLags, maxLags + 1);
  const basis = Basis.spanning(design.rowRange(0, fixed), maxLags + 1);
  const residuals = design.row(design.rows - 1);
  const found = Vector.uninitialized(maxLags + 1);
  for (let lags = 0; lags <= maxLags; lags++) {
    basis.add(design.row(fixed + lags));
    basis.removeFrom(residuals);
    found.set(lags, 2 * Math.log(norm(residuals)) - Math.log(design.cols));
  }
  return toArray(found);
}

/** Of Kwiatkowski et al. (1992), for residuals. A bandwidth of zero is chosen from the data. */
export function stationarityOf(e: Vector, bandwidth: f64): UnitRootStatistic {
  const used = bandwidth > 0 ? bandwidth : stationarityBandwidth(Matrix.ofRow(e));
  const longRun = longRunSum(Matrix.ofRow(e), Kernel.Bartlett, used).get(0, 0) / <f64>e.length;
  return { statistic: partialSumSquares(e) / longRun, bandwidth: used };
}

export function stationarityStatistic(values: Float64Array, terms: i32, bandwidth: f64): UnitRootStatistic {
  const y = Matrix.ofRow(asVector(values));
  if (Basis.spanning(stack(trendTerms(terms, y.cols), y)).size <= terms) return { statistic: NaN, bandwidth };
  return stationarityOf(detrended(y, terms).row(0), bandwidth);
}
