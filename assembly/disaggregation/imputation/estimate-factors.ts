// The entry to the estimators of static-factors.ts, and PC-KS (Doz, Giannone and Reichlin 2011; Ng and Scanlan 2023,
// equation 4 and appendix A). PC-KS fits a VAR to the principal components, keeps their L and Phi, and runs the Kalman
// smoother once. That gives the projection of the factors on all periods of the panel. The last factor of the paper's
// equation 4 is printed with Phi, where it needs Phi^-1.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { FilterPass } from "../../statespace/filter";
import { smoothMeans } from "../../statespace/smoother";
import { startingParameters } from "./joint-imputation";
import { JointModel } from "./joint-model";
import { ErrorForm, FactorEstimator } from "./kinds";
import { StaticFactors } from "./static-factors";

/** The model is the joint one, with a target that is never observed. */
function smoothedFactors(x: Matrix, components: StaticFactors, lags: i32): Matrix {
  const r = components.factors.rows;
  const model = new JointModel(x, Vector.uninitialized(x.cols).fill(NaN), r, lags, ErrorForm.White);
  const space = model.forSmoothing(startingParameters(model, components));
  return transpose(smoothMeans(new FilterPass(space))).rowRange(0, r);
}

export class FactorsAndLoadings {
  /** A row for each factor. */
  factors!: Dense;
  /** A row for each series. */
  loadings!: Dense;
  variances!: Float64Array;
}

/** The series are standardized rows, with a rank of at least `count`. `lags` is the order of the VAR of PC-KS. */
export function estimateStaticFactors(
  series: Dense,
  count: i32,
  estimator: FactorEstimator,
  lags: i32,
): FactorsAndLoadings {
  const x = asMatrix(series);
  const fit = StaticFactors.of(x, count, estimator);
  return {
    factors: toDense(estimator === FactorEstimator.Kalman ? smoothedFactors(x, fit, lags) : fit.factors),
    loadings: toDense(transpose(fit.loadings)),
    variances: toArray(fit.variances),
  };
}
