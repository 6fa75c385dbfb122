// The minimum covariance determinant: the mean and covariance of the most concentrated part of the data. Variables are rows.
import { mark, release } from "../../core/arena";
import { descendingOrder, positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { logDeterminant } from "../../linalg/cholesky";
import { gatherColumnsInto, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { smallCholesky } from "../../linalg/small";
import { solveLower } from "../../linalg/triangular";
import { addScaled, demean, multiply, shift } from "../../linalg/vectors";
import { drawPositions } from "../../random/positions";
import { Stream } from "../../random/stream";
import { orderStatistic, sort } from "../quantile";

/** The share of the data that counts. */
const COVERAGE: f64 = 0.75;
const STARTS = 100;
const FINALISTS = 5;
const MOST_STEPS = 100;

export function coveredCount(n: i32, variables: i32): i32 {
  return max(<i32>ceil(COVERAGE * <f64>n), (n + variables + 1) >> 1);
}

/** The positions of the values up to `bound`. */
export function positionsUpTo(values: Vector, bound: f64): Int32Array {
  const flags = new Int32Array(values.length);
  for (let t = 0; t < values.length; t++) flags[t] = i32(values.get(t) <= bound);
  return positionsOf(flags);
}

/** The positions of the `count` least values, and of any that tie with the last. */
export function leastPositions(values: Vector, count: i32): Int32Array {
  return positionsUpTo(values, orderStatistic(values.clone(), count - 1));
}

/** A copy of some columns less their mean, which is written to `center`. */
export function centeredColumns(x: Matrix, members: Int32Array, center: Vector): Matrix {
  const part = gatherColumnsInto(Matrix.uninitialized(x.rows, members.length), x, members);
  for (let i = 0; i < x.rows; i++) center.set(i, demean(part.row(i)));
  return part;
}

export function lessCenter(x: Matrix, center: Vector): Matrix {
  const centered = x.clone();
  for (let i = 0; i < x.rows; i++) shift(centered.row(i), -center.get(i));
  return centered;
}

export function columnSquares(x: Matrix): Vector {
  const squares = Vector.zeros(x.cols);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    addScaled(squares, 1, multiply(x.row(i), x.row(i)));
    release(start);
  }
  return squares;
}

/** Each value's distance from the MCD's center in units of its scale, which is not made consistent. Null if that scale is zero. */
export function univariateOutlyingness(x: Vector): Vector | null {
  const sorted = sort(x.clone());
  const h = coveredCount(x.length, 1);
  const middle = sorted.get(x.length >> 1);
  // Every window holds the middle, so sums that run outward from it keep far values from swamping near ones.
  const sums = Matrix.zeros(2, x.length + 1);
  for (let t = x.length >> 1; t < x.length; t++) setSums(sums, t + 1, t, 1, sorted.get(t) - middle);
  for (let t = (x.length >> 1) - 1; t >= 0; t--) setSums(sums, t, t + 1, -1, sorted.get(t) - middle);
  let least = Infinity;
  let center = middle;
  for (let t = 0; t + h <= x.length; t++) {
    const mean = (sums.get(0, t + h) - sums.get(0, t)) / <f64>h;
    const variance = (sums.get(1, t + h) - sums.get(1, t)) / <f64>h - mean * mean;
    if (variance >= least) continue;
    least = variance;
    center = middle + mean;
  }
  if (!(least > 0)) return null;
  for (let t = 0, inverse = 1 / sqrt(least); t < x.length; t++) sorted.set(t, abs(x.get(t) - center) * inverse);
  return sorted;
}

@inline
function setSums(sums: Matrix, to: i32, from: i32, sign: f64, value: f64): void {
  sums.set(0, to, sums.get(0, from) + sign * value);
  sums.set(1, to, sums.get(1, from) + sign * value * value);
}

@final
export class Ellipsoid {
  private constructor(
    readonly center: Vector,
    readonly covariance: Matrix,
    private readonly root: Matrix,
  ) {}

  /** Null if the members lie in a plane. */
  static of(x: Matrix, members: Int32Array): Ellipsoid | null {
    const center = Vector.uninitialized(x.rows);
    const covariance = scaleMatrix(rowGram(centeredColumns(x, members, center)), 1 / <f64>(members.length - 1));
    const root = smallCholesky(covariance.clone(), 1e-12);
    if (root === null) return null;
    return new Ellipsoid(center, covariance, root);
  }

  get logVolume(): f64 {
    return logDeterminant(this.root);
  }

  squaredDistances(x: Matrix): Vector {
    return columnSquares(solveLower(this.root, lessCenter(x, this.center)));
  }
}

/** From a random start, moves to the h nearest points while the volume falls, at most `steps` times. */
function concentrate(x: Matrix, seed: u64, start: i32, steps: i32): Ellipsoid | null {
  const h = coveredCount(x.cols, x.rows);
  let ellipsoid = Ellipsoid.of(x, drawPositions(new Stream(seed, start), x.cols, x.rows + 1));
  for (let step = 0; step <= steps && ellipsoid !== null; step++) {
    const next = Ellipsoid.of(x, leastPositions(ellipsoid.squaredDistances(x), h));
    if (next !== null && step > 0 && next.logVolume >= ellipsoid.logVolume) break;
    ellipsoid = next;
  }
  return ellipsoid;
}

/** Quantiles of chi-squared with as many degrees as variables, and what makes a covariance within the second consistent. */
export class NormalCutoffs {
  coverage: f64;
  outlying: f64;
  consistency: f64;
}

/** FAST-MCD (Rousseeuw and Van Driessen 1999), and then the moments of all points that it does not flag. Null if most lie in a plane. */
export function reweightedMcd(x: Matrix, cutoffs: NormalCutoffs, stream: Stream): Ellipsoid | null {
  const seed = stream.bits();
  const tightness = Vector.uninitialized(STARTS);
  const start = mark();
  for (let i = 0; i < STARTS; i++) {
    const ellipsoid = concentrate(x, seed, i, 2);
    tightness.set(i, ellipsoid === null ? -Infinity : -ellipsoid.logVolume);
    release(start);
  }
  const order = descendingOrder(tightness);
  let best: Ellipsoid | null = null;
  for (let i = 0; i < FINALISTS; i++) {
    const ellipsoid = concentrate(x, seed, order[i], MOST_STEPS);
    if (ellipsoid !== null && (best === null || ellipsoid.logVolume < best.logVolume)) best = ellipsoid;
  }
  if (best === null) return null;
  const distances = best.squaredDistances(x);
  const unit = orderStatistic(distances.clone(), coveredCount(x.cols, x.rows) - 1) / cutoffs.coverage;
  const reweighted = Ellipsoid.of(x, positionsUpTo(distances, unit * cutoffs.outlying));
  if (reweighted !== null) scaleMatrix(reweighted.covariance, cutoffs.consistency);
  return reweighted;
}
