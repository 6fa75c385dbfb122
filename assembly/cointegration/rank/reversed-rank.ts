// Breitung's (1998) tests, whose null is cointegration: the canonical correlations of the series with their own partial sums.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { LimitFamily } from "../../limits/kinds";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, cumulateRows, innerProduct, scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { singularValues } from "../../linalg/svd";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { dot } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { changesOf, lagged } from "../../statistics/lags";
import { longRunSum, oneSidedSum } from "../../statistics/long-run";
import { detrended } from "../../timeseries/unit-root/unit-root";
import { leadsAndLags } from "../regression/cointegrating-regression";

export class ReversedProblem {
  y!: Dense;
  /** The powers of time that are taken out. */
  terms: i32;
  family: LimitFamily;
  bandwidth: f64;
  /** Takes the nuisance terms from the two auxiliary regressions. */
  refined: bool;
  /** For the augmented form: combinations of the series that are I(1). A rank r uses the first n - r. */
  trends!: Dense;
  /** For the efficient form. */
  leads: i32;
}

export class ReversedRecord {
  /** For the ranks from 1. NaN where the variables are collinear. */
  statistics!: Float64Array;
  /** Of the plain form, the most stationary first, with a row for each. */
  vectors!: Dense;
}

/** y less its regression on the lagged partial sums of its own autoregression's residuals. It starts in the third period. */
function refine(y: Matrix): Matrix {
  const sums = cumulateRows(Basis.spanning(lagged(y, 1, 1)).residualsOf(lagged(y, 1, 0)));
  return Basis.spanning(lagged(sums, 1, 1)).residualsOf(lagged(y, 2, 0));
}

/**
 * Omega^(-1/2) (X Z' - n Psi') (Z Z')^(-1/2), whose squared singular values are the roots, and Omega's factor.
 * `errors` stand for X in the nuisance terms, and `increments` for the changes of Z.
 */
class Canonical {
  readonly whitened: Matrix;
  readonly root: Matrix;

  constructor(x: Matrix, z: Matrix, errors: Matrix, increments: Matrix, bandwidth: f64, periods: f64) {
    const share = 1 / <f64>errors.cols;
    const bias = oneSidedSum(stack(errors, increments), Kernel.Bartlett, bandwidth, 0).block(0, x.rows, x.rows, z.rows);
    const instruments = Basis.spanning(z);
    const omega = new Cholesky(scaleMatrix(longRunSum(errors, Kernel.Bartlett, bandwidth), share));
    const whitened = rowProducts(x, instruments.rows);
    if (instruments.size < z.rows || !omega.ok) whitened.flat().fill(NaN);
    else
      solveLower(
        omega.lower,
        addMatrix(whitened, -periods * share, transpose(solveLower(instruments.lower, transpose(bias)))),
      );
    this.whitened = whitened;
    this.root = omega.lower;
  }

  get ok(): bool {
    return !isNaN(this.whitened.get(0, 0));
  }

  /** The sum of the `count` smallest roots. */
  smallest(count: i32): f64 {
    if (!this.ok) return NaN;
    const roots = singularValues(this.whitened).values.part(this.whitened.rows - count, count);
    return dot(roots, roots);
  }
}

export function reversedStatistics(problem: ReversedProblem): ReversedRecord {
  const original = detrended(asMatrix(problem.y), problem.terms);
  const n = original.rows;
  const periods = original.cols;
  // The statistics do not change under any mixing of the series, and orthonormal ones keep the small roots accurate.
  const mixing = Basis.spanning(original);
  const y = mixing.rows;
  const x = lagged(y, 1, 0);
  const sums = lagged(cumulateRows(y.clone()), 1, 1);
  const errors = problem.refined ? refine(y) : y;
  const plain = new Canonical(x, sums, errors, errors, problem.bandwidth, periods);
  const statistics = Vector.uninitialized(n);
  const start = mark();
  for (let rank = 1; rank <= n; rank++) {
    if (rank === n || problem.family === LimitFamily.Reversed) statistics.set(rank - 1, plain.smallest(rank));
    else if (problem.family === LimitFamily.ReversedAugmented) {
      const trends = product(asMatrix(problem.trends).rowRange(0, n - rank), original);
      const own = problem.refined ? errors : x;
      const increments = stack(own, lagged(changesOf(trends), periods - 1 - own.cols, 0));
      statistics.set(
        rank - 1,
        new Canonical(x, stack(sums, lagged(trends, 1, 1)), own, increments, problem.bandwidth, periods).smallest(rank),
      );
    } else statistics.set(rank - 1, efficientStatistic(problem, original, rank));
    release(start);
  }
  const vectors = Matrix.zeros(n, n);
  if (plain.ok) {
    const directions = singularValues(plain.whitened).left;
    for (let i = 0; i < n; i++) vectors.row(i).copyFrom(directions.row(n - 1 - i));
    divideByLower(divideByLower(vectors, plain.root), mixing.lower);
  }
  return { statistics: toArray(statistics), vectors: toDense(vectors) };
}

/** From the residuals of the first series on the others, with leads and lags of their changes. */
function efficientStatistic(problem: ReversedProblem, y: Matrix, rank: i32): f64 {
  const first = problem.leads + 1;
  const length = y.cols - first - problem.leads;
  const regressors = leadsAndLags(
    y.rowRange(rank, y.rows - rank),
    problem.terms,
    problem.leads,
    problem.leads,
    first,
    length,
  );
  const residuals = Basis.spanning(regressors).residualsOf(y.block(0, first, rank, length));
  const series = detrended(y.block(0, first, y.rows, length), problem.terms);
  const sums = lagged(cumulateRows(series.clone()), 1, 1);
  const canonical = new Canonical(lagged(residuals, 1, 0), sums, residuals, series, problem.bandwidth, length);
  return innerProduct(canonical.whitened, canonical.whitened);
}
