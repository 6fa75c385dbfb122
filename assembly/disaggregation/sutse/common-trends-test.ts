// The statistics of Nyblom and Harvey (2000, 2001), with a long-run variance.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { cumulateRows, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { sum } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { longRunSum } from "../../statistics/long-run";
import { detrended } from "../../timeseries/unit-root/unit-root";

/** For 0, 1, ... common trends, after `terms` powers of time, from residuals summed `sums` times. Null if the series are collinear. */
export function commonTrendsStatistics(series: Dense, terms: i32, sums: i32, lags: i32): Float64Array | null {
  const e = detrended(asMatrix(series), terms);
  const n = <f64>e.cols;
  const variance = new Cholesky(scaleMatrix(longRunSum(e, Kernel.Bartlett, lags + 1), 1 / n));
  if (!variance.ok) return null;
  for (let j = 0; j < sums; j++) scaleMatrix(cumulateRows(e), 1 / n);
  const values = generalizedEigen(rowGram(e), variance).values;
  const statistics = Vector.uninitialized(values.length);
  for (let trends = 0; trends < values.length; trends++)
    statistics.set(trends, sum(values.part(trends, values.length - trends)));
  return toArray(statistics);
}
