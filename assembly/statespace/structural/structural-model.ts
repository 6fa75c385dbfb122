// Structural time series (Harvey 1989; Durbin and Koopman 2012, section 3.2), with s seasons:
//   y_t         = mu_t + gamma_t + c_t + x_t'beta + irregular
//   mu_{t+1}    = mu_t + nu_t + shock                                   (level)
//   nu_{t+1}    = nu_t + shock                                          (slope)
//   gamma_{t+1} = -(gamma_t + ... + gamma_{t-s+2}) + shock              (seasonal)
//   c_{t+1}     = rho ( cos(lambda) c_t + sin(lambda) c*_t) + shock     (cycle)
//   c*_{t+1}    = rho (-sin(lambda) c_t + cos(lambda) c*_t) + shock
// The states come in that order, and beta last. All are diffuse at the start but the cycle's, which are stationary.
// The parameters are the variances of the irregular, level, slope, seasonal and cycle, for those that the model has,
// and then the cycle's period 2 pi / lambda and its damping rho. The cycle's two shocks share one variance.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Bounds } from "../../optimize/bounds";
import { EstimateRecord, SearchOptions, toEstimateRecord } from "../../optimize/entries";
import { Estimate, Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { filterLikelihood } from "../filter";
import { mixedStart } from "../initial-state";
import { toScalarForm } from "../scalar-form";
import { LinearSystem, SystemRecord, toSystemRecord, Varying } from "../system";

/** The cycle's start is its stationary distribution, which needs rho < 1. */
const MAX_DAMPING: f64 = 0.9999;
const STARTING_DAMPING: f64 = 0.9;
/** The search tries this many lengths of the cycle, evenly spaced in logarithms. */
const CYCLE_STARTS = 5;
/** In each start one variance is large, and the others are this share of it. */
const MINOR_VARIANCE_SHARE: f64 = 0.02;
/** The starting variances are divided by four at most this often, which covers 24 orders of magnitude. */
const MAX_SHRINKS = 40;

class Structure {
  stochasticLevel: bool;
  slope: bool;
  stochasticSlope: bool;
  /** The number of seasons s, or 0 if there is no seasonal component. */
  seasons: i32;
  stochasticSeasonal: bool;
  cycle: bool;
  shortestCycle: f64;
  longestCycle: f64;
  /** x_t', with a row for each period. */
  regressors!: Dense;
}

function varianceCount(structure: Structure): i32 {
  const trend = i32(structure.stochasticLevel) + i32(structure.stochasticSlope);
  return 1 + trend + i32(structure.stochasticSeasonal) + i32(structure.cycle);
}

/** The position of c_t among the states. */
function cycleState(structure: Structure): i32 {
  return 1 + i32(structure.slope) + max(structure.seasons - 1, 0);
}

function buildSystem(structure: Structure, parameters: Vector): LinearSystem {
  const regressors = asMatrix(structure.regressors);
  const cycle = cycleState(structure);
  const firstRegressor = cycle + 2 * i32(structure.cycle);
  const m = firstRegressor + regressors.cols;
  const z = Vector.zeros(m);
  const transition = Matrix.identity(m);
  const q = Matrix.zeros(m, m);
  let next = 1;
  z.set(0, 1);
  if (structure.stochasticLevel) q.set(0, 0, parameters.get(next++));
  if (structure.slope) transition.set(0, 1, 1);
  if (structure.stochasticSlope) q.set(1, 1, parameters.get(next++));
  if (structure.seasons > 0) {
    // The seasonal effects of s successive periods add up to a shock.
    const first = 1 + i32(structure.slope);
    const seasonal = transition.block(first, first, structure.seasons - 1, structure.seasons - 1).clear();
    seasonal.row(0).fill(-1);
    for (let k = 1; k < seasonal.rows; k++) seasonal.set(k, k - 1, 1);
    z.set(first, 1);
    if (structure.stochasticSeasonal) q.set(first, first, parameters.get(next++));
  }
  if (structure.cycle) {
    const frequency = (2 * Math.PI) / parameters.get(next + 1);
    const damping = parameters.get(next + 2);
    for (let k = 0; k < 2; k++) {
      transition.set(cycle + k, cycle + k, damping * Math.cos(frequency));
      transition.set(cycle + k, cycle + 1 - k, (k === 0 ? damping : -damping) * Math.sin(frequency));
      q.set(cycle + k, cycle + k, parameters.get(next));
    }
    z.set(cycle, 1);
  }
  const design = Matrix.uninitialized(regressors.cols > 0 ? regressors.rows : 1, m);
  for (let t = 0; t < design.rows; t++) design.row(t).copyFrom(z);
  if (regressors.cols > 0) design.block(0, firstRegressor, design.rows, regressors.cols).copyFrom(regressors);
  return {
    design: new Varying(design, design.rows),
    observationCovariance: Varying.constant(Matrix.over(parameters.part(0, 1), 1, 1)),
    transition: Varying.constant(transition),
    selection: Varying.constant(Matrix.identity(m)),
    stateCovariance: Varying.constant(q),
    observationIntercept: Matrix.zeros(0, 1),
    stateIntercept: Matrix.zeros(0, m),
  };
}

class StructuralLikelihood extends Likelihood {
  constructor(
    private readonly structure: Structure,
    private readonly y: Matrix,
  ) {
    super();
  }

  at(parameters: Vector): f64 {
    const system = buildSystem(this.structure, parameters);
    const diffuse = new Int32Array(system.transition.stacked.rows).fill(1);
    if (this.structure.cycle) diffuse.fill(0, cycleState(this.structure), cycleState(this.structure) + 2);
    const initial = mixedStart(system, diffuse);
    return initial ? filterLikelihood(toScalarForm(system, initial, this.y)).logLikelihood : -Infinity;
  }
}

/** The mean square of the changes from one observed value to the next. */
function meanSquaredChange(y: Vector): f64 {
  let total: f64 = 0;
  let count: f64 = 0;
  let last = NaN;
  for (let t = 0; t < y.length; t++) {
    if (isNaN(y.get(t))) continue;
    if (!isNaN(last)) {
      total += (y.get(t) - last) * (y.get(t) - last);
      count++;
    }
    last = y.get(t);
  }
  return total / count;
}

/** Divides all the variances by four for as long as that raises the likelihood, so that the search starts at their right scale. */
function rescaleStart(likelihood: Likelihood, start: Vector, variances: i32): Vector {
  let best = likelihood.at(start);
  for (let shrinks = 0; shrinks < MAX_SHRINKS; shrinks++) {
    const smaller = start.clone();
    for (let k = 0; k < variances; k++) smaller.set(k, 0.25 * start.get(k));
    const value = likelihood.at(smaller);
    if (!(value > best)) break;
    best = value;
    start = smaller;
  }
  return start;
}

/**
 * These likelihoods often have several local maxima, so the best of several searches is returned. Each variance in turn
 * starts as the large one, and that of the cycle does so with several lengths of the cycle.
 */
export function fitStructuralModel(y: Dense, structure: Structure, options: SearchOptions): EstimateRecord {
  const variances = varianceCount(structure);
  const count = variances + 2 * i32(structure.cycle);
  const bounds = new Bounds(Vector.zeros(count), Vector.zeros(count).fill(Infinity));
  if (structure.cycle) {
    bounds.lower.set(variances, structure.shortestCycle);
    bounds.upper.set(variances, structure.longestCycle);
    bounds.upper.set(variances + 1, MAX_DAMPING);
  }
  const likelihood = new StructuralLikelihood(structure, asMatrix(y));
  const search = new LikelihoodSearch(likelihood, bounds);
  const size = meanSquaredChange(asVector(y.values));
  const starts = structure.cycle ? variances - 1 + CYCLE_STARTS : variances;
  let best: Estimate | null = null;
  for (let k = 0; k < starts; k++) {
    const start = Vector.zeros(count).fill(MINOR_VARIANCE_SHARE * size);
    start.set(min(k, variances - 1), size);
    if (structure.cycle) {
      const share = k < variances - 1 ? 0.5 : (<f64>(k - variances + 1) + 0.5) / CYCLE_STARTS;
      start.set(variances, structure.shortestCycle * Math.pow(structure.longestCycle / structure.shortestCycle, share));
      start.set(variances + 1, STARTING_DAMPING);
    }
    const estimate = search.maximize(
      rescaleStart(likelihood, start, variances),
      options.tolerance,
      options.maxIterations,
    );
    if (best === null || estimate.logLikelihood > best.logLikelihood + options.tolerance) best = estimate;
  }
  return toEstimateRecord(search, changetype<Estimate>(best));
}

export function structuralSystem(structure: Structure, parameters: Float64Array): SystemRecord {
  return toSystemRecord(buildSystem(structure, asVector(parameters)));
}
