// The non-centered local linear trend of Fruhwirth-Schnatter and Wagner (2010), as Kohns and Bhattacharjee (2020,
// section 3.1, equations 3 to 5) use it:
//   tau_t = tau_0 + t alpha_0 + sigma_tau a_t + sigma_alpha A_t,
// where a is a standard random walk from zero, and A is the running sum of another. The deviations sigma_tau and
// sigma_alpha may have either sign, so theta = (tau_0, alpha_0, sigma_tau, sigma_alpha) has the prior N(0, V I)
// (equation 7). The paper's sum for A_t has the index t where s is meant.
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addToDiagonal, scaleMatrix, transposeInto } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addRankOne, apply, applyTransposed } from "../../linalg/matrix-vector";
import { smallInverse } from "../../linalg/small";
import { dot, scale } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Conditionals } from "../../mcmc/conditionals";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { constantModel } from "../../statespace/constant-model";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { TrendShock } from "./kinds";
import { Trend, TrendPrior, trendTransition } from "./trend";

/** The terms 1, t, a_t and A_t of the trend, in the order of their coefficients in theta. */
enum Term {
  Constant,
  Time,
  Walk,
  SummedWalk,
  Count,
}

/** The states a_t and A_t alternate, and second differences reach back two periods. */
const SUBDIAGONALS = 4;
/** Each chain starts its signed deviations at normal draws of these sizes, so that the chains start apart. */
const LEVEL_START: f64 = 0.1;
const SLOPE_START: f64 = 0.01;

export class NonCenteredTrend extends Trend {
  private readonly theta: Vector = Vector.zeros(Term.Count);
  /** Z, with a row for each `Term`, so that tau = Z'theta (4 x T). */
  private readonly terms: Matrix;

  constructor(
    private readonly prior: TrendPrior,
    periods: i32,
    stream: Stream,
  ) {
    super(periods);
    const terms = Matrix.zeros(Term.Count, periods);
    terms.row(Term.Constant).fill(1);
    for (let t = 0; t < periods; t++) terms.set(Term.Time, t, t + 1);
    this.terms = terms;
    this.theta.set(Term.Walk, LEVEL_START * normal(stream));
    this.theta.set(Term.SummedWalk, SLOPE_START * normal(stream));
  }

  /** Steps 1 to 3 of the sampler in section 3.5. */
  update(stream: Stream, y: Vector, variance: f64): bool {
    if (!this.drawStates(stream, y, variance) || !this.drawTheta(stream, y, variance)) return false;
    this.path.copyFrom(applyTransposed(this.terms, this.theta));
    for (let term: i32 = Term.Walk; term < Term.Count; term++) {
      this.deviations.set(term - Term.Walk, abs(this.theta.get(term)));
      // The likelihood is the same if a state and its deviation both change sign, so they do with probability 1/2.
      if (stream.uniform() < 0.5) continue;
      this.theta.set(term, -this.theta.get(term));
      scale(this.terms.row(term), -1);
    }
    return true;
  }

