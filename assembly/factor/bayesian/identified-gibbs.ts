// The Gibbs sampler of Bai and Wang (2012, section 4), for the model of identified-model.ts. A sweep draws the
// parameters given the factors (identified-steps.ts), and then the factors given the parameters (gibbs-path.ts).
// The paper does not say how the positive diagonal of DFM1 is imposed. Here a factor changes sign between those two
// steps if its normalizing loading has the wrong one.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaled, dot, norm } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { Conditionals } from "../../mcmc/conditionals";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { drawFactors } from "./gibbs-path";
import { START_NOISE } from "./gibbs-state";
import { FactorPosterior, IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { ParameterSteps } from "./identified-steps";

/** A chain starts with errors that have this share of each series' mean square. */
const START_ERROR_SHARE: f64 = 0.5;

@final
class IdentifiedSampler extends Sampler {
  private readonly current: IdentifiedDraw;
  private readonly steps: ParameterSteps;

  /** A chain starts with loadings that meet the restrictions, uncorrelated white errors, Phi = 0 and Q = I. */
  constructor(
    private readonly model: IdentifiedModel,
    width: i32,
    stream: Stream,
  ) {
    super();
    const x = asMatrix(model.x);
    const current = new IdentifiedDraw(Vector.zeros(width), model, x.cols);
    const steps = new ParameterSteps(model);
    const state = current.state;
    for (let j = 0; j < state.factors.rows; j++) {
      // The chains of a training sample use the first periods of the whole sample's start.
      const start = asMatrix(model.start).row(j).part(0, x.cols);
      const deviation = (START_NOISE * norm(start)) / sqrt(<f64>x.cols);
      state.factors.row(j).part(model.shape.presample, x.cols).copyFrom(start);
      addScaled(state.factors.row(j), deviation, normals(stream, state.factors.cols));
    }
    state.loadings.copyFrom(asMatrix(model.fixed));
    for (let g = 0; g < steps.spaces.length; g++) steps.spaces[g].placeFeasible(state.loadings);
    for (let i = 0; i < x.rows; i++)
      state.variances.set(i, (START_ERROR_SHARE * dot(x.row(i), x.row(i))) / <f64>x.cols);
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      for (let m = 0; m < members.length; m++) current.errorCovariances[b].set(m, m, state.variances.get(members[m]));
    }
    current.shocks.copyFrom(Matrix.identity(state.factors.rows));
    this.current = current;
    this.steps = steps;
  }

  sweep(stream: Stream): bool {
    const current = this.current;
    if (!this.steps.run(new Conditionals(stream), current, current)) return false;
    const loadings = current.state.loadings.flat();
    for (let j = 0; j < this.model.shape.factors; j++) {
      const normalization = this.model.normalizations[j];
      if (<f64>normalization.sign * loadings.get(normalization.cell) < 0) current.flip(j);
    }
    const path = new FactorPosterior(this.model, current).path;
    if (path === null) return false;
    drawFactors(current.state, path, stream);
    return true;
  }

  record(_stream: Stream, row: Vector): void {
    row.copyFrom(this.current.row);
  }
}

export class IdentifiedProblem {
  model!: IdentifiedModel;
  schedule!: Schedule;
}

export function identifiedFactorChains(problem: IdentifiedProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new IdentifiedSampler(problem.model, problem.schedule.width, chains.stream));
  return chains.toBlock();
}
