// The limits of Johansen's statistics, as in Cavaliere, Rahbek and Taylor (2010), equation (7) and Remark 2.1. For d
// common trends and a Brownian motion B of d dimensions, they are the trace and the largest eigenvalue of
//
//   (integral of dB F') (integral of F F')^-1 (integral of F dB').      (d x d)
//
// F depends on the deterministic terms. Below, "a | b" is the residual of a on b, and B- is B less its last element,
// whose place the series' own drift takes. The paper states the cases with no term or a restricted one.
//
//   None                 B               RestrictedTrend         (t, B) | 1
//   RestrictedConstant   (1, B)          Trend                   (t^2, B-) | 1, t
//   Constant             (t, B-) | 1     ConstantWithoutDrift    B | 1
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

/** No case needs more powers of time than 1, t and t^2. */
const POWERS = 3;

/**
 * The integrals of G G' and of G dB' over a stretch of time, where G = (1, t, t^2 / 2, B) holds every case's functions.
 */
@final
export class RankMoments {
  constructor(
    readonly squares: Matrix,
    readonly withNoise: Matrix,
  ) {}

  /** Returns G. */
  static functionsOf(path: BrownianPath): Matrix {
    return stack(path.powers(POWERS), path.motions);
  }

  /** Integrates over one of the path's blocks of time. */
  static inBlock(path: BrownianPath, functions: Matrix, block: i32): RankMoments {
    const first = block * path.blockWidth;
    const g = functions.block(0, first, functions.rows, path.blockWidth);
    return new RankMoments(rowGram(g), rowProducts(g, path.noise.block(0, first, path.noise.rows, path.blockWidth)));
  }
}

/** Returns the number of powers of time that stand after the bar. */
function removedPowers(rankCase: RankCase): i32 {
  if (rankCase === RankCase.None || rankCase === RankCase.RestrictedConstant) return 0;
  return rankCase === RankCase.Trend ? 2 : 1;
}

/** The limits in one case, for every d up to the number of motions. */
@final
export class RankLimit {
  /**
   * L^-1 (integral of F dB'), where L L' is the integral of F F'. As L is triangular, a leading block is the same
   * matrix for a smaller d. The matrix of the limit is that block's transpose times itself.
   */
  private readonly whitened: Matrix;
  /** F has d + 1 elements if there is a restricted term, and otherwise d. */
  private readonly restrictedTerms: i32;

  constructor(moments: RankMoments, rankCase: RankCase) {
    const motions = moments.withNoise.cols;
    const removed = removedPowers(rankCase);
    const powers = removed + i32(rankCase !== RankCase.None && rankCase !== RankCase.ConstantWithoutDrift);
    // From G we take the powers that are removed, the power in F if it has one, and B.
    const chosen = range(powers + motions);
    for (let i = powers; i < chosen.length; i++) chosen[i] += POWERS - powers;
    // The factor makes each function orthogonal to those before it, so dropping the first rows leaves the residuals.
    const lower = new Cholesky(moments.squares.select(chosen, chosen)).lower;
    const whitened = solveLower(lower, moments.withNoise.select(chosen, range(motions)));
    this.whitened = whitened.rowRange(removed, chosen.length - removed);
    this.restrictedTerms = i32(rankCase === RankCase.RestrictedConstant || rankCase === RankCase.RestrictedTrend);
  }

  trace(trends: i32): f64 {
    const block = this.leadingBlock(trends);
    return innerProduct(block, block);
  }

  maxEigen(trends: i32): f64 {
    return symmetricEigenvalues(gram(this.leadingBlock(trends))).get(0);
  }

  private leadingBlock(trends: i32): Matrix {
    return this.whitened.block(0, 0, trends + this.restrictedTerms, trends);
  }
}
