// The lasso of Tibshirani (1996) in terms of moments. For a positive semidefinite G (p x p), it minimizes
//
//   b'G b / 2 - c'b + sum_j penalty_j |b_j|.
//
// With r = c - G b, a solution has r_j = penalty_j sign(b_j) where b_j is not zero, and |r_j| <= penalty_j elsewhere.
// The active-set method here is of the kind of Osborne, Presnell and Turlach (2000). It solves the first condition on
// the active variables A with their signs held, drops any that reaches zero on the way, and then admits the variable
// that breaks the second condition most. Its solutions are exact however collinear the variables are, whereas
// coordinate descent would converge very slowly.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { copy, Vector } from "../../core/vector";
import { dotAt, subtractAt } from "../../linalg/contiguous";
import { combineChosenRowsAt } from "../../linalg/matrix-vector";
import { solveLowerTransposedVector, solveLowerVector } from "../../linalg/triangular";

/** A variable enters only if |r_j| exceeds its penalty by this share of the terms in (G b)_j. Less would be rounding error. */
const TOLERANCE: f64 = 1e-12;
/** A pivot that has shrunk to this share means that the variable depends on the active ones. */
const DEPENDENT: f64 = 1e-12;
/** A search takes a few steps for each variable. One that takes more than these limits allow is cycling on rounding error. */
const STEPS_PER_VARIABLE = 50;
const SPARE_STEPS = 100;

@final
export class Lasso {
  readonly coefficients: Vector;
  /** r = c - G b, after `solve`. */
  readonly gradient: Vector;
  /** The first `count` elements of `active` are the variables of A, in the order of the factor's rows. */
  private count: i32 = 0;
  private readonly active: Int32Array;
  /** For each variable, its sign if it is active, and otherwise zero. */
  private readonly signs: Vector;
  /** L, with L L' = G_AA. It has a spare row for a variable on trial. */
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

  /** Searches from the last solution. An infinite penalty keeps a variable out. Returns false if rounding made the search cycle. */
  solve(c: Vector, penalties: Vector): bool {
    const start = mark();
    for (let at = this.count - 1; at >= 0; at--) if (!isFinite(penalties.get(this.active[at]))) this.remove(at);
    for (let steps = 0; steps < STEPS_PER_VARIABLE * c.length + SPARE_STEPS; steps++) {
      release(start);
      // A step that falls short has dropped a variable, so the smaller set is solved before any other may enter.
      if (this.move(this.newtonStep(c, penalties), 1, penalties) < 1) continue;
      if (!this.admit(c, penalties)) return true;
    }
    return false;
  }

  /** G_AA^-1 (c_A - penalty_A sign_A) - b_A, the step to the minimum with the active variables' signs held. */
  private newtonStep(c: Vector, penalties: Vector): Vector {
    const step = Vector.uninitialized(this.count);
    for (let at = 0; at < this.count; at++)
      step.set(at, c.get(this.active[at]) - penalties.get(this.active[at]) * this.signs.get(this.active[at]));
    solveLowerTransposedVector(this.lower, solveLowerVector(this.lower, step));
    for (let at = 0; at < this.count; at++) step.add(at, -this.coefficients.get(this.active[at]));
    return step;
  }

  /**
   * Moves b_A by `length` times the step, or only until a penalized coefficient reaches zero, which then leaves A.
   * Returns the length taken. If that is infinite, nothing has moved.
   */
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

  /** Admits the variable with the largest (|r_j| - penalty_j) / sqrt(G_jj). Returns false if there is none to admit. */
  private admit(c: Vector, penalties: Vector): bool {
    const g = this.g;
    const gradient = this.gradient;
    const activeCoefficients = Vector.uninitialized(this.count);
    // The terms of (G b)_j add up to at most sqrt(G_jj) times this.
    let magnitude: f64 = 0;
    for (let at = 0; at < this.count; at++) {
      const j = this.active[at];
      activeCoefficients.set(at, this.coefficients.get(j));
      magnitude += abs(this.coefficients.get(j)) * sqrt(g.get(j, j));
    }
    // r = c - G b    (p)
    combineChosenRowsAt(gradient.data, this.count, activeCoefficients.data, g, this.active.dataStart);
    subtractAt(c.length, gradient.data, c.data, gradient.data);
    let entering = -1;
    let worst = TOLERANCE * magnitude;
    for (let j = 0; j < c.length; j++) {
      const excess = abs(gradient.get(j)) - penalties.get(j);
      // The two tests share one branch. An active variable's excess is rounding error, and a branch on its sign alone
      // would often be mispredicted.
      if (!(i32(excess > 0) & i32(this.signs.get(j) === 0))) continue;
      if (!(g.get(j, j) > 0) || excess <= worst * sqrt(g.get(j, j))) continue;
      worst = excess / sqrt(g.get(j, j));
      entering = j;
    }
    if (entering < 0) return false;
    const sign = copysign(1.0, gradient.get(entering));
    while (!this.append(entering)) {
      // The entering variable is the combination G_AA^-1 G_Aj of the active ones, and gives the same fit for a smaller
      // penalty. So it replaces that combination until one of them reaches zero and leaves.
      const exchange = solveLowerTransposedVector(this.lower, this.lower.row(this.count).part(0, this.count).clone());
      for (let at = 0; at < exchange.length; at++) exchange.set(at, -sign * exchange.get(at));
      const length = this.move(exchange, Infinity, penalties);
      if (!isFinite(length)) return false;
      this.coefficients.add(entering, sign * length);
    }
    this.signs.set(entering, sign);
    return true;
  }

  /** Adds variable j to A and a row to L. Returns false if j depends on the active variables; the spare row then holds L^-1 G_Aj. */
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

  /** Takes a variable out of A. Its row of L is deleted, and Givens rotations make the rest triangular again. */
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
