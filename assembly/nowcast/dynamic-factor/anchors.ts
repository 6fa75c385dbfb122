// Picks series for factors to follow. The best anchor for a further factor is a series that moves closely with others,
// once the anchors of the earlier factors are allowed for.
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addRankOne } from "../../linalg/matrix-vector";
import { sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";

/** An anchor has this much variance of its own, beside that of its factor. */
export const ANCHOR_VARIANCE: f64 = 0.05;

/** Draws a position with the given odds. It goes through them by size, so that their order does not matter. */
export function drawByOdds(odds: Vector, stream: Stream): i32 {
  const order = descendingOrder(odds);
  let left = stream.uniform() * sum(odds);
  for (let k = 0; k < order.length; k++) {
    left -= odds.get(order[k]);
    if (left < 0) return order[k];
  }
  return order[0];
}

@final
export class Anchors {
  /** C, the covariances of the series' innovations given the anchors so far (N x N) */
  private readonly covariances: Matrix;

  constructor(correlations: Matrix) {
    this.covariances = correlations.clone();
  }

  /** C <- C - C_i C_i' / (C_ii (1 + q)), where q is the variance of the anchor's own shocks over that of its factor's. */
  add(i: i32, noise: f64 = 0): void {
    const column = this.covariances.row(i).clone();
    addRankOne(this.covariances, -1 / (column.get(i) * (1 + max(noise, ANCHOR_VARIANCE))), column, column);
  }

  /**
   * Draws and adds one of a factor's members, with odds of its gain squared. The gain of series i is that in the
   * log-likelihood if the other members j were regressed on it, in proportion to -sum log(1 - C_ij^2 / (C_ii C_jj)).
   */
  draw(isMember: Vector, stream: Stream): i32 {
    const c = this.covariances;
    const weights = Vector.uninitialized(c.rows);
    for (let j = 0; j < c.rows; j++) weights.set(j, isMember.get(j) / c.get(j, j));
    const odds = Vector.zeros(c.rows);
    for (let i = 0; i < c.rows; i++) {
      if (isMember.get(i) === 0) continue;
      const weight = weights.get(i) / (1 + ANCHOR_VARIANCE);
      let unexplained: f64 = 1;
      for (let j = 0; j < c.rows; j++)
        if (j !== i) unexplained *= 1 - weight * weights.get(j) * c.get(i, j) * c.get(i, j);
      const gain = f64.EPSILON - Math.log(max(unexplained, f64.MIN_NORMAL_VALUE));
      odds.set(i, gain * gain);
    }
    const anchor = drawByOdds(odds, stream);
    this.add(anchor);
    return anchor;
  }
}
