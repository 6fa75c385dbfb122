// Reduced-rank regression, which every method for a system of cointegrated series solves. The symbols and the equation
// numbers are those of Cavaliere, Rahbek and Taylor (2010, Section 2), but variables are rows, with time along them.
//
//   Z0 = alpha beta' Z1 + Psi Z2 + E                                  (2)
//   |lambda S11 - S10 S00^-1 S01| = 0,    Sij = Ri Rj' / T            (4)
//
// Z0 holds the p outcomes, Z1 the p1 regressors whose coefficients have a reduced rank, and Z2 the other variables.
// R0 and R1 are the residuals of Z0 and Z1 on Z2, and the roots lambda are their squared canonical correlations.
//
// The moments Sij are not formed, since that would square the condition number of the levels. Everything is read from
// the triangular factor of the variables, in which the rows of Q are orthonormal:
//
//   [Z2]   [L22          ] [Q2]       R1 = L11 Q1
//   [Z1] = [L12  L11     ] [Q1]       R0 = L01 Q1 + L00 Q0
//   [Z0]   [L02  L01  L00] [Q0]
//
// The squared singular values of L00^-1 L01 are then the ratios lambda / (1 - lambda).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { triangularFactor } from "../linalg/basis";
import { logDeterminant } from "../linalg/cholesky";
import { transpose } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { singularValues } from "../linalg/svd";
import { symmetricEigenvalues } from "../linalg/symmetric-eigen";
import { divideByLower, solveLower } from "../linalg/triangular";
import { multiply } from "../linalg/vectors";
import { Accuracy } from "./accuracy";

@final
export class ReducedRank {
  /** `lower` is the factor L, `others` the number of variables in Z2, and `outcomes` the number in Z0. */
  constructor(
    readonly lower: Matrix,
    readonly others: i32,
    readonly outcomes: i32,
  ) {}

  /** Factors the variables Z2, Z1 and Z0, which are stacked in that order. Returns null if they are collinear. */
  static of(variables: Matrix, others: i32, outcomes: i32, accuracy: Accuracy): ReducedRank | null {
    const lower = triangularFactor(variables, accuracy === Accuracy.Full);
    if (lower === null) return null;
    return new ReducedRank(lower, others, outcomes);
  }

  /** The number of variables in Z1. */
  get regressors(): i32 {
    return this.lower.rows - this.others - this.outcomes;
  }

  /** [L11 0], which stands for R1 in any regression since it has the same cross products.    (p1 x (p1 + p)) */
  get r1(): Matrix {
    return this.lower.block(this.others, this.others, this.regressors, this.lower.rows - this.others);
  }

  /** [L01 L00], which stands for R0 in the same way.    (p x (p1 + p)) */
  get r0(): Matrix {
    return this.lower.block(this.lower.rows - this.outcomes, this.others, this.outcomes, this.lower.rows - this.others);
  }

  /** L01, the part of R0 that R1 explains.    (p x p1) */
  get explained(): Matrix {
    return this.r0.block(0, 0, this.outcomes, this.regressors);
  }

  /** L00, for which L00 L00' = E E' at the full rank.    (p x p) */
  get residualFactor(): Matrix {
    return this.r0.block(0, this.regressors, this.outcomes, this.outcomes);
  }

  /**
   * Returns lambda / (1 - lambda), each canonical variate's explained variance over its residual one, largest first.
   */
  varianceRatios(accuracy: Accuracy): Vector {
    // W = L00^-1 L01    (p x p1)
    const whitened = solveLower(this.residualFactor, this.explained.clone());
    if (accuracy === Accuracy.Full) {
      const roots = singularValues(whitened).values;
      return multiply(roots, roots);
    }
    // The eigenvalues of the smaller of W W' and W'W are the same ratios, but rounding can take one below zero.
    const values = symmetricEigenvalues(rowGram(this.outcomes > this.regressors ? transpose(whitened) : whitened));
    for (let i = 0; i < values.length; i++) values.set(i, max(values.get(i), 0));
    return values;
  }

  /**
   * Returns the combinations v'R1 that explain most of M^-1 R0 for a lower triangular metric M, the best first. Each v'
   * is a row, scaled so that v'R1 R1'v = 1.
   */
  vectorsInMetric(metric: Matrix): Matrix {
    // M^-1 L01 = U D V', and the vectors are the rows of V' L11^-1.
    const directions = singularValues(solveLower(metric, this.explained.clone())).right;
    return divideByLower(directions.clone(), this.r1);
  }

  /** Returns the eigenvectors of (4) as rows. The first r of them are the maximum likelihood estimate of beta'. */
  canonicalVectors(): Matrix {
    return this.vectorsInMetric(this.residualFactor);
  }

  /** Returns log |E E'| at the rank r, which is log |L00 L00'| - sum_{i > r} log(1 - lambda_i). */
  logDeterminantAt(rank: i32, varianceRatios: Vector): f64 {
    return logDeterminant(this.residualFactor) + traceStatistic(varianceRatios, rank, 1);
  }
}

/** Q_r = -T sum_{i > r} log(1 - lambda_i), equation (3), which tests the rank r against the full one. */
export function traceStatistic(varianceRatios: Vector, rank: i32, periods: f64): f64 {
  // Each term is log(1 + lambda / (1 - lambda)), which stays accurate for a lambda near zero or one.
  let total: f64 = 0;
  for (let i = varianceRatios.length - 1; i >= rank; i--) total += Math.log1p(varianceRatios.get(i));
  return periods * total;
}

/** Q_{r,max} = -T log(1 - lambda_{r+1}), of Remark 2.1, which tests the rank r against r + 1. */
export function maxEigenStatistic(varianceRatios: Vector, rank: i32, periods: f64): f64 {
  return periods * Math.log1p(varianceRatios.get(rank));
}
