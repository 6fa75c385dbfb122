// Regressions on every subset of some candidates, for the search of Djogbenou (2016, chapter 3).
//
// The subsets are visited depth first, so each regression adds one variable to a factorization that is already at hand.
// The variables are numbered with the fixed ones first, which belong to every subset, and then the candidates. A subset is known by
// its index, in which bit k is set if it has candidate k.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";

/** A variable depends on the others if they leave less than this share of its sum of squares. */
const DEPENDENT: f64 = 1e-10;

/** A nested search tries only the first 0, 1, 2, ... candidates, and a subset's index is then its size. */
export function subsetCount(candidates: i32, nested: bool): i32 {
  return nested ? candidates + 1 : 1 << candidates;
}

export abstract class SubsetWalk {
  /** The first `size` elements are the numbers of the current subset's variables. */
  protected readonly members: Int32Array;
  protected size: i32 = 0;

  constructor(
    private readonly fixed: i32,
    private readonly candidates: i32,
    private readonly nested: bool,
  ) {
    this.members = new Int32Array(fixed + candidates);
  }

  /** Adds the variable members[size] to the factorization. Returns false if it depends on those before it. */
  protected abstract admit(): bool;

  /** Scores the current subset. What it allocates is freed. */
  protected abstract visit(index: i32): void;

  /** Visits every subset. Returns false if some subset is collinear. */
  walk(): bool {
    for (this.size = 0; this.size < this.fixed; this.size++) {
      this.members[this.size] = this.size;
      if (!this.admit()) return false;
    }
    return this.descend(0, 0);
  }

  /** Visits the current subset, and then all that add candidates from `next` on. */
  private descend(index: i32, next: i32): bool {
    const start = mark();
    this.visit(index);
    release(start);
    const end = this.nested ? min(next + 1, this.candidates) : this.candidates;
    for (let k = next; k < end; k++) {
      this.members[this.size] = this.fixed + k;
      if (!this.admit()) return false;
      this.size++;
      if (!this.descend(this.nested ? k + 1 : index | (1 << k), k + 1)) return false;
      this.size--;
    }
    return true;
  }
}

/** A walk that needs only the variables' cross products. It keeps the Cholesky factor of the members' block, Z Z' = L L'. */
export abstract class MomentWalk extends SubsetWalk {
  /** L, with the reciprocals of its diagonal in place of the diagonal. */
  private readonly lower: Matrix;

  constructor(
    private readonly moments: Matrix,
    fixed: i32,
    candidates: i32,
    nested: bool,
  ) {
    super(fixed, candidates, nested);
    this.lower = Matrix.uninitialized(fixed + candidates, fixed + candidates);
  }

  /** For a new variable z, the new row of L is l' with L l = Z z, and its diagonal element is the root of z'z - l'l. */
  protected admit(): bool {
    const lower = this.lower;
    const last = this.size;
    const variable = this.members[last];
    let pivot = this.moments.get(variable, variable);
    for (let i = 0; i < last; i++) {
      let value = this.moments.get(variable, this.members[i]);
      for (let j = 0; j < i; j++) value -= lower.get(last, j) * lower.get(i, j);
      value *= lower.get(i, i);
      lower.set(last, i, value);
      pivot -= value * value;
    }
    lower.set(last, last, 1 / sqrt(pivot));
    return pivot > DEPENDENT * this.moments.get(variable, variable);
  }

  /** The members' elements of x. */
  protected pick(x: Vector): Vector {
    const picked = Vector.uninitialized(this.size);
    for (let i = 0; i < picked.length; i++) picked.set(i, x.get(this.members[i]));
    return picked;
  }

  /** x <- (Z Z')^-1 x, by substitution through L and then L'. Returns x. */
  protected solve(x: Vector): Vector {
    const lower = this.lower;
    for (let i = 0; i < x.length; i++) {
      let value = x.get(i);
      for (let j = 0; j < i; j++) value -= lower.get(i, j) * x.get(j);
      x.set(i, value * lower.get(i, i));
    }
    for (let i = x.length - 1; i >= 0; i--) {
      let value = x.get(i);
      for (let j = i + 1; j < x.length; j++) value -= lower.get(j, i) * x.get(j);
      x.set(i, value * lower.get(i, i));
    }
    return x;
  }

  /** |y - Z'b|^2 = y'y - 2 b'Z y + b'Z Z'b, for the members' coefficients b. The outcome y is the last variable of `moments`. */
  protected squaredError(coefficients: Vector, moments: Matrix): f64 {
    const outcome = moments.rows - 1;
    let total = moments.get(outcome, outcome);
    for (let i = 0; i < coefficients.length; i++) {
      const row = this.members[i];
      let half = 0.5 * moments.get(row, row) * coefficients.get(i) - moments.get(row, outcome);
      for (let j = 0; j < i; j++) half += moments.get(row, this.members[j]) * coefficients.get(j);
      total += 2 * half * coefficients.get(i);
    }
    return total;
  }
}
