import { integratedLimits } from "#data/integrated-limits.js";
import { Normalizer as KernelNormalizer, SieveDrawColumn } from "../../../assembly/cointegration/regression/kinds.ts";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { Tails } from "../../../assembly/resampling/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  keyOf,
  probability,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { DEFAULT_LEVEL, type Interval, normalCriticalValue } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { columnRange, type Dense, toNumbers } from "../../engine/dense.ts";
import { type Job, runJob, type Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { parseRestrictions, type Restrictions, restrictionsRule } from "../../regression/linear/wald-test.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import { checkEnoughDraws } from "../../resampling/intervals.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { type LagCriterion, lagsRule, PENALTIES } from "../../statistics/lag-order.ts";
import { bandwidthWarnings } from "../../timeseries/unit-root/stationarity-test.ts";
import {
  changesError,
  type LongRunModel,
  type LongRunOptions,
  longRunDefaults,
  longRunRules,
  toLongRunModel,
} from "./long-run-model.ts";

/**
 * What the Wald statistic of IM-OLS is divided by.
 * - `"self"`: the self-normalizer, a sum of squares of the IM-OLS residuals, which needs no bandwidth.
 * - `"none"`: nothing. The statistic then has no known limit, so it needs the bootstrap.
 * - `"kernel"`: a kernel estimate of the long-run variance from the least-squares residuals, as in the usual Wald test.
 * - `"residual-kernel"`: a kernel estimate from the changes of the IM-OLS residuals.
 * - `"fixed-bandwidth"`: that estimate with Bartlett's kernel and a bandwidth as long as the sample.
 */
export type Normalizer = "self" | "none" | "kernel" | "residual-kernel" | "fixed-bandwidth";

/** Each normalizer's kind in the kernel, and its table of limits if it needs and has one. */
const NORMALIZERS: Readonly<Record<Normalizer, { readonly kind: KernelNormalizer; readonly family?: LimitFamily }>> = {
  self: { kind: KernelNormalizer.Self, family: LimitFamily.SelfNormalized },
  none: { kind: KernelNormalizer.None },
  kernel: { kind: KernelNormalizer.Kernel },
  "residual-kernel": { kind: KernelNormalizer.ResidualKernel, family: LimitFamily.ResidualKernel },
  "fixed-bandwidth": { kind: KernelNormalizer.FixedBandwidth, family: LimitFamily.FixedBandwidth },
};

/** Options of {@link selfNormalizedTest}. */
export interface SelfNormalizedTestOptions extends LongRunOptions, DrawOptions {
  /** The null, as equations in the regressors' coefficients such as `"inflation = 1"`. Default: that all are zero. */
  readonly restrictions?: Restrictions;
  /** What the Wald statistic is divided by. Default: `"self"`. */
  readonly normalizer?: Normalizer;
  /** The number of draws of the sieve bootstrap. Zero gives the asymptotic test. Default: 1499. */
  readonly draws?: number;
  /** The order of the sieve, or the criterion that chooses it, up to the cube root of the periods. Default: `"aic"`. */
  readonly lags?: number | LagCriterion;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link selfNormalizedTest}. */
export interface SelfNormalizedTest extends BootstrapTest, DrawRecord {
  readonly kind: "self-normalized-test";
  readonly outcome: string;
  readonly restrictions: readonly string[];
  /**
   * The IM-OLS slopes. Each interval holds the values that a test of that slope alone accepts, and `restricted` is the
   * estimate under the null.
   */
  readonly coefficients: readonly {
    readonly name: string;
    readonly estimate: number;
    readonly interval: Interval;
    readonly asymptoticInterval?: Interval;
    readonly restricted: number;
  }[];
  /** The critical values of the limit, for comparison after a bootstrap. The normalizer `"none"` has none. */
  readonly asymptoticCriticalValues?: Test["criticalValues"];
  readonly normalizer: Normalizer;
  /** The order of the sieve, if there was a bootstrap. */
  readonly lags?: number;
  readonly observations: number;
  readonly level: number;
  /** The statistic in each draw. */
  readonly replicates: Float64Array;
  readonly warnings: readonly string[];
}

export const selfNormalizedRules: Rules<SelfNormalizedTestOptions> = {
  ...longRunRules,
  ...drawRules,
  restrictions: restrictionsRule,
  normalizer: keyOf(NORMALIZERS),
  lags: lagsRule(1),
  level: probability,
};

export const selfNormalizedDefaults = {
  ...longRunDefaults,
  normalizer: "self",
  draws: 1499,
  lags: "aic",
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<SelfNormalizedTestOptions>;

type SelfNormalizedProblem = Parameters<Kernels["selfNormalizedStatistic"]>[0];
type SelfNormalizedRecord = NonNullable<ReturnType<Kernels["selfNormalizedStatistic"]>>;

/** What the limit gives. A slope's interval is its estimate, plus and minus the margin times its scale. */
interface Asymptotic {
  readonly test?: Test;
  readonly margin?: number;
  readonly warnings: readonly string[];
}

/** What the sieve bootstrap gives. Each slope has a margin of its own. With no draws there is no sieve. */
interface Bootstrap {
  readonly sieve?: { readonly lags: number; readonly margins: readonly number[] };
  readonly replicates: Dense;
  readonly failed: number;
}

function sieveOrder({ kernel: model }: LongRunModel, lags: number | LagCriterion): number {
  // The sieve is a VAR of the errors and the regressors' changes, which start in the second period.
  const [periods, series] = [model.y.length - 1, model.x.rows + 1];
  // A criterion may choose up to the cube root of the sample's length, if that leaves two periods for each coefficient.
  let most = 1;
  while ((most + 1) ** 3 <= periods + 1 && (most + 1) * (2 * series + 1) <= periods) most++;
  const order = typeof lags === "number" ? lags : most;
  checkRowCount(`The sieve with ${order} lags`, periods + 1, (order + 1) * (series + 1) + 1);
  return typeof lags === "number"
    ? lags
    : engine.run((kernels) => kernels.chooseLongRunSieve(model, most, PENALTIES[lags](periods - most)));
}

/** The margin is the square root of the critical value that a test of one restriction has at this level. */
function* asymptoticOf(
  { terms, regressors }: LongRunModel,
  normalizer: Normalizer,
  restrictions: number,
  statistic: number,
  level: number,
): Job<Asymptotic> {
  if (normalizer === "kernel")
    return { test: chiSquaredTest(statistic, restrictions), margin: normalCriticalValue(level), warnings: [] };
  const { family } = NORMALIZERS[normalizer];
  if (family === undefined) return { warnings: [] };
  const members = [restrictions, 1].map((part) => [family, regressors.length, part] as const);
  const { limits, warnings } = yield* limitsOf(integratedLimits, { variant: terms.length, members });
  const [joint, single] = limits;
  return { test: joint.test(statistic, "upper"), margin: Math.sqrt(single.positiveQuantile(level)), warnings };
}

function* bootstrapOf(test: SelfNormalizedProblem, lags: number, span: Span, level: number): Job<Bootstrap> {
  const advice = "The regressors' changes are collinear.";
  const { values, failed } = yield* drawAll("selfNormalizedDraws", { test, lags }, span, { advice });
  const replicates = columnRange(values, SieveDrawColumn.Wald, 1);
  if (span.count === 0) return { replicates, failed };
  const ratios = columnRange(values, SieveDrawColumn.FirstSlope, test.model.x.rows);
  const margins = toNumbers(engine.run((kernels) => kernels.drawQuantiles(ratios, Float64Array.of(level))).values);
  return { sieve: { lags, margins }, replicates, failed };
}

function labelSlopes(
  names: readonly string[],
  { slopes, scales, restricted }: SelfNormalizedRecord,
  { test, margin = Number.NaN }: Asymptotic,
  { sieve }: Bootstrap,
): SelfNormalizedTest["coefficients"] {
  return names.map((name, j) => {
    const intervalOf = (multiple: number): Interval => [
      slopes[j] - multiple * scales[j],
      slopes[j] + multiple * scales[j],
    ];
    return {
      name,
      estimate: slopes[j],
      interval: intervalOf(sieve?.margins[j] ?? margin),
      ...(sieve && test && { asymptoticInterval: intervalOf(margin) }),
      restricted: restricted[j],
    };
  });
}

export function* selfNormalizedTestJob(data: Data, options: SelfNormalizedTestOptions = {}): Job<SelfNormalizedTest> {
  checkOptions("selfNormalizedTest", options, selfNormalizedRules);
  const settings = withDefaults(options, selfNormalizedDefaults);
  const { normalizer, level, draws } = settings;
  if (!normalizer.endsWith("kernel"))
    refuseUnused("selfNormalizedTest", options, ["kernel", "bandwidth"], "a normalizer that has a kernel");
  if (normalizer === "none" && draws === 0)
    throw new OptionError(
      "invalid-option",
      'selfNormalizedTest: the normalizer "none" has no asymptotic distribution, so it needs draws.',
    );
  const span = spanOf(settings);
  checkEnoughDraws("selfNormalizedTest", draws, level, Tails.Upper);
  const model = toLongRunModel("selfNormalizedTest", data, options);
  const names = model.regressors.map(({ name }) => name);
  const { equations, matrix, values } = parseRestrictions(options.restrictions ?? names, names);

  const problem = { model: model.kernel, normalizer: NORMALIZERS[normalizer].kind, restrictions: matrix, values };
  const record = engine.run((kernels) => kernels.selfNormalizedStatistic(problem));
  if (record === null || !Number.isFinite(record.statistic)) throw changesError();
  const { statistic } = record;
  const asymptotic = yield* asymptoticOf(model, normalizer, matrix.rows, statistic, level);
  const bootstrap = yield* bootstrapOf(problem, draws > 0 ? sieveOrder(model, settings.lags) : 0, span, level);

  const { test } = asymptotic;
  const { sieve, replicates, failed } = bootstrap;
  return {
    kind: "self-normalized-test",
    outcome: model.outcome.name,
    restrictions: equations,
    ...(sieve ? bootstrapTests([test ?? { statistic }], replicates)[0] : (test as Test)),
    ...(sieve && test?.criticalValues && { asymptoticCriticalValues: test.criticalValues }),
    coefficients: labelSlopes(names, record, asymptotic, bootstrap),
    normalizer,
    ...(sieve && { lags: sieve.lags }),
    observations: model.outcome.values.length,
    level,
    ...recordOf(span, failed),
    replicates: replicates.values,
    warnings: [
      ...model.warnings,
      ...(sieve ? [] : bandwidthWarnings("bandwidth", model.kernel.bandwidth, model.outcome.values.length)),
      ...asymptotic.warnings,
      ...failureWarnings(failed, "collinear regressors"),
    ],
  };
}

/**
 * Tests and intervals for a cointegrating regression that need no kernel or bandwidth, with a sieve bootstrap
 * (Reichold and Jentsch 2022). With persistent errors they reject far less often than the usual Wald tests.
 * @example selfNormalizedTest(usMacro(), { outcome: "tbilrate", regressors: "infl", restrictions: "infl = 1", seed: 1 }).pValue;
 */
export function selfNormalizedTest(data: Data, options: SelfNormalizedTestOptions = {}): SelfNormalizedTest {
  return runJob(selfNormalizedTestJob(data, options), options);
}
