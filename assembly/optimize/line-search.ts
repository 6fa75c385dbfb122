// A line search for the weak Wolfe conditions (Nocedal and Wright 2006, chapter 3). With the gradient g, a step s along
// the direction d must meet
//   f(x + s d) <= f(x) + c1 s g(x)'d   and   g(x + s d)'d >= c2 g(x)'d.
import { mark, release } from "../core/arena";
import { Vector } from "../core/vector";
import { addScaled, dot } from "../linalg/vectors";
import { Objective, Point } from "./objective";

/** c1 and c2 have the usual values for quasi-Newton methods. */
const SUFFICIENT_DECREASE: f64 = 1e-4;
const CURVATURE: f64 = 0.9;
/** A step that is too short grows by this factor, until one is too long. */
const EXPANSION: f64 = 4;
/** A step that is too long shrinks to between these shares of itself. */
const LEAST_BACKTRACK: f64 = 0.1;
const MOST_BACKTRACK: f64 = 0.5;
const MAX_TRIALS = 30;

/**
 * Searches along a descent direction for a point that meets the weak Wolfe conditions, and failing
 * that for one that meets the first. Returns whether it wrote such a point to `result`.
 */
export function searchLine(objective: Objective, from: Point, direction: Vector, result: Point): bool {
  const slope = dot(from.gradient, direction);
  const trial = new Point(from.x.clone());
  const start = mark();
  // The steps `short` and `long` bracket the acceptable ones.
  let short: f64 = 0;
  let long: f64 = Infinity;
  let step: f64 = 1;
  for (let count = 0; count < MAX_TRIALS; count++) {
    addScaled(trial.x.copyFrom(from.x), step, direction);
    trial.value = objective.evaluate(trial.x, trial.gradient);
    release(start);
    const change = trial.value - from.value;
    if (change < 0 && change <= SUFFICIENT_DECREASE * step * slope && (short === 0 || trial.value < result.value)) {
      result.copyFrom(trial);
      if (dot(trial.gradient, direction) >= CURVATURE * slope) return true;
      short = step;
      step = isFinite(long) ? 0.5 * (short + long) : EXPANSION * step;
    } else {
      long = step;
      step = short > 0 ? 0.5 * (short + long) : backtrack(step, slope, change);
    }
  }
  return short > 0;
}

/** Returns the minimizer of the parabola that has f's slope at zero and its change over the step, kept within the limits above. */
function backtrack(step: f64, slope: f64, change: f64): f64 {
  const share = (-0.5 * slope * step) / (change - slope * step);
  return step * (share > LEAST_BACKTRACK ? min(share, MOST_BACKTRACK) : LEAST_BACKTRACK);
}
