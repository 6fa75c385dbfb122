// Matrix products, blocked for the caches as in Goto and van de Geijn (2008). The innermost loop keeps a 4 x 4 tile of sums in registers.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { addScaledAt, multiplyAdd } from "./contiguous";
import { mirrorLower, transposeInto } from "./elementwise";

const TILE = 4;
/** A packed panel of B, DEPTH_BLOCK x TILE, stays in the first cache and a block of A in the second. */
const DEPTH_BLOCK = 256;
const ROW_BLOCK = 128;
/** Past this many columns of C, it pays to transpose A first instead of reading down its columns. */
const TRANSPOSE_THRESHOLD = 24;

const PANEL = memory.data(DEPTH_BLOCK * TILE * 8, 16);
/** Holds a tile that reaches past the edge of C. */
const EDGE = memory.data(TILE * TILE * 8, 16);

/** The flags that make up the `form` of a product. With LOWER_ONLY, the lower triangle is computed and then mirrored. */
const PLAIN = 0;
const TRANSPOSE_A = 1;
const TRANSPOSE_B = 2;
const LOWER_ONLY = 4;

/** Copies `depth` rows of up to four columns into PANEL, padding with zeros. Steps are in bytes. */
function packPanel(source: usize, depth: i32, width: i32, rowStep: usize, colStep: usize): void {
  const end = PANEL + ((<usize>depth) << 5);
  if (width === TILE && colStep === 8) {
    for (let to = PANEL; to < end; to += 32, source += rowStep) {
      v128.store(to, v128.load(source));
      v128.store(to, v128.load(source, 16), 16);
    }
    return;
  }
  for (let to = PANEL; to < end; to += 32, source += rowStep) {
    store<f64>(to, load<f64>(source));
    store<f64>(to, width > 1 ? load<f64>(source + colStep) : 0, 8);
    store<f64>(to, width > 2 ? load<f64>(source + 2 * colStep) : 0, 16);
    store<f64>(to, width > 3 ? load<f64>(source + 3 * colStep) : 0, 24);
  }
}

@inline
function addToRow(c: usize, alphas: v128, left: v128, right: v128): void {
  v128.store(c, multiplyAdd(v128.load(c), alphas, left));
  v128.store(c, multiplyAdd(v128.load(c, 16), alphas, right), 16);
}

/** Adds alpha times four rows of A times PANEL to the 4 x 4 tile at `c`. With fewer rows, the last is repeated. */
@inline
function addTile(
  c: usize,
  cStep: usize,
  alpha: f64,
  a: usize,
  height: i32,
  rowStep: usize,
  depthStep: usize,
  depth: i32,
): void {
  const row1: usize = height > 1 ? rowStep : 0;
  const row2: usize = height > 2 ? 2 * rowStep : row1;
  const row3: usize = height > 3 ? 3 * rowStep : row2;
  let left0 = f64x2.splat(0);
  let right0 = left0;
  let left1 = left0;
  let right1 = left0;
  let left2 = left0;
  let right2 = left0;
  let left3 = left0;
  let right3 = left0;
  const end = PANEL + ((<usize>depth) << 5);
  for (let b = PANEL; b < end; b += 32, a += depthStep) {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let element = v128.load64_splat(a);
    left0 = multiplyAdd(left0, element, left);
    right0 = multiplyAdd(right0, element, right);
    element = v128.load64_splat(a + row1);
    left1 = multiplyAdd(left1, element, left);
    right1 = multiplyAdd(right1, element, right);
    element = v128.load64_splat(a + row2);
    left2 = multiplyAdd(left2, element, left);
    right2 = multiplyAdd(right2, element, right);
    element = v128.load64_splat(a + row3);
    left3 = multiplyAdd(left3, element, left);
    right3 = multiplyAdd(right3, element, right);
  }
  const alphas = f64x2.splat(alpha);
  addToRow(c, alphas, left0, right0);
  addToRow(c + cStep, alphas, left1, right1);
  addToRow(c + 2 * cStep, alphas, left2, right2);
  addToRow(c + 3 * cStep, alphas, left3, right3);
}

/** C <- C + alpha op(A) PANEL, on the columns of C from j and its rows from `first`. */
function addPanelProduct(c: Matrix, first: i32, j: i32, alpha: f64, a: Matrix, transposed: bool): void {
  const strideBytes = (<usize>a.stride) << 3;
  const rowStep: usize = transposed ? 8 : strideBytes;
  const depthStep: usize = transposed ? strideBytes : 8;
  const depth = transposed ? a.rows : a.cols;
  const width = min(TILE, c.cols - j);
  const cStep = (<usize>c.stride) << 3;
  let i = first;
  if (width === TILE) {
    for (
      let to = c.at(i, j), from = a.data + rowStep * i, last = c.rows - TILE;
      i <= last;
      i += TILE, to += cStep << 2, from += rowStep << 2
    )
      addTile(to, cStep, alpha, from, TILE, rowStep, depthStep, depth);
  }
  for (; i < c.rows; i += TILE) {
    const height = min(TILE, c.rows - i);
    for (let at = EDGE; at < EDGE + 128; at += 16) v128.store(at, f64x2.splat(0));
    addTile(EDGE, 32, 1, a.data + rowStep * i, height, rowStep, depthStep, depth);
    for (let k = 0; k < height; k++) addScaledAt(width, c.at(i + k, j), alpha, EDGE + ((<usize>k) << 5));
  }
}

