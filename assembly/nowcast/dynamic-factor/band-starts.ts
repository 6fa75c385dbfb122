// Starts for the approximate likelihood of band-model.ts. Its peaks differ mostly in which groups of series the factors
// follow, so a factor is started in one of two ways. A spread factor gives all its series random loadings, and EM draws
// it toward a broad movement of the panel. An anchored factor equals one series, which finds the small, tight groups
// that explain little variance and yet add much likelihood.
//
// A fresh start treats all factors in one of these ways. A move keeps a peak but for one factor, which it starts anew, or
// lets two blocks exchange their factors.
//
// Nothing is drawn by a series' position, so the starts do not depend on the order or the signs of the columns.
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, transpose } from "../../linalg/elementwise";
import { addRankOne, apply, applyTransposed } from "../../linalg/matrix-vector";
import { crossProduct, product, sandwich } from "../../linalg/products";
import { solveLower } from "../../linalg/triangular";
import { dot, multiplyInto, norm, scale, swap } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { ANCHOR_VARIANCE, Anchors, drawByOdds } from "./anchors";
import { BandParameters } from "./band-model";
import { Bands } from "./bands";
import { Block, Structure } from "./structure";

/** The standard deviation of a spread factor's loadings, and the variance that a spread start leaves to each series. */
const SPREAD_LOADING: f64 = 0.4;
const SPREAD_VARIANCE: f64 = 0.6;
const FACTOR_AUTOCORRELATION: f64 = 0.4;
/** The share of the moves that are exchanges, if there are blocks, and of the others that spread their factor. */
const EXCHANGE_SHARE: f64 = 0.4;
const SPREAD_SHARE: f64 = 0.25;

@final
export class BandStarts {
  /** A row for each factor, with a 1 for each series that may load on it (r x N). */
  readonly membership: Matrix;
  /** The factors in an order that the columns' order does not affect, although it may affect that of the blocks. */
  private readonly factorOrder: Int32Array;

  constructor(
    private readonly structure: Structure,
    private readonly bands: Bands,
  ) {
    const membership = Matrix.zeros(structure.factors, bands.series.length);
    const persistence = Vector.zeros(structure.factors);
    for (let i = 0; i < membership.cols; i++) {
      const factors = structure.loadsOn[bands.series[i]];
      for (let k = 0; k < factors.length; k++) {
        membership.set(factors[k], i, 1);
        persistence.add(factors[k], 1 + bands.filled.persistence.get(i));
      }
    }
    this.membership = membership;
    this.factorOrder = descendingOrder(persistence);
  }

  spread(stream: Stream): BandParameters {
    const start = this.plain();
    for (let k = 0; k < this.factorOrder.length; k++) this.spreadFactor(start, this.factorOrder[k], stream);
    for (let i = 0; i < this.membership.cols; i++) start.setVariance(i, SPREAD_VARIANCE);
    return start;
  }

  anchored(stream: Stream): BandParameters {
    const filled = this.bands.filled;
    const correlations = filled.correlations;
    if (correlations === null) return this.spread(stream);
    const start = this.plain();
    if (this.structure.autoregressive)
      for (let i = 0; i < correlations.rows; i++) start.setPersistence(i, filled.persistence.get(i));
    const anchors = new Anchors(correlations);
    const factors = this.shuffledFactors(stream);
    for (let k = 0; k < factors.length; k++) this.anchorFactor(start, factors[k], anchors, stream);
    return start;
  }

  moved(peak: BandParameters, stream: Stream): BandParameters {
    const start = this.plain();
    start.x.copyFrom(peak.x);
    const blocks = this.structure.blocks;
    const leaders = new Int32Array(this.factorOrder.length);
    for (let b = 0; b < blocks.length; b++) alignWithLeaders(start, blocks[b], leaders);
    if (blocks.length > 1 && stream.uniform() < EXCHANGE_SHARE && this.exchange(start, stream)) return start;

    const correlations = this.bands.filled.correlations;
    const factor = drawWeakFactor(start, stream);
    const anchors: Anchors | null =
      correlations && stream.uniform() >= SPREAD_SHARE ? this.anchorsGiven(start, leaders, correlations) : null;
    restrict(start, factor, Vector.zeros(this.membership.cols));
    setAutocorrelation(start, factor, FACTOR_AUTOCORRELATION);
    if (anchors) this.anchorFactor(start, factor, anchors, stream);
    else this.spreadFactor(start, factor, stream);
    return start;
  }

  /** A smooth factor accounts for little of its leader's innovations, which may therefore still anchor another. */
  private anchorsGiven(peak: BandParameters, leaders: Int32Array, correlations: Matrix): Anchors {
    const anchors = new Anchors(correlations);
    for (let k = 0; k < leaders.length; k++) {
      const factor = this.factorOrder[k];
      const loading = peak.loadings.get(factor, leaders[factor]);
      const a = peak.autocorrelation(factor);
      anchors.add(leaders[factor], peak.variance(leaders[factor]) / (loading * loading * (1 - a * a)));
    }
    return anchors;
  }

  private plain(): BandParameters {
    return BandParameters.plain(this.membership.cols, this.membership.rows, FACTOR_AUTOCORRELATION);
  }

  private shuffledFactors(stream: Stream): Int32Array {
    const factors = descendingOrder(normals(stream, this.factorOrder.length));
    for (let k = 0; k < factors.length; k++) factors[k] = this.factorOrder[factors[k]];
    return factors;
  }

