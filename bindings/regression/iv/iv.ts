import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, type Defaults, oneOf, probability, type Rules, withDefaults } from "../../core/options.ts";
import type { TableData } from "../../data/columns.ts";
import type { Series } from "../../data/series.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, definedTests, fTest, type Test } from "../../distributions/tails.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type CovarianceRecord,
  checkedCovariance,
  chooseCovariance,
  prepareCovariance,
  type RobustOptions,
  robustDefaults,
  robustRules,
} from "../covariance.ts";
import {
  type IvEstimator,
  type IvModel,
  type IvModelOptions,
  ivModelDefaults,
  ivModelRules,
  toIvModel,
} from "./iv-model.ts";

/** The standard errors of {@link iv}. The last two allow for many instruments, and need LIML or Fuller's estimator. */
export type IvCovariance = "classical" | "hc0" | "hc1" | "cluster" | "hac" | "bekker" | "corrected";

/** Options of {@link iv}. */
export interface IvOptions extends IvModelOptions, RobustOptions {
  /** The kind of standard errors. Default: those that `cluster` or a HAC option implies, and otherwise `"classical"`. */
  readonly covariance?: IvCovariance;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The F test that the excluded instruments do not move one endogenous regressor. */
export interface FirstStage extends Test {
  readonly name: string;
  /** The share of the regressor that the excluded instruments explain, once the exogenous regressors are taken out. */
  readonly partialRSquared: number;
  /** The estimated concentration parameter: the F statistic times the number of excluded instruments. */
  readonly concentration: number;
  /** The correlation of this regressor's first-stage residuals with the residuals of the model. */
  readonly residualCorrelation: number;
}

/** The result of {@link iv}. Its diagnostics assume errors that are independent, with equal variances. */
export interface Iv {
  readonly kind: "iv";
  readonly outcome: string;
  readonly estimator: IvEstimator;
  /** The constant comes first, then the endogenous regressors, and then the other exogenous ones. */
  readonly coefficients: readonly TestedCoefficient[];
  readonly covariance: number[][];
  readonly errors: CovarianceRecord<IvCovariance>;
  readonly instruments: readonly string[];
  readonly observations: number;
  /** The degrees of freedom of the t and F tests. LIML and Fuller's estimator use the normal distribution, and have none unless the errors are clustered. */
  readonly degreesOfFreedom?: number;
  readonly residuals: Series;
  /** For 2SLS the sum of squares is divided by the rows less the coefficients, and for the other estimators by the rows. */
  readonly residualStandardError: number;
  /** The estimator's constant in the k-class, which is 1 for 2SLS. */
  readonly kappa: number;
  readonly firstStages: readonly FirstStage[];
  /** The first-stage F of the least identified combination of the regressors (Cragg and Donald 1993). */
  readonly craggDonald: number;
  /** Sargan's test of the instruments needs more of them than endogenous regressors. Wu and Hausman's null is that OLS is consistent. */
  readonly tests: { readonly sargan?: Test; readonly wuHausman?: Test };
  readonly level: number;
  readonly warnings: readonly string[];
}

export const ivRules: Rules<IvOptions> = {
  ...ivModelRules,
  ...robustRules,
  covariance: oneOf("classical", "hc0", "hc1", "cluster", "hac", "bekker", "corrected"),
  level: probability,
};

export const ivDefaults = {
  ...ivModelDefaults,
  ...robustDefaults,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<IvOptions>;

/** By the rule of thumb of Staiger and Stock (1997), instruments with a first-stage F below this are weak. */
const WEAK_F = 10;

function labelDiagnostics(model: IvModel): Pick<Iv, "firstStages" | "craggDonald" | "tests"> {
  const { diagnostics, endogenous, exogenous, instruments, degrees, sample } = model;
  const { firstStageF, partialRSquared, concentrations, correlations, craggDonald, sargan, wuHausman } = diagnostics;
  const overidentifying = instruments.length - endogenous.length;
  const wuHausmanDegrees = sample.size - exogenous.length - endogenous.length - wuHausman.restrictions;
  return {
    firstStages: endogenous.map((name, j) => ({
      name,
      ...fTest(firstStageF[j], instruments.length, degrees),
      partialRSquared: partialRSquared[j],
      concentration: concentrations[j],
      residualCorrelation: correlations[j],
    })),
    craggDonald,
    tests: definedTests({
      sargan: chiSquaredTest(overidentifying > 0 ? sargan : Number.NaN, overidentifying),
      wuHausman: fTest(wuHausman.statistic, wuHausman.restrictions, wuHausmanDegrees),
    }),
  };
}

/**
 * Instrumental-variables regression by 2SLS, LIML or Fuller's estimator, with diagnostics.
 * If the instruments may be weak, use {@link ivConfidenceSet} for inference.
 * @example iv(men, { outcome: "wage", endogenous: "schooling", exogenous: ["age"], instruments: ["nearCollege"] });
 */
export function iv(data: TableData, options: IvOptions): Iv {
  checkOptions("iv", options, ivRules);
  const { outcome, cluster, constant, level } = withDefaults(options, ivDefaults);
  const method = chooseCovariance<IvCovariance>("iv", options, "classical");
  const needsLiml = method === "bekker" || method === "corrected";
  if (needsLiml && options.estimator === "2sls")
    throw new OptionError(
      "invalid-option",
      `iv: "${method}" errors are for LIML or Fuller's estimator; 2SLS is biased with many instruments.`,
    );
  const fallback = needsLiml ? "liml" : "2sls";
  const model = toIvModel("iv", data, options, { fallback, cluster, ordered: method === "hac" });
  const { sample, estimator, exogenous, endogenous } = model;
  const { choice, clusters, describe } = prepareCovariance(method, options, sample);
  const fit = engine.run((kernels) => kernels.instrumentalVariables(model.kernel, constant, choice));
  if (!fit.coefficients.every(Number.isFinite))
    throw new NumericalError("singular", "LIML has no finite estimate here. Use Fuller's estimator.");

  // The kernel lists all exogenous coefficients first. The result has the endogenous ones right after the constant.
  const names = [...exogenous, ...endogenous];
  const order = [...exogenous.slice(0, Number(constant)), ...endogenous, ...exogenous.slice(Number(constant))].map(
    (name) => names.indexOf(name),
  );
  const inOrder = <Item>(items: ArrayLike<Item>): Item[] => order.map((j) => items[j]);
  const covariance = inOrder(checkedCovariance(fit.covariance)).map(inOrder);
  const unclustered = estimator === "2sls" ? sample.size - names.length : undefined;
  const degreesOfFreedom = clusters === undefined ? unclustered : clusters - 1;
  const diagnostics = labelDiagnostics(model);
  const warnings = [...sample.warnings];
  if (diagnostics.craggDonald < WEAK_F)
    warnings.push(
      `The instruments are weak (F = ${diagnostics.craggDonald.toFixed(2)}), so these intervals are unreliable. Use ivConfidenceSet.`,
    );
  if (fit.fellBackToBekker) warnings.push("A corrected variance is negative, so Bekker's is reported.");
  return {
    kind: "iv",
    outcome,
    estimator,
    coefficients: testCoefficients(
      inOrder(names),
      inOrder(fit.coefficients),
      standardErrorsOf(covariance),
      level,
      degreesOfFreedom,
    ),
    covariance,
    errors: fit.fellBackToBekker ? { method: "bekker" } : describe(fit.bandwidth),
    instruments: model.instruments,
    observations: sample.size,
    ...(degreesOfFreedom !== undefined && { degreesOfFreedom }),
    residuals: sample.toSeries("residual", fit.residuals),
    residualStandardError: fit.residualStandardError,
    kappa: fit.kappa,
    ...diagnostics,
    level,
    warnings,
  };
}
