import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { transpose } from "../linalg/elementwise";
import { demean, gather, norm } from "../linalg/vectors";
import { quantile } from "../statistics/quantile";
import { normalizeRanks, SplitChains } from "./diagnostics";
import { Summary } from "./kinds";
import { ascendingOrder } from "./ordering";

/** Columns are copied this many at a time, a cache line's worth. */
const STRIP = 8;

function tailSize(x: Vector, chains: i32, bound: f64): f64 {
  const below = Vector.uninitialized(x.length);
  for (let i = 0; i < x.length; i++) below.set(i, f64(x.get(i) <= bound));
  return new SplitChains(below, chains).effectiveSize();
}

/** The larger of two that may be NaN. */
function larger(a: f64, b: f64): f64 {
  return isNaN(a) || b > a ? b : a;
}

function diagnose(found: Vector, x: Vector, order: Int32Array, sorted: Vector, chains: i32, scores: Vector): void {
  const bulk = new SplitChains(normalizeRanks(x.clone(), order, scores), chains);
  const folded = Vector.uninitialized(x.length);
  for (let i = 0; i < x.length; i++) folded.set(i, abs(x.get(i) - found.get(Summary.Median)));
  // The distances from the median fall toward the middle of the order, from both its ends.
  const foldedOrder = new Int32Array(x.length);
  for (let r = x.length - 1, low = 0, high = r; r >= 0; r--)
    foldedOrder[r] = folded.get(order[low]) > folded.get(order[high]) ? order[low++] : order[high--];
  found.set(Summary.RHat, larger(bulk.rHat, new SplitChains(normalizeRanks(folded, foldedOrder, scores), chains).rHat));
  found.set(Summary.BulkSize, bulk.effectiveSize());
  found.set(
    Summary.TailSize,
    -larger(-tailSize(x, chains, quantile(sorted, 0.05)), -tailSize(x, chains, quantile(sorted, 0.95))),
  );
}

function summarize(found: Vector, x: Vector, chains: i32, level: f64, scores: Vector): void {
  const n = x.length;
  let positive = 0;
  let negative = 0;
  let differing = 0;
  for (let i = 0; i < n; i++) {
    positive += i32(x.get(i) > 0);
    negative += i32(x.get(i) < 0);
    differing += i32(x.get(i) !== x.get(0));
  }
  found.fill(NaN).part(0, Summary.NotZero).fill(x.get(0));
  found.set(Summary.Deviation, 0);
  found.set(Summary.NotZero, <f64>(positive + negative) / <f64>n);
  found.set(Summary.Positive, <f64>positive / <f64>n);
  if (differing === 0) return;
  const order = ascendingOrder(x);
  const sorted = gather(x, order);
  const reach = min(<i32>ceil(level * <f64>n), n) - 1;
  let first = 0;
  for (let i = 1; i + reach < n; i++)
    if (sorted.get(i + reach) - sorted.get(i) < sorted.get(first + reach) - sorted.get(first)) first = i;
  found.set(Summary.Lower, sorted.get(first));
  found.set(Summary.Upper, sorted.get(first + reach));
  found.set(Summary.Median, quantile(sorted, 0.5));
  diagnose(found, x, order, sorted, chains, scores);
  found.set(Summary.Mean, demean(x));
  found.set(Summary.Deviation, norm(x) / sqrt(<f64>(n - 1)));
}

/** A row for each column of the draws, whose chains follow one another. `scores` are as in normalizeRanks. */
export function summarizeChains(record: Dense, chains: i32, level: f64, scores: Float64Array): Dense {
  const draws = asMatrix(record);
  const found = Matrix.uninitialized(draws.cols, Summary.Count);
  const start = mark();
  for (let first = 0; first < draws.cols; first += STRIP) {
    const strip = transpose(draws.block(0, first, draws.rows, min(STRIP, draws.cols - first)));
    const inner = mark();
    for (let j = 0; j < strip.rows; j++) {
      summarize(found.row(first + j), strip.row(j), chains, level, asVector(scores));
      release(inner);
    }
    release(start);
  }
  return toDense(found);
}
