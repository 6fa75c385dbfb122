// Weighs the variables of a regression and takes fixed effects out of them: x <- M_D x, for the dummies D = [D1 D2] of
// dummies.ts. Least squares on the results gives the coefficients and the residuals of the regression with all dummies
// (Frisch and Waugh 1933, Lovell 1963).
//
// The largest set, D1, is taken out by its means. What is left is regressed on M1 D2 by conjugate gradients in their
// least-squares form (Hestenes and Stiefel 1952). Where the equations of effects-equations.ts are small enough to factor,
// they are the preconditioner, and the first step is the solution. Otherwise the preconditioner is the levels' sizes.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis, Dependence } from "../linalg/basis";
import { solveLowerTransposedVector } from "../linalg/triangular";
import { addScaled, demean, dot, multiply, multiplyInto, norm, scale } from "../linalg/vectors";
import { Dummies, DummiesRecord } from "./dummies";
import { EffectsEquations } from "./effects-equations";

/** The search stops when the squared length of the levels' remaining means is this share of the variable's. */
const TOLERANCE: f64 = 1e-26;
const NEGLIGIBLE_SHARE: f64 = 1e-6;
const MAX_ITERATIONS = 10000;
/** The equations are factored for up to this many levels outside the largest set. */
const MOST_FACTORED = 4000;
/** Unless leverages are needed, m levels are factored only if m^3 is below this many times the rows, where that is faster. */
const FACTORING_BUDGET: f64 = 1e4;
/** A result may be wrong by the first share of the variable's length, and by the second of its length after M1. */
const ROUNDING_ERROR: f64 = 1e-13;
const SEARCH_ERROR: f64 = 1e-9;

export const WITH_LEVERAGES = true;
export const WITHOUT_LEVERAGES = false;

export class EffectsRecord {
  dummies!: DummiesRecord;
  /** As `rankOfEffects` gives them. */
  rank: i32;
  redundant!: Int32Array;
}

@final
export class Effects {
  readonly dummies: Dummies;
  /** Null if they are too large, or if the redundant levels are not known. */
  readonly equations: EffectsEquations | null;
  /** Whether every search so far has met the tolerance. */
  converged: bool = true;
  /** One over the total weight of each level    (L) */
  private readonly inverseSizes: Vector;

  constructor(record: EffectsRecord, needsLeverages: bool) {
    const dummies = new Dummies(record.dummies);
    // Effects of -1 in the first set give each row the root of its weight, whose totals are the levels' weights.
    const sizes = Vector.zeros(dummies.count);
    const minusOnes = Vector.zeros(dummies.count);
    if (dummies.sets > 0) minusOnes.part(0, dummies.start(1)).fill(-1);
    dummies.sweep(Vector.zeros(0), minusOnes, sizes);
    const inverseSizes = Vector.uninitialized(dummies.count);
    for (let level = 0; level < sizes.length; level++) inverseSizes.set(level, 1 / sizes.get(level));
    let equations: EffectsEquations | null = null;
    if (record.redundant.length > 0) {
      const m = <f64>(dummies.count - dummies.start(1));
      // In a balanced panel the sizes alone find the solution in one step.
      const balanced = dummies.roots.length === 0 && m * <f64>dummies.start(1) === <f64>dummies.rows;
      const pays = !balanced && m > 0 && m * m * m <= FACTORING_BUDGET * <f64>dummies.rows;
      if (m <= MOST_FACTORED && (pays || needsLeverages)) {
        const candidate = new EffectsEquations(dummies, record.redundant, sizes);
        if (candidate.factor.ok) equations = candidate;
      }
    }
    this.dummies = dummies;
    this.inverseSizes = inverseSizes;
    this.equations = equations;
  }

  /** Multiplies each element by the root of its row's weight; returns x. */
  weigh(x: Vector): Vector {
    return this.dummies.roots.length > 0 ? multiplyInto(x, x, this.dummies.roots) : x;
  }

  /**
   * x <- M_D x for a weighed x, and its coefficients on D are added to `effects` (L). Returns the length of the error
   * that the result may hold. A result that is no longer than that is set to zero.
   */
  absorb(x: Vector, effects: Vector): f64 {
    if (this.dummies.sets === 0) return 0;
    const start = mark();
    const totals = Vector.uninitialized(effects.length);
    const step = Vector.zeros(effects.length);
    let error = ROUNDING_ERROR * sqrt(this.dummies.sweep(x, step, totals));
    let length = this.move(x, step, effects, totals);
    const startingLength = length;
    if (length > error) length = this.search(x, length, effects, totals);
    if (this.dummies.sets > 1) error += SEARCH_ERROR * startingLength;
    if (length <= error) x.fill(0);
    release(start);
    return error;
  }

  /**
   * Subtracts from x the effects in `step`, to whose first set the means in `totals` are added. It then updates
   * `effects` and `totals`, and returns the length of x.
   */
  private move(x: Vector, step: Vector, effects: Vector, totals: Vector): f64 {
    const first = this.dummies.start(1);
    multiplyInto(step.part(0, first), totals.part(0, first), this.inverseSizes.part(0, first));
    addScaled(effects, 1, step);
    return sqrt(this.dummies.sweep(x, step, totals));
  }

