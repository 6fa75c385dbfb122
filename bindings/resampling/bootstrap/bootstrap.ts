import { Scheme } from "../../../assembly/resampling/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  callback,
  checkOptions,
  integer,
  keyOf,
  type Rule,
  type Rules,
  refuseUnused,
  required,
  text,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { TableData } from "../../data/columns.ts";
import {
  checkEnoughRows,
  checkIndependent,
  denseOfVariables,
  numericVariable,
  Sample,
  toNames,
} from "../../data/sample.ts";
import type { Series, Values } from "../../data/series.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { columnRange, type Dense } from "../../engine/dense.ts";
import { runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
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
} from "../draws.ts";
import {
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalRules,
  isStudentized,
  tailsOf,
} from "../intervals.ts";
import { type StatisticValue, UserStatistic } from "./user-statistic.ts";

/**
 * `"iid"` and `"pairs"` both draw whole rows. The wild schemes multiply each row's distance from the mean.
 * The block schemes, `"dependent-wild"` and `"sieve"` keep dependence over time.
 */
export type BootstrapScheme =
  "iid" | "pairs" | "cluster" | "wild" | "block" | "stationary" | "block-wild" | "dependent-wild" | "sieve";

const SCHEMES: Readonly<Record<BootstrapScheme, Scheme>> = {
  iid: Scheme.Iid,
  pairs: Scheme.Iid,
  cluster: Scheme.Cluster,
  wild: Scheme.Wild,
  block: Scheme.Block,
  stationary: Scheme.Stationary,
  "block-wild": Scheme.BlockWild,
  "dependent-wild": Scheme.DependentWild,
  sieve: Scheme.Sieve,
};

/** What a statistic is given: the values of one series, or otherwise the values of each column by name. */
export type Resample<Input> = Input extends Series | Values ? Float64Array : Record<string, Float64Array>;

/** Options of {@link bootstrap}. */
export interface BootstrapOptions<Input = TableData> extends IntervalOptions, DrawOptions {
  /** A draw for which it returns anything but finite numbers is counted and drawn again. What it throws reaches the caller. */
  readonly statistic: (sample: Resample<Input>) => StatisticValue;
  /** Of the same shape. The studentized intervals need it. */
  readonly standardError?: (sample: Resample<Input>) => StatisticValue;
  /** Default: `"iid"`, or `"cluster"` if there are clusters. */
  readonly scheme?: BootstrapScheme;
  /** For the wild schemes. Default: `"rademacher"`, but `"normal"` for the dependent one. */
  readonly weights?: Weights;
  /** For `"cluster"` and `"wild"`: the column that says which rows belong together. The statistic does not get it. */
  readonly cluster?: string;
  /** The length, mean length or bandwidth of the blocks. Default: Andrews's (1991) rule, for the most persistent column. */
  readonly blockLength?: number;
  /** The order of the sieve. Default: by AIC. */
  readonly lags?: number;
}

/** The result of {@link bootstrap}. */
export interface Bootstrap extends DrawRecord {
  readonly kind: "bootstrap";
  /** One for each number that the statistic returns. Without the option `standardError`, that is the draws' standard deviation. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly observations: number;
  readonly scheme: BootstrapScheme;
  readonly weights?: Weights;
  readonly blockLength?: number;
  readonly lags?: number;
  readonly interval: IntervalMethod;
  readonly level: number;
  /** For each coefficient, its value in each draw. */
  readonly replicates: readonly Float64Array[];
  readonly warnings: readonly string[];
}

const atLeastOne: Rule = {
  expected: "a number of at least 1",
  accepts: (value) => typeof value === "number" && value >= 1,
};

const rules: Rules<BootstrapOptions> = {
  ...intervalRules,
  ...drawRules,
  draws: integer(2, 10_000_000),
  statistic: required(callback),
  standardError: callback,
  scheme: keyOf(SCHEMES),
  weights: weightsRule,
  cluster: text,
  blockLength: atLeastOne,
  lags: integer(1, 100),
};

const BLOCKED: readonly BootstrapScheme[] = ["block", "stationary", "block-wild", "dependent-wild"];

function chooseBlockLength(scheme: BootstrapScheme, data: Dense, given: number | undefined): number {
  if (given !== undefined && given > data.cols / 2)
    throw new OptionError(
      "invalid-option",
      phrase`bootstrap: ${theOption("blockLength")} can be at most half of the ${data.cols} rows.`,
    );
  // The stationary scheme's variance is half as large again, which shortens its best length by the cube root of 2/3.
  const suggested = (): number =>
    engine.run((kernels) => kernels.suggestBlockLength(data)) * (scheme === "stationary" ? 0.8736 : 1);
  const length = given ?? Math.max(Math.min(suggested(), data.cols / 3), 1);
  if (scheme === "dependent-wild") checkCells(data.cols * length, "The multipliers' correlations");
  return scheme === "block" || scheme === "block-wild" ? Math.round(length) : length;
}

