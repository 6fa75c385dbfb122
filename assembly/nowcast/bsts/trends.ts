// The trends of Bayesian structural time series: not centered (Fruhwirth-Schnatter and Wagner 2010), and centered (Scott and Varian 2014).
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addToDiagonal, scaleMatrix, transposeInto } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addRankOne, apply, applyTransposed } from "../../linalg/matrix-vector";
import { smallInverse } from "../../linalg/small";
import { dot, scale, sum } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Conditionals } from "../../mcmc/conditionals";
import { inverseGamma } from "../../random/gamma";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { constantModel } from "../../statespace/constant-model";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { SimulationSmoother } from "../../statespace/simulate-states";

export class TrendPrior {
  /** Not centered: of the first level and slope, and of their shocks' signed deviations. Centered: of the first states. */
  variance: f64;
  /** Centered only: the first level and slope's means, and the shocks' inverse gamma variances, which are cut at a limit. */
  firstLevel: f64;
  firstSlope: f64;
  shape: f64;
  scale: f64;
  limit: f64;
  /** Zero for no seasonal. */
  seasons: i32;
}

export abstract class Trend {
  /** With any seasonal. */
  readonly path: Vector;
  /** Of the level's, the slope's and the seasonal's shocks. */
  readonly deviations: Vector = Vector.zeros(3);
  /** The log posterior densities of the first two at zero, given the last path. */
  readonly ordinates: Vector = Vector.zeros(2);

  constructor(periods: i32) {
    this.path = Vector.zeros(periods);
  }

  abstract update(stream: Stream, y: Vector, variance: f64): bool;
  /** A draw of the path's next value. */
  abstract next(stream: Stream): f64;
  /** At the present parameters. */
  abstract toStateSpace(y: Vector, variance: f64): StateSpace;
}

function trendTransition(states: i32): Matrix {
  const transition = Matrix.zeros(states, states);
  transition.row(0).part(0, 2).fill(1);
  transition.set(1, 1, 1);
  return transition;
}

/** level + t slope + s a(t) + S A(t), with a a standard random walk from zero and A the sum of another. */
export class NonCenteredTrend extends Trend {
  private readonly theta: Vector = Vector.zeros(4);
  /** 1, t, a and A. */
  private readonly terms: Matrix;

  constructor(
    private readonly prior: TrendPrior,
    periods: i32,
    stream: Stream,
  ) {
    super(periods);
    const terms = Matrix.zeros(4, periods);
    terms.row(0).fill(1);
    for (let t = 0; t < periods; t++) terms.set(1, t, t + 1);
    this.terms = terms;
    this.theta.set(2, 0.1 * normal(stream));
    this.theta.set(3, 0.01 * normal(stream));
  }

  private drawStates(stream: Stream, y: Vector, variance: f64): bool {
    const n = y.length;
    const theta = this.theta;
    const loadings = theta.part(2, 2);
    const states = new BandedNormal(2 * n, 4);
    states.addRepeated(addRankOne(Matrix.zeros(2, 2), 1 / variance, loadings, loadings), 0, 2, n);
    for (let t = 0; t < n; t++) {
      const later = f64(t + 1 < n);
      // The rows of H'H and of (H H)'(H H), for the first differences H.
      states.add(2 * t, 2 * t, 1 + later);
      states.add(2 * t + 1, 2 * t + 1, 1 + 4 * later + f64(t + 2 < n));
      if (t > 0) states.add(2 * t, 2 * t - 2, -1);
      if (t > 0) states.add(2 * t + 1, 2 * t - 1, -2 - 2 * later);
      if (t > 1) states.add(2 * t + 1, 2 * t - 3, 1);
      for (let j = 0; j < 2; j++)
        states.linear.set(
          2 * t + j,
          (loadings.get(j) * (y.get(t) - theta.get(0) - theta.get(1) * <f64>(t + 1))) / variance,
        );
    }
    if (!states.factor()) return false;
    transposeInto(this.terms.rowRange(2, 2), Matrix.over(states.draw(stream), n, 2));
    return true;
  }

