// The responses of a VAR and what their bands need: standard errors by the delta method (Lutkepohl 1990), or draws of
// the recursive-design bootstrap (Runkle 1987), which may be corrected for bias (Kilian 1998).
// Responses, their standard errors and each draw are laid out as `describeResponses` writes them.
import { asMatrix, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { takeRoots } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Dynamics, DynamicsRecord, FROM_SAMPLE, RecursiveProcess, ResamplingChoice, SystemData } from "../dynamics";
import { describeResponses, ResponseChoice, ResponseDraws, responseWidth } from "../responses";
import { VarPopulation, withoutBias } from "./bias-correction";
import { addVarVariances, VarFunction } from "./delta-method";
import { BY_MOMENTS, BY_QR, VarFit } from "./vector-autoregression";

export class VarDrawProblem {
  data!: SystemData;
  resampling!: ResamplingChoice;
  choice!: ResponseChoice;
  /** The mean of the draws of `varSlopeDraws`. If it is empty, the bias is not corrected. */
  meanSlopes!: Float64Array;
}

/** Returns null if the shocks cannot be identified, or the responses overflow. */
export function responsesOf(dynamics: DynamicsRecord, choice: ResponseChoice): Float64Array | null {
  const responses = Vector.uninitialized(responseWidth(dynamics.slopes.rows, choice));
  if (!describeResponses(Dynamics.of(dynamics), choice, responses)) return null;
  return toArray(responses);
}

/** The data come from a fitted VAR, so they are known not to be collinear. */
function sampleFit(data: SystemData): VarFit {
  return <VarFit>VarFit.of(data, asMatrix(data.y), BY_QR);
}

class ResponseFunction extends VarFunction {
  constructor(private readonly choice: ResponseChoice) {
    super();
  }

  evaluate(dynamics: Dynamics, target: Vector): void {
    describeResponses(dynamics, this.choice, target);
  }
}

/** Returns the asymptotic standard errors of the responses and the variance shares. */
export function responseErrors(data: SystemData, choice: ResponseChoice): Float64Array {
  const variances = Vector.zeros(responseWidth(data.y.rows, choice));
  addVarVariances(variances, new ResponseFunction(choice), sampleFit(data), data.y.cols - data.lags);
  return toArray(takeRoots(variances));
}

class SlopeDraws extends Replication {
  constructor(
    private readonly data: SystemData,
    private readonly process: RecursiveProcess,
  ) {
    super(data.y.rows * data.y.rows * data.lags);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const fit = VarFit.of(this.data, this.process.draw(stream), BY_MOMENTS);
    if (fit === null) return false;
    statistics.copyFrom(fit.dynamics.slopes.clone().flat());
    return true;
  }
}

/** Kilian's first bootstrap, from the least-squares VAR and its unscaled residuals. A draw holds [A*_1 ... A*_p], row by row. */
export function varSlopeDraws(problem: VarDrawProblem, span: Span): Block {
  const data = problem.data;
  const sample = sampleFit(data).dynamics;
  const process = new RecursiveProcess(data, sample, sample.residuals(data), problem.resampling, FROM_SAMPLE);
  return replicate(new SlopeDraws(data, process), span);
}

class VarResponseDraws extends ResponseDraws {
  constructor(
    private readonly problem: VarDrawProblem,
    process: RecursiveProcess,
    private readonly bias: Matrix | null,
  ) {
    super(process, problem.choice, problem.data.y.rows);
  }

  refit(y: Matrix): Dynamics | null {
    const fit = VarFit.of(this.problem.data, y, BY_MOMENTS);
    if (fit === null) return null;
    const bias = this.bias;
    return bias === null ? fit.dynamics : withoutBias(fit.dynamics, bias);
  }
}

/** The bootstrap of the responses, which is Kilian's second if the problem has mean slopes. */
export function varResponseDraws(problem: VarDrawProblem, span: Span): Block {
  const data = problem.data;
  const population = new VarPopulation(data, sampleFit(data).dynamics, problem.meanSlopes);
  const process = new RecursiveProcess(
    data,
    population.dynamics,
    population.residuals,
    problem.resampling,
    FROM_SAMPLE,
  );
  return replicate(new VarResponseDraws(problem, process, population.bias), span);
}
