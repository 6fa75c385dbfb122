// The Gibbs sampler of Bai and Wang (2012, section 4), for the model of identified-model.ts. A sweep draws the
// parameters given the factors (identified-steps.ts), moves both along the ridges of the posterior
// (identified-moves.ts), steps the smallest error variances with the factors integrated out (collapsed-variances.ts), and
// then draws the factors given the parameters (gibbs-path.ts). The paper has only the first and the last step.
// The paper does not say how the positive diagonal of DFM1 is imposed. Here a factor changes sign after the
// moves if its normalizing loading has the wrong one.

import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { gatherRows } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { addScaled, dot, norm } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Chains, Schedule } from "../../mcmc/chains";
import { Conditionals } from "../../mcmc/conditionals";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { stepCollapsedVariances } from "./collapsed-variances";
import { FactorSampler, SAME_PATH } from "./factor-sampler";
import { drawFactors, shiftFactors } from "./gibbs-path";
import { FactorState, START_NOISE } from "./gibbs-state";
import { FactorPosterior, IdentifiedDraw, IdentifiedModel, JointDensity } from "./identified-model";
import { IdentifiedMoves } from "./identified-moves";
import { logPrior } from "./identified-prior";
import { ParameterSteps } from "./identified-steps";
import { ShockForm } from "./kinds";
import { Peaks, SearchLimits, searchPeaks } from "./peak-search";

/** A chain starts with errors that have this share of each series' mean square. */
const START_ERROR_SHARE: f64 = 0.5;

@final
class IdentifiedSampler extends FactorSampler {
  private readonly current: IdentifiedDraw;
  private readonly steps: ParameterSteps;
  private readonly moves: IdentifiedMoves;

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
    this.moves = new IdentifiedMoves(model, current);
    this.x = x;
    this.row = current.row;
    this.state = state;
  }

  sweep(stream: Stream): bool {
    const current = this.current;
    if (!this.steps.run(new Conditionals(stream), current, current)) return false;
    if (this.model.moves) this.moves.run(stream);
    const loadings = current.state.loadings.flat();
    for (let j = 0; j < this.model.shape.factors; j++) {
      const normalization = this.model.normalizations[j];
      if (<f64>normalization.sign * loadings.get(normalization.cell) < 0) current.flip(j);
    }
    const path = this.pathPosterior(stream);
    if (path === null) return false;
    drawFactors(current.state, path, stream);
    return true;
  }

  /** Returns the factored posterior of the factors, after any steps for the variances; or null if it is singular. */
  private pathPosterior(stream: Stream): BandedNormal | null {
    if (!this.model.moves) return new FactorPosterior(this.model, this.current).path;
    const joint = new JointDensity(this.model, this.current);
    const density = joint.path;
    return density ? stepCollapsedVariances(stream, this.model, this.current, joint, density) : null;
  }

  record(_stream: Stream, row: Vector): void {
    row.copyFrom(this.current.row);
  }

  height(): f64 {
    const current = this.current;
    const step = new Conditionals(null);
    if (!this.steps.run(step, current, current)) return NaN;
    return new FactorPosterior(this.model, current).logLikelihood() + logPrior(this.model, current) - step.logDensity;
  }

  /** The sampler moves freely among the rotations of a set of factors, so only the space that they span counts. */
  isSamePeak(paths: Matrix, others: Matrix): bool {
    const left = Basis.spanning(paths).rows;
    const cosines = rowProducts(left, Basis.spanning(others).rows).flat();
    // The squared cosines of the principal angles add up to this.
    return dot(cosines, cosines) > <f64>(left.rows - 1) + SAME_PATH * SAME_PATH;
  }

  seriesOf(j: i32): Int32Array {
    const blocks = this.model.blocks;
    let b = 0;
    for (let first = 0; first + blocks[b].anchors.length <= j; b++) first += blocks[b].anchors.length;
    return blocks[b].series;
  }

  /** Takes over the factors and the errors' slopes of a draw under other restrictions. */
  adopt(other: FactorState): void {
    this.state.factors.copyFrom(other.factors);
    this.state.errorSlopes.copyFrom(other.errorSlopes);
    this.adoptFactor(0);
  }

  /**
   * Where the anchors' loadings set the scale, each block's factors become the anchors' fits on them. Under Q = I the
   * moves turn the factors into place.
   */
  protected adoptFactor(_j: i32): void {
    const model = this.model;
    if (model.shockForm === ShockForm.Identity) return;
    for (let b = 0, first = 0; b < model.blocks.length; b++) {
      const anchors = model.blocks[b].anchors;
      const factors = this.state.factors.block(first, model.shape.presample, anchors.length, this.x.cols);
      const basis = Basis.spanning(factors).rows;
      factors.copyFrom(product(rowProducts(gatherRows(this.x, anchors), basis), basis));
      first += anchors.length;
    }
  }
}

export class IdentifiedProblem {
  model!: IdentifiedModel;
  schedule!: Schedule;
}

export function identifiedFactorChains(problem: IdentifiedProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  const model = problem.model;
  while (chains.next()) {
    const sampler = new IdentifiedSampler(model, problem.schedule.width, chains.stream);
    if (model.peaks.rows > 0) sampler.scatterAround(model.peaks, chains.number, chains.stream);
    chains.run(sampler);
  }
  return chains.toBlock();
}

/** If the model already has peaks, which may be those of other anchors, the search starts from the first's factors. */
export function identifiedPeaks(model: IdentifiedModel, limits: SearchLimits): Peaks {
  const sampler = new IdentifiedSampler(model, limits.width, new Stream(0, 0));
  if (model.peaks.rows > 0) sampler.adopt(new IdentifiedDraw(asMatrix(model.peaks).row(0), model, model.x.cols).state);
  return searchPeaks(sampler, limits);
}

/** Returns the draws, which are rows, with factors that are drawn given the series plus a change in them (N x T). */
export function shiftIdentifiedFactors(model: IdentifiedModel, draws: Dense, change: Dense): Dense {
  const start = mark();
  for (let d = 0; d < draws.rows; d++) {
    const draw = new IdentifiedDraw(asMatrix(draws).row(d), model, model.x.cols);
    const path = new JointDensity(model, draw, asMatrix(change)).path;
    if (path) shiftFactors(draw.state, path);
    release(start);
  }
  return draws;
}