function chooseSieveLags(data: Dense, given: number | undefined): number {
  checkEnoughRows("The sieve", data.cols, ((given ?? 1) + 1) * (data.rows + 1));
  let most = 1;
  while ((most + 1) ** 3 <= 8 * data.cols && 4 * (most + 1) * data.rows <= data.cols && most < 40) most++;
  return given ?? engine.run((kernels) => kernels.suggestSieveOrder(data, most));
}

/**
 * Bootstraps any statistic of the data. The resampling runs in WebAssembly, and the statistic on the caller's thread.
 * @example
 * const mean = (values) => values.reduce((a, b) => a + b) / values.length;
 * bootstrap(growth, { statistic: mean, scheme: "stationary", seed: 1 }).coefficients[0].interval;
 */
export function bootstrap<Input extends TableData>(data: Input, options: BootstrapOptions<Input>): Bootstrap {
  checkOptions("bootstrap", options, rules);
  const { cluster, scheme = cluster === undefined ? "iid" : "cluster", level = DEFAULT_LEVEL } = options;
  const {
    interval = options.standardError ? "symmetric-t" : "percentile",
    weights = scheme === "dependent-wild" ? "normal" : "rademacher",
  } = options;
  if (isStudentized(interval) && !options.standardError)
    throw new OptionError(
      "missing-option",
      phrase`bootstrap: "${interval}" intervals need ${theOption("standardError")}.`,
    );
  if (scheme === "cluster" && cluster === undefined)
    throw new OptionError("missing-option", phrase`bootstrap: this scheme needs ${theOption("cluster")}.`);
  if (scheme !== "cluster" && scheme !== "wild")
    refuseUnused("bootstrap", options, ["cluster"], 'the scheme "cluster" or "wild"');
  if (!BLOCKED.includes(scheme)) refuseUnused("bootstrap", options, ["blockLength"], "a scheme that has blocks");
  if (scheme !== "sieve") refuseUnused("bootstrap", options, ["lags"], 'the scheme "sieve"');
  const span = spanOf(options);
  if (interval !== "normal") checkEnoughDraws("bootstrap", span.count, level, tailsOf(interval));

  const labels = toNames(cluster);
  const sample = new Sample("bootstrap", data, {
    names: labels,
    all: true,
    labels,
    ordered: BLOCKED.includes(scheme) || scheme === "sieve",
  });
  checkEnoughRows("bootstrap", sample.size, 2);
  const names = sample.names.filter((name) => name !== cluster);
  if (names.length === 0) throw new DataError("invalid-data", "The data hold nothing but the clusters.");
  const variables = names.map((name) => numericVariable(sample.column(name)));
  if (scheme === "sieve") checkIndependent(sample.regressors(names, true), sample.size);
  const dense = denseOfVariables(variables, sample.size);
  const tuning = {
    ...(BLOCKED.includes(scheme) && { blockLength: chooseBlockLength(scheme, dense, options.blockLength) }),
    ...(scheme === "sieve" && { lags: chooseSieveLags(dense, options.lags) }),
  };
  const user = new UserStatistic(data, names, dense.values, options);
  const clusters = cluster === undefined ? new Int32Array(0) : sample.groups(cluster).numbers;
  const problem = {
    data: dense,
    scheme: SCHEMES[scheme],
    weights: WEIGHTS[weights],
    clusters,
    blockLength: 1,
    lags: 0,
    ...tuning,
    width: user.observed.length,
  };
  const job = drawAll("hostDraws", problem, span, { advice: "The statistic is not finite for them." });
  const { values: draws, failed } = runJob(job, options, { evaluate: (values) => user.evaluate(values) });

  const k = user.names.length;
  const summarize = (errors: ArrayLike<number>): BootstrappedCoefficient[] =>
    bootstrapCoefficients(testCoefficients(user.names, user.observed, errors, level), draws, { interval, level });
  const errors = options.standardError
    ? user.observed.subarray(k)
    : summarize(new Float64Array(k)).map(({ bootstrapStandardError = 0 }) => bootstrapStandardError);
  return {
    kind: "bootstrap",
    coefficients: summarize(errors),
    observations: sample.size,
    scheme,
    ...(scheme.endsWith("wild") && { weights }),
    ...tuning,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: user.names.map((_, j) => columnRange(draws, j, 1).values),
    warnings: failureWarnings(failed, "a statistic that is not finite"),
  };
}
