// The estimates of (gamma, beta) and their covariance, in the symbols of system.ts and k-class.ts.
// Given the k-class estimate of beta, gamma is estimated by A_Z (y1 - Y2 beta), where A_Z = (Z'Z)^-1 Z'. So the error
// of all k + g estimates has two parts, which are uncorrelated if the disturbances have equal variances:
//
//   J (the error of b) + [A_Z; 0] u1,    J = [-A_Z Y2; I] diag(units)    ((k + g) x g)
//
// where b is the coefficient in the units of sample.ts, and its error is H^-1 Y2'(P_V - mu M_W) u1 / outcomeUnit.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix, stack, weighColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { difference, multiply, norm } from "../../linalg/vectors";
import { ErrorStructure, robustCovariance, slopesStatistic } from "../covariance";
import { CovarianceKind } from "../kinds";
import { KClass } from "./k-class";
import { IvEstimator } from "./kinds";
import { LeverageTerms, ManyInstrumentVariance } from "./many-instruments";
import { IvModel, IvSample } from "./sample";

export class IvFit {
  /** gamma and then beta    (k + g) */
  coefficients!: Float64Array;
  covariance!: Dense;
  residuals!: Float64Array;
  residualStandardError: f64;
  /** The root of the residuals' sum of squares. */
  residualLength: f64;
  /** The chi-squared form of the test that all slopes are zero. */
  slopesStatistic: f64;
  kappa: f64;
  bandwidth: f64;
  /** As `RobustCovariance` has it. */
  repaired: bool;
  /** Whether a corrected variance was not positive, so that Bekker's covariance stands in. */
  fellBackToBekker: bool;
}

/** J, after a first column of zeros for y1, so that each row is a vector of weights    ((k + g) x (1 + g)) */
function jacobianOf(model: IvModel, sample: IvSample, exogenousInfluence: Matrix): Matrix {
  const g = model.endogenous.rows;
  const onExogenous = rowProducts(exogenousInfluence, asMatrix(model.endogenous));
  const byBeta = stack(scaleMatrix(onExogenous, -1), Matrix.identity(g));
  const jacobian = Matrix.zeros(byBeta.rows, 1 + g);
  weighColumnsInto(jacobian.block(0, 1, byBeta.rows, g), byBeta, sample.units);
  return jacobian;
}

/** A = J H^-1 Y2'(P_V - mu M_W) / outcomeUnit + [A_Z; 0], for which the estimates' error is A u1    ((k + g) x n) */
function influenceOf(sample: IvSample, fit: KClass, jacobian: Matrix, exogenousInfluence: Matrix): Matrix {
  const directions = scaleMatrix(product(jacobian, fit.inverse), 1 / sample.outcomeUnit);
  const influence = Matrix.uninitialized(jacobian.rows, exogenousInfluence.cols);
  for (let i = 0; i < influence.rows; i++)
    influence.row(i).copyFrom(sample.system.kClassInstrument(directions.row(i), fit.mu));
  addMatrix(influence.rowRange(0, exogenousInfluence.rows), 1, exogenousInfluence);
  return influence;
}

/** [Z, P_W Y2]', the regressors of the second stage, whose scores choose a bandwidth    ((k + g) x n) */
function secondStageRegressors(model: IvModel, sample: IvSample): Matrix {
  const q = sample.basis.rows;
  return stack(asMatrix(model.exogenous), product(rowProducts(asMatrix(model.endogenous), q), q));
}

/** `constant` says that the first exogenous regressor is a constant. */
export function instrumentalVariables(model: IvModel, constant: bool, errors: ErrorStructure): IvFit {
  const choice = errors.choice;
  const sample = new IvSample(model);
  const system = sample.system;
  const k = model.exogenous.rows;
  const g = model.endogenous.rows;
  const fit = KClass.of(system, model);

  // beta = leastSquares + units b, and the fit's weights are (1, -b).
  const beta = difference(sample.leastSquares, multiply(sample.units, fit.residualWeights.part(1, g)));
  // The regression of y1 - Y2 beta on Z gives gamma, and leaves u1 in `residuals`.
  const residuals = difference(asVector(model.outcome), applyTransposed(asMatrix(model.endogenous), beta));
  const coefficients = Vector.uninitialized(k + g);
  coefficients.part(0, k).copyFrom(sample.basis.regress(residuals, k));
  coefficients.part(k, g).copyFrom(beta);

  // s^2 = u1'u1 / (n - k - g) for 2SLS, as most programs have it, and u1'u1 / n for the likelihood-based estimators.
  // Davidson and MacKinnon (2008) divide by n for 2SLS too, in equation (4); the t statistic of statistics.ts does so.
  // Every estimator takes the rank of any fixed effects from n, since they can be a large share of the rows.
  const divisor = <f64>(residuals.length - model.absorbed - (model.estimator === IvEstimator.TwoStage ? k + g : 0));
  const variance = fit.residualSquares / divisor;
  const s = sample.outcomeUnit * sqrt(variance);

  const exogenousInfluence = sample.basis.influence(k);
  const jacobian = jacobianOf(model, sample, exogenousInfluence);
  const manyInstruments = choice.kind === CovarianceKind.Bekker || choice.kind === CovarianceKind.Corrected;
  let bandwidth: f64 = 0;
  let repaired = false;
  let fellBackToBekker = false;
  let covariance: Matrix;
  if (choice.kind === CovarianceKind.Classical || manyInstruments) {
    // V = J var(b) J' + s^2 [A_Z A_Z', 0; 0, 0], where the classical var(b) is variance H^-1.
    if (manyInstruments) {
      const ofB = new ManyInstrumentVariance(fit, Matrix.identity(1 + g).rowRange(1, g));
      let corrected: Matrix | null = null;
      if (choice.kind === CovarianceKind.Corrected) {
        corrected = ofB.corrected(system, new LeverageTerms(system.instruments));
        fellBackToBekker = corrected === null;
      }
      covariance = sandwich(jacobian.block(0, 1, k + g, g), corrected === null ? ofB.bekker : corrected);
    } else covariance = scaleMatrix(sandwich(jacobian, fit.inverse), variance);
    addMatrix(covariance.block(0, 0, k, k), s * s, rowGram(exogenousInfluence));
  } else {
    const influence = influenceOf(sample, fit, jacobian, exogenousInfluence);
    const robust = robustCovariance(errors, secondStageRegressors(model, sample), constant, influence, residuals);
    covariance = robust.matrix;
    bandwidth = robust.bandwidth;
    repaired = robust.repaired;
  }
  return {
    coefficients: toArray(coefficients),
    covariance: toDense(covariance),
    residuals: toArray(residuals),
    residualStandardError: s,
    residualLength: norm(residuals),
    slopesStatistic: slopesStatistic(coefficients, covariance, constant),
    kappa: 1 + fit.mu,
    bandwidth,
    repaired,
    fellBackToBekker,
  };
}
