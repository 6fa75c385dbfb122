// The Kalman filter's recursion for the means, on the gains of `CovarianceRecursion` (Durbin and Koopman 2012, section 6.4):
//   v = y_i - z_i'a,   a <- a + K v   for each observation, and then   a <- c + T a.
// The diffuse log-likelihood (section 7.2) is -1/2 times the sum of log(2 pi F) + v^2 / F over the observations.
// One that resolves a diffuse direction adds log(2 pi F_inf) instead, and one with F = 0 adds nothing.
import { Matrix } from "../core/matrix";
import { Status } from "../core/status";
import { copy, Vector } from "../core/vector";
import { addScaledAt, dotAt } from "../linalg/contiguous";
import { CovarianceRecursion, Step, StepStorage } from "./covariance-recursion";
import { interceptAt, StateSpace } from "./model";

/** How far, relative to its terms, an observation with no variance may be from its prediction. */
const CERTAINTY_TOLERANCE: f64 = 1e-8;

@final
export class MeanRecursion {
  /** a_{t|t-1} before `update`, and a_{t|t} after. It has room for the most states of any period. */
  state: Vector;
  /** v_i = y_i - z_i'a, for the last period's observations. */
  readonly innovations: Vector;
  /** The first period whose data the model rules out, or -1. */
  impossibleAt: i32 = -1;
  /** -2 times the log-likelihood so far. */
  private deviance: f64 = 0;
  private spare: Vector;

  constructor(private readonly model: StateSpace) {
    const state = Vector.zeros(model.maxStates);
    state.part(0, model.initial.mean.length).copyFrom(model.initial.mean);
    this.state = state;
    this.spare = Vector.zeros(model.maxStates);
    this.innovations = Vector.zeros(model.y.cols);
  }

  get logLikelihood(): f64 {
    return this.impossibleAt < 0 ? -0.5 * this.deviance : -Infinity;
  }

  get status(): Status {
    if (this.impossibleAt >= 0) return Status.ImpossibleData;
    return isFinite(this.deviance) ? Status.Ok : Status.Overflow;
  }

  /** a <- a + K v, for each observation of period t. */
  @inline
  update(t: i32, step: Step): void {
    const design = step.measurement.design;
    const reach = step.measurement.reach;
    const a = this.state.data;
    let deviance = step.logNormalizer;
    for (let i = 0, count = design.rows; i < count; i++) {
      const v = this.model.y.get(t, i) - dotAt(reach[i], design.at(i), a);
      this.innovations.set(i, v);
      deviance += v * v * step.precisions.get(i);
      addScaledAt(design.cols, a, v, step.gains.at(i));
    }
    this.deviance += deviance;
    if (step.hasCertainty) this.checkCertainties(t, step);
  }

  /** a <- c + T a */
  @inline
  predict(t: i32, step: Step): void {
    const next = this.spare;
    const intercepts = this.model.intercepts;
    step.transition.forward.applyInto(next, this.state);
    if (intercepts.rows > 0) addScaledAt(intercepts.cols, next.data, 1, intercepts.at(min(t, intercepts.rows - 1)));
    this.spare = this.state;
    this.state = next;
  }

  /**
   * For a model of one state and one observation, filters the periods from t on that share the steady-state `step`, and
   * returns the first that does not. This is `update` and `predict` with the state in a register, which is faster because
   * no period waits for the one before to store it.
   */
  repeatScalarStep(t: i32, end: i32, step: Step): i32 {
    const model = this.model;
    const z = step.measurement.design.get(0, 0);
    const gain = step.gains.get(0, 0);
    const precision = step.precisions.get(0);
    const transition = step.transition.forward.dense.get(0, 0);
    let a = this.state.get(0);
    let deviance = this.deviance;
    for (; t < end && model.measurements[t] === step.measurement && model.transitions[t] === step.transition; t++) {
      const v = model.y.get(t, 0) - z * a;
      deviance += step.logNormalizer + v * v * precision;
      a = transition * (a + v * gain) + interceptAt(model.intercepts, t, 0);
    }
    this.state.set(0, a);
    this.deviance = deviance;
    return t;
  }

  /** An observation with F = 0 must equal its prediction. Otherwise the model rules the data out. */
  private checkCertainties(t: i32, step: Step): void {
    const design = step.measurement.design;
    for (let i = 0; i < design.rows && this.impossibleAt < 0; i++) {
      if (step.precisions.get(i) > 0 || step.resolutionAt(i)) continue;
      let magnitude = abs(this.model.y.get(t, i));
      for (let j = 0; j < design.cols; j++) magnitude += abs(design.get(i, j) * this.state.get(j));
      if (abs(this.innovations.get(i)) > CERTAINTY_TOLERANCE * magnitude) this.impossibleAt = t;
    }
  }
}

/** Periods per call of the inner loop. V8 swaps in optimized code only when a function is entered. */
const PERIOD_BLOCK = 256;

function filterPeriods(
  model: StateSpace,
  covariances: CovarianceRecursion,
  means: MeanRecursion,
  t: i32,
  end: i32,
): void {
  const scalar = model.maxStates === 1 && model.cycle === 1;
  while (t < end) {
    const step = covariances.advance(t);
    means.update(t, step);
    means.predict(t++, step);
    if (scalar && covariances.settled && step.gains.rows === 1 && !step.hasCertainty)
      t = means.repeatScalarStep(t, end, step);
  }
}

/** Runs the filter for its likelihood alone, keeping nothing of earlier periods. */
export function filterLikelihood(model: StateSpace): MeanRecursion {
  const covariances = new CovarianceRecursion(model, StepStorage.Reused);
  const means = new MeanRecursion(model);
  for (let t = 0; t < model.periods; t += PERIOD_BLOCK) {
    filterPeriods(model, covariances, means, t, min(t + PERIOD_BLOCK, model.periods));
  }
  return means;
}

/** A pass of the filter with all that the smoother needs. */
@final
export class FilterPass {
  readonly means: MeanRecursion;
  readonly steps: StaticArray<Step>;
  /** Row t begins with a_{t|t}. */
  readonly filtered: Matrix;
  readonly innovations: Matrix;

  /** `known` may hold the steps of an earlier pass, which are the same for all data with the same gaps. */
  constructor(
    readonly model: StateSpace,
    known: StaticArray<Step> | null = null,
  ) {
    this.means = new MeanRecursion(model);
    this.steps = known ? known : new StaticArray<Step>(model.periods);
    this.filtered = Matrix.uninitialized(model.periods, model.maxStates);
    this.innovations = Matrix.uninitialized(model.periods, model.y.cols);
    const covariances = new CovarianceRecursion(model, StepStorage.Kept);
    for (let t = 0; t < model.periods; t++) this.record(t, known ? known[t] : covariances.advance(t));
  }

  private record(t: i32, step: Step): void {
    this.steps[t] = step;
    this.means.update(t, step);
    copy(step.gains.cols, this.means.state.data, this.filtered.at(t));
    copy(step.gains.rows, this.means.innovations.data, this.innovations.at(t));
    this.means.predict(t, step);
  }
}
