// The augmented Dickey-Fuller regression (Dickey and Fuller 1979; Said and Dickey 1984), with q lagged changes:
//
//   dy(t) = c'd(t) + gamma y(t - 1) + b_1 dy(t - 1) + ... + b_q dy(t - q) + e(t).
//
// A unit root means gamma = 0. The series y is one row, and d(t) holds the first `terms` of 1, t.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, triangularFactor } from "../../linalg/basis";
import { addMatrix, stack } from "../../linalg/elementwise";
import { applyTransposed } from "../../linalg/matrix-vector";
import { solveLowerVector } from "../../linalg/triangular";
import { difference, dot, norm } from "../../linalg/vectors";
import { orderByCriterion } from "../../statistics/lag-order";
import { lagged, setChanges, trendTerms } from "../../statistics/lags";
import { UnitRootMethod } from "./kinds";

/** The local alternatives -c of Elliott, Rothenberg and Stock (1996), at which the best test has a power of one half. */
const ALTERNATIVE_WITH_CONSTANT: f64 = 7;
const ALTERNATIVE_WITH_TREND: f64 = 13.5;

/** The values of `exact` in `triangularFactor`. Draws take the quicker way, by their cross products. */
const BY_QR = true;
const BY_MOMENTS = false;

/** The rows are d(t), y(t - 1), dy(t - 1), ..., dy(t - q) and last dy(t), for the periods that have all q lags. */
function dickeyFullerDesign(y: Matrix, terms: i32, lags: i32): Matrix {
  const first = lags + 1;
  const design = Matrix.uninitialized(terms + lags + 2, y.cols - first);
  design.rowRange(0, terms).copyFrom(trendTerms(terms, design.cols));
  design.rowRange(terms, 1).copyFrom(lagged(y, first, 1));
  for (let lag = 1; lag <= lags; lag++) setChanges(design.rowRange(terms + lag, 1), y, first, lag);
  setChanges(design.rowRange(terms + lags + 1, 1), y, first, 0);
  return design;
}

export class DickeyFuller {
  /** The t ratio of gamma. It is NaN if the regressors are collinear or fit exactly. */
  readonly statistic: f64;
  readonly residuals: Vector;

  constructor(y: Matrix, terms: i32, lags: i32) {
    const design = dickeyFullerDesign(y, terms, lags);
    const m = design.rows - 1;
    const basis = Basis.spanning(design);
    // The row of dy(t) is overwritten by its residuals on the m regressors X.
    const residuals = design.row(m);
    let statistic: f64 = NaN;
    if (basis.size === design.rows) {
      const gamma = basis.regress(residuals, m).get(terms);
      // Gamma's row of (X X')^-1 X has as its length the root of gamma's diagonal element of (X X')^-1.
      const influence = norm(basis.influence(m).row(terms));
      // t = gamma / (s influence), where s^2 = e'e / (n - m)
      statistic = (gamma * sqrt(<f64>(design.cols - m))) / (norm(residuals) * influence);
    }
    this.residuals = residuals;
    this.statistic = statistic;
  }
}

/**
 * Returns y(t) - b'd(t), where b is estimated by generalized least squares under a root near one (Elliott, Rothenberg
 * and Stock 1996). The DF-GLS test is the regression above on this series, with no terms.
 */
export function glsDetrended(y: Matrix, terms: i32): Matrix {
  // a = 1 + c / T
  const root = 1 - (terms === 1 ? ALTERNATIVE_WITH_CONSTANT : ALTERNATIVE_WITH_TREND) / <f64>y.cols;
  const levels = stack(trendTerms(terms, y.cols), y);
  // The terms and the series are quasi-differenced to x(1), x(2) - a x(1), ..., x(T) - a x(T - 1).
  const quasiDifferences = levels.clone();
  addMatrix(lagged(quasiDifferences, 1, 0), -root, lagged(levels, 1, 1));
  const coefficients = Basis.spanning(quasiDifferences.rowRange(0, terms)).regress(quasiDifferences.row(terms));
  const trend = applyTransposed(levels.rowRange(0, terms), coefficients);
  return Matrix.ofRow(difference(y.row(0), trend));
}

