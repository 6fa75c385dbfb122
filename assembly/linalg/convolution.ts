import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addScaledAt } from "./contiguous";
import { scale } from "./vectors";

/** Past this many weights, the Fourier transform is faster than the sums. */
const DIRECT_LIMIT = 400;

/** The discrete Fourier transform of a length that is a power of two. */
class Fourier {
  private readonly cosines: Vector;
  private readonly sines: Vector;

  constructor(length: i32) {
    this.cosines = Vector.uninitialized(length >> 1);
    this.sines = Vector.uninitialized(length >> 1);
    for (let k = 0; k < length >> 1; k++) {
      this.cosines.set(k, Math.cos((2 * Math.PI * <f64>k) / <f64>length));
      this.sines.set(k, Math.sin((2 * Math.PI * <f64>k) / <f64>length));
    }
  }

  /** In place. With the two parts swapped, it is the inverse times the length. */
  transform(real: Vector, imaginary: Vector): void {
    const n = real.length;
    for (let i = 1, j = 0; i < n; i++) {
      let bit = n >> 1;
      for (; j & bit; bit >>= 1) j ^= bit;
      j |= bit;
      if (i >= j) continue;
      exchange(real, i, j);
      exchange(imaginary, i, j);
    }
    for (let half = 1; half < n; half <<= 1) {
      const step = n / (2 * half);
      for (let start = 0; start < n; start += 2 * half) {
        for (let k = 0, i = start, j = start + half; k < half; k++, i++, j++) {
          const x = real.get(j) * this.cosines.get(k * step) + imaginary.get(j) * this.sines.get(k * step);
          const y = imaginary.get(j) * this.cosines.get(k * step) - real.get(j) * this.sines.get(k * step);
          real.set(j, real.get(i) - x);
          imaginary.set(j, imaginary.get(i) - y);
          real.add(i, x);
          imaginary.add(i, y);
        }
      }
    }
  }
}

function exchange(x: Vector, i: i32, j: i32): void {
  const held = x.get(i);
  x.set(i, x.get(j));
  x.set(j, held);
}

/** Returns the rows of A filtered: B[i, t] = sum over j >= 0 of weights[j] A[i, t - j]. */
export function convolveRows(a: Matrix, weights: Vector): Matrix {
  assert(weights.length <= a.cols);
  const b = Matrix.zeros(a.rows, a.cols);
  if (weights.length > DIRECT_LIMIT) return convolveByFourier(b, a, weights);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < weights.length; j++) addScaledAt(a.cols - j, b.at(i, j), weights.get(j), a.at(i));
  }
  return b;
}

function convolveByFourier(b: Matrix, a: Matrix, weights: Vector): Matrix {
  const length = 1 << (32 - clz(a.cols + weights.length - 1));
  const fourier = new Fourier(length);
  const filter = Matrix.zeros(2, length);
  scale(filter.row(0).part(0, weights.length).copyFrom(weights), 1 / <f64>length);
  fourier.transform(filter.row(0), filter.row(1));
  const start = mark();
  for (let i = 0; i < a.rows; i++) {
    const real = Vector.zeros(length);
    const imaginary = Vector.zeros(length);
    real.part(0, a.cols).copyFrom(a.row(i));
    fourier.transform(real, imaginary);
    for (let k = 0; k < length; k++) {
      const x = real.get(k);
      real.set(k, x * filter.get(0, k) - imaginary.get(k) * filter.get(1, k));
      imaginary.set(k, x * filter.get(1, k) + imaginary.get(k) * filter.get(0, k));
    }
    fourier.transform(imaginary, real);
    b.row(i).copyFrom(real.part(0, a.cols));
    release(start);
  }
  return b;
}
