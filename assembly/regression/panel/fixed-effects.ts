// The fixed-effects estimator of Kaffo Melou (2014, section 2.2). It maximizes sum_i sum_t psi(y_it, a_it) over the k slopes
// theta and one effect alpha_i for each of n units, where the index is a_it = alpha_i + theta'x_it and
//
//   probit, logit   psi = log F(q a),  q = 2 y - 1     s = q m(q a)    w = -m'(q a)    (see binary-links.ts)
//   Gaussian        psi = -(y - a)^2 / 2               s = y - a       w = 1
//
// Here s is the derivative of psi in the index, and w is minus its second derivative. The thesis names no solver.
// We use Newton's method and eliminate the effects, so that a step costs O(N k^2) for N rows. With xbar_i = sum_t w x / sum_t w,
//
//   H = sum w (x - xbar)(x - xbar)'                        (k x k), called the profile Hessian
//   d theta = H^-1 sum s (x - xbar)
//   d alpha_i = sum_t s / sum_t w - xbar_i' d theta
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, largestElement, weighColumns } from "../../linalg/elementwise";
import { symmetricRowProducts } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot, gather, largestMagnitude, multiply, scatter } from "../../linalg/vectors";
import { BinaryLink } from "./binary-links";
import { Family } from "./kinds";

/** A finite maximum is reached in far fewer steps. If regressors predict the outcome perfectly, the steps never become small. */
const MAX_STEPS = 60;
const MAX_HALVINGS = 30;
/** The cap on sum_t s / sum_t w. A binary unit's likelihood can be almost flat, and Newton's step then overshoots by far. */
const LONGEST_EFFECT_STEP: f64 = 4;
/** A Hessian pivot that has shrunk to this share means collinear regressors. */
const LEAST_PIVOT: f64 = 1e-11;
/** A unit whose weights add up to less is predicted with certainty. Its effect stays, since the inverse could overflow. */
const LEAST_UNIT_WEIGHT: f64 = 1e-200;
/** A fall in the log-likelihood by less than this share of it is rounding error, and does not reject a step. */
const LIKELIHOOD_ROUNDING: f64 = 1e-11;
/** The ridge on the Hessian of the sparse dummies, as a share of its largest diagonal element. It is above LEAST_PIVOT. */
const DUMMY_RIDGE: f64 = 3e-11;
/** With sparse dummies, a last step may gain this share of the tolerance for each row. The ridge allows no less. */
const SPARSE_GAIN: f64 = 1e-3;

/** A panel of N observations, sorted by unit. The regressors are the rows of x (k x N), scaled to about one. */
@final
export class UnitData {
  constructor(
    readonly family: Family,
    readonly x: Matrix,
    readonly y: Vector,
    /** Unit i has the places from starts[i] up to starts[i + 1]. */
    readonly starts: Int32Array,
    /** How many times each unit counts: its weight in the sample, times how often it is drawn in a bootstrap. */
    readonly counts: Vector,
    /** How many of the first regressors are dummies that may have no finite maximum. See `maximize`. */
    readonly sparseDummies: i32,
  ) {}
}

/** The log-likelihood at a point, with each observation's s and w. All are multiplied by the units' counts. */
class Evaluation {
  logLikelihood: f64 = 0;
  readonly scores: Vector;
  readonly weights: Vector;

  constructor(data: UnitData, slopes: Vector, effects: Vector) {
    // The scores start as theta'x, and each is overwritten once its index has been used.
    this.scores = applyTransposed(data.x, slopes);
    this.weights = Vector.uninitialized(data.y.length);
    if (data.family === Family.Gaussian) this.evaluateGaussian(data, effects);
    else this.evaluateBinary(data, effects);
  }

  private evaluateGaussian(data: UnitData, effects: Vector): void {
    for (let i = 0, at = 0; i < effects.length; i++) {
      const count = data.counts.get(i);
      for (const end = data.starts[i + 1]; at < end; at++) {
        const residual = data.y.get(at) - this.scores.get(at) - effects.get(i);
        this.logLikelihood -= 0.5 * count * residual * residual;
        this.scores.set(at, count * residual);
        this.weights.set(at, count);
      }
    }
  }

