import { integratedLimits } from "#data/integrated-limits.js";
import { Normalizer as KernelNormalizer } from "../../../assembly/cointegration/regression/kinds.ts";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { Tails } from "../../../assembly/resampling/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { checkOptions, keyOf, probability, type Rules, refuseUnused } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { DEFAULT_LEVEL, type Interval, normalCriticalValue } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { columnRange, toNumbers } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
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
import {
  changesError,
  type LongRunModel,
  type LongRunOptions,
  longRunRules,
  toLongRunModel,
} from "./long-run-model.ts";

/**
 * What the Wald statistic is divided by: the residuals' own partial sums (`"self"`); nothing, which only a bootstrap can judge; a kernel
 * estimate from the least-squares residuals or from the differenced IM-OLS ones; or the last with Bartlett's kernel over the whole sample.
 */
export type Normalizer = "self" | "none" | "kernel" | "residual-kernel" | "fixed-bandwidth";

const NORMALIZERS: Readonly<Record<Normalizer, readonly [KernelNormalizer, LimitFamily?]>> = {
  self: [KernelNormalizer.Self, LimitFamily.SelfNormalized],
  none: [KernelNormalizer.None],
  kernel: [KernelNormalizer.Kernel],
  "residual-kernel": [KernelNormalizer.ResidualKernel, LimitFamily.ResidualKernel],
  "fixed-bandwidth": [KernelNormalizer.FixedBandwidth, LimitFamily.FixedBandwidth],
};

/** Options of {@link selfNormalizedTest}. */
export interface SelfNormalizedTestOptions extends LongRunOptions, DrawOptions {
  /** On the regressors' coefficients, such as `"inflation = 1"`. Default: that all are zero. */
  readonly restrictions?: Restrictions;
  /** Default: `"self"`. */
  readonly normalizer?: Normalizer;
  /** Zero gives the asymptotic test. Default: 1,499. */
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
  /** The IM-OLS slopes. An interval holds the values that the test of that slope alone accepts; `restricted` is the estimate under the null. */
  readonly coefficients: readonly {
    readonly name: string;
    readonly estimate: number;
    readonly interval: Interval;
    readonly asymptoticInterval?: Interval;
    readonly restricted: number;
  }[];
  /** After a bootstrap. The normalizer `"none"` has no limit to give them. */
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

function sieveOrder({ kernel: model }: LongRunModel, lags: number | LagCriterion): number {
  const [n, width] = [model.y.length - 1, model.x.rows + 1];
  let most = 1;
  while ((most + 1) ** 3 <= n + 1 && (most + 1) * (2 * width + 1) <= n) most++;
  const order = typeof lags === "number" ? lags : most;
  checkRowCount(`The sieve with ${order} lags`, n + 1, (order + 1) * (width + 1) + 1);
  return typeof lags === "number"
    ? lags
    : engine.run((kernels) => kernels.chooseLongRunSieve(model, most, PENALTIES[lags](n - most)));
}

/** The asymptotic test, and the root of one restriction's critical value at the level. */
function* asymptoticOf(
  { terms, regressors }: LongRunModel,
  normalizer: Normalizer,
  restrictions: number,
  statistic: number,
  level: number,
): Job<{ test?: Test; margin?: number; warnings: string[] }> {
  const [, family] = NORMALIZERS[normalizer];
  if (normalizer === "kernel")
    return { test: chiSquaredTest(statistic, restrictions), margin: normalCriticalValue(level), warnings: [] };
  if (family === undefined) return { warnings: [] };
  const members = [restrictions, 1].map((part) => [family, regressors.length, part] as const);
  const { limits, warnings } = yield* limitsOf(integratedLimits, { variant: terms.length, members });
  return { test: limits[0].test(statistic, "upper"), margin: Math.sqrt(limits[1].positiveQuantile(level)), warnings };
}

export function* selfNormalizedTestJob(data: Data, options: SelfNormalizedTestOptions = {}): Job<SelfNormalizedTest> {
  checkOptions("selfNormalizedTest", options, selfNormalizedRules);
  const { normalizer = "self", level = DEFAULT_LEVEL, draws: count = 1499 } = options;
  if (!normalizer.endsWith("kernel"))
    refuseUnused("selfNormalizedTest", options, ["kernel", "bandwidth"], "a normalizer that has a kernel");
  if (normalizer === "none" && count === 0)
    throw new OptionError(
      "invalid-option",
      'selfNormalizedTest: the normalizer "none" has no asymptotic distribution, so it needs draws.',
    );
  const span = spanOf({ seed: options.seed, draws: count });
  checkEnoughDraws("selfNormalizedTest", count, level, Tails.Upper);
  const model = toLongRunModel("selfNormalizedTest", data, options);
  const names = model.regressors.map(({ name }) => name);
  const { equations, matrix, values } = parseRestrictions(options.restrictions ?? names, names);
  const sample = {
    model: model.kernel,
    normalizer: NORMALIZERS[normalizer][0],
    restrictions: matrix,
    values,
    sieveLags: 0,
  };
  const found = engine.run((kernels) => kernels.selfNormalizedStatistic(sample));
  if (found === null || !Number.isFinite(found.statistic)) throw changesError();
  const asymptotic = yield* asymptoticOf(model, normalizer, matrix.rows, found.statistic, level);

  const sieveLags = count > 0 ? sieveOrder(model, options.lags ?? "aic") : 0;
  const { values: draws, failed } = yield* drawAll("selfNormalizedDraws", { ...sample, sieveLags }, span, {
    advice: "The regressors' changes are collinear.",
  });
  const replicates = columnRange(draws, names.length, 1);
  const margins =
    count > 0
      ? toNumbers(engine.run((kernels) => kernels.drawQuantiles(draws, Float64Array.of(level))).values)
      : undefined;
  const around = (j: number, margin: number): Interval => [
    found.slopes[j] - margin * found.scales[j],
    found.slopes[j] + margin * found.scales[j],
  ];
  const { margin = Number.NaN, test } = asymptotic;
  return {
    kind: "self-normalized-test",
    outcome: model.outcome.name,
    restrictions: equations,
    ...(margins ? bootstrapTests([test ?? { statistic: found.statistic }], replicates)[0] : (test as Test)),
    ...(margins && test?.criticalValues && { asymptoticCriticalValues: test.criticalValues }),
    coefficients: names.map((name, j) => ({
      name,
      estimate: found.slopes[j],
      interval: around(j, margins?.[j] ?? margin),
      ...(margins && test && { asymptoticInterval: around(j, margin) }),
      restricted: found.restricted[j],
    })),
    normalizer,
    ...(margins && { lags: sieveLags }),
    observations: model.outcome.values.length,
    level,
    ...recordOf(span, failed),
    replicates: replicates.values,
    warnings: [...asymptotic.warnings, ...failureWarnings(failed, "collinear regressors")],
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