  update(stream: Stream, y: Vector, variance: f64): bool {
    if (!this.drawStates(stream, y, variance)) return false;
    const precision = addToDiagonal(scaleMatrix(rowGram(this.terms), 1 / variance), 1 / this.prior.variance);
    const linear = scale(apply(this.terms, y), 1 / variance);
    const covariance = smallInverse(precision, 0);
    if (covariance === null) return false;
    const mean = apply(covariance, linear);
    if (!new Conditionals(stream).normal(this.theta, precision, linear)) return false;
    this.path.copyFrom(applyTransposed(this.terms, this.theta));
    for (let j = 2; j < 4; j++) {
      this.ordinates.set(
        j - 2,
        -0.5 * (LOG_TWO_PI + Math.log(covariance.get(j, j)) + (mean.get(j) * mean.get(j)) / covariance.get(j, j)),
      );
      this.deviations.set(j - 2, abs(this.theta.get(j)));
      if (stream.uniform() < 0.5) continue;
      this.theta.set(j, -this.theta.get(j));
      scale(this.terms.row(j), -1);
    }
    return true;
  }

  next(stream: Stream): f64 {
    const last = this.path.length - 1;
    const terms = this.terms.column(last);
    terms.add(1, 1);
    terms.add(2, normal(stream));
    terms.add(3, terms.get(3) - this.terms.get(3, last - 1) + normal(stream));
    return dot(terms, this.theta);
  }

  toStateSpace(y: Vector, variance: f64): StateSpace {
    const theta = this.theta;
    const noise = Matrix.uninitialized(2, 2);
    noise
      .flat()
      .fill(theta.get(3) * theta.get(3))
      .add(0, theta.get(2) * theta.get(2));
    const first = theta.part(0, 2).clone();
    first.add(0, theta.get(1));
    return constantModel(
      new InitialState(first, noise, Matrix.zeros(0, 2)),
      Matrix.identity(2).rowRange(0, 1),
      Vector.uninitialized(1).fill(variance),
      new Transition(trendTransition(2), noise),
      Matrix.over(y, y.length, 1),
    );
  }
}

/** The states are the level, the slope and the last seasonal effects. */
export class CenteredTrend extends Trend {
  private readonly transition: Matrix;
  private readonly design: Matrix;
  private readonly last: Vector;

  constructor(
    private readonly prior: TrendPrior,
    periods: i32,
  ) {
    super(periods);
    const size = 2 + max(prior.seasons - 1, 0);
    const transition = trendTransition(size);
    const design = Matrix.zeros(1, size);
    for (let j = 0; j < min(size, 3); j += 2) design.set(0, j, 1);
    for (let j = 2; j < size; j++) transition.set(2, j, -1);
    for (let j = 3; j < size; j++) transition.set(j, j - 1, 1);
    this.transition = transition;
    this.design = design;
    this.last = Vector.zeros(size);
    this.deviations.part(0, min(size, 3)).fill(0.1 * sqrt(prior.limit));
  }

  toStateSpace(y: Vector, variance: f64): StateSpace {
    const size = this.last.length;
    const noise = Matrix.zeros(min(size, 3), min(size, 3));
    for (let j = 0; j < noise.rows; j++) noise.set(j, j, this.deviations.get(j) * this.deviations.get(j));
    const first = Vector.zeros(size);
    first.set(0, this.prior.firstLevel);
    first.set(1, this.prior.firstSlope);
    const initial = new InitialState(
      first,
      scaleMatrix(Matrix.identity(size), this.prior.variance),
      Matrix.zeros(0, size),
    );
    return constantModel(
      initial,
      this.design,
      Vector.uninitialized(1).fill(variance),
      new Transition(this.transition, noise),
      Matrix.over(y, y.length, 1),
    );
  }

  update(stream: Stream, y: Vector, variance: f64): bool {
    const states = new SimulationSmoother(this.toStateSpace(y, variance)).draw(stream);
    this.path.copyFrom(apply(states, this.design.row(0)));
    this.last.copyFrom(states.row(states.rows - 1));
    for (let j = 0; j < min(states.cols, 3); j++) {
      let squares: f64 = 0;
      for (let t = 1; t < states.rows; t++) {
        const shock = states.get(t, j) - dot(this.transition.row(j), states.row(t - 1));
        squares += shock * shock;
      }
      const proposal = inverseGamma(
        stream,
        this.prior.shape + 0.5 * <f64>(states.rows - 1),
        this.prior.scale + 0.5 * squares,
      );
      if (proposal <= this.prior.limit) this.deviations.set(j, sqrt(proposal));
    }
    return isFinite(sum(this.path));
  }

  next(stream: Stream): f64 {
    return (
      dot(this.design.row(0), apply(this.transition, this.last)) +
      Math.hypot(this.deviations.get(0), this.deviations.get(2)) * normal(stream)
    );
  }
}
