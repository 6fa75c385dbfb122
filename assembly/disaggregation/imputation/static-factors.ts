// The estimators of a complete panel's factors that Ng and Scanlan (2023) compare. Series and factors are rows.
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

/** Of a standardized series' errors. */
const LEAST_VARIANCE: f64 = 1e-4;

export function floored(variances: Vector): Vector {
  for (let i = 0; i < variances.length; i++) variances.set(i, max(variances.get(i), LEAST_VARIANCE));
  return variances;
}

/** The slope of a series with no mean on its last value. */
export function firstSlope(e: Vector): f64 {
  const past = e.part(0, e.length - 1);
  return dot(past, past) > 0 ? max(min(dot(e.part(1, past.length), past) / dot(past, past), 0.99), -0.99) : 0;
}

/** (L W L' + prior I)^-1 L W x, where W is the errors' precision. */
@final
class Scores {
  readonly information: Cholesky;
  readonly weighted: Matrix;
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

/** Its parameters are the loadings, and then the variances. */
class FactorAnalysis extends EmSteps {
  constructor(
    private readonly x: Matrix,
    private readonly squares: Vector,
  ) {
    super();
  }

  step(all: Vector, next: Vector): f64 {
    const x = this.x;
    const periods = <f64>x.cols;
    const now = Matrix.over(all, all.length / x.rows, x.rows);
    const r = now.rows - 1;
    const scores = new Scores(x, now.rowRange(0, r), now.row(r), 1);
    let deviance = periods * logDeterminant(scores.information.lower) - innerProduct(scores.weighted, scores.factors);
    for (let i = 0; i < x.rows; i++)
      deviance += periods * (LOG_TWO_PI + Math.log(now.get(r, i))) + this.squares.get(i) / now.get(r, i);
    const cross = rowProducts(scores.factors, x);
    const found = Matrix.over(next, r + 1, x.rows);
    new Cholesky(addMatrix(rowGram(scores.factors), periods, scores.information.inverse())).solve(
      found.rowRange(0, r).copyFrom(cross),
    );
    found.row(r).copyFrom(this.squares);
    for (let k = 0; k < r; k++) addScaled(found.row(r), -1, multiply(found.row(k), cross.row(k)));
    floored(scale(found.row(r), 1 / periods));
    return scores.information.ok && isFinite(deviance) ? -0.5 * deviance : -Infinity;
  }
}

@final
export class StaticFactors {
  constructor(
    readonly factors: Matrix,
    readonly loadings: Matrix,
    readonly variances: Vector,
  ) {}

  /** For data that have the rank. The Kalman estimator starts from components, which this gives for it. */
  static of(x: Matrix, count: i32, estimator: FactorEstimator): StaticFactors {
    const components = Components.ofSample(x, count);
    const residuals = components.residuals();
    const found = Matrix.uninitialized(count + 1, x.rows);
    const loadings = found.rowRange(0, count).copyFrom(components.loadings);
    const variances = floored(scale(found.row(count).copyFrom(rowSquares(residuals)), 1 / <f64>x.cols));
    if (estimator === FactorEstimator.Components || estimator === FactorEstimator.Kalman)
      return new StaticFactors(components.factors, loadings, variances);
    if (estimator === FactorEstimator.Likelihood)
      new FactorAnalysis(x, rowSquares(x)).climb(found.flat(), 1e-8 * <f64>(x.rows * x.cols), 5000);
    for (let i = 0; estimator === FactorEstimator.GlsAutoregressive && i < x.rows; i++) {
      const rho = firstSlope(residuals.row(i));
      const basis = Basis.spanning(quasiDifferences(components.factors, rho));
      if (basis.size === count) loadings.setColumn(i, basis.regress(quasiDifferences(x.rowRange(i, 1), rho).row(0)));
    }
    return new StaticFactors(
      new Scores(x, loadings, variances, f64(estimator === FactorEstimator.Projection)).factors,
      loadings,
      variances,
    );
  }
}

function quasiDifferences(x: Matrix, rho: f64): Matrix {
  return addMatrix(lagged(x, 1, 0).clone(), -rho, lagged(x, 1, 1));
}
