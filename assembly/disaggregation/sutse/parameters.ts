// The code that builds a SUTSE system takes its parameters one after another, and states the starting value and the
// bounds of each as it does so. That code is thus the only place that knows their order.
import { Vector } from "../../core/vector";
import { Bounds } from "../../optimize/bounds";
import { Start } from "./starts";

function toVector(values: f64[]): Vector {
  return new Vector(values.dataStart, values.length);
}

@final
export class Parameters {
  private readonly starts: f64[] = [];
  private readonly lower: f64[] = [];
  private readonly upper: f64[] = [];
  private position: i32 = 0;

  private constructor(
    private readonly values: Vector | null,
    readonly start: Start,
  ) {}

  /** Hands out the given values. */
  static at(values: Vector): Parameters {
    return new Parameters(values, new Start());
  }

  /** Hands out the starting values, and records them and their bounds. */
  static atStart(start: Start): Parameters {
    return new Parameters(null, start);
  }

  take(start: f64, lower: f64 = -Infinity, upper: f64 = Infinity): f64 {
    const values = this.values;
    if (values) return values.get(this.position++);
    this.starts.push(start);
    this.lower.push(lower);
    this.upper.push(upper);
    return start;
  }

  recordedStart(): Vector {
    return toVector(this.starts);
  }

  recordedBounds(): Bounds {
    return new Bounds(toVector(this.lower), toVector(this.upper));
  }
}
