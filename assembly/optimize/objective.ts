import { StopReason } from "../core/status";
import { Vector } from "../core/vector";

/** A smooth function to minimize. What its methods allocate is freed after they return. */
export abstract class Objective {
  /** Returns f(x) and writes its gradient, or returns +Infinity where f is not defined. */
  abstract evaluate(x: Vector, gradient: Vector): f64;

  /** v <- H v, for a positive definite guess H at the inverse Hessian near the last point evaluated. */
  abstract precondition(v: Vector): void;

  /** Called after each iteration that lowered f. */
  abstract accept(value: f64): void;

  /** The tolerance that holds where f has this value. */
  toleranceAt(_value: f64, tolerance: f64): f64 {
    return tolerance;
  }
}

/** A point with the value and gradient there. */
export class Point {
  value: f64 = Infinity;
  readonly gradient: Vector;

  constructor(readonly x: Vector) {
    this.gradient = Vector.zeros(x.length);
  }

  copyFrom(other: Point): void {
    this.x.copyFrom(other.x);
    this.gradient.copyFrom(other.gradient);
    this.value = other.value;
  }
}

export class Minimum {
  constructor(
    readonly x: Vector,
    readonly value: f64,
    readonly iterations: i32,
    readonly stopReason: StopReason,
  ) {}
}
