// Generalized least squares on the totals (Chow and Lin 1971; Ng and Scanlan 2023, section 4.1, equation 6). With C the
// matrix that sums over runs, Y the totals less those of the offsets, and V the covariance of the weighted errors:
//   Y = C X'b + C u,    W = C V C',    b = (X C'W^-1 C X')^-1 X C'W^-1 Y.
// W is never formed. The Kalman filter of cumulated-model.ts turns totals into innovations v with the variances F, and
// v / sqrt(F) is W^(-1/2) times the totals. The totals of each regressor pass through the same filter, and b is the
// ordinary regression of the one whitened series on the others.
import { asMatrix, asVector } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addScaled, dot } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { CumulatedModel, runningSums, Totals } from "./cumulated-model";

/**
 * Filters the totals of each regressor, and last Y. The gains do not depend on the data, so all share the first pass's.
 */
function filterTotals(space: StateSpace, totals: Totals): FilterPass[] {
  const x = asMatrix(totals.regressors);
  const y = addScaled(asVector(totals.values).clone(), -1, runningSums(totals.carries, asVector(totals.offsets)));
  const passes: FilterPass[] = [];
  for (let j = 0; j <= x.rows; j++) {
    const sums = j < x.rows ? runningSums(totals.carries, x.row(j)) : y;
    passes.push(new FilterPass(space.withData(Matrix.over(sums, sums.length, 1)), j > 0 ? passes[0].steps : null));
  }
  return passes;
}

@final
export class TotalsRegression {
  private constructor(
    /** b */
    readonly coefficients: Vector,
    /** The lower triangular L with L L' = X C'W^-1 C X' (k x k). */
    readonly lower: Matrix,
    /** The generalized sum of squares e'W^-1 e of the residuals e = Y - C X'b. */
    readonly squares: f64,
    /** The number of totals, less the d that a diffuse start uses up. */
    readonly count: f64,
    /** log |W|, over the totals that are counted. */
    private readonly logDeterminant: f64,
    /** The filter's pass over each regressor's totals, and last over Y. */
    readonly passes: FilterPass[],
  ) {}

  /** Returns null if the errors are not stationary, or if the regressors' totals are collinear. */
  static of(model: CumulatedModel): TotalsRegression | null {
    const space = model.toStateSpace(new Int32Array(0));
    if (space === null) return null;
    const k = model.totals.regressors.rows;
    const passes = filterTotals(space, model.totals);
    const whitened = Matrix.uninitialized(k + 1, space.periods);
    let count = 0;
    let logDeterminant: f64 = 0;
    for (let t = 0; t < space.periods; t++) {
      const step = passes[0].steps[t];
      // A total that serves to fix a diffuse level has an infinite F, and is left out.
      if (step.gains.rows === 0 || step.precisions.get(0) === 0) continue;
      // log |W| = sum of log F
      logDeterminant += step.logNormalizer - LOG_TWO_PI;
      for (let j = 0; j <= k; j++)
        whitened.set(j, count, passes[j].innovations.get(t, 0) * sqrt(step.precisions.get(0)));
      count++;
    }
    const basis = Basis.spanning(whitened.block(0, 0, k, count));
    if (basis.size < k) return null;
    const residuals = whitened.row(k).part(0, count);
    const coefficients = basis.regress(residuals);
    return new TotalsRegression(coefficients, basis.lower, dot(residuals, residuals), count, logDeterminant, passes);
  }

  /** The log-likelihood with b and the variance of the shocks, s^2 = e'W^-1 e / count, concentrated out. */
  get logLikelihood(): f64 {
    return -0.5 * (this.count * (LOG_TWO_PI + 1 + Math.log(this.squares / this.count)) + this.logDeterminant);
  }
}
