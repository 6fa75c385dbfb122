// The fractional marginal likelihood of Bai and Wang (2012, section 5). The sample X is split into training periods X0
// and later ones X1. By the identity of Chib (1995), at any value theta of the parameters,
//
//   log p(X1 | X0) = log p(X | theta) - log p(X0 | theta) + log p(theta | X0) - log p(theta | X)
//
// The paper takes theta at the posterior mean, or else averages the ratio over draws of theta (its step 3). Here those
// values of theta are called targets. The two posterior ordinates come from one run of chains on X and one on X0.
//
// The paper averages p(theta | factors, data) over the draws. That density has no closed form with ties or
// autoregressive errors. The ordinate here is the mean, over the draws, of the density with which one sweep leads from
// the draw to theta (Ritter and Tanner 1992), which needs no reduced runs. Batches of the draws give a simulation
// error, which the paper lacks.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { addLogs } from "../../core/special";
import { Vector } from "../../core/vector";
import { dot, scale, shift } from "../../linalg/vectors";
import { Conditionals } from "../../mcmc/conditionals";
import { FactorPosterior, IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { ParameterSteps } from "./identified-steps";

/** The draws are cut into this many consecutive batches, which under the default of four chains are the chains. */
const BATCHES = 4;

/** The terms of Chib's identity for one sample, X or X0. */
export class Ordinates {
  /** log p(sample | theta) for each target. */
  logLikelihoods!: Float64Array;
  /** log p(theta | sample), with a row for each target and a column for each batch. */
  logDensities!: Dense;
}

/** Returns the target's parameters in a draw whose factors, all zero, cover the periods of the model's sample. */
function onSampleOf(model: IdentifiedModel, target: IdentifiedDraw): IdentifiedDraw {
  const factors = target.state.factors;
  // The numbers of parameters that come before and after the factors in a draw's row.
  const before = <i32>(factors.data - target.row.data) / <i32>sizeof<f64>();
  const after = target.row.length - before - factors.rows * factors.cols;
  const row = Vector.zeros(before + factors.rows * (model.shape.presample + model.x.cols) + after);
  row.part(0, before).copyFrom(target.row.part(0, before));
  row.part(row.length - after, after).copyFrom(target.row.part(target.row.length - after, after));
  return new IdentifiedDraw(row, model, model.x.cols);
}

/**
 * Where a factor's sign is normalized by changing it, a sweep can reach the target from the factor or from its
 * negative. The one that agrees with the target's factor has nearly all of the density, so the draw's factors get that
 * sign.
 */
function alignSigns(model: IdentifiedModel, factors: Matrix, targetFactors: Matrix): void {
  for (let j = 0; j < factors.rows; j++)
    if (model.normalizations[j].sign !== 0 && dot(factors.row(j), targetFactors.row(j).part(0, factors.cols)) < 0)
      scale(factors.row(j), -1);
}

/**
 * The rows of `draws` come from the model's sample, which is X or X0. The rows of `targets` are laid out as draws from
 * X, which has `periods` periods.
 */
export function posteriorOrdinates(model: IdentifiedModel, draws: Dense, targets: Dense, periods: i32): Ordinates {
  const steps = new ParameterSteps(model);
  const logLikelihoods = Vector.uninitialized(targets.rows);
  const logDensities = Matrix.uninitialized(targets.rows, BATCHES);
  const batchSize = draws.rows / BATCHES;
  const start = mark();
  for (let l = 0; l < targets.rows; l++) {
    const wholeTarget = new IdentifiedDraw(asMatrix(targets).row(l), model, periods);
    const target = onSampleOf(model, wholeTarget);
    logLikelihoods.set(l, new FactorPosterior(model, target).logLikelihood());
    const batches = logDensities.row(l).fill(-Infinity);
    const afterTarget = mark();
    for (let d = 0; d < batchSize * BATCHES; d++) {
      const draw = new IdentifiedDraw(asMatrix(draws).row(d), model, model.x.cols);
      alignSigns(model, draw.state.factors, wholeTarget.state.factors);
      // With no stream, the steps add up the target's log density in place of drawing.
      const step = new Conditionals(null);
      const batch = d / batchSize;
      if (steps.run(step, draw, target))
        batches.set(batch, addLogs(batches.get(batch), step.logDensity - Math.log(batchSize)));
      release(afterTarget);
    }
    release(start);
  }
  return { logLikelihoods: toArray(logLikelihoods), logDensities: toDense(logDensities) };
}

/** Returns log(mean(exp(logs))). The largest comes off first, so that nothing overflows. */
function logMean(logs: Vector): f64 {
  let largest = -Infinity;
  for (let j = 0; j < logs.length; j++) largest = max(largest, logs.get(j));
  let total: f64 = 0;
  for (let j = 0; j < logs.length; j++) total += Math.exp(logs.get(j) - largest);
  return largest + Math.log(total / <f64>logs.length);
}

/**
 * Returns log p(X1 | X0) as the mean of Chib's ratio over the targets, with ordinates from `count` batches from `first`
 * on.
 */
function estimateFromBatches(whole: Ordinates, training: Ordinates, first: i32, count: i32): f64 {
  const logRatios = Vector.uninitialized(whole.logLikelihoods.length);
  for (let l = 0; l < logRatios.length; l++) {
    const laterLogLikelihood = whole.logLikelihoods[l] - training.logLikelihoods[l];
    const logPrior = logMean(asMatrix(training.logDensities).row(l).part(first, count));
    const logPosterior = logMean(asMatrix(whole.logDensities).row(l).part(first, count));
    logRatios.set(l, laterLogLikelihood + logPrior - logPosterior);
  }
  return logMean(logRatios);
}

export class EvidenceEstimate {
  /** A log marginal likelihood. */
  estimate: f64;
  /** Its standard error over seeds. */
  simulationError: f64;
}

/**
 * Takes the ordinates of the same targets for X and for X0. The simulation error is that of the mean of the estimates
 * from single batches.
 */
export function chibEstimate(whole: Ordinates, training: Ordinates): EvidenceEstimate {
  const byBatch = Vector.uninitialized(BATCHES);
  let total: f64 = 0;
  for (let b = 0; b < BATCHES; b++) {
    byBatch.set(b, estimateFromBatches(whole, training, b, 1));
    total += byBatch.get(b);
  }
  shift(byBatch, -total / <f64>BATCHES);
  return {
    estimate: estimateFromBatches(whole, training, 0, BATCHES),
    simulationError: sqrt(dot(byBatch, byBatch) / <f64>(BATCHES * (BATCHES - 1))),
  };
}
