// Triangular solves in place. Each reads one triangle only, and returns its right-hand side.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, addTwoScaledAt, dotAt, multiplyAdd, pairBytes, setScaledAt, sumLanes } from "./contiguous";

// Vectors are solved and stored two elements at a time, since a SIMD load of two values that were just stored separately
// would stall. They are multiplied by the diagonal's reciprocals, which can be computed ahead, as divisions cannot.

/** x <- L^-1 x */
export function solveLowerVector(l: Matrix, x: Vector): Vector {
  const rowBytes = (<usize>l.stride) << 3;
  const data = x.data;
  let upper = l.data;
  for (let done: usize = 0, end = pairBytes(x.length); done < end; done += 16, upper += rowBytes << 1) {
    const lower = upper + rowBytes;
    let upperSums = f64x2.splat(0);
    let lowerSums = upperSums;
    for (let at: usize = 0; at < done; at += 16) {
      const pair = v128.load(data + at);
      upperSums = multiplyAdd(upperSums, pair, v128.load(upper + at));
      lowerSums = multiplyAdd(lowerSums, pair, v128.load(lower + at));
    }
    const first = (load<f64>(data + done) - sumLanes(upperSums)) * (1 / load<f64>(upper + done));
    const rest = load<f64>(data + done, 8) - sumLanes(lowerSums);
    v128.store(data + done, f64x2(first, (rest - load<f64>(lower + done) * first) * (1 / load<f64>(lower + done, 8))));
  }
  const last = x.length - 1;
  if (x.length & 1) x.set(last, (x.get(last) - dotAt(last, upper, data)) / l.get(last, last));
  return x;
}

/** x <- L'^-1 x */
export function solveLowerTransposedVector(l: Matrix, x: Vector): Vector {
  const last = x.length - 1;
  if (x.length & 1) {
    x.set(last, x.get(last) / l.get(last, last));
    addScaledAt(last, x.data, -x.get(last), l.at(last));
  }
  for (let i = (x.length & ~1) - 2; i >= 0; i -= 2) {
    const second = x.get(i + 1) * (1 / l.get(i + 1, i + 1));
    const first = (x.get(i) - l.get(i + 1, i) * second) * (1 / l.get(i, i));
    v128.store(x.at(i), f64x2(first, second));
    addTwoScaledAt(i, x.data, -second, l.at(i + 1), -first, l.at(i));
  }
  return x;
}

export const UNIT_DIAGONAL = true;

/** B <- L^-1 B. With `unitDiagonal`, the diagonal is taken to be one and is not read. */
export function solveLower(l: Matrix, b: Matrix, unitDiagonal: bool = false): Matrix {
  for (let i = 0; i < b.rows; i++) {
    for (let k = 0; k < i; k++) addScaledAt(b.cols, b.at(i), -l.get(i, k), b.at(k));
    if (!unitDiagonal) setScaledAt(b.cols, b.at(i), 1 / l.get(i, i), b.at(i));
  }
  return b;
}

/** B <- L'^-1 B */
export function solveLowerTransposed(l: Matrix, b: Matrix): Matrix {
  for (let i = b.rows - 1; i >= 0; i--) {
    setScaledAt(b.cols, b.at(i), 1 / l.get(i, i), b.at(i));
    for (let k = 0; k < i; k++) addScaledAt(b.cols, b.at(k), -l.get(i, k), b.at(i));
  }
  return b;
}

/** B <- U^-1 B */
export function solveUpper(u: Matrix, b: Matrix): Matrix {
  for (let i = b.rows - 1; i >= 0; i--) {
    for (let k = i + 1; k < b.rows; k++) addScaledAt(b.cols, b.at(i), -u.get(i, k), b.at(k));
    setScaledAt(b.cols, b.at(i), 1 / u.get(i, i), b.at(i));
  }
  return b;
}

/** B <- B L^-1 */
export function divideByLower(b: Matrix, l: Matrix): Matrix {
  for (let i = 0; i < b.rows; i++) solveLowerTransposedVector(l, b.row(i));
  return b;
}
