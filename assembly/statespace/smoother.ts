// The fixed-interval smoother of de Jong (1989), which inverts no covariance:
//   E[a_t | y] = a_{t|t} + P_{t|t} T'r_t,   Var[a_t | y] = P_{t|t} - P_{t|t} T'N_t T P_{t|t}.
// r (m) and N (m x m) start at zero after the last period. They pass back over a transition as r <- T'r and N <- T'N T,
// and over the observations one at a time, with L = I - K z' (Durbin and Koopman 2012, sections 4.4 and 6.4):
//   r <- z v / F + L'r,   N <- z z' / F + L'N L.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { copy, Vector } from "../core/vector";
import { addScaledAt, dotAt } from "../linalg/contiguous";
import { addRankOneAt, combineRowsAt } from "../linalg/matrix-vector";
import { addSymmetricProduct, product } from "../linalg/products";
import { Step } from "./covariance-recursion";
import { DiffuseStep } from "./diffuse";
import { DiffuseSmoother } from "./diffuse-smoother";
import { FilterPass } from "./filter";
import { hasSettled } from "./steady-state";

/** The values of the smoother's argument `withCovariances`. */
export const WITH_COVARIANCES = true;
export const MEANS_ONLY = false;

/** N before and after a period, and Var[a_t | y]. In the steady state, the period one cycle earlier reuses them. */
class BackStep {
  step: Step | null = null;
  readonly incoming: Matrix;
  readonly outgoing: Matrix;
  readonly covariance: Matrix;

  constructor(states: i32) {
    this.incoming = Matrix.uninitialized(states, states);
    this.outgoing = Matrix.uninitialized(states, states);
    this.covariance = Matrix.uninitialized(states, states);
  }
}

/** Walks from the last period to the first. Its fields hold until the next `retreat`. */
@final
export class Smoother {
  /** E[a_t | y], with room for the most states of any period. */
  readonly mean: Vector;
  /** The finite part of Var[a_t | y], if covariances were asked for. */
  covariance: Matrix = Matrix.zeros(0, 0);
  /** The directions in which that variance is infinite. */
  unidentified: Matrix = Matrix.zeros(0, 0);
  /** r_{t-1}: the score of the data from period t on, with respect to a_{t|t-1}. */
  score: Vector;
  /** N_{t-1}, the variance of that score. */
  information: Matrix;
  /** The smoothing errors u_i = v_i / F_i - K_i'r of the period's observations. u_i is minus the derivative of the log-likelihood in y_i. */
  readonly smoothingErrors: Vector;
  private spare: Vector;
  private readonly recent: StaticArray<BackStep>;
  /** Whether the smoother is in its steady state, so that the covariances are those of one cycle later. */
  settled: bool = false;
  /** N_t, the variance of the score of the data after period t. */
  laterInformation: Matrix = Matrix.zeros(0, 0);
  private diffuse: DiffuseSmoother | null = null;

  constructor(
    private readonly pass: FilterPass,
    private readonly withCovariances: bool,
  ) {
    const model = pass.model;
    const finalStates = model.transitions[model.periods - 1].forward.rows;
    this.mean = Vector.zeros(model.maxStates);
    this.score = Vector.zeros(model.maxStates);
    this.smoothingErrors = Vector.zeros(model.y.cols);
    this.spare = Vector.zeros(model.maxStates);
    this.information = Matrix.zeros(finalStates, finalStates);
    const recent = new StaticArray<BackStep>(withCovariances ? model.cycle : 0);
    for (let k = 0; k < recent.length; k++) recent[k] = new BackStep(model.maxStates);
    this.recent = recent;
  }

  /** Moves to period t, the one before the last visited. In a diffuse period it allocates memory that the caller must not release. */
  retreat(t: i32): void {
    const step = this.pass.steps[t];
    const diffuse = step.diffuse;
    if (diffuse && this.diffuse === null) {
      this.diffuse = new DiffuseSmoother(diffuse.filtered.rows, step.transition.forward.rows);
    }
    this.retreatMean(t, step);
    if (this.withCovariances) this.retreatCovariance(this.recent[t % this.recent.length], step);
  }

