// The simulator of all limiting distributions. A draw is one path of Brownian motions, from which any number of related
// limits are read. The formulas are in the files of each group of families.
import { mark, release } from "../core/arena";
import { Vector } from "../core/vector";
import { sum } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Block, Replication, replicate, Span } from "../resampling/replicate";
import { BrownianPath } from "./brownian";
import { IntegratedLimit } from "./integrated-limits";
import { setJackknifeLimits } from "./jackknife-limits";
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
 * Limits that share a variant and whose families are of one group. `LimitFamily` says what variants, sizes and parts
 * are.
 */
export class LimitProblem {
  variant: i32;
  /** Element j of these describes the limit in column j of the draws. */
  families!: Int32Array;
  sizes!: Int32Array;
  parts!: Int32Array;
  /** The number of the jackknife's blocks. It is one for every other family. */
  blocks: i32;
  /** The number of steps in each block. */
  steps: i32;
}

/** The families of a group share most of the work on a path. */
enum Group {
  Johansen,
  Jackknife,
  Residual,
  Reversed,
  Integrated,
  CommonTrends,
}

/** Each group is a run of consecutive families. */
function groupOf(family: LimitFamily): Group {
  if (family <= LimitFamily.MaxEigen) return Group.Johansen;
  if (family === LimitFamily.Jackknife) return Group.Jackknife;
  if (family <= LimitFamily.Stationarity) return Group.Residual;
  if (family <= LimitFamily.ReversedEfficient) return Group.Reversed;
  return family <= LimitFamily.IntegratedStationarity ? Group.Integrated : Group.CommonTrends;
}

class LimitDraws extends Replication {
  constructor(private readonly problem: LimitProblem) {
    super(problem.families.length);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const group = groupOf(problem.families[0]);
    let largestSize = 0;
    for (let j = 0; j < this.width; j++) largestSize = max(largestSize, problem.sizes[j]);
    // Where the size counts regressors, the outcome is one more motion.
    const motions = largestSize + i32(group === Group.Residual || group === Group.Integrated);
    const path = new BrownianPath(stream, motions, problem.steps, problem.blocks);
    if (group === Group.Johansen) this.readJohansen(path, statistics);
    else if (group === Group.Jackknife)
      setJackknifeLimits(statistics, path, problem.variant, problem.sizes, problem.blocks);
    else if (group === Group.Residual) this.readResidual(path, statistics);
    else if (group === Group.Reversed) this.readReversed(path, statistics);
    else if (group === Group.Integrated) this.readIntegrated(path, statistics);
    else this.readCommonTrends(path, statistics);
    return isFinite(sum(statistics));
  }

  private readJohansen(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    const limit = new RankLimit(RankMoments.inBlock(path, RankMoments.functionsOf(path), 0), problem.variant);
    const start = mark();
    for (let j = 0; j < this.width; j++) {
      const trends = problem.sizes[j];
      statistics.set(j, problem.families[j] === LimitFamily.Trace ? limit.trace(trends) : limit.maxEigen(trends));
      release(start);
    }
  }

  private readResidual(path: BrownianPath, statistics: Vector): void {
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

  private readCommonTrends(path: BrownianPath, statistics: Vector): void {
    const problem = this.problem;
    for (let j = 0; j < this.width; j++)
      statistics.set(j, commonTrendsLimit(path, problem.variant, problem.sizes[j], problem.parts[j]));
  }
}

export function limitDraws(problem: LimitProblem, span: Span): Block {
  return replicate(new LimitDraws(problem), span);
}
