import { Tails } from "../../../assembly/resampling/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  oneOf,
  probability,
  type Rules,
  refuseUnused,
  required,
  type Settled,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import {
  checkDistinct,
  checkEnoughRows,
  denseOfVariables,
  dependenceError,
  type MissingOptions,
  missingRules,
  type Names,
  namesRule,
  numericVariable,
  Sample,
  toNames,
  type Variable,
} from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, definedTests, fTest, type Test } from "../../distributions/tails.ts";
import { emptyDense } from "../../engine/dense.ts";
import { type Job, runJob, type Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  WEIGHTS,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { checkEnoughDraws } from "../../resampling/intervals.ts";
import {
  type CovarianceRecord,
  checkedCovariance,
  chooseCovariance,
  prepareCovariance,
  type RobustOptions,
  robustDefaults,
  robustRules,
} from "../covariance.ts";
import { missingDefaults } from "../missing-defaults.ts";
import {
  type LinearRestrictions,
  parseRestrictions,
  type Restrictions,
  restrictionsRule,
  testRestrictions,
  type WaldTest,
} from "./wald-test.ts";
import { wildCoefficient, wildWald } from "./wild-cluster.ts";

/** The standard errors of {@link ols}. */
export type OlsCovariance = "classical" | "hc0" | "hc1" | "hc2" | "hc3" | "cluster" | "hac";

/** Options of {@link ols}. */
export interface OlsOptions extends RobustOptions, MissingOptions, DrawOptions {
  /** The column to explain. */
  readonly outcome: string;
  /** The columns that explain it. A column of text becomes dummies. Default: all other columns. */
  readonly regressors?: Names;
  /** Includes a constant. Default: true. */
  readonly constant?: boolean;
  /** The kind of standard errors. Default: those that `cluster` or a HAC option implies; otherwise `"hc1"` with a bootstrap, and `"classical"` without. */
  readonly covariance?: OlsCovariance;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** Equations in the coefficients to test jointly. If there is a bootstrap, it gives the p-value. */
  readonly restrictions?: Restrictions;
  /** The number of lags in the Breusch-Godfrey test. Default: 4. */
  readonly testLags?: number;
  /** A positive number of draws turns on the restricted wild bootstrap, by cluster if there are clusters. Default: 0. */
  readonly draws?: number;
  /** The multipliers of the wild bootstrap. Default: `"rademacher"`, or `"webb"` for twelve clusters or fewer. */
  readonly weights?: Weights;
}

/** Tests of a regression's residuals. One that the sample cannot support is absent. */
export interface ResidualTests {
  /** Tests that the errors have equal variances, in Koenker's form. */
  readonly breuschPagan?: Test;
  /** Tests that the errors are not autocorrelated. */
  readonly breuschGodfrey?: Test;
  /** Tests that the errors are normal. */
  readonly jarqueBera?: Test;
  /** Tests that the model is linear, by adding the square and the cube of the fitted values. */
  readonly reset?: Test;
}

/** The result of {@link ols}. */
export interface Ols extends DrawRecord {
  readonly kind: "ols";
  readonly outcome: string;
  readonly coefficients: readonly TestedCoefficient[];
  readonly covariance: number[][];
  readonly errors: CovarianceRecord<OlsCovariance>;
  readonly observations: number;
  /** The degrees of freedom of the t and F tests: the rows less the coefficients, or the clusters less one. */
  readonly degreesOfFreedom: number;
  readonly fitted: Series;
  readonly residuals: Series;
  readonly residualStandardError: number;
  /** With no constant, this and the adjusted R-squared measure the outcome's variation around zero instead of around its mean. */
  readonly rSquared: number;
  readonly adjustedRSquared: number;
  readonly logLikelihood: number;
  /** The Durbin-Watson statistic, which is absent for an exact fit. */
  readonly durbinWatson?: number;
  readonly tests: ResidualTests;
  /** The joint test of the option `restrictions`, if that was given. */
  readonly wald?: WaldTest;
  readonly weights?: Weights;
  readonly level: number;
  readonly warnings: readonly string[];
}

export const olsRules: Rules<OlsOptions> = {
  ...robustRules,
  ...missingRules,
  ...drawRules,
  outcome: required(text),
  regressors: namesRule,
  constant: flag,
  covariance: oneOf("classical", "hc0", "hc1", "hc2", "hc3", "cluster", "hac"),
  level: probability,
  restrictions: restrictionsRule,
  testLags: integer(1, 400),
  weights: weightsRule,
};

export const olsDefaults = {
  ...robustDefaults,
  ...missingDefaults,
  constant: true,
  level: DEFAULT_LEVEL,
  testLags: 4,
  draws: 0,
} as const satisfies Defaults<OlsOptions>;

type Settings = Settled<OlsOptions, typeof olsDefaults>;
type KernelFit = NonNullable<ReturnType<Kernels["ordinaryLeastSquares"]>>;

/** With fewer clusters than this, clustered t tests tend to reject too often. */
const FEW_CLUSTERS = 40;
/** With this many clusters or fewer, signs alone give too few distinct draws (Webb 2023). */
const VERY_FEW_CLUSTERS = 12;
/** A residual test leads to a warning only if it rejects at this strict level. */
const WARNING_SIGNIFICANCE = 0.01;
/** The Jarque-Bera test restricts the skewness and the kurtosis. */
const JARQUE_BERA_RESTRICTIONS = 2;

function residualTests({ breuschPagan, breuschGodfrey, jarqueBera, reset }: KernelFit, degrees: number): ResidualTests {
  return definedTests({
    breuschPagan: chiSquaredTest(breuschPagan.statistic, breuschPagan.restrictions),
    breuschGodfrey: chiSquaredTest(breuschGodfrey.statistic, breuschGodfrey.restrictions),
    jarqueBera: chiSquaredTest(jarqueBera, JARQUE_BERA_RESTRICTIONS),
    reset: fTest(reset.statistic, reset.restrictions, degrees - reset.restrictions),
  });
}

/** Warns if the data call for other standard errors than those chosen. */
function standardErrorWarnings({ errors, tests, residuals, draws }: Ols): string[] {
  const rejects = (test: Test | undefined): boolean => test !== undefined && test.pValue < WARNING_SIGNIFICANCE;
  if (errors.clusters !== undefined) {
    const few = errors.clusters < FEW_CLUSTERS && draws === 0;
    return few
      ? [
          `With ${errors.clusters} clusters the intervals are likely too short. The option "draws" turns on the wild cluster bootstrap.`,
        ]
      : [];
  }
  if (errors.method !== "hac" && residuals.calendar && rejects(tests.breuschGodfrey))
    return [
      'The residuals are autocorrelated, which these standard errors ignore. Set the option "covariance" to "hac".',
    ];
  if (errors.method === "classical" && rejects(tests.breuschPagan))
    return [
      'The residuals are heteroskedastic, which these standard errors ignore. Set the option "covariance" to "hc3".',
    ];
  return [];
}

interface Design {
  readonly sample: Sample;
  /** The regressors, with any constant first and text as dummies. */
  readonly variables: readonly Variable[];
  readonly y: Float64Array;
}

function toDesign(data: TableData, settings: Settings, method: OlsCovariance): Design {
  const { outcome, cluster, constant, prewhiten } = settings;
  const labels = toNames(cluster);
  const named = settings.regressors === undefined ? undefined : toNames(settings.regressors);
  checkDistinct("ols", [outcome, ...(named ?? [])]);
  const names = [outcome, ...(named ?? []), ...labels];
  const sample = new Sample("ols", data, { names, all: !named, labels, ordered: method === "hac" }, settings);
  checkEnoughRows("ols", sample.size, 2);
  const variables = sample.regressors(
    named ?? sample.names.filter((name) => name !== outcome && name !== cluster),
    constant,
  );
  if (variables.length === 0)
    throw new OptionError("missing-option", phrase`ols needs a constant or ${theOption("regressors")}.`);
  // One row more than there are regressors leaves a residual. The VAR that prewhitens the scores needs two more.
  checkEnoughRows("ols", sample.size, variables.length + (prewhiten ? 3 : 1));
  const y = numericVariable(sample.column(outcome)).values;
  if (y.every((value) => value === y[0]))
    throw new DataError("constant-series", `The outcome ${quote(outcome)} is constant at ${y[0]}.`);
  return { sample, variables, y };
}

/** A fit before any bootstrap, with what the bootstrap needs of it. */
interface Estimated {
  readonly fit: Ols;
  readonly problem: Pick<Parameters<Kernels["wildClusterDraws"]>[0], "regressors" | "outcome" | "clusters">;
  readonly smallSampleFactor: number;
}

function estimate({ sample, variables, y }: Design, settings: Settings, method: OlsCovariance): Estimated {
  const { outcome, constant, level, testLags } = settings;
  const [n, k] = [sample.size, variables.length];
  const names = variables.map(({ name }) => name);
  const regressors = denseOfVariables(variables, n);
  const { choice, clusters, describe } = prepareCovariance(method, settings, sample);
  const solution = engine.run((kernels) => kernels.ordinaryLeastSquares(regressors, y, constant, choice, testLags));
  if (solution === null) throw dependenceError(variables, n);
  checkDistinct("ols", names);
  if (solution.fullLeverageAt >= 0)
    throw new NumericalError(
      "singular",
      `The regressors fit ${sample.rowName(solution.fullLeverageAt)} exactly, so ${method.toUpperCase()} is not defined. Use "hc1".`,
    );
  const covariance = checkedCovariance(solution.covariance);
  const degreesOfFreedom = clusters === undefined ? n - k : clusters - 1;
  const fit: Ols = {
    kind: "ols",
    outcome,
    coefficients: testCoefficients(names, solution.coefficients, standardErrorsOf(covariance), level, degreesOfFreedom),
    covariance,
    errors: describe(solution.bandwidth),
    observations: n,
    degreesOfFreedom,
    fitted: sample.toSeries(outcome, solution.fitted),
    residuals: sample.toSeries("residual", solution.residuals),
    residualStandardError: solution.residualStandardError,
    rSquared: solution.rSquared,
    adjustedRSquared: solution.adjustedRSquared,
    logLikelihood: solution.logLikelihood,
    ...(!solution.exact && { durbinWatson: solution.durbinWatson }),
    tests: residualTests(solution, n - k),
    draws: 0,
    failedDraws: 0,
    level,
    warnings: [
      ...sample.warnings,
      ...(solution.exact ? ["The regressors fit the outcome exactly, so the standard errors are zero."] : []),
    ],
  };
  const problem = { regressors, outcome: y, clusters: choice.clusters };
  return { fit, problem, smallSampleFactor: solution.smallSampleFactor };
}

/** Replaces the fit's intervals and p-values, and the joint test's, by those of the restricted wild bootstrap. */
function* withWildBootstrap(
  { fit, problem, smallSampleFactor }: Estimated,
  joint: { readonly restrictions: LinearRestrictions; readonly test: WaldTest } | undefined,
  chosenWeights: Weights | undefined,
  span: Span,
): Job<Ols> {
  const groups = fit.errors.clusters ?? fit.observations;
  const weights = chosenWeights ?? (groups > VERY_FEW_CLUSTERS ? "rademacher" : "webb");
  const { matrix = emptyDense(), values = new Float64Array(0) } = joint?.restrictions ?? {};
  const block = yield* drawAll(
    "wildClusterDraws",
    { ...problem, weights: WEIGHTS[weights], restrictions: matrix, values },
    span,
  );
  const draws = { values: block.values, smallSampleFactor };
  const coefficients: TestedCoefficient[] = [];
  for (const [j, coefficient] of fit.coefficients.entries())
    coefficients.push(yield* wildCoefficient(coefficient, j, draws, fit.level));
  const { failed = 0, ...tested } = joint ? wildWald(joint.test, draws) : {};
  return { ...fit, coefficients, ...tested, weights, ...recordOf(span, failed) };
}

export function* olsJob(data: TableData, options: OlsOptions): Job<Ols> {
  checkOptions("ols", options, olsRules);
  const settings = withDefaults(options, olsDefaults);
  const span = spanOf(settings);
  const method = chooseCovariance<OlsCovariance>("ols", options, span.count > 0 ? "hc1" : "classical");
  if (span.count === 0) refuseUnused("ols", options, ["weights"], theOption("draws"));
  else if (!["cluster", "hc0", "hc1"].includes(method))
    throw new OptionError(
      "invalid-option",
      `ols: the wild bootstrap takes "cluster", "hc0" or "hc1" errors, not ${quote(method)}.`,
    );
  checkEnoughDraws("ols", span.count, settings.level, Tails.Symmetric);

  const estimated = estimate(toDesign(data, settings, method), settings, method);
  const { fit } = estimated;
  const names = fit.coefficients.map(({ name }) => name);
  const restrictions = options.restrictions === undefined ? undefined : parseRestrictions(options.restrictions, names);
  const joint = restrictions && { restrictions, test: testRestrictions(fit, restrictions) };
  const result =
    span.count > 0
      ? yield* withWildBootstrap(estimated, joint, options.weights, span)
      : { ...fit, ...(joint && { wald: joint.test }) };
  return {
    ...result,
    warnings: [
      ...fit.warnings,
      ...standardErrorWarnings(result),
      ...failureWarnings(result.failedDraws, "a singular covariance in the joint test"),
    ],
  };
}

/**
 * Least squares by QR, with classical, robust, clustered or HAC standard errors, and the wild cluster bootstrap.
 * @example ols(firms, { outcome: "investment", regressors: ["value", "capital"], cluster: "firm", draws: 9999 });
 */
export function ols(data: TableData, options: OlsOptions): Ols {
  return runJob(olsJob(data, options), options);
}