/** C <- C + alpha op(A) op(B), where `form` says which are transposed. */
function accumulate(c: Matrix, alpha: f64, a: Matrix, b: Matrix, form: i32): Matrix {
  const transposeA = (form & TRANSPOSE_A) !== 0;
  const transposeB = (form & TRANSPOSE_B) !== 0;
  const totalDepth = transposeA ? a.rows : a.cols;
  assert(c.rows === (transposeA ? a.cols : a.rows) && c.cols === (transposeB ? b.rows : b.cols));
  assert(totalDepth === (transposeB ? b.cols : b.rows));
  const strideBytes = (<usize>b.stride) << 3;
  const start = mark();
  for (let k = 0; k < totalDepth; k += DEPTH_BLOCK) {
    const depth = min(DEPTH_BLOCK, totalDepth - k);
    for (let i = 0; i < c.rows; i += ROW_BLOCK) {
      const rows = c.rowRange(i, min(ROW_BLOCK, c.rows - i));
      let left = transposeA ? a.block(k, i, depth, rows.rows) : a.block(i, k, rows.rows, depth);
      const transposeFirst = transposeA && c.cols > TRANSPOSE_THRESHOLD;
      if (transposeFirst) left = transposeInto(Matrix.uninitialized(rows.rows, depth), left);
      for (let j = 0; j < c.cols; j += TILE) {
        const first = form & LOWER_ONLY ? max(j - i, 0) : 0;
        if (first >= rows.rows) break;
        const width = min(TILE, c.cols - j);
        if (transposeB) packPanel(b.at(j, k), depth, width, 8, strideBytes);
        else packPanel(b.at(k, j), depth, width, strideBytes, 8);
        addPanelProduct(rows, first, j, alpha, left, transposeA && !transposeFirst);
      }
      release(start);
    }
  }
  return form & LOWER_ONLY ? mirrorLower(c) : c;
}

/** C <- C + alpha A B; returns C. */
export function addProduct(c: Matrix, alpha: f64, a: Matrix, b: Matrix): Matrix {
  return accumulate(c, alpha, a, b, PLAIN);
}

/** C <- C + alpha A'B; returns C. */
export function addCrossProduct(c: Matrix, alpha: f64, a: Matrix, b: Matrix): Matrix {
  return accumulate(c, alpha, a, b, TRANSPOSE_A);
}

/** C <- C + alpha A B'; returns C. */
export function addOuterProduct(c: Matrix, alpha: f64, a: Matrix, b: Matrix): Matrix {
  return accumulate(c, alpha, a, b, TRANSPOSE_B);
}

/** C <- C + alpha A B in half the work, where the result is known to be symmetric; returns C. */
export function addSymmetricProduct(c: Matrix, alpha: f64, a: Matrix, b: Matrix): Matrix {
  return accumulate(c, alpha, a, b, LOWER_ONLY);
}

/** C <- C + alpha A'A for a symmetric C; returns C. */
export function addGram(c: Matrix, alpha: f64, a: Matrix): Matrix {
  return accumulate(c, alpha, a, a, TRANSPOSE_A | LOWER_ONLY);
}

/** C <- C + alpha A S A' for symmetric C and S; returns C. */
export function addSandwich(c: Matrix, alpha: f64, a: Matrix, s: Matrix): Matrix {
  const start = mark();
  accumulate(c, alpha, product(a, s), a, TRANSPOSE_B | LOWER_ONLY);
  release(start);
  return c;
}

/** Returns A B. */
export function product(a: Matrix, b: Matrix): Matrix {
  return addProduct(Matrix.zeros(a.rows, b.cols), 1, a, b);
}

/** Returns A'B. */
export function crossProduct(a: Matrix, b: Matrix): Matrix {
  return addCrossProduct(Matrix.zeros(a.cols, b.cols), 1, a, b);
}

/** Returns A B'. */
export function outerProduct(a: Matrix, b: Matrix): Matrix {
  return addOuterProduct(Matrix.zeros(a.rows, b.rows), 1, a, b);
}

/** Returns A'A. */
export function gram(a: Matrix): Matrix {
  return addGram(Matrix.zeros(a.cols, a.cols), 1, a);
}

/** Returns A A'. */
export function outerGram(a: Matrix): Matrix {
  return accumulate(Matrix.zeros(a.rows, a.rows), 1, a, a, TRANSPOSE_B | LOWER_ONLY);
}

/** Returns A S A' for a symmetric S. */
export function sandwich(a: Matrix, s: Matrix): Matrix {
  return addSandwich(Matrix.zeros(a.rows, a.rows), 1, a, s);
}
