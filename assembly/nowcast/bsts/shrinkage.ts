// Gibbs steps for a regression with more predictors than it can bear. Predictors are rows.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, scaleBothSides, transpose, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { solveLowerTransposedVector, solveLowerVector } from "../../linalg/triangular";
import { addScaled, difference, dot, multiply, multiplyInto, scale, takeRoots } from "../../linalg/vectors";
import { chooses } from "../../mcmc/conditionals";
import { beta, inverseGamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { Stream } from "../../random/stream";

/** The horseshoe's variances stay within this of one, either way, so that its systems can be factored. */
const WIDEST: f64 = 1e12;

export class ShrinkagePrior {
  /** Of the inverse gamma variance of the errors. */
  shape: f64;
  scale: f64;
  /** For stochastic search: the spike's share of the slab's variance, and that variance's inverse gamma. */
  spike: f64;
  slabShape: f64;
  slabScale: f64;
  /** For the conjugate slab: the chance of being in the model, and how many periods the slab is worth. */
  inclusion: f64;
  slabWeight: f64;
}

export abstract class ShrunkRegression {
  readonly coefficients: Vector;
  readonly squares: Vector;
  variance: f64 = 1;
  private readonly byPeriod: Matrix;
  private readonly moments: Matrix;

  constructor(
    readonly x: Matrix,
    readonly prior: ShrinkagePrior,
  ) {
    this.coefficients = Vector.zeros(x.rows);
    this.squares = rowSquares(x);
    this.byPeriod = transpose(x);
    this.moments = x.rows > x.cols ? Matrix.zeros(0, 0) : rowGram(x);
  }

  /** Draws the coefficients, their prior's parameters and the variance. Returns false if a system is singular. */
  abstract update(stream: Stream, y: Vector): bool;

  /** The coefficients, with zeros for those that are out of the model. */
  abstract selected(): Vector;

  fitted(): Vector {
    return applyTransposed(this.x, this.coefficients);
  }

  /** Under the prior N(0, variance D). With more predictors than periods it solves for the periods (Bhattacharya, Chakraborty and Mallick 2016). */
  protected drawRidge(stream: Stream, y: Vector, d: Vector): bool {
    const x = this.x;
    const deviation = sqrt(this.variance);
    const roots = takeRoots(d.clone());
    const wide = x.rows > x.cols;
    const root = new Cholesky(
      addToDiagonal(wide ? rowGram(weighColumns(this.byPeriod, roots)) : scaleBothSides(this.moments, roots), 1),
    );
    if (!root.ok) return false;
    const z = scale(normals(stream, x.rows), deviation);
    if (wide) {
      const surprises = addScaled(
        difference(y, applyTransposed(x, multiply(roots, z))),
        deviation,
        normals(stream, x.cols),
      );
      addScaled(z, 1, multiply(roots, apply(x, root.solveVector(surprises))));
    } else {
      solveLowerTransposedVector(
        root.lower,
        addScaled(z, 1, solveLowerVector(root.lower, multiply(roots, apply(x, y)))),
      );
    }
    multiplyInto(this.coefficients, roots, z);
    return true;
  }
}

/** Half-Cauchy scales as mixtures of inverse gammas (Makalic and Schmidt 2016). */
export class Horseshoe extends ShrunkRegression {
  private readonly locals: Vector;
  private global: f64;

  constructor(x: Matrix, prior: ShrinkagePrior) {
    super(x, prior);
    this.locals = Vector.uninitialized(x.rows).fill(1);
    this.global = 1 / <f64>(1 + x.rows);
  }

  update(stream: Stream, y: Vector): bool {
    const locals = this.locals;
    const d = locals.clone();
    for (let j = 0; j < d.length; j++) d.set(j, min(this.global * locals.get(j), WIDEST));
    if (!this.drawRidge(stream, y, d)) return false;
    let squares: f64 = 0;
    for (let j = 0; j < locals.length; j++) {
      const square = this.coefficients.get(j) * this.coefficients.get(j);
      const mixing = inverseGamma(stream, 1, 1 + 1 / locals.get(j));
      locals.set(j, max(inverseGamma(stream, 1, 1 / mixing + square / (2 * this.global * this.variance)), 1 / WIDEST));
      squares += square / locals.get(j);
    }
    const k = <f64>locals.length;
    this.global = max(
      inverseGamma(
        stream,
        0.5 * (k + 1),
        1 / inverseGamma(stream, 1, 1 + 1 / this.global) + squares / (2 * this.variance),
      ),
      1 / (WIDEST * WIDEST),
    );
    const e = difference(y, this.fitted());
    this.variance = inverseGamma(
      stream,
      this.prior.shape + 0.5 * (<f64>y.length + k),
      this.prior.scale + 0.5 * (dot(e, e) + squares / this.global),
    );
    return true;
  }

  /** The signal adaptive variable selector (Ray and Bhattacharya 2018). */
  selected(): Vector {
    const found = this.coefficients.clone();
    for (let j = 0; j < found.length; j++) {
      const b = found.get(j);
      const size = abs(b) - 1 / (b * b * this.squares.get(j));
      found.set(j, size > 0 ? copysign(size, b) : 0);
    }
    return found;
  }
}

/** A narrow and a wide normal (Ishwaran and Rao 2005). Each choice between them has its coefficient integrated out, or it would stick. */
export class StochasticSearch extends ShrunkRegression {
  private readonly slabs: Vector;
  private readonly included: Vector;
  private share: f64 = 0.5;

  constructor(x: Matrix, prior: ShrinkagePrior) {
    super(x, prior);
    this.slabs = Vector.uninitialized(x.rows).fill(prior.slabScale / prior.slabShape);
    this.included = Vector.zeros(x.rows);
  }

  update(stream: Stream, y: Vector): bool {
    const prior = this.prior;
    const b = this.coefficients;
    const d = this.slabs.clone();
    for (let j = 0; j < d.length; j++) d.set(j, (d.get(j) * (this.included.get(j) ? 1 : prior.spike)) / this.variance);
    if (!this.drawRidge(stream, y, d)) return false;
    const e = difference(y, this.fitted());
    let count: f64 = 0;
    for (let j = 0; j < b.length; j++) {
      const information = this.squares.get(j) / this.variance;
      const score = dot(this.x.row(j), e) / this.variance + information * b.get(j);
      const wide = information + 1 / this.slabs.get(j);
      const narrow = information + 1 / (prior.spike * this.slabs.get(j));
      const odds =
        (this.share / (1 - this.share)) *
        sqrt((prior.spike * narrow) / wide) *
        Math.exp(0.5 * score * score * (1 / wide - 1 / narrow));
      const inside = chooses(stream, odds);
      const precision = inside ? wide : narrow;
      const drawn = score / precision + normal(stream) / sqrt(precision);
      addScaled(e, b.get(j) - drawn, this.x.row(j));
      b.set(j, drawn);
      this.included.set(j, f64(inside));
      this.slabs.set(
        j,
        inverseGamma(
          stream,
          prior.slabShape + 0.5,
          prior.slabScale + (drawn * drawn) / (2 * (inside ? 1 : prior.spike)),
        ),
      );
      count += f64(inside);
    }
    this.share = beta(stream, 1 + count, 1 + <f64>b.length - count);
    this.variance = inverseGamma(stream, prior.shape + 0.5 * <f64>y.length, prior.scale + 0.5 * dot(e, e));
    return true;
  }

  selected(): Vector {
    return multiply(this.coefficients, this.included);
  }
}