  /**
   * Draws xi = (a, A) from N(K^-1 c, K^-1) (equations 26 to 29), where H takes first differences and
   *   K = diag(H'H, (H H)'(H H)) + W'W / sigma^2,    W = [sigma_tau I, sigma_alpha I]    (2 T x 2 T)
   *   c = W'(y - tau_0 - t alpha_0) / sigma^2.
   * The paper stacks a above A. Here they alternate, which makes K banded and the draw linear in T.
   */
  private drawStates(stream: Stream, y: Vector, variance: f64): bool {
    const n = y.length;
    const theta = this.theta;
    const loadings = theta.part(Term.Walk, 2);
    const states = new BandedNormal(2 * n, SUBDIAGONALS);
    states.addRepeated(addRankOne(Matrix.zeros(2, 2), 1 / variance, loadings, loadings), 0, 2, n);
    for (let t = 0; t < n; t++) {
      const walk = 2 * t;
      const summed = walk + 1;
      // Away from the end, a row of H'H is (-1, 2, -1), and one of (H H)'(H H) is (1, -4, 6, -4, 1).
      const hasNext = f64(t + 1 < n);
      states.add(walk, walk, 1 + hasNext);
      states.add(summed, summed, 1 + 4 * hasNext + f64(t + 2 < n));
      if (t > 0) states.add(walk, walk - 2, -1);
      if (t > 0) states.add(summed, summed - 2, -2 - 2 * hasNext);
      if (t > 1) states.add(summed, summed - 4, 1);
      const detrended = y.get(t) - theta.get(Term.Constant) - theta.get(Term.Time) * <f64>(t + 1);
      states.linear.set(walk, (theta.get(Term.Walk) * detrended) / variance);
      states.linear.set(summed, (theta.get(Term.SummedWalk) * detrended) / variance);
    }
    if (!states.factor()) return false;
    transposeInto(this.terms.rowRange(Term.Walk, 2), Matrix.over(states.draw(stream), n, 2));
    return true;
  }

  /** Draws theta from N(P^-1 b, P^-1), and notes the densities at zero that the Savage-Dickey ratios average. */
  private drawTheta(stream: Stream, y: Vector, variance: f64): bool {
    // P = Z Z' / sigma^2 + I / V    (4 x 4),    b = Z y / sigma^2
    const precision = addToDiagonal(scaleMatrix(rowGram(this.terms), 1 / variance), 1 / this.prior.variance);
    const linear = scale(apply(this.terms, y), 1 / variance);
    const covariance = smallInverse(precision, 0);
    if (covariance === null) return false;
    const means = apply(covariance, linear);
    for (let term: i32 = Term.Walk; term < Term.Count; term++) {
      const mean = means.get(term);
      const marginal = covariance.get(term, term);
      this.ordinates.set(term - Term.Walk, -0.5 * (LOG_TWO_PI + Math.log(marginal) + (mean * mean) / marginal));
    }
    return new Conditionals(stream).normal(this.theta, precision, linear);
  }

  /** Steps both random walks once (appendix A.2.2): a_{T+1} = a_T + u, and A_{T+1} = A_T + (A_T - A_{T-1}) + u'. */
  next(stream: Stream): f64 {
    const last = this.path.length - 1;
    const terms = this.terms.column(last);
    const slopeWalk = terms.get(Term.SummedWalk) - this.terms.get(Term.SummedWalk, last - 1);
    terms.add(Term.Time, 1);
    terms.add(Term.Walk, normal(stream));
    terms.add(Term.SummedWalk, slopeWalk + normal(stream));
    return dot(terms, this.theta);
  }

  /** The states are tau_t and the slope alpha_t. By equation 6, the slope's shock enters the level in the same period. */
  toStateSpace(y: Vector, variance: f64): StateSpace {
    const theta = this.theta;
    // Q = sigma_alpha^2 [1 1; 1 1] + diag(sigma_tau^2, 0)    (2 x 2)
    const noise = Matrix.uninitialized(2, 2);
    noise.flat().fill(theta.get(Term.SummedWalk) * theta.get(Term.SummedWalk));
    noise.add(TrendShock.Level, TrendShock.Level, theta.get(Term.Walk) * theta.get(Term.Walk));
    // (tau_1, alpha_1) ~ N((tau_0 + alpha_0, alpha_0), Q)
    const firstMean = theta.part(Term.Constant, 2).clone();
    firstMean.add(TrendShock.Level, theta.get(Term.Time));
    return constantModel(
      new InitialState(firstMean, noise, Matrix.zeros(0, 2)),
      Matrix.identity(2).rowRange(TrendShock.Level, 1),
      Vector.uninitialized(1).fill(variance),
      new Transition(trendTransition(2), noise),
      Matrix.over(y, y.length, 1),
    );
  }
}
