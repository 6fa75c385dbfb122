// Fits of the echelon model and of its static rival (Forni, Giannone, Lippi and Reichlin 2009), their responses, and the block bootstrap of both.

import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { gatherColumnsInto, gatherRows, transpose, weighRows } from "../../linalg/elementwise";
import { leadingAxes } from "../../linalg/principal-axes";
import { product } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { dot, scale, sum } from "../../linalg/vectors";
import { drawSeparateBlocks } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { trendTerms } from "../../statistics/lags";
import { Scaling } from "../../statistics/scaling";
import { Dynamics, SystemData } from "../../timeseries/dynamics";
import { VarFit } from "../../timeseries/var/vector-autoregression";
import { PathChoice, setPanelResponses } from "../panel-responses";
import { EchelonSteps, EchelonTemplate } from "./echelon-model";
import { hasSubspace, startFromComponents, startFromSubspace } from "./echelon-start";

/** The variance of the noise that is added after a failure rises tenfold from this. */
const FIRST_NOISE: f64 = 1e-10;
/** Further starts add this much, so that they differ. */
const FURTHER_NOISE: f64 = 1e-2;

export class EchelonProblem {
  /** A row for each series, the anchors first. */
  x!: Dense;
  template!: EchelonTemplate;
  commonNoise: bool;
  /** Of the gain in log-likelihood, as a share of it. */
  tolerance: f64;
  maxIterations: i32;
  accelerates: bool;
}

export class EchelonRecord {
  parameters!: Float64Array;
  factors!: Dense;
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
}

function valueAt(steps: EchelonSteps, parameters: Vector): f64 {
  const start = mark();
  const value = steps.step(parameters, parameters.clone());
  release(start);
  return value;
}

function climb(problem: EchelonProblem, steps: EchelonSteps, parameters: Vector): f64 {
  // About the size of the log-likelihood of standardized data, and known before any step.
  return steps.climb(
    parameters,
    problem.tolerance * 1.2 * <f64>steps.x.rows * <f64>steps.x.cols,
    problem.maxIterations,
    problem.accelerates,
  );
}

function bestSubspaceStart(steps: EchelonSteps, starts: i32, seed: f64): Vector | null {
  let best: Vector | null = null;
  let highest = -Infinity;
  for (let s = 0; s < starts && hasSubspace(steps.x); s++) {
    const stream = new Stream(<u64>seed, s);
    for (let noise = s > 0 ? FURTHER_NOISE : 0; noise < 2; noise = max(10 * noise, FIRST_NOISE)) {
      const start = mark();
      const found = startFromSubspace(steps, sqrt(noise), stream);
      const value = found ? valueAt(steps, found.all) : -Infinity;
      if (found && value > highest) {
        best = found.all;
        highest = value;
      } else release(start);
      if (isFinite(value)) break;
    }
  }
  return best;
}

/** From the best of `starts` subspace estimates or, with none, from principal components. Null if there is no start. */
export function fitEchelonModel(problem: EchelonProblem, starts: i32, seed: f64): EchelonRecord | null {
  const x = asMatrix(problem.x);
  Scaling.applyToRows(x, true);
  const steps = new EchelonSteps(x, problem.template, problem.commonNoise);
  const plain = starts === 0 ? startFromComponents(steps) : null;
  const parameters = plain ? plain.all : bestSubspaceStart(steps, starts, seed);
  if (parameters === null || !isFinite(climb(problem, steps, parameters))) return null;
  const logLikelihood = steps.step(parameters, parameters.clone());
  const factors = toDense(
    changetype<SmoothedMoments>(steps.smoothed).means.rowRange(0, problem.template.indices.length),
  );
  return {
    parameters: toArray(parameters),
    factors,
    logLikelihood,
    iterations: steps.iterations,
    stopReason: steps.stopReason,
  };
}

/** The principal components, a VAR in them, and as many of its shocks as there are anchors. */
@final
class StaticFit {
  private constructor(
    readonly loadings: Matrix,
    readonly factors: Matrix,
    readonly dynamics: Dynamics,
    readonly impact: Matrix,
  ) {}