  /** The loadings are the series' scaled covariances with a path of white noise. */
  private spreadFactor(start: BandParameters, factor: i32, stream: Stream): void {
    const x = this.bands.filled.values;
    const loadings = scale(applyTransposed(x, normals(stream, x.rows)), SPREAD_LOADING / sqrt(<f64>x.rows));
    multiplyInto(start.loadings.row(factor), loadings, this.membership.row(factor));
  }

  private anchorFactor(start: BandParameters, factor: i32, anchors: Anchors, stream: Stream): void {
    const i = anchors.draw(this.membership.row(factor), stream);
    start.loadings.set(factor, i, 1);
    start.setPersistence(i, 0);
    start.setVariance(i, ANCHOR_VARIANCE);
  }

  /** Exchanges two factors that share some of their series, but not all. Returns false if the first drawn has no such partner. */
  private exchange(start: BandParameters, stream: Stream): bool {
    const factors = this.shuffledFactors(stream);
    const first = this.membership.row(factors[0]);
    for (let k = 1; k < factors.length; k++) {
      const second = this.membership.row(factors[k]);
      const shared = dot(first, second);
      if (shared === 0 || shared === max(dot(first, first), dot(second, second))) continue;
      restrict(start, factors[0], second);
      restrict(start, factors[k], first);
      swap(start.loadings.row(factors[0]), start.loadings.row(factors[k]));
      const autocorrelation = start.autocovariance.get(factors[0], factors[0]);
      setAutocorrelation(start, factors[0], start.autocovariance.get(factors[k], factors[k]));
      setAutocorrelation(start, factors[k], autocorrelation);
      return true;
    }
    return false;
  }
}

/** The series with the most signal for its noise, |lambda_i|^2 / sigma_i^2, for the given loadings (N x k). */
function bestMeasure(loadings: Matrix, point: BandParameters): i32 {
  const signals = Vector.uninitialized(loadings.rows);
  for (let i = 0; i < loadings.rows; i++) signals.set(i, dot(loadings.row(i), loadings.row(i)) / point.variance(i));
  let best = 0;
  for (let i = 1; i < signals.length; i++) if (signals.get(i) > signals.get(best)) best = i;
  return best;
}

/**
 * Mixes a block's factors so that they are uncorrelated with unit variance, and each in turn is what is left of the series
 * that measures it best. Writes those series to `leaders`.
 */
function alignWithLeaders(point: BandParameters, block: Block, leaders: Int32Array): void {
  const covariance = point.covariance.block(block.first, block.first, block.size, block.size);
  const autocovariance = point.autocovariance.block(block.first, block.first, block.size, block.size);
  const loadings = point.loadings.rowRange(block.first, block.size);
  // With G_0 = L L', the factors L^-1 f have unit variance and the loadings Lambda L.    (N x k)
  const root = new Cholesky(covariance).lower;
  const whitened = crossProduct(loadings, root);
  // Gram-Schmidt on the leaders' loadings gives the rows of a rotation V.    (k x k)
  const left = whitened.clone();
  const rotation = Matrix.identity(block.size);
  for (let j = 0; j < block.size; j++) {
    const leader = bestMeasure(left, point);
    leaders[block.first + j] = leader;
    const axis = scale(rotation.row(j).copyFrom(left.row(leader)), 1 / norm(left.row(leader)));
    addRankOne(left, -1, apply(left, axis), axis);
  }
  // The new factors are V L^-1 f.
  loadings.copyFrom(product(rotation, transpose(whitened)));
  autocovariance.copyFrom(sandwich(product(rotation, solveLower(root, Matrix.identity(block.size))), autocovariance));
  addToDiagonal(covariance.clear(), 1);
}

/**
 * Draws a factor, with odds against its worth squared. Its worth is about what the log-likelihood would lose without it:
 * sum log(1 + lambda_i^2 / sigma_i^2) over all series but the one that measures it best.
 */
function drawWeakFactor(point: BandParameters, stream: Stream): i32 {
  const odds = Vector.uninitialized(point.loadings.rows);
  for (let factor = 0; factor < odds.length; factor++) {
    let total: f64 = 0;
    let most: f64 = 0;
    for (let i = 0; i < point.loadings.cols; i++) {
      const loading = point.loadings.get(factor, i);
      const term = Math.log(1 + (loading * loading) / point.variance(i));
      total += term;
      most = max(most, term);
    }
    const worth = total - most + f64.EPSILON;
    odds.set(factor, 1 / (worth * worth));
  }
  return drawByOdds(odds, stream);
}

/** Takes a factor of unit variance from the series that are not members, and adds what it explained to their own variance. */
function restrict(point: BandParameters, factor: i32, isMember: Vector): void {
  for (let i = 0; i < isMember.length; i++) {
    if (isMember.get(i) !== 0) continue;
    const loading = point.loadings.get(factor, i);
    point.setVariance(i, point.variance(i) + loading * loading);
    point.loadings.set(factor, i, 0);
  }
}

/** Makes a factor of unit variance an AR(1) that is independent of the others. */
function setAutocorrelation(point: BandParameters, factor: i32, autocorrelation: f64): void {
  const zeros = Vector.zeros(point.autocovariance.rows);
  point.autocovariance.row(factor).copyFrom(zeros);
  point.autocovariance.setColumn(factor, zeros);
  point.autocovariance.set(factor, factor, autocorrelation);
}
