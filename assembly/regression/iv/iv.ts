import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, scaleMatrix, stack, weighColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { difference, dot, multiply } from "../../linalg/vectors";
import { Restricted } from "../../statistics/residual-tests";
import { CovarianceChoice, chooseBandwidth, sandwichCovariance } from "../covariance";
import { CovarianceKind } from "../kinds";
import { KClass, kClassShift, smallestRoot } from "./k-class";
import { IvEstimator } from "./kinds";
import { Imbalance, ManyInstrumentVariance } from "./many-instruments";
import { IvModel, IvSample } from "./sample";
import { IvSystem } from "./system";

export class IvDiagnostics {
  /** For each endogenous regressor: its partial R^2, and the correlation of its first-stage errors with the residuals. */
  partialRSquared!: Float64Array;
  correlations!: Float64Array;
  /** The least ratio of explained to unexplained variation in any combination of the regressors. */
  weakestRatio: f64;
  sargan: f64;
  wuHausman!: Restricted;
}

/** The exogenous coefficients come first. */
export class IvFit {
  coefficients!: Float64Array;
  covariance!: Dense;
  residuals!: Float64Array;
  residualDeviation: f64;
  kappa: f64;
  bandwidth: f64;
  /** Whether a corrected variance was negative, so that Bekker's stands in. */
  fellBack: bool;
}

/** Wu's F for adding the first-stage fits to least squares. */
function wuHausman(system: IvSystem): Restricted {
  const size = system.p.rows;
  const units = Matrix.identity(size);
  const basis = new Basis(2 * size, system.instruments.q.cols);
  for (let j = 1; j < size; j++) basis.add(system.combine(units.row(j), 1));
  for (let j = 1; j < size; j++) basis.add(system.combine(units.row(j), 0));
  const restrictions = basis.size - (size - 1);
  const y = system.combine(units.row(0), 1);
  const gained = basis.removeFrom(y).part(size - 1, restrictions);
  const degrees = <f64>(y.length - system.instruments.exogenous - basis.size);
  return {
    statistic: degrees > 0 ? (dot(gained, gained) * degrees) / (dot(y, y) * <f64>restrictions) : NaN,
    restrictions,
  };
}

export function diagnoseIv(model: IvModel): IvDiagnostics {
  const system = new IvSample(model).system;
  const k = model.endogenous.rows;
  const twoStage = new KClass(system, 0);
  const fit = new KClass(system, kClassShift(system, model.estimator, model.fuller));
  const correlations = apply(system.m, fit.residual).part(1, k);
  for (let j = 0; j < k; j++) correlations.set(j, correlations.get(j) / sqrt(fit.squares * system.m.get(1 + j, 1 + j)));
  return {
    partialRSquared: toArray(system.p.diagonal().part(1, k)),
    correlations: toArray(correlations),
    weakestRatio: smallestRoot(system.p.block(1, 1, k, k), system.m.block(1, 1, k, k)),
    sargan: (system.instruments.observations * twoStage.explained) / twoStage.squares,
    wuHausman: wuHausman(system),
  };
}

/** `constant` says whether the first exogenous regressor is one. */
export function instrumentalVariables(model: IvModel, constant: bool, choice: CovarianceChoice): IvFit {
  const sample = new IvSample(model);
  const system = sample.system;
  const x = asMatrix(model.endogenous);
  const k = x.rows;
  const exogenous = model.exogenous.rows;
  const fit = new KClass(system, kClassShift(system, model.estimator, model.fuller));
  const beta = difference(sample.origins, multiply(sample.units, fit.residual.part(1, k)));
  const residuals = difference(asVector(model.outcome), applyTransposed(x, beta));
  const coefficients = Vector.uninitialized(exogenous + k);
  coefficients.part(0, exogenous).copyFrom(sample.basis.regress(residuals, exogenous));
  coefficients.part(exogenous, k).copyFrom(beta);

  // How all coefficients move with those of the system; the exogenous ones also have an error of their own.
  const ownInfluence = sample.basis.influence(exogenous);
  const fromBeta = stack(scaleMatrix(rowProducts(ownInfluence, x), -1), Matrix.identity(k));
  const contrasts = Matrix.zeros(exogenous + k, 1 + k);
  weighColumnsInto(contrasts.block(0, 1, exogenous + k, k), fromBeta, sample.units);

  const divisor = <f64>(x.cols - (model.estimator === IvEstimator.TwoStage ? exogenous + k : 0));
  const deviation = sample.outcomeUnit * sqrt(fit.squares / divisor);
  let bandwidth: f64 = 0;
  let fellBack = false;
  let covariance: Matrix;
  if (
    choice.kind === CovarianceKind.Classical ||
    choice.kind === CovarianceKind.Bekker ||
    choice.kind === CovarianceKind.Corrected
  ) {
    covariance = scaleMatrix(sandwich(contrasts, fit.inverse), fit.squares / divisor);
    if (choice.kind !== CovarianceKind.Classical) {
      const variance = new ManyInstrumentVariance(fit, Matrix.identity(1 + k).rowRange(1, k));
      let chosen: Matrix | null = null;
      if (choice.kind === CovarianceKind.Corrected)
        chosen = variance.corrected(system, new Imbalance(system.instruments));
      fellBack = choice.kind === CovarianceKind.Corrected && chosen === null;
      covariance = sandwich(contrasts.block(0, 1, exogenous + k, k), chosen === null ? variance.bekker : chosen);
    }
    addMatrix(covariance.block(0, 0, exogenous, exogenous), deviation * deviation, rowGram(ownInfluence));
  } else {
    const directions = scaleMatrix(product(contrasts, fit.inverse), 1 / sample.outcomeUnit);
    const influence = Matrix.uninitialized(exogenous + k, x.cols);
    for (let i = 0; i < influence.rows; i++) influence.row(i).copyFrom(system.combine(directions.row(i), -fit.mu));
    addMatrix(influence.rowRange(0, exogenous), 1, ownInfluence);
    const firstStage = product(rowProducts(x, sample.basis.rows), sample.basis.rows);
    bandwidth = chooseBandwidth(choice, stack(asMatrix(model.exogenous), firstStage), constant, residuals);
    covariance = sandwichCovariance(choice, bandwidth, influence, residuals);
  }
  return {
    coefficients: toArray(coefficients),
    covariance: toDense(covariance),
    residuals: toArray(residuals),
    residualDeviation: deviation,
    kappa: 1 + fit.mu,
    bandwidth,
    fellBack,
  };
}
