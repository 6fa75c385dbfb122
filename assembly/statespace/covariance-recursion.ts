// The half of the Kalman filter that does not depend on the values observed, taking observations
// one at a time (Durbin and Koopman 2012, section 6.4). With m states, observation i of a period gives
//   F = z'P z + h,   K = P z / F  (m),   P <- P - K K'F  (m x m),
// and the move to the next period gives P <- T P T' + R Q R'. While some states are diffuse, P and F are the finite
// parts P_* and F_*, and diffuse.ts keeps P_inf = B'B.
import { mark, release } from "../core/arena";
import { LOG_TWO_PI } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt, setScaledAt } from "../linalg/contiguous";
import { addMatrix } from "../linalg/elementwise";
import { addRankOne, addRankOneAt, combineRowsAt } from "../linalg/matrix-vector";
import { addScaled, scale } from "../linalg/vectors";
import { anyDiffuse, DiffuseStep, mapDirections, Resolution, resolve } from "./diffuse";
import { Measurement, StateSpace, Transition } from "./model";
import { hasSettled } from "./steady-state";

/** A variance that has fallen to this share of its earlier size is rounding error, and counts as zero. */
const EXHAUSTED: f64 = 1e-13;

/** What becomes of a period's step when the recursion has moved on. */
export enum StepStorage {
  /** It is overwritten one cycle later, so that memory does not grow with time. */
  Reused,
  /** It is kept for the smoother. */
  Kept,
}

/** The covariances and gains of a period, which all periods of a steady state share. */
@final
export class Step {
  measurement!: Measurement;
  transition!: Transition;
  /** P_{t|t-1}. The smoother does not need it, so it is overwritten one cycle later. */
  readonly predicted: Matrix;
  /** P_{t|t} */
  readonly filtered: Matrix;
  /** Row i is K = P z / F for observation i. */
  readonly gains: Matrix;
  /** 1 / F; zero for an observation that resolves a diffuse direction or is known in advance. */
  readonly precisions: Vector;
  /** The sum of log(2 pi F) over the observations, with F_inf in place of F for those that resolve a diffuse direction. */
  logNormalizer: f64 = 0;
  /** Whether an observation has F = 0. */
  hasCertainty: bool = false;
  diffuse: DiffuseStep | null = null;

  constructor(states: i32, observations: i32, predicted: Matrix) {
    this.predicted = predicted;
    this.filtered = Matrix.uninitialized(states, states);
    this.gains = Matrix.uninitialized(observations, states);
    this.precisions = Vector.zeros(observations);
  }

  resolutionAt(i: i32): Resolution | null {
    const diffuse = this.diffuse;
    return diffuse ? diffuse.resolutions[i] : null;
  }
}

@final
export class CovarianceRecursion {
  /** The periods so far that began with a diffuse direction. */
  diffusePeriods: i32 = 0;
  /** Whether the filter is in its steady state, so that the last step repeated that of one cycle earlier. */
  settled: bool = false;
  /** B, whose rows are the directions of the state that are still diffuse. */
  private directions: Matrix;
  /** The latest step at each phase of the cycle. */
  private readonly recent: StaticArray<Step | null>;
  private previous: Step | null = null;
  private phase: i32 = 0;
  private readonly predicted: Matrix;
  /** P z for the current observation. */
  private readonly projection: Vector;

  constructor(
    private readonly model: StateSpace,
    private readonly storage: StepStorage,
  ) {
    this.directions = model.initial.diffuse;
    this.recent = new StaticArray<Step | null>(model.cycle);
    this.predicted = Matrix.uninitialized(model.maxStates, model.maxStates);
    this.projection = Vector.zeros(model.maxStates);
  }

  /** The step of period t. Periods must be asked for in order. */
  @inline
  advance(t: i32): Step {
    const measurement = this.model.measurements[t];
    const transition = this.model.transitions[t];
    const earlier = this.recent[this.phase];
    const sameMatrices = earlier !== null && earlier.measurement === measurement && earlier.transition === transition;
    const step =
      sameMatrices && this.settled ? changetype<Step>(earlier) : this.compute(measurement, transition, sameMatrices);
    this.previous = step;
    if (++this.phase === this.recent.length) this.phase = 0;
    return step;
  }

