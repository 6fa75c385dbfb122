// The estimators of a complete panel's factors that Ng and Scanlan (2023, section 3 and appendix A) compare:
//   X = L'F + E,
// where the N standardized series are the rows of X (N x T), the r factors are the rows of F (r x T), the loadings L
// are r x N (the paper's Lambda'), and the errors have the diagonal covariance Phi. All estimators start from principal
// components (PC), with F F' / T = I and Phi from the residuals. The others then weigh the series by their precisions:
//   GLS           F = (L Phi^-1 L')^-1 L Phi^-1 X          equation 3
//   projection    F = (I + L Phi^-1 L')^-1 L Phi^-1 X      equation 5, with Sigma_F = I
// PC-GLS-h and the projection use the components' L and Phi. PC-GLS-har first estimates L again under AR(1) errors
// (equation 9), and MLE-h takes L and Phi from Gaussian factor analysis. PC-KS is in estimate-factors.ts.
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Components } from "../../factor/components/drawn-components";
import { Basis } from "../../linalg/basis";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, innerProduct, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowProducts, rowSquares } from "../../linalg/long-rows";
import { combineRows } from "../../linalg/row-combinations";
import { addScaled, dot, multiply, scale } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { lagged } from "../../statistics/lags";
import { FactorEstimator } from "./kinds";

/**
 * The floor on a standardized series' error variance. It keeps a series that is fitted exactly from taking all the
 * weight.
 */
const LEAST_VARIANCE: f64 = 1e-4;
/** An estimated AR(1) coefficient is cut off here, so that the errors have a stationary variance. */
const LARGEST_RHO: f64 = 0.99;
/**
 * Factor analysis ends when an iteration gains less log-likelihood than this for each value of X, or after this many.
 */
const GAIN_PER_VALUE: f64 = 1e-8;
const MAX_ITERATIONS = 5000;
/** The prior precision of a factor: none for GLS, and one for the projection. */
const FLAT_PRIOR: f64 = 0;
const UNIT_PRIOR: f64 = 1;

function floorVariances(variances: Vector): Vector {
  for (let i = 0; i < variances.length; i++) variances.set(i, max(variances.get(i), LEAST_VARIANCE));
  return variances;
}

/** The least-squares rho of e(t) = rho e(t - 1) + shock, with no constant. */
export function autoregressiveSlope(e: Vector): f64 {
  const past = e.part(0, e.length - 1);
  const squares = dot(past, past);
  if (!(squares > 0)) return 0;
  return max(min(dot(e.part(1, past.length), past) / squares, LARGEST_RHO), -LARGEST_RHO);
}

/** The factors of each period by weighted regression on the loadings. */
@final
class Scores {
  /** M = L Phi^-1 L' + prior I (r x r) */
  readonly information: Cholesky;
  /** L Phi^-1 X (r x T) */
  readonly weighted: Matrix;
  /** F = M^-1 L Phi^-1 X (r x T) */
  readonly factors: Matrix;

  constructor(x: Matrix, loadings: Matrix, variances: Vector, prior: f64) {
    const precisions = Vector.uninitialized(x.rows);
    for (let i = 0; i < x.rows; i++) precisions.set(i, 1 / variances.get(i));
    const weights = weighColumns(loadings, precisions);
    const information = new Cholesky(addToDiagonal(rowProducts(weights, loadings), prior));
    const weighted = combineRows(weights, x);
    this.information = information;
    this.weighted = weighted;
    this.factors = information.solve(weighted.clone());
  }
}

/** EM for x(t) ~ N(0, L'L + Phi). The parameters are the r rows of L, and then a row with the diagonal of Phi. */
class FactorAnalysis extends EmSteps {
  constructor(
    private readonly x: Matrix,
    /** The diagonal of X X'. */
    private readonly squares: Vector,
  ) {
    super();
  }

