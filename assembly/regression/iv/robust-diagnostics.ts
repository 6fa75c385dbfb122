// The diagnostics of an IV regression under a sandwich covariance, in the symbols of system.ts. Each is a quadratic form
// in some coordinates c = A y, where A has orthonormal rows, with the covariance V of ../covariance.ts:
//
//   first stage       A = Q_V                                 y = y2               residuals M_W y2
//   Kleibergen-Paap   what Q_V adds to the stronger fits      y = Y2 w             residuals M_W Y2 w
//   Wu-Hausman        what P_V Y2 adds to Z and Y2            y = y1               the residuals of that regression
//   Hansen's J        what Q_V adds to P_V Y2                 y = u of 2SLS        residuals u
//
// Here Y2 w is the combination of the regressors that the instruments explain least, and the stronger fits are those of
// the other generalized eigenvectors. The second row is then the rank statistic of Kleibergen and Paap (2006), and the
// last equals the criterion of two-step GMM (Hansen 1982). The first three are Wald statistics with the small-sample
// factors of their own regressions, and J has none.
import { asMatrix, asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, complementOf } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, innerProduct, stack, trace } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { generalizedEigen, symmetricEigenvalues } from "../../linalg/symmetric-eigen";
import { dot } from "../../linalg/vectors";
import { inverseForm } from "../../statistics/wald";
import { CovarianceChoice, ErrorStructure, RobustCovariance, robustCovariance, smallSampleFactor } from "../covariance";
import { KClass } from "./k-class";
import { IvModel, IvSample } from "./sample";
import { IvSystem } from "./system";

/** A statistic is NaN if its covariance is singular. */
export class RobustIvDiagnostics {
  /** c'V^-1 c / (l - k) for each endogenous regressor. */
  firstStageF!: Float64Array;
  /** c'c / tr V for each, the effective F of Montiel Olea and Pflueger (2013). */
  effectiveF!: Float64Array;
  /** For each, tr(V^2) / tr(V)^2 and the largest eigenvalue of V over tr V, which give the effective degrees of freedom. */
  squaredShares!: Float64Array;
  largestShares!: Float64Array;
  /** The rank statistic over l - k. */
  kleibergenPaap: f64;
  /** In its F form. */
  wuHausman: f64;
  hansen: f64;
}

/** A regression in which the last coordinates are tested. */
@final
class TestedRegression {
  /** `regressors` and `constant` choose a bandwidth, and `q` is their orthonormal basis. */
  constructor(
    private readonly errors: ErrorStructure,
    private readonly regressors: Matrix,
    private readonly constant: bool,
    private readonly q: Matrix,
    private readonly tested: i32,
  ) {}

  /** Returns V. If a two-way V is not positive definite, the intersection is not subtracted, which leaves a larger one. */
  covariance(residuals: Vector): Matrix {
    const choice = this.errors.choice;
    const further = this.errors.furtherClusters;
    const robust = this.sandwich(choice, further, residuals);
    if (further.length === 0 || (!robust.repaired && new Cholesky(robust.matrix).ok)) return robust.matrix;
    const second: CovarianceChoice = {
      kind: choice.kind,
      clusters: further[0],
      kernel: choice.kernel,
      rule: choice.rule,
      bandwidth: choice.bandwidth,
      prewhiten: choice.prewhiten,
    };
    return addMatrix(this.sandwich(choice, [], residuals).matrix, 1, this.sandwich(second, [], residuals).matrix);
  }

  /** The coordinates that are not tested matter only to the VAR that prewhitens, and to the small-sample factor. */
  private sandwich(choice: CovarianceChoice, furtherClusters: Int32Array[], residuals: Vector): RobustCovariance {
    const skipped = choice.prewhiten ? 0 : this.q.rows - this.tested;
    const countedEffects = this.errors.countedEffects + skipped;
    const errors: ErrorStructure = { choice, furtherClusters, periods: this.errors.periods, countedEffects };
    const influence = this.q.rowRange(skipped, this.q.rows - skipped);
    const robust = robustCovariance(errors, this.regressors, this.constant, influence, residuals);
    const first = influence.rows - this.tested;
    robust.matrix = robust.matrix.block(first, first, this.tested, this.tested).clone();
    return robust;
  }
}

