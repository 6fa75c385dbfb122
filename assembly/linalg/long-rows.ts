// Products of a few long rows, such as the variables of a regression. Nothing is packed: a 3 x 3 tile of sums
// stays in registers while the rows stream past. An element's bits do not depend on which rows are beside it.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt, multiplyAdd, pairBytes, sumLanes } from "./contiguous";
import { mirrorLower } from "./elementwise";

const TILE = 3;
/** Whether a tile lies on the diagonal of a symmetric result, where only its lower triangle is needed. */
const LOWER_TRIANGLE = true;
const WHOLE_TILE = false;
/** The sums of the last tile, as a pair of lanes for each element. */
const SUMS = memory.data(TILE * TILE * 16, 16);

/**
 * SUMS <- `height` rows of A from i, times three of B from j, over whole pairs. Past B's last row, that row is repeated.
 * With `lower`, the sums above the diagonal are left out. `height` and `lower` must be constants, so that unused sums cost nothing.
 */
@inline
function multiplyRows(height: i32, lower: bool, a: Matrix, i: i32, b: Matrix, j: i32): void {
  const a0 = a.at(i);
  const a1 = height > 1 ? a.at(i + 1) : a0;
  const a2 = height > 2 ? a.at(i + 2) : a0;
  const b0 = b.at(j);
  const b1 = b.at(min(j + 1, b.rows - 1));
  const b2 = b.at(min(j + 2, b.rows - 1));
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s20 = s00;
  let s21 = s00;
  let s22 = s00;
  for (let at: usize = 0, end = pairBytes(a.cols); at < end; at += 16) {
    const y0 = v128.load(b0 + at);
    const y1 = lower && height < 2 ? y0 : v128.load(b1 + at);
    const y2 = lower && height < 3 ? y0 : v128.load(b2 + at);
    let x = v128.load(a0 + at);
    s00 = multiplyAdd(s00, x, y0);
    if (!lower) s01 = multiplyAdd(s01, x, y1);
    if (!lower) s02 = multiplyAdd(s02, x, y2);
    if (height > 1) {
      x = v128.load(a1 + at);
      s10 = multiplyAdd(s10, x, y0);
      s11 = multiplyAdd(s11, x, y1);
      if (!lower) s12 = multiplyAdd(s12, x, y2);
    }
    if (height > 2) {
      x = v128.load(a2 + at);
      s20 = multiplyAdd(s20, x, y0);
      s21 = multiplyAdd(s21, x, y1);
      s22 = multiplyAdd(s22, x, y2);
    }
  }
  v128.store(SUMS, s00);
  v128.store(SUMS, s01, 16);
  v128.store(SUMS, s02, 32);
  v128.store(SUMS, s10, 48);
  v128.store(SUMS, s11, 64);
  v128.store(SUMS, s12, 80);
  v128.store(SUMS, s20, 96);
  v128.store(SUMS, s21, 112);
  v128.store(SUMS, s22, 128);
}

function multiplyTile(a: Matrix, i: i32, b: Matrix, j: i32, lower: bool): void {
  const left = a.rows - i;
  if (lower && left === 1) multiplyRows(1, LOWER_TRIANGLE, a, i, b, j);
  else if (lower && left === 2) multiplyRows(2, LOWER_TRIANGLE, a, i, b, j);
  else if (lower) multiplyRows(3, LOWER_TRIANGLE, a, i, b, j);
  else if (left === 1) multiplyRows(1, WHOLE_TILE, a, i, b, j);
  else if (left === 2) multiplyRows(2, WHOLE_TILE, a, i, b, j);
  else multiplyRows(3, WHOLE_TILE, a, i, b, j);
}

function setTile(c: Matrix, a: Matrix, i: i32, b: Matrix, j: i32, lower: bool): void {
  multiplyTile(a, i, b, j, lower);
  const last = a.cols - 1;
  for (let row = 0; row < min(TILE, a.rows - i); row++) {
    for (let col = 0; col < min(TILE, b.rows - j); col++) {
      const sum = sumLanes(v128.load(SUMS + ((<usize>(row * TILE + col)) << 4)));
      c.set(i + row, j + col, a.cols & 1 ? sum + a.get(i + row, last) * b.get(j + col, last) : sum);
    }
  }
}

/** C <- A B'; returns C. */
export function rowProductsInto(c: Matrix, a: Matrix, b: Matrix): Matrix {
  assert(a.cols === b.cols && c.rows === a.rows && c.cols === b.rows);
  for (let i = 0; i < a.rows; i += TILE) for (let j = 0; j < b.rows; j += TILE) setTile(c, a, i, b, j, WHOLE_TILE);
  return c;
}

/** Returns A B'. */
export function rowProducts(a: Matrix, b: Matrix): Matrix {
  return rowProductsInto(Matrix.uninitialized(a.rows, b.rows), a, b);
}

/** Returns A B' in half the work, where it is known to be symmetric. */
export function symmetricRowProducts(a: Matrix, b: Matrix): Matrix {
  const c = Matrix.uninitialized(a.rows, a.rows);
  for (let i = 0; i < a.rows; i += TILE) for (let j = 0; j <= i; j += TILE) setTile(c, a, i, b, j, j === i);
  return mirrorLower(c);
}

/** Returns A A'. */
export function rowGram(a: Matrix): Matrix {
  return symmetricRowProducts(a, a);
}

/** The diagonal of A A'. */
export function rowSquares(a: Matrix): Vector {
  const squares = Vector.uninitialized(a.rows);
  for (let i = 0; i < a.rows; i++) squares.set(i, dotAt(a.cols, a.at(i), a.at(i)));
  return squares;
}
