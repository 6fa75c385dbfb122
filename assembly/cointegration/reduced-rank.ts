// The one reduced-rank regression: outcomes R0 on regressors R1, both less their regression on other variables.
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

@final
export class ReducedRank {
  /** `lower` is the triangular factor of the other variables, the regressors and the outcomes, in that order. */
  constructor(
    readonly lower: Matrix,
    readonly others: i32,
    readonly outcomes: i32,
  ) {}

  /** Null if the variables are collinear. */
  static of(variables: Matrix, others: i32, outcomes: i32, exact: bool): ReducedRank | null {
    const lower = triangularFactor(variables, exact);
    if (lower === null) return null;
    return new ReducedRank(lower, others, outcomes);
  }

  get regressors(): i32 {
    return this.lower.rows - this.others - this.outcomes;
  }

  /** R1 and R0, as short rows with the same cross products. */
  get r1(): Matrix {
    return this.lower.block(this.others, this.others, this.regressors, this.lower.rows - this.others);
  }

  get r0(): Matrix {
    return this.lower.block(this.lower.rows - this.outcomes, this.others, this.outcomes, this.lower.rows - this.others);
  }

  /** The part of R0 that R1 explains, and the triangular factor of the rest. */
  get explained(): Matrix {
    return this.r0.block(0, 0, this.outcomes, this.regressors);
  }

  get errors(): Matrix {
    return this.r0.block(0, this.regressors, this.outcomes, this.outcomes);
  }

  /** lambda / (1 - lambda) for the squared canonical correlations lambda, largest first. `exact` keeps the small ones accurate. */
  odds(exact: bool): Vector {
    const whitened = solveLower(this.errors, this.explained.clone());
    if (exact) {
      const roots = singularValues(whitened).values;
      return multiply(roots, roots);
    }
    const values = symmetricEigenvalues(rowGram(this.outcomes > this.regressors ? transpose(whitened) : whitened));
    for (let i = 0; i < values.length; i++) values.set(i, max(values.get(i), 0));
    return values;
  }

  /**
   * The combinations of R1 that explain most of metric^-1 R0, as rows of unit length in the data, best first.
   * Maximum likelihood has the errors' own factor as its metric.
   */
  vectors(metric: Matrix): Matrix {
    const directions = singularValues(solveLower(metric, this.explained.clone())).right;
    return divideByLower(directions.clone(), this.r1);
  }

  /** The log determinant of the residuals' cross products at a rank. */
  logDeterminantAt(rank: i32, odds: Vector): f64 {
    return logDeterminant(this.errors) + traceOf(odds, rank, 1);
  }
}

/** Johansen's statistic of a rank against the full one. */
export function traceOf(odds: Vector, rank: i32, periods: f64): f64 {
  let total: f64 = 0;
  for (let i = odds.length - 1; i >= rank; i--) total += Math.log1p(odds.get(i));
  return periods * total;
}
