// The sums from which the within estimator and its robust error follow. Panels have a row for each period
// and an even number of columns, so that units fill SIMD lanes.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { multiplyAdd, sumLanes } from "../../linalg/contiguous";

/** For a lag x and an outcome z, each less its unit's mean: the sums of x^2, x z, x^2 z^2, x^3 z and x^4. */
export const SUMS = 5;

/** The robust standard error at the slope c: the root of the sum of x^2 (z - c x)^2, over that of x^2. */
export function robustError(sums: Vector, c: f64): f64 {
  return sqrt(max(sums.get(2) - c * (2 * sums.get(3) - c * sums.get(4)), 0)) / sums.get(0);
}

@inline
function addTo(target: usize, terms: v128): void {
  v128.store(target, f64x2.add(v128.load(target), terms));
}

/** Adds a pair of units to sums that are `sumStep` bytes apart. Their periods are `step` bytes apart. */
@inline
function addPair(
  sums: usize,
  sumStep: usize,
  lag: usize,
  outcome: usize,
  step: usize,
  periods: i32,
  lagMean: v128,
  outcomeMean: v128,
): void {
  let xx = f64x2.splat(0);
  let xz = xx;
  let xxzz = xx;
  let xxxz = xx;
  let xxxx = xx;
  for (const end = lag + step * periods; lag < end; lag += step, outcome += step) {
    const x = f64x2.sub(v128.load(lag), lagMean);
    const square = f64x2.mul(x, x);
    const cross = f64x2.mul(x, f64x2.sub(v128.load(outcome), outcomeMean));
    xx = f64x2.add(xx, square);
    xz = f64x2.add(xz, cross);
    xxzz = multiplyAdd(xxzz, cross, cross);
    xxxz = multiplyAdd(xxxz, square, cross);
    xxxx = multiplyAdd(xxxx, square, square);
  }
  addTo(sums, xx);
  addTo(sums + sumStep, xz);
  addTo(sums + 2 * sumStep, xxzz);
  addTo(sums + 3 * sumStep, xxxz);
  addTo(sums + 4 * sumStep, xxxx);
}

/** A column of sums for each unit. The lags have no means. */
export function unitSums(lags: Matrix, outcomes: Matrix): Matrix {
  const sums = Matrix.zeros(SUMS, lags.cols);
  const rowBytes = (<usize>lags.cols) << 3;
  for (let i = 0; i < lags.cols; i += 2) {
    let total = f64x2.splat(0);
    for (let t = 0; t < lags.rows; t++) total = f64x2.add(total, v128.load(outcomes.at(t, i)));
    const mean = f64x2.div(total, f64x2.splat(lags.rows));
    addPair(sums.at(0, i), rowBytes, lags.at(0, i), outcomes.at(0, i), rowBytes, lags.rows, f64x2.splat(0), mean);
  }
  return sums;
}

/**
 * Two panels y(t) = slope y(t - 1) + errors v from the same multipliers: all sums of the first, and the estimate of the second.
 * They start at zero, as deviations from each unit's mean, which stay defined at a unit root.
 */
@final
export class RecursiveDraw {
  readonly sums: Vector;
  readonly secondEstimate: f64;

  constructor(slope: f64, errors: Matrix, secondSlope: f64, secondErrors: Matrix, v: Vector) {
    const periods = errors.rows;
    const rowBytes = (<usize>errors.cols) << 3;
    const path = Matrix.zeros(periods + 1, 2).data;
    const totals = Matrix.zeros(SUMS + 2, 2);
    const share = f64x2.splat(1 / <f64>periods);
    const slopes = f64x2.splat(slope);
    const secondSlopes = f64x2.splat(secondSlope);
    const first = errors.data;
    const second = secondErrors.data;
    const weights = v.data;
    for (let unit: usize = 0; unit < rowBytes; unit += 16) {
      let y = f64x2.splat(0);
      let other = y;
      let total = y;
      let otherTotal = y;
      let squares = y;
      let cross = y;
      for (let at = unit, to = path + 16, end = to + (periods << 4); to < end; at += rowBytes, to += 16) {
        const weight = v128.load(weights + at);
        total = f64x2.add(total, y);
        y = multiplyAdd(f64x2.mul(weight, v128.load(first + at)), slopes, y);
        v128.store(to, y);
        const next = multiplyAdd(f64x2.mul(weight, v128.load(second + at)), secondSlopes, other);
        otherTotal = f64x2.add(otherTotal, other);
        squares = multiplyAdd(squares, other, other);
        cross = multiplyAdd(cross, other, next);
        other = next;
      }
      const otherMean = f64x2.mul(otherTotal, share);
      addTo(totals.at(SUMS), f64x2.sub(squares, f64x2.mul(otherMean, otherTotal)));
      addTo(totals.at(SUMS + 1), f64x2.sub(cross, f64x2.mul(otherMean, f64x2.add(otherTotal, other))));
      addPair(
        totals.data,
        16,
        path,
        path + 16,
        16,
        periods,
        f64x2.mul(total, share),
        f64x2.mul(f64x2.add(total, y), share),
      );
    }
    const sums = Vector.uninitialized(SUMS + 2);
    for (let k = 0; k < sums.length; k++) sums.set(k, sumLanes(v128.load(totals.at(k))));
    this.sums = sums;
    this.secondEstimate = sums.get(SUMS + 1) / sums.get(SUMS);
  }
}