/**
 * Returns the q from 0 to `maxLags` with the least log(e'e / n) + penalty q / n. Every regression uses the n periods
 * that the longest can use, so that the criteria are comparable (Ng and Perron 2005).
 */
export function chooseDifferenceLags(
  values: Float64Array,
  method: UnitRootMethod,
  terms: i32,
  maxLags: i32,
  penalty: f64,
): i32 {
  const y = Matrix.ofRow(asVector(values));
  const gls = method === UnitRootMethod.DickeyFullerGls;
  const regressedTerms = gls ? 0 : terms;
  const design = dickeyFullerDesign(gls ? glsDetrended(y, terms) : y, regressedTerms, maxLags);
  const basis = Basis.spanning(design.rowRange(0, regressedTerms), maxLags + 1);
  const residuals = design.row(design.rows - 1);
  const logVariances = Vector.uninitialized(maxLags + 1);
  // The regressions are nested: the first step adds y(t - 1), and each later step one lagged change.
  for (let lags = 0; lags <= maxLags; lags++) {
    basis.add(design.row(regressedTerms + lags));
    basis.removeFrom(residuals);
    logVariances.set(lags, 2 * Math.log(norm(residuals)) - Math.log(design.cols));
  }
  return orderByCriterion(logVariances, 0, penalty, y.rows, design.cols);
}

/** Returns the t ratio of the given regressor, from the triangular factor L of a design with n periods. */
function ratioOf(lower: Matrix, regressor: i32, n: i32): f64 {
  const m = lower.rows - 1;
  // z is the regressor's column of L^-1. Its coefficient is z'L[m], and its element of (X X')^-1 is z'z.    (m)
  const z = Vector.zeros(m);
  z.set(regressor, 1);
  solveLowerVector(lower, z);
  return (dot(z, lower.row(m).part(0, m)) * sqrt(<f64>(n - m))) / (lower.get(m, m) * norm(z));
}

/** The statistic of `DickeyFuller` for a draw, which needs no residuals. */
export function quickDickeyFuller(y: Matrix, terms: i32, lags: i32): f64 {
  const design = dickeyFullerDesign(y, terms, lags);
  const lower = triangularFactor(design, BY_MOMENTS);
  return lower === null ? NaN : ratioOf(lower, terms, design.cols);
}

/** The choice of `chooseDifferenceLags` for a draw. If the longest regression is collinear, that is the choice. */
export function quickDifferenceLags(y: Matrix, terms: i32, maxLags: i32, penalty: f64): i32 {
  const design = dickeyFullerDesign(y, terms, maxLags);
  const lower = triangularFactor(design, BY_MOMENTS);
  if (lower === null) return maxLags;
  // With q lags, e'e is the sum of the squared coordinates of dy(t) on the later lags and on its own residual.
  const coordinates = lower.row(lower.rows - 1).part(terms + 1, maxLags + 1);
  const logSquares = Vector.uninitialized(maxLags + 1);
  for (let lags = maxLags, squares = 0.0; lags >= 0; lags--) {
    squares += coordinates.get(lags) * coordinates.get(lags);
    logSquares.set(lags, Math.log(squares));
  }
  return orderByCriterion(logSquares, 0, penalty, y.rows, design.cols);
}

/** The t ratios of t and of y(t - 1) in the regression with a trend. They are NaN if it is collinear or fits exactly. */
export class TrendRatios {
  trend: f64;
  level: f64;
}

export function trendRatios(values: Float64Array, lags: i32): TrendRatios {
  const terms = 2;
  const design = dickeyFullerDesign(Matrix.ofRow(asVector(values)), terms, lags);
  const lower = triangularFactor(design, BY_QR);
  if (lower === null) return { trend: NaN, level: NaN };
  return { trend: ratioOf(lower, terms - 1, design.cols), level: ratioOf(lower, terms, design.cols) };
}
