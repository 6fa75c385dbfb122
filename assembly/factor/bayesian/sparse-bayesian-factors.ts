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
// - A stationary start of the VAR depends on Phi, which the paper's normal posterior of Phi ignores. A Metropolis step
//   corrects for that.
// - The factors are relabeled in the record of a draw, and not in the chain, where each factor's prior would have to
//   move with it.
// Appendix A also gives an inverse Wishart step for Q. That contradicts Q = I in sections 3 and 5, which are followed.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { bilinearForm } from "../../linalg/matrix-vector";
import { addScaled, scale } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { inverseGamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { stationaryCovariance } from "../../statistics/companion";
import { lagDesign } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { FilteredMoments, filteredTwice } from "./filtered-moments";
import { ErrorPrior, residualsOf, stepErrors } from "./gibbs-errors";
import { drawFactors, pathPosterior } from "./gibbs-path";
import { FactorShape, START_NOISE } from "./gibbs-state";
import { Labeling } from "./kinds";
import { SparseDraw } from "./sparse-draws";
import { drawShare, isSparse, LoadingPrior } from "./sparse-prior";

/**
 * If z^2 / 2 is above this, the odds of a nonzero loading have a factor of over 1e26, and it is included with no draw.
 */
const DECISIVE_EVIDENCE: f64 = 60;

export class SparseModel {
  /** The series (N x T). */
  x!: Dense;
  shape!: FactorShape;
  /** The factors around which the chains start (k x T). */
  start!: Dense;
  loadingPrior!: LoadingPrior;
  errorPrior!: ErrorPrior;
  /** The prior variance of a factor's slope on its own first lag. */
  slopeVariance: f64;
  /** What multiplies that variance for the slopes on the other factors. */
  crossShrinkage: f64;
  /** The prior variance of the factors in the periods that start the VAR. Zero asks for the stationary distribution. */
  initialVariance: f64;
  labeling: Labeling;
}

export class SparseProblem {
  model!: SparseModel;
  schedule!: Schedule;
}

@final
class SparseSampler extends Sampler {
  private readonly current: SparseDraw;
  private readonly x: Matrix;
  /** The prior precision of the p periods that start the VAR (kp x kp). */
  private readonly initialPrecision: Matrix;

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
    this.x = x;
    this.current = current;
    // With Phi = 0 the stationary covariance is the identity.
    const precision = model.initialVariance > 0 ? 1 / model.initialVariance : 1;
    this.initialPrecision = scaleMatrix(Matrix.identity(factors.rows * model.shape.lags), precision);
  }

  sweep(stream: Stream): bool {
    const state = this.current.state;
    const k = state.factors.rows;
    const step = new Conditionals(stream);
    const twice = filteredTwice(this.x, state.errorSlopes);
    const moments = new FilteredMoments(state.regressors(), twice, state.errorSlopes);
    const precisions = state.errorPrecisions();

    // Steps (i) and (ii) of section 5.1 draw the loadings and their hyperparameters.
    if (isSparse(this.model.loadingPrior))
      for (let j = 0; j < k; j++) this.drawSparseLoadings(stream, moments, precisions, j);
    else if (!this.drawNormalLoadings(step, moments, precisions)) return false;
    for (let j = 0; j < k; j++) this.drawHyperparameters(stream, j);

    // Step (iii) draws the factors.
    const weightedLoadings = weighColumns(state.loadings, precisions);
    const path = pathPosterior(state, twice, weightedLoadings, Matrix.identity(k), this.initialPrecision);
    if (path === null) return false;
    drawFactors(state, path, stream);

    // Step (iv) draws Phi, and then psi_i and sigma_i^2.
    if (state.slopes.cols > 0 && !this.drawSlopes(step, stream)) return false;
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
    const probability = this.current.shares.get(j) * this.model.loadingPrior.inclusion;
    const slabPrecision = 1 / this.current.slabVariances.get(j);
    // The prior odds over sqrt(tau_j) are the part of the posterior odds that all series share.
    const scaledPriorOdds = (sqrt(slabPrecision) * probability) / (1 - probability);
    for (let i = 0; i < loadings.cols; i++) {
      // g'x*
      let product = moments.cross.get(j, i);
      loadings.set(j, i, 0);
      for (let other = 0; other < loadings.rows; other++) product -= moments.gram(i, j, other) * loadings.get(other, i);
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

  /**
   * Proposes Phi from the factors' regressions on their lags H, which are independent since Q = I:
   *
   *   row j of Phi ~ N(P H'f_j, P),    P = (H'H + P_0^-1)^-1    (kp x kp)
   *
   * P_0 is the diagonal Minnesota prior of Table 5. The paper does not say how it falls with the lag; here it is
   * divided by the lag's square. A proposal that is not stationary is rejected. Returns false if P does not exist.
   */
  private drawSlopes(step: Conditionals, stream: Stream): bool {
    const model = this.model;
    const state = this.current.state;
    const k = state.slopes.rows;
    const size = state.slopes.cols;
    const noTerms = state.factors.rowRange(0, 0);
    // [H f]'[H f]    ((kp + k) x (kp + k))
    const moments = rowGram(lagDesign(state.factors, model.shape.lags, noTerms, model.shape.lags));
    const proposal = Matrix.uninitialized(k, size);
    for (let j = 0; j < k; j++) {
      const precision = moments.block(0, 0, size, size).clone();
      for (let c = 0; c < size; c++) {
        const lag = c / k + 1;
        const firstLagVariance = model.slopeVariance * (c % k === j ? 1 : model.crossShrinkage);
        precision.add(c, c, <f64>(lag * lag) / firstLagVariance);
      }
      if (!step.normal(proposal.row(j), precision, moments.row(size + j).part(0, size))) return false;
    }
    if (isStable(proposal) && (model.initialVariance > 0 || this.acceptStationaryStart(stream, proposal)))
      state.slopes.copyFrom(proposal);
    return true;
  }

  /**
   * The Metropolis step of a stationary start. The proposal lacks only the density of the first p periods, so the ratio
   * of that density decides. If it accepts, the precision of the start becomes the proposal's.
   */
  private acceptStationaryStart(stream: Stream, proposal: Matrix): bool {
    const precision = stationaryPrecision(proposal);
    if (precision === null) return false;
    const logRatio = this.initialLogDensity(precision) - this.initialLogDensity(this.initialPrecision);
    if (Math.log(stream.uniform()) > logRatio) return false;
    this.initialPrecision.copyFrom(precision);
    return true;
  }

  /** Returns (log det K - v'K v) / 2, where v stacks the factors of the first p periods and K is their precision. */
  private initialLogDensity(precision: Matrix): f64 {
    const factors = this.current.state.factors;
    const first = transpose(factors.block(0, 0, factors.rows, this.model.shape.lags)).flat();
    return 0.5 * (logDeterminant(new Cholesky(precision).lower) - bilinearForm(first, precision, first));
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
}

/** Returns the precision of p consecutive periods of a stationary VAR with Q = I, the oldest first (equation 47). */
function stationaryPrecision(slopes: Matrix): Matrix | null {
  const k = slopes.rows;
  const covariance = stationaryCovariance(slopes, Matrix.identity(k), slopes.cols / k);
  if (covariance === null) return null;
  // The companion form has the newest period first.
  const oldestFirst = new Int32Array(slopes.cols);
  for (let c = 0; c < oldestFirst.length; c++) oldestFirst[c] = slopes.cols - k * (c / k + 1) + (c % k);
  const root = new Cholesky(covariance.select(oldestFirst, oldestFirst));
  return root.ok ? root.inverse() : null;
}

export function sparseFactorChains(problem: SparseProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new SparseSampler(problem.model, problem.schedule.width, chains.stream));
  return chains.toBlock();
}
