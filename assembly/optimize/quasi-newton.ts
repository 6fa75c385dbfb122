// Limited-memory BFGS (Nocedal 1980). Each iteration searches along -H g, where g is the gradient and H approximates
// the inverse Hessian from the recent steps.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { StopReason } from "../core/status";
import { Vector } from "../core/vector";
import { addScaled, dot, scale } from "../linalg/vectors";
import { searchLine } from "./line-search";
import { Minimum, Objective, Point } from "./objective";

/** The number of steps remembered. A long memory costs little beside a likelihood, since its work is linear in the parameters. */
const MEMORY = 120;
/** A flat ridge can pass the test of convergence once by chance, so it must pass this many times in a row. */
const PASSES_NEEDED = 3;
/** A fall in f of less than this share of it is lost in rounding, so no line search can see it. */
const ROUNDING: f64 = 8 * f64.EPSILON;

/** The recent steps s and changes of gradient y, which define the BFGS inverse Hessian. */
class Secants {
  count: i32 = 0;
  private readonly steps: Matrix;
  private readonly changes: Matrix;
  private readonly curvatures: Vector = Vector.zeros(MEMORY);

  constructor(size: i32) {
    this.steps = Matrix.uninitialized(MEMORY, size);
    this.changes = Matrix.uninitialized(MEMORY, size);
  }

  record(from: Point, to: Point): void {
    const step = addScaled(to.x.clone(), -1, from.x);
    const change = addScaled(to.gradient.clone(), -1, from.gradient);
    const curvature = dot(step, change);
    // H stays positive definite only if s'y > 0.
    if (!(curvature > 0)) return;
    const slot = this.count++ % MEMORY;
    this.steps.row(slot).copyFrom(step);
    this.changes.row(slot).copyFrom(change);
    this.curvatures.set(slot, curvature);
  }

  /** Returns -H g by the two-loop recursion (Nocedal 1980), starting from the objective's own guess at H. */
  direction(objective: Objective, gradient: Vector): Vector {
    const oldest = max(this.count - MEMORY, 0);
    const weights = Vector.zeros(MEMORY);
    const v = gradient.clone();
    for (let k = this.count - 1; k >= oldest; k--) {
      const slot = k % MEMORY;
      weights.set(slot, dot(this.steps.row(slot), v) / this.curvatures.get(slot));
      addScaled(v, -weights.get(slot), this.changes.row(slot));
    }
    objective.precondition(v);
    for (let k = oldest; k < this.count; k++) {
      const slot = k % MEMORY;
      const back = dot(this.changes.row(slot), v) / this.curvatures.get(slot);
      addScaled(v, weights.get(slot) - back, this.steps.row(slot));
    }
    return scale(v, -1);
  }
}

/**
 * Preconditioned limited-memory BFGS. It has converged when the fall in f that it expects from the
 * next step, g'H g / 2, stays under `tolerance`. If f(start) is infinite, so is the value returned.
 */
export function minimize(objective: Objective, start: Vector, tolerance: f64, maxIterations: i32): Minimum {
  const point = new Point(start.clone());
  const next = new Point(start.clone());
  const secants = new Secants(start.length);
  const scope = mark();
  point.value = objective.evaluate(point.x, point.gradient);
  let reason = StopReason.NoProgress;
  let iterations = 0;
  let passes = 0;
  while (isFinite(point.value)) {
    release(scope);
    const direction = secants.direction(objective, point.gradient);
    const expectedFall = -0.5 * dot(point.gradient, direction);
    passes = abs(expectedFall) <= objective.toleranceAt(point.value, tolerance) ? passes + 1 : 0;
    if (passes === PASSES_NEEDED || iterations >= maxIterations) {
      reason = passes > 0 ? StopReason.Tolerance : StopReason.IterationLimit;
      break;
    }
    const visible = expectedFall > ROUNDING * abs(point.value);
    if (visible && searchLine(objective, point, direction, next)) {
      secants.record(point, next);
      point.copyFrom(next);
      iterations++;
      objective.accept(point.value);
    } else if (passes > 0 || secants.count === 0) {
      if (passes > 0) reason = StopReason.Tolerance;
      break;
    } else {
      // The remembered curvature gave a bad direction, so the search starts afresh from this point.
      secants.count = 0;
      objective.evaluate(point.x, point.gradient);
    }
  }
  return new Minimum(point.x, point.value, iterations, reason);
}
