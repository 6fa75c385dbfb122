// The machine's limit for two-wide vectors, and the library's kernels with no boundary in the way.
import { mark, release } from "../../assembly/core/arena";
import { Matrix } from "../../assembly/core/matrix";
import { Cholesky } from "../../assembly/linalg/cholesky";
import { multiplyAdd } from "../../assembly/linalg/contiguous";
import { addToDiagonal } from "../../assembly/linalg/elementwise";
import { rowGram } from "../../assembly/linalg/long-rows";
import { addProduct } from "../../assembly/linalg/products";
import { fillNormals } from "../../assembly/random/normal";
import { Stream } from "../../assembly/random/stream";

// The build expects bindings that pass arrays and can abort.
export { symmetricEigenpairs } from "../../assembly/linalg/entries";

/** Twelve independent chains, which stay in registers: 48 operations a step. */
export function peakLoop(steps: i32, factor: f64): f64 {
  const x = f64x2.splat(factor);
  const y = f64x2.splat(1 - factor);
  let s0 = f64x2.splat(0);
  let s1 = f64x2.splat(1);
  let s2 = f64x2.splat(2);
  let s3 = f64x2.splat(3);
  let s4 = f64x2.splat(4);
  let s5 = f64x2.splat(5);
  let s6 = f64x2.splat(6);
  let s7 = f64x2.splat(7);
  let s8 = f64x2.splat(8);
  let s9 = f64x2.splat(9);
  let s10 = f64x2.splat(10);
  let s11 = f64x2.splat(11);
  for (let step = 0; step < steps; step++) {
    s0 = multiplyAdd(y, s0, x);
    s1 = multiplyAdd(y, s1, x);
    s2 = multiplyAdd(y, s2, x);
    s3 = multiplyAdd(y, s3, x);
    s4 = multiplyAdd(y, s4, x);
    s5 = multiplyAdd(y, s5, x);
    s6 = multiplyAdd(y, s6, x);
    s7 = multiplyAdd(y, s7, x);
    s8 = multiplyAdd(y, s8, x);
    s9 = multiplyAdd(y, s9, x);
    s10 = multiplyAdd(y, s10, x);
    s11 = multiplyAdd(y, s11, x);
  }
  const low = multiplyAdd(multiplyAdd(s0, s1, s2), s3, multiplyAdd(s4, s5, s6));
  return f64x2.extract_lane(multiplyAdd(multiplyAdd(low, s7, s8), s9, f64x2.add(s10, s11)), 0);
}

let a = Matrix.zeros(0, 0);
let b = a;
let c = a;

export function setUp(rows: i32, cols: i32): void {
  const stream = new Stream(1, 0);
  a = Matrix.over(fillNormals(stream, Matrix.zeros(rows, cols).flat()), rows, cols);
  b = addToDiagonal(rowGram(a), 1);
  c = Matrix.zeros(rows, cols);
}

export function multiply(): void {
  addProduct(c, 1, b, a);
}

export function crossProducts(): void {
  const start = mark();
  rowGram(a);
  release(start);
}

export function factor(): void {
  const start = mark();
  new Cholesky(b);
  release(start);
}
