// The null distributions of Breitung's (1998) statistics for n series of the rank r. As in his Lemma 4.1, the first r
// series are white noise dW_r and the others are motions W_{n-r}, and all are detrended. With P the projection on the
// instruments xi, and X = (dW_r, T W_{n-r}):
//
//   Reversed            the sum of the r smallest eigenvalues of X P X'          (14), Theorem 4.1
//                       xi = (W_r, the integral of W_{n-r} to t)
//   ReversedAugmented   the same, with W_{n-r} added to xi                       (18), Theorem 5.1
//   ReversedEfficient   tr(E P E') for the residuals E of dW_r on W_{n-r}        Theorem 5.2
//
// The theorems let T go to infinity, but some of these distributions approach their limits very slowly. We keep T at
// the length of the samples behind the paper's tables, so that our critical values agree with those.
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { addMatrix, innerProduct, scaleMatrix, stack } from "../linalg/elementwise";
import { rowGram, rowProducts } from "../linalg/long-rows";
import { symmetricEigenvalues } from "../linalg/symmetric-eigen";
import { sum } from "../linalg/vectors";
import { BrownianPath } from "./brownian";
import { LimitFamily } from "./kinds";

/** T */
const PERIODS: f64 = 500;

@final
export class ReversedLimit {
  // These are the detrended noise and motions, and the partial sums of each. They are kept as coordinates on a basis of
  // all possible instruments, which makes them short and changes no projection.
  private readonly noise: Matrix;
  private readonly motions: Matrix;
  private readonly noiseSums: Matrix;
  private readonly motionSums: Matrix;

  constructor(path: BrownianPath, terms: i32) {
    const powers = Basis.spanning(path.powers(terms));
    const motions = powers.residualsOf(path.motions);
    const noiseSums = path.bridges(motions.rows, powers.rows);
    // The instrument is the sum up to the period before, which is half a period behind the integral.
    const motionSums = addMatrix(path.integrals(motions), -0.5 / PERIODS, motions);
    const basis = Basis.spanning(stack(stack(motions, noiseSums), motionSums)).rows;
    this.noise = rowProducts(powers.residualsOf(path.noise), basis);
    this.motions = rowProducts(motions, basis);
    this.noiseSums = rowProducts(noiseSums, basis);
    this.motionSums = rowProducts(motionSums, basis);
  }

  statistic(family: LimitFamily, series: i32, rank: i32): f64 {
    const noise = this.noise.rowRange(0, rank);
    const motions = this.motions.rowRange(rank, series - rank);
    const sums = stack(this.noiseSums.rowRange(0, rank), this.motionSums.rowRange(rank, series - rank));
    // P = Q'Q for these orthonormal rows Q.
    const instruments = Basis.spanning(family === LimitFamily.ReversedAugmented ? stack(sums, motions) : sums).rows;
    if (family === LimitFamily.ReversedEfficient) {
      const projected = rowProducts(Basis.spanning(motions).residualsOf(noise), instruments);
      return innerProduct(projected, projected);
    }
    const projected = rowProducts(stack(noise, scaleMatrix(motions.clone(), PERIODS)), instruments);
    return sum(symmetricEigenvalues(rowGram(projected)).part(series - rank, rank));
  }
}
