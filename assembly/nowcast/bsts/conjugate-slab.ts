// The conjugate spike and slab of Scott and Varian (2014), for the regression in shrinkage.ts. Each predictor is in the
// model with the probability pi. Those outside have beta_j = 0, and the set g of those inside has
//   beta_g ~ N(0, sigma^2 B_g^-1),    B = kappa (X'X + diag(X'X)) / (2 T)    (K x K),
// where a subscript g selects rows and columns. With beta and sigma^2 integrated out, and A = X'X + B,
//   p(g | y) is proportional to p(g) (det B_g / det A_g)^(1/2) S_g^-(shape + T / 2),
//   S_g = 2 scale + y'y - y'X_g A_g^-1 X_g'y.
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addRankOne, apply } from "../../linalg/matrix-vector";
import { dot, gather, scale, scatter } from "../../linalg/vectors";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { inverseGamma } from "../../random/gamma";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

/**
 * Goodnight's sweep operator, which takes variable j into the set g, or out of it again. In a matrix that is swept on g,
 * the size of diagonal element j is the factor by which moving j would multiply the determinant of the block for g.
 */
function sweep(a: Matrix, j: i32): void {
  const pivot = a.get(j, j);
  const row = a.row(j).clone();
  addRankOne(a, -1 / pivot, row, row);
  a.setColumn(j, a.row(j).copyFrom(scale(row, 1 / abs(pivot))));
  a.set(j, j, -1 / pivot);
}

export class ConjugateSlab extends ShrunkRegression {
  /** Flags the predictors in g. */
  private readonly included: Int32Array;
  /** B and A, which are the precisions of beta times sigma^2. */
  private readonly priorPrecision: Matrix;
  private readonly posteriorPrecision: Matrix;

  constructor(x: Matrix, prior: ShrinkagePrior) {
    super(x, prior);
    const moments = rowGram(x);
    const priorPrecision = scaleMatrix(moments.clone(), prior.slabWeight / <f64>(2 * x.cols));
    for (let j = 0; j < x.rows; j++) priorPrecision.set(j, j, 2 * priorPrecision.get(j, j));
    this.included = new Int32Array(x.rows);
    this.priorPrecision = priorPrecision;
    this.posteriorPrecision = addMatrix(moments, 1, priorPrecision);
  }

  update(stream: Stream, y: Vector): bool {
    const cross = apply(this.x, y);
    const shape = this.prior.shape + 0.5 * <f64>y.length;
    const squares = this.drawModel(stream, cross, 2 * this.prior.scale + dot(y, y), shape);
    // sigma^2 ~ IG(shape + T / 2, S_g / 2),    beta_g ~ N(A_g^-1 X_g'y, sigma^2 A_g^-1)
    this.variance = inverseGamma(stream, shape, 0.5 * squares);
    const active = positionsOf(this.included);
    const precision = scaleMatrix(this.posteriorPrecision.select(active, active), 1 / this.variance);
    const linear = scale(gather(cross, active), 1 / this.variance);
    const coefficients = Vector.uninitialized(active.length);
    if (!new Conditionals(stream).normal(coefficients, precision, linear)) return false;
    scatter(this.coefficients.fill(0), active, coefficients);
    return this.variance > 0;
  }

  /**
   * Draws whether each predictor is in g, given the others, and returns S_g.
   * `cross` is X'y, and `emptySquares` is S with no predictor.
   */
  private drawModel(stream: Stream, cross: Vector, emptySquares: f64, shape: f64): f64 {
    const k = this.x.rows;
    const included = this.included;
    // [A, X'y; y'X, 2 scale + y'y]    (K + 1 x K + 1). Once it is swept on g, its last element is S_g.
    const sweptPosterior = Matrix.uninitialized(k + 1, k + 1);
    sweptPosterior.block(0, 0, k, k).copyFrom(this.posteriorPrecision);
    sweptPosterior.row(k).fill(emptySquares).part(0, k).copyFrom(cross);
    sweptPosterior.setColumn(k, sweptPosterior.row(k));
    const sweptPrior = this.priorPrecision.clone();
    for (let j = 0; j < k; j++) {
      if (!included[j]) continue;
      sweep(sweptPrior, j);
      sweep(sweptPosterior, j);
    }
    const inclusionOdds = this.prior.inclusion / (1 - this.prior.inclusion);
    for (let j = 0; j < k; j++) {
      // Moving j into g, or out of it, multiplies p(g), det B_g / det A_g and S_g by these ratios.
      const pivot = sweptPosterior.get(j, j);
      const product = sweptPosterior.get(j, k);
      const priorRatio = included[j] ? 1 / inclusionOdds : inclusionOdds;
      const determinantRatio = sweptPrior.get(j, j) / pivot;
      const squaresRatio = 1 - (product * product) / (pivot * sweptPosterior.get(k, k));
      if (!bernoulliByOdds(stream, priorRatio * sqrt(determinantRatio) * Math.pow(squaresRatio, -shape))) continue;
      included[j] = 1 - included[j];
      sweep(sweptPrior, j);
      sweep(sweptPosterior, j);
    }
    return sweptPosterior.get(k, k);
  }

  selected(): Vector {
    return this.coefficients;
  }
}
