// The half-panel jackknife (Dhaene and Jochmans 2015), with the bootstrap of whole units (Kaffo Melou 2014, ch. 2).
import { Dense, toArray, toDense } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleBothSides, scaleMatrix } from "../../linalg/elementwise";
import { applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, multiply, scale, sum } from "../../linalg/vectors";
import { drawCounts } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { FixedEffectsFit, factorHessian } from "./fixed-effects";
import { Family } from "./kinds";
import { PanelModel, Subpanel } from "./subpanel";

/** The error that a Newton step leaves is about the square of its length. */
const SAMPLE_TOLERANCE: f64 = 1e-9;
const DRAW_TOLERANCE: f64 = 1e-5;

export class NonlinearPanelProblem {
  model!: PanelModel;
  jackknife: bool;
}

/** Vectors have an element for each regressor, period dummies included. */
export class NonlinearPanelFit {
  /** For each regressor, 1 if the whole panel cannot tell it from the effects or from others. If any is, nothing more is set. */
  confounded!: Int32Array;
  informativeUnits!: Int32Array;
  /** The first period and the length of a run that has no maximum. If the length is positive, nothing more is set. */
  failedFirst: i32;
  failedPeriods: i32;
  jackknifed!: Int32Array;
  /** At the maximum of the likelihood, and at the estimate in use. */
  maximum!: Float64Array;
  maximumCovariance!: Dense;
  estimates!: Float64Array;
  covariance!: Dense;
  /** Of the informative units, at the estimate in use. */
  fixedEffects!: Float64Array;
  logLikelihood: f64;
}

class NonlinearPanel extends Replication {
  readonly whole: Subpanel;
  /** The halves of each cut: one cut for an even number of periods, and two for an odd one. */
  readonly halves: Subpanel[] = [];
  /** For each regressor, 1 if every fit identifies it. */
  readonly jackknifed: Int32Array;
  /** The whole panel at the estimate in use, once `estimate` has run. */
  final: FixedEffectsFit;

  constructor(private readonly problem: NonlinearPanelProblem) {
    super(2 * (problem.model.regressors.rows - problem.model.dummies));
    const model = problem.model;
    const whole = new Subpanel(model, 0, model.periods);
    const jackknifed = new Int32Array(model.regressors.rows).fill(i32(problem.jackknife), model.dummies);
    this.whole = whole;
    this.final = whole.fit;
    this.jackknifed = jackknifed;
    for (let cut = model.periods >> 1; problem.jackknife && cut <= (model.periods + 1) >> 1; cut++) {
      this.halves.push(new Subpanel(model, 0, cut));
      this.halves.push(new Subpanel(model, cut, model.periods - cut));
    }
    for (let h = 0; h < this.halves.length; h++) {
      for (let j = 0; j < jackknifed.length; j++) if (this.halves[h].confounded[j]) jackknifed[j] = 0;
    }
  }

  /** Fits the sample. Returns the run of periods that has no maximum, or null. */
  estimate(): Subpanel | null {
    const whole = this.whole;
    if (!whole.fit.maximize(whole.allColumns, SAMPLE_TOLERANCE)) return whole;
    if (!this.problem.jackknife) return null;
    const fits: FixedEffectsFit[] = [];
    for (let h = 0; h < this.halves.length; h++) {
      const half = this.halves[h];
      if (!half.fit.maximize(half.allColumns, SAMPLE_TOLERANCE)) return half;
      fits.push(half.fit);
    }
    this.final = new FixedEffectsFit(whole.fit.data, whole.fit.slopes.clone(), whole.fit.effects.clone());
    if (!this.moveToJackknife(this.final, whole.fit, fits, SAMPLE_TOLERANCE)) return whole;
    return null;
  }

  /** Every fit starts from the sample's, and all use the same units. */
  draw(stream: Stream, statistics: Vector): bool {
    const whole = this.whole;
    const model = this.problem.model;
    const counts = drawCounts(stream, model.outcome.length / model.periods);
    let final = whole.reweighted(whole.fit, counts);
    if (!final.maximize(whole.allColumns, DRAW_TOLERANCE)) return false;
    if (this.problem.jackknife) {
      const fits: FixedEffectsFit[] = [];
      for (let h = 0; h < this.halves.length; h++) {
        const half = this.halves[h];
        fits.push(half.reweighted(half.fit, counts));
        if (!fits[h].maximize(half.allColumns, DRAW_TOLERANCE)) return false;
      }
      const maximum = final;
      final = whole.reweighted(this.final, counts);
      if (!this.moveToJackknife(final, maximum, fits, DRAW_TOLERANCE)) return false;
    }
    const covariance = this.covarianceOf(final);
    if (covariance === null) return false;
    const k = this.width >> 1;
    statistics.part(0, k).copyFrom(multiply(final.slopes, whole.coefficientUnits).part(model.dummies, k));
    for (let j = 0; j < k; j++) statistics.set(k + j, sqrt(covariance.get(model.dummies + j, model.dummies + j)));
    return true;
  }