  step(all: Vector, next: Vector): f64 {
    const x = this.x;
    const periods = <f64>x.cols;
    const r = all.length / x.rows - 1;
    const current = Matrix.over(all, r + 1, x.rows);
    const variances = current.row(r);

    // E-step: given X, the factors have the mean F of the projection, and in each period the covariance M^-1.
    const scores = new Scores(x, current.rowRange(0, r), variances, UNIT_PRIOR);
    // By Woodbury's identity, minus twice the log-likelihood is
    //   T log |M| - tr((L Phi^-1 X)'F) + sum over i of (T log(2 pi phi_i) + x_i'x_i / phi_i).
    let deviance = periods * logDeterminant(scores.information.lower) - innerProduct(scores.weighted, scores.factors);
    for (let i = 0; i < x.rows; i++)
      deviance += periods * (LOG_TWO_PI + Math.log(variances.get(i))) + this.squares.get(i) / variances.get(i);

    // M-step: L <- (F F' + T M^-1)^-1 F X'    (r x N)
    const updated = Matrix.over(next, r + 1, x.rows);
    const cross = rowProducts(scores.factors, x);
    const moments = addMatrix(rowGram(scores.factors), periods, scores.information.inverse());
    new Cholesky(moments).solve(updated.rowRange(0, r).copyFrom(cross));
    // Phi <- diag(X X' - L'F X') / T    (N)
    const updatedVariances = updated.row(r).copyFrom(this.squares);
    for (let k = 0; k < r; k++) addScaled(updatedVariances, -1, multiply(updated.row(k), cross.row(k)));
    floorVariances(scale(updatedVariances, 1 / periods));
    return scores.information.ok && isFinite(deviance) ? -0.5 * deviance : -Infinity;
  }
}

/** Returns x(t) - rho x(t - 1), from the second period on. */
function quasiDifferences(x: Matrix, rho: f64): Matrix {
  return addMatrix(lagged(x, 1, 0).clone(), -rho, lagged(x, 1, 1));
}

/**
 * Equation 9: each series' loadings become those of its regression on the factors, with both sides quasi-differenced.
 */
function refitLoadings(loadings: Matrix, x: Matrix, factors: Matrix, residuals: Matrix): void {
  for (let i = 0; i < x.rows; i++) {
    const rho = autoregressiveSlope(residuals.row(i));
    const basis = Basis.spanning(quasiDifferences(factors, rho));
    if (basis.size === factors.rows)
      loadings.setColumn(i, basis.regress(quasiDifferences(x.rowRange(i, 1), rho).row(0)));
  }
}

@final
export class StaticFactors {
  constructor(
    /** F, L and the diagonal of Phi. */
    readonly factors: Matrix,
    readonly loadings: Matrix,
    readonly variances: Vector,
  ) {}

  /**
   * X must have a rank of at least `count`. For PC-KS this returns the principal components, from which that starts.
   */
  static of(x: Matrix, count: i32, estimator: FactorEstimator): StaticFactors {
    const components = Components.ofSample(x, count);
    const residuals = components.residuals();
    // L and Phi are views of one matrix, which factor analysis improves in place.
    const parameters = Matrix.uninitialized(count + 1, x.rows);
    const loadings = parameters.rowRange(0, count).copyFrom(components.loadings);
    const variances = floorVariances(scale(parameters.row(count).copyFrom(rowSquares(residuals)), 1 / <f64>x.cols));
    if (estimator === FactorEstimator.Components || estimator === FactorEstimator.Kalman)
      return new StaticFactors(components.factors, loadings, variances);
    if (estimator === FactorEstimator.Likelihood)
      new FactorAnalysis(x, rowSquares(x)).climb(
        parameters.flat(),
        GAIN_PER_VALUE * <f64>(x.rows * x.cols),
        MAX_ITERATIONS,
      );
    if (estimator === FactorEstimator.GlsAutoregressive) refitLoadings(loadings, x, components.factors, residuals);
    const prior = estimator === FactorEstimator.Projection ? UNIT_PRIOR : FLAT_PRIOR;
    return new StaticFactors(new Scores(x, loadings, variances, prior).factors, loadings, variances);
  }
}
