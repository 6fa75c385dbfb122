// Brownian motion on [0, 1] as finite rows, such that the dot product of two functions is the integral of their product,
// and that of a function with a row of `noise` is its Ito integral.
//
// A function is its mean and its change in each step, with one more coordinate for what each motion does within the steps.
// The motions' means are exact, and the Levy areas that remain are drawn from their normal limit. A random walk of n steps
// has errors of the order size / n. These are of a higher order, so a few steps for each motion are enough.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { rowProducts } from "../linalg/long-rows";
import { addProduct } from "../linalg/products";
import { normal, normals } from "../random/normal";
import { Stream } from "../random/stream";

const ROOT_TWELVE: f64 = 3.4641016151377544;

@final
export class BrownianPath {
  readonly motions: Matrix;
  readonly noise: Matrix;
  /** Each motion at time one. */
  readonly ends: Vector;
  /** The coordinates of each block of time, which come one block after another. */
  readonly blockWidth: i32;

  constructor(
    stream: Stream,
    size: i32,
    private readonly steps: i32,
    private readonly blocks: i32,
  ) {
    const blockWidth = 2 * steps + size;
    const motions = Matrix.zeros(size, blocks * blockWidth);
    const noise = Matrix.uninitialized(size, motions.cols);
    const ends = Vector.zeros(size);
    const root = sqrt(1 / <f64>(steps * blocks));
    const rough = root * sqrt(1 / <f64>(12 * blocks));
    for (let first = 0; first < motions.cols; first += blockWidth) {
      for (let i = 0; i < size; i++) {
        const z = noise
          .row(i)
          .part(first, 2 * steps)
          .copyFrom(normals(stream, 2 * steps));
        let level = ends.get(i);
        for (let t = 0; t < steps; t++) {
          const change = root * z.get(t);
          motions.set(i, first + t, root * (level + 0.5 * change - (root * z.get(steps + t)) / ROOT_TWELVE));
          motions.set(i, first + steps + t, (root * change) / ROOT_TWELVE);
          level += change;
        }
        ends.set(i, level);
        const within = first + 2 * steps;
        motions.set(i, within + i, rough);
        noise.set(i, within + i, -0.5 / (<f64>blocks * rough));
        for (let j = 0; j < i; j++) {
          const area = normal(stream);
          noise.set(i, within + j, area);
          noise.set(j, within + i, -area);
        }
      }
    }
    this.motions = motions;
    this.noise = noise;
    this.ends = ends;
    this.blockWidth = blockWidth;
  }

  /** 1, t, t^2 / 2, ...: each is the integral of the one before. */
  powers(count: i32): Matrix {
    const powers = Matrix.zeros(count, this.motions.cols);
    for (let block = 0; count > 0 && block < this.blocks; block++)
      powers
        .row(0)
        .part(block * this.blockWidth, this.steps)
        .fill(sqrt(this.stepLength));
    for (let j = 1; j < count; j++) this.integrate(powers.row(j), powers.row(j - 1));
    return powers;
  }

  /** The integrals of functions from zero up to each time. */
  integrals(functions: Matrix): Matrix {
    const integrals = Matrix.zeros(functions.rows, functions.cols);
    for (let i = 0; i < functions.rows; i++) this.integrate(integrals.row(i), functions.row(i));
    return integrals;
  }

  /** The integrals of noise, less its projection on the orthonormal `trends`: the partial sums of detrended errors. */
  bridges(count: i32, trends: Matrix): Matrix {
    const noise = this.noise.rowRange(0, count);
    return addProduct(this.motions.rowRange(0, count).clone(), -1, rowProducts(noise, trends), this.integrals(trends));
  }

  private get stepLength(): f64 {
    return 1 / <f64>(this.steps * this.blocks);
  }

  private integrate(target: Vector, x: Vector): void {
    const h = this.stepLength;
    let total: f64 = 0;
    for (let first = 0; first < x.length; first += this.blockWidth) {
      for (let t = first; t < first + this.steps; t++) {
        const gain = h * x.get(t);
        target.set(t, total + 0.5 * gain - (h * x.get(this.steps + t)) / ROOT_TWELVE);
        target.set(this.steps + t, gain / ROOT_TWELVE);
        total += gain;
      }
    }
  }
}
