// One series' term in the expected complete-data log-likelihood: a regression on the factors with
// AR(1) errors, seen over links of any distance. It gives the M-step and, by Fisher's identity, the score.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix } from "../../linalg/elementwise";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { gather, scale } from "../../linalg/vectors";
import { minimizeScalar, ScalarFunction } from "../../optimize/brent";
import { decay, FRESH, spread } from "./links";
import { MAX_PERSISTENCE, VARIANCE_FLOOR } from "./parameters";

const PERSISTENCE_TOLERANCE: f64 = 1e-5;

@final
export class LinkMoments {
  /** Sums of E[u_t^2], E[u_t u_{t-d}] and E[u_{t-d}^2], at the loadings last set. */
  current: f64 = 0;
  cross: f64 = 0;
  earlier: f64 = 0;

  constructor(
    readonly distance: i32,
    readonly count: f64,
    /** The sum of E[v v'] for v = (f_t, x_t, f_{t-d}, x_{t-d}). */
    readonly moments: Matrix,
  ) {}

  /** The block for (f, x) at the link's near (0) or far (1) end, against the same at either end. */
  part(row: i32, col: i32): Matrix {
    const size = this.moments.rows / 2;
    return this.moments.block(row * size, col * size, size, size);
  }

  /** The sum of E[(u_t - phi u_{t-d})^2]. */
  squares(phi: f64): f64 {
    return this.current - 2 * phi * this.cross + phi * phi * this.earlier;
  }
}

@final
export class SeriesRegression extends ScalarFunction {
  readonly count: f64;
  /** (-lambda, 1), which turns (f, x) into u. */
  private contrast: Vector = Vector.zeros(0);

  constructor(private readonly links: StaticArray<LinkMoments>) {
    super();
    let count: f64 = 0;
    for (let k = 0; k < links.length; k++) count += links[k].count;
    this.count = count;
  }

  setLoadings(loadings: Vector): void {
    const contrast = Vector.zeros(loadings.length + 1).fill(1);
    scale(contrast.part(0, loadings.length).copyFrom(loadings), -1);
    for (let k = 0; k < this.links.length; k++) {
      const link = this.links[k];
      link.current = bilinearForm(contrast, link.part(0, 0), contrast);
      link.cross = bilinearForm(contrast, link.part(0, 1), contrast);
      link.earlier = bilinearForm(contrast, link.part(1, 1), contrast);
    }
    this.contrast = contrast;
  }

  /** The moments of (f, x) after quasi-differencing, each link weighted by its precision. */
  differenced(rho: f64): Matrix {
    const size = this.links[0].moments.rows / 2;
    const total = Matrix.zeros(size, size);
    for (let k = 0; k < this.links.length; k++) {
      const link = this.links[k];
      const phi = decay(rho, link.distance);
      const weight = 1 / spread(rho, link.distance);
      addMatrix(total, weight, link.part(0, 0));
      if (phi === 0) continue;
      addMatrix(addMatrix(total, -phi * weight, link.part(0, 1)), -phi * weight, link.part(1, 0));
      addMatrix(total, phi * phi * weight, link.part(1, 1));
    }
    return total;
  }

  /** The best loadings on the given factors: generalized least squares. */
  bestLoadings(rho: f64, factors: Int32Array): Vector {
    const moments = this.differenced(rho);
    return new SemidefiniteRoot(moments.select(factors, factors)).solve(gather(moments.row(moments.rows - 1), factors));
  }

  /** The sum of E[e^2]. */
  squares(rho: f64): f64 {
    let total: f64 = 0;
    for (let k = 0; k < this.links.length; k++) {
      const link = this.links[k];
      total += link.squares(decay(rho, link.distance)) / spread(rho, link.distance);
    }
    return total;
  }

  bestVariance(rho: f64): f64 {
    return max(this.squares(rho) / this.count, VARIANCE_FLOOR);
  }

  /** Minus twice the objective at the best variance for rho, up to a constant. */
  at(rho: f64): f64 {
    const variance = this.bestVariance(rho);
    let total = this.count * Math.log(variance) + this.squares(rho) / variance;
    for (let k = 0; k < this.links.length; k++)
      total += this.links[k].count * Math.log(spread(rho, this.links[k].distance));
    return total;
  }

  bestPersistence(guess: f64): f64 {
    return minimizeScalar(this, -MAX_PERSISTENCE, MAX_PERSISTENCE, guess, PERSISTENCE_TOLERANCE);
  }

  /** The derivative with respect to each factor's loading. One more element follows, to be ignored. */
  loadingScore(rho: f64, variance: f64): Vector {
    return scale(apply(this.differenced(rho), this.contrast), 1 / variance);
  }

  varianceScore(rho: f64, variance: f64): f64 {
    return (0.5 * (this.squares(rho) / variance - this.count)) / variance;
  }

  persistenceScore(rho: f64, variance: f64): f64 {
    let total: f64 = 0;
    for (let k = 0; k < this.links.length; k++) {
      const link = this.links[k];
      const d = link.distance;
      const phi = decay(rho, d);
      const phiSlope = d === FRESH ? 0 : <f64>d * Math.pow(rho, d - 1);
      const logSpreadSlope = (2 * rho) / (1 - rho * rho) - (2 * phi * phiSlope) / (1 - phi * phi);
      const precision = 1 / (variance * spread(rho, d));
      total += 0.5 * (link.squares(phi) * precision - link.count) * logSpreadSlope;
      total += (link.cross - phi * link.earlier) * phiSlope * precision;
    }
    return total;
  }
}