  private evaluateBinary(data: UnitData, effects: Vector): void {
    const link = new BinaryLink(data.family);
    const scores = this.scores.data;
    const weights = this.weights.data;
    const y = data.y.data;
    let total: f64 = 0;
    for (let i = 0, at: usize = 0; i < effects.length; i++) {
      const count = data.counts.get(i);
      const effect = effects.get(i);
      for (const end = (<usize>data.starts[i + 1]) << 3; at < end; at += 8) {
        const q = 2 * load<f64>(y + at) - 1;
        const v = q * (load<f64>(scores + at) + effect);
        const logFAndM = link.at(v);
        const logF = f64x2.extract_lane(logFAndM, 0);
        const m = f64x2.extract_lane(logFAndM, 1);
        total += count * logF;
        store<f64>(scores + at, count * q * m);
        store<f64>(weights + at, count * link.curvature(v, m));
      }
    }
    this.logLikelihood = total;
  }
}

/** Sums each row over each unit's periods, from (rows x N) to (rows x n). */
function unitTotals(a: Matrix, starts: Int32Array): Matrix {
  const totals = Matrix.uninitialized(a.rows, starts.length - 1);
  for (let j = 0; j < a.rows; j++) {
    const row = a.at(j);
    for (let i = 0, at = row; i < totals.cols; i++) {
      let total: f64 = 0;
      for (const end = row + ((<usize>starts[i + 1]) << 3); at < end; at += 8) total += load<f64>(at);
      totals.set(j, i, total);
    }
  }
  return totals;
}

/** The score and Hessian of the slopes once the effects are profiled out, and how the effects follow the slopes. */
class Profile {
  /** H    (k x k) */
  readonly hessian: Matrix;
  /** sum s (x - xbar)    (k) */
  readonly score: Vector;
  /** xbar    (k x n) */
  readonly means: Matrix;
  /** sum_t s / sum_t w, each effect's step if the slopes were to stay    (n) */
  readonly effectSteps: Vector;
  /** Twice the rise in the log-likelihood that those steps promise. */
  readonly effectGain: f64;

  constructor(data: UnitData, point: Evaluation) {
    // w x (k x N), its sums over t (k x n), and 1 / sum_t w (n)
    const weighted = weighColumns(data.x, point.weights);
    const totals = unitTotals(weighted, data.starts);
    const inverses = unitTotals(Matrix.ofRow(point.weights), data.starts).row(0);
    for (let i = 0; i < inverses.length; i++)
      inverses.set(i, inverses.get(i) > LEAST_UNIT_WEIGHT ? 1 / inverses.get(i) : 0);
    const unitScores = unitTotals(Matrix.ofRow(point.scores), data.starts).row(0);
    const means = weighColumns(totals, inverses);
    const effectSteps = multiply(unitScores, inverses);
    // H = sum w x x' - sum_i xbar_i (sum_t w x)', and the score is sum s x - sum_i xbar_i sum_t s.
    const hessian = addMatrix(symmetricRowProducts(weighted, data.x), -1, symmetricRowProducts(means, totals));
    if (data.sparseDummies > 0)
      addToDiagonal(hessian.block(0, 0, data.sparseDummies, data.sparseDummies), DUMMY_RIDGE * largestElement(hessian));
    this.hessian = hessian;
    this.score = addScaled(apply(data.x, point.scores), -1, apply(means, unitScores));
    this.means = means;
    this.effectSteps = effectSteps;
    this.effectGain = dot(effectSteps, unitScores);
  }
}

