// The error-correction model behind every rank test, and Johansen's statistics for it.
import { rankLimits } from "#data/rank-limits.js";
import { LimitFamily, RankCase } from "../../assembly/limits/kinds.ts";
import { type ControlOptions, controlRules } from "../core/iteration.ts";
import { type Defaults, keyOf, numberThat, type Rule, type Rules, withDefaults } from "../core/options.ts";
import type { Data } from "../data/panel.ts";
import { chiSquaredTail, DEFAULT_SIGNIFICANCE, type Test } from "../distributions/tails.ts";
import { toNumbers } from "../engine/dense.ts";
import type { Job } from "../engine/job.ts";
import { engine, type Kernels } from "../engine/kernels.ts";
import type { Limit } from "../limits/limit.ts";
import { limitsOf } from "../limits/limit-tables.ts";
import {
  collinearError,
  type LagSelection,
  type System,
  toSystem,
  type VarModelOptions,
  varModelDefaults,
  varModelRules,
} from "../timeseries/system.ts";
import { type Deterministic, restrictedCount } from "../timeseries/terms.ts";

export const RANK_CASES: Readonly<Record<Deterministic, RankCase>> = {
  none: RankCase.None,
  "restricted-constant": RankCase.RestrictedConstant,
  constant: RankCase.Constant,
  "restricted-trend": RankCase.RestrictedTrend,
  trend: RankCase.Trend,
};

/** The drift warning is given only where a test rejects the restricted constant at this size. */
const DRIFT_SIGNIFICANCE = 0.01;

/** The model of a rank test or a VECM. */
export interface RankModelOptions extends VarModelOptions, ControlOptions {
  /**
   * The deterministic terms. A restricted one enters only the cointegrating relations. A restricted constant suits
   * series with no drift, and a warning says if they seem to have one. Default: `"restricted-constant"`.
   */
  readonly deterministic?: Deterministic;
  /** The size of each test in the sequence that chooses the rank. Default: 0.05. */
  readonly significance?: number;
}

export const significanceRule: Rule = numberThat(
  "a number from 0.001 to 0.5, such as 0.05",
  (value) => value >= 0.001 && value <= 0.5,
);

export const rankModelRules: Rules<RankModelOptions> = {
  ...varModelRules,
  ...controlRules,
  deterministic: keyOf(RANK_CASES),
  significance: significanceRule,
};

export const rankModelDefaults = {
  ...varModelDefaults,
  deterministic: "restricted-constant",
  significance: DEFAULT_SIGNIFICANCE,
} as const satisfies Defaults<RankModelOptions>;

/** What the result of every rank test has. */
export interface RankResult {
  /** The number of cointegrating relations that the rule chooses. */
  readonly rank: number;
  readonly names: readonly string[];
  readonly lags: number;
  /** The information criteria, if one of them chose the lags. */
  readonly lagSelection?: LagSelection;
  readonly deterministic: Deterministic;
  /** The number of periods in the regression, which leaves out the first `lags` of the sample. */
  readonly observations: number;
  readonly significance: number;
  readonly warnings: readonly string[];
}

export type VecmData = Parameters<Kernels["johansenStatistics"]>[0];
type Statistics = NonNullable<ReturnType<Kernels["johansenStatistics"]>>;

/** The limiting distributions of Johansen's statistics, for the ranks from 0. */
interface RankLimits {
  readonly trace: readonly Limit[];
  readonly maxEigen: readonly Limit[];
  readonly warnings: readonly string[];
}

export class RankModel {
  readonly system: System;
  readonly kernel: VecmData;
  readonly statistics: Statistics;
  readonly significance: number;

  constructor(system: System, significance: number) {
    this.system = system;
    this.significance = significance;
    this.kernel = { system: system.kernel, restricted: restrictedCount(system) };
    const statistics = engine.run((kernels) => kernels.johansenStatistics(this.kernel));
    if (statistics === null) throw collinearError(system);
    this.statistics = statistics;
  }

  static of(method: string, data: Data, options: RankModelOptions): RankModel {
    const { deterministic, significance } = withDefaults(options, rankModelDefaults);
    return new RankModel(toSystem(method, data, options, deterministic), significance);
  }

  /** The number of series. */
  get size(): number {
    return this.system.names.length;
  }

  get eigenvalues(): number[] {
    return toNumbers(this.statistics.eigenvalues);
  }

  *limits(variant = RANK_CASES[this.system.deterministic]): Job<RankLimits> {
    const members = [LimitFamily.Trace, LimitFamily.MaxEigen].flatMap((family) =>
      this.system.names.map((_, rank) => [family, this.size - rank] as const),
    );
    const { limits, warnings } = yield* limitsOf(rankLimits, { variant, members });
    return { trace: limits.slice(0, this.size), maxEigen: limits.slice(this.size), warnings };
  }

  /** Returns the first rank that is not rejected, or else the full one. The tests are of the ranks from 0. */
  firstAccepted(tests: readonly Test[]): number {
    const rank = tests.findIndex(({ pValue }) => pValue > this.significance);
    return rank < 0 ? this.size : rank;
  }

  /** The fields that the results of all rank tests share. */
  result(rank: number, warnings: readonly string[]): RankResult {
    const { names, lags, lagSelection, deterministic, observations } = this.system;
    return {
      rank,
      names,
      lags,
      ...(lagSelection && { lagSelection }),
      deterministic,
      observations,
      significance: this.significance,
      warnings: [...this.system.warnings, ...warnings, ...this.driftWarnings(rank)],
    };
  }

  /** The same fields for a test whose p-values come from the tables, which do not allow for exogenous series. */
  asymptoticResult(rank: number, warnings: readonly string[]): RankResult {
    const caveat =
      "The critical values hold if the exogenous series are stationary with mean zero, or dummies for single periods. Otherwise use bootstrapRank.";
    return this.result(rank, this.system.exogenous ? [...warnings, caveat] : warnings);
  }

  /**
   * Warns if a likelihood ratio test rejects the restricted constant against a free one. At the rank r its statistic is
   * the difference of the two models' traces, and is chi-squared with p - r degrees of freedom.
   */
  driftWarnings(rank: number): string[] {
    const { system, statistics } = this;
    if (system.deterministic !== "restricted-constant" || rank === this.size) return [];
    const free = engine.run((kernels) => kernels.johansenStatistics({ system: system.kernel, restricted: 0 }));
    const pValue = free ? chiSquaredTail(statistics.traces[rank] - free.traces[rank], this.size - rank) : 1;
    return pValue < DRIFT_SIGNIFICANCE
      ? [
          'The series seem to drift, which a restricted constant rules out. Set the option "deterministic" to "constant" or "restricted-trend".',
        ]
      : [];
  }
}
