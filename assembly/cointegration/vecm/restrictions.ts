// Maximum likelihood under linear restrictions that all relations share (Johansen and Juselius 1990):
//
//   beta = H phi,    alpha = A psi
//
// The columns of H and A are orthonormal, and those of B span the complement of A. Multiplying R0 = alpha beta' R1 + E
// by B' and by A' gives equations B'R0 that do not correct, and equations A'R0 that do. Given the first, the second are
//
//   A'R0 = psi phi' H'R1 + omega B'R0 + errors,
//
// which is a reduced-rank regression with B'R0 as its other variables. If lambda* are its roots and lambda those of the
// free model, the likelihood ratio statistic at the rank r is
//
//   LR = T sum_{i <= r} log((1 - lambda*_i) / (1 - lambda_i)).
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis, complementOf } from "../../linalg/basis";
import { stack, transpose } from "../../linalg/elementwise";
import { crossProduct, product } from "../../linalg/products";
import { Accuracy } from "../accuracy";
import { ErrorCorrection } from "../error-correction";
import { ReducedRank, traceStatistic } from "../reduced-rank";

/** Returns -T sum_{i <= r} log(1 - lambda_i), twice the log likelihood that r relations add to a model with none. */
function likelihoodGain(regression: ReducedRank, rank: i32, periods: f64): f64 {
  return traceStatistic(regression.varianceRatios(Accuracy.Fast).part(0, rank), 0, periods);
}

@final
export class Restrictions {
  /** H' */
  readonly vectorSpan: Matrix;
  /** A' */
  readonly loadingSpan: Matrix;

  /**
   * The restrictions are onVectors beta = 0 and onLoadings alpha = 0, so `onLoadings` is B'. Either may have no rows.
   */
  constructor(
    readonly onVectors: Matrix,
    readonly onLoadings: Matrix,
  ) {
    this.vectorSpan = complementOf(onVectors);
    this.loadingSpan = complementOf(onLoadings);
  }

  /** Returns LR, which rounding is not allowed to make negative. */
  likelihoodRatio(regression: ReducedRank, rank: i32, periods: f64): f64 {
    const free = likelihoodGain(regression, rank, periods);
    return max(free - likelihoodGain(this.conditionalRegression(regression), rank, periods), 0);
  }

  /** Returns the restricted estimates, with beta not yet normalized. */
  fit(regression: ReducedRank, rank: i32, periods: f64): ErrorCorrection {
    const conditional = this.conditionalRegression(regression);
    // phi' holds the first r canonical vectors, and psi is the regression of A'R0 on phi' H'R1, both given B'R0.
    const phi = conditional.canonicalVectors().rowRange(0, rank);
    const psi = Basis.spanning(product(phi, conditional.r1)).regressRows(conditional.r0.clone());
    // alpha = A psi    (p x r),        beta' = phi' H'    (r x p1)
    const loadings = crossProduct(this.loadingSpan, psi);
    const vectors = product(phi, this.vectorSpan);
    return ErrorCorrection.given(regression, loadings, vectors, periods);
  }

  /** Returns the reduced-rank regression of A'R0 on H'R1, given B'R0. */
  private conditionalRegression(regression: ReducedRank): ReducedRank {
    const others = product(this.onLoadings, regression.r0);
    const regressors = product(this.vectorSpan, regression.r1);
    const outcomes = product(this.loadingSpan, regression.r0);
    const variables = stack(stack(others, regressors), outcomes);
    return <ReducedRank>ReducedRank.of(variables, others.rows, outcomes.rows, Accuracy.Full);
  }
}

/** Returns orthonormal rows K for which K beta = 0 says the same as beta = H phi. The columns of H can be any. */
export function restrictionsOfSpan(h: Dense): Dense {
  return toDense(complementOf(transpose(asMatrix(h))));
}