  private compute(measurement: Measurement, transition: Transition, sameMatrices: bool): Step {
    const p = this.predict(measurement.design.cols);
    let step = this.recent[this.phase];
    this.settled =
      sameMatrices && step !== null && step.diffuse === null && hasSettled(p, step.predicted, this.model.settling);
    if (this.settled) return changetype<Step>(step);

    const count = measurement.design.rows;
    const maxStates = this.model.maxStates;
    if (step === null) step = new Step(maxStates, this.model.y.cols, Matrix.uninitialized(maxStates, maxStates));
    else if (this.storage === StepStorage.Kept) step = new Step(p.rows, count, step.predicted);
    this.recent[this.phase] = step;
    step.measurement = measurement;
    step.transition = transition;
    step.predicted.reshape(p.rows, p.rows).copyFrom(p);
    step.filtered.reshape(p.rows, p.rows).copyFrom(p);
    step.gains.reshape(count, p.rows);
    step.logNormalizer = 0;
    step.hasCertainty = false;
    const diffuse = anyDiffuse(this.directions) ? new DiffuseStep(this.directions, count) : null;
    step.diffuse = diffuse;
    if (diffuse) this.diffusePeriods++;
    for (let i = 0; i < count; i++) this.observe(step, i);
    if (diffuse) diffuse.filtered = this.directions;
    return step;
  }

  /** P <- T P T' + R Q R', and B <- B T'. */
  private predict(states: i32): Matrix {
    const previous = this.previous;
    if (previous === null) return this.model.initial.covariance;
    const transition = previous.transition;
    if (previous.diffuse) this.directions = mapDirections(this.directions, transition.forward);
    const p = transition.forward.sandwichInto(this.predicted.reshape(states, states), previous.filtered);
    const start = mark();
    addMatrix(p.block(0, 0, transition.noise.rows, transition.noise.rows), 1, transition.noise);
    release(start);
    return p;
  }

  private observe(step: Step, i: i32): void {
    const p = step.filtered;
    const z = step.measurement.design.at(i);
    const reach = step.measurement.reach[i];
    const h = step.measurement.noise.get(i);
    const pz = this.projection.data;
    // F = z'P z + h
    combineRowsAt(pz, reach, z, p);
    const f = max(dotAt(reach, z, pz), 0) + h;
    step.precisions.set(i, 0);
    if (step.diffuse && this.observeDiffuse(step, i, f)) return;
    if (h === 0 && f <= EXHAUSTED * largestVariance(step, i)) {
      step.gains.row(i).fill(0);
      step.hasCertainty = true;
      return;
    }
    step.precisions.set(i, 1 / f);
    step.logNormalizer += LOG_TWO_PI + Math.log(f);
    // K = P z / F;  P <- P - K z'P
    setScaledAt(p.rows, step.gains.at(i), 1 / f, pz);
    addRankOneAt(p, -1, step.gains.at(i), pz);
    if (h === 0) clearExhausted(p, step.gains.row(i), f);
  }

  /** Takes observation i by the diffuse update, if it meets a diffuse direction. */
  private observeDiffuse(step: Step, i: i32, f: f64): bool {
    const resolution = resolve(this.directions, step.measurement.design.row(i));
    if (resolution === null) return false;
    const gain = resolution.gain;
    const pz = this.projection.part(0, gain.length);
    resolution.finiteVariance = f;
    // K1 = (P z - K0 F) / F_inf
    resolution.correction = scale(addScaled(pz.clone(), -f, gain), 1 / resolution.variance);
    // P <- P - K0 z'P - P z K0' + K0 K0' F = P - K0 g' - g K0', where g = P z - K0 F / 2
    addScaled(pz, -0.5 * f, gain);
    addRankOne(addRankOne(step.filtered, -1, gain, pz), -1, pz, gain);
    step.gains.row(i).copyFrom(gain);
    step.logNormalizer += LOG_TWO_PI + Math.log(resolution.variance);
    changetype<DiffuseStep>(step.diffuse).resolutions[i] = resolution;
    this.directions = resolution.remaining;
    return true;
  }
}

/** An upper bound on z'P z at any point of the period, which sets the scale of its rounding error. */
function largestVariance(step: Step, i: i32): f64 {
  let deviation: f64 = 0;
  for (let j = 0; j < step.measurement.reach[i]; j++) {
    const variance = max(step.predicted.get(j, j), step.filtered.get(j, j));
    deviation += abs(step.measurement.design.get(i, j)) * sqrt(max(variance, 0));
  }
  return deviation * deviation;
}

/** Zeroes the rows and columns of P for the states that a noiseless observation determines, so that no rounding error counts as variance later. */
function clearExhausted(p: Matrix, gain: Vector, f: f64): void {
  for (let j = 0; j < p.rows; j++) {
    const explained = gain.get(j) * gain.get(j) * f;
    if (explained === 0 || p.get(j, j) > EXHAUSTED * explained) continue;
    for (let k = 0; k < p.rows; k++) {
      p.set(j, k, 0);
      p.set(k, j, 0);
    }
  }
}
