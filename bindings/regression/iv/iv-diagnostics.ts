// The strength and the validity of the instruments, and the endogeneity of the regressors, under the fit's covariance.
import { exp, ln } from "../../core/elementary.ts";
import { normalCriticalValue } from "../../distributions/normal.ts";
import { chiSquaredTest, DEFAULT_SIGNIFICANCE, definedTests, fTest, type Test } from "../../distributions/tails.ts";
import { engine } from "../../engine/kernels.ts";
import type { Covariance } from "../covariance.ts";
import type { IvModel } from "./iv-model.ts";

/** The F test that the excluded instruments do not move one endogenous regressor. */
export interface FirstStage extends Test {
  readonly name: string;
  /** The share of the regressor that the excluded instruments explain, once the exogenous regressors are taken out. */
  readonly partialRSquared: number;
  /** The estimated concentration parameter: the classical F statistic times the number of excluded instruments. */
  readonly concentration: number;
  /** The correlation of this regressor's first-stage residuals with the residuals of the model. */
  readonly residualCorrelation: number;
}

/** The diagnostics in the result of {@link iv}. */
export interface IvDiagnostics {
  /** `"robust"` if the first stages, the effective F and Wu and Hausman's test use the fit's robust, clustered or HAC covariance. */
  readonly diagnostics?: "classical" | "robust";
  readonly firstStages: readonly FirstStage[];
  /**
   * With one endogenous regressor: the effective F of Montiel Olea and Pflueger (2013). Above its critical value, a 5% test
   * rejects that the estimate's bias may exceed 10% of its worst case.
   */
  readonly effectiveF?: { readonly statistic: number; readonly criticalValue: number };
  /** The classical first-stage F of the least identified combination of the regressors (Cragg and Donald 1993). */
  readonly craggDonald: number;
  /** With robust diagnostics and several endogenous regressors: its robust form (Kleibergen and Paap 2006). */
  readonly kleibergenPaap?: number;
  /**
   * Sargan's test of the instruments needs more of them than endogenous regressors, and is always classical. Robust
   * diagnostics add its robust form, Hansen's J. Wu and Hausman's null is that OLS is consistent.
   */
  readonly tests: { readonly sargan?: Test; readonly hansen?: Test; readonly wuHausman?: Test };
}

/** The diagnostics, and what they say against the fit. */
type Diagnosis = IvDiagnostics & { readonly warnings: readonly string[] };

/** By the rule of thumb of Staiger and Stock (1997), instruments with a first-stage F below this are weak. */
const WEAK_F = 10;
/** One over the share of the worst bias that the effective F's test tolerates. It is the x of Montiel Olea and Pflueger. */
const BIAS_RATIO = 10;

/**
 * The simplified critical value of Montiel Olea and Pflueger (2013): the upper 5% point of chi2(K, x K) / K, with
 * K = (1 + 2x) / (squaredShare + 2x largestShare). The shares are those of the first stage's covariance in its trace.
 * The noncentral quantile is by the power transformation of Sankaran (1963), which is good to 0.1% at this x.
 */
function effectiveCriticalValue(squaredShare: number, largestShare: number): number {
  const x = BIAS_RATIO;
  const degrees = (1 + 2 * x) / (squaredShare + 2 * x * largestShare);
  const h = 1 - (2 * (1 + x) * (1 + 3 * x)) / (3 * (1 + 2 * x) * (1 + 2 * x));
  const p = (1 + 2 * x) / (degrees * (1 + x) * (1 + x));
  const m = (h - 1) * (1 - 3 * h);
  const mean = 1 + h * p * (h - 1 - ((2 - h) * m * p) / 2);
  const deviation = h * Math.sqrt(2 * p) * (1 + (m * p) / 2);
  return (1 + x) * exp(ln(mean + deviation * normalCriticalValue(1 - 2 * DEFAULT_SIGNIFICANCE)) / h);
}

function firstStagesOf({ endogenous, diagnostics }: IvModel, testOf: (j: number) => Test): FirstStage[] {
  return endogenous.map((name, j) => ({
    name,
    ...testOf(j),
    partialRSquared: diagnostics.partialRSquared[j],
    concentration: diagnostics.concentrations[j],
    residualCorrelation: diagnostics.correlations[j],
  }));
}

/** The residual degrees of freedom of Wu and Hausman's regression. */
function wuHausmanDegrees({ degrees, instruments, endogenous, diagnostics }: IvModel): number {
  return degrees + instruments.length - endogenous.length - diagnostics.wuHausman.restrictions;
}

function sarganTest({ instruments, endogenous, diagnostics }: IvModel): Test {
  const overidentifying = instruments.length - endogenous.length;
  return chiSquaredTest(overidentifying > 0 ? diagnostics.sargan : Number.NaN, overidentifying);
}

function weakWarning(evidence: string, advice: string): string {
  return `The instruments are weak (${evidence}), so these intervals are unreliable. Use ivConfidenceSet${advice}.`;
}

