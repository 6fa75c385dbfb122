// The error-correction model behind every rank test, and Johansen's statistics for it.
import { rankLimits } from "#data/rank-limits.js";
import { LimitFamily, RankCase } from "../../assembly/limits/kinds.ts";
import { type ControlOptions, controlRules } from "../core/iteration.ts";
import { type Defaults, keyOf, numberThat, type Rule, type Rules } from "../core/options.ts";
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
  varModelRules,
} from "../timeseries/system.ts";
import { type Deterministic, restrictedCount } from "../timeseries/terms.ts";

export const CASES: Readonly<Record<Deterministic, RankCase>> = {
  none: RankCase.None,
  "restricted-constant": RankCase.RestrictedConstant,
  constant: RankCase.Constant,
  "restricted-trend": RankCase.RestrictedTrend,
  trend: RankCase.Trend,
};

/** The model of a rank test or a VECM. */
export interface RankModelOptions extends VarModelOptions, ControlOptions {
  /** Default: `"restricted-constant"`, for series with no drift. A warning says if they seem to have one. */
  readonly deterministic?: Deterministic;
  /** Of each test in the sequence that chooses the rank. Default: 0.05. */
  readonly significance?: number;
}

export const significanceRule: Rule = numberThat(
  "a number from 0.001 to 0.5, such as 0.05",
  (value) => value >= 0.001 && value <= 0.5,
);

export const rankModelRules: Rules<RankModelOptions> = {
  ...varModelRules,
  ...controlRules,
  deterministic: keyOf(CASES),
  significance: significanceRule,
};

export const rankModelDefaults = {
  deterministic: "restricted-constant",
  significance: DEFAULT_SIGNIFICANCE,
} as const satisfies Defaults<RankModelOptions>;

/** What the result of every rank test has. */
export interface RankResult {
  /** The number of cointegrating relations that the rule chooses. */
  readonly rank: number;
  readonly names: readonly string[];
  readonly lags: number;
  /** If a criterion chose the lags. */
  readonly lagSelection?: LagSelection;
  readonly deterministic: Deterministic;
  /** The periods after those that start the lags. */
  readonly observations: number;
  readonly significance: number;
  readonly warnings: readonly string[];
}

export type VecmData = Parameters<Kernels["johansenStatistics"]>[0];
type Statistics = NonNullable<ReturnType<Kernels["johansenStatistics"]>>;

export class RankModel {
  readonly system: System;
  readonly kernel: VecmData;
  readonly statistics: Statistics;
  readonly significance: number;

  constructor(system: System, significance = DEFAULT_SIGNIFICANCE) {
    this.system = system;
    this.significance = significance;
    this.kernel = { system: system.kernel, restricted: restrictedCount(system) };
    const statistics = engine.run((kernels) => kernels.johansenStatistics(this.kernel));
    if (statistics === null) throw collinearError(system);
    this.statistics = statistics;
  }

  static of(method: string, data: Data, options: RankModelOptions): RankModel {
    return new RankModel(
      toSystem(method, data, options, options.deterministic ?? rankModelDefaults.deterministic),
      options.significance,
    );
  }

  get size(): number {
    return this.system.names.length;
  }

  get eigenvalues(): number[] {
    return toNumbers(this.statistics.eigenvalues);
  }

  /** The limits of the two statistics, for the ranks from 0. */
  *limits(variant = CASES[this.system.deterministic]): Job<{ trace: Limit[]; maxEigen: Limit[]; warnings: string[] }> {
    const members = [LimitFamily.Trace, LimitFamily.MaxEigen].flatMap((family) =>
      this.system.names.map((_, rank) => [family, this.size - rank] as const),
    );
    const { limits, warnings } = yield* limitsOf(rankLimits, { variant, members });
    return { trace: limits.slice(0, this.size), maxEigen: limits.slice(this.size), warnings };
  }

  /** The first rank that is not rejected, or else the full one. */
  firstAccepted(tests: readonly Test[]): number {
    const rank = tests.findIndex(({ pValue }) => pValue > this.significance);
    return rank < 0 ? this.size : rank;
  }

  /** `asymptotic` says that the p-values rest on the tables. */
  result(rank: number, warnings: readonly string[], asymptotic = true): RankResult {
    const { names, lags, lagSelection, deterministic, observations, exogenous } = this.system;
    const caveat =
      "The critical values hold if the exogenous series are stationary with mean zero, or dummies for single periods. Otherwise use bootstrapRank.";
    return {
      rank,
      names,
      lags,
      ...(lagSelection && { lagSelection }),
      deterministic,
      observations,
      significance: this.significance,
      warnings: [
        ...this.system.warnings,
        ...warnings,
        ...(exogenous && asymptotic ? [caveat] : []),
        ...this.driftWarnings(rank),
      ],
    };
  }

  /** The likelihood ratio test of a restricted constant against a free one, at the chosen rank. */
  driftWarnings(rank: number): string[] {
    const { system, statistics } = this;
    if (system.deterministic !== "restricted-constant" || rank === this.size) return [];
    const free = engine.run((kernels) => kernels.johansenStatistics({ system: system.kernel, restricted: 0 }));
    const pValue = free ? chiSquaredTail(statistics.traces[rank] - free.traces[rank], this.size - rank) : 1;
    return pValue < 0.01
      ? [
          'The series seem to drift, which a restricted constant rules out. Set the option "deterministic" to "constant" or "restricted-trend".',
        ]
      : [];
  }
}