  /** The inverse of the profile Hessian, in the data's units. Null if that is singular. */
  covarianceOf(fit: FixedEffectsFit): Matrix | null {
    const root = factorHessian(fit.hessian);
    if (root === null) return null;
    const data = fit.data;
    const degrees = sum(data.counts) * <f64>(data.periods - 1) - <f64>fit.slopes.length;
    const variance = data.family === Family.Gaussian ? (-2 * fit.logLikelihood) / degrees : 1;
    return scaleMatrix(scaleBothSides(root.inverse(), this.whole.coefficientUnits), variance);
  }

  /** Sets the jackknifed slopes to twice the whole panel's less the halves' mean, and maximizes over all else. */
  private moveToJackknife(
    final: FixedEffectsFit,
    maximum: FixedEffectsFit,
    fits: FixedEffectsFit[],
    tolerance: f64,
  ): bool {
    const combined = scale(maximum.slopes.clone(), 2);
    for (let h = 0; h < fits.length; h++) {
      const half = this.halves[h];
      const weight = <f64>(2 * half.periods) / <f64>(this.whole.periods * fits.length);
      for (let c = 0; c < half.columns.length; c++) {
        const j = half.columns[c];
        combined.add(
          j,
          (-weight * fits[h].slopes.get(c) * half.coefficientUnits.get(c)) / this.whole.coefficientUnits.get(j),
        );
      }
    }
    for (let j = 0; j < combined.length; j++) if (this.jackknifed[j]) final.slopes.set(j, combined.get(j));
    return final.maximize(positionsOf(this.jackknifed, false), tolerance);
  }
}

/** The estimates of the regressors after the dummies, and their standard errors. The sample must have a fit. */
export function nonlinearPanelDraws(problem: NonlinearPanelProblem, span: Span): Block {
  const model = new NonlinearPanel(problem);
  model.estimate();
  return replicate(model, span);
}

export function fitNonlinearPanel(problem: NonlinearPanelProblem): NonlinearPanelFit {
  const model = new NonlinearPanel(problem);
  const whole = model.whole;
  const none = toDense(Matrix.zeros(0, 0));
  const found: NonlinearPanelFit = {
    confounded: whole.confounded,
    informativeUnits: whole.units,
    failedFirst: 0,
    failedPeriods: 0,
    jackknifed: model.jackknifed,
    maximum: none.values,
    maximumCovariance: none,
    estimates: none.values,
    covariance: none,
    fixedEffects: none.values,
    logLikelihood: 0,
  };
  if (whole.columns.length < whole.confounded.length) return found;
  const failed = model.estimate();
  if (failed !== null) return failedIn(found, failed);
  const maximumCovariance = model.covarianceOf(whole.fit);
  const covariance = model.covarianceOf(model.final);
  if (maximumCovariance === null || covariance === null) return failedIn(found, whole);
  const estimates = multiply(model.final.slopes, whole.coefficientUnits);
  const effects = addScaled(whole.outcomeMeans.clone(), whole.outcomeUnit, model.final.effects);
  found.maximum = toArray(multiply(whole.fit.slopes, whole.coefficientUnits));
  found.maximumCovariance = toDense(maximumCovariance);
  found.estimates = toArray(estimates);
  found.covariance = toDense(covariance);
  found.fixedEffects = toArray(addScaled(effects, -1, applyTransposed(whole.means, estimates)));
  found.logLikelihood =
    problem.model.family === Family.Gaussian ? gaussianLogLikelihood(whole) : whole.fit.logLikelihood;
  return found;
}

function failedIn(found: NonlinearPanelFit, run: Subpanel): NonlinearPanelFit {
  found.failedFirst = run.first;
  found.failedPeriods = run.periods;
  return found;
}

function gaussianLogLikelihood(whole: Subpanel): f64 {
  const n = <f64>whole.fit.data.y.length;
  return -0.5 * n * (LOG_TWO_PI + 1 + Math.log((-2 * whole.fit.logLikelihood) / n)) - n * Math.log(whole.outcomeUnit);
}