/** Returns c'V^-1 c for the part of the coordinates c that is orthogonal to the rows of `known`. */
function formBeyond(known: Matrix, c: Vector, v: Matrix): f64 {
  const directions = complementOf(known);
  return directions.rows > 0 ? inverseForm(apply(directions, c), sandwich(directions, v)) : NaN;
}

function kleibergenPaap(system: IvSystem, reducedForm: TestedRegression): f64 {
  const g = system.pV.rows - 1;
  // The rows are the weights of the combinations of Y2, from the best explained to the least.
  const total = new Cholesky(addMatrix(system.pV.block(1, 1, g, g).clone(), 1, system.mW.block(1, 1, g, g)));
  const combinations = Matrix.zeros(g, 1 + g);
  combinations.block(0, 1, g, g).copyFrom(generalizedEigen(system.pV.block(1, 1, g, g).clone(), total).vectors);
  const fits = product(combinations, system.coordinates);
  const v = reducedForm.covariance(system.residuals(combinations.row(g - 1)));
  return formBeyond(fits.rowRange(0, g - 1), fits.row(g - 1), v) / <f64>fits.cols;
}

function wuHausman(model: IvModel, sample: IvSample, constant: bool, errors: ErrorStructure): f64 {
  const q = sample.basis.rows;
  const structural = stack(asMatrix(model.exogenous), asMatrix(model.endogenous));
  const regressors = stack(structural, product(rowProducts(asMatrix(model.endogenous), q), q));
  // A regressor that the instruments fit exactly adds nothing to the basis.
  const basis = Basis.spanning(regressors);
  const tested = basis.size - structural.rows;
  if (tested <= 0) return NaN;
  const residuals = asVector(model.outcome).clone();
  const c = basis.removeFrom(residuals).part(structural.rows, tested);
  const v = new TestedRegression(errors, regressors, constant, basis.rows, tested).covariance(residuals);
  return inverseForm(c, v) / <f64>tested;
}

function hansen(system: IvSystem, reducedForm: TestedRegression): f64 {
  const weights = new KClass(system, 0).residualWeights;
  const fits = system.coordinates.rowRange(1, weights.length - 1);
  return formBeyond(fits, applyTransposed(system.coordinates, weights), reducedForm.covariance(system.values(weights)));
}

/** `constant` says that the first exogenous regressor is a constant. */
export function diagnoseIvRobustly(model: IvModel, constant: bool, errors: ErrorStructure): RobustIvDiagnostics {
  const sample = new IvSample(model);
  const system = sample.system;
  const g = model.endogenous.rows;
  const excluded = model.instruments.rows;
  const instruments = stack(asMatrix(model.exogenous), asMatrix(model.instruments));
  const reducedForm = new TestedRegression(errors, instruments, constant, sample.basis.rows, excluded);
  const firstStageF = new Float64Array(g);
  const effectiveF = new Float64Array(g);
  const squaredShares = new Float64Array(g);
  const largestShares = new Float64Array(g);
  for (let j = 0; j < g; j++) {
    const c = system.coordinates.row(1 + j);
    const v = reducedForm.covariance(system.residuals(Matrix.identity(1 + g).row(1 + j)));
    const total = trace(v);
    firstStageF[j] = inverseForm(c, v) / <f64>excluded;
    effectiveF[j] = dot(c, c) / total;
    squaredShares[j] = total > 0 ? innerProduct(v, v) / (total * total) : 1;
    largestShares[j] = total > 0 ? symmetricEigenvalues(v).get(0) / total : 1;
  }
  const overidentified = excluded > g;
  const factor = smallSampleFactor(errors, model.outcome.length, instruments.rows);
  return {
    firstStageF,
    effectiveF,
    squaredShares,
    largestShares,
    kleibergenPaap: g > 1 ? kleibergenPaap(system, reducedForm) : firstStageF[0],
    wuHausman: wuHausman(model, sample, constant, errors),
    hansen: overidentified ? factor * hansen(system, reducedForm) : NaN,
  };
}
