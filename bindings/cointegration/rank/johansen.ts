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
import { drawDefaults, drawRules, spanOf } from "../../resampling/draws.ts";
import { RankModel, type RankModelOptions, type RankResult, rankModelDefaults, rankModelRules } from "../rank-model.ts";
import { bartlettFactors, bartlettWarnings, hasBartlettFormula } from "./bartlett.ts";

/** Options of {@link johansen}. */
export interface JohansenOptions extends RankModelOptions {
  /** The statistic that chooses the rank. Default: `"trace"`. */
  readonly statistic?: "trace" | "max-eigen";
  /** A correction for small samples. Bartlett's (Johansen 2002) applies to the trace only. Default: `"none"`. */
  readonly correction?: "none" | "reinsel-ahn" | "bartlett";
  /**
   * Says that the series drift, which decides the critical values of the deterministic case `"constant"`. Set it to
   * false if the constant is free but the series have no trend. Default: true.
   */
  readonly drift?: boolean;
  /** The number of draws for a Bartlett factor that has to be simulated. Default: 999. */
  readonly draws?: number;
  /** The seed of those draws. Default: a random one, which the result records. */
  readonly seed?: number;
}

/** The tests of one rank. The trace tests it against the full rank, and the maximum eigenvalue against the next. */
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
  /**
   * A vector for each eigenvalue, with a weight for each series and then one for any restricted term. Each is scaled so
   * that its relation has unit variance, given the lagged changes and the free terms.
   */
  readonly vectors: number[][];
  /** The tests of the ranks from 0. */
  readonly tests: readonly RankTest[];
  readonly statistic: "trace" | "max-eigen";
  readonly correction: "none" | "reinsel-ahn" | "bartlett";
  /** The seed of the draws, if the Bartlett factors were simulated. */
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
  ...drawDefaults,
  statistic: "trace",
  correction: "none",
  drift: true,
} as const satisfies Defaults<JohansenOptions>;

export function* testRanks(model: RankModel, options: JohansenOptions): Job<Johansen> {
  const settings = withDefaults(options, johansenDefaults);
  const { statistic, correction, drift } = settings;
  const limits = yield* model.limits(drift ? undefined : RankCase.ConstantWithoutDrift);
  const span = spanOf(settings);
  const { traces, maxEigens, vectors, reinselAhnFactor } = model.statistics;
  // Reinsel and Ahn's factor divides both statistics at every rank, while Bartlett's divides one trace.
  const commonFactor = correction === "reinsel-ahn" ? reinselAhnFactor : 1;
  const factors =
    correction === "bartlett"
      ? yield* bartlettFactors(model, limits.trace, span)
      : limits.trace.map(() => commonFactor);
  const tests = factors.map((factor, rank) => ({
    rank,
    // A rank with no Bartlett factor has NaN for it, and its trace stays as it is.
    trace: limits.trace[rank].test(traces[rank] / (factor || 1), "upper"),
    maxEigen: limits.maxEigen[rank].test(maxEigens[rank] / commonFactor, "upper"),
    ...(correction !== "none" && !Number.isNaN(factor) && { correctionFactor: factor }),
  }));
  const warnings = [...limits.warnings, ...(correction === "bartlett" ? bartlettWarnings(model, factors) : [])];
  const rank = model.firstAccepted(tests.map(({ trace, maxEigen }) => (statistic === "trace" ? trace : maxEigen)));
  return {
    kind: "johansen",
    ...model.asymptoticResult(rank, warnings),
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
