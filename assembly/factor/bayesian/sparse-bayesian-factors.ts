// The Gibbs sampler of Kaufmann and Schumacher (2013). The loadings' own inclusion probabilities are integrated out: nothing else depends on them.
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { scaleMatrix, transposeInto, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { bilinearForm } from "../../linalg/matrix-vector";
import { addScaled, scale } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { Conditionals, chooses } from "../../mcmc/conditionals";
import { beta, inverseGamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { stationaryCovariance } from "../../statistics/companion";
import { lagDesign } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { ErrorPrior, FilteredMoments, residualsOf, stepErrors } from "./gibbs-errors";
import { filteredTwice, pathPosterior } from "./gibbs-path";
import { FactorShape } from "./gibbs-state";
import { SparseDraw } from "./sparse-draws";

/** Past this, exp of the log odds leaves no doubt. */
const CERTAIN: f64 = 60;
/** Chains start this far apart, in standard deviations of the factors. */
const SCATTER: f64 = 0.3;

export class LoadingPrior {
  /** For each factor, the mean of rho, the share of its loadings that may be other than zero; and the weight of that mean. None for the normal prior. */
  shares!: Float64Array;
  strength: f64;
  /** b, the chance that such a loading is not zero. One gives the prior with one layer. */
  inclusion: f64;
  /** Of tau, the inverse gamma variance of a factor's loadings. */
  shape: f64;
  scale: f64;
}

export class SparseModel {
  /** A row for each series. */
  x!: Dense;
  shape!: FactorShape;
  start!: Dense;
  loadingPrior!: LoadingPrior;
  errorPrior!: ErrorPrior;
  /** Of a factor's own first lag, and what multiplies that for the other factors. */
  slopeVariance: f64;
  crossShrinkage: f64;
  /** Of the periods that start the VAR; zero for their stationary distribution. */
  initialVariance: f64;
  randomLabels: bool;
}

export class SparseProblem {
  model!: SparseModel;
  schedule!: Schedule;
}

@final
class SparseSampler extends Sampler {
  private readonly now: SparseDraw;
  private readonly x: Matrix;
  private readonly initial: Matrix;

  constructor(
    private readonly model: SparseModel,
    width: i32,
    stream: Stream,
  ) {
    super();
    const x = asMatrix(model.x);
    const now = new SparseDraw(Vector.zeros(width), model.shape, x.rows, x.cols);
    const factors = now.state.factors;
    factors.block(0, model.shape.presample, factors.rows, x.cols).copyFrom(asMatrix(model.start));
    addScaled(factors.flat(), SCATTER, normals(stream, factors.rows * factors.cols));
    scale(now.state.variances.copyFrom(rowSquares(x)), 1 / <f64>x.cols);
    now.slabVariances.fill(1);
    now.shares.fill(1).part(0, model.loadingPrior.shares.length).copyFrom(asVector(model.loadingPrior.shares));
    this.x = x;
    this.now = now;
    this.initial = scaleMatrix(
      Matrix.identity(factors.rows * model.shape.lags),
      model.initialVariance > 0 ? 1 / model.initialVariance : 1,
    );
  }

  sweep(stream: Stream): bool {
    const state = this.now.state;
    const step = new Conditionals(stream);
    const twice = filteredTwice(this.x, state.errorSlopes);
    const moments = new FilteredMoments(state.regressors(), twice, state.errorSlopes);
    const precisions = state.variances.clone();
    for (let i = 0; i < precisions.length; i++) precisions.set(i, 1 / precisions.get(i));
    if (this.model.loadingPrior.shares.length > 0)
      for (let j = 0; j < state.loadings.rows; j++) this.drawSparseLoadings(stream, moments, precisions, j);
    else if (!this.drawNormalLoadings(step, moments, precisions)) return false;
    for (let j = 0; j < state.loadings.rows; j++) this.drawHyperparameters(stream, j);

    const path = pathPosterior(
      state,
      twice,
      weighColumns(state.loadings, precisions),
      Matrix.identity(state.loadings.rows),
      this.initial,
    );
    if (path === null) return false;
    transposeInto(state.factors, Matrix.over(path.draw(stream), state.factors.cols, state.factors.rows));
    if (state.slopes.cols > 0 && !this.drawSlopes(step, stream)) return false;
    const residuals = residualsOf(this.x, state.loadings, state.regressors());
    for (let i = 0; i < residuals.rows; i++)
      if (!stepErrors(step, state, state, residuals, i, this.model.errorPrior)) return false;
    return true;
  }

  private drawSparseLoadings(stream: Stream, moments: FilteredMoments, precisions: Vector, j: i32): void {
    const loadings = this.now.state.loadings;
    const chance = this.now.shares.get(j) * this.model.loadingPrior.inclusion;
    const slabPrecision = 1 / this.now.slabVariances.get(j);
    const priorOdds = (sqrt(slabPrecision) * chance) / (1 - chance);
    for (let i = 0; i < loadings.cols; i++) {
      let product = moments.cross.get(j, i);
      loadings.set(j, i, 0);
      for (let other = 0; other < loadings.rows; other++) product -= moments.gram(i, j, other) * loadings.get(other, i);
      // The slab's posterior is N(m, M), with z = m / sqrt(M).
      const deviation = 1 / sqrt(moments.gram(i, j, j) * precisions.get(i) + slabPrecision);
      const z = deviation * product * precisions.get(i);
      if (0.5 * z * z > CERTAIN || chooses(stream, priorOdds * deviation * Math.exp(0.5 * z * z)))
        loadings.set(j, i, deviation * (z + normal(stream)));
    }
  }

  private drawNormalLoadings(step: Conditionals, moments: FilteredMoments, precisions: Vector): bool {
    const loadings = this.now.state.loadings;
    const k = loadings.rows;
    const precision = Matrix.uninitialized(k, k);
    const linear = Vector.uninitialized(k);
    const drawn = Vector.uninitialized(k);
    for (let i = 0; i < loadings.cols; i++) {
      for (let j = 0; j < k; j++) {
        for (let other = 0; other <= j; other++) precision.set(j, other, moments.gram(i, j, other) * precisions.get(i));
        precision.add(j, j, 1 / this.now.slabVariances.get(j));
        linear.set(j, moments.cross.get(j, i) * precisions.get(i));
      }
      if (!step.normal(drawn, precision, linear)) return false;
      loadings.setColumn(i, drawn);
    }
    return true;
  }

  private drawHyperparameters(stream: Stream, j: i32): void {
    const prior = this.model.loadingPrior;
    const loadings = this.now.state.loadings.row(j);
    const rho = this.now.shares.get(j);
    const idleChance = prior.inclusion < 1 ? ((1 - prior.inclusion) * rho) / (1 - prior.inclusion * rho) : 0;
    let present = 0;
    let idle = 0;
    let squares: f64 = 0;
    for (let i = 0; i < loadings.length; i++) {
      const isPresent = i32(loadings.get(i) !== 0);
      present += isPresent;
      idle += (1 - isPresent) & i32(stream.uniform() < idleChance);
      squares += loadings.get(i) * loadings.get(i);
    }
    this.now.counts.set(j, present);
    this.now.slabVariances.set(j, inverseGamma(stream, prior.shape + 0.5 * <f64>present, prior.scale + 0.5 * squares));
    if (prior.shares.length === 0) return;
    const mean = prior.shares[j];
    this.now.shares.set(
      j,
      beta(
        stream,
        prior.strength * mean + <f64>(present + idle),
        prior.strength * (1 - mean) + <f64>(loadings.length - present - idle),
      ),
    );
  }

  /** The regressions' draw is a proposal, which must be stable, and which a stationary start accepts by Metropolis' rule. */
  private drawSlopes(step: Conditionals, stream: Stream): bool {
    const model = this.model;
    const state = this.now.state;
    const k = state.slopes.rows;
    const size = state.slopes.cols;
    const moments = rowGram(lagDesign(state.factors, model.shape.lags, state.factors.rowRange(0, 0), model.shape.lags));
    const proposal = Matrix.uninitialized(k, size);
    for (let j = 0; j < k; j++) {
      const precision = moments.block(0, 0, size, size).clone();
      for (let c = 0; c < size; c++)
        precision.add(
          c,
          c,
          <f64>((c / k + 1) * (c / k + 1)) / (model.slopeVariance * (c % k === j ? 1 : model.crossShrinkage)),
        );
      if (!step.normal(proposal.row(j), precision, moments.row(size + j).part(0, size))) return false;
    }
    if (!isStable(proposal)) return true;
    if (model.initialVariance === 0) {
      const initial = stationaryPrecision(proposal);
      if (
        initial === null ||
        Math.log(stream.uniform()) > this.initialDensity(initial) - this.initialDensity(this.initial)
      )
        return true;
      this.initial.copyFrom(initial);
    }
    state.slopes.copyFrom(proposal);
    return true;
  }

  private initialDensity(precision: Matrix): f64 {
    const factors = this.now.state.factors;
    const first = transposeInto(
      Matrix.uninitialized(this.model.shape.lags, factors.rows),
      factors.block(0, 0, factors.rows, this.model.shape.lags),
    ).flat();
    return 0.5 * (logDeterminant(new Cholesky(precision).lower) - bilinearForm(first, precision, first));
  }

  /** Labels change in the record alone, since every prior would move with its factor. */
  record(stream: Stream, row: Vector): void {
    const k = this.model.shape.factors;
    const random = this.model.randomLabels;
    const draw = new SparseDraw(row, this.model.shape, this.x.rows, this.x.cols);
    draw.copyReordered(this.now, random ? shuffled(stream, k) : descendingOrder(this.now.counts));
    for (let j = 0; random && j < k; j++) if (stream.uniform() < 0.5) draw.state.flip(j);
    if (this.model.loadingPrior.shares.length === 0) draw.makeSemiOrthogonal();
    draw.setCommonShares(this.x);
  }
}

/** Of the periods that start a VAR with unit shocks, the oldest first. */
function stationaryPrecision(slopes: Matrix): Matrix | null {
  const k = slopes.rows;
  const covariance = stationaryCovariance(slopes, Matrix.identity(k), slopes.cols / k);
  if (covariance === null) return null;
  const order = new Int32Array(slopes.cols);
  for (let c = 0; c < order.length; c++) order[c] = slopes.cols - k * (c / k + 1) + (c % k);
  const root = new Cholesky(covariance.select(order, order));
  return root.ok ? root.inverse() : null;
}

export function sparseFactorChains(problem: SparseProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new SparseSampler(problem.model, problem.schedule.width, chains.stream));
  return chains.toBlock();
}

/** Each draw is a column of loadings for the first of the prior's factors. */
export function sparsePriorDraws(prior: LoadingPrior, series: i32, draws: i32, seed: f64): Dense {
  const found = Matrix.zeros(draws, series);
  for (let d = 0; d < draws; d++) {
    const stream = new Stream(<u64>seed, d);
    const chance =
      prior.shares.length > 0
        ? prior.inclusion * beta(stream, prior.strength * prior.shares[0], prior.strength * (1 - prior.shares[0]))
        : 1;
    const deviation = sqrt(inverseGamma(stream, prior.shape, prior.scale));
    for (let i = 0; i < series; i++) if (stream.uniform() < chance) found.set(d, i, deviation * normal(stream));
  }
  return toDense(found);
}
