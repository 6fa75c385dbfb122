// The horseshoe prior (Kohns and Bhattacharjee 2020, section 3.3 and equation 22), for the regression in shrinkage.ts:
//   beta_j ~ N(0, lambda_j^2 nu^2 sigma^2),    with the local scales lambda_j and the global scale nu half-Cauchy(0, 1).
// Equation 10 puts the half-Cauchy on their squares; we follow equation 22. The paper does not say how the scales are
// drawn. Here each half-Cauchy is a mixture of inverse gammas (Makalic and Schmidt 2016), which makes every step conjugate:
//   lambda_j^2 ~ IG(1/2, 1 / p_j),    nu^2 ~ IG(1/2, 1 / q),    p_j, q ~ IG(1/2, 1).
// The chain holds tau = nu sigma in place of nu, so that a move of sigma leaves the prior of beta as it is.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { rowSquares } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { dot, scale } from "../../linalg/vectors";
import { ScaleMove } from "../../mcmc/scale-move";
import { inverseGamma } from "../../random/gamma";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

/** lambda_j^2 nu^2 stays below this, so that the system for beta can be factored. */
const MAX_PRIOR_VARIANCE: f64 = 1e12;
/** lambda_j^2 and nu^2 stay above these, so that dividing by them cannot overflow. */
const MIN_LOCAL_VARIANCE: f64 = 1 / MAX_PRIOR_VARIANCE;
const MIN_GLOBAL_VARIANCE: f64 = 1 / (MAX_PRIOR_VARIANCE * MAX_PRIOR_VARIANCE);

export class Horseshoe extends ShrunkRegression {
  /** lambda_j^2 and tau^2 */
  private readonly localVariances: Vector;
  private globalVariance: f64;
  /** X_j'X_j / noise^3 for each predictor's movements. */
  private readonly strengths: Vector;

  constructor(movements: Matrix, noise: f64, prior: ShrinkagePrior) {
    super(movements.rows, prior);
    this.localVariances = Vector.uninitialized(movements.rows).fill(1);
    this.globalVariance = (noise * noise) / <f64>(1 + movements.rows);
    this.strengths = scale(rowSquares(movements), 1 / (noise * noise * noise));
  }

  update(stream: Stream, x: Matrix, y: Vector, deviation: f64): bool {
    const variance = deviation * deviation;
    const locals = this.localVariances;
    const d = locals.clone();
    for (let j = 0; j < d.length; j++)
      d.set(j, min(this.globalVariance * locals.get(j), MAX_PRIOR_VARIANCE * variance));
    if (!this.drawCoefficients(stream, x, y, d)) return false;

    // p_j ~ IG(1, 1 + 1 / lambda_j^2),    lambda_j^2 ~ IG(1, 1 / p_j + beta_j^2 / (2 tau^2))
    let scaledSquares: f64 = 0;
    for (let j = 0; j < locals.length; j++) {
      const square = this.coefficients.get(j) * this.coefficients.get(j);
      const p = inverseGamma(stream, 1, 1 + 1 / locals.get(j));
      locals.set(j, max(inverseGamma(stream, 1, 1 / p + square / (2 * this.globalVariance)), MIN_LOCAL_VARIANCE));
      scaledSquares += square / locals.get(j);
    }

    // With S = sum_j beta_j^2 / lambda_j^2:    q ~ IG(1, 1 + sigma^2 / tau^2),    tau^2 ~ IG((K + 1) / 2, sigma^2 / q + S / 2)
    const q = inverseGamma(stream, 1, 1 + variance / this.globalVariance);
    const global = inverseGamma(stream, 0.5 * <f64>(locals.length + 1), variance / q + 0.5 * scaledSquares);

    // Many small coefficients and their scale hold each other in place, so both are also multiplied by one factor.
    const fitted = apply(x, this.coefficients);
    const move = new ScaleMove();
    move.power = -1;
    move.quadratic = dot(fitted, fitted);
    move.linear = dot(fitted, y);
    move.inverse = (2 * variance) / (q * global);
    const c = move.draw(stream);
    scale(this.coefficients, c);
    this.globalVariance = max(c * c * global, MIN_GLOBAL_VARIANCE * variance);
    return true;
  }

  /** tau is half-Cauchy with the scale sigma. */
  logPriorGiven(deviation: f64): f64 {
    return -Math.log(deviation + this.globalVariance / deviation);
  }

  /**
   * The signal adaptive variable selector, SAVS (Ray and Bhattacharya 2018; section 3.4, equations 11 and 12):
   *   phi_j = sign(beta_j) max(|beta_j| - 1 / (beta_j^2 X_j'X_j), 0).
   * Equation 11 has the length of X_j inside the max, where its square belongs. The rule depends on the unit of y, which
   * here is `noise`. The result never enters the chain.
   */
  selected(): Vector {
    const sparse = this.coefficients.clone();
    for (let j = 0; j < sparse.length; j++) {
      const beta = sparse.get(j);
      const size = abs(beta) - 1 / (beta * beta * this.strengths.get(j));
      sparse.set(j, size > 0 ? copysign(size, beta) : 0);
    }
    return sparse;
  }
}
