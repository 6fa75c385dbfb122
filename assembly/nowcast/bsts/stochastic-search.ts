// Stochastic search variable selection (Ishwaran and Rao 2005; Kohns and Bhattacharjee 2020, section 3.2 and equation 25),
// for the regression in shrinkage.ts:
//   beta_j ~ N(0, delta_j^2) if gamma_j = 1 (the slab), and N(0, c delta_j^2) otherwise (the spike),
//   delta_j^2 ~ IG(slabShape, slabScale),    gamma_j ~ Bernoulli(pi),    pi ~ Beta(1, 1).
// The paper's Algorithm 2 draws gamma_j given beta_j, and such a chain sticks: a draw from the spike is too small ever
// to favor the slab. Here gamma_j is drawn with beta_j integrated out, and then beta_j given gamma_j.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, difference, dot, multiply } from "../../linalg/vectors";
import { bernoulliByOdds } from "../../mcmc/conditionals";
import { beta, inverseGamma } from "../../random/gamma";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

export class StochasticSearch extends ShrunkRegression {
  /** delta_j^2, gamma_j and pi */
  private readonly slabVariances: Vector;
  private readonly included: Vector;
  private inclusionRate: f64 = 0.5;

  constructor(predictors: i32, prior: ShrinkagePrior) {
    super(predictors, prior);
    this.slabVariances = Vector.uninitialized(predictors).fill(prior.slabScale / prior.slabShape);
    this.included = Vector.zeros(predictors);
  }

  update(stream: Stream, x: Matrix, y: Vector, _deviation: f64): bool {
    const d = this.slabVariances.clone();
    for (let j = 0; j < d.length; j++) d.set(j, d.get(j) * (this.included.get(j) ? 1 : this.prior.spike));
    if (!this.drawCoefficients(stream, x, y, d)) return false;
    const e = difference(y, apply(x, this.coefficients));
    const columns = transpose(x);
    let size: f64 = 0;
    for (let j = 0; j < d.length; j++) {
      this.drawPredictor(stream, j, columns.row(j), e);
      size += this.included.get(j);
    }
    // pi ~ Beta(1 + size, 1 + K - size)
    this.inclusionRate = beta(stream, 1 + size, 1 + <f64>d.length - size);
    return true;
  }

  /** This prior does not scale with sigma. */
  logPriorGiven(_deviation: f64): f64 {
    return 0;
  }

  /** Draws gamma_j, beta_j and delta_j^2 given the other coefficients, and keeps the residuals e up to date. */
  private drawPredictor(stream: Stream, j: i32, column: Vector, e: Vector): void {
    const prior = this.prior;
    const previous = this.coefficients.get(j);
    // g = X_j'(e + X_j beta_j). Under a prior variance V, beta_j has the precision p = X_j'X_j + 1 / V.
    const information = dot(column, column);
    const score = dot(column, e) + information * previous;
    const slabPrecision = information + 1 / this.slabVariances.get(j);
    const spikePrecision = information + 1 / (prior.spike * this.slabVariances.get(j));
    // With beta_j integrated out, each case has a likelihood proportional to (p V)^(-1/2) exp(g^2 / (2 p)).
    const priorOdds = this.inclusionRate / (1 - this.inclusionRate);
    const slabOdds =
      priorOdds *
      sqrt((prior.spike * spikePrecision) / slabPrecision) *
      Math.exp(0.5 * score * score * (1 / slabPrecision - 1 / spikePrecision));
    const inSlab = bernoulliByOdds(stream, slabOdds);
    this.included.set(j, f64(inSlab));
    // beta_j ~ N(g / p, 1 / p)
    const precision = inSlab ? slabPrecision : spikePrecision;
    const coefficient = score / precision + normal(stream) / sqrt(precision);
    addScaled(e, previous - coefficient, column);
    this.coefficients.set(j, coefficient);
    // delta_j^2 ~ IG(slabShape + 1/2, slabScale + beta_j^2 / 2), with beta_j^2 / c in the spike. Algorithm 2 omits this draw.
    const halfSquare = (coefficient * coefficient) / (2 * (inSlab ? 1 : prior.spike));
    this.slabVariances.set(j, inverseGamma(stream, prior.slabShape + 0.5, prior.slabScale + halfSquare));
  }

  selected(): Vector {
    return multiply(this.coefficients, this.included);
  }
}
