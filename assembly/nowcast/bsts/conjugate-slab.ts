// The conjugate spike and slab of Scott and Varian (2014), for the regression in shrinkage.ts. Each predictor is in the
// model with the probability pi. Those outside have beta_j = 0, and the set g of those inside has
//   beta_g ~ N(0, sigma^2 B_g^-1),    B = kappa (M'M + diag(M'M)) / (2 T)    (K x K),
// where M has the predictors' movements, and a subscript g selects rows and columns. With beta integrated out,
// c = X'y and A = X'X + B / sigma^2,
//   p(g | y) is proportional to p(g) (det(B_g / sigma^2) / det A_g)^(1/2) exp(c_g'A_g^-1 c_g / 2).
import { mark, release } from "../../core/arena";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { apply, applyTransposed, bilinearForm } from "../../linalg/matrix-vector";
import { smallInverse } from "../../linalg/small";
import { addScaled, gather, multiply, scatter, sum } from "../../linalg/vectors";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

/**
 * For each j, the factor by which having j in g multiplies the determinant of the block for g. `rows` has the matrix's
 * rows for g, and `inverse` is that of their block.
 */
function pivotsOf(diagonal: Vector, rows: Matrix, inverse: Matrix, active: Int32Array): Vector {
  const pivots = diagonal.clone();
  for (let a = 0; a < active.length; a++)
    addScaled(pivots, -1, multiply(rows.row(a), applyTransposed(rows, inverse.row(a))));
  for (let a = 0; a < active.length; a++) pivots.set(active[a], 1 / inverse.get(a, a));
  return pivots;
}

/** What one sweep knows of the models that differ from g by one predictor. */
@final
class Neighbors {
  /** For each j, log p(y | g with j) - log p(y | g without j), as of the last `score`. */
  readonly gains: Vector;
  /** c, and A, whose rows are filled in when they are first needed. */
  readonly cross: Vector;
  readonly precision: Matrix;
  private readonly hasRow: Int32Array;
  private readonly diagonal: Vector;
  /** X' (K x T) */
  private readonly columns: Matrix;

  constructor(
    x: Matrix,
    y: Vector,
    private readonly priorPrecision: Matrix,
    private readonly variance: f64,
  ) {
    const columns = transpose(x);
    this.columns = columns;
    this.gains = Vector.uninitialized(x.cols);
    this.cross = apply(columns, y);
    this.precision = Matrix.uninitialized(x.cols, x.cols);
    this.hasRow = new Int32Array(x.cols);
    this.diagonal = addScaled(rowSquares(columns), 1 / variance, priorPrecision.diagonal());
  }

  /** Returns false if a block is singular. */
  score(included: Int32Array): bool {
    const start = mark();
    const active = positionsOf(included);
    for (let a = 0; a < active.length; a++) {
      const j = active[a];
      if (this.hasRow[j]) continue;
      const row = this.precision.row(j).copyFrom(apply(this.columns, this.columns.row(j)));
      addScaled(row, 1 / this.variance, this.priorPrecision.row(j));
      this.hasRow[j] = 1;
    }
    const inverse = smallInverse(this.precision.select(active, active), 0);
    const priorInverse = smallInverse(this.priorPrecision.select(active, active), 0);
    if (inverse === null || priorInverse === null) return false;
    const rows = gatherRows(this.precision, active);
    const pivots = pivotsOf(this.diagonal, rows, inverse, active);
    const priorRows = gatherRows(this.priorPrecision, active);
    const priorPivots = pivotsOf(this.priorPrecision.diagonal(), priorRows, priorInverse, active);
    // Having j in g adds residual^2 / pivot to c_g'A_g^-1 c_g, where the residual is what the others leave of c_j.
    const means = apply(inverse, gather(this.cross, active));
    const residuals = this.cross.clone();
    for (let a = 0; a < active.length; a++) addScaled(residuals, -means.get(a), rows.row(a));
    for (let a = 0; a < active.length; a++) residuals.set(active[a], means.get(a) * pivots.get(active[a]));
    for (let j = 0; j < pivots.length; j++) {
      const determinants = priorPivots.get(j) / (this.variance * pivots.get(j));
      this.gains.set(j, 0.5 * (Math.log(determinants) + (residuals.get(j) * residuals.get(j)) / pivots.get(j)));
    }
    release(start);
    return true;
  }
}

export class ConjugateSlab extends ShrunkRegression {
  /** Flags the predictors in g. */
  private readonly included: Int32Array;
  /** B */
  private readonly priorPrecision: Matrix;
  /** The size of g, and beta'B beta. */
  private size: f64 = 0;
  private squares: f64 = 0;

  constructor(movements: Matrix, prior: ShrinkagePrior) {
    super(movements.rows, prior);
    const priorPrecision = scaleMatrix(rowGram(movements), prior.slabWeight / <f64>(2 * movements.cols));
    for (let j = 0; j < movements.rows; j++) priorPrecision.set(j, j, 2 * priorPrecision.get(j, j));
    this.included = new Int32Array(movements.rows);
    this.priorPrecision = priorPrecision;
  }

  update(stream: Stream, x: Matrix, y: Vector, deviation: f64): bool {
    const included = this.included;
    const neighbors = new Neighbors(x, y, this.priorPrecision, deviation * deviation);
    if (!this.swap(stream, neighbors) || !neighbors.score(included)) return false;
    // Each predictor is drawn in or out, given the others.
    const priorOdds = this.prior.inclusion / (1 - this.prior.inclusion);
    for (let j = 0; j < included.length; j++) {
      if (i32(bernoulliByOdds(stream, priorOdds * Math.exp(neighbors.gains.get(j)))) === included[j]) continue;
      included[j] = 1 - included[j];
      if (!neighbors.score(included)) return false;
    }
    // beta_g ~ N(A_g^-1 c_g, A_g^-1)
    const active = positionsOf(included);
    const coefficients = Vector.uninitialized(active.length);
    const precision = neighbors.precision.select(active, active);
    if (!new Conditionals(stream).normal(coefficients, precision, gather(neighbors.cross, active))) return false;
    scatter(this.coefficients.fill(0), active, coefficients);
    this.size = active.length;
    this.squares = bilinearForm(coefficients, this.priorPrecision.select(active, active), coefficients);
    return true;
  }

  /**
   * Takes a predictor out of g at random, and draws its replacement from all those outside, itself included. One at a time,
   * a chain could pass between two close substitutes only through a model with both or with neither.
   */
  private swap(stream: Stream, neighbors: Neighbors): bool {
    const included = this.included;
    const active = positionsOf(included);
    if (active.length === 0) return true;
    included[active[<i32>(stream.uniform() * <f64>active.length)]] = 0;
    if (!neighbors.score(included)) return false;
    const outside = positionsOf(included, false);
    const weights = gather(neighbors.gains, outside);
    let largest = -Infinity;
    for (let k = 0; k < weights.length; k++) largest = max(largest, weights.get(k));
    for (let k = 0; k < weights.length; k++) weights.set(k, Math.exp(weights.get(k) - largest));
    let chosen = 0;
    for (let left = stream.uniform() * sum(weights) - weights.get(0); left > 0 && chosen + 1 < weights.length; )
      left -= weights.get(++chosen);
    included[outside[chosen]] = 1;
    return true;
  }

  logPriorGiven(deviation: f64): f64 {
    return -this.size * Math.log(deviation) - (0.5 * this.squares) / (deviation * deviation);
  }

  selected(): Vector {
    return this.coefficients;
  }
}
