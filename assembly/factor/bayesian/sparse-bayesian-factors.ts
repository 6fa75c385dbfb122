// The Gibbs sampler of Kaufmann and Schumacher (2013, section 5 and appendix A) for the model of their equation (1):
//
//   x(t) = Lambda f(t) + e(t),    Phi(L) f(t) = eta(t) ~ N(0, I),    psi_i(L) e_i(t) ~ N(0, sigma_i^2)
//
// The symbols are those of gibbs-state.ts, with s = 0 and Q = I, and the prior of Lambda is that of sparse-prior.ts.
// A sweep draws the loadings, their hyperparameters, the factors, Phi, and each series' psi_i and sigma_i^2.
//
// The sampler departs from the paper in four ways.
// - The paper rotates the model to a diagonal Lambda'Lambda before it draws the factors, and back afterwards. The
//   rotation is orthogonal and Q = I, so it leaves the distribution of that draw as it is, and is left out.
// - Only whether beta_ij is zero enters another conditional distribution, so its value is never drawn.
// - A sweep starts with the moves of sparse-moves.ts, which cross the ridges that the paper's steps crawl along.
// - The factors are relabeled in the record of a draw, and not in the chain, where each factor's prior would have to
//   move with it.
// Appendix A also gives an inverse Wishart step for Q. That contradicts Q = I in sections 3 and 5, which are followed.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { descendingOrder, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { rowProducts, rowSquares } from "../../linalg/long-rows";
import { addScaled, largestMagnitude, scale } from "../../linalg/vectors";
import { Chains, Schedule } from "../../mcmc/chains";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { inverseGamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { FactorSampler, SAME_PATH } from "./factor-sampler";
import { FilteredMoments, filteredTwice } from "./filtered-moments";
import { residualsOf, stepErrors } from "./gibbs-errors";
import { drawFactors, shiftFactors } from "./gibbs-path";
import { START_NOISE } from "./gibbs-state";
import { Labeling } from "./kinds";
import { Peaks, SearchLimits, searchPeaks } from "./peak-search";
import { SparseDraw } from "./sparse-draws";
import { SparseDynamics } from "./sparse-dynamics";
import { sparseHeight } from "./sparse-height";
import { SparseModel } from "./sparse-model";
import { SparseMoves } from "./sparse-moves";
import { drawShare, inclusionChance, isSparse } from "./sparse-prior";

/**
 * If z^2 / 2 is above this, the odds of a nonzero loading have a factor of over 1e26, and it is included with no draw.
 */
const DECISIVE_EVIDENCE: f64 = 60;

export class SparseProblem {
  model!: SparseModel;
  schedule!: Schedule;
}

@final
class SparseSampler extends FactorSampler {
  private readonly current: SparseDraw;
  private readonly dynamics: SparseDynamics;
  /** Whether the loadings and Phi are yet to be drawn for the present factors, so that moves would be misled. */
  private isFresh: bool = true;

  /** A chain starts with no loadings and no dynamics, so that each sigma_i^2 is its series' mean square. */
  constructor(
    private readonly model: SparseModel,
    width: i32,
    stream: Stream,
  ) {
    super();
    const x = asMatrix(model.x);
    const current = new SparseDraw(Vector.zeros(width), model.shape, x.rows, x.cols);
    const factors = current.state.factors;
    factors.block(0, model.shape.presample, factors.rows, x.cols).copyFrom(asMatrix(model.start));
    addScaled(factors.flat(), START_NOISE, normals(stream, factors.rows * factors.cols));
    scale(current.state.variances.copyFrom(rowSquares(x)), 1 / <f64>x.cols);
    current.slabVariances.fill(1);
    if (isSparse(model.loadingPrior)) current.shares.copyFrom(asVector(model.loadingPrior.shares));
    else current.shares.fill(1);
    this.current = current;
    this.dynamics = new SparseDynamics(model, current.state);
    this.x = x;
    this.row = current.row;
    this.state = current.state;
  }

  sweep(stream: Stream): bool {
    const state = this.current.state;
    const k = state.factors.rows;
    const step = new Conditionals(stream);
    const twice = filteredTwice(this.x, state.errorSlopes);
    const moments = new FilteredMoments(state.regressors(), twice, state.errorSlopes);
    const precisions = state.errorPrecisions();

    if (this.model.moves && !this.isFresh)
      new SparseMoves(this.model, this.current, this.dynamics, moments).run(stream);
    this.isFresh = false;

    // Steps (i) and (ii) of section 5.1 draw the loadings and their hyperparameters.
    if (isSparse(this.model.loadingPrior))
      for (let j = 0; j < k; j++) this.drawSparseLoadings(stream, moments, precisions, j);
    else if (!this.drawNormalLoadings(step, moments, precisions)) return false;
    for (let j = 0; j < k; j++) this.drawHyperparameters(stream, j);

    // Step (iii) draws the factors.
    const path = this.dynamics.pathDensity(twice);
    if (!path.factor()) return false;
    drawFactors(state, path, stream);

    // Step (iv) draws Phi, and then psi_i and sigma_i^2.
    if (state.slopes.cols > 0 && !this.dynamics.drawSlopes(step, stream)) return false;
    const residuals = residualsOf(this.x, state.loadings, state.regressors());
    for (let i = 0; i < residuals.rows; i++)
      if (!stepErrors(step, state, state, residuals, i, this.model.errorPrior)) return false;
    return true;
  }

  /**
   * Draws each series' loading on factor j, given its other loadings (equations 16 to 21). With g for the filtered
   * factor and x* for the filtered series less the other factors' part, a nonzero loading is N(m, M), where
   *
   *   M = 1 / (g'g / sigma_i^2 + 1 / tau_j),    m = M g'x* / sigma_i^2
   *   odds of a nonzero loading = rho_j b / (1 - rho_j b) sqrt(M / tau_j) exp(z^2 / 2),    z = m / sqrt(M)
   */
  private drawSparseLoadings(stream: Stream, moments: FilteredMoments, precisions: Vector, j: i32): void {
    const loadings = this.current.state.loadings;
    const probability = inclusionChance(this.model.loadingPrior, this.current.shares.get(j));
    const slabPrecision = 1 / this.current.slabVariances.get(j);
    // The prior odds over sqrt(tau_j) are the part of the posterior odds that all series share.
    const scaledPriorOdds = (sqrt(slabPrecision) * probability) / (1 - probability);
    for (let i = 0; i < loadings.cols; i++) {
      // g'x*
      const product = moments.productLessOthers(loadings, i, j);
      loadings.set(j, i, 0);
      // sqrt(M)
      const deviation = 1 / sqrt(moments.gram(i, j, j) * precisions.get(i) + slabPrecision);
      const z = deviation * product * precisions.get(i);
      const evidence = 0.5 * z * z;
      if (evidence > DECISIVE_EVIDENCE || bernoulliByOdds(stream, scaledPriorOdds * deviation * Math.exp(evidence)))
        loadings.set(j, i, deviation * (z + normal(stream)));
    }
  }

  /**
   * Draws all loadings of each series at once, under the normal prior (equations 35 to 37):
   *
   *   lambda_i ~ N(M G_i'y_i / sigma_i^2, M),    M = (G_i'G_i / sigma_i^2 + diag(1 / tau))^-1    (k x k)
   */
  private drawNormalLoadings(step: Conditionals, moments: FilteredMoments, precisions: Vector): bool {
    const loadings = this.current.state.loadings;
    const k = loadings.rows;
    const precision = Matrix.uninitialized(k, k);
    const linear = Vector.uninitialized(k);
    const drawn = Vector.uninitialized(k);
    for (let i = 0; i < loadings.cols; i++) {
      for (let j = 0; j < k; j++) {
        for (let other = 0; other <= j; other++) precision.set(j, other, moments.gram(i, j, other) * precisions.get(i));
        precision.add(j, j, 1 / this.current.slabVariances.get(j));
        linear.set(j, moments.cross.get(j, i) * precisions.get(i));
      }
      if (!step.normal(drawn, precision, linear)) return false;
      loadings.setColumn(i, drawn);
    }
    return true;
  }

  /** Draws tau_j and rho_j given the loadings on factor j (the end of section 5.2). */
  private drawHyperparameters(stream: Stream, j: i32): void {
    const prior = this.model.loadingPrior;
    const loadings = this.current.state.loadings.row(j);
    const rho = this.current.shares.get(j);
    // A series is eligible if its beta_ij is not zero. One with a nonzero loading always is (equation 23), and one with
    // a zero loading is with the probability (1 - b) rho_j / (1 - b rho_j) (equation 22).
    const eligibleIfZero = prior.inclusion < 1 ? ((1 - prior.inclusion) * rho) / (1 - prior.inclusion * rho) : 0;
    let nonzero = 0;
    let eligibleZeros = 0;
    let squares: f64 = 0;
    for (let i = 0; i < loadings.length; i++) {
      // The counts take no branch, since the processor could not predict one.
      const isNonzero = i32(loadings.get(i) !== 0);
      nonzero += isNonzero;
      eligibleZeros += (1 - isNonzero) & i32(stream.uniform() < eligibleIfZero);
      squares += loadings.get(i) * loadings.get(i);
    }
    this.current.counts.set(j, nonzero);
    // tau_j ~ IG(g_0 + nonzero / 2, G_0 + sum_i lambda_ij^2 / 2)
    const slabVariance = inverseGamma(stream, prior.shape + 0.5 * <f64>nonzero, prior.scale + 0.5 * squares);
    this.current.slabVariances.set(j, slabVariance);
    if (isSparse(prior))
      this.current.shares.set(j, drawShare(stream, prior, j, nonzero + eligibleZeros, loadings.length));
  }

  /** Copies the draw under the labels of either scheme of section 3, and adds each series' common share. */
  record(stream: Stream, row: Vector): void {
    const k = this.model.shape.factors;
    const draw = new SparseDraw(row, this.model.shape, this.x.rows, this.x.cols);
    row.copyFrom(this.current.row);
    const random = this.model.labeling === Labeling.Random;
    draw.reorder(random ? shuffled(stream, k) : descendingOrder(draw.counts));
    for (let j = 0; random && j < k; j++) if (stream.uniform() < 0.5) draw.state.flip(j);
    // The normal prior has no zeros that would fix the rotation.
    if (!isSparse(this.model.loadingPrior)) draw.makeSemiOrthogonal();
    draw.setCommonShares(this.x);
  }

  resume(row: Vector): void {
    this.row.copyFrom(row);
    this.dynamics.refresh();
  }

  height(): f64 {
    return sparseHeight(this.model, this.current, this.dynamics);
  }

  /** Another rotation has other zeros, and so is another peak. */
  isSamePeak(paths: Matrix, others: Matrix): bool {
    const correlations = rowProducts(paths, others);
    for (let j = 0; j < paths.rows; j++) if (largestMagnitude(correlations.row(j)) < SAME_PATH) return false;
    return true;
  }

  seriesOf(_j: i32): Int32Array {
    return range(this.x.rows);
  }

  protected adoptFactor(j: i32): void {
    this.state.loadings.row(j).fill(0);
    this.current.slabVariances.set(j, 1);
    this.isFresh = true;
  }
}

export function sparseFactorChains(problem: SparseProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  const model = problem.model;
  while (chains.next()) {
    const sampler = new SparseSampler(model, problem.schedule.width, chains.stream);
    if (model.peaks.rows > 0) sampler.scatterAround(model.peaks, chains.number, chains.stream);
    chains.run(sampler);
  }
  return chains.toBlock();
}

export function sparsePeaks(model: SparseModel, limits: SearchLimits): Peaks {
  return searchPeaks(new SparseSampler(model, limits.width, new Stream(0, 0)), limits);
}

/** Returns the draws, which are rows, with factors that are drawn given the series plus a change in them (N x T). */
export function shiftSparseFactors(model: SparseModel, draws: Dense, change: Dense): Dense {
  const start = mark();
  for (let d = 0; d < draws.rows; d++) {
    const state = new SparseDraw(asMatrix(draws).row(d), model.shape, change.rows, change.cols).state;
    const dynamics = new SparseDynamics(model, state);
    dynamics.refresh();
    shiftFactors(state, dynamics.pathDensity(filteredTwice(asMatrix(change), state.errorSlopes)));
    release(start);
  }
  return draws;
}
