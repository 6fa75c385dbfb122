// The common component L'F (N x T) of a standardized panel with gaps, from which those are filled (Bai and Ng 2021;
// Cahan, Bai and Ng 2023; see Ng and Scanlan 2023, section 2.2 and footnote 7). The TALL block is the series that have
// no gaps, and the WIDE block is the periods that have none. Both methods take F from the principal components of TALL.
// - Tall-project (TP) regresses each series on F over the periods in which that series is observed.
// - Tall-wide (TW) takes loadings from the principal components of WIDE, and rotates them to fit F.
// Series are rows, and NaN is missing.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Components } from "../../factor/components/drawn-components";
import { Basis } from "../../linalg/basis";
import { gatherRows, transpose } from "../../linalg/elementwise";
import { crossProduct, product } from "../../linalg/products";
import { gather, sum } from "../../linalg/vectors";
import { quantile, sort } from "../../statistics/quantile";
import { observedPeriods, projectGaps } from "./single-equation";

function completeRows(x: Matrix): Int32Array {
  const flags = new Int32Array(x.rows);
  for (let i = 0; i < x.rows; i++) flags[i] = i32(!isNaN(sum(x.row(i))));
  return positionsOf(flags);
}

/** Returns null if x has a lower rank than `count`. */
function componentsOf(x: Matrix, count: i32): Components | null {
  return Components.of(x, count, Matrix.zeros(0, x.rows));
}

/**
 * TP. The observed values are returned as they are. TALL must have a rank of at least `count`. Returns null if the
 * factors are collinear over some series' observed periods.
 */
export function tallProjectCommon(series: Dense, count: i32): Dense | null {
  const x = asMatrix(series);
  const factors = toDense(Components.ofSample(gatherRows(x, completeRows(x)), count).factors);
  const start = mark();
  for (let i = 0; i < x.rows; i++, release(start)) {
    const fit = projectGaps(factors, toArray(x.row(i)));
    if (fit === null) return null;
    x.row(i).copyFrom(asVector(fit.values));
  }
  return series;
}

/** TW. Returns null if either block has a lower rank than `count`. */
export function tallWideCommon(series: Dense, count: i32): Dense | null {
  const x = asMatrix(series);
  const completeSeries = completeRows(x);
  const tall = componentsOf(gatherRows(x, completeSeries), count);
  const wide = componentsOf(x.select(range(x.rows), completeRows(transpose(x))), count);
  if (tall === null || wide === null) return null;
  // The rotation H is the regression L_tall = H L_wide, over the series that both blocks have    (r x r)
  const sharedLoadings = Basis.spanning(wide.loadings.select(range(count), completeSeries));
  if (sharedLoadings.size < count) return null;
  const rotation = sharedLoadings.regressRows(tall.loadings);
  // (H L_wide)'F_tall    (N x T)
  return toDense(crossProduct(product(rotation, wide.loadings), tall.factors));
}

/** L'F from the principal components of a complete panel. Returns null if that has a lower rank than `count`. */
export function commonComponent(series: Dense, count: i32): Dense | null {
  const components = componentsOf(asMatrix(series), count);
  return components ? toDense(components.common()) : null;
}

/**
 * Replaces by NaN each value with |x - median| > ranges (Q3 - Q1), as FRED-MD does with ten ranges. If the quartiles
 * are equal, every other value would count as an outlier, so none does.
 */
export function maskOutliers(values: Float64Array, ranges: f64): Float64Array {
  const x = asVector(values);
  const sorted = sort(gather(x, observedPeriods(x)));
  if (sorted.length === 0) return values;
  const median = quantile(sorted, 0.5);
  const spread = quantile(sorted, 0.75) - quantile(sorted, 0.25);
  for (let t = 0; t < x.length; t++) if (spread > 0 && abs(x.get(t) - median) > ranges * spread) x.set(t, NaN);
  return values;
}