  static of(x: Matrix, factors: i32, shocks: i32, lags: i32): StaticFit | null {
    const pairs = leadingAxes(x, factors, x.rowRange(0, 0));
    if (pairs === null) return null;
    const scores = product(pairs.vectors, x);
    const data: SystemData = { y: toDense(scores), terms: toDense(trendTerms(1, x.cols)), lags };
    const fit = VarFit.of(data, scores, false);
    if (fit === null) return null;
    const leading = symmetricEigen(fit.dynamics.covariance).leading(shocks);
    for (let l = 0; l < shocks; l++) scale(leading.vectors.row(l), sqrt(leading.values.get(l)));
    // With the anchors' impacts as L Q, the shocks Q u move them by the triangle L.
    const turn = Basis.spanning(transpose(product(leading.vectors, pairs.vectors.block(0, 0, factors, shocks))));
    return turn.size < shocks
      ? null
      : new StaticFit(pairs.vectors, scores, fit.dynamics, transpose(product(turn.rows, leading.vectors)));
  }
}

export class StaticRecord {
  loadings!: Dense;
  factors!: Dense;
  slopes!: Dense;
  impact!: Dense;
}

export function fitStaticFactorModel(series: Dense, factors: i32, shocks: i32, lags: i32): StaticRecord | null {
  const x = asMatrix(series);
  Scaling.applyToRows(x, true);
  const fit = StaticFit.of(x, factors, shocks, lags);
  if (fit === null) return null;
  return {
    loadings: toDense(transpose(fit.loadings)),
    factors: toDense(fit.factors),
    slopes: toDense(fit.dynamics.slopes),
    impact: toDense(fit.impact),
  };
}

export class StructuralProblem {
  echelon!: EchelonProblem;
  /** The estimates, from which draws start. */
  parameters!: Float64Array;
  /** If positive, the model is the static one, with the template's numbers of shocks and lags. */
  staticFactors: i32;
  series!: Int32Array;
  choice!: PathChoice;
  /** The impact of each shock on its anchor, in that series' units; zero for one standard deviation. */
  size: f64;
  blockLength: i32;
}

/** Standardizes x. With `refits` the echelon model is estimated again. */
function setResponses(target: Vector, problem: StructuralProblem, x: Matrix, refits: bool): bool {
  const template = problem.echelon.template;
  const q = template.indices.length;
  const deviations = Scaling.applyToRows(x, true).deviations;
  let loadings: Matrix;
  let dynamics: Dynamics;
  let impact: Matrix;
  if (problem.staticFactors > 0) {
    const fit = StaticFit.of(x, problem.staticFactors, q, template.free.cols / q - 1);
    if (fit === null) return false;
    loadings = transpose(fit.loadings);
    dynamics = fit.dynamics;
    impact = fit.impact;
  } else {
    const steps = new EchelonSteps(x, template, problem.echelon.commonNoise);
    const found = steps.parametersOf(asVector(problem.parameters).clone());
    if (refits && !isFinite(climb(problem.echelon, steps, found.all))) return false;
    loadings = transpose(found.loadings);
    dynamics = new Dynamics(found.slopes, Matrix.zeros(q, 0), found.shocks);
    impact = new Cholesky(found.shocks).lower;
  }
  weighRows(loadings, deviations);
  for (let l = 0; problem.size !== 0 && l < q; l++)
    impact.setColumn(
      l,
      scale(impact.column(l), problem.size / dot(loadings.row(l).part(0, impact.rows), impact.column(l))),
    );
  setPanelResponses(target, gatherRows(loadings, problem.series), dynamics, impact, problem.choice);
  return isFinite(sum(target));
}

class StructuralDraws extends Replication {
  constructor(private readonly problem: StructuralProblem) {
    super(problem.series.length * problem.choice.shocks.length * (problem.choice.horizon + 1));
  }

  draw(stream: Stream, statistics: Vector): bool {
    const x = asMatrix(this.problem.echelon.x);
    const length = this.problem.blockLength;
    const periods = drawSeparateBlocks(stream, x.cols - (x.cols % length), length);
    return setResponses(
      statistics,
      this.problem,
      gatherColumnsInto(Matrix.uninitialized(x.rows, periods.length), x, periods),
      true,
    );
  }
}

/** Null if they overflow. */
export function structuralResponses(problem: StructuralProblem): Float64Array | null {
  const found = Vector.uninitialized(new StructuralDraws(problem).width);
  return setResponses(found, problem, asMatrix(problem.echelon.x), false) ? toArray(found) : null;
}

export function structuralDraws(problem: StructuralProblem, span: Span): Block {
  return replicate(new StructuralDraws(problem), span);
}
