// The limits of Johansen's statistics, and of the jackknife's.

import { range } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Cholesky } from "../linalg/cholesky";
import { innerProduct, stack } from "../linalg/elementwise";
import { rowGram, rowProducts } from "../linalg/long-rows";
import { gram } from "../linalg/products";
import { symmetricEigenvalues } from "../linalg/symmetric-eigen";
import { solveLower } from "../linalg/triangular";
import { BrownianPath } from "./brownian";
import { RankCase } from "./kinds";

const POWERS = 3;

/** The moments of 1, t, t^2 and the motions, with one another and with the noise, on a stretch of time. */
@final
export class RankMoments {
  constructor(
    readonly squares: Matrix,
    readonly withNoise: Matrix,
  ) {}

  static of(path: BrownianPath, functions: Matrix, first: i32, width: i32): RankMoments {
    const part = functions.block(0, first, functions.rows, width);
    return new RankMoments(rowGram(part), rowProducts(part, path.noise.block(0, first, path.noise.rows, width)));
  }

  static functionsOf(path: BrownianPath): Matrix {
    return stack(path.powers(POWERS), path.motions);
  }
}

/** One case, for every number of common trends. */
@final
export class RankLimit {
  /** The noise's coordinates on the functions F, made orthonormal in order, so that fewer trends are a leading block. */
  private readonly coordinates: Matrix;
  /** How many more functions than trends F has. */
  private readonly extra: i32;

  constructor(moments: RankMoments, rankCase: RankCase) {
    const trends = moments.withNoise.cols;
    // Powers that are taken out of F, and powers that are part of it. A drift takes the place of one motion.
    const removed =
      rankCase === RankCase.Trend ? 2 : rankCase === RankCase.None || rankCase === RankCase.RestrictedConstant ? 0 : 1;
    const powers = removed + i32(rankCase !== RankCase.None && rankCase !== RankCase.ConstantWithoutDrift);
    const order = range(powers + trends);
    for (let i = powers; i < order.length; i++) order[i] += POWERS - powers;
    const lower = new Cholesky(moments.squares.select(order, order)).lower;
    this.coordinates = solveLower(lower, moments.withNoise.select(order, range(trends))).rowRange(
      removed,
      order.length - removed,
    );
    this.extra = i32(rankCase === RankCase.RestrictedConstant || rankCase === RankCase.RestrictedTrend);
  }

  trace(trends: i32): f64 {
    const block = this.coordinates.block(0, 0, trends + this.extra, trends);
    return innerProduct(block, block);
  }

  maxEigen(trends: i32): f64 {
    return symmetricEigenvalues(gram(this.coordinates.block(0, 0, trends + this.extra, trends))).get(0);
  }
}
