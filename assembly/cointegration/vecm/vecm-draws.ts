// The residual bootstrap of a fitted error-correction model, with the recursion of Cavaliere, Rahbek and Taylor (2010,
// Remark 3.3). Each draw starts from the observed values, and e*_t is drawn from the centered residuals:
//
//   dy*_t = alpha beta' Z1*_t + Psi Z2*_t + e*_t
//
// The coefficients are the estimates under the restrictions, so the draws obey the null of the likelihood ratio test.
// Every draw estimates beta again, at the same rank.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Dynamics, RecursiveProcess, ResamplingChoice } from "../../timeseries/dynamics";
import { ResponseChoice, ResponseDraws } from "../../timeseries/responses";
import { Accuracy } from "../accuracy";
import { johansenOf, periodsOf, sampleJohansen } from "../design";
import { Restrictions } from "./restrictions";
import { VecmProblem } from "./vecm";

export class VecmRatioProblem {
  model!: VecmProblem;
  resampling!: ResamplingChoice;
}

export class VecmResponseProblem {
  model!: VecmProblem;
  resampling!: ResamplingChoice;
  choice!: ResponseChoice;
}

/** The process that generates the draws, and the restrictions under which they are fitted. */
@final
class VecmBootstrap {
  readonly restrictions: Restrictions;
  readonly process: RecursiveProcess;

  constructor(
    readonly model: VecmProblem,
    resampling: ResamplingChoice,
  ) {
    const restrictions = new Restrictions(asMatrix(model.onVectors), asMatrix(model.onLoadings));
    const fit = restrictions.fit(sampleJohansen(model.data), model.rank, periodsOf(model.data));
    this.restrictions = restrictions;
    this.process = fit.bootstrapProcess(model.data.system, resampling);
  }
}

class RatioDraws extends Replication {
  constructor(private readonly bootstrap: VecmBootstrap) {
    super(1);
  }

  /** A draw's only statistic is the likelihood ratio of the restrictions. */
  draw(stream: Stream, statistics: Vector): bool {
    const model = this.bootstrap.model;
    const regression = johansenOf(model.data, this.bootstrap.process.draw(stream), Accuracy.Fast);
    if (regression === null) return false;
    const ratio = this.bootstrap.restrictions.likelihoodRatio(regression, model.rank, periodsOf(model.data));
    statistics.fill(ratio);
    return isFinite(ratio);
  }
}

export function vecmRatioDraws(problem: VecmRatioProblem, span: Span): Block {
  return replicate(new RatioDraws(new VecmBootstrap(problem.model, problem.resampling)), span);
}

class VecmResponseDraws extends ResponseDraws {
  constructor(
    private readonly bootstrap: VecmBootstrap,
    choice: ResponseChoice,
  ) {
    super(bootstrap.process, choice, bootstrap.model.data.system.y.rows);
  }

  refit(y: Matrix): Dynamics | null {
    const model = this.bootstrap.model;
    const regression = johansenOf(model.data, y, Accuracy.Fast);
    if (regression === null) return null;
    const fit = this.bootstrap.restrictions.fit(regression, model.rank, periodsOf(model.data));
    return fit.inLevels(model.data.system.lags);
  }
}

export function vecmResponseDraws(problem: VecmResponseProblem, span: Span): Block {
  return replicate(new VecmResponseDraws(new VecmBootstrap(problem.model, problem.resampling), problem.choice), span);
}
