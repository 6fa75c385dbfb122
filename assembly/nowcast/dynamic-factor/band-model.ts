// An approximation to the likelihood of the monthly series in structure.ts, in the manner of Whittle (1953). It has
// nearly the same peaks, and a step of EM on it needs no filter. In a band of bands.ts with the cosine c, the rows z are
// taken as independent draws of a static factor model:
//   z = Lambda f + u,    1 / Var(u_i) = (1 + rho_i^2 - 2 c rho_i) / sigma_i^2,
//   Var(f)^-1 = Q^-1 + A'Q^-1 A - 2 c Q^-1 A    (r x r).
// The factors follow a VAR(1) with no leads or lags among them, so that their autocovariances G_0 and G_1 are symmetric:
//   A = G_1 G_0^-1,    Q = G_0 - A G_1.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, mirrorLower, scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { addGram, addOuterProduct, addProduct, crossProduct, outerProduct } from "../../linalg/products";
import { dot } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { Band, Bands } from "./bands";
import { Autoregression } from "./block-regression";
import { Structure } from "./structure";

/** These limits keep the parameters away from the edges, where EM on the exact likelihood could not move them. */
const MIN_VARIANCE: f64 = 1e-4;
const MAX_PERSISTENCE: f64 = 0.995;

/** The parameters for N series, as views of one vector x. */
@final
export class BandParameters {
  /** Lambda' (r x N) */
  readonly loadings: Matrix;
  private readonly persistences: Vector;
  private readonly logVariances: Vector;
  /** G_0 and G_1 (r x r) */
  readonly covariance: Matrix;
  readonly autocovariance: Matrix;

  constructor(
    readonly x: Vector,
    n: i32,
    r: i32,
  ) {
    this.loadings = Matrix.over(x.part(0, r * n), r, n);
    this.persistences = x.part(r * n, n);
    this.logVariances = x.part((r + 1) * n, n);
    this.covariance = Matrix.over(x.part((r + 2) * n, r * r), r, r);
    this.autocovariance = Matrix.over(x.part((r + 2) * n + r * r, r * r), r, r);
  }

  /** No loadings, white noise of unit variance in each series, and factors that each have the given autocorrelation. */
  static plain(n: i32, r: i32, autocorrelation: f64): BandParameters {
    const parameters = new BandParameters(Vector.zeros((r + 2) * n + 2 * r * r), n, r);
    addToDiagonal(parameters.covariance, 1);
    addToDiagonal(parameters.autocovariance, autocorrelation);
    return parameters;
  }

  persistence(i: i32): f64 {
    return max(min(this.persistences.get(i), MAX_PERSISTENCE), -MAX_PERSISTENCE);
  }

  logVariance(i: i32): f64 {
    return max(this.logVariances.get(i), Math.log(MIN_VARIANCE));
  }

  variance(i: i32): f64 {
    return Math.exp(this.logVariance(i));
  }

  autocorrelation(factor: i32): f64 {
    return this.autocovariance.get(factor, factor) / this.covariance.get(factor, factor);
  }

  setPersistence(i: i32, rho: f64): void {
    this.persistences.set(i, max(min(rho, MAX_PERSISTENCE), -MAX_PERSISTENCE));
  }

  setVariance(i: i32, variance: f64): void {
    this.logVariances.set(i, Math.log(max(variance, MIN_VARIANCE)));
  }

  /** A and Q, or null if G_0 is not positive definite. */
  autoregression(): Autoregression | null {
    const factor = new Cholesky(this.covariance);
    if (!factor.ok) return null;
    const a = transpose(factor.solve(this.autocovariance.clone()));
    return new Autoregression(a, mirrorLower(addProduct(this.covariance.clone(), -1, a, this.autocovariance)));
  }
}

/** A matrix M_0 + c M_1 that depends on the band, or the pair of sums M_0 = sum M and M_1 = sum c M over the bands. */
@final
class Pair {
  constructor(
    readonly plain: Matrix,
    readonly byCosine: Matrix,
  ) {}

  static zeros(rows: i32, cols: i32): Pair {
    return new Pair(Matrix.zeros(rows, cols), Matrix.zeros(rows, cols));
  }

  at(cosine: f64): Matrix {
    return addMatrix(this.plain.clone(), cosine, this.byCosine);
  }

