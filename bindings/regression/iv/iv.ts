import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, oneOf, probability, type Rules } from "../../core/options.ts";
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
  robustRules,
} from "../covariance.ts";
import { type IvEstimator, type IvModel, type IvModelOptions, ivModelRules, toIvModel } from "./iv-model.ts";

/** The standard errors of {@link iv}. The last two allow for many instruments, and need LIML or Fuller's estimator. */
export type IvCovariance = "classical" | "hc0" | "hc1" | "cluster" | "hac" | "bekker" | "corrected";

/** Options of {@link iv}. */
export interface IvOptions extends IvModelOptions, RobustOptions {
  /** Default: `"classical"`, or what the other options imply. */
  readonly covariance?: IvCovariance;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The F test that the excluded instruments do not move one endogenous regressor. */
export interface FirstStage extends Test {
  readonly name: string;
  readonly partialRSquared: number;
  /** The F statistic times the number of excluded instruments. */
  readonly concentration: number;
  /** Between this regressor's first-stage errors and the residuals. */
  readonly residualCorrelation: number;
}

/** The result of {@link iv}. Its diagnostics assume errors that are independent, with equal variances. */
export interface Iv {
  readonly kind: "iv";
  readonly outcome: string;
  readonly estimator: IvEstimator;
  /** The constant, the endogenous regressors and then the other exogenous ones. */
  readonly coefficients: readonly TestedCoefficient[];
  readonly covariance: number[][];
  readonly errors: CovarianceRecord<IvCovariance>;
  readonly instruments: readonly string[];
  readonly observations: number;
  /** Of the t and F tests. LIML and Fuller's estimator have none unless clustered: they use the normal distribution. */
  readonly degreesOfFreedom?: number;
  readonly residuals: Series;
  /** For 2SLS the divisor is the rows less the coefficients; for the others, the rows. */
  readonly residualStandardError: number;
  /** The k of the k-class: 1 for 2SLS. */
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

/** The rule of thumb of Staiger and Stock (1997). */
const WEAK_F = 10;

function diagnose({
  diagnostics,
  endogenous,
  exogenous,
  instruments,
  degrees,
  sample,
}: IvModel): Pick<Iv, "firstStages" | "craggDonald" | "tests"> {
  const { partialRSquared, correlations, weakestRatio, sargan, wuHausman } = diagnostics;
  const excluded = instruments.length;
  const firstStages = endogenous.map((name, j) => {
    const share = Math.min(partialRSquared[j], 1);
    const concentration = (degrees * share) / (1 - share);
    return {
      name,
      ...fTest(concentration / excluded, excluded, degrees),
      partialRSquared: share,
      concentration,
      residualCorrelation: correlations[j] || 0,
    };
  });
  const surplus = excluded - endogenous.length;
  const left = sample.size - exogenous.length - endogenous.length - wuHausman.restrictions;
  return {
    firstStages,
    craggDonald: (weakestRatio * degrees) / excluded,
    tests: definedTests({
      sargan: chiSquaredTest(surplus > 0 ? sargan : Number.NaN, surplus),
      wuHausman: fTest(wuHausman.statistic, wuHausman.restrictions, left),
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
  const { outcome, cluster, constant = true, level = DEFAULT_LEVEL } = options;
  const method = chooseCovariance<IvCovariance>("iv", options, "classical");
  const needsLiml = method === "bekker" || method === "corrected";
  if (needsLiml && options.estimator === "2sls")
    throw new OptionError(
      "invalid-option",
      `iv: "${method}" errors are for LIML or Fuller's estimator; 2SLS is biased with many instruments.`,
    );
  const model = toIvModel("iv", data, options, { needsLiml, cluster, ordered: method === "hac" });
  const { sample, estimator, exogenous, endogenous } = model;
  const { choice, clusters, describe } = prepareCovariance(method, options, sample);
  const found = engine.run((kernels) => kernels.instrumentalVariables(model.kernel, constant, choice));
  if (!found.coefficients.every(Number.isFinite))
    throw new NumericalError("singular", "LIML has no finite estimate here. Use Fuller's estimator.");

  const names = [...exogenous, ...endogenous];
  const order = [...exogenous.slice(0, Number(constant)), ...endogenous, ...exogenous.slice(Number(constant))].map(
    (name) => names.indexOf(name),
  );
  const inOrder = <Item>(items: ArrayLike<Item>): Item[] => order.map((j) => items[j]);
  const covariance = inOrder(checkedCovariance(found.covariance)).map(inOrder);
  const unclustered = estimator === "2sls" ? sample.size - names.length : undefined;
  const degreesOfFreedom = clusters === undefined ? unclustered : clusters - 1;
  const diagnostics = diagnose(model);
  const warnings = [...sample.warnings];
  if (diagnostics.craggDonald < WEAK_F)
    warnings.push(
      `The instruments are weak (F = ${diagnostics.craggDonald.toFixed(2)}), so these intervals are unreliable. Use ivConfidenceSet.`,
    );
  if (found.fellBack) warnings.push("A corrected variance is negative, so Bekker's is reported.");
  return {
    kind: "iv",
    outcome,
    estimator,
    coefficients: testCoefficients(
      inOrder(names),
      inOrder(found.coefficients),
      standardErrorsOf(covariance),
      level,
      degreesOfFreedom,
    ),
    covariance,
    errors: found.fellBack ? { method: "bekker" } : describe(found.bandwidth),
    instruments: model.instruments,
    observations: sample.size,
    ...(degreesOfFreedom !== undefined && { degreesOfFreedom }),
    residuals: sample.toSeries("residual", found.residuals),
    residualStandardError: found.residualDeviation,
    kappa: found.kappa,
    ...diagnostics,
    level,
    warnings,
  };
}
