// The limits of Breitung's (1998) statistics, for series of which the first r are noise and the others motions.
// Some settle very slowly, as the motions' roots grow. So those roots are at their size in the paper's samples of 500 periods.
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { addMatrix, innerProduct, scaleMatrix, stack } from "../linalg/elementwise";
import { rowGram, rowProducts } from "../linalg/long-rows";
import { symmetricEigenvalues } from "../linalg/symmetric-eigen";
import { sum } from "../linalg/vectors";
import { BrownianPath } from "./brownian";
import { LimitFamily } from "./kinds";

const PERIODS: f64 = 500;

@final
export class ReversedLimit {
  /** Detrended, and as short rows of coordinates on one basis: the noise and the motions, and the partial sums of each. */
  private readonly noise: Matrix;
  private readonly motions: Matrix;
  private readonly noiseSums: Matrix;
  private readonly motionSums: Matrix;

  constructor(path: BrownianPath, terms: i32) {
    const trends = Basis.spanning(path.powers(terms));
    const motions = trends.residualsOf(path.motions);
    const noiseSums = path.bridges(motions.rows, trends.rows);
    // A lagged sum is half a period behind the integral.
    const motionSums = addMatrix(path.integrals(motions), -0.5 / PERIODS, motions);
    const q = Basis.spanning(stack(stack(motions, noiseSums), motionSums)).rows;
    this.noise = rowProducts(trends.residualsOf(path.noise), q);
    this.motions = rowProducts(motions, q);
    this.noiseSums = rowProducts(noiseSums, q);
    this.motionSums = rowProducts(motionSums, q);
  }

  statistic(family: LimitFamily, series: i32, rank: i32): f64 {
    const motions = this.motions.rowRange(rank, series - rank);
    let sums = stack(this.noiseSums.rowRange(0, rank), this.motionSums.rowRange(rank, series - rank));
    if (family === LimitFamily.ReversedAugmented) sums = stack(sums, motions);
    const instruments = Basis.spanning(sums).rows;
    const noise = this.noise.rowRange(0, rank);
    if (family === LimitFamily.ReversedEfficient) {
      const fitted = rowProducts(Basis.spanning(motions).residualsOf(noise), instruments);
      return innerProduct(fitted, fitted);
    }
    const fitted = rowProducts(stack(noise, scaleMatrix(motions.clone(), PERIODS)), instruments);
    return sum(symmetricEigenvalues(rowGram(fitted)).part(series - rank, rank));
  }
}