  add(cosine: f64, term: Matrix): void {
    addMatrix(this.plain, 1, term);
    addMatrix(this.byCosine, cosine, term);
  }
}

/** The E-step. With D = Var(u), a row's factors have the precision H = Var(f)^-1 + Lambda'D^-1 Lambda and the mean H^-1 Lambda'D^-1 z. */
@final
class BandMoments {
  /** Minus twice the log-likelihood, less a constant. It is infinite where the parameters are not allowed. */
  deviance: f64 = 0;
  /** The sums of E[f f'], with a flattened row for each coverage, and of E[f] z' (r x N). */
  readonly factors: Pair;
  readonly cross: Pair;

  constructor(
    private readonly bands: Bands,
    parameters: BandParameters,
  ) {
    const r = parameters.loadings.rows;
    this.factors = Pair.zeros(bands.coverage.rows, r * r);
    this.cross = Pair.zeros(r, bands.series.length);
    const prior = this.factorPrecision(parameters);
    if (prior) this.addBands(parameters, prior);
    else this.deviance = Infinity;
  }

  private addBands(parameters: BandParameters, prior: Pair): void {
    const bands = this.bands;
    const weighted = this.weighLoadings(parameters);
    const precisions = new StaticArray<Pair>(bands.coverage.rows);
    for (let p = 0; p < precisions.length; p++) {
      const covered = weighColumns(parameters.loadings, bands.coverage.row(p));
      precisions[p] = new Pair(
        addOuterProduct(prior.plain.clone(), 1, weighted.plain, covered),
        addOuterProduct(prior.byCosine.clone(), 1, weighted.byCosine, covered),
      );
    }
    for (let b = 0; b < bands.all.length; b++) this.addBand(bands.all[b], weighted, precisions);
  }

  /** Returns Var(f)^-1, and adds T log det Q to the deviance. */
  private factorPrecision(parameters: BandParameters): Pair | null {
    const dynamics = parameters.autoregression();
    if (dynamics === null) return null;
    const shocks = new Cholesky(dynamics.shocks);
    if (!shocks.ok) return null;
    this.deviance += this.bands.months * logDeterminant(shocks.lower);
    const solved = shocks.solve(dynamics.coefficients.clone());
    const plain = addMatrix(shocks.inverse(), 1, crossProduct(dynamics.coefficients, solved));
    return new Pair(plain, scaleMatrix(solved, -2));
  }

  /** Returns Lambda'D^-1 (r x N), and adds n log sigma^2 of each series and the sum of z'D^-1 z to the deviance. */
  private weighLoadings(parameters: BandParameters): Pair {
    const bands = this.bands;
    const plain = Vector.uninitialized(bands.series.length);
    const byCosine = Vector.uninitialized(plain.length);
    for (let i = 0; i < plain.length; i++) {
      const rho = parameters.persistence(i);
      const logVariance = parameters.logVariance(i);
      const precision = Math.exp(-logVariance);
      plain.set(i, (1 + rho * rho) * precision);
      byCosine.set(i, -2 * rho * precision);
      this.deviance += bands.counts.get(i) * logVariance;
    }
    this.deviance += dot(plain, bands.squares) + dot(byCosine, bands.products);
    return new Pair(weighColumns(parameters.loadings, plain), weighColumns(parameters.loadings, byCosine));
  }

  /** Each row adds log det H - s'H^-1 s to the deviance, where s = Lambda'D^-1 z. */
  private addBand(band: Band, weighted: Pair, precisions: StaticArray<Pair>): void {
    const start = mark();
    const scores = outerProduct(band.values, weighted.at(band.cosine));
    const means = Matrix.zeros(scores.rows, scores.cols);
    const moments = Matrix.zeros(precisions.length, scores.cols * scores.cols);
    for (let p = 0, first = 0; p < precisions.length; p++) {
      const rows = band.width * this.bands.stretchCounts[p];
      const precision = new Cholesky(precisions[p].at(band.cosine));
      this.deviance += precision.ok ? <f64>rows * logDeterminant(precision.lower) : Infinity;
      const variance = precision.inverse();
      const own = addProduct(means.rowRange(first, rows), 1, scores.rowRange(first, rows), variance);
      addGram(addMatrix(Matrix.over(moments.row(p), own.cols, own.cols), <f64>rows, variance), 1, own);
      first += rows;
    }
    this.deviance -= dot(scores.flat(), means.flat());
    this.factors.add(band.cosine, moments);
    this.cross.add(band.cosine, crossProduct(means, band.values));
    release(start);
  }
}

