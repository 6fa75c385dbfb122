// The bootstrap (Efron 1979) of a statistic that the user has written. Each sample is drawn here and passed to the host,
// which returns the statistic. The wild schemes and the sieve need series with mean zero, so they resample the deviations
// from the means and add those back: x*(t) = mean + v(t) (x(t) - mean), for example.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { evaluate } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { centerRows, gatherColumnsInto, weighColumns } from "../../linalg/elementwise";
import { demean, gather } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Kernel } from "../../statistics/kinds";
import { andrewsBandwidth } from "../../statistics/long-run";
import { Clusters } from "../clusters";
import { Scheme, Weights } from "../kinds";
import { Block, Replication, replicate, Span } from "../replicate";
import { Resampler } from "../resampler";
import { chooseSieveOrder, Sieve } from "../sieve";
import { drawWeights } from "../weights";

/** The stationary scheme's estimate of a variance has 3/2 the variance of that from fixed blocks, so its best length is (2/3)^(1/3) of theirs. */
const STATIONARY_LENGTH_RATIO: f64 = 0.8736;
/** Akaike's criterion adds this much for each coefficient. */
const AKAIKE_PENALTY: f64 = 2;

export class BootstrapProblem {
  /** A row for each series. */
  data!: Dense;
  scheme: Scheme;
  weights: Weights;
  /** The cluster of each observation, or empty if there are no clusters. */
  clusters!: Int32Array;
  blockLength: f64;
  /** The sieve's order. */
  lags: i32;
  /** How many numbers the host returns. */
  width: i32;
}

class HostReplication extends Replication {
  private readonly data: Matrix;
  private readonly centered: Matrix;
  private readonly means: Vector;
  private readonly clusters: Clusters;
  private readonly resampler: Resampler;
  private readonly sieve: Sieve | null;

  constructor(problem: BootstrapProblem) {
    super(problem.width);
    const data = asMatrix(problem.data);
    const centered = data.clone();
    const means = Vector.uninitialized(data.rows);
    for (let i = 0; i < data.rows; i++) means.set(i, demean(centered.row(i)));
    this.data = data;
    this.centered = centered;
    this.means = means;
    this.clusters = new Clusters(problem.clusters, data.cols);
    this.resampler = new Resampler(problem.scheme, problem.weights, data.cols, problem.blockLength);
    this.sieve = problem.scheme === Scheme.Sieve ? Sieve.fit(centered, problem.lags) : null;
  }

  draw(stream: Stream, statistics: Vector): bool {
    if (this.resampler.scheme === Scheme.Sieve && this.sieve === null) return false;
    const values = evaluate(toArray(this.sample(stream).flat()));
    for (let j = 0; j < statistics.length; j++) {
      if (!isFinite(values[j])) return false;
      statistics.set(j, values[j]);
    }
    return true;
  }

  private sample(stream: Stream): Matrix {
    const sieve = this.sieve;
    if (sieve !== null) return this.addMeans(sieve.draw(stream, this.data.cols));
    if (this.resampler.scheme === Scheme.Cluster) {
      const positions = this.clusters.draw(stream);
      return gatherColumnsInto(Matrix.uninitialized(this.data.rows, positions.length), this.data, positions);
    }
    if (!this.resampler.isWild) return this.resampler.draw(this.data, stream);
    const numbers = this.clusters.numbers;
    if (numbers.length === 0) return this.addMeans(this.resampler.draw(this.centered, stream));
    // In the wild cluster bootstrap, the observations of a cluster share one multiplier.
    const byCluster = drawWeights(stream, this.resampler.weights, this.clusters.count);
    return this.addMeans(weighColumns(this.centered, gather(byCluster, numbers)));
  }

  private addMeans(sample: Matrix): Matrix {
    for (let i = 0; i < sample.rows; i++) for (let t = 0; t < sample.cols; t++) sample.add(i, t, this.means.get(i));
    return sample;
  }
}

/** A draw for which the host returns a number that is not finite counts as failed, and is drawn again. */
export function hostDraws(problem: BootstrapProblem, span: Span): Block {
  return replicate(new HostReplication(problem), span);
}

/**
 * Blocks estimate the variance of a mean as Bartlett's kernel does (Kunsch 1989), so the length of least mean squared error is
 * that kernel's bandwidth, which we choose by Andrews's (1991) rule. We take the longest over the series, so that units do not matter.
 */
export function suggestBlockLength(data: Dense, scheme: Scheme): f64 {
  let longest: f64 = 1;
  const start = mark();
  for (let i = 0; i < data.rows; i++) {
    longest = max(longest, andrewsBandwidth(asMatrix(data).rowRange(i, 1), Kernel.Bartlett));
    release(start);
  }
  return scheme === Scheme.Stationary ? longest * STATIONARY_LENGTH_RATIO : longest;
}

/** Returns the order from 1 to `maxLags` that Akaike's criterion chooses for the centered series. */
export function suggestSieveOrder(data: Dense, maxLags: i32): i32 {
  return chooseSieveOrder(centerRows(asMatrix(data).clone()), maxLags, AKAIKE_PENALTY);
}
