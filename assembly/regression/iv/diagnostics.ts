// The strength and the validity of the instruments, and the endogeneity of the regressors, in the symbols of
// system.ts. Every statistic here assumes independent disturbances with equal variances.
import { toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { apply } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";
import { Restricted } from "../../statistics/residual-tests";
import { KClass, smallestRoot } from "./k-class";
import { IvModel, IvSample } from "./sample";
import { IvSystem } from "./system";

/** Each array has an element for each endogenous regressor y2. */
export class IvDiagnostics {
  /** R^2 = y2'P_V y2 / y2'M_Z y2 */
  partialRSquared!: Float64Array;
  /** (n - l) R^2 / (1 - R^2), the OLS estimate of a^2 in equation (18) of Davidson and MacKinnon (2008). */
  concentrations!: Float64Array;
  /** The F statistic of the excluded instruments in the reduced form: the concentration over l - k. */
  firstStageF!: Float64Array;
  /** The correlation of the reduced-form residuals M_W y2 with the structural residuals. */
  correlations!: Float64Array;
  /** The smallest root of det(Y2'P_V Y2 - r Y2'M_W Y2) = 0. It is zero if the model is not identified. */
  weakestRatio: f64;
  /** r (n - l) / (l - k), the statistic of Cragg and Donald (1993) in its F form. */
  craggDonald: f64;
  /** Sargan's statistic, from the 2SLS residuals whatever the estimator. */
  sargan: f64;
  wuHausman!: Restricted;
}

/**
 * The F statistic of Wu (1973) and Hausman (1978) for adding P_V Y2 to the OLS regression of y1 on Y2 and Z.
 * A regressor that the instruments fit exactly adds no restriction.
 */
function wuHausman(system: IvSystem): Restricted {
  const g = system.pV.rows - 1;
  const identity = Matrix.identity(1 + g);
  const basis = new Basis(2 * (1 + g), system.instruments.q.cols);
  for (let j = 1; j <= g; j++) basis.add(system.values(identity.row(j)));
  for (let j = 1; j <= g; j++) basis.add(system.fitted(identity.row(j)));
  const restrictions = basis.size - g;
  const residuals = system.values(identity.row(0));
  const addedCoordinates = basis.removeFrom(residuals).part(g, restrictions);
  const explained = dot(addedCoordinates, addedCoordinates);
  const degrees = <f64>(residuals.length - system.instruments.exogenous - system.instruments.absorbed - basis.size);
  return {
    statistic: degrees > 0 ? (explained * degrees) / (dot(residuals, residuals) * <f64>restrictions) : NaN,
    restrictions,
  };
}

/** y2'M_W u / sqrt(u'u y2'M_W y2) for each regressor y2, or zero if the instruments fit y2 exactly. */
function residualCorrelations(fit: KClass): Vector {
  const mW = fit.forms.mW;
  const correlations = apply(mW, fit.residualWeights).part(1, mW.rows - 1);
  for (let j = 0; j < correlations.length; j++) {
    const correlation = correlations.get(j) / sqrt(fit.residualSquares * mW.get(1 + j, 1 + j));
    correlations.set(j, abs(correlation) > 0 ? correlation : 0);
  }
  return correlations;
}

export function diagnoseIv(model: IvModel): IvDiagnostics {
  const system = new IvSample(model).system;
  const g = model.endogenous.rows;
  const excluded = <f64>model.instruments.rows;
  const degrees = system.instruments.degrees;
  const partialRSquared = new Float64Array(g);
  const concentrations = new Float64Array(g);
  const firstStageF = new Float64Array(g);
  for (let j = 0; j < g; j++) {
    // The sample's system has y2'M_Z y2 = 1.
    const share = min(system.pV.get(1 + j, 1 + j), 1);
    partialRSquared[j] = share;
    concentrations[j] = (degrees * share) / (1 - share);
    firstStageF[j] = concentrations[j] / excluded;
  }
  const weakestRatio = smallestRoot(system.pV.block(1, 1, g, g), system.mW.block(1, 1, g, g));
  return {
    partialRSquared,
    concentrations,
    firstStageF,
    correlations: toArray(residualCorrelations(KClass.of(system, model))),
    weakestRatio,
    craggDonald: (weakestRatio * degrees) / excluded,
    sargan: new KClass(system, 0).sargan,
    wuHausman: wuHausman(system),
  };
}
