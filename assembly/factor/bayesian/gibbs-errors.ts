// The series' regressions given the factors: their moments, and the draws of their errors' dynamics.

import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dotAt, subtractAt } from "../../linalg/contiguous";
import { scaleMatrix, transpose, weighColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { combineRows } from "../../linalg/row-combinations";
import { Conditionals } from "../../mcmc/conditionals";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { lagged } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { FactorState } from "./gibbs-state";

/** The products of the regressors with one another and with each series, after that series' filter. */
@final
export class FilteredMoments {
  /** A row for each regressor. */
  readonly cross: Matrix;
  /** A row for each pair of regressors. Its columns are the series, or one for all where there is no filter. */
  private readonly grams: Matrix;
  private readonly step: i32;

  constructor(regressors: Matrix, twice: Matrix, errorSlopes: Matrix) {
    this.cross = rowProducts(regressors, twice);
    this.step = i32(errorSlopes.rows > 0);
    this.grams =
      errorSlopes.rows > 0
        ? filteredGrams(regressors, errorSlopes)
        : Matrix.over(rowGram(regressors).flat(), regressors.rows * regressors.rows, 1);
  }

  /** Where there is no filter. */
  commonGram(): Matrix {
    return Matrix.over(this.grams.flat().part(0, this.grams.rows), this.cross.rows, this.cross.rows);
  }

  @inline
  gram(series: i32, c: i32, d: i32): f64 {
    return this.grams.get(c * this.cross.rows + d, series * this.step);
  }
}

/** Each is a quadratic form in the series' filter, over the moments of the regressors' lags. */
function filteredGrams(regressors: Matrix, errorSlopes: Matrix): Matrix {
  const r = regressors.rows;
  const terms = errorSlopes.rows + 1;
  const filters = Matrix.uninitialized(terms, errorSlopes.cols);
  filters.row(0).fill(1);
  scaleMatrix(filters.rowRange(1, terms - 1).copyFrom(errorSlopes), -1);
  const pairs = Matrix.uninitialized(terms * terms, filters.cols);
  const moments = Matrix.uninitialized(r * r, terms * terms);
  for (let a = 0; a < terms; a++) {
    weighColumnsInto(pairs.rowRange(a * terms, terms), filters, filters.row(a));
    for (let b = 0; b <= a; b++) {
      const products = rowProducts(lagged(regressors, terms - 1, a), lagged(regressors, terms - 1, b));
      moments.setColumn(a * terms + b, products.flat());
      if (b < a) moments.setColumn(b * terms + a, transpose(products).flat());
    }
  }
  return combineRows(moments, pairs);
}

export function residualsOf(x: Matrix, loadings: Matrix, regressors: Matrix): Matrix {
  const fitted = combineRows(transpose(loadings), regressors);
  subtractAt(x.rows * x.cols, fitted.data, x.data, fitted.data);
  return fitted;
}

export class ErrorPrior {
  /** Of each series' inverse gamma variance. */
  shape: f64;
  scales!: Float64Array;
  slopePrecision: f64;
  /** Whether the slopes' prior is cut to the stable ones. */
  stable: bool;
}

/** Series i's slopes given its variance in `from`, and then its variance given those. */
export function stepErrors(
  step: Conditionals,
  from: FactorState,
  to: FactorState,
  residuals: Matrix,
  i: i32,
  prior: ErrorPrior,
): bool {
  const q = to.errorSlopes.rows;
  const n = residuals.cols - q;
  const e = residuals.at(i, q);
  let squares = dotAt(n, e, e);
  if (q === 1 && step.stream) {
    // The usual order needs no matrices, and its lag's squares are the present's but for the ends.
    const products = dotAt(n, e, residuals.at(i));
    const past = squares + residuals.get(i, 0) * residuals.get(i, 0) - residuals.get(i, n) * residuals.get(i, n);
    const weight = 1 / from.variances.get(i);
    const variance = 1 / (weight * past + prior.slopePrecision);
    const slope = variance * weight * products + sqrt(variance) * normal(changetype<Stream>(step.stream));
    if (!prior.stable || abs(slope) < 1) to.errorSlopes.set(0, i, slope);
    squares += to.errorSlopes.get(0, i) * (to.errorSlopes.get(0, i) * past - 2 * products);
  } else if (q > 0) {
    const start = mark();
    // Rows: the lags' moments; the same as a precision; their products with the present; those as a linear term; the slopes.
    const work = Matrix.uninitialized(2 * q + 3, q);
    const weight = 1 / from.variances.get(i);
    for (let a = 0; a < q; a++) {
      const lag = residuals.at(i, q - 1 - a);
      for (let b = 0; b <= a; b++) {
        work.set(a, b, dotAt(n, lag, residuals.at(i, q - 1 - b)));
        work.set(q + a, b, weight * work.get(a, b) + (a === b ? prior.slopePrecision : 0));
      }
      work.set(2 * q, a, dotAt(n, lag, e));
      work.set(2 * q + 1, a, weight * work.get(2 * q, a));
      work.set(2 * q + 2, a, to.errorSlopes.get(a, i));
    }
    const slopes: Vector = work.row(2 * q + 2);
    if (!step.normal(slopes, work.rowRange(q, q), work.row(2 * q + 1))) return false;
    if (!prior.stable || isStable(Matrix.ofRow(slopes))) to.errorSlopes.setColumn(i, slopes);
    for (let a = 0; a < q; a++) {
      let part = 0.5 * to.errorSlopes.get(a, i) * work.get(a, a) - work.get(2 * q, a);
      for (let b = 0; b < a; b++) part += to.errorSlopes.get(b, i) * work.get(a, b);
      squares += 2 * to.errorSlopes.get(a, i) * part;
    }
    release(start);
  }
  to.variances.set(
    i,
    step.inverseGamma(to.variances.get(i), prior.shape + 0.5 * <f64>n, prior.scales[i] + 0.5 * max(squares, 0)),
  );
  return true;
}
