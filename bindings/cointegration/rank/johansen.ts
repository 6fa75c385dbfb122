import { RankCase } from "../../../assembly/limits/kinds.ts";
import { Tails } from "../../../assembly/resampling/kinds.ts";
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
import { toRows } from "../../engine/dense.ts";
import { type Job, runJob, type Span } from "../../engine/job.ts";
import { drawDefaults, drawRules, spanOf } from "../../resampling/draws.ts";
import { checkEnoughDraws } from "../../resampling/intervals.ts";
import {
  type RankLimits,
  RankModel,
  type RankModelOptions,
  type RankResult,
  rankModelDefaults,
  rankModelRules,
} from "../rank-model.ts";
import { bartlettFactors, bartlettWarnings, hasBartlettFormula } from "./bartlett.ts";
import type { RankTest } from "./rank-draws.ts";
import { bootstrappedTests, doornikTests } from "./small-sample-tests.ts";

export type { RankTest };

/** Options of {@link johansen}. */
export interface JohansenOptions extends RankModelOptions {
  /** The statistic that chooses the rank. Default: `"trace"`. */
  readonly statistic?: "trace" | "max-eigen";
  /**
   * A correction for small samples. `"doornik"` gives the p-values of Doornik (1998), as gretl does, and `"bootstrap"`
   * those of {@link bootstrapRank}; both leave the statistics as they are. Bartlett's (Johansen 2002) applies to the trace
   * only. Default: `"bootstrap"` with under 50 degrees of freedom for each series, `"doornik"` with under 100, and
   * otherwise `"none"`. It is `"none"` too if `lags` is a number, unless a trend was chosen from the data.
   */
  readonly correction?: "none" | "reinsel-ahn" | "bartlett" | "doornik" | "bootstrap";
  /**
   * Says that the series drift, which decides the critical values of the deterministic case `"constant"`. Set it to
   * false if the constant is free but the series have no trend. Default: true.
   */
  readonly drift?: boolean;
  /** The number of draws for the bootstrap, or for a Bartlett factor that has to be simulated. Default: 999. */
  readonly draws?: number;
  /** The seed of those draws. Default: 1 for the bootstrap, and otherwise a random one, which the result records. */
  readonly seed?: number;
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
  readonly correction: "none" | "reinsel-ahn" | "bartlett" | "doornik" | "bootstrap";
  /** The seed of the draws, if there were any. */
  readonly seed?: number;
}

export const johansenRules: Rules<JohansenOptions> = {
  ...rankModelRules,
  statistic: oneOf("trace", "max-eigen"),
  correction: oneOf("none", "reinsel-ahn", "bartlett", "doornik", "bootstrap"),
  drift: flag,
  draws: integer(19, 10_000_000),
  seed: drawRules.seed,
};

export const johansenDefaults = {
  ...rankModelDefaults,
  ...drawDefaults,
  statistic: "trace",
  drift: true,
} as const satisfies Defaults<JohansenOptions>;

/** The bootstrap's seed is fixed, so that a call always gives the same p-values. */
export const BOOTSTRAP_SEED = 1;

/** A model that the user has spelled out keeps the textbook's p-values, which other programs give too. */
function defaultCorrection(model: RankModel, drift: boolean): Johansen["correction"] {
  if (model.isSpelledOut || !drift || model.sampleLength === "long") return "none";
  return model.needsBootstrap ? "bootstrap" : "doornik";
}

function* asymptoticTests(
  model: RankModel,
  limits: RankLimits,
  correction: Johansen["correction"],
  span: Span,
): Job<{ tests: RankTest[]; warnings: string[] }> {
  const { traces, maxEigens, reinselAhnFactor } = model.statistics;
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
  return { tests, warnings: correction === "bartlett" ? bartlettWarnings(model, factors) : [] };
}

/**
 * Warns if the asymptotic trace test finds more relations than it would with critical values that suit the sample: those
 * for its size, or those for a free constant in series that do not drift.
 */
function* asymptoticWarnings(model: RankModel, rank: number, drift: boolean): Job<string[]> {
  if (rank === 0 || !drift) return [];
  const smallSampleRank = model.smallSampleRank();
  if (smallSampleRank < rank && model.sampleLength !== "long")
    return [
      `Asymptotic p-values find too many relations in so short a sample, and Doornik's give the rank ${smallSampleRank}. Use bootstrapRank.`,
    ];
  if (model.system.deterministic !== "constant" || model.drifts) return [];
  const { trace } = yield* model.limits(RankCase.ConstantWithoutDrift);
  const driftless = model.firstAccepted(trace.map((limit, j) => limit.test(model.statistics.traces[j], "upper")));
  return driftless < rank
    ? [
        `The critical values assume a drift, which the series do not show. Without one the rank is ${driftless}. Set the option "deterministic" to "restricted-constant".`,
      ]
    : [];
}

export function* testRanks(model: RankModel, options: JohansenOptions): Job<Johansen> {
  const settings = withDefaults(options, johansenDefaults);
  const { statistic, drift, correction = defaultCorrection(model, drift) } = settings;
  const key = statistic === "trace" ? "trace" : "maxEigen";
  const limits = yield* model.limits(drift ? undefined : RankCase.ConstantWithoutDrift);
  const span = spanOf(correction === "bootstrap" ? { seed: BOOTSTRAP_SEED, ...settings } : settings);
  if (correction === "bootstrap") checkEnoughDraws("johansen", span.count, 1 - model.significance, Tails.Upper);
  const { tests, warnings = [] }: { tests: RankTest[]; warnings?: string[] } =
    correction === "bootstrap"
      ? { tests: yield* bootstrappedTests(model, limits, key, span) }
      : correction === "doornik"
        ? { tests: doornikTests(model, limits) }
        : yield* asymptoticTests(model, limits, correction, span);
  const rank = model.firstAccepted(tests.map((test) => test[key]));
  const doubts = correction === "none" && statistic === "trace" ? yield* asymptoticWarnings(model, rank, drift) : [];
  const allWarnings = [...doubts, ...warnings, ...limits.warnings];
  const hasDraws = correction === "bootstrap" || (correction === "bartlett" && !hasBartlettFormula(model));
  return {
    kind: "johansen",
    ...(correction === "bootstrap" ? model.result(rank, allWarnings) : model.asymptoticResult(rank, allWarnings)),
    eigenvalues: model.eigenvalues,
    vectors: toRows(model.statistics.vectors),
    tests,
    statistic,
    correction,
    ...(hasDraws && { seed: span.seed }),
  };
}

export function* johansenJob(data: Data, options: JohansenOptions = {}): Job<Johansen> {
  checkOptions("johansen", options, johansenRules);
  if (options.deterministic !== "constant")
    refuseUnused("johansen", options, ["drift"], 'the deterministic case "constant"');
  if ((options.correction === "doornik" || options.correction === "bootstrap") && options.drift === false)
    refuseUnused("johansen", options, ["drift"], "asymptotic p-values");
  if (options.correction !== "bartlett" && options.correction !== "bootstrap")
    refuseUnused("johansen", options, ["draws", "seed"], "Bartlett's correction or the bootstrap");
  return yield* testRanks(RankModel.of("johansen", data, options), options);
}

/**
 * Johansen's trace and maximum eigenvalue tests of the cointegration rank, with p-values for any number of series.
 * @example johansen(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4 }).rank;
 */
export function johansen(data: Data, options: JohansenOptions = {}): Johansen {
  return runJob(johansenJob(data, options), options);
}
