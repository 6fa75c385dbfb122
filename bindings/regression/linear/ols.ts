import { Tails } from "../../../assembly/resampling/kinds.ts";
import { ln } from "../../core/elementary.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  flag,
  integer,
  oneOf,
  probability,
  type Rules,
  refuseUnused,
  required,
  text,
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
} from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, definedTests, fTest, type Test } from "../../distributions/tails.ts";
import { type Dense, emptyDense } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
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
  robustRules,
} from "../covariance.ts";
import {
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
  readonly outcome: string;
  /** A column of text becomes dummies. Default: all other columns. */
  readonly regressors?: Names;
  /** Default: true. */
  readonly constant?: boolean;
  /** Default: `"classical"`, or what the other options imply. */
  readonly covariance?: OlsCovariance;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** To be tested jointly, by the bootstrap if there is one. */
  readonly restrictions?: Restrictions;
  /** Of the Breusch-Godfrey test. Default: 4. */
  readonly testLags?: number;
  /** Turns on the restricted wild bootstrap, by cluster if there are clusters. Default: 0. */
  readonly draws?: number;
  /** Default: `"rademacher"`, or `"webb"` for twelve clusters or fewer. */
  readonly weights?: Weights;
}

/** Tests of a regression's residuals. One that the sample cannot support is absent. */
export interface ResidualTests {
  /** Of equal variances, in Koenker's form. */
  readonly breuschPagan?: Test;
  /** Of no autocorrelation. */
  readonly breuschGodfrey?: Test;
  /** Of normality. */
  readonly jarqueBera?: Test;
  /** Of linearity, against the square and the cube of the fitted values. */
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
  /** Of the t and F tests: the rows less the coefficients, or the clusters less one. */
  readonly degreesOfFreedom: number;
  readonly fitted: Series;
  readonly residuals: Series;
  readonly residualStandardError: number;
  /** With no constant, both are about zero instead of the mean. */
  readonly rSquared: number;
  readonly adjustedRSquared: number;
  readonly logLikelihood: number;
  /** Absent for an exact fit. */
  readonly durbinWatson?: number;
  readonly tests: ResidualTests;
  /** Of the option `restrictions`. */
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

const FEW_CLUSTERS = 40;
/** With this many clusters or fewer, signs alone give too few distinct draws (Webb 2023). */
const VERY_FEW_CLUSTERS = 12;

type KernelFit = NonNullable<ReturnType<Kernels["ordinaryLeastSquares"]>>;

function residualTests({ breuschPagan, breuschGodfrey, jarqueBera, reset }: KernelFit, degrees: number): ResidualTests {
  return definedTests({
    breuschPagan: chiSquaredTest(breuschPagan.statistic, breuschPagan.restrictions),
    breuschGodfrey: chiSquaredTest(breuschGodfrey.statistic, breuschGodfrey.restrictions),
    jarqueBera: chiSquaredTest(jarqueBera, 2),
    reset: fTest(reset.statistic, reset.restrictions, degrees - reset.restrictions),
  });
}

function doubts({ errors, tests, residuals, draws }: Omit<Ols, "warnings">): string[] {
  const rejects = (test: Test | undefined): boolean => test !== undefined && test.pValue < 0.01;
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

interface Estimated {
  readonly fit: Ols;
  readonly regressors: Dense;
  readonly outcome: Float64Array;
  readonly clusters: Int32Array;
}

function estimate(data: TableData, options: OlsOptions, method: OlsCovariance): Estimated {
  const { outcome, cluster, constant = true, level = DEFAULT_LEVEL, testLags = 4 } = options;
  const labels = toNames(cluster);
  const named = options.regressors === undefined ? undefined : toNames(options.regressors);
  checkDistinct("ols", [outcome, ...(named ?? [])]);
  const names = [outcome, ...(named ?? []), ...labels];
  const sample = new Sample("ols", data, { names, all: !named, labels, ordered: method === "hac" }, options);
  checkEnoughRows("ols", sample.size, 2);
  const variables = sample.regressors(
    named ?? sample.names.filter((name) => name !== outcome && name !== cluster),
    constant,
  );
  const [n, k] = [sample.size, variables.length];
  if (k === 0) throw new OptionError("missing-option", phrase`ols needs a constant or ${theOption("regressors")}.`);
  checkEnoughRows("ols", n, k + (options.prewhiten ? 3 : 1));
  const y = numericVariable(sample.column(outcome)).values;
  if (y.every((value) => value === y[0]))
    throw new DataError("constant-series", `The outcome ${quote(outcome)} is constant at ${y[0]}.`);
  const regressors = denseOfVariables(variables, n);
  const { choice, clusters, describe } = prepareCovariance(method, options, sample);
  const found = engine.run((kernels) => kernels.ordinaryLeastSquares(regressors, y, constant, choice, testLags));
  if (found === null) throw dependenceError(variables, n);
  checkDistinct(
    "ols",
    variables.map(({ name }) => name),
  );
  if (found.fullLeverageAt >= 0)
    throw new NumericalError(
      "singular",
      `The regressors fit ${sample.rowName(found.fullLeverageAt)} exactly, so ${method.toUpperCase()} is not defined. Use "hc1".`,
    );
  const covariance = checkedCovariance(found.covariance);
  const degreesOfFreedom = clusters === undefined ? n - k : clusters - 1;
  const unexplained = Math.min(found.residualLength / found.outcomeLength, 1);
  const fit: Ols = {
    kind: "ols",
    outcome,
    coefficients: testCoefficients(
      variables.map(({ name }) => name),
      found.coefficients,
      standardErrorsOf(covariance),
      level,
      degreesOfFreedom,
    ),
    covariance,
    errors: describe(found.bandwidth),
    observations: n,
    degreesOfFreedom,
    fitted: sample.toSeries(outcome, found.fitted),
    residuals: sample.toSeries("residual", found.residuals),
    residualStandardError: found.residualLength / Math.sqrt(n - k),
    rSquared: 1 - unexplained * unexplained,
    adjustedRSquared: 1 - (unexplained * unexplained * (n - Number(constant))) / (n - k),
    logLikelihood: -n * (ln(found.residualLength) + (1 + ln((2 * Math.PI) / n)) / 2),
    ...(!found.exact && { durbinWatson: found.durbinWatson }),
    tests: residualTests(found, n - k),
    draws: 0,
    failedDraws: 0,
    level,
    warnings: [
      ...sample.warnings,
      ...(found.exact ? ["The regressors fit the outcome exactly, so the standard errors are zero."] : []),
    ],
  };
  return { fit, regressors, outcome: y, clusters: choice.clusters };
}

export function* olsJob(data: TableData, options: OlsOptions): Job<Ols> {
  checkOptions("ols", options, olsRules);
  const span = spanOf({ ...options, draws: options.draws ?? 0 });
  const method = chooseCovariance<OlsCovariance>("ols", options, span.count > 0 ? "hc1" : "classical");
  if (span.count === 0) refuseUnused("ols", options, ["weights"], theOption("draws"));
  else if (!["cluster", "hc0", "hc1"].includes(method))
    throw new OptionError(
      "invalid-option",
      `ols: the wild bootstrap takes "cluster", "hc0" or "hc1" errors, not ${quote(method)}.`,
    );
  checkEnoughDraws("ols", span.count, options.level ?? DEFAULT_LEVEL, Tails.Symmetric);
  const { fit, ...problem } = estimate(data, options, method);
  const joint =
    options.restrictions === undefined
      ? undefined
      : parseRestrictions(
          options.restrictions,
          fit.coefficients.map(({ name }) => name),
        );
  const wald = joint && testRestrictions(fit, joint);
  if (span.count === 0) return { ...fit, ...(wald && { wald }), warnings: [...fit.warnings, ...doubts(fit)] };

  const n = fit.observations;
  const groups = fit.errors.clusters ?? n;
  const { weights = groups > VERY_FEW_CLUSTERS ? "rademacher" : "webb" } = options;
  const inflation = method === "hc0" ? 1 : (groups * (n - 1)) / ((groups - 1) * (n - fit.coefficients.length));
  const restrictions = joint?.matrix ?? emptyDense();
  const { values } = yield* drawAll(
    "wildClusterDraws",
    { ...problem, weights: WEIGHTS[weights], restrictions, values: joint?.values ?? restrictions.values },
    span,
  );
  const coefficients: TestedCoefficient[] = [];
  for (const [j, coefficient] of fit.coefficients.entries())
    coefficients.push(yield* wildCoefficient(coefficient, values, j, inflation, fit.level));
  const { failed = 0, ...tested } = wald ? wildWald(wald, values, inflation) : {};
  const result = { ...fit, coefficients, ...tested, weights, ...recordOf(span, failed) };
  return {
    ...result,
    warnings: [
      ...fit.warnings,
      ...doubts(result),
      ...failureWarnings(failed, "a singular covariance in the joint test"),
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