/** The Cholesky factor of a profile Hessian, or null if that is singular. */
export function factorHessian(hessian: Matrix): Cholesky | null {
  const root = new Cholesky(hessian);
  if (!root.ok) return null;
  let largest: f64 = 0;
  for (let j = 0; j < hessian.rows; j++) largest = max(largest, hessian.get(j, j));
  for (let j = 0; j < hessian.rows; j++)
    if (root.lower.get(j, j) * root.lower.get(j, j) < LEAST_PIVOT * largest) return null;
  return root;
}

@final
export class FixedEffectsFit {
  /** The log-likelihood, and H for all the slopes, are taken before the last step of `maximize`, which is below its tolerance. */
  logLikelihood: f64 = 0;
  readonly hessian: Matrix;

  /** `slopes` and `effects` are the starting values, and `maximize` overwrites them. */
  constructor(
    readonly data: UnitData,
    readonly slopes: Vector,
    readonly effects: Vector,
  ) {
    this.hessian = Matrix.uninitialized(slopes.length, slopes.length);
  }

  /**
   * Maximizes over the effects and the slopes whose positions are in `free`, until a step is below `tolerance`.
   * Returns false if there is no maximum.
   *
   * In an unbalanced panel, a period may have so few rows that a draw lacks it, or that its dummy predicts them all.
   * The other slopes still have a limit. A ridge keeps the steps of such dummies defined without moving the maximum,
   * and they are judged, like the effects, by what they would gain.
   */
  maximize(free: Int32Array, tolerance: f64): bool {
    const data = this.data;
    const point = new Evaluation(data, this.slopes, this.effects);
    const start = mark();
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      const profile = new Profile(data, point);
      const root = factorHessian(profile.hessian.select(free, free));
      if (root === null) return false;
      // d theta (k) is zero for the slopes that are held fixed, and d alpha (n) follows from it.
      const step = Vector.zeros(this.slopes.length);
      scatter(step, free, root.solveVector(gather(profile.score, free)));
      if (data.family !== Family.Gaussian) clamp(profile.effectSteps, LONGEST_EFFECT_STEP);
      const effectSteps = addScaled(profile.effectSteps, -1, applyTransposed(profile.means, step));
      // The effects are judged by what they would gain, since one with a flat likelihood may still move far.
      const sparse = data.sparseDummies;
      const gain = sparse > 0 ? profile.effectGain + dot(step, profile.score) : profile.effectGain;
      const leastGain = tolerance * (sparse > 0 ? SPARSE_GAIN : tolerance) * <f64>data.y.length;
      const converged = largestMagnitude(step.part(sparse, step.length - sparse)) < tolerance && gain < leastGain;
      if (converged) {
        addScaled(this.slopes, 1, step);
        addScaled(this.effects, 1, effectSteps);
        this.hessian.copyFrom(profile.hessian);
        this.logLikelihood = point.logLikelihood;
        return true;
      }
      if (!this.searchLine(point, step, effectSteps)) return false;
      release(start);
    }
    return false;
  }

  /** Takes the step, halved until the likelihood does not fall, and moves `point` there. Returns false if no length will do. */
  private searchLine(point: Evaluation, step: Vector, effectSteps: Vector): bool {
    const leastAccepted = point.logLikelihood - LIKELIHOOD_ROUNDING * abs(point.logLikelihood);
    const start = mark();
    for (let halvings = 0, length = 1.0; halvings < MAX_HALVINGS; halvings++, length /= 2) {
      const slopes = addScaled(this.slopes.clone(), length, step);
      const effects = addScaled(this.effects.clone(), length, effectSteps);
      const trial = new Evaluation(this.data, slopes, effects);
      if (trial.logLikelihood >= leastAccepted) {
        this.slopes.copyFrom(slopes);
        this.effects.copyFrom(effects);
        point.logLikelihood = trial.logLikelihood;
        point.scores.copyFrom(trial.scores);
        point.weights.copyFrom(trial.weights);
        return true;
      }
      release(start);
    }
    return false;
  }
}

function clamp(x: Vector, largest: f64): void {
  for (let i = 0; i < x.length; i++) x.set(i, min(max(x.get(i), -largest), largest));
}
