// The exact diffuse start, for one observation at a time (Koopman and Durbin 2000; Durbin and Koopman 2012, chapter 5).
// The state's covariance is P_* + k P_inf as k goes to infinity. An observation with F_inf = z'P_inf z > 0 gives
//   K0 = P_inf z / F_inf,   P_inf <- P_inf - K0 K0'F_inf.
// We depart from the paper in holding P_inf as B'B, with a row of B for each diffuse direction. Such an observation
// resolves one direction and removes one row, so the rank falls exactly, and no tolerance has to decide when P_inf is zero.
// Cancellation is judged element by element, so the units of states and observations do not matter.
import { unlessCancelled } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { rotateAt } from "../linalg/contiguous";
import { largestElement } from "../linalg/elementwise";
import { SparseMatrix } from "../linalg/sparse";
import { scale, swap } from "../linalg/vectors";

/** B carries the error of earlier cancellations, so B z is given a wider margin than its elements. */
const EXPOSURE_MARGIN: f64 = 100;

/** What the smoother needs of an observation that resolved a diffuse direction. */
@final
export class Resolution {
  /** K1 = (P z - K0 F) / F_inf */
  correction: Vector = Vector.zeros(0);
  /** F = z'P z + h */
  finiteVariance: f64 = 0;

  constructor(
    /** w = B z */
    readonly exposure: Vector,
    /** F_inf = w'w */
    readonly variance: f64,
    /** K0 = B'w / F_inf */
    readonly gain: Vector,
    /** G, whose rows are orthonormal and orthogonal to w */
    readonly survivors: Matrix,
    /** G B, the directions that are diffuse after the observation */
    readonly remaining: Matrix,
  ) {}
}

/** The diffuse part of one period. */
@final
export class DiffuseStep {
  /** B after the period's observations. */
  filtered: Matrix;
  /** Null for an observation that met no diffuse direction. */
  readonly resolutions: StaticArray<Resolution | null>;

  constructor(
    readonly predicted: Matrix,
    observations: i32,
  ) {
    this.filtered = predicted;
    this.resolutions = new StaticArray<Resolution | null>(observations);
  }
}

/** Returns B z. */
function exposureTo(directions: Matrix, z: Vector): Vector {
  const exposure = Vector.zeros(directions.rows);
  for (let k = 0; k < directions.rows; k++) {
    let sum: f64 = 0;
    let magnitude: f64 = 0;
    for (let j = 0; j < z.length; j++) {
      sum += directions.get(k, j) * z.get(j);
      magnitude += abs(directions.get(k, j) * z.get(j));
    }
    exposure.set(k, unlessCancelled(sum, EXPOSURE_MARGIN * magnitude));
  }
  return exposure;
}

/** Whether z'a has infinite variance. */
export function isExposed(directions: Matrix, z: Vector): bool {
  const exposure = exposureTo(directions, z);
  for (let k = 0; k < exposure.length; k++) if (exposure.get(k) !== 0) return true;
  return false;
}

/** Whether state j has infinite variance. */
export function isDiffuseState(directions: Matrix, j: i32): bool {
  for (let k = 0; k < directions.rows; k++) if (directions.get(k, j) !== 0) return true;
  return false;
}

export function anyDiffuse(directions: Matrix): bool {
  return largestElement(directions) > 0;
}

/** Applies Givens rotations to B until only its last row is not orthogonal to z, and splits that row off. Returns null if B z = 0. */
export function resolve(directions: Matrix, z: Vector): Resolution | null {
  const exposure = exposureTo(directions, z);
  const last = directions.rows - 1;
  let pivot = 0;
  for (let k = 1; k <= last; k++) if (abs(exposure.get(k)) > abs(exposure.get(pivot))) pivot = k;
  if (last < 0 || exposure.get(pivot) === 0) return null;

  const b = directions.clone();
  const rotation = Matrix.identity(b.rows);
  swap(b.row(pivot), b.row(last));
  swap(rotation.row(pivot), rotation.row(last));
  let total = exposure.get(pivot);
  for (let k = 0; k < last; k++) {
    const w = exposure.get(k === pivot ? last : k);
    if (w === 0) continue;
    const length = Math.hypot(total, w);
    const c = total / length;
    const s = w / length;
    rotateCancelling(b.row(k), b.row(last), c, s);
    rotateAt(rotation.cols, rotation.at(k), rotation.at(last), c, s);
    total = length;
  }
  const gain = scale(b.row(last), 1 / total);
  return new Resolution(exposure, total * total, gain, rotation.rowRange(0, last), b.rowRange(0, last));
}

/** (x, y) <- (c x - s y, s x + c y), with exact cancellations made exact zeros. */
function rotateCancelling(x: Vector, y: Vector, c: f64, s: f64): void {
  for (let j = 0; j < x.length; j++) {
    const first = x.get(j);
    const second = y.get(j);
    x.set(j, unlessCancelled(c * first - s * second, abs(c * first) + abs(s * second)));
    y.set(j, unlessCancelled(s * first + c * second, abs(s * first) + abs(c * second)));
  }
}

/** Returns B A', with exact cancellations made exact zeros. */
export function mapDirections(directions: Matrix, a: SparseMatrix): Matrix {
  const mapped = Matrix.uninitialized(directions.rows, a.rows);
  for (let k = 0; k < directions.rows; k++) {
    for (let i = 0; i < a.rows; i++) {
      let sum: f64 = 0;
      let magnitude: f64 = 0;
      for (let at = a.starts[i]; at < a.starts[i + 1]; at++) {
        const term = a.values.get(at) * directions.get(k, a.columns[at]);
        sum += term;
        magnitude += abs(term);
      }
      mapped.set(k, i, unlessCancelled(sum, magnitude));
    }
  }
  return mapped;
}
