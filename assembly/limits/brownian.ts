// Independent standard Brownian motions W on [0, 1], from which the limits of all our statistics are computed.
//
// A function of time is a row of coordinates on orthonormal functions, so that for any such rows f and g
//
//   dot(f, g) = integral of f g dt,        dot(f, noise_i) = Ito integral of f dW_i.
//
// Each step of length h has two of those functions: the constant 1 / sqrt(h), and a line with a mean of zero. Their Ito
// integrals z and z' are independent standard normals. If W is at the level w when the step starts, then
//
//   its change in the step = sqrt(h) z,    its mean in the step = w + sqrt(h) (z / 2 - z' / sqrt(12)),
//
// both exactly. Its coordinates are sqrt(h) times that mean, and sqrt(h / 12) times that change. What W does besides
// has the expected integrated square h^2 / 12 in each step. For each motion, one more coordinate holds all of that
// remainder. The noise's coordinates on the remainders supply Ito's correction to the integral of W_i dW_i, and the
// Levy areas of W_i and W_j, which are drawn from their normal limit.
//
// The papers simulate random walks of n steps, whose error is of the order size / n. Ours is of a higher order, so a
// few steps for each motion are enough. Time can be cut into equal blocks, each with coordinates of its own.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { rowProducts } from "../linalg/long-rows";
import { addProduct } from "../linalg/products";
import { normal, normals } from "../random/normal";
import { Stream } from "../random/stream";

const ROOT_TWELVE: f64 = 3.4641016151377544;

@final
export class BrownianPath {
  /** W and dW, with a row for each motion. */
  readonly motions: Matrix;
  readonly noise: Matrix;
  /** W(1) */
  readonly ends: Vector;
  /**
   * The columns of one block of time: those of the steps' constants, of their lines, and of the motions' remainders.
   */
  readonly blockWidth: i32;

  /** Draws `size` motions, with `steps` steps in each of `blocks` blocks. */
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
    const rootStep = sqrt(1 / <f64>(steps * blocks));
    // The remainder's length in one block is sqrt(steps h^2 / 12).
    const remainder = rootStep * sqrt(1 / <f64>(12 * blocks));
    for (let first = 0; first < motions.cols; first += blockWidth) {
      for (let i = 0; i < size; i++) {
        // All the steps' z, and then all their z'.
        const z = noise.row(i).part(first, 2 * steps);
        z.copyFrom(normals(stream, 2 * steps));
        let level = ends.get(i);
        for (let t = 0; t < steps; t++) {
          const change = rootStep * z.get(t);
          const mean = level + 0.5 * change - (rootStep * z.get(steps + t)) / ROOT_TWELVE;
          motions.set(i, first + t, rootStep * mean);
          motions.set(i, first + steps + t, (rootStep * change) / ROOT_TWELVE);
          level += change;
        }
        ends.set(i, level);
        const firstRemainder = first + 2 * steps;
        motions.set(i, firstRemainder + i, remainder);
        // The steps give W dW the integral W^2 / 2. This subtracts half of the block's length, as Ito's formula does.
        noise.set(i, firstRemainder + i, -0.5 / (<f64>blocks * remainder));
        // A Levy area adds to the integral of W_j dW_i what it takes from that of W_i dW_j.
        for (let j = 0; j < i; j++) {
          const area = normal(stream);
          noise.set(i, firstRemainder + j, area);
          noise.set(j, firstRemainder + i, -area);
        }
      }
    }
    this.motions = motions;
    this.noise = noise;
    this.ends = ends;
    this.blockWidth = blockWidth;
  }

  /** Returns the first `count` of the functions 1, t, t^2 / 2, ..., each of which is the integral of the one before. */
  powers(count: i32): Matrix {
    const powers = Matrix.zeros(count, this.motions.cols);
    for (let block = 0; count > 0 && block < this.blocks; block++) {
      const constants = powers.row(0).part(block * this.blockWidth, this.steps);
      constants.fill(sqrt(this.stepLength));
    }
    for (let j = 1; j < count; j++) this.integrate(powers.row(j), powers.row(j - 1));
    return powers;
  }

  /** Returns for each function f the function t -> integral of f from 0 to t. */
  integrals(functions: Matrix): Matrix {
    const integrals = Matrix.zeros(functions.rows, functions.cols);
    for (let i = 0; i < functions.rows; i++) this.integrate(integrals.row(i), functions.row(i));
    return integrals;
  }

  /**
   * Returns the limit of the partial sums of residuals, for the first `count` motions' noise after its regression on
   * the orthonormal functions q. That is the generalized Brownian bridge
   * W(t) - (integral of dW q') (integral of q to t).
   */
  bridges(count: i32, q: Matrix): Matrix {
    const coefficients = rowProducts(this.noise.rowRange(0, count), q);
    return addProduct(this.motions.rowRange(0, count).clone(), -1, coefficients, this.integrals(q));
  }

  /** h */
  private get stepLength(): f64 {
    return 1 / <f64>(this.steps * this.blocks);
  }

  /** Sets the coordinates of f's integral by the formulas for W, with f's two coordinates in the places of z and z'. */
  private integrate(integral: Vector, f: Vector): void {
    const h = this.stepLength;
    // The level and the change are both kept multiplied by sqrt(h).
    let level: f64 = 0;
    for (let first = 0; first < f.length; first += this.blockWidth) {
      for (let t = first; t < first + this.steps; t++) {
        const change = h * f.get(t);
        integral.set(t, level + 0.5 * change - (h * f.get(this.steps + t)) / ROOT_TWELVE);
        integral.set(this.steps + t, change / ROOT_TWELVE);
        level += change;
      }
    }
  }
}
