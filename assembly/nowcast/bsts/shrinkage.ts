// What the Gibbs steps of the shrinkage priors share (Kohns and Bhattacharjee 2020, appendix A.1). The regression is
//   y = X beta + e,    e ~ N(0, sigma^2 I),    sigma^2 ~ IG(shape, scale),
// where y is the target less its trend, and X has T periods of K predictors. K may exceed T.
// IG(a, b) is the inverse gamma with shape a and scale b.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, scaleBothSides, transpose, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { solveLowerTransposedVector, solveLowerVector } from "../../linalg/triangular";
import { addScaled, difference, multiply, multiplyInto, scale, takeRoots } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";

export class ShrinkagePrior {
  /** The inverse gamma of sigma^2. */
  shape: f64;
  scale: f64;
  /** For stochastic search: c, the spike's variance as a share of the slab's, and the inverse gamma of the slab's. */
  spike: f64;
  slabShape: f64;
  slabScale: f64;
  /** For the conjugate slab: a predictor's probability of being in the model, and kappa, the periods that the slab is worth. */
  inclusion: f64;
  slabWeight: f64;
}

export abstract class ShrunkRegression {
  /** The last draws of beta and sigma^2. */
  readonly coefficients: Vector;
  variance: f64 = 1;
  /** X_j'X_j for each predictor. */
  readonly squares: Vector;
  /** X (T x K), and X'X (K x K), which is empty if K > T. */
  private readonly byPeriod: Matrix;
  private readonly moments: Matrix;

  constructor(
    /** X', with a row for each predictor (K x T). */
    readonly x: Matrix,
    readonly prior: ShrinkagePrior,
  ) {
    this.coefficients = Vector.zeros(x.rows);
    this.squares = rowSquares(x);
    this.byPeriod = transpose(x);
    this.moments = x.rows > x.cols ? Matrix.zeros(0, 0) : rowGram(x);
  }

  /** Draws beta, the parameters of its prior, and sigma^2. Returns false if a system is singular. */
  abstract update(stream: Stream, y: Vector): bool;

  /** The coefficients, with zeros for the predictors that are out of the model. */
  abstract selected(): Vector;

  /** X beta */
  fitted(): Vector {
    return applyTransposed(this.x, this.coefficients);
  }

  /**
   * Draws beta under the prior N(0, sigma^2 D), where D = diag(d). Its conditional is N(A^-1 X'y, sigma^2 A^-1) with
   * A = X'X + D^-1 (equation 23). The draw is made for z = R^-1 beta, where R = D^(1/2), so that no tiny d is inverted.
   */
  protected drawCoefficients(stream: Stream, y: Vector, d: Vector): bool {
    const roots = takeRoots(d.clone());
    const z =
      this.x.rows > this.x.cols ? this.drawByPeriods(stream, y, roots) : this.drawByPredictors(stream, y, roots);
    if (z === null) return false;
    multiplyInto(this.coefficients, roots, z);
    return true;
  }

  /** For K <= T. */
  private drawByPredictors(stream: Stream, y: Vector, roots: Vector): Vector | null {
    // L L' = R X'X R + I    (K x K)
    const factor = new Cholesky(addToDiagonal(scaleBothSides(this.moments, roots), 1));
    if (!factor.ok) return null;
    // z = L'^-1 (u + L^-1 R X'y),    u ~ N(0, sigma^2 I)
    const u = scale(normals(stream, this.x.rows), sqrt(this.variance));
    const whitened = solveLowerVector(factor.lower, multiply(roots, apply(this.x, y)));
    return solveLowerTransposedVector(factor.lower, addScaled(u, 1, whitened));
  }

  /** For K > T: the paper's Algorithm 1 (Bhattacharya, Chakraborty and Mallick 2016), whose cost is T^2 K. */
  private drawByPeriods(stream: Stream, y: Vector, roots: Vector): Vector | null {
    const x = this.x;
    const deviation = sqrt(this.variance);
    // M = X D X' + I    (T x T)
    const factor = new Cholesky(addToDiagonal(rowGram(weighColumns(this.byPeriod, roots)), 1));
    if (!factor.ok) return null;
    // w = M^-1 (y - X R u + sigma delta),    u ~ N(0, sigma^2 I_K),    delta ~ N(0, I_T)
    const u = scale(normals(stream, x.rows), deviation);
    const residuals = difference(y, applyTransposed(x, multiply(roots, u)));
    const w = factor.solveVector(addScaled(residuals, deviation, normals(stream, x.cols)));
    // z = u + R X'w
    return addScaled(u, 1, multiply(roots, apply(x, w)));
  }
}
