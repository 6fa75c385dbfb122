// Tests for the number of stochastic trends in N series (Nyblom and Harvey 2000, 2001; Moauro and Savio 2001,
// section 4). With e(t), t = 1, ..., n, the residuals from the deterministic terms and c(t) their partial sums,
//   C = sum of c(t) c(t)' / n^2,
//   S = sum over |j| <= m of (1 - |j| / (m + 1)) G(j),    G(j) = sum of e(t) e(t - j)' / n.
// The statistic for R common trends, against more, is the sum of the N - R smallest eigenvalues of S^-1 C.
//   Level (RW)      e is the series less their means.
//   Drift (RWD)     e is the series less a line.
//   Smooth (IRW)    e is the series less a line, c is summed twice, and C is divided by n^4.
//   Slope (DRW)     e is the first differences less their means.
// Moauro and Savio print the IRW statistic with n^2 and demeaned data, but their table 1 reproduces only as above.
// Their formula for S omits the lag of its second factor.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, cumulateRows, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { sum } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { changesOf } from "../../statistics/lags";
import { longRunSum } from "../../statistics/long-run";
import { detrended } from "../../timeseries/unit-root/unit-root";
import { TrendTest } from "./kinds";

/** The powers of time in a constant, and in a line. */
const CONSTANT_TERMS = 1;
const LINE_TERMS = 2;

/** Returns (1 + L + ... + L^(s - 1)) y, which makes a seasonal of s seasons stationary, and has s - 1 fewer periods. */
function seasonalSums(y: Matrix, seasons: i32): Matrix {
  const periods = y.cols - seasons + 1;
  const sums = y.block(0, 0, y.rows, periods).clone();
  for (let j = 1; j < seasons; j++) addMatrix(sums, 1, y.block(0, j, y.rows, periods));
  return sums;
}

function residualsFor(test: TrendTest, y: Matrix): Matrix {
  const hasLine = test === TrendTest.Smooth || test === TrendTest.Drift;
  return detrended(test === TrendTest.Slope ? changesOf(y) : y, hasLine ? LINE_TERMS : CONSTANT_TERMS);
}

/**
 * Returns the statistics for R = 0, ..., N - 1, or null if the residuals are collinear. The series are rows, `seasons`
 * is one if they have no seasonal, and `lags` is m.
 */
export function commonTrendsStatistics(series: Dense, test: TrendTest, seasons: i32, lags: i32): Float64Array | null {
  const e = residualsFor(test, seasonalSums(asMatrix(series), seasons));
  const n = <f64>e.cols;
  // S    (N x N)
  const longRunVariance = new Cholesky(scaleMatrix(longRunSum(e, Kernel.Bartlett, lags + 1), 1 / n));
  if (!longRunVariance.ok) return null;
  // c / n, or the double partial sums over n^2    (N x n)
  const partialSums = scaleMatrix(cumulateRows(e), 1 / n);
  if (test === TrendTest.Smooth) scaleMatrix(cumulateRows(partialSums), 1 / n);
  // The eigenvalues of S^-1 C come largest first.
  const eigenvalues = generalizedEigen(rowGram(partialSums), longRunVariance).values;
  const statistics = Vector.uninitialized(eigenvalues.length);
  for (let trends = 0; trends < eigenvalues.length; trends++)
    statistics.set(trends, sum(eigenvalues.part(trends, eigenvalues.length - trends)));
  return toArray(statistics);
}
