// The posterior summaries of each parameter: its moments, its highest-density interval (Chen and Shao 1999), and the
// rank-normalized diagnostics of Vehtari, Gelman, Simpson, Carpenter and Burkner (2021).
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
/** The tail effective size is the smaller of the sizes for these two quantiles. */
const LOWER_TAIL: f64 = 0.05;
const UPPER_TAIL: f64 = 0.95;

/** The effective sample size of the indicator that a draw is at most `bound`. */
function tailSize(x: Vector, chains: i32, bound: f64): f64 {
  const below = Vector.uninitialized(x.length);
  for (let i = 0; i < x.length; i++) below.set(i, f64(x.get(i) <= bound));
  return new SplitChains(below, chains).effectiveSize();
}

/** The larger of two numbers. If one is NaN, the other is returned. */
function larger(a: f64, b: f64): f64 {
  return isNaN(a) || b > a ? b : a;
}

function smaller(a: f64, b: f64): f64 {
  return -larger(-a, -b);
}

/** R-hat is the larger of that of the draws and that of their distances from the median, which sees unequal spreads. */
function diagnose(summary: Vector, x: Vector, order: Int32Array, sorted: Vector, chains: i32, scores: Vector): void {
  const bulk = new SplitChains(normalizeRanks(x.clone(), order, scores), chains);
  const folded = Vector.uninitialized(x.length);
  for (let i = 0; i < x.length; i++) folded.set(i, abs(x.get(i) - summary.get(Summary.Median)));
  // The distances fall from both ends of the sorted draws toward the middle, so a merge puts them in order.
  const foldedOrder = new Int32Array(x.length);
  for (let r = x.length - 1, low = 0, high = r; r >= 0; r--)
    foldedOrder[r] = folded.get(order[low]) > folded.get(order[high]) ? order[low++] : order[high--];
  const spread = new SplitChains(normalizeRanks(folded, foldedOrder, scores), chains);
  summary.set(Summary.RHat, larger(bulk.rHat, spread.rHat));
  summary.set(Summary.BulkSize, bulk.effectiveSize());
  const lowerSize = tailSize(x, chains, quantile(sorted, LOWER_TAIL));
  const upperSize = tailSize(x, chains, quantile(sorted, UPPER_TAIL));
  summary.set(Summary.TailSize, smaller(lowerSize, upperSize));
}

function summarize(summary: Vector, x: Vector, chains: i32, level: f64, scores: Vector): void {
  const n = x.length;
  let positive = 0;
  let negative = 0;
  let differing = 0;
  for (let i = 0; i < n; i++) {
    positive += i32(x.get(i) > 0);
    negative += i32(x.get(i) < 0);
    differing += i32(x.get(i) !== x.get(0));
  }
  // If all draws are equal, their value is the mean, the median and both ends of the interval, and there are no diagnostics.
  summary.fill(NaN).part(0, Summary.NotZero).fill(x.get(0));
  summary.set(Summary.Deviation, 0);
  summary.set(Summary.NotZero, <f64>(positive + negative) / <f64>n);
  summary.set(Summary.Positive, <f64>positive / <f64>n);
  if (differing === 0) return;
  const order = ascendingOrder(x);
  const sorted = gather(x, order);
  // The interval is the shortest run of ceil(level n) sorted draws.
  const reach = min(<i32>ceil(level * <f64>n), n) - 1;
  let first = 0;
  for (let i = 1; i + reach < n; i++)
    if (sorted.get(i + reach) - sorted.get(i) < sorted.get(first + reach) - sorted.get(first)) first = i;
  summary.set(Summary.Lower, sorted.get(first));
  summary.set(Summary.Upper, sorted.get(first + reach));
  summary.set(Summary.Median, quantile(sorted, 0.5));
  diagnose(summary, x, order, sorted, chains, scores);
  summary.set(Summary.Mean, demean(x));
  summary.set(Summary.Deviation, norm(x) / sqrt(<f64>(n - 1)));
}

/** Returns a row of `Summary` for each column of the draws, in which one chain follows another. `scores` are those of `normalizeRanks`. */
export function summarizeChains(record: Dense, chains: i32, level: f64, scores: Float64Array): Dense {
  const draws = asMatrix(record);
  const summary = Matrix.uninitialized(draws.cols, Summary.Count);
  const start = mark();
  for (let first = 0; first < draws.cols; first += STRIP) {
    const strip = transpose(draws.block(0, first, draws.rows, min(STRIP, draws.cols - first)));
    const inner = mark();
    for (let j = 0; j < strip.rows; j++) {
      summarize(summary.row(first + j), strip.row(j), chains, level, asVector(scores));
      release(inner);
    }
    release(start);
  }
  return toDense(summary);
}
