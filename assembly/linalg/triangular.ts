// Triangular solves in place. Each reads one triangle only, and returns its right-hand side.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt, dotAt, setScaledAt } from "./contiguous";

/** x <- L^-1 x */
export function solveLowerVector(l: Matrix, x: Vector): Vector {
  for (let i = 0; i < x.length; i++) x.set(i, (x.get(i) - dotAt(i, l.at(i), x.data)) / l.get(i, i));
  return x;
}

/** x <- L'^-1 x */
export function solveLowerTransposedVector(l: Matrix, x: Vector): Vector {
  for (let i = x.length - 1; i >= 0; i--) {
    x.set(i, x.get(i) / l.get(i, i));
    addScaledAt(i, x.data, -x.get(i), l.at(i));
  }
  return x;
}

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
