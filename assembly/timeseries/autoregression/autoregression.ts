// The autoregression and its bootstraps (Goncalves and Kilian 2004).
import { asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { bilinearForm } from "../../linalg/matrix-vector";
import { sandwich } from "../../linalg/products";
import { addScaled, demean, dot, norm, scale, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { LagScheme, Scheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Resampler } from "../../resampling/resampler";
import { companion } from "../../statistics/companion";
import { lagDesign, refitOnLags, runAutoregression, trendTerms, withLags } from "../../statistics/lags";
import { Refit } from "../../statistics/refit";
import { archStatistic } from "../../statistics/residual-tests";

export class AutoregressionProblem {
  y!: Float64Array;
  lags: i32;
  constant: bool;
  scheme: LagScheme;
  weights: Weights;
  /** If positive, the statistics are the responses up to here; if zero, the coefficients and the sum of the slopes. */
  horizon: i32;
  /** If positive, the one statistic is that of the ARCH test with this many lags. */
  archLags: i32;
}

export class AutoregressionFit {
  /** The statistics and then their standard errors, like a draw. */
  statistics!: Float64Array;
  covariance!: Dense;
  residuals!: Float64Array;
  residualDeviation: f64;
  largestRoot: f64;
}

/** y = mean + unit z. Fits are made on z, so that an offset costs no digits. */
class Standardized {
  readonly z: Vector;
  readonly mean: f64;
  readonly unit: f64;

  constructor(y: Vector, constant: bool) {
    const z = y.clone();
    const mean = constant ? demean(z) : 0;
    const unit = norm(z) / sqrt(<f64>z.length);
    this.z = scale(z, 1 / unit);
    this.mean = mean;
    this.unit = unit;
  }
}

/** The response of y to a unit shock, from horizon 0 to `horizon`. */
function shockResponses(slopes: Vector, horizon: i32): Vector {
  const path = Vector.zeros(slopes.length + horizon + 1);
  path.set(slopes.length, 1);
  runAutoregression(path, 0, slopes);
  return path.part(slopes.length, horizon + 1);
}

function widthOf(problem: AutoregressionProblem): i32 {
  if (problem.archLags > 0) return 1;
  return 2 * (problem.horizon > 0 ? problem.horizon : i32(problem.constant) + problem.lags + 1);
}

class Autoregression extends Replication {
  readonly data: Standardized;
  private readonly design: Matrix;
  readonly sample: Refit | null;
  readonly largestRoot: f64;
  private readonly resampler: Resampler;

  constructor(private readonly problem: AutoregressionProblem) {
    super(widthOf(problem));
    const data = new Standardized(asVector(problem.y), problem.constant);
    const design = withLags(data.z, problem.lags);
    const sample = Refit.byQR(design, problem.constant);
    const wild = problem.scheme === LagScheme.RecursiveWild || problem.scheme === LagScheme.FixedWild;
    this.data = data;
    this.design = design;
    this.sample = sample;
    const slopes = sample === null ? Vector.zeros(0) : sample.coefficients.part(i32(problem.constant), problem.lags);
    this.largestRoot = generalEigenvalues(companion(Matrix.ofRow(slopes), max(problem.lags, 1))).radius();
    this.resampler = new Resampler(wild ? Scheme.Wild : Scheme.Iid, problem.weights, design.cols);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const fit = this.drawFit(stream);
    return fit !== null && this.describe(fit, statistics);
  }

  slopesOf(fit: Refit): Vector {
    return fit.coefficients.part(i32(this.problem.constant), this.problem.lags);
  }

  /** The iid scheme is studentized the classical way, as in the paper's tables. */
  covarianceOf(fit: Refit): Matrix {
    return fit.covariance(this.problem.scheme !== LagScheme.Iid);
  }

  /** The derivative of the constant of y with respect to the coefficients of z. */
  constantGradient(): Vector {
    const gradient = Vector.uninitialized(1 + this.problem.lags).fill(-this.data.mean);
    gradient.set(0, this.data.unit);
    return gradient;
  }

  describe(fit: Refit, statistics: Vector): bool {
    if (this.problem.archLags > 0) statistics.set(0, archStatistic(fit.residuals, this.problem.archLags));
    else if (this.problem.horizon > 0) this.describeResponses(fit, statistics);
    else this.describeCoefficients(fit, statistics);
    return isFinite(sum(statistics));
  }

  private describeCoefficients(fit: Refit, statistics: Vector): void {
    const b = fit.coefficients;
    const v = this.covarianceOf(fit);
    const errors = statistics.part(b.length + 1, b.length + 1);
    const ones = Vector.uninitialized(b.length).fill(1);
    for (let j = 0; j < b.length; j++) {
      statistics.set(j, b.get(j));
      errors.set(j, sqrt(v.get(j, j)));
    }
    if (this.problem.constant) {
      const gradient = this.constantGradient();
      statistics.set(0, this.data.mean + dot(gradient, b));
      errors.set(0, sqrt(max(bilinearForm(gradient, v, gradient), 0)));
      ones.set(0, 0);
    }
    statistics.set(b.length, dot(ones, b));
    errors.set(b.length, sqrt(max(bilinearForm(ones, v, ones), 0)));
  }

  /** Standard errors are by the delta method. The derivative of response h by slope j is (psi * psi)(h - j). */
  private describeResponses(fit: Refit, statistics: Vector): void {
    const horizon = this.problem.horizon;
    const slopes = this.slopesOf(fit);
    const p = slopes.length;
    const first = i32(this.problem.constant);
    const v = this.covarianceOf(fit).block(first, first, p, p);
    const responses = shockResponses(slopes, horizon);
    const twice = Vector.zeros(p + horizon + 1);
    twice.part(p, horizon + 1).copyFrom(responses);
    runAutoregression(twice, 0, slopes);
    const gradient = Vector.uninitialized(p);
    for (let h = 1; h <= horizon; h++) {
      for (let j = 0; j < p; j++) gradient.set(j, twice.get(p + h - 1 - j));
      statistics.set(h - 1, responses.get(h));
      statistics.set(horizon + h - 1, sqrt(max(bilinearForm(gradient, v, gradient), 0)));
    }
  }

  private drawFit(stream: Stream): Refit | null {
    const problem = this.problem;
    if (problem.scheme === LagScheme.Pairs) return Refit.of(this.resampler.draw(this.design, stream), problem.constant);
    const sample = <Refit>this.sample;
    const p = problem.lags;
    const z = this.data.z;
    const path = Vector.uninitialized(z.length);
    const errors = path.part(p, z.length - p);
    this.resampler.drawInto(Matrix.ofRow(errors), Matrix.ofRow(sample.residuals), stream);
    if (problem.scheme === LagScheme.FixedWild) {
      const design = this.design.clone();
      addScaled(addScaled(design.row(0), -1, sample.residuals), 1, errors);
      return Refit.of(design, problem.constant);
    }
    // A stationary series starts from any stretch of the data. Any other never forgets its start, and keeps its own.
    path.part(0, p).copyFrom(z.part(this.largestRoot < 1 ? stream.below(z.length - p + 1) : 0, p));
    // Residuals that are drawn at random are centered; beside a constant they are so already.
    const centered =
      problem.scheme === LagScheme.Iid && !problem.constant ? -sum(sample.residuals) / <f64>errors.length : 0;
    runAutoregression(path, problem.constant ? sample.coefficients.get(0) : centered, this.slopesOf(sample));
    return refitOnLags(path, p, problem.constant);
  }
}

export function autoregressionDraws(problem: AutoregressionProblem, span: Span): Block {
  return replicate(new Autoregression(problem), span);
}

/** Null if the series is a combination of its own lags, or these are collinear. */
export function fitAutoregression(problem: AutoregressionProblem): AutoregressionFit | null {
  const model = new Autoregression(problem);
  const sample = model.sample;
  const original = lagDesign(
    Matrix.ofRow(asVector(problem.y)),
    problem.lags,
    trendTerms(i32(problem.constant), problem.y.length),
    problem.lags,
  );
  if (sample === null || Basis.spanning(original).size < original.rows) return null;
  const statistics = Vector.zeros(model.width);
  model.describe(sample, statistics);
  const toOwnUnits = Matrix.identity(sample.coefficients.length);
  if (problem.constant) toOwnUnits.row(0).copyFrom(model.constantGradient());
  return {
    statistics: toArray(statistics),
    covariance: toDense(sandwich(toOwnUnits, model.covarianceOf(sample))),
    residuals: toArray(scale(sample.residuals.clone(), model.data.unit)),
    residualDeviation: model.data.unit * sqrt(sample.variance),
    largestRoot: model.largestRoot,
  };
}

/** Rows of forecasts and of their standard errors, which take the coefficients as known. */
export function forecastAutoregression(
  y: Float64Array,
  constant: f64,
  slopeValues: Float64Array,
  deviation: f64,
  horizon: i32,
): Dense {
  const slopes = asVector(slopeValues);
  const p = slopes.length;
  const path = Vector.zeros(p + horizon);
  path.part(0, p).copyFrom(asVector(y).part(y.length - p, p));
  runAutoregression(path, constant, slopes);
  const responses = shockResponses(slopes, horizon);
  const found = Matrix.uninitialized(2, horizon);
  found.row(0).copyFrom(path.part(p, horizon));
  for (let h = 0; h < horizon; h++) found.set(1, h, deviation * norm(responses.part(0, h + 1)));
  return toDense(found);
}
