import { RankCase } from "../../../assembly/limits/kinds.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  oneOf,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import type { Test } from "../../distributions/tails.ts";
import { toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { DEFAULT_DRAWS, drawRules, spanOf } from "../../resampling/draws.ts";
import { RankModel, type RankModelOptions, type RankResult, rankModelDefaults, rankModelRules } from "../rank-model.ts";
import { bartlettFactors, bartlettWarnings, hasBartlettFormula, reinselAhnFactor } from "./corrections.ts";

/** Options of {@link johansen}. */
export interface JohansenOptions extends RankModelOptions {
  /** The statistic that chooses the rank. Default: `"trace"`. */
  readonly statistic?: "trace" | "max-eigen";
  /** For small samples. Bartlett's (Johansen 2002) corrects the trace only. Default: `"none"`. */
  readonly correction?: "none" | "reinsel-ahn" | "bartlett";
  /** With the deterministic case `"constant"`: false takes the critical values for series that have no drift after all. Default: true. */
  readonly drift?: boolean;
  /** These two are for a Bartlett factor that has to be simulated. Default: 999 draws, and a random seed. */
  readonly draws?: number;
  readonly seed?: number;
}

/** The tests of one rank: against the full rank, and against one more. */
export interface RankTest<Kind extends Test = Test> {
  readonly rank: number;
  readonly trace: Kind;
  readonly maxEigen: Kind;
  /** What the trace has been divided by, if it is corrected. */
  readonly correctionFactor?: number;
}

/** The result of {@link johansen}. */
export interface Johansen extends RankResult {
  readonly kind: "johansen";
  /** The squared canonical correlations, largest first. */
  readonly eigenvalues: readonly number[];
  /** One for each eigenvalue, with a weight for each series and then any restricted term. The relations have unit variance given the short run. */
  readonly vectors: number[][];
  /** For the ranks from 0. */
  readonly tests: readonly RankTest[];
  readonly statistic: "trace" | "max-eigen";
  readonly correction: "none" | "reinsel-ahn" | "bartlett";
  /** If a Bartlett factor was simulated. */
  readonly seed?: number;
}

export const johansenRules: Rules<JohansenOptions> = {
  ...rankModelRules,
  statistic: oneOf("trace", "max-eigen"),
  correction: oneOf("none", "reinsel-ahn", "bartlett"),
  drift: flag,
  draws: integer(19, 10_000_000),
  seed: drawRules.seed,
};

export const johansenDefaults = {
  ...rankModelDefaults,
  statistic: "trace",
  correction: "none",
  drift: true,
  draws: DEFAULT_DRAWS,
} as const satisfies Defaults<JohansenOptions>;

export function* testRanks(model: RankModel, options: JohansenOptions): Job<Johansen> {
  const settings = withDefaults(options, johansenDefaults);
  const { statistic, correction, drift } = settings;
  const limits = yield* model.limits(drift ? undefined : RankCase.ConstantWithoutDrift);
  const span = spanOf(settings);
  const common = correction === "reinsel-ahn" ? reinselAhnFactor(model, model.system.observations) : 1;
  const factors =
    correction === "bartlett" ? yield* bartlettFactors(model, limits.trace, span) : limits.trace.map(() => common);
  const { traces, maxEigens, vectors } = model.statistics;
  const tests = factors.map((factor, rank) => ({
    rank,
    trace: limits.trace[rank].test(traces[rank] / (factor || 1), "upper"),
    maxEigen: limits.maxEigen[rank].test(maxEigens[rank] / common, "upper"),
    ...(correction !== "none" && !Number.isNaN(factor) && { correctionFactor: factor }),
  }));
  const rank = model.firstAccepted(tests.map(({ trace, maxEigen }) => (statistic === "trace" ? trace : maxEigen)));
  return {
    kind: "johansen",
    ...model.result(rank, [...limits.warnings, ...(correction === "bartlett" ? bartlettWarnings(model, factors) : [])]),
    eigenvalues: model.eigenvalues,
    vectors: toRows(vectors),
    tests,
    statistic,
    correction,
    ...(correction === "bartlett" && !hasBartlettFormula(model) && { seed: span.seed }),
  };
}

export function* johansenJob(data: Data, options: JohansenOptions = {}): Job<Johansen> {
  checkOptions("johansen", options, johansenRules);
  if (options.deterministic !== "constant")
    refuseUnused("johansen", options, ["drift"], 'the deterministic case "constant"');
  if (options.correction !== "bartlett") refuseUnused("johansen", options, ["draws", "seed"], "Bartlett's correction");
  return yield* testRanks(RankModel.of("johansen", data, options), options);
}

/**
 * Johansen's trace and maximum eigenvalue tests of the cointegration rank, with p-values for any number of series.
 * @example johansen(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4 }).rank;
 */
export function johansen(data: Data, options: JohansenOptions = {}): Johansen {
  return runJob(johansenJob(data, options), options);
}