/** Sargan's n R^2 counts the rows that the effects use up, so it rejects too often where they are many. */
function sarganWarnings({ sample, effects }: IvModel, sargan: Test | undefined): string[] {
  const { statistic = 0, pValue = 1, degreesOfFreedom: [degrees] = [1] } = sargan ?? {};
  const adjusted = chiSquaredTest(statistic * (1 - effects.kernel.rank / sample.size), degrees).pValue;
  if (pValue >= DEFAULT_SIGNIFICANCE || adjusted < DEFAULT_SIGNIFICANCE) return [];
  return [
    `Sargan's test rejects only because it counts the rows that the fixed effects use up. Without them its p-value is ${adjusted.toFixed(3)}.`,
  ];
}

export function classicalDiagnosis(model: IvModel): Diagnosis {
  const { firstStageF, craggDonald, wuHausman } = model.diagnostics;
  const excluded = model.instruments.length;
  const tests = definedTests({
    sargan: sarganTest(model),
    wuHausman: fTest(wuHausman.statistic, wuHausman.restrictions, wuHausmanDegrees(model)),
  });
  // The first stage's classical covariance is a multiple of the identity, so its effective F is its F.
  const effectiveF = { statistic: firstStageF[0], criticalValue: effectiveCriticalValue(1 / excluded, 1 / excluded) };
  return {
    diagnostics: "classical",
    firstStages: firstStagesOf(model, (j) => fTest(firstStageF[j], excluded, model.degrees)),
    ...(model.endogenous.length === 1 && { effectiveF }),
    craggDonald,
    tests,
    warnings: [
      ...(craggDonald < WEAK_F ? [weakWarning(`F = ${craggDonald.toFixed(2)}`, "")] : []),
      ...sarganWarnings(model, tests.sargan),
    ],
  };
}

/** Judges one regressor by its effective F, and several by the rule of thumb for Kleibergen and Paap's F. */
function robustWeakWarnings({ effectiveF, kleibergenPaap, craggDonald }: IvDiagnostics, method: string): string[] {
  const advice =
    { cluster: ' with the same option "cluster"', hac: ', with long runs of periods in the option "cluster"' }[
      method
    ] ?? "";
  if (effectiveF) {
    const { statistic, criticalValue } = effectiveF;
    const evidence = `effective F = ${statistic.toFixed(2)}, below its critical value of ${criticalValue.toFixed(2)}`;
    return statistic < criticalValue ? [weakWarning(evidence, advice)] : [];
  }
  const [name, statistic] = kleibergenPaap === undefined ? ["F", craggDonald] : ["Kleibergen-Paap F", kleibergenPaap];
  return statistic < WEAK_F ? [weakWarning(`${name} = ${statistic.toFixed(2)}`, advice)] : [];
}

export function robustDiagnosis(model: IvModel, errors: Covariance<string>, method: string): Diagnosis {
  const robust = engine.run((kernels) =>
    kernels.diagnoseIvRobustly(model.kernel, model.design.constant, errors.kernel),
  );
  const { effectiveF, squaredShares, largestShares } = robust;
  const [excluded, regressors] = [model.instruments.length, model.endogenous.length];
  const { restrictions } = model.diagnostics.wuHausman;
  // The scores of G clusters add up to zero, so their covariance has a rank of at most G - 1.
  const clusterDegrees = errors.clusters === undefined ? undefined : errors.clusters - 1;
  const ifTestable = (statistic: number, tested: number): number =>
    tested <= (clusterDegrees ?? tested) ? statistic : Number.NaN;
  const degrees = clusterDegrees ?? model.degrees;
  const singular = Array.from(robust.firstStageF, (statistic) => Number.isNaN(ifTestable(statistic, excluded)));
  const kleibergenPaap = ifTestable(robust.kleibergenPaap, excluded - regressors + 1);
  const diagnostics: IvDiagnostics = {
    diagnostics: "robust",
    // With irrelevant instruments, the effective F is close to an F with 1 / squaredShare degrees (Satterthwaite 1946).
    firstStages: firstStagesOf(model, (j) =>
      singular[j]
        ? fTest(effectiveF[j], 1 / squaredShares[j], degrees)
        : fTest(robust.firstStageF[j], excluded, degrees),
    ),
    ...(regressors === 1 && {
      effectiveF: {
        statistic: effectiveF[0],
        criticalValue: effectiveCriticalValue(squaredShares[0], largestShares[0]),
      },
    }),
    craggDonald: model.diagnostics.craggDonald,
    ...(regressors > 1 && !Number.isNaN(kleibergenPaap) && { kleibergenPaap }),
    tests: definedTests({
      sargan: sarganTest(model),
      hansen: chiSquaredTest(ifTestable(robust.hansen, excluded - regressors), excluded - regressors),
      wuHausman: fTest(
        ifTestable(robust.wuHausman, restrictions),
        restrictions,
        clusterDegrees ?? wuHausmanDegrees(model),
      ),
    }),
  };
  const standsIn =
    "The covariance of a first stage is singular, as it is with no more clusters than instruments. Its effective F is reported in place of its F.";
  return {
    ...diagnostics,
    warnings: [...robustWeakWarnings(diagnostics, method), ...(singular.includes(true) ? [standsIn] : [])],
  };
}
