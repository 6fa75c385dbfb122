// Draws from a fitted error-correction model, restrictions included.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Dynamics, RecursiveProcess, ResamplingChoice } from "../../timeseries/dynamics";
import { ResponseChoice, ResponseDraws } from "../../timeseries/responses";
import { johansenOf, sampleJohansen } from "../error-correction";
import { Restrictions } from "./restrictions";
import { VecmProblem } from "./vecm";

export class VecmDrawProblem {
  model!: VecmProblem;
  resampling!: ResamplingChoice;
  /** Not read by the draws of the likelihood ratio. */
  choice!: ResponseChoice;
}

class Population {
  readonly restrictions: Restrictions;
  readonly process: RecursiveProcess;
  readonly periods: f64;

  constructor(problem: VecmDrawProblem) {
    const model = problem.model;
    const system = model.data.system;
    const periods = <f64>(system.y.cols - system.lags);
    const restrictions = new Restrictions(asMatrix(model.onVectors), asMatrix(model.onLoadings));
    const dynamics = restrictions.fit(sampleJohansen(model.data), model.rank, periods).inLevels(system.lags);
    this.restrictions = restrictions;
    this.periods = periods;
    this.process = new RecursiveProcess(system, dynamics, dynamics.residuals(system), problem.resampling, false);
  }
}

class RatioDraws extends Replication {
  constructor(
    private readonly model: VecmProblem,
    private readonly population: Population,
  ) {
    super(1);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const core = johansenOf(this.model.data, this.population.process.draw(stream), false);
    if (core === null) return false;
    statistics.set(0, this.population.restrictions.statistic(core, this.model.rank, this.population.periods));
    return isFinite(statistics.get(0));
  }
}

export function vecmRatioDraws(problem: VecmDrawProblem, span: Span): Block {
  return replicate(new RatioDraws(problem.model, new Population(problem)), span);
}

class VecmResponseDraws extends ResponseDraws {
  constructor(
    private readonly model: VecmProblem,
    private readonly population: Population,
    choice: ResponseChoice,
  ) {
    super(population.process, choice, model.data.system.y.rows);
  }

  refit(y: Matrix): Dynamics | null {
    const core = johansenOf(this.model.data, y, false);
    if (core === null) return null;
    return this.population.restrictions
      .fit(core, this.model.rank, this.population.periods)
      .inLevels(this.model.data.system.lags);
  }
}

export function vecmResponseDraws(problem: VecmDrawProblem, span: Span): Block {
  return replicate(new VecmResponseDraws(problem.model, new Population(problem), problem.choice), span);
}