export class BandEm extends EmSteps {
  constructor(
    private readonly structure: Structure,
    private readonly bands: Bands,
  ) {
    super();
  }

  step(x: Vector, next: Vector): f64 {
    const start = mark();
    const n = this.bands.series.length;
    const r = this.structure.factors;
    const moments = new BandMoments(this.bands, new BandParameters(x, n, r));
    const value = isFinite(moments.deviance) ? -0.5 * moments.deviance : -Infinity;
    if (isFinite(value)) {
      const parameters = new BandParameters(next.copyFrom(x), n, r);
      this.maximizeFactors(moments, parameters);
      // Row i sums E[f f'] over the stretches in which series i counts.    (N x r^2)
      const coverage = this.bands.coverage;
      const factors = new Pair(
        crossProduct(coverage, moments.factors.plain),
        crossProduct(coverage, moments.factors.byCosine),
      );
      for (let i = 0; i < n; i++) this.maximizeSeries(i, factors, moments.cross, parameters);
    }
    release(start);
    return value;
  }

  /** Its iterations are not those of the fit, so they are not reported. */
  accept(_value: f64): void {}

  /** G_0 and G_1 are the means of E[f f'] and c E[f f'], within each block. */
  private maximizeFactors(moments: BandMoments, parameters: BandParameters): void {
    const r = this.structure.factors;
    const weight = 1 / this.bands.months;
    parameters.covariance.clear();
    parameters.autocovariance.clear();
    for (let p = 0; p < this.bands.coverage.rows; p++) {
      const plain = Matrix.over(moments.factors.plain.row(p), r, r);
      const byCosine = Matrix.over(moments.factors.byCosine.row(p), r, r);
      for (let b = 0; b < this.structure.blocks.length; b++) {
        const at = this.structure.blocks[b].first;
        const size = this.structure.blocks[b].size;
        addMatrix(parameters.covariance.block(at, at, size, size), weight, plain.block(at, at, size, size));
        addMatrix(parameters.autocovariance.block(at, at, size, size), weight, byCosine.block(at, at, size, size));
      }
    }
  }

  /** The loadings by least squares with the weights 1 + rho^2 - 2 c rho, and then rho = sum c E[u^2] / sum E[u^2]. */
  private maximizeSeries(i: i32, factors: Pair, cross: Pair, parameters: BandParameters): void {
    const start = mark();
    const r = this.structure.factors;
    const free = this.structure.loadsOn[this.bands.series[i]];
    const oldRho = parameters.persistence(i);
    const ratio = (-2 * oldRho) / (1 + oldRho * oldRho);
    const normal = Matrix.uninitialized(free.length, free.length);
    const loadings = Vector.uninitialized(free.length);
    for (let j = 0; j < free.length; j++) {
      loadings.set(j, cross.plain.get(free[j], i) + ratio * cross.byCosine.get(free[j], i));
      for (let k = 0; k <= j; k++) {
        const at = free[j] * r + free[k];
        normal.set(j, k, factors.plain.get(i, at) + ratio * factors.byCosine.get(i, at));
      }
    }
    new Cholesky(normal).solveVector(loadings);
    // E[u^2] = z^2 - 2 z lambda'E[f] + lambda'E[f f'] lambda
    let squares = this.bands.squares.get(i);
    let products = this.bands.products.get(i);
    for (let j = 0; j < free.length; j++) {
      const loading = loadings.get(j);
      parameters.loadings.set(free[j], i, loading);
      squares -= 2 * loading * cross.plain.get(free[j], i);
      products -= 2 * loading * cross.byCosine.get(free[j], i);
      for (let k = 0; k < free.length; k++) {
        squares += loading * loadings.get(k) * factors.plain.get(i, free[j] * r + free[k]);
        products += loading * loadings.get(k) * factors.byCosine.get(i, free[j] * r + free[k]);
      }
    }
    if (this.structure.autoregressive) parameters.setPersistence(i, squares > 0 ? products / squares : 0);
    const rho = parameters.persistence(i);
    parameters.setVariance(i, ((1 + rho * rho) * squares - 2 * rho * products) / this.bands.counts.get(i));
    release(start);
  }
}
