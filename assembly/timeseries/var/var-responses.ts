// Bands for the responses of a VAR: by the delta method, or by the bootstrap with the bias correction of Kilian (1998).
import { asMatrix, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { takeRoots } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Dynamics, DynamicsRecord, RecursiveProcess, ResamplingChoice, SystemData } from "../dynamics";
import { describeResponses, ResponseChoice, ResponseDraws, responseWidth } from "../responses";
import { VarPopulation, withoutBias } from "./bias-correction";
import { addVarVariances, VarFunction } from "./delta-method";
import { VarFit } from "./vector-autoregression";

export class VarDrawProblem {
  data!: SystemData;
  resampling!: ResamplingChoice;
  choice!: ResponseChoice;
  /** The mean of the slopes' draws, row by row; empty for no correction. */
  meanSlopes!: Float64Array;
}

/** Null if there are none, or they overflow. */
export function responsesOf(dynamics: DynamicsRecord, choice: ResponseChoice): Float64Array | null {
  const found = Vector.uninitialized(responseWidth(dynamics.slopes.rows, choice));
  if (!describeResponses(Dynamics.of(dynamics), choice, found)) return null;
  return toArray(found);
}

function sampleFit(data: SystemData): VarFit {
  return <VarFit>VarFit.of(data, asMatrix(data.y), true);
}

class Responses extends VarFunction {
  constructor(private readonly choice: ResponseChoice) {
    super();
  }

  evaluate(dynamics: Dynamics, target: Vector): void {
    describeResponses(dynamics, this.choice, target);
  }
}

export function responseErrors(data: SystemData, choice: ResponseChoice): Float64Array {
  const variances = Vector.zeros(responseWidth(data.y.rows, choice));
  return toArray(
    takeRoots(addVarVariances(variances, new Responses(choice), sampleFit(data), data.y.cols - data.lags)),
  );
}

class SlopeDraws extends Replication {
  constructor(
    private readonly data: SystemData,
    private readonly process: RecursiveProcess,
  ) {
    super(data.y.rows * data.y.rows * data.lags);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const fit = VarFit.of(this.data, this.process.draw(stream), false);
    if (fit !== null) statistics.copyFrom(fit.dynamics.slopes.clone().flat());
    return fit !== null;
  }
}

export function varSlopeDraws(problem: VarDrawProblem, span: Span): Block {
  const data = problem.data;
  const sample = sampleFit(data).dynamics;
  return replicate(
    new SlopeDraws(data, new RecursiveProcess(data, sample, sample.residuals(data), problem.resampling, false)),
    span,
  );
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
    const fit = VarFit.of(this.problem.data, y, false);
    if (fit === null) return null;
    const bias = this.bias;
    return bias === null ? fit.dynamics : withoutBias(fit.dynamics, bias);
  }
}

export function varResponseDraws(problem: VarDrawProblem, span: Span): Block {
  const population = new VarPopulation(problem.data, sampleFit(problem.data).dynamics, problem.meanSlopes);
  const process = new RecursiveProcess(
    problem.data,
    population.dynamics,
    population.residuals,
    problem.resampling,
    false,
  );
  return replicate(new VarResponseDraws(problem, process, population.bias), span);
}
