// Maximum likelihood with one effect for each unit, by Newton steps from which the effects are eliminated.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, weighColumns } from "../../linalg/elementwise";
import { symmetricRowProducts } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot, gather, largestMagnitude, multiply, scatter } from "../../linalg/vectors";
import { BinaryLink } from "./binary-links";
import { Family } from "./kinds";

/** A finite maximum is reached long before this. Under separation the steps never become small. */
const MAX_STEPS = 60;
const MAX_HALVINGS = 30;
/** No step moves a unit's mean index farther, since a unit's likelihood can be almost flat. */
const LONGEST_EFFECT_STEP: f64 = 4;
/** A Hessian pivot that has shrunk to this share means collinear regressors. */
const LEAST_PIVOT: f64 = 1e-11;

/** Units side by side, each with the same number of periods. Regressors are rows, near one in size. */
@final
export class UnitData {
  constructor(
    readonly family: Family,
    readonly x: Matrix,
    readonly y: Vector,
    readonly periods: i32,
    /** How many times each unit counts. */
    readonly counts: Vector,
  ) {}
}

/** The log-likelihood at a point, with the score s and the weight w of each observation's index. */
class Evaluation {
  logLikelihood: f64 = 0;
  readonly scores: Vector;
  readonly weights: Vector;

  constructor(data: UnitData, slopes: Vector, effects: Vector) {
    this.scores = applyTransposed(data.x, slopes);
    this.weights = Vector.uninitialized(data.y.length);
    if (data.family === Family.Gaussian) this.evaluateGaussian(data, effects);
    else this.evaluateBinary(data, effects);
  }

  private evaluateGaussian(data: UnitData, effects: Vector): void {
    for (let i = 0, at = 0; i < effects.length; i++) {
      const count = data.counts.get(i);
      for (let t = 0; t < data.periods; t++, at++) {
        const residual = data.y.get(at) - this.scores.get(at) - effects.get(i);
        this.logLikelihood -= 0.5 * count * residual * residual;
        this.scores.set(at, count * residual);
        this.weights.set(at, count);
      }
    }
  }

  private evaluateBinary(data: UnitData, effects: Vector): void {
    const link = new BinaryLink(data.family === Family.Logit);
    const scores = this.scores.data;
    const weights = this.weights.data;
    const y = data.y.data;
    let total: f64 = 0;
    for (let i = 0, at: usize = 0; i < effects.length; i++) {
      const count = data.counts.get(i);
      const effect = effects.get(i);
      for (const end = at + ((<usize>data.periods) << 3); at < end; at += 8) {
        const sign = 2 * load<f64>(y + at) - 1;
        const v = sign * (load<f64>(scores + at) + effect);
        const both = link.at(v);
        const m = f64x2.extract_lane(both, 1);
        total += count * f64x2.extract_lane(both, 0);
        store<f64>(scores + at, count * sign * m);
        store<f64>(weights + at, count * link.curvature(v, m));
      }
    }
    this.logLikelihood = total;
  }
}

/** Each row's sum over each unit's periods. */
function unitTotals(a: Matrix, periods: i32): Matrix {
  const totals = Matrix.uninitialized(a.rows, a.cols / periods);
  for (let j = 0; j < a.rows; j++) {
    for (let i = 0, at = a.at(j); i < totals.cols; i++) {
      let total: f64 = 0;
      for (const end = at + ((<usize>periods) << 3); at < end; at += 8) total += load<f64>(at);
      totals.set(j, i, total);
    }
  }
  return totals;
}

/** The score and Hessian of the slopes once the effects are profiled out, and how the effects follow the slopes. */
class Profile {
  readonly hessian: Matrix;
  readonly score: Vector;
  /** The weighted mean of each regressor in each unit. */
  readonly means: Matrix;
  /** Each effect's step if the slopes stay, and twice what all these steps would gain. */
  readonly effectSteps: Vector;
  readonly effectGain: f64;

  constructor(data: UnitData, point: Evaluation) {
    const weighted = weighColumns(data.x, point.weights);
    const totals = unitTotals(weighted, data.periods);
    const inverses = unitTotals(Matrix.ofRow(point.weights), data.periods).row(0);
    for (let i = 0; i < inverses.length; i++) inverses.set(i, inverses.get(i) > 1e-200 ? 1 / inverses.get(i) : 0);
    const unitScores = unitTotals(Matrix.ofRow(point.scores), data.periods).row(0);
    const means = weighColumns(totals, inverses);
    const effectSteps = multiply(unitScores, inverses);
    this.hessian = addMatrix(symmetricRowProducts(weighted, data.x), -1, symmetricRowProducts(means, totals));
    this.score = addScaled(apply(data.x, point.scores), -1, apply(means, unitScores));
    this.means = means;
    this.effectSteps = effectSteps;
    this.effectGain = dot(effectSteps, unitScores);
  }
}

/** Null if the matrix is singular. */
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
  logLikelihood: f64 = 0;
  /** Of all the slopes, at the start of the last step. */
  readonly hessian: Matrix;

  /** The two vectors are the start, and are overwritten. */
  constructor(
    readonly data: UnitData,
    readonly slopes: Vector,
    readonly effects: Vector,
  ) {
    this.hessian = Matrix.uninitialized(slopes.length, slopes.length);
  }

  /** Over the effects and the slopes in `free`, until a step is below `tolerance`. Returns false if there is no maximum. */
  maximize(free: Int32Array, tolerance: f64): bool {
    const data = this.data;
    const point = new Evaluation(data, this.slopes, this.effects);
    const start = mark();
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      const profile = new Profile(data, point);
      const root = factorHessian(profile.hessian.select(free, free));
      if (root === null) return false;
      const step = Vector.zeros(this.slopes.length);
      scatter(step, free, root.solveVector(gather(profile.score, free)));
      if (data.family !== Family.Gaussian) limit(profile.effectSteps, LONGEST_EFFECT_STEP);
      const effectSteps = addScaled(profile.effectSteps, -1, applyTransposed(profile.means, step));
      const small =
        largestMagnitude(step) < tolerance && profile.effectGain < tolerance * tolerance * <f64>data.y.length;
      if (small) {
        addScaled(this.slopes, 1, step);
        addScaled(this.effects, 1, effectSteps);
        this.hessian.copyFrom(profile.hessian);
        this.logLikelihood = point.logLikelihood;
        return true;
      }
      if (!this.climb(point, step, effectSteps)) return false;
      release(start);
    }
    return false;
  }

  /** Takes the step, halved until the likelihood does not fall, and moves `point` there. */
  private climb(point: Evaluation, step: Vector, effectSteps: Vector): bool {
    const floor = point.logLikelihood - 1e-11 * abs(point.logLikelihood);
    const start = mark();
    for (let halvings = 0, length = 1.0; halvings < MAX_HALVINGS; halvings++, length /= 2) {
      const slopes = addScaled(this.slopes.clone(), length, step);
      const effects = addScaled(this.effects.clone(), length, effectSteps);
      const trial = new Evaluation(this.data, slopes, effects);
      if (trial.logLikelihood >= floor) {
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

function limit(x: Vector, largest: f64): void {
  for (let i = 0; i < x.length; i++) x.set(i, min(max(x.get(i), -largest), largest));
}