  /** Goes on from an x that has lost the first set's means, and whose D'x is `totals`. Returns its final length. */
  private search(x: Vector, startingLength: f64, effects: Vector, totals: Vector): f64 {
    const equations = this.equations;
    const first = this.dummies.start(1);
    const direction = Vector.zeros(totals.length);
    let length = startingLength;
    let previous: f64 = 1;
    let cleaned = false;
    const start = mark();
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      release(start);
      // r = D2'x, in units in which x starts with length one    (L)
      const gradient = scale(totals.clone(), 1 / startingLength);
      const inFirstSet = this.meanSquares(gradient.part(0, first));
      gradient.part(0, first).fill(0);
      const inOthers = this.meanSquares(gradient);
      if (!(inFirstSet + inOthers > TOLERANCE)) return length;
      // Rounding leaves a little of D1 in x. Where that is not negligible it distorts r, and is taken out by itself.
      cleaned = inOthers === 0 || (!cleaned && inFirstSet > NEGLIGIBLE_SHARE * inOthers);
      const step = Vector.zeros(totals.length);
      if (!cleaned) {
        // p = z + (r'z / the previous r'z) p, where z is the preconditioned r.
        const preconditioned = equations === null ? multiply(gradient, this.inverseSizes) : equations.solve(gradient);
        const current = dot(gradient, preconditioned);
        addScaled(scale(direction, current / previous), 1, preconditioned);
        previous = current;
        // x is shortest along q = M1 D2 p after a step of r'p / q'q. The sweep gives -D'D2 p and the squares of D2 p.
        const change = Vector.uninitialized(totals.length);
        const squares =
          this.dummies.sweep(Vector.zeros(0), direction, change) - this.meanSquares(change.part(0, first));
        if (!(squares > 0)) break;
        const distance = (startingLength * dot(gradient, direction)) / squares;
        addScaled(step, distance, direction);
        addScaled(totals, distance, change);
      }
      length = this.move(x, step, effects, totals);
    }
    this.converged = false;
    return length;
  }

  /** The sum of total^2 / size over the first levels: the squared length of their means. */
  private meanSquares(totals: Vector): f64 {
    return dot(totals, multiply(totals, this.inverseSizes.part(0, totals.length)));
  }
}

/**
 * Like `basis.add`, but also refuses a variable whose remainder could come from the errors that `absorb` left in it and
 * in those before it. Row j of L^-1 holds the weights of the variables in that remainder, over its length.
 */
export function addAbsorbed(basis: Basis, x: Vector, errors: Vector): bool {
  if (!basis.add(x)) return false;
  const last = basis.size - 1;
  const weights = Vector.zeros(basis.size);
  weights.set(last, 1);
  solveLowerTransposedVector(basis.lower, weights);
  let share: f64 = 0;
  for (let j = 0; j <= last; j++) share += abs(weights.get(j)) * errors.get(j);
  if (share >= 1) basis.size = last;
  return basis.size > last;
}

export class AbsorbedVariables {
  /** The weighed variables without their effects, as rows    (k x n) */
  values!: Dense;
  /** Each variable's coefficients on the dummies    (k x L) */
  effects!: Dense;
  /** The length of the error that each variable may hold    (k) */
  errors!: Float64Array;
  converged: bool;
}

export function absorbEffects(variables: Dense, record: EffectsRecord): AbsorbedVariables {
  const effects = new Effects(record, WITHOUT_LEVERAGES);
  const x = asMatrix(variables);
  const coefficients = Matrix.zeros(x.rows, effects.dummies.count);
  const errors = Vector.uninitialized(x.rows);
  for (let j = 0; j < x.rows; j++) errors.set(j, effects.absorb(effects.weigh(x.row(j)), coefficients.row(j)));
  return { values: variables, effects: toDense(coefficients), errors: toArray(errors), converged: effects.converged };
}

/** Finds the first of the absorbed variables that is a linear combination of those before it, or is zero. */
export function absorbedDependence(variables: Dense, errors: Float64Array): Dependence {
  const x = asMatrix(variables);
  const basis = new Basis(x.rows, x.cols);
  while (basis.size < x.rows && addAbsorbed(basis, x.row(basis.size), asVector(errors))) {}
  const independent = basis.size === x.rows;
  return { variable: independent ? -1 : basis.size, partners: independent ? new Int32Array(0) : basis.partners() };
}

/** The root of the weighted sum of squares of y, around its weighted mean if `centered`. */
export function variation(outcome: Float64Array, rootWeights: Float64Array, centered: bool): f64 {
  const start = mark();
  const y = asVector(outcome).clone();
  const roots = asVector(rootWeights);
  if (roots.length > 0) multiplyInto(y, y, roots);
  if (centered && roots.length > 0) addScaled(y, -dot(y, roots) / dot(roots, roots), roots);
  else if (centered) demean(y);
  const length = norm(y);
  release(start);
  return length;
}
