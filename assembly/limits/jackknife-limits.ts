// The limit of the jackknife's statistics for a fixed number m of blocks (Chambers 2015, Theorem 1(a)):
//
//   (m Q - mean_j Q_j) / (m - 1)
//
// Q is the limit of Johansen's trace, as in rank-limits.ts, and Q_j is the same functional of the same Brownian motion
// over block j of [0, 1]. With a restricted trend, the paper's Table 2 does not agree with this limit, so we do not use
// it.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix } from "../linalg/elementwise";
import { BrownianPath } from "./brownian";
import { RankCase } from "./kinds";
import { RankLimit, RankMoments } from "./rank-limits";

/** Adds weight Q / (m - 1) to each statistic, for its own number of common trends. */
function addTraces(statistics: Vector, limit: RankLimit, trends: Int32Array, weight: f64, m: f64): void {
  for (let j = 0; j < trends.length; j++) statistics.add(j, (weight * limit.trace(trends[j])) / (m - 1));
}

/** Sets the limit for each number of common trends. The path must have that many blocks. */
export function setJackknifeLimits(
  statistics: Vector,
  path: BrownianPath,
  rankCase: RankCase,
  trends: Int32Array,
  blocks: i32,
): void {
  const m = <f64>blocks;
  const functions = RankMoments.functionsOf(path);
  // The moments of the blocks add up to those of the whole.
  const whole = new RankMoments(
    Matrix.zeros(functions.rows, functions.rows),
    Matrix.zeros(functions.rows, path.noise.rows),
  );
  statistics.fill(0);
  for (let block = 0; block < blocks; block++) {
    const moments = RankMoments.inBlock(path, functions, block);
    addTraces(statistics, new RankLimit(moments, rankCase), trends, -1 / m, m);
    addMatrix(whole.squares, 1, moments.squares);
    addMatrix(whole.withNoise, 1, moments.withNoise);
  }
  addTraces(statistics, new RankLimit(whole, rankCase), trends, m, m);
}
