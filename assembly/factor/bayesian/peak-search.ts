// The search for the posterior's highest peak, around which the chains start. Real panels hold clusters of series that
// are nearly copies of one another, such as interest spreads or housing starts. A factor that fits one cluster cannot
// leave it for a better one by small steps, so the posterior has many peaks, and most have no mass to speak of.
//
// The search is our own. It runs the sampler itself, from the principal components. Each round then finds the clusters
// that the present peak leaves in its errors, and tries each in place of each factor for a few sweeps. The most
// promising trials run on, and the search ends when a round finds no higher peak.
//
// The model takes the errors to be uncorrelated, so a tight cluster can raise the posterior more than a factor that is
// common to the whole panel. Such a peak is narrow: its factors explain much less of the panel than those of the first
// peak. The search may be told to pass over narrow peaks, and then reports the highest of them.
import { mark, release } from "../../core/arena";
import { Dense, toArray, toDense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, centerRows, gatherRows } from "../../linalg/elementwise";
import { difference, gather, norm, scale, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { ErrorClusters } from "./error-clusters";
import { FactorSampler } from "./factor-sampler";

/** The clusters that are tried for each factor in a round. */
const CLUSTERS = 4;
/** A trial takes this many sweeps, and its height is the mean over the last few. */
const TRIAL_SWEEPS = 16;
const TRIAL_MEASURES = 2;
/** This many trials of a round run on, for so many sweeps. */
const FINALISTS = 3;
const FINAL_SWEEPS = 120;
const FINAL_MEASURES = 20;
/** Heights are logs of mass, up to a few units. Peaks that differ by less than this count as equally high. */
const TIE: f64 = 4;
const MOST_PEAKS = 40;

export class SearchLimits {
  /** The numbers in a draw. */
  width: i32;
  /** The most sweeps in all. Too few give no peak. */
  sweeps: i32;
  /** A peak is passed over if its factors explain less than this times the share of the panel that the first peak's do. */
  leastBreadth: f64;
}

export class Peaks {
  /** A draw from the highest peak, and from each other that ties with it, from the highest down. */
  draws!: Dense;
  /**
   * If a peak that was passed over is higher, this holds for each series the share of its variance that the factors
   * explain there, less that at the first of the draws. Otherwise it is empty.
   */
  narrowGains!: Float64Array;
}

@final
class PeakSearch {
  /** The stream is fixed, so that all seeds explore one peak and agree. */
  private readonly stream: Stream = new Stream(0, 2);
  /** For each peak found: a draw, its height, and its factors' mean paths, centered and of length one. */
  private readonly draws: Matrix;
  private readonly heights: Vector = Vector.uninitialized(MOST_PEAKS).fill(-Infinity);
  private readonly paths: Matrix;
  private count: i32 = 0;
  private sweepsLeft: i32;
  /** The least sum of the series' explained shares that is not narrow. */
  private leastExplained: f64 = -Infinity;
  /** The height of the highest narrow peak, and the series' explained shares there. */
  private narrowHeight: f64 = -Infinity;
  private readonly narrowShares: Vector;

  constructor(
    private readonly sampler: FactorSampler,
    private readonly limits: SearchLimits,
  ) {
    const factors = sampler.state.factors;
    this.sweepsLeft = limits.sweeps;
    this.narrowShares = Vector.zeros(sampler.x.rows);
    this.draws = Matrix.uninitialized(MOST_PEAKS, sampler.row.length);
    this.paths = Matrix.uninitialized(MOST_PEAKS * factors.rows, factors.cols);
  }

  run(): Peaks {
    this.finish();
    if (this.count === 0) return { draws: toDense(this.draws.rowRange(0, 0)), narrowGains: new Float64Array(0) };
    this.leastExplained = this.limits.leastBreadth * sum(this.sampler.explainedShares());
    const start = mark();
    for (let height = -Infinity; this.heights.get(this.highest()) > height + TIE; ) {
      height = this.heights.get(this.highest());
      this.tryClusters(this.draws.row(this.highest()).clone());
      release(start);
    }
    const order = descendingOrder(this.heights).subarray(0, this.count);
    const heights = gather(this.heights, order);
    let tied = 0;
    while (tied < this.count && heights.get(tied) > heights.get(0) - TIE) tied++;
    this.sampler.resume(this.draws.row(order[0]));
    const gains = difference(this.narrowShares, this.sampler.explainedShares());
    return {
      draws: toDense(gatherRows(this.draws, order.subarray(0, tied))),
      narrowGains: toArray(gains.part(0, this.narrowHeight > heights.get(0) + TIE ? gains.length : 0)),
    };
  }

  private highest(): i32 {
    return descendingOrder(this.heights)[0];
  }

  /**
   * Returns the mean height over the last `measures` of the sweeps, or minus infinity if the chain breaks, the sweeps
   * have run out or the peak is narrow. The factors of those last sweeps are added to `total`.
   */
  private climb(sweeps: i32, measures: i32, total: Matrix | null): f64 {
    if (this.sweepsLeft < sweeps) return -Infinity;
    this.sweepsLeft -= sweeps;
    let height: f64 = 0;
    const start = mark();
    for (let left = sweeps; left > 0; left--) {
      if (!this.sampler.sweep(this.stream)) return -Infinity;
      if (left <= measures) {
        height += this.sampler.height() / <f64>measures;
        if (total) addMatrix(total, 1, this.sampler.state.factors);
      }
      release(start);
    }
    if (!isFinite(height)) return -Infinity;
    const shares = this.sampler.explainedShares();
    if (sum(shares) >= this.leastExplained) return height;
    if (height > this.narrowHeight) this.narrowShares.copyFrom(shares);
    this.narrowHeight = max(this.narrowHeight, height);
    return -Infinity;
  }

  /** Runs the sampler on to a peak, and records that. */
  private finish(): void {
    const k = this.sampler.state.factors.rows;
    const paths = Matrix.zeros(k, this.paths.cols);
    const height = this.climb(FINAL_SWEEPS, FINAL_MEASURES, paths);
    if (height === -Infinity) return;
    centerRows(paths);
    for (let j = 0; j < k; j++) scale(paths.row(j), 1 / norm(paths.row(j)));
    let peak = 0;
    while (peak < this.count && !this.sampler.isSamePeak(paths, this.paths.rowRange(peak * k, k))) peak++;
    if (peak === MOST_PEAKS || height < this.heights.get(peak)) return;
    this.count = max(this.count, peak + 1);
    this.heights.set(peak, height);
    this.draws.row(peak).copyFrom(this.sampler.row);
    this.paths.rowRange(peak * k, k).copyFrom(paths);
  }

  private tryClusters(present: Vector): void {
    const sampler = this.sampler;
    const k = sampler.state.factors.rows;
    const trials = Matrix.uninitialized(k * CLUSTERS, present.length);
    const heights = Vector.uninitialized(trials.rows).fill(-Infinity);
    sampler.resume(present);
    const clusters = new ErrorClusters(sampler.x, sampler.state);
    const start = mark();
    for (let j = 0; j < k; j++) {
      const paths = clusters.pathsAmong(sampler.seriesOf(j), CLUSTERS);
      for (let c = 0; c < paths.rows && this.sweepsLeft >= TRIAL_SWEEPS + FINAL_SWEEPS; c++) {
        sampler.resume(present);
        sampler.replaceFactor(j, paths.row(c));
        heights.set(j * CLUSTERS + c, this.climb(TRIAL_SWEEPS, TRIAL_MEASURES, null));
        trials.row(j * CLUSTERS + c).copyFrom(sampler.row);
      }
      release(start);
    }
    const order = descendingOrder(heights);
    for (let place = 0; place < FINALISTS && heights.get(order[place]) > -Infinity; place++) {
      sampler.resume(trials.row(order[place]));
      this.finish();
    }
  }
}

/** Searches from the sampler's present state. */
export function searchPeaks(sampler: FactorSampler, limits: SearchLimits): Peaks {
  return new PeakSearch(sampler, limits).run();
}
