// The fast Fourier transform for a length that is a power of two (Cooley and Tukey 1965). The forward transform leaves the
// frequencies in bit-reversed order and the backward one takes them so, since a convolution does not depend on their order.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";

enum Direction {
  Forward,
  Backward,
}

/** A sequence is a matrix of two rows, its real and its imaginary part. */
@final
export class Fourier {
  /** The twiddle factors w = exp(i pi k / half) of each stage, at position half + k. Cosines are in row 0, and sines in row 1. */
  private readonly twiddles: Matrix;

  constructor(length: i32) {
    const twiddles = Matrix.zeros(2, length);
    const half = length >> 1;
    for (let k = 0; k <= half >> 1; k++) {
      const cosine = Math.cos((Math.PI * <f64>k) / <f64>half);
      twiddles.set(0, half + k, cosine);
      if (k > 0) twiddles.set(0, length - k, -cosine);
      twiddles.set(1, half + (half >> 1) - k, cosine);
      if (k < half >> 1) twiddles.set(1, half + (half >> 1) + k, cosine);
    }
    for (let i = half - 1; i > 0; i--)
      for (let part = 0; part < 2; part++) twiddles.set(part, i, twiddles.get(part, 2 * i));
    this.twiddles = twiddles;
  }

  forward(x: Matrix): void {
    for (let half = x.cols >> 1; half > 1; half >>= 1) this.butterflies(x, half, Direction.Forward);
    neighborButterflies(x.row(0));
    neighborButterflies(x.row(1));
  }

  /** The inverse transform, multiplied by the length. */
  backward(x: Matrix): void {
    neighborButterflies(x.row(0));
    neighborButterflies(x.row(1));
    for (let half = 2; half < x.cols; half <<= 1) this.butterflies(x, half, Direction.Backward);
  }

  /** One stage, on elements a and b that are `half` apart. Forward, (a, b) <- (a + b, (a - b) conj(w)); backward, (a + b w, a - b w). */
  private butterflies(x: Matrix, half: i32, direction: Direction): void {
    const backward = direction === Direction.Backward;
    const gap = (<usize>half) << 3;
    const imaginary = (<usize>x.stride) << 3;
    const cosines = this.twiddles.at(0, half);
    const sines = this.twiddles.at(1, half);
    for (let at: usize = 0, end = (<usize>x.cols) << 2; at < end; at += 16) {
      const k = at & (gap - 1);
      const a = x.data + 2 * at - k;
      const c = v128.load(cosines + k);
      const s = v128.load(sines + k);
      const aReal = v128.load(a);
      const aImaginary = v128.load(a + imaginary);
      const bReal = v128.load(a + gap);
      const bImaginary = v128.load(a + gap + imaginary);
      const u = backward ? f64x2.sub(f64x2.mul(bReal, c), f64x2.mul(bImaginary, s)) : bReal;
      const v = backward ? f64x2.add(f64x2.mul(bImaginary, c), f64x2.mul(bReal, s)) : bImaginary;
      const real = f64x2.sub(aReal, u);
      const other = f64x2.sub(aImaginary, v);
      v128.store(a, f64x2.add(aReal, u));
      v128.store(a + imaginary, f64x2.add(aImaginary, v));
      v128.store(a + gap, backward ? real : f64x2.add(f64x2.mul(real, c), f64x2.mul(other, s)));
      v128.store(a + gap + imaginary, backward ? other : f64x2.sub(f64x2.mul(other, c), f64x2.mul(real, s)));
    }
  }
}

/** The stage on neighbors, where w = 1: (a, b) <- (a + b, a - b). */
function neighborButterflies(x: Vector): void {
  for (let i = 0; i < x.length; i += 2) {
    const second = x.get(i + 1);
    x.set(i + 1, x.get(i) - second);
    x.add(i, second);
  }
}
