// What the two trends of a Bayesian structural time series share. Each is the tau_t of y_t = tau_t + e_t, where y is
// the target less the regression, and e_t ~ N(0, sigma^2).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { StateSpace } from "../../statespace/model";
import { TrendShock } from "./kinds";

export class TrendPrior {
  /** The prior variance of each element of theta in the non-centered trend, and of each first state in the centered one. */
  variance: f64;
  /** The other fields belong to the centered trend. These two are the means of its first level and slope. */
  firstLevel: f64;
  firstSlope: f64;
  /** Each shock's variance is inverse gamma with this shape and scale, truncated above at the limit. */
  shape: f64;
  scale: f64;
  limit: f64;
  /** The number of seasons, or zero for no seasonal. */
  seasons: i32;
}

export abstract class Trend {
  /** The last draw of tau_1, ..., tau_T, with any seasonal added. */
  readonly path: Vector;
  /** The standard deviation of each `TrendShock`. */
  readonly deviations: Vector = Vector.zeros(TrendShock.Count);
  /** For the level's and the slope's deviation, the log of its conditional density at zero. The centered trend has none. */
  readonly ordinates: Vector = Vector.zeros(TrendShock.Seasonal);

  constructor(periods: i32) {
    this.path = Vector.zeros(periods);
  }

  /** Draws the path and its parameters, given y and sigma^2. Returns false if a system is singular. */
  abstract update(stream: Stream, y: Vector, variance: f64): bool;

  /** Draws the path's value in period T + 1. */
  abstract next(stream: Stream): f64;

  /** The model of y for the Kalman filter, at the last draw of the parameters. */
  abstract toStateSpace(y: Vector, variance: f64): StateSpace;
}

/** A transition that adds the slope to the level and keeps the slope. The rows of any further states are zero. */
export function trendTransition(states: i32): Matrix {
  const transition = Matrix.zeros(states, states);
  transition.set(TrendShock.Level, TrendShock.Level, 1);
  transition.set(TrendShock.Level, TrendShock.Slope, 1);
  transition.set(TrendShock.Slope, TrendShock.Slope, 1);
  return transition;
}
