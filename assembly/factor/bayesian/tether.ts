// A spring that ties the factors to a given path f* (Frenkel and Ladd 1984). It multiplies the posterior by
//
//   exp(-stiffness / 2 sum_j w_j |f_j - f*_j|^2)
//
// where w_j is one over the mean square of f*_j. That is normal in the factors, so the sampler's steps stay conjugate.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { rowSquares } from "../../linalg/long-rows";
import { dot } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { ChangeQuadratic, Mixing } from "./mixing";

@final
export class Tether {
  stiffness: f64 = 0;
  /** w */
  private readonly weights: Vector;

  /** `path` is f* (k x periods). */
  constructor(readonly path: Matrix) {
    const weights = rowSquares(path);
    for (let j = 0; j < weights.length; j++) weights.set(j, <f64>path.cols / weights.get(j));
    this.weights = weights;
  }

  /** Returns the stiffness at which the spring holds each factor at least as tightly as the unfactored density does. */
  matchingStiffness(density: BandedNormal): f64 {
    const k = this.path.rows;
    let stiffness: f64 = 0;
    for (let c = 0; c < density.linear.length; c++)
      stiffness = max(stiffness, density.diagonal(c) / this.weights.get(c % k));
    return stiffness;
  }

  /** Returns a copy of an unfactored density with the spring's terms in f. */
  attachedTo(density: BandedNormal): BandedNormal {
    const tethered = density.clone();
    const k = this.path.rows;
    for (let j = 0; j < k; j++) {
      const precision = this.stiffness * this.weights.get(j);
      for (let t = 0; t < this.path.cols; t++) {
        tethered.add(t * k + j, t * k + j, precision);
        tethered.linear.add(t * k + j, precision * this.path.get(j, t));
      }
    }
    return tethered;
  }

  /** The spring's log at f = 0, which `attachedTo` leaves out. */
  get logConstant(): f64 {
    return -0.5 * this.stiffness * <f64>(this.path.rows * this.path.cols);
  }

  /** Returns the change in the spring's log if factor j changes sign. */
  logOddsOfFlip(j: i32, factors: Matrix): f64 {
    return -2 * this.stiffness * this.weights.get(j) * dot(factors.row(j), this.path.row(j));
  }

  /** Adds the change in the spring's log under a mixing of the factors. */
  addTo(quadratic: ChangeQuadratic, mixing: Mixing, factors: Matrix): void {
    for (let position = 0; position < 2; position++) {
      if (!mixing.varies(2 * position) && !mixing.varies(2 * position + 1)) continue;
      const c = mixing.factor(position);
      const precision = this.stiffness * this.weights.get(c);
      quadratic.addRowSquares(mixing, position, precision, factors);
      for (let n = 0; n < 2; n++)
        quadratic.linear.add(2 * position + n, precision * dot(this.path.row(c), factors.row(mixing.factor(n))));
    }
  }
}
