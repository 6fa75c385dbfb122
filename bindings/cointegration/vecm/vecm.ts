import { ln } from "../../core/elementary.ts";
import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  either,
  integer,
  oneOf,
  probability,
  type Rule,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count } from "../../core/wording.ts";
import type { Data } from "../../data/panel.ts";
import { type Coefficient, testCoefficients, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { type Dense, emptyDense, isList, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { parseRestrictions, type Restrictions, restrictionsRule } from "../../regression/linear/wald-test.ts";
import {
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { MAX_LAGS } from "../../statistics/lag-order.ts";
import { type SystemTests, testResiduals } from "../../timeseries/dynamics.ts";
import { resamplingOf } from "../../timeseries/system-responses.ts";
import type { Equation } from "../../timeseries/var/vector-autoregression.ts";
import { type ErrorCorrection, relationNames, rootWarnings, toErrorCorrection } from "../error-correction.ts";
import { testRanks } from "../rank/johansen.ts";
import { RankModel, type RankModelOptions, rankModelRules } from "../rank-model.ts";

/** Options of {@link vecm}. */
export interface VecmOptions extends RankModelOptions {
  /** Default: the choice of Johansen's trace test. */
  readonly rank?: number;
  /** What every cointegrating vector obeys: equations in the series' names, such as `"money + income = 0"`; or the H of beta = H phi. */
  readonly beta?: Restrictions | MatrixInput;
  /** The same for the loadings. A name alone says that the series is weakly exogenous. */
  readonly alpha?: Restrictions | MatrixInput;
  /** Bootstraps the test of those restrictions, from the restricted model. Default: 0. */
  readonly draws?: number;
  readonly seed?: number;
  /** Default: `"iid"`. */
  readonly scheme?: "iid" | "wild";
  /** Default: `"rademacher"`. */
  readonly weights?: Weights;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
  /** Of the portmanteau test. Default: 12, or four more than the lags. */
  readonly testLags?: number;
}

/** The result of {@link vecm}. Beta has an identity in its first rows that allow one, and the residual covariance divides by the periods. */
export interface Vecm extends ErrorCorrection, DrawRecord {
  readonly kind: "vecm";
  /** The columns of beta. A weight that is fixed has no standard error. */
  readonly vectors: readonly { readonly name: string; readonly coefficients: readonly Coefficient[] }[];
  /** For each series' change: the loadings `relation1`, ..., the free terms, and `<series>.change1`, ... */
  readonly equations: readonly Equation[];
  readonly logLikelihood: number;
  /** The rows to which the vectors, and the loadings, are held orthogonal. */
  readonly restrictions: { readonly beta: number[][]; readonly alpha: number[][] };
  /** The likelihood ratio test of the restrictions, if there are any. */
  readonly restrictionTest?: BootstrapTest;
  /** With no restrictions and a reduced rank, for each series: the tests that it is in no relation, and that it answers to none. */
  readonly seriesTests: readonly { readonly name: string; readonly exclusion: Test; readonly weakExogeneity: Test }[];
  readonly tests: SystemTests;
  readonly level: number;
  readonly warnings: readonly string[];
}

const isMatrix = (value: unknown): value is MatrixInput => Array.isArray(value) && isList(value[0]);
const restrictionRule: Rule = either(restrictionsRule, { expected: "a matrix", accepts: isMatrix });

export const vecmRules: Rules<VecmOptions> = {
  ...rankModelRules,
  rank: integer(0, 100),
  beta: restrictionRule,
  alpha: restrictionRule,
  draws: drawRules.draws,
  seed: drawRules.seed,
  scheme: oneOf("iid", "wild"),
  weights: weightsRule,
  level: probability,
  testLags: integer(1, MAX_LAGS),
};

/** Rows to which the columns of alpha or beta are orthogonal. */
function restrictionsOf(
  option: "alpha" | "beta",
  given: Restrictions | MatrixInput | undefined,
  names: readonly string[],
  rank: number,
): Dense {
  if (given === undefined) return emptyDense(names.length);
  const refuse = (problem: string): never => {
    throw new OptionError("invalid-option", phrase`vecm: ${theOption(option)} ${problem}.`);
  };
  let rows: Dense;
  if (isMatrix(given)) {
    const span = toDense(given, option);
    rows =
      span.rows === names.length
        ? engine.run((kernels) => kernels.restrictionsOfSpan(span))
        : refuse(`needs a row for each of ${names.join(", ")}`);
  } else {
    const { matrix, values } = parseRestrictions(given, names);
    rows = values.every((value) => value === 0)
      ? matrix
      : refuse('must hold at any scale, so it has no numbers alone. Write "a + b = 0", not "b = -1"');
  }
  if (rank === 0) refuse("has nothing to restrict at the rank 0");
  if (names.length - rows.rows < rank)
    refuse(`leaves room for ${count(names.length - rows.rows, "relation")}, but the rank is ${rank}`);
  return rows;
}

export function* vecmJob(data: Data, options: VecmOptions = {}): Job<Vecm> {
  checkOptions("vecm", options, vecmRules);
  if (options.alpha === undefined && options.beta === undefined)
    refuseUnused("vecm", options, ["draws", "scheme", "weights"], "restrictions to test");
  const { level = DEFAULT_LEVEL, scheme = "iid", weights = "rademacher" } = options;
  const model = RankModel.of("vecm", data, options);
  const { system, size: p } = model;
  const chosen = options.rank === undefined ? yield* testRanks(model, {}) : undefined;
  const rank = chosen?.rank ?? options.rank ?? 0;
  if (rank > p)
    throw new OptionError(
      "invalid-option",
      phrase`vecm: ${theOption("rank")} can be at most ${p}, the number of series.`,
    );
  const { names, termNames, lags, observations: n } = system;
  const levels = [...names, ...termNames.slice(0, model.kernel.restricted)];
  const problem = {
    data: model.kernel,
    rank,
    onVectors: restrictionsOf("beta", options.beta, levels, rank),
    onLoadings: restrictionsOf("alpha", options.alpha, names, rank),
  };
  const found = engine.run((kernels) => kernels.fitVecm(problem));
  const fit = toErrorCorrection(system, found.model);

  const restrictions = rank * (problem.onVectors.rows + problem.onLoadings.rows);
  const span = spanOf({ seed: options.seed, draws: restrictions > 0 ? (options.draws ?? 0) : 0 });
  const drawProblem = {
    model: problem,
    resampling: resamplingOf(scheme, weights),
    choice: { identification: 0, horizon: 0, cumulative: false },
  };
  const { values: draws, failed } = yield* drawAll("vecmRatioDraws", drawProblem, span);
  const asymptotic = restrictions > 0 ? chiSquaredTest(found.statistic, restrictions) : undefined;

  const [alphaErrors, betaErrors, shortRun, shortRunErrors] = [
    found.alphaErrors,
    found.betaErrors,
    found.model.shortRun,
    found.shortRunErrors,
  ].map(toRows);
  const regressors = [
    ...relationNames(rank),
    ...termNames.slice(model.kernel.restricted),
    ...fit.gamma.flatMap((_, j) => names.map((name) => `${name}.change${j + 1}`)),
  ];
  return {
    kind: "vecm",
    ...fit,
    vectors: relationNames(rank).map((name, j) => ({
      name,
      coefficients: levels.map((term, i) => toCoefficient(term, fit.beta[i][j], betaErrors[i][j] || undefined, level)),
    })),
    equations: names.map((name, i) => ({
      name,
      coefficients: testCoefficients(
        regressors,
        [...fit.alpha[i], ...shortRun[i]],
        [...alphaErrors[i], ...shortRunErrors[i]],
        level,
      ),
    })),
    logLikelihood: -(n / 2) * (p * (1 + ln(2 * Math.PI)) + found.logDeterminant),
    restrictions: { beta: toRows(problem.onVectors), alpha: toRows(problem.onLoadings) },
    ...(asymptotic && { restrictionTest: span.count > 0 ? bootstrapTests([asymptotic], draws)[0] : asymptotic }),
    seriesTests: Array.from(found.exclusion, (statistic, i) => ({
      name: names[i],
      exclusion: chiSquaredTest(statistic, rank),
      weakExogeneity: chiSquaredTest(found.exogeneity[i], rank),
    })),
    tests: testResiduals(found.model.residuals, lags, p * (p * (lags - 1) + rank), options.testLags),
    level,
    ...recordOf(span, failed),
    warnings: [
      ...(chosen?.warnings ?? [...system.warnings, ...model.driftWarnings(rank)]),
      ...rootWarnings(fit),
      ...failureWarnings(failed, "collinear series"),
    ],
  };
}

/**
 * The vector error-correction model by maximum likelihood, with standard errors and tests on alpha and beta.
 * Pass it to `forecast` or `impulseResponse`.
 * @example vecm(selectSeries(treasuryYields(), ["GS1", "GS10"]), { lags: 4, rank: 1, beta: "GS1 + GS10 = 0" }).restrictionTest;
 */
export function vecm(data: Data, options: VecmOptions = {}): Vecm {
  return runJob(vecmJob(data, options), options);
}