  private retreatMean(t: i32, step: Step): void {
    const design = step.measurement.design;
    const states = design.cols;
    const r = this.spare;
    // r <- T'r
    step.transition.backward.applyInto(r, this.score);
    this.spare = this.score;
    this.score = r;
    // E[a_t | y] = a_{t|t} + P_{t|t} r
    combineRowsAt(this.mean.data, states, r.data, step.filtered);
    addScaledAt(states, this.mean.data, 1, this.pass.filtered.at(t));
    const diffuse = this.diffuse;
    if (diffuse) diffuse.correctMean(this.mean.part(0, states), changetype<DiffuseStep>(step.diffuse).filtered);

    for (let i = design.rows - 1; i >= 0; i--) {
      const v = this.pass.innovations.get(t, i);
      const resolution = step.resolutionAt(i);
      if (diffuse && resolution) diffuse.undoResolutionMean(resolution, v, r.part(0, states));
      // r <- z v / F + (I - K z')'r = r + z u
      const smoothingError = v * step.precisions.get(i) - dotAt(states, step.gains.at(i), r.data);
      this.smoothingErrors.set(i, smoothingError);
      addScaledAt(step.measurement.reach[i], r.data, smoothingError, design.at(i));
    }
  }

  private retreatCovariance(back: BackStep, step: Step): void {
    this.settled =
      back.step === step && (this.settled || hasSettled(this.information, back.incoming, this.pass.model.settling));
    if (!this.settled) this.computeBackStep(back, step);
    this.laterInformation = back.incoming;
    this.information = back.outgoing;
    this.covariance = back.covariance;
  }

  private computeBackStep(back: BackStep, step: Step): void {
    const p = step.filtered;
    const diffuse = this.diffuse;
    back.step = step;
    back.incoming.reshape(this.information.rows, this.information.rows).copyFrom(this.information);
    // N <- T'N T
    const n = step.transition.backward.sandwichInto(back.outgoing.reshape(p.rows, p.rows), back.incoming);
    const start = mark();
    // Var[a_t | y] = P_{t|t} - P_{t|t} N P_{t|t}
    addSymmetricProduct(back.covariance.reshape(p.rows, p.rows).copyFrom(p), -1, product(p, n), p);
    release(start);
    if (diffuse) {
      const directions = changetype<DiffuseStep>(step.diffuse).filtered;
      diffuse.undoTransition(step.transition.forward.dense);
      diffuse.correctCovariance(back.covariance, p, directions);
      this.unidentified = diffuse.unidentified(directions);
    }
    for (let i = step.gains.rows - 1; i >= 0; i--) {
      if (diffuse) undoDiffuse(diffuse, step, i, n);
      undoObservation(step, i, n, this.spare.data);
    }
  }
}

function undoDiffuse(diffuse: DiffuseSmoother, step: Step, i: i32, n: Matrix): void {
  const z = step.measurement.design.row(i);
  const resolution = step.resolutionAt(i);
  if (resolution) diffuse.undoResolutionCovariance(resolution, z, n);
  else diffuse.undoOrdinary(z, step.gains.row(i));
}

/** N <- z z' / F + (I - K z')'N (I - K z') = N - z g' - g z', where g = N K - (K'N K + 1 / F) z / 2. */
function undoObservation(step: Step, i: i32, n: Matrix, g: usize): void {
  const z = step.measurement.design.at(i);
  const reach = step.measurement.reach[i];
  const gain = step.gains.at(i);
  combineRowsAt(g, n.rows, gain, n);
  addScaledAt(reach, g, -0.5 * (dotAt(n.rows, gain, g) + step.precisions.get(i)), z);
  const start = mark();
  addRankOneAt(n.rowRange(0, reach), -1, z, g);
  addRankOneAt(n.block(0, 0, n.rows, reach), -1, g, z);
  release(start);
}

/** Row t begins with E[a_t | y]. */
export function smoothMeans(pass: FilterPass): Matrix {
  const means = Matrix.zeros(pass.model.periods, pass.model.maxStates);
  const smoother = new Smoother(pass, MEANS_ONLY);
  for (let t = means.rows - 1; t >= 0; t--) {
    smoother.retreat(t);
    copy(pass.steps[t].gains.cols, smoother.mean.data, means.at(t));
  }
  return means;
}
