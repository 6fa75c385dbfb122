// The half-panel jackknife of Dhaene and Jochmans (2015), with the bootstrap of whole units of Kaffo Melou (2014,
// chapter 2), whose numbers of sections and equations these are. The panel has n units and T periods, and
// fixed-effects.ts gives the maximum-likelihood estimate theta of its slopes. With theta_h that of a half of the periods,
//
//   theta_1/2 = 2 theta - (theta_1 + theta_2) / 2    (2.1)
//
// A draw takes n units with replacement (section 2.3), and uses the same units for the whole panel and its halves (2.3).
//
// The thesis defines the estimator for even T. For odd T, we cut the panel both before and after its middle period,
// weigh each half by its length, and average the two cuts. Period dummies differ between the halves, so they are not
// jackknifed, and neither is a slope that some half cannot identify. These and the unit effects maximize the likelihood
// given the jackknifed slopes, and the covariance is the inverse of the profile Hessian at that point.
//
// In an unbalanced panel, each unit's own T_i rows are cut in two, as in Chudik, Pesaran and Yang (2018). The bias of a
// fit is the mean of the units' biases B / T_i, weighted by their information, which grows like T_i - 1. A half with T_ih
// of a unit's rows has only T_ih - 1, so it would give short units too little say, and their bias would not double.
// We therefore let the unit stand for I_ih = (T_i - 1) T_ih / T_i, by the weight I_ih / (T_ih - 1) on its likelihood, and
// weigh the half by sum_i I_ih / sum_i (T_i - 1). Like Dhaene and Jochmans, who average the jackknives of the groups of
// units with one length, this corrects each unit for its own length, but it needs no group to have a maximum by itself.
import { Dense, toArray, toDense } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleBothSides, scaleMatrix } from "../../linalg/elementwise";
import { applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot, multiply, scale } from "../../linalg/vectors";
import { drawCounts } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { FixedEffectsFit, factorHessian } from "./fixed-effects";
import { Family, PanelPart } from "./kinds";
import { PanelModel, Subpanel } from "./subpanel";

/** Newton's method stops after a step this short. The error that is left is about the square of the step. */
const SAMPLE_TOLERANCE: f64 = 1e-9;
const DRAW_TOLERANCE: f64 = 1e-5;
/** Makes `positionsOf` list the flags that are zero. */
const CLEAR: bool = false;

export class NonlinearPanelProblem {
  model!: PanelModel;
  jackknife: bool;
}

/** The coefficients of the regressors that follow the period dummies, in the data's units. */
export class PanelSlopes {
  estimates!: Float64Array;
  covariance!: Dense;
}

/** Positions of regressors count from the first after the period dummies. */
export class NonlinearPanelFit {
  /** Whether the whole panel tells all regressors apart. If it does not, there are no estimates. */
  identified: bool;
  /** The positions of the regressors that it cannot tell from the effects or from one another. */
  confounded!: Int32Array;
  /** The positions, among the dummies, of those that the unit effects and earlier dummies span. */
  redundantDummies!: Int32Array;
  /** The positions of the regressors that the jackknife leaves uncorrected. */
  uncorrected!: Int32Array;
  informativeUnits!: Int32Array;
  /** Whether the likelihood of `failedPart` has no maximum. There are then no estimates. */
  failed: bool;
  failedPart: PanelPart;
  maximumLikelihood!: PanelSlopes;
  logLikelihood: f64;
  /** The slopes by the estimator in use, and the effects that go with them. The unit effects are those of the informative units. */
  slopes!: PanelSlopes;
  fixedEffects!: Float64Array;
  periodEffects!: Float64Array;
}

class NonlinearPanel extends Replication {
  readonly whole: Subpanel;
  /** The halves of each cut: one cut if every unit has an even number of rows, and otherwise two. */
  readonly halves: Subpanel[] = [];
  /** For each regressor, the dummies included: 1 if its coefficient is jackknifed, and otherwise 0. */
  readonly jackknifed: Int32Array;
  /** The fit of the whole panel by the estimator in use, once `estimate` has run. */
  inUse: FixedEffectsFit;

  constructor(private readonly problem: NonlinearPanelProblem) {
    super(2 * (problem.model.regressors.rows - problem.model.dummies));
    const model = problem.model;
    const whole = new Subpanel(model, PanelPart.Whole);
    const jackknifed = new Int32Array(model.regressors.rows).fill(i32(problem.jackknife), model.dummies);
    this.whole = whole;
    this.inUse = whole.fit;
    this.jackknifed = jackknifed;
    let lastPart = PanelPart.AfterEarlyCut;
    for (let i = 0; i < model.starts.length; i++) if (model.starts[i] & 1) lastPart = PanelPart.AfterLateCut;
    for (let part = PanelPart.BeforeEarlyCut; problem.jackknife && part <= lastPart; part++)
      this.halves.push(new Subpanel(model, part));
    for (let h = 0; h < this.halves.length; h++) {
      for (let j = 0; j < jackknifed.length; j++) if (this.halves[h].confounded[j]) jackknifed[j] = 0;
    }
  }

