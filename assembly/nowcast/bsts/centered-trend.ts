// The trend and the seasonal of Scott and Varian (2014), which Kohns and Bhattacharjee (2020) give as their equation 1:
//   y_t = tau_t + delta_t + e_t
//   tau_t = tau_{t-1} + alpha_{t-1} + shock                       the level
//   alpha_t = alpha_{t-1} + shock                                 the slope
//   delta_t = -(delta_{t-1} + ... + delta_{t-S+1}) + shock        the seasonal, if there are S seasons
// The shocks are independent normals. The level takes the slope of the period before, as in the usual local linear
// trend; equation 1 has alpha_t there. The state is (tau_t, alpha_t, delta_t, ..., delta_{t-S+2}), so each
// `TrendShock` is also the position of the state that it moves.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { dot, sum } from "../../linalg/vectors";
import { inverseGamma } from "../../random/gamma";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { constantModel } from "../../statespace/constant-model";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { SimulationSmoother } from "../../statespace/simulate-states";
import { TrendShock } from "./kinds";
import { Trend, TrendPrior, trendTransition } from "./trend";

/** The shocks' deviations start at this share of the largest that the prior allows. */
const START_SHARE: f64 = 0.1;

export class CenteredTrend extends Trend {
  /** F (m x m) and z' (1 x m), in s_t = F s_{t-1} + shocks and y_t = z's_t + e_t. */
  private readonly transition: Matrix;
  private readonly design: Matrix;
  /** The last draw of s_T. */
  private readonly lastState: Vector;
  /** Two, or three with a seasonal. */
  private readonly shocks: i32;

  constructor(
    private readonly prior: TrendPrior,
    periods: i32,
  ) {
    super(periods);
    const seasonal: i32 = TrendShock.Seasonal;
    const m = seasonal + max(prior.seasons - 1, 0);
    const transition = trendTransition(m);
    const design = Matrix.zeros(1, m);
    design.set(0, TrendShock.Level, 1);
    if (m > seasonal) design.set(0, seasonal, 1);
    for (let j = seasonal; j < m; j++) transition.set(seasonal, j, -1);
    for (let j = seasonal + 1; j < m; j++) transition.set(j, j - 1, 1);
    this.transition = transition;
    this.design = design;
    this.lastState = Vector.zeros(m);
    this.shocks = min<i32>(m, TrendShock.Count);
    this.deviations.part(0, this.shocks).fill(START_SHARE * sqrt(prior.limit));
  }

  toStateSpace(y: Vector, variance: f64): StateSpace {
    const m = this.lastState.length;
    const noise = Matrix.zeros(this.shocks, this.shocks);
    for (let j = 0; j < this.shocks; j++) noise.set(j, j, this.deviations.get(j) * this.deviations.get(j));
    const firstMean = Vector.zeros(m);
    firstMean.set(TrendShock.Level, this.prior.firstLevel);
    firstMean.set(TrendShock.Slope, this.prior.firstSlope);
    const firstCovariance = scaleMatrix(Matrix.identity(m), this.prior.variance);
    return constantModel(
      new InitialState(firstMean, firstCovariance, Matrix.zeros(0, m)),
      this.design,
      Vector.uninitialized(1).fill(variance),
      new Transition(this.transition, noise),
      Matrix.over(y, y.length, 1),
    );
  }

  /** Draws the states with the simulation smoother (Durbin and Koopman 2002), and then the variance of each shock. */
  update(stream: Stream, y: Vector, variance: f64): bool {
    const states = new SimulationSmoother(this.toStateSpace(y, variance)).draw(stream);
    this.path.copyFrom(apply(states, this.design.row(0)));
    this.lastState.copyFrom(states.row(states.rows - 1));
    for (let j = 0; j < this.shocks; j++) {
      let squares: f64 = 0;
      for (let t = 1; t < states.rows; t++) {
        const shock = states.get(t, j) - dot(this.transition.row(j), states.row(t - 1));
        squares += shock * shock;
      }
      // The conditional is IG(shape + (T - 1) / 2, scale + squares / 2), truncated at the limit. Keeping the old value
      // when an untruncated draw passes the limit is a Metropolis step for it.
      const shape = this.prior.shape + 0.5 * <f64>(states.rows - 1);
      const proposal = inverseGamma(stream, shape, this.prior.scale + 0.5 * squares);
      if (proposal <= this.prior.limit) this.deviations.set(j, sqrt(proposal));
    }
    return isFinite(sum(this.path));
  }

  /** z'F s_T, plus the shocks of the level and of the seasonal. */
  next(stream: Stream): f64 {
    const mean = dot(this.design.row(0), apply(this.transition, this.lastState));
    const deviation = Math.hypot(this.deviations.get(TrendShock.Level), this.deviations.get(TrendShock.Seasonal));
    return mean + deviation * normal(stream);
  }
}
