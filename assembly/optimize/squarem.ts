// EM, accelerated by SQUAREM (Varadhan and Roland 2008). From x, two EM steps lead to x1 and x2, and then
//   r = x1 - x,   v = x2 - x1 - r,   s = |r| / |v|,   leap = x + 2 s r + s^2 v,
// where s is minus the paper's alpha, and s = 1 gives x2. The leap is taken if its likelihood exceeds that of x1.
// Otherwise the iteration is one plain EM step, so the likelihood never falls.
import { mark, release } from "../core/arena";
import { progress } from "../core/host";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
import { addScaled, difference, norm } from "../linalg/vectors";

/** The limit on s grows by this factor after a leap that reached it, and shrinks after a leap that was refused. */
const STEP_GROWTH: f64 = 4;
/** A plain step gains far less than a leap could, so after a refused leap the search stops only below this share of the gain. */
const PLAIN_STEP_SHARE: f64 = 0.1;

/** A model that is fitted by EM. What its methods allocate is freed after they return. */
export abstract class EmSteps {
  iterations: i32 = 0;
  stopReason: StopReason = StopReason.IterationLimit;

  /** Writes the EM step from x to `next`, and returns the log-likelihood at x: -Infinity where it is not defined. */
  abstract step(x: Vector, next: Vector): f64;

  /** Called after each iteration, with its log-likelihood. */
  accept(value: f64): void {
    progress(this.iterations, value);
  }

  /** The gain that an iteration must make at this log-likelihood. */
  gainAt(_value: f64, gain: f64): f64 {
    return gain;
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
      release(start);
      const r = difference(once, x);
      const v = addScaled(difference(twice, once), -1, r);
      const length = max(min(norm(r) / norm(v), longestLeap), 1);
      // leap = x + 2 s r + s^2 v, where s is `length`
      const leap = addScaled(addScaled(x.clone(), 2 * length, r), length * length, v);
      const leapValue = accelerates ? this.step(leap, afterLeap) : -Infinity;
      const accepted = leapValue > onceValue;
      x.copyFrom(accepted ? leap : once);
      once.copyFrom(accepted ? afterLeap : twice);
      value = accepted ? leapValue : onceValue;
      if (!accepted) longestLeap = max(length / STEP_GROWTH, 1);
      else if (length === longestLeap) longestLeap *= STEP_GROWTH;
      this.iterations++;
      this.accept(value);
      if (value - before < (accepted || !accelerates ? 1 : PLAIN_STEP_SHARE) * this.gainAt(value, gain)) {
        this.stopReason = StopReason.Tolerance;
        break;
      }
    }
    release(start);
    return value;
  }
}
