// The minimum covariance determinant (MCD), by the FAST-MCD algorithm of Rousseeuw and Van Driessen (1999). The data are
// p x n, with a column for each point. The raw MCD is the mean m and covariance S of the h points for which det S is least.
//
// The paper takes 500 starts and keeps 10. We take 100 and keep 5, since p is only the number of principal components,
// and do without its partition of large samples. A start whose points are singular is dropped rather than enlarged.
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
import { orderStatistic } from "../quantile";

/** The share h / n of the points that the MCD covers. It withstands the other quarter being outliers. */
const COVERAGE: f64 = 0.75;
/** The random starts, and the concentration steps that each is given. */
const STARTS = 100;
const FIRST_STEPS = 2;
/** The best starts, which are then given up to this many steps. */
const FINALISTS = 5;
const MOST_STEPS = 100;
/** A covariance is singular if a pivot has shrunk to this share of its variance. */
const LEAST_PIVOT: f64 = 1e-12;

/** Returns h, which is never below (n + p + 1) / 2, the choice that withstands the most outliers. */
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

/** Returns a copy of the points, each less the center. */
export function lessCenter(x: Matrix, center: Vector): Matrix {
  const centered = x.clone();
  for (let i = 0; i < x.rows; i++) shift(centered.row(i), -center.get(i));
  return centered;
}

/** Returns the squared length of each column. */
export function columnSquares(x: Matrix): Vector {
  const squares = Vector.zeros(x.cols);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    addScaled(squares, 1, multiply(x.row(i), x.row(i)));
    release(start);
  }
  return squares;
}

/** The mean m and covariance S of a subset of the points. */
@final
export class Ellipsoid {
  private constructor(
    readonly center: Vector,
    readonly covariance: Matrix,
    /** L, with L L' = S    (p x p) */
    private readonly root: Matrix,
  ) {}

  /** The members are positions of columns. Returns null if those points lie in a hyperplane. */
  static of(x: Matrix, members: Int32Array): Ellipsoid | null {
    const center = Vector.uninitialized(x.rows);
    const centered = centeredColumns(x, members, center);
    const covariance = scaleMatrix(rowGram(centered), 1 / <f64>(members.length - 1));
    const root = smallCholesky(covariance.clone(), LEAST_PIVOT);
    if (root === null) return null;
    return new Ellipsoid(center, covariance, root);
  }

  /** log det S, which rises with the volume of the ellipsoid. */
  get logVolume(): f64 {
    return logDeterminant(this.root);
  }

  /** Returns d^2 = (x - m)' S^-1 (x - m) for each point, as the squared length of L^-1 (x - m). */
  squaredDistances(x: Matrix): Vector {
    return columnSquares(solveLower(this.root, lessCenter(x, this.center)));
  }
}

/**
 * Takes the h points nearest to the ellipsoid of p + 1 random ones, and then at most `steps` concentration steps: each moves
 * to the h points that are nearest by the last m and S, which never raises det S. The same `start` draws the same points.
 */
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

/** The raw MCD. Every start gets a few steps, and only the best are run again until they converge. */
function fastMcd(x: Matrix, stream: Stream): Ellipsoid | null {
  const seed = stream.bits();
  const negativeLogVolumes = Vector.uninitialized(STARTS);
  const start = mark();
  for (let i = 0; i < STARTS; i++) {
    const ellipsoid = concentrate(x, seed, i, FIRST_STEPS);
    negativeLogVolumes.set(i, ellipsoid === null ? -Infinity : -ellipsoid.logVolume);
    release(start);
  }
  const smallestFirst = descendingOrder(negativeLogVolumes);
  let best: Ellipsoid | null = null;
  for (let i = 0; i < FINALISTS; i++) {
    const ellipsoid = concentrate(x, seed, smallestFirst[i], MOST_STEPS);
    if (ellipsoid !== null && (best === null || ellipsoid.logVolume < best.logVolume)) best = ellipsoid;
  }
  return best;
}

/** What the squared distances d^2 would be for normal data, where they are chi-squared with p degrees of freedom. */
export class NormalCutoffs {
  /** Their quantile at the share of the points that the MCD covers. */
  coverage: f64;
  /** Their 97.5% point, beyond which a point is an outlier. */
  outlying: f64;
  /** The factor that makes the covariance of the points within that cutoff consistent. */
  consistency: f64;
}

/**
 * The mean and covariance of all the points that the raw MCD does not flag as outliers. Returns null if most points lie
 * in a hyperplane. Only `covariance` has the consistency factor; the result's distances and volume are without it.
 */
export function reweightedMcd(x: Matrix, cutoffs: NormalCutoffs, stream: Stream): Ellipsoid | null {
  const raw = fastMcd(x, stream);
  if (raw === null) return null;
  const distances = raw.squaredDistances(x);
  // The raw S is too small. This factor puts the h-th smallest d^2 at its quantile for normal data.
  const rawConsistency = orderStatistic(distances.clone(), coveredCount(x.cols, x.rows) - 1) / cutoffs.coverage;
  const reweighted = Ellipsoid.of(x, positionsUpTo(distances, rawConsistency * cutoffs.outlying));
  if (reweighted !== null) scaleMatrix(reweighted.covariance, cutoffs.consistency);
  return reweighted;
}
