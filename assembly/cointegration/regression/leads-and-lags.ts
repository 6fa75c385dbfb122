// The regression of dynamic least squares (Saikkonen 1991), and the choice of its leads and lags:
//
//   y_t = d_t' delta + x_t' beta + sum_{j = -lags..leads} dx_{t+j}' c_j + e_t
//
// The changes of the m regressors absorb their correlation with the errors.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { norm } from "../../linalg/vectors";
import { changesOf, trendTerms } from "../../statistics/lags";
import { LongRunProblem } from "./long-run-moments";

/** Stacks d_t, x_t and dx_{t-lags}, ..., dx_{t+leads}, for `length` periods from the period `first`, counted from 0. */
export function leadsAndLags(x: Matrix, terms: i32, leads: i32, lags: i32, first: i32, length: i32): Matrix {
  const m = x.rows;
  const changes = changesOf(x);
  const design = Matrix.uninitialized(terms + m * (2 + leads + lags), length);
  design.rowRange(0, terms).copyFrom(trendTerms(terms, x.cols).block(0, first, terms, length));
  design.rowRange(terms, m).copyFrom(x.block(0, first, m, length));
  // The change into period t is in column t - 1.
  for (let j = 0; j <= leads + lags; j++)
    design.rowRange(terms + m * (1 + j), m).copyFrom(changes.block(0, first - 1 - lags + j, m, length));
  return design;
}

/**
 * Returns log(e'e) + m (leads + lags) penalty / n, with a row for each number of lags and a column for each number of
 * leads, both from 0 to `most`. All the regressions use the n = T - 2 most - 1 periods of the largest one.
 */
export function leadLagCriteria(problem: LongRunProblem, most: i32, penalty: f64): Dense {
  const y = asVector(problem.y);
  const x = asMatrix(problem.x);
  const m = x.rows;
  const n = y.length - 2 * most - 1;
  const criteria = Matrix.uninitialized(most + 1, most + 1);
  const start = mark();
  for (let lags = 0; lags <= most; lags++) {
    // The terms, the levels and the lags are factored once. Then dx_t and its leads join them, one at a time.
    const design = leadsAndLags(x, problem.terms, most, lags, most + 1, n);
    const firstCurrent = design.rows - (most + 1) * m;
    const basis = Basis.spanning(design.rowRange(0, firstCurrent), (most + 1) * m);
    const residuals = y.part(most + 1, n).clone();
    for (let leads = 0; leads <= most; leads++) {
      for (let i = 0; i < m; i++) basis.add(design.row(firstCurrent + leads * m + i));
      basis.removeFrom(residuals);
      criteria.set(lags, leads, 2 * Math.log(norm(residuals)) + (<f64>(m * (leads + lags)) * penalty) / <f64>n);
    }
    release(start);
  }
  return toDense(criteria);
}
