// EM, accelerated by SQUAREM (Varadhan and Roland 2008).
import { mark, release } from "../core/arena";
import { progress } from "../core/host";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
import { addScaled, difference, norm } from "../linalg/vectors";

const STEP_GROWTH: f64 = 4;

/** What its methods allocate is freed. */
export abstract class EmSteps {
  iterations: i32 = 0;
  stopReason: StopReason = StopReason.IterationLimit;

  /** Writes the EM step from x to `next`, and returns the log-likelihood at x: -Infinity where it is not defined. */
  abstract step(x: Vector, next: Vector): f64;

  /** Called after each iteration, with its log-likelihood. */
  accept(value: f64): void {
    progress(this.iterations, value);
  }

  /** Improves x until an iteration gains less than `gain`, or there have been `maxIterations`. Returns the log-likelihood. */
  climb(x: Vector, gain: f64, maxIterations: i32, accelerates: bool = true): f64 {
    const once = x.clone();
    const twice = x.clone();
    const afterLeap = x.clone();
    const start = mark();
    let value = this.step(x, once);
    let longestLeap: f64 = STEP_GROWTH;
    this.stopReason = StopReason.IterationLimit;
    while (isFinite(value) && this.iterations < maxIterations) {
      release(start);
      const before = value;
      const onceValue = this.step(once, twice);
      if (!(onceValue > value)) {
        this.stopReason = value - onceValue < gain ? StopReason.Tolerance : StopReason.NoProgress;
        break;
      }
      // Leap along the parabola through the two steps; a length of 1 lands on the second.
      release(start);
      const slope = difference(once, x);
      const bend = addScaled(difference(twice, once), -1, slope);
      const length = max(min(norm(slope) / norm(bend), longestLeap), 1);
      const leap = addScaled(addScaled(x.clone(), 2 * length, slope), length * length, bend);
      const leapValue = accelerates ? this.step(leap, afterLeap) : -Infinity;
      const accepted = leapValue > onceValue;
      x.copyFrom(accepted ? leap : once);
      once.copyFrom(accepted ? afterLeap : twice);
      value = accepted ? leapValue : onceValue;
      if (!accepted) longestLeap = max(length / STEP_GROWTH, 1);
      else if (length === longestLeap) longestLeap *= STEP_GROWTH;
      this.iterations++;
      this.accept(value);
      if (value - before < (accepted || !accelerates ? gain : 0.1 * gain)) {
        this.stopReason = StopReason.Tolerance;
        break;
      }
    }
    release(start);
    return value;
  }
}
