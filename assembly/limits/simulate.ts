// The one simulator of limiting distributions. A draw is one path, from which any number of related limits are read.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix } from "../linalg/elementwise";
import { sum } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Block, Replication, replicate, Span } from "../resampling/replicate";
import { BrownianPath } from "./brownian";
import { IntegratedLimit } from "./integrated-limits";
import { LimitFamily } from "./kinds";
import { RankLimit, RankMoments } from "./rank-limits";
import {
  commonTrendsLimit,
  dickeyFullerLimit,
  glsLimit,
  stationarityLimit,
  varianceRatioLimit,
} from "./residual-limits";
import { ReversedLimit } from "./reversed-limits";

/**
 * The limits share a variant: the case of a rank test, or else the number of powers of time.
 * Each has a family, a size (common trends, regressors or series) and a part (restrictions or the rank).
 * The families are all of one group: Johansen's; the jackknife; residuals; reversed; IM-OLS; or common trends.
 */
export class LimitProblem {
  variant: i32;
  families!: Int32Array;
  sizes!: Int32Array;
  parts!: Int32Array;
  /** The jackknife's; otherwise one. */
  blocks: i32;
  /** In each block. */
  steps: i32;
}

class LimitDraws extends Replication {
  constructor(private readonly problem: LimitProblem) {
    super(problem.families.length);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const family = problem.families[0];
    const reversed = family >= LimitFamily.Reversed && family <= LimitFamily.ReversedEfficient;
    let size = 0;
    for (let j = 0; j < this.width; j++) size = max(size, problem.sizes[j]);
    // Where the size counts regressors, the outcome is one more motion.
    const path = new BrownianPath(
      stream,
      size + i32(family > LimitFamily.Jackknife && family !== LimitFamily.CommonTrends && !reversed),
      problem.steps,
      problem.blocks,
    );
    if (family <= LimitFamily.MaxEigen) this.readRank(path, statistics);
    else if (family === LimitFamily.Jackknife) this.readJackknife(path, statistics);
    else if (family <= LimitFamily.Stationarity) this.readResiduals(path, statistics);
    else if (reversed) this.readReversed(path, statistics);
    else if (family === LimitFamily.CommonTrends)
      for (let j = 0; j < this.width; j++)
        statistics.set(j, commonTrendsLimit(path, problem.variant, problem.sizes[j], problem.parts[j]));
    else this.readIntegrated(path, statistics);
    return isFinite(sum(statistics));
  }

  private readRank(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    const limit = new RankLimit(
      RankMoments.of(path, RankMoments.functionsOf(path), 0, path.blockWidth),
      problem.variant,
    );
    const start = mark();
    for (let j = 0; j < this.width; j++) {
      statistics.set(
        j,
        problem.families[j] === LimitFamily.Trace ? limit.trace(problem.sizes[j]) : limit.maxEigen(problem.sizes[j]),
      );
      release(start);
    }
  }

  /** (m Q - the mean of the blocks' Q) / (m - 1), all from the same path. */
  private readJackknife(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    const m = <f64>problem.blocks;
    const functions = RankMoments.functionsOf(path);
    const whole = new RankMoments(
      Matrix.zeros(functions.rows, functions.rows),
      Matrix.zeros(functions.rows, path.noise.rows),
    );
    statistics.fill(0);
    for (let block = 0; block <= problem.blocks; block++) {
      const last = block === problem.blocks;
      const moments = last ? whole : RankMoments.of(path, functions, block * path.blockWidth, path.blockWidth);
      const limit = new RankLimit(moments, problem.variant);
      for (let j = 0; j < this.width; j++)
        statistics.add(j, ((last ? m : -1 / m) * limit.trace(problem.sizes[j])) / (m - 1));
      if (last) break;
      addMatrix(whole.squares, 1, moments.squares);
      addMatrix(whole.withNoise, 1, moments.withNoise);
    }
  }

  private readResiduals(path: BrownianPath, statistics: Vector): void {
    const terms = this.problem.variant;
    for (let j = 0; j < this.width; j++) {
      const family = this.problem.families[j];
      const regressors = this.problem.sizes[j];
      if (family === LimitFamily.DickeyFuller) statistics.set(j, dickeyFullerLimit(path, terms, regressors));
      else if (family === LimitFamily.Stationarity) statistics.set(j, stationarityLimit(path, terms, regressors));
      else statistics.set(j, family === LimitFamily.VarianceRatio ? varianceRatioLimit(path, terms) : glsLimit(path));
    }
  }

  private readReversed(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    const limit = new ReversedLimit(path, problem.variant);
    const start = mark();
    for (let j = 0; j < this.width; j++) {
      statistics.set(j, limit.statistic(problem.families[j], problem.sizes[j], problem.parts[j]));
      release(start);
    }
  }

  private readIntegrated(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    const limit = new IntegratedLimit(path, problem.variant);
    const start = mark();
    for (let j = 0; j < this.width; j++) {
      statistics.set(j, limit.statistic(problem.families[j], problem.sizes[j], problem.parts[j]));
      release(start);
    }
  }
}

export function limitDraws(problem: LimitProblem, span: Span): Block {
  return replicate(new LimitDraws(problem), span);
}
