// The sums from which the within estimate and its robust standard error follow, in the symbols of dynamic-panel.ts.
// Five sums give the error at any estimate, so a draw needs no second pass once its estimate is known.
// A panel has a row for each period and an even number of columns, so that two units share each SIMD vector.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { multiplyAdd, sumLanes } from "../../linalg/contiguous";

/** The sums of x^2, x z, x^2 z^2, x^3 z and x^4, where x is the lag and z the outcome, each less its unit's mean. */
export enum WithinSum {
  XX,
  XZ,
  XXZZ,
  XXXZ,
  XXXX,
  Count,
}

/** The bytes of one value for each of two units. */
const PAIR_BYTES: usize = 16;

/** sum x z / sum x^2 */
export function withinEstimate(sums: Vector): f64 {
  return sums.get(WithinSum.XZ) / sums.get(WithinSum.XX);
}

/**
 * sqrt(sum x^2 (z - c x)^2) / sum x^2, the standard error at the estimate c that equation (1.4) implies.
 * As printed there, the residual starts with the lag. That is a slip for the outcome.
 */
export function robustError(sums: Vector, c: f64): f64 {
  const scoreSquares = sums.get(WithinSum.XXZZ) - c * (2 * sums.get(WithinSum.XXXZ) - c * sums.get(WithinSum.XXXX));
  return sqrt(max(scoreSquares, 0)) / sums.get(WithinSum.XX);
}

@inline
function addTo(target: usize, terms: v128): void {
  v128.store(target, f64x2.add(v128.load(target), terms));
}

/**
 * Adds the terms of two units to the five sums, which lie `sumStep` bytes apart. `lag` and `outcome` point at
 * the units' first period, and later periods follow `step` bytes apart.
 */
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
  addTo(sums + <usize>WithinSum.XX * sumStep, xx);
  addTo(sums + <usize>WithinSum.XZ * sumStep, xz);
  addTo(sums + <usize>WithinSum.XXZZ * sumStep, xxzz);
  addTo(sums + <usize>WithinSum.XXXZ * sumStep, xxxz);
  addTo(sums + <usize>WithinSum.XXXX * sumStep, xxxx);
}

/** Returns the five sums of each unit as a column. The lags must have had their units' means taken out; the outcomes need not. */
export function unitSums(lags: Matrix, outcomes: Matrix): Matrix {
  const sums = Matrix.zeros(WithinSum.Count, lags.cols);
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
 * A draw of the recursive design, y*_it = slope y*_i,t-1 + residual_it eta_it from y*_i0 = 0. It generates two panels
 * from the same multipliers eta, each with its own slope and residuals.
 */
@final
export class RecursiveDraw {
  /** The five sums of the first panel. */
  readonly sums: Vector;
  /** The within estimate of the second panel, equation (1.2). */
  readonly secondEstimate: f64;

  constructor(slope: f64, residuals: Matrix, secondSlope: f64, secondResiduals: Matrix, eta: Vector) {
    const periods = residuals.rows;
    const rowBytes = (<usize>residuals.cols) << 3;
    // The first panel's path is kept for two units at a time. The second panel needs only running sums.
    const path = Matrix.zeros(periods + 1, 2).data;
    const sumsByLane = Matrix.zeros(WithinSum.Count, 2);
    const secondByLane = Matrix.zeros(WithinSum.Count, 2);
    const perPeriod = f64x2.splat(1 / <f64>periods);
    const slopes = f64x2.splat(slope);
    const secondSlopes = f64x2.splat(secondSlope);
    const first = residuals.data;
    const second = secondResiduals.data;
    const multipliers = eta.data;
    for (let unit: usize = 0; unit < rowBytes; unit += PAIR_BYTES) {
      // y and w are the latest values of the two panels. The totals are those of their lags.
      let y = f64x2.splat(0);
      let w = y;
      let yTotal = y;
      let wTotal = y;
      let wSquares = y;
      let wCross = y;
      const end = path + <usize>(periods + 1) * PAIR_BYTES;
      for (let at = unit, to = path + PAIR_BYTES; to < end; at += rowBytes, to += PAIR_BYTES) {
        const multiplier = v128.load(multipliers + at);
        yTotal = f64x2.add(yTotal, y);
        y = multiplyAdd(f64x2.mul(multiplier, v128.load(first + at)), slopes, y);
        v128.store(to, y);
        const next = multiplyAdd(f64x2.mul(multiplier, v128.load(second + at)), secondSlopes, w);
        wTotal = f64x2.add(wTotal, w);
        wSquares = multiplyAdd(wSquares, w, w);
        wCross = multiplyAdd(wCross, w, next);
        w = next;
      }
      // A path starts at zero, so the total of its outcomes is that of its lags plus its last value.
      const wMean = f64x2.mul(wTotal, perPeriod);
      addTo(secondByLane.at(WithinSum.XX), f64x2.sub(wSquares, f64x2.mul(wMean, wTotal)));
      addTo(secondByLane.at(WithinSum.XZ), f64x2.sub(wCross, f64x2.mul(wMean, f64x2.add(wTotal, w))));
      const lagMean = f64x2.mul(yTotal, perPeriod);
      const outcomeMean = f64x2.mul(f64x2.add(yTotal, y), perPeriod);
      addPair(sumsByLane.data, PAIR_BYTES, path, path + PAIR_BYTES, PAIR_BYTES, periods, lagMean, outcomeMean);
    }
    this.sums = addLanes(sumsByLane);
    this.secondEstimate = withinEstimate(addLanes(secondByLane));
  }
}

function addLanes(byLane: Matrix): Vector {
  const sums = Vector.uninitialized(byLane.rows);
  for (let k = 0; k < sums.length; k++) sums.set(k, sumLanes(v128.load(byLane.at(k))));
  return sums;
}
