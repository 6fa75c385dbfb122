// The statistics of tests of a unit root and of stationarity. The series y is one row, and `terms` says how many of the
// regressors 1, t are taken out of it. With residuals e(t) over n periods,
//
//   S(t) = e(1) + ... + e(t)    are their partial sums,
//   s^2 = e'e / n               is their variance, and
//   lambda^2                    is their long-run variance, by Bartlett's kernel with the bandwidth lags + 1.
//
// A statistic is NaN if the series follows its terms or its own lags exactly.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { centerRows, cumulateRows, stack } from "../../linalg/elementwise";
import { dot, norm } from "../../linalg/vectors";
import { autocorrelation } from "../../statistics/autocorrelation";
import { Kernel } from "../../statistics/kinds";
import { changesOf, lagged, trendTerms } from "../../statistics/lags";
import { longRunSum, stationarityBandwidth } from "../../statistics/long-run";
import { DickeyFuller, glsDetrended } from "./dickey-fuller";
import { UnitRootMethod } from "./kinds";

/** Returns the least-squares residuals of each row on the first `terms` of 1, t. */
export function detrended(y: Matrix, terms: i32): Matrix {
  return Basis.spanning(trendTerms(terms, y.cols)).residualsOf(y);
}

function followsTerms(y: Matrix, terms: i32): bool {
  return Basis.spanning(stack(trendTerms(terms, y.cols), y)).size <= terms;
}

/** Returns the sum of S(t)^2, divided by n^2. */
function partialSumSquares(e: Vector): f64 {
  const partialSums = cumulateRows(Matrix.ofRow(e.clone())).row(0);
  const length = norm(partialSums) / <f64>e.length;
  return length * length;
}

/** Returns lambda^2. */
function longRunVariance(e: Vector, bandwidth: f64): f64 {
  return longRunSum(Matrix.ofRow(e), Kernel.Bartlett, bandwidth).get(0, 0) / <f64>e.length;
}

/**
 * Phillips and Perron's (1988) Z(t) = (s / lambda) t - (lambda^2 - s^2) / (2 lambda sqrt(M)), where t and the residuals
 * are those of the Dickey-Fuller regression with no lagged changes. As in the paper, M is a moment of y(t); textbooks
 * use y(t - 1), which differs a little in finite samples.
 */
export function phillipsPerron(y: Matrix, terms: i32, bandwidth: f64): f64 {
  const fit = new DickeyFuller(y, terms, 0);
  const n = <f64>fit.residuals.length;
  const variance = dot(fit.residuals, fit.residuals) / n;
  const longRun = longRunVariance(fit.residuals, bandwidth);
  // M is the sum of squares of the detrended y(t) over n^2. With a trend, the paper's M has the factor 1 - 1 / n^2.
  const levels = detrended(lagged(y, 1, 0), terms).row(0);
  const rootMoment = (norm(levels) / n) * sqrt(terms === 2 ? 1 - 1 / (n * n) : 1);
  return sqrt(variance / longRun) * fit.statistic - (longRun - variance) / (2 * sqrt(longRun) * rootMoment);
}

/** Breitung's (2002) variance ratio: the sum of S(t)^2 over n^2 e'e, where e is the detrended series. */
export function varianceRatio(y: Matrix, terms: i32): f64 {
  const e = detrended(y, terms).row(0);
  return partialSumSquares(e) / dot(e, e);
}

/** `lags` counts the lagged changes or, for Phillips and Perron, the lags of the long-run variance. The variance ratio has none. */
export function unitRootStatistic(values: Float64Array, method: UnitRootMethod, terms: i32, lags: i32): f64 {
  const y = Matrix.ofRow(asVector(values));
  if (method === UnitRootMethod.DickeyFuller) return new DickeyFuller(y, terms, lags).statistic;
  if (method === UnitRootMethod.PhillipsPerron) return phillipsPerron(y, terms, lags + 1);
  if (followsTerms(y, terms)) return NaN;
  if (method === UnitRootMethod.DickeyFullerGls) return new DickeyFuller(glsDetrended(y, terms), 0, lags).statistic;
  return varianceRatio(y, terms);
}

/** Returns the first autocorrelation of the changes of a series. */
export function changeAutocorrelation(values: Float64Array): f64 {
  return autocorrelation(centerRows(changesOf(Matrix.ofRow(asVector(values)))).row(0), 1);
}

export class UnitRootStatistic {
  statistic: f64;
  /** The bandwidth of the long-run variance, which is one more than its lags. */
  bandwidth: f64;
  /** The first autocorrelation rho of the residuals. */
  autocorrelation: f64;
  /** The statistic with lambda^2 = s^2 (1 + rho) / (1 - rho), which is the long-run variance of an AR(1). */
  autoregressiveStatistic: f64;
}

/** Rho is held below this, as by Andrews and Monahan (1992), so that the statistic still grows under a unit root. */
const LARGEST_AUTOCORRELATION: f64 = 0.97;

/** Divides the scaled squares of partial sums by a kernel's long-run variance, and by that of an AR(1) for e. */
export function toStationarityStatistic(squares: f64, longRun: f64, bandwidth: f64, e: Vector): UnitRootStatistic {
  const n = <f64>e.length;
  const rho = autocorrelation(e, 1);
  // The estimate of rho is too low by about (1 + 4 rho) / n.
  const root = min(rho + (1 + 4 * rho) / n, LARGEST_AUTOCORRELATION);
  const autoregressive = ((dot(e, e) / n) * (1 + root)) / (1 - root);
  return {
    statistic: squares / longRun,
    bandwidth,
    autocorrelation: rho,
    autoregressiveStatistic: squares / autoregressive,
  };
}

/**
 * The statistic of Kwiatkowski, Phillips, Schmidt and Shin (1992) for residuals e: the sum of S(t)^2 over n^2 lambda^2.
 * A bandwidth of zero asks for one that is chosen from the data.
 */
export function stationarityOf(e: Vector, bandwidth: f64): UnitRootStatistic {
  const chosen = bandwidth > 0 ? bandwidth : stationarityBandwidth(Matrix.ofRow(e));
  return toStationarityStatistic(partialSumSquares(e), longRunVariance(e, chosen), chosen, e);
}

/** The same statistic for a series, whose residuals are those on its terms. */
export function stationarityStatistic(values: Float64Array, terms: i32, bandwidth: f64): UnitRootStatistic {
  const y = Matrix.ofRow(asVector(values));
  if (followsTerms(y, terms)) return { statistic: NaN, bandwidth, autocorrelation: NaN, autoregressiveStatistic: NaN };
  return stationarityOf(detrended(y, terms).row(0), bandwidth);
}
