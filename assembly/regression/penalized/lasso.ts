// Minimizes b'G b / 2 - c'b + the sum of penalties[j] |b[j]| by an active-set method. Its solutions are exact,
// however collinear the variables, where coordinate descent would creep.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { copy, Vector } from "../../core/vector";
import { dotAt, subtractAt } from "../../linalg/contiguous";
import { combineChosenRowsAt } from "../../linalg/matrix-vector";
import { solveLowerTransposedVector, solveLowerVector } from "../../linalg/triangular";

/** A variable enters if its gradient passes its penalty by this share of the gradient's scale. */
const TOLERANCE: f64 = 1e-12;
/** A pivot that has shrunk to this share means that the variable depends on the active ones. */
const DEPENDENT: f64 = 1e-12;

@final
export class Lasso {
  readonly coefficients: Vector;
  /** c - G b, after `solve`. */
  readonly gradient: Vector;
  private count: i32 = 0;
  private readonly active: Int32Array;
  /** For each variable, its sign if it is active, and otherwise zero. */
  private readonly signs: Vector;
  /** The Cholesky factor of G on the active variables. */
  private readonly lower: Matrix;

  constructor(private readonly g: Matrix) {
    this.coefficients = Vector.zeros(g.rows);
    this.gradient = Vector.uninitialized(g.rows);
    this.signs = Vector.zeros(g.rows);
    this.active = new Int32Array(g.rows);
    this.lower = Matrix.uninitialized(g.rows + 1, g.rows + 1);
  }

  /** Sets where the next search starts. Call it after G has changed; `start` may be the coefficients themselves. */
  restart(start: Vector): void {
    this.count = 0;
    for (let j = 0; j < start.length; j++) {
      const value = start.get(j);
      const kept = value !== 0 && this.append(j);
      this.coefficients.set(j, kept ? value : 0);
      this.signs.set(j, kept ? copysign(1.0, value) : 0);
    }
  }

  /** From the last solution. An infinite penalty keeps a variable out. Returns false if rounding made it cycle. */
  solve(c: Vector, penalties: Vector): bool {
    const start = mark();
    for (let at = this.count - 1; at >= 0; at--) if (!isFinite(penalties.get(this.active[at]))) this.remove(at);
    for (let steps = 0; steps < 50 * c.length + 100; steps++) {
      release(start);
      if (this.move(this.newtonStep(c, penalties), 1, penalties) < 1) continue;
      if (!this.admit(c, penalties)) return true;
    }
    return false;
  }

  /** Toward the minimum with the active variables' signs held. */
  private newtonStep(c: Vector, penalties: Vector): Vector {
    const step = Vector.uninitialized(this.count);
    for (let at = 0; at < this.count; at++)
      step.set(at, c.get(this.active[at]) - penalties.get(this.active[at]) * this.signs.get(this.active[at]));
    solveLowerTransposedVector(this.lower, solveLowerVector(this.lower, step));
    for (let at = 0; at < this.count; at++) step.add(at, -this.coefficients.get(this.active[at]));
    return step;
  }

  /** Moves by `length` times the step, or until a penalized coefficient reaches zero and leaves. Returns how far it went. */
  private move(step: Vector, length: f64, penalties: Vector): f64 {
    let leaving = -1;
    for (let at = 0; at < step.length; at++) {
      const j = this.active[at];
      const reach = -this.coefficients.get(j) / step.get(at);
      if (penalties.get(j) === 0 || step.get(at) * this.signs.get(j) >= 0 || reach >= length) continue;
      length = reach;
      leaving = at;
    }
    if (!isFinite(length)) return length;
    for (let at = 0; at < step.length; at++) {
      const j = this.active[at];
      this.coefficients.add(j, length * step.get(at));
      if (penalties.get(j) === 0) this.signs.set(j, copysign(1.0, this.coefficients.get(j)));
    }
    if (leaving >= 0) this.remove(leaving);
    return length;
  }

  /** Lets in the variable that breaks the optimality conditions most. Returns false if none does. */
  private admit(c: Vector, penalties: Vector): bool {
    const g = this.g;
    const gradient = this.gradient;
    const weights = Vector.uninitialized(this.count);
    let size: f64 = 0;
    for (let at = 0; at < this.count; at++) {
      const j = this.active[at];
      weights.set(at, this.coefficients.get(j));
      size += abs(this.coefficients.get(j)) * sqrt(g.get(j, j));
    }
    combineChosenRowsAt(gradient.data, this.count, weights.data, g, this.active.dataStart);
    subtractAt(c.length, gradient.data, c.data, gradient.data);
    let entering = -1;
    let worst = TOLERANCE * size;
    for (let j = 0; j < c.length; j++) {
      const excess = abs(gradient.get(j)) - penalties.get(j);
      // One branch for both: an active variable's excess is rounding error, whose sign cannot be predicted.
      if (!(i32(excess > 0) & i32(this.signs.get(j) === 0))) continue;
      if (!(g.get(j, j) > 0) || excess <= worst * sqrt(g.get(j, j))) continue;
      worst = excess / sqrt(g.get(j, j));
      entering = j;
    }
    if (entering < 0) return false;
    const sign = copysign(1.0, gradient.get(entering));
    while (!this.append(entering)) {
      // It is a combination of the active ones, and a cheaper one: trade it for them until one of those is gone.
      const trade = solveLowerTransposedVector(this.lower, this.lower.row(this.count).part(0, this.count).clone());
      for (let at = 0; at < trade.length; at++) trade.set(at, -sign * trade.get(at));
      const length = this.move(trade, Infinity, penalties);
      if (!isFinite(length)) return false;
      this.coefficients.add(entering, sign * length);
    }
    this.signs.set(entering, sign);
    return true;
  }

  /** Returns false if the variable depends on the active ones. The factor's next row then holds its coordinates. */
  private append(j: i32): bool {
    const row = this.lower.row(this.count).part(0, this.count);
    for (let at = 0; at < this.count; at++) row.set(at, this.g.get(j, this.active[at]));
    solveLowerVector(this.lower, row);
    const pivot = this.g.get(j, j) - dotAt(row.length, row.data, row.data);
    if (!(pivot > DEPENDENT * this.g.get(j, j))) return false;
    this.lower.set(this.count, this.count, sqrt(pivot));
    this.active[this.count++] = j;
    return true;
  }

  /** Drops a row of the factor, and rotates the rest back to a triangle. */
  private remove(position: i32): void {
    const lower = this.lower;
    this.coefficients.set(this.active[position], 0);
    this.signs.set(this.active[position], 0);
    this.count--;
    for (let i = position; i < this.count; i++) {
      this.active[i] = this.active[i + 1];
      copy(i + 2, lower.at(i + 1), lower.at(i));
    }
    for (let j = position; j < this.count; j++) {
      const length = Math.hypot(lower.get(j, j), lower.get(j, j + 1));
      const cosine = lower.get(j, j) / length;
      const sine = lower.get(j, j + 1) / length;
      for (let i = j; i < this.count; i++) {
        const left = lower.get(i, j);
        lower.set(i, j, cosine * left + sine * lower.get(i, j + 1));
        lower.set(i, j + 1, cosine * lower.get(i, j + 1) - sine * left);
      }
    }
  }
}
