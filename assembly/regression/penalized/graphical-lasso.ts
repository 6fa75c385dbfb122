// Minimizes tr(S Omega) - log det Omega + penalty times the sum of |Omega| off the diagonal (Friedman, Hastie and Tibshirani 2008).
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addMatrix, centerRows, innerProduct, scaleBothSides, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { dot, norm } from "../../linalg/vectors";
import { Lasso } from "./lasso";

const MAX_SWEEPS = 500;
/** The penalties that BIC chooses from: this many, down from the least that makes Omega diagonal to a hundredth of it. */
const GRID = 10;

function largestOffDiagonal(s: Matrix): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < s.rows; i++) for (let j = 0; j < i; j++) largest = max(largest, abs(s.get(i, j)));
  return largest;
}

@final
export class SparsePrecision {
  constructor(
    readonly precision: Matrix,
    readonly penalty: f64,
    readonly converged: bool,
  ) {}

  /** `tolerance` bounds a sweep's change in Omega^-1, on the scale of a correlation. */
  static at(s: Matrix, penalty: f64, tolerance: f64): SparsePrecision {
    const n = s.rows;
    if (penalty === 0) {
      const root = new Cholesky(s);
      return new SparsePrecision(root.inverse(), 0, root.ok);
    }
    // W stands for Omega^-1. This start is positive definite and within the penalty of S, even if S is singular.
    const w = scaleMatrix(s.clone(), max(1 - penalty / largestOffDiagonal(s), 0));
    for (let j = 0; j < n; j++) w.set(j, j, s.get(j, j));
    const slopes = Matrix.zeros(n, n);
    const lasso = new Lasso(w);
    const penalties = Vector.uninitialized(n).fill(penalty);
    const start = mark();
    let change = Infinity;
    for (let sweep = 0; sweep < MAX_SWEEPS && change > tolerance; sweep++) {
      change = 0;
      for (let j = 0; j < n; j++) {
        penalties.set(j, Infinity);
        lasso.restart(slopes.row(j));
        lasso.solve(s.row(j), penalties);
        penalties.set(j, penalty);
        const column = applyTransposed(w, slopes.row(j).copyFrom(lasso.coefficients));
        column.set(j, s.get(j, j));
        for (let i = 0; i < n; i++)
          change = max(change, abs(column.get(i) - w.get(j, i)) / sqrt(s.get(i, i) * s.get(j, j)));
        w.setColumn(j, w.row(j).copyFrom(column));
        release(start);
      }
    }
    for (let j = 0; j < n; j++) {
      const diagonal = 1 / (w.get(j, j) - dot(w.row(j), slopes.row(j)));
      for (let i = 0; i < n; i++) slopes.set(j, i, i === j ? diagonal : 0 - diagonal * slopes.get(j, i));
    }
    const precision = scaleMatrix(addMatrix(transpose(slopes), 1, slopes), 0.5);
    return new SparsePrecision(precision, penalty, change <= tolerance);
  }

  /** The penalty of least n (tr(S Omega) - log det Omega) + log n for each pair that is not zero. */
  static byBic(s: Matrix, periods: f64, tolerance: f64): SparsePrecision {
    const largest = largestOffDiagonal(s);
    let chosen = largest;
    let least = Infinity;
    const start = mark();
    for (let step = 0; step < GRID; step++) {
      const penalty = largest * Math.pow(0.01, <f64>step / (GRID - 1));
      const precision = SparsePrecision.at(s, penalty, max(tolerance, 1e-4)).precision;
      const root = new Cholesky(precision);
      let pairs = 0;
      for (let i = 0; i < s.rows; i++) for (let j = 0; j < i; j++) pairs += i32(precision.get(i, j) !== 0);
      const criterion =
        periods * (innerProduct(s, precision) - logDeterminant(root.lower)) + Math.log(periods) * <f64>pairs;
      // With nearly as many pairs as the data have numbers, the likelihood has no bound and BIC means nothing.
      if (!root.ok || <f64>(4 * pairs) > periods * <f64>s.rows) break;
      release(start);
      if (criterion >= least) continue;
      least = criterion;
      chosen = penalty;
    }
    return SparsePrecision.at(s, chosen, tolerance);
  }
}

export class PrecisionRecord {
  precision!: Dense;
  covariance!: Dense;
  penalty: f64;
  converged: bool;
}

/** Of series that are rows, in their own units. A negative penalty is chosen by BIC. */
export function graphicalLasso(data: Dense, penalty: f64, standardize: bool): PrecisionRecord {
  const y = centerRows(asMatrix(data));
  const inverseScales = Vector.uninitialized(y.rows).fill(1);
  for (let j = 0; standardize && j < y.rows; j++) inverseScales.set(j, sqrt(<f64>y.cols) / norm(y.row(j)));
  const s = scaleMatrix(scaleBothSides(rowGram(y), inverseScales), 1 / <f64>y.cols);
  const found = penalty < 0 ? SparsePrecision.byBic(s, y.cols, 1e-11) : SparsePrecision.at(s, penalty, 1e-11);
  const precision = scaleBothSides(found.precision, inverseScales);
  const root = new Cholesky(precision);
  return {
    precision: toDense(precision),
    covariance: toDense(root.inverse()),
    penalty: found.penalty,
    converged: found.converged && root.ok,
  };
}
