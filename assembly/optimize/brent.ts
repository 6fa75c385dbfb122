/** (3 - sqrt 5) / 2 */
const GOLDEN_SECTION: f64 = 0.3819660112501051;
/** sqrt(epsilon): near a minimum, f cannot tell points closer than this apart. */
const RESOLUTION: f64 = 1.4901161193847656e-8;
const MAX_EVALUATIONS = 200;

export abstract class ScalarFunction {
  abstract at(x: f64): f64;
}

/**
 * A local minimum of f inside (lower, upper), to within `tolerance`, by golden sections and parabolic
 * steps (Brent 1973). The search starts at `guess`, and f is never higher at the result than there.
 */
export function minimizeScalar(f: ScalarFunction, lower: f64, upper: f64, guess: f64, tolerance: f64): f64 {
  let best = guess;
  let second = guess;
  let third = guess;
  let bestValue = f.at(guess);
  let secondValue = bestValue;
  let thirdValue = bestValue;
  let step: f64 = 0;
  let earlierStep: f64 = 0;
  for (let evaluation = 0; evaluation < MAX_EVALUATIONS; evaluation++) {
    const middle = 0.5 * (lower + upper);
    const smallest = RESOLUTION * abs(best) + tolerance / 3;
    if (max(best - lower, upper - best) <= 2 * smallest) break;

    // The vertex of the parabola through the three best points.
    const viaSecond = (best - second) * (bestValue - thirdValue);
    const viaThird = (best - third) * (bestValue - secondValue);
    const toVertex = ((best - third) * viaThird - (best - second) * viaSecond) / (2 * (viaSecond - viaThird));
    const vertex = best + toVertex;
    // A parabolic step must be under half the step before last, or progress could stall.
    if (abs(earlierStep) > smallest && abs(toVertex) < 0.5 * abs(earlierStep) && vertex > lower && vertex < upper) {
      earlierStep = step;
      step = min(vertex - lower, upper - vertex) < 2 * smallest ? copysign(smallest, middle - best) : toVertex;
    } else {
      earlierStep = (best < middle ? upper : lower) - best;
      step = GOLDEN_SECTION * earlierStep;
    }

    const trial = best + copysign(max(abs(step), smallest), step);
    const value = f.at(trial);
    if (value <= bestValue) {
      if (trial < best) upper = best;
      else lower = best;
      third = second;
      thirdValue = secondValue;
      second = best;
      secondValue = bestValue;
      best = trial;
      bestValue = value;
      continue;
    }
    if (trial < best) lower = trial;
    else upper = trial;
    if (value <= secondValue || second === best) {
      third = second;
      thirdValue = secondValue;
      second = trial;
      secondValue = value;
    } else if (value <= thirdValue || third === best || third === second) {
      third = trial;
      thirdValue = value;
    }
  }
  return best;
}
