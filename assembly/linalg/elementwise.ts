import { Matrix } from "../core/matrix";
import { copy, Vector } from "../core/vector";
import { addScaledAt, dotAt, multiplyAt, setScaledAt } from "./contiguous";
import { demean, largestMagnitude } from "./vectors";

/** B <- B + alpha A; returns B. */
export function addMatrix(b: Matrix, alpha: f64, a: Matrix): Matrix {
  assert(a.rows === b.rows && a.cols === b.cols);
  if (a.isContiguous() && b.isContiguous()) addScaledAt(a.rows * a.cols, b.data, alpha, a.data);
  else for (let i = 0; i < a.rows; i++) addScaledAt(a.cols, b.at(i), alpha, a.at(i));
  return b;
}

/** A <- alpha A; returns A. */
export function scaleMatrix(a: Matrix, alpha: f64): Matrix {
  for (let i = 0; i < a.rows; i++) setScaledAt(a.cols, a.at(i), alpha, a.at(i));
  return a;
}

/** target <- A diag(weights); returns the target, which may be A. */
export function weighColumnsInto(target: Matrix, a: Matrix, weights: Vector): Matrix {
  assert(target.rows === a.rows && target.cols === a.cols && a.cols === weights.length);
  for (let i = 0; i < a.rows; i++) multiplyAt(a.cols, target.at(i), a.at(i), weights.data);
  return target;
}

/** Returns A diag(weights). */
export function weighColumns(a: Matrix, weights: Vector): Matrix {
  return weighColumnsInto(Matrix.uninitialized(a.rows, a.cols), a, weights);
}

/** Returns diag(weights) A diag(weights). */
export function scaleBothSides(a: Matrix, weights: Vector): Matrix {
  return weighRows(weighColumns(a, weights), weights);
}

/** A <- diag(weights) A; returns A. */
export function weighRows(a: Matrix, weights: Vector): Matrix {
  for (let i = 0; i < a.rows; i++) setScaledAt(a.cols, a.at(i), weights.get(i), a.at(i));
  return a;
}

/** Subtracts from each row its mean; returns A. */
export function centerRows(a: Matrix): Matrix {
  for (let i = 0; i < a.rows; i++) demean(a.row(i));
  return a;
}

/** A <- A + shift I; returns A. */
export function addToDiagonal(a: Matrix, shift: f64): Matrix {
  for (let i = 0; i < a.rows; i++) a.add(i, i, shift);
  return a;
}

/** Returns trace(A'B), the sum of the products of matching elements. */
export function innerProduct(a: Matrix, b: Matrix): f64 {
  assert(a.rows === b.rows && a.cols === b.cols);
  let total: f64 = 0;
  for (let i = 0; i < a.rows; i++) total += dotAt(a.cols, a.at(i), b.at(i));
  return total;
}

/** The largest absolute value; NaN if there is one. */
export function largestElement(a: Matrix): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < a.rows; i++) largest = max(largest, largestMagnitude(a.row(i)));
  return largest;
}

/** 2^1000 and its inverse are both normal numbers. */
const LARGEST_EXPONENT = 1000;

/** Divides A by a power of two, which is exact, to bring its largest element near one. Returns the divisor. */
export function scaleToUnit(a: Matrix): f64 {
  const largest = largestElement(a);
  if (largest === 0) return 1;
  const exponent = min(max(<i32>floor(Math.log2(largest)), -LARGEST_EXPONENT), LARGEST_EXPONENT);
  scaleMatrix(a, NativeMath.scalbn(1, -exponent));
  return NativeMath.scalbn(1, exponent);
}

/** target <- A'; returns the target. Moves 2 x 2 tiles. */
export function transposeInto(target: Matrix, a: Matrix): Matrix {
  assert(target.rows === a.cols && target.cols === a.rows);
  const rows = a.rows;
  const cols = a.cols;
  const sourceRow = (<usize>a.stride) << 3;
  const targetRow = (<usize>target.stride) << 3;
  for (let i = 0; i + 1 < rows; i += 2) {
    let from = a.at(i);
    let to = target.at(0, i);
    for (let j = 0; j + 1 < cols; j += 2) {
      const upper = v128.load(from);
      const lower = v128.load(from + sourceRow);
      v128.store(to, v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(to + targetRow, v128.shuffle<f64>(upper, lower, 1, 3));
      from += 16;
      to += targetRow << 1;
    }
    if (cols & 1) {
      store<f64>(to, load<f64>(from));
      store<f64>(to, load<f64>(from + sourceRow), 8);
    }
  }
  if (rows & 1) for (let j = 0; j < cols; j++) target.set(j, rows - 1, a.get(rows - 1, j));
  return target;
}

export function transpose(a: Matrix): Matrix {
  return transposeInto(Matrix.uninitialized(a.cols, a.rows), a);
}

/** Copies the lower triangle onto the upper; returns A. */
export function mirrorLower(a: Matrix): Matrix {
  const rowBytes = (<usize>a.stride) << 3;
  for (let i = 1; i < a.rows; i++) {
    const end = a.at(i, i);
    for (let from = a.at(i), to = a.at(0, i); from < end; from += 8, to += rowBytes) store<f64>(to, load<f64>(from));
  }
  return a;
}

/** Zeroes all above the diagonal; returns A. */
export function keepLower(a: Matrix): Matrix {
  for (let i = 0; i < a.rows; i++) for (let j = i + 1; j < a.cols; j++) a.set(i, j, 0);
  return a;
}

/** A copy of the given rows, in the given order. */
export function gatherRows(a: Matrix, rows: Int32Array): Matrix {
  const gathered = Matrix.uninitialized(rows.length, a.cols);
  for (let i = 0; i < rows.length; i++) copy(a.cols, a.at(rows[i]), gathered.at(i));
  return gathered;
}

/** target <- the given columns of A, in the given order; returns the target. */
export function gatherColumnsInto(target: Matrix, a: Matrix, columns: Int32Array): Matrix {
  assert(target.rows === a.rows && target.cols === columns.length);
  for (let i = 0; i < a.rows; i++) {
    const source = a.at(i);
    const end = target.at(i, target.cols);
    for (let to = target.at(i), column = columns.dataStart; to < end; to += 8, column += 4) {
      assert(load<u32>(column) < <u32>a.cols);
      store<f64>(to, load<f64>(source + (load<usize>(column) << 3)));
    }
  }
  return target;
}

/** A copy of A above B. */
export function stack(a: Matrix, b: Matrix): Matrix {
  const both = Matrix.uninitialized(a.rows + b.rows, b.cols);
  if (a.rows > 0) both.rowRange(0, a.rows).copyFrom(a);
  both.rowRange(a.rows, b.rows).copyFrom(b);
  return both;
}

/** Replaces each row by its partial sums; returns A. */
export function cumulateRows(a: Matrix): Matrix {
  for (let i = 0; i < a.rows; i++) {
    let total: f64 = 0;
    for (let at = a.at(i), end = a.at(i, a.cols); at < end; at += 8) {
      total += load<f64>(at);
      store<f64>(at, total);
    }
  }
  return a;
}

export function trace(a: Matrix): f64 {
  let total: f64 = 0;
  for (let i = 0; i < a.rows; i++) total += a.get(i, i);
  return total;
}

export function isDiagonal(a: Matrix): bool {
  for (let i = 0; i < a.rows; i++) for (let j = 0; j < a.cols; j++) if (i !== j && a.get(i, j) !== 0) return false;
  return true;
}