  /** Fits the sample. Returns null if that succeeds, and otherwise the subpanel whose likelihood has no maximum. */
  estimate(): Subpanel | null {
    const whole = this.whole;
    if (!whole.fit.maximize(whole.allColumns, SAMPLE_TOLERANCE)) return whole;
    if (!this.problem.jackknife) return null;
    const halfFits: FixedEffectsFit[] = [];
    for (let h = 0; h < this.halves.length; h++) {
      const half = this.halves[h];
      if (!half.fit.maximize(half.allColumns, SAMPLE_TOLERANCE)) return half;
      halfFits.push(half.fit);
    }
    this.inUse = new FixedEffectsFit(whole.fit.data, whole.fit.slopes.clone(), whole.fit.effects.clone());
    const once = Vector.uninitialized(whole.information.length).fill(1);
    if (!this.moveToJackknife(this.inUse, whole.fit, halfFits, once, SAMPLE_TOLERANCE)) return whole;
    return null;
  }

  /** Repeats `estimate` with each unit counted as often as it is drawn. Every fit starts from the sample's. */
  draw(stream: Stream, statistics: Vector): bool {
    const whole = this.whole;
    const model = this.problem.model;
    const counts = drawCounts(stream, whole.information.length);
    const maximum = whole.reweighted(whole.fit, counts);
    if (!maximum.maximize(whole.allColumns, DRAW_TOLERANCE)) return false;
    let inUse = maximum;
    if (this.problem.jackknife) {
      const halfFits: FixedEffectsFit[] = [];
      for (let h = 0; h < this.halves.length; h++) {
        const half = this.halves[h];
        halfFits.push(half.reweighted(half.fit, counts));
        if (!halfFits[h].maximize(half.allColumns, DRAW_TOLERANCE)) return false;
      }
      inUse = whole.reweighted(this.inUse, counts);
      if (!this.moveToJackknife(inUse, maximum, halfFits, counts, DRAW_TOLERANCE)) return false;
    }
    const covariance = this.slopeCovariance(inUse);
    if (covariance === null) return false;
    const k = covariance.rows;
    statistics.part(0, k).copyFrom(this.coefficientsOf(inUse).part(model.dummies, k));
    for (let j = 0; j < k; j++) statistics.set(k + j, sqrt(covariance.get(j, j)));
    return true;
  }

  /** The coefficients of a fit of the whole panel in the data's units, the period dummies' first. */
  coefficientsOf(fit: FixedEffectsFit): Vector {
    return multiply(fit.slopes, this.whole.coefficientUnits);
  }

  /** The block of sigma^2 H^-1 that follows the period dummies, in the data's units. It is null if H is singular. */
  slopeCovariance(fit: FixedEffectsFit): Matrix | null {
    const root = factorHessian(fit.hessian);
    if (root === null) return null;
    // A binary family has sigma^2 = 1. The Gaussian one divides the sum of squares by sum_i (T_i - 1) less the regressors.
    const data = fit.data;
    let degrees = -(<f64>fit.slopes.length);
    for (let i = 0; i < data.counts.length; i++)
      degrees += data.counts.get(i) * <f64>(data.starts[i + 1] - data.starts[i] - 1);
    const variance = data.family === Family.Gaussian ? (-2 * fit.logLikelihood) / degrees : 1;
    const covariance = scaleMatrix(scaleBothSides(root.inverse(), this.whole.coefficientUnits), variance);
    const dummies = this.problem.model.dummies;
    return covariance.block(dummies, dummies, covariance.rows - dummies, covariance.rows - dummies);
  }

