// A few combinations of many long rows. Nothing is packed: three rows by six columns of sums stay in registers.
import { Matrix } from "../core/matrix";
import { multiplyAdd } from "./contiguous";
import { product } from "./products";

const HEIGHT = 3;
const WIDTH = 6;

/** Writes the tile of C = W X at (i, j), which is `height` x WIDTH. `height` must be a constant, so that unused sums cost nothing. */
@inline
function combineTile(height: i32, c: Matrix, weights: Matrix, i: i32, rows: Matrix, j: i32): void {
  const weightBytes = (<usize>weights.stride) << 3;
  const rowBytes = (<usize>rows.stride) << 3;
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s20 = s00;
  let s21 = s00;
  let s22 = s00;
  for (
    let weight = weights.at(i), end = weights.at(i, weights.cols), at = rows.at(0, j);
    weight < end;
    weight += 8, at += rowBytes
  ) {
    const x0 = v128.load(at);
    const x1 = v128.load(at, 16);
    const x2 = v128.load(at, 32);
    let w = v128.load64_splat(weight);
    s00 = multiplyAdd(s00, w, x0);
    s01 = multiplyAdd(s01, w, x1);
    s02 = multiplyAdd(s02, w, x2);
    if (height > 1) {
      w = v128.load64_splat(weight + weightBytes);
      s10 = multiplyAdd(s10, w, x0);
      s11 = multiplyAdd(s11, w, x1);
      s12 = multiplyAdd(s12, w, x2);
    }
    if (height > 2) {
      w = v128.load64_splat(weight + (weightBytes << 1));
      s20 = multiplyAdd(s20, w, x0);
      s21 = multiplyAdd(s21, w, x1);
      s22 = multiplyAdd(s22, w, x2);
    }
  }
  storeSix(c.at(i, j), s00, s01, s02);
  if (height > 1) storeSix(c.at(i + 1, j), s10, s11, s12);
  if (height > 2) storeSix(c.at(i + 2, j), s20, s21, s22);
}

@inline
function storeSix(at: usize, first: v128, second: v128, third: v128): void {
  v128.store(at, first);
  v128.store(at, second, 16);
  v128.store(at, third, 32);
}

function combineStrip(c: Matrix, weights: Matrix, rows: Matrix, j: i32): void {
  for (let i = 0; i < c.rows; i += HEIGHT) {
    if (c.rows - i === 1) combineTile(1, c, weights, i, rows, j);
    else if (c.rows - i === 2) combineTile(2, c, weights, i, rows, j);
    else combineTile(3, c, weights, i, rows, j);
  }
}

/** Returns W X, for a W of few rows. */
export function combineRows(weights: Matrix, rows: Matrix): Matrix {
  assert(weights.cols === rows.rows);
  if (rows.cols < WIDTH) return product(weights, rows);
  const c = Matrix.uninitialized(weights.rows, rows.cols);
  // The last strip overlaps the one before it.
  for (let j = 0; j < c.cols; j += WIDTH) combineStrip(c, weights, rows, min(j, c.cols - WIDTH));
  return c;
}
