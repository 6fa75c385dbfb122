// The structural impulse responses of an echelon or a static factor model, and their bootstrap (Koistinen and
// Funovits 2022, equation 4 and section 4.2). The shocks are identified by the recursive order of the anchors:
//
//   echelon model:  diag(sd) d(L) c(L)^-1 H,    H = the lower Cholesky factor of Sigma      (echelon-model.ts)
//   static model:   diag(sd) W C(L)^-1 K                                                    (static-factor-model.ts)
//
// where sd holds the series' standard deviations. A bootstrap sample comes from residual-process.ts or, as in the
// paper, from blocks of the series that do not overlap, which leave out the periods after the last whole one. Each
// sample is standardized and fitted. To save iterations, its EM starts from the estimates.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { gatherColumnsInto, gatherRows, transpose, weighRows } from "../../linalg/elementwise";
import { dot, scale, sum } from "../../linalg/vectors";
import { drawSeparateBlocks } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { companion } from "../../statistics/companion";
import { Dynamics } from "../../timeseries/dynamics";
import { PathChoice, setPanelResponses } from "../panel-responses";
import { EchelonSettings, EchelonSteps } from "./echelon-em";
import { EchelonEstimates, EchelonParameters, standardize } from "./echelon-model";
import { StructuralScheme } from "./kinds";
import { ResidualProcess } from "./residual-process";
import { StaticFit, StaticShape } from "./static-factor-model";

export class FittedEchelon {
  settings!: EchelonSettings;
  estimates!: EchelonEstimates;
}

export class StructuralProblem {
  /** The series in their own units (n x T), the anchors first. */
  x!: Dense;
  /** One of these two is the model, and the other is null. */
  echelon: FittedEchelon | null;
  staticShape: StaticShape | null;
  /** The series whose responses are wanted. */
  series!: Int32Array;
  choice!: PathChoice;
  /**
   * The impact of each shock on its own anchor, in that series' units. Zero asks for shocks of one standard deviation.
   */
  size: f64;
  scheme: StructuralScheme;
  blockLength: i32;
}

/** Whether an echelon model keeps its estimates. A static model is quick to fit, so it is always fitted again. */
enum Estimation {
  AsFitted,
  Refitted,
}

/**
 * Scales the columns of `impact` to the problem's size, and writes the chosen responses. Returns whether they are
 * finite.
 */
function setScaledResponses(
  target: Vector,
  problem: StructuralProblem,
  loadings: Matrix,
  dynamics: Dynamics,
  impact: Matrix,
): bool {
  for (let l = 0; problem.size !== 0 && l < impact.cols; l++) {
    const shock = impact.column(l);
    const anchorImpact = dot(loadings.row(l).part(0, impact.rows), shock);
    impact.setColumn(l, scale(shock, problem.size / anchorImpact));
  }
  setPanelResponses(target, gatherRows(loadings, problem.series), dynamics, impact, problem.choice);
  return isFinite(sum(target));
}

/**
 * Standardizes x, and writes the responses of the model of it. Returns false if the fit fails or they are not finite.
 */
function setResponses(target: Vector, problem: StructuralProblem, x: Matrix, estimation: Estimation): bool {
  const deviations = standardize(x);
  const echelon = problem.echelon;
  if (echelon === null) {
    const fit = StaticFit.of(x, changetype<StaticShape>(problem.staticShape));
    if (fit === null) return false;
    return setScaledResponses(target, problem, weighRows(fit.loadings, deviations), fit.dynamics, fit.impact);
  }
  const parameters = EchelonParameters.of(echelon.estimates, echelon.settings.template);
  if (estimation === Estimation.Refitted && !new EchelonSteps(x, echelon.settings).estimate(parameters)) return false;
  const loadings = weighRows(transpose(parameters.loadings), deviations);
  const noTerms = Matrix.zeros(parameters.shocks.rows, 0);
  const dynamics = new Dynamics(parameters.slopes, noTerms, parameters.shocks);
  return setScaledResponses(target, problem, loadings, dynamics, new Cholesky(parameters.shocks).lower);
}

function responseCount(problem: StructuralProblem): i32 {
  return problem.choice.shocks.length * problem.series.length * (problem.choice.horizon + 1);
}

/** Returns the responses by shock, series and horizon, or null if they overflow. */
export function structuralResponses(problem: StructuralProblem): Float64Array | null {
  const responses = Vector.uninitialized(responseCount(problem));
  return setResponses(responses, problem, asMatrix(problem.x), Estimation.AsFitted) ? toArray(responses) : null;
}

/** Null if the model does not fit its data, which happens only if a result was changed. */
function residualProcessOf(problem: StructuralProblem): ResidualProcess | null {
  const x = asMatrix(problem.x);
  const standardized = x.clone();
  const deviations = standardize(standardized);
  const echelon = problem.echelon;
  if (echelon === null) {
    const fit = StaticFit.of(standardized, changetype<StaticShape>(problem.staticShape));
    if (fit === null) return null;
    return new ResidualProcess(x, weighRows(fit.loadings, deviations), fit.factors, fit.dynamics.slopes);
  }
  const parameters = EchelonParameters.of(echelon.estimates, echelon.settings.template);
  const states = new EchelonSteps(standardized, echelon.settings).filteredStates(parameters);
  if (states === null) return null;
  const transition = companion(parameters.slopes, states.rows / parameters.slopes.rows);
  return new ResidualProcess(x, weighRows(transpose(parameters.loadings), deviations), states, transition);
}

function drawSeriesBlocks(stream: Stream, x: Matrix, length: i32): Matrix {
  const periods = drawSeparateBlocks(stream, x.cols - (x.cols % length), length);
  return gatherColumnsInto(Matrix.uninitialized(x.rows, periods.length), x, periods);
}

class StructuralDraws extends Replication {
  /** Without a process, the series themselves are drawn. */
  constructor(
    private readonly problem: StructuralProblem,
    private readonly process: ResidualProcess | null,
  ) {
    super(responseCount(problem));
  }

  draw(stream: Stream, responses: Vector): bool {
    const process = this.process;
    const length = this.problem.blockLength;
    const sample = process ? process.draw(stream, length) : drawSeriesBlocks(stream, asMatrix(this.problem.x), length);
    return setResponses(responses, this.problem, sample, Estimation.Refitted);
  }
}

export function structuralDraws(problem: StructuralProblem, span: Span): Block {
  if (problem.scheme === StructuralScheme.SeparateBlocks) return replicate(new StructuralDraws(problem, null), span);
  const process = residualProcessOf(problem);
  if (process === null) return { values: toDense(Matrix.zeros(0, 0)), failed: 0, exhausted: true };
  return replicate(new StructuralDraws(problem, process), span);
}
