// Metropolis steps for the deviations of the errors and of the trend's shocks, with the trend integrated out. The papers
// draw them given the trend, which ties a small deviation to the smooth trend that it has just produced.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { TrendShock } from "./kinds";
import { ShrunkRegression } from "./shrinkage";
import { logLikelihood, Trend } from "./trend";
import { Source, TrendPrior } from "./trend-sources";

/**
 * A log deviation is known to about 1 / sqrt(T) if its source dominates, and hardly at all if it is negligible. So each
 * step has a size of its own, between that and this.
 */
const LARGEST_STEP: f64 = 5;

/** The log density of log sigma, where sigma^2 ~ IG(shape, scale). */
function logInverseGamma(deviation: f64, shape: f64, scale: f64): f64 {
  return -2 * shape * Math.log(deviation) - scale / (deviation * deviation);
}

@final
export class DeviationMoves {
  private logDensity: f64 = 0;

  /** `lower` is L at the present deviations, and is kept so. `differenced` is D (y - X beta). */
  constructor(
    private readonly trend: Trend,
    private readonly prior: TrendPrior,
    private readonly regression: ShrunkRegression,
    private readonly lower: Matrix,
    private readonly differenced: Vector,
  ) {
    this.logDensity = this.logPrior() + logLikelihood(lower, differenced);
  }

  private logPrior(): f64 {
    const prior = this.prior;
    const regression = this.regression;
    const sources = this.trend.sources;
    const sigma = sources.errors.deviation;
    let total =
      logInverseGamma(sigma, regression.prior.shape, regression.prior.scale) + regression.logPriorGiven(sigma);
    for (let j = 0; j < sources.shocks.length; j++) {
      const deviation = sources.shocks[j].deviation;
      if (!prior.isCentered) total += Math.log(deviation) - (0.5 * deviation * deviation) / prior.variance;
      else if (deviation * deviation > prior.limit) return -Infinity;
      else total += logInverseGamma(deviation, prior.shape, prior.scale);
    }
    return total;
  }

  /** Whether the deviations that the sources have just been given are accepted. */
  private accepts(stream: Stream): bool {
    const start = mark();
    const lower = this.trend.factor();
    const logDensity = lower ? this.logPrior() + logLikelihood(lower, this.differenced) : -Infinity;
    const isAccepted = Math.log(stream.uniform()) < logDensity - this.logDensity;
    if (lower && isAccepted) {
      this.lower.copyFrom(lower);
      this.logDensity = logDensity;
    }
    release(start);
    return isAccepted;
  }

  private randomFactor(stream: Stream): f64 {
    const smallest = 1 / sqrt(<f64>this.differenced.length);
    return Math.exp(smallest * Math.pow(LARGEST_STEP / smallest, stream.uniform()) * normal(stream));
  }

  /** Changes the ratio of two deviations while `weight` a^2 + b^2 stays, which has a Jacobian of one in their logs. */
  private trade(stream: Stream, first: Source, second: Source, weight: f64): void {
    const a = first.deviation;
    const b = second.deviation;
    const moved = a * this.randomFactor(stream);
    const norm = sqrt((weight * a * a + b * b) / (weight * moved * moved + b * b));
    first.deviation = moved * norm;
    second.deviation = b * norm;
    if (this.accepts(stream)) return;
    first.deviation = a;
    second.deviation = b;
  }

  run(stream: Stream): void {
    const varying = this.trend.varying;
    for (let j = 0; j < varying.length; j++) {
      const before = varying[j].deviation;
      varying[j].deviation *= this.randomFactor(stream);
      if (!this.accepts(stream)) varying[j].deviation = before;
    }
    // The data fix the variance of the changes, 2 sigma^2 + sigma_tau^2, better than its parts. And the level's shocks
    // can stand in for the slope's, which over a run of periods add up to more.
    const sources = this.trend.sources;
    const level = sources.shocks[TrendShock.Level];
    this.trade(stream, sources.errors, level, 2);
    this.trade(stream, sources.shocks[TrendShock.Slope], level, sqrt(<f64>this.differenced.length));
  }
}
