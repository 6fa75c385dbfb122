// The estimates of the FAVAR of Yamamoto (2017), and measures of how well its shocks are identified. The model is stated in
// favar-model.ts, and the matrices B, M and C in favar-shocks.ts.
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { product } from "../../linalg/products";
import { singularValues } from "../../linalg/svd";
import { dot, norm, scale, sum } from "../../linalg/vectors";
import { largestRoot } from "../../statistics/companion";
import { DynamicsRecord } from "../../timeseries/dynamics";
import { FavarModel, FavarSample } from "./favar-model";
import { favarImpact, restrictedEffects } from "./favar-shocks";

/** Lengths count as at least this, so that a row of zeros is not divided by zero. */
const LEAST_LENGTH: f64 = 1e-300;

export class FavarRecord {
  /** g    (k x T) */
  factors!: Dense;
  dynamics!: DynamicsRecord;
  /** Lambda and the own-lag coefficients rho, with a row for each series. */
  loadings!: Dense;
  ownLagCoefficients!: Dense;
  /** The share of each series' variance that its equation explains. */
  explained!: Float64Array;
  /** B and Lambda B. They have no rows if the shocks are not identified. */
  impact!: Dense;
  seriesImpact!: Dense;
  /** The condition number of M C once its rows have unit length. It is large if the anchors move alike. */
  conditionNumber: f64;
  largestRoot: f64;
}

/** The ratio of the extreme singular values, after the rows are scaled in place to unit length. */
function conditionNumberOf(effects: Matrix): f64 {
  for (let j = 0; j < effects.rows; j++) scale(effects.row(j), 1 / max(norm(effects.row(j)), LEAST_LENGTH));
  const values = singularValues(effects).values;
  return values.get(0) / values.get(effects.rows - 1);
}

/** Returns null if the data are collinear. */
export function fitFavar(model: FavarModel): FavarRecord | null {
  const sample = FavarSample.of(model);
  if (sample === null) return null;
  const fit = sample.fit;
  const x = sample.series;
  const dynamics = fit.autoregression.dynamics;
  const equations = fit.equations;
  const k = fit.factors.rows;
  // 1 - u_i'u_i / x_i'x_i, with x_i centered over the periods that have errors, which are those after the first m.
  const errors = fit.residuals(model, x);
  const explained = new Float64Array(x.rows);
  for (let i = 0; i < x.rows; i++) {
    const outcome = x.row(i).part(model.ownLags, errors.cols);
    const total = sum(outcome);
    explained[i] = 1 - dot(errors.row(i), errors.row(i)) / (dot(outcome, outcome) - (total * total) / <f64>errors.cols);
  }
  const impact = favarImpact(model, dynamics, equations);
  return {
    factors: toDense(fit.factors),
    dynamics: dynamics.toRecord(),
    loadings: toDense(equations.loadings),
    ownLagCoefficients: toDense(equations.coefficients.block(0, 1 + k, x.rows, model.ownLags)),
    explained,
    impact: toDense(impact === null ? Matrix.zeros(0, k) : impact),
    seriesImpact: toDense(impact === null ? Matrix.zeros(0, k) : product(equations.loadings, impact)),
    conditionNumber: conditionNumberOf(restrictedEffects(model, dynamics, equations)),
    largestRoot: largestRoot(dynamics.slopes),
  };
}
