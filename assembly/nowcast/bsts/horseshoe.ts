// The horseshoe prior (Kohns and Bhattacharjee 2020, section 3.3 and equation 22), for the regression in shrinkage.ts:
//   beta_j ~ N(0, lambda_j^2 nu^2 sigma^2),    with the local scales lambda_j and the global scale nu half-Cauchy(0, 1).
// Equation 10 puts the half-Cauchy on their squares; we follow equation 22. The paper does not say how the scales are
// drawn. Here each half-Cauchy is a mixture of inverse gammas (Makalic and Schmidt 2016), which makes every step conjugate:
//   lambda_j^2 ~ IG(1/2, 1 / p_j),    nu^2 ~ IG(1/2, 1 / q),    p_j, q ~ IG(1/2, 1).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { difference, dot } from "../../linalg/vectors";
import { inverseGamma } from "../../random/gamma";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

/** lambda_j^2 nu^2 stays below this, so that the system for beta can be factored. */
const MAX_PRIOR_VARIANCE: f64 = 1e12;
/** lambda_j^2 and nu^2 stay above these, so that dividing by them cannot overflow. */
const MIN_LOCAL_VARIANCE: f64 = 1 / MAX_PRIOR_VARIANCE;
const MIN_GLOBAL_VARIANCE: f64 = 1 / (MAX_PRIOR_VARIANCE * MAX_PRIOR_VARIANCE);

export class Horseshoe extends ShrunkRegression {
  /** lambda_j^2 and nu^2 */
  private readonly localVariances: Vector;
  private globalVariance: f64;

  constructor(x: Matrix, prior: ShrinkagePrior) {
    super(x, prior);
    this.localVariances = Vector.uninitialized(x.rows).fill(1);
    this.globalVariance = 1 / <f64>(1 + x.rows);
  }

  update(stream: Stream, y: Vector): bool {
    const locals = this.localVariances;
    const d = locals.clone();
    for (let j = 0; j < d.length; j++) d.set(j, min(this.globalVariance * locals.get(j), MAX_PRIOR_VARIANCE));
    if (!this.drawCoefficients(stream, y, d)) return false;

    // p_j ~ IG(1, 1 + 1 / lambda_j^2),    lambda_j^2 ~ IG(1, 1 / p_j + beta_j^2 / (2 nu^2 sigma^2))
    let scaledSquares: f64 = 0;
    for (let j = 0; j < locals.length; j++) {
      const square = this.coefficients.get(j) * this.coefficients.get(j);
      const p = inverseGamma(stream, 1, 1 + 1 / locals.get(j));
      const local = inverseGamma(stream, 1, 1 / p + square / (2 * this.globalVariance * this.variance));
      locals.set(j, max(local, MIN_LOCAL_VARIANCE));
      scaledSquares += square / locals.get(j);
    }

    // With S = sum_j beta_j^2 / lambda_j^2:    q ~ IG(1, 1 + 1 / nu^2),    nu^2 ~ IG((K + 1) / 2, 1 / q + S / (2 sigma^2))
    const k = <f64>locals.length;
    const q = inverseGamma(stream, 1, 1 + 1 / this.globalVariance);
    const global = inverseGamma(stream, 0.5 * (k + 1), 1 / q + scaledSquares / (2 * this.variance));
    this.globalVariance = max(global, MIN_GLOBAL_VARIANCE);

    // sigma^2 ~ IG(shape + (T + K) / 2, scale + (e'e + S / nu^2) / 2)
    const e = difference(y, this.fitted());
    const squares = dot(e, e) + scaledSquares / this.globalVariance;
    this.variance = inverseGamma(
      stream,
      this.prior.shape + 0.5 * (<f64>y.length + k),
      this.prior.scale + 0.5 * squares,
    );
    return true;
  }

  /**
   * The signal adaptive variable selector, SAVS (Ray and Bhattacharya 2018; section 3.4, equations 11 and 12):
   *   phi_j = sign(beta_j) max(|beta_j| - 1 / (beta_j^2 X_j'X_j), 0).
   * Equation 11 has the length of X_j inside the max, where its square belongs. The result never enters the chain.
   */
  selected(): Vector {
    const sparse = this.coefficients.clone();
    for (let j = 0; j < sparse.length; j++) {
      const beta = sparse.get(j);
      const size = abs(beta) - 1 / (beta * beta * this.squares.get(j));
      sparse.set(j, size > 0 ? copysign(size, beta) : 0);
    }
    return sparse;
  }
}
