import { mark, release } from "../core/arena";
import { Vector } from "../core/vector";
import { addScaled, dot } from "../linalg/vectors";
import { Objective, Point } from "./objective";

const SUFFICIENT_DECREASE: f64 = 1e-4;
const CURVATURE: f64 = 0.9;
const EXPANSION: f64 = 4;
const MAX_TRIALS = 30;

/**
 * Searches along a descent direction for a point that meets the weak Wolfe conditions, and failing
 * that for one that is low enough. Returns whether it wrote such a point to `found`.
 */
export function searchLine(objective: Objective, from: Point, direction: Vector, found: Point): bool {
  const slope = dot(from.gradient, direction);
  const trial = new Point(from.x.clone());
  const start = mark();
  let short: f64 = 0;
  let long: f64 = Infinity;
  let step: f64 = 1;
  for (let count = 0; count < MAX_TRIALS; count++) {
    addScaled(trial.x.copyFrom(from.x), step, direction);
    trial.value = objective.evaluate(trial.x, trial.gradient);
    release(start);
    const change = trial.value - from.value;
    if (change < 0 && change <= SUFFICIENT_DECREASE * step * slope && (short === 0 || trial.value < found.value)) {
      found.copyFrom(trial);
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

/** The minimum of the parabola through what is known, kept between a tenth and a half of the step. */
function backtrack(step: f64, slope: f64, change: f64): f64 {
  const share = (-0.5 * slope * step) / (change - slope * step);
  return step * (share > 0.1 ? min(share, 0.5) : 0.1);
}