  /** Sets the jackknifed slopes of `target` by (2.1), and maximizes over all else. Returns false if there is no maximum. */
  private moveToJackknife(
    target: FixedEffectsFit,
    maximum: FixedEffectsFit,
    halfFits: FixedEffectsFit[],
    counts: Vector,
    tolerance: f64,
  ): bool {
    // theta_1/2 = 2 theta - sum_h w_h theta_h / cuts, where a cut has two halves, and w_h is T_h / T if balanced.
    const combined = scale(maximum.slopes.clone(), 2);
    for (let h = 0; h < halfFits.length; h++) {
      const half = this.halves[h];
      const weight = (2 * dot(counts, half.information)) / (dot(counts, this.whole.information) * <f64>halfFits.length);
      for (let c = 0; c < half.columns.length; c++) {
        // Each subpanel has its own scaling, so the term passes through the data's units.
        const j = half.columns[c];
        const term = -weight * halfFits[h].slopes.get(c) * half.coefficientUnits.get(c);
        combined.add(j, term / this.whole.coefficientUnits.get(j));
      }
    }
    for (let j = 0; j < combined.length; j++) if (this.jackknifed[j]) target.slopes.set(j, combined.get(j));
    return target.maximize(positionsOf(this.jackknifed, CLEAR), tolerance);
  }
}

/**
 * Returns a row for each draw: the estimates of the k regressors after the period dummies, and then their k standard
 * errors, as bootstrap intervals expect. `fitNonlinearPanel` must have succeeded on the same problem.
 */
export function nonlinearPanelDraws(problem: NonlinearPanelProblem, span: Span): Block {
  const panel = new NonlinearPanel(problem);
  panel.estimate();
  return replicate(panel, span);
}

export function fitNonlinearPanel(problem: NonlinearPanelProblem): NonlinearPanelFit {
  const panel = new NonlinearPanel(problem);
  const whole = panel.whole;
  const dummies = problem.model.dummies;
  const empty = new Float64Array(0);
  const noSlopes: PanelSlopes = { estimates: empty, covariance: toDense(Matrix.zeros(0, 0)) };
  const result: NonlinearPanelFit = {
    identified: whole.columns.length === whole.confounded.length,
    confounded: positionsOf(whole.confounded.subarray(dummies)),
    redundantDummies: redundantDummies(whole.columns, dummies),
    uncorrected: problem.jackknife ? positionsOf(panel.jackknifed.subarray(dummies), CLEAR) : new Int32Array(0),
    informativeUnits: whole.units,
    failed: false,
    failedPart: PanelPart.Whole,
    maximumLikelihood: noSlopes,
    logLikelihood: 0,
    slopes: noSlopes,
    fixedEffects: empty,
    periodEffects: empty,
  };
  if (!result.identified) return result;
  const failed = panel.estimate();
  if (failed !== null) return withFailure(result, failed);
  const maximumCovariance = panel.slopeCovariance(whole.fit);
  const covariance = panel.slopeCovariance(panel.inUse);
  if (maximumCovariance === null || covariance === null) return withFailure(result, whole);

  const coefficients = panel.coefficientsOf(panel.inUse);
  // In the data's units, alpha_i = outcomeMean_i + outcomeUnit effect_i - (the regressors' means in unit i)' theta.
  const effects = addScaled(whole.outcomeMeans.clone(), whole.outcomeUnit, panel.inUse.effects);
  addScaled(effects, -1, applyTransposed(whole.means, coefficients));
  result.maximumLikelihood = toSlopes(panel.coefficientsOf(whole.fit), maximumCovariance);
  result.logLikelihood =
    problem.model.family === Family.Gaussian ? gaussianLogLikelihood(whole) : whole.fit.logLikelihood;
  result.slopes = toSlopes(coefficients, covariance);
  result.fixedEffects = toArray(effects);
  result.periodEffects = toArray(coefficients.part(0, dummies));
  return result;
}

function redundantDummies(columnsInFit: Int32Array, dummies: i32): Int32Array {
  const inFit = new Int32Array(dummies);
  for (let c = 0; c < columnsInFit.length && columnsInFit[c] < dummies; c++) inFit[columnsInFit[c]] = 1;
  return positionsOf(inFit, CLEAR);
}

function toSlopes(coefficients: Vector, covariance: Matrix): PanelSlopes {
  const estimates = coefficients.part(coefficients.length - covariance.rows, covariance.rows);
  return { estimates: toArray(estimates), covariance: toDense(covariance) };
}

function withFailure(result: NonlinearPanelFit, subpanel: Subpanel): NonlinearPanelFit {
  result.failed = true;
  result.failedPart = subpanel.part;
  return result;
}

/** -N (log(2 pi) + 1 + log(RSS / N)) / 2 for N observations, in the data's units. The fit holds -RSS / 2 of the scaled outcome. */
function gaussianLogLikelihood(whole: Subpanel): f64 {
  const observations = <f64>whole.fit.data.y.length;
  const variance = (-2 * whole.fit.logLikelihood) / observations;
  return -0.5 * observations * (LOG_TWO_PI + 1 + Math.log(variance)) - observations * Math.log(whole.outcomeUnit);
}
