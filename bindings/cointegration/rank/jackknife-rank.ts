import { jackknifeLimits } from "#data/jackknife-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { checkOptions, type Defaults, integer, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import {
  RANK_CASES,
  RankModel,
  type RankModelOptions,
  type RankResult,
  rankModelDefaults,
  rankModelRules,
} from "../rank-model.ts";

/** Options of {@link jackknifeRank}. */
export interface JackknifeRankOptions extends RankModelOptions {
  /** The correction holds only with one of these restricted terms. Default: the trend if the series drift, and otherwise the constant. */
  readonly deterministic?: "restricted-constant" | "restricted-trend";
  /** The number of equal blocks into which the sample is cut. Default: 2. */
  readonly blocks?: number;
  /**
   * The statistic that chooses the rank. `"j1"` first gives the whole sample's trace the correction of Reinsel and Ahn,
   * and `"j2"` gives it to the blocks' traces too. Default: `"j1"` with under 50 degrees of freedom for each series, if the
   * lags or a trend were chosen from the data, and otherwise `"j"`.
   */
  readonly statistic?: "j" | "j1" | "j2";
  /**
   * The source of the critical values: the limit for this number of blocks, or Johansen's, which is right only for
   * many blocks. Default: `"fixed-blocks"`.
   */
  readonly limit?: "fixed-blocks" | "johansen";
}

/** The tests of one rank against the full one. `trace` and `reinselAhn` always have Johansen's critical values. */
export interface JackknifeTest {
  readonly rank: number;
  readonly trace: Test;
  readonly reinselAhn: Test;
  readonly j: Test;
  readonly j1: Test;
  readonly j2: Test;
}

/** The result of {@link jackknifeRank}. */
export interface JackknifeRank extends RankResult {
  readonly kind: "jackknife-rank";
  readonly eigenvalues: readonly number[];
  /** The tests of the ranks from 0. */
  readonly tests: readonly JackknifeTest[];
  readonly statistic: "j" | "j1" | "j2";
  readonly blocks: number;
}

export const jackknifeRankRules: Rules<JackknifeRankOptions> = {
  ...rankModelRules,
  deterministic: oneOf("restricted-constant", "restricted-trend"),
  blocks: integer(2, 50),
  statistic: oneOf("j", "j1", "j2"),
  limit: oneOf("fixed-blocks", "johansen"),
};

export const jackknifeRankDefaults = {
  ...rankModelDefaults,
  blocks: 2,
  limit: "fixed-blocks",
} as const satisfies Defaults<JackknifeRankOptions>;

/**
 * A block needs this many periods for each series beyond the fewest that fit the model, or its statistics are erratic.
 */
const SPARE_PERIODS = 2;

/** Returns the same model without the first periods. */
function withoutFirst({ system, significance }: RankModel, dropped: number): RankModel {
  const { y, terms, lags } = system.kernel;
  const [later, laterTerms] = [y, terms].map((matrix) => columnRange(matrix, dropped, matrix.cols - dropped));
  return new RankModel(
    { ...system, observations: system.observations - dropped, kernel: { y: later, terms: laterTerms, lags } },
    significance,
  );
}

/** Returns the model on the latest periods that the blocks divide evenly, and how many come before those. */
function cutIntoBlocks(whole: RankModel, blocks: number): { model: RankModel; dropped: number; warnings: string[] } {
  const { size, system } = whole;
  const shortest = system.termNames.length + size * (system.lags + 1);
  checkRowCount(
    `jackknifeRank, with ${blocks} blocks of at least ${shortest} periods after the first ${system.lags},`,
    system.kernel.y.cols,
    system.lags + blocks * shortest,
  );
  const dropped = system.observations % blocks;
  const length = (system.observations - dropped) / blocks;
  const warnings = [
    dropped > 0 &&
      `The first ${count(dropped, "period")} after the lags ${dropped === 1 ? "is" : "are"} left out, so that the blocks are equally long.`,
    length < shortest + SPARE_PERIODS * size &&
      `Blocks of ${length} periods barely fit the model, so the test is unreliable.`,
  ];
  return {
    model: dropped === 0 ? whole : withoutFirst(whole, dropped),
    dropped,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

export function* jackknifeRanks(whole: RankModel, options: JackknifeRankOptions): Job<JackknifeRank> {
  // In a short sample J rejects too often, above all if the changes are autocorrelated.
  const usual = whole.sampleLength === "short" && !whole.isSpelledOut ? "j1" : "j";
  const { blocks, statistic = usual, limit } = withDefaults(options, jackknifeRankDefaults);
  const { model, dropped, warnings } = cutIntoBlocks(whole, blocks);
  const { system, size } = model;
  const { traces } = model.statistics;
  const corrected = engine.run((kernels) => kernels.jackknifeStatistics(model.kernel, traces, blocks));
  if (corrected.collinearBlock >= 0) {
    const first = system.lags + dropped + corrected.collinearBlock * (system.observations / blocks);
    throw new DataError(
      "collinear",
      `In the block from ${periodName(system.data.series[0].calendar, first)}, a series or an exogenous one is constant or a combination of the others. Use fewer blocks.`,
    );
  }
  const johansen = yield* model.limits();
  const members = system.names.map((_, rank) => [LimitFamily.Jackknife, size - rank] as const);
  const jackknife =
    limit === "johansen"
      ? { limits: johansen.trace, warnings: [] }
      : yield* limitsOf(jackknifeLimits, { variant: RANK_CASES[system.deterministic], blocks, members });
  const tests = Array.from(traces, (trace, rank) => ({
    rank,
    trace: johansen.trace[rank].test(trace, "upper"),
    reinselAhn: johansen.trace[rank].test(corrected.reinselAhn[rank], "upper"),
    j: jackknife.limits[rank].test(corrected.j[rank], "upper"),
    j1: jackknife.limits[rank].test(corrected.j1[rank], "upper"),
    j2: jackknife.limits[rank].test(corrected.j2[rank], "upper"),
  }));
  const rank = model.firstAccepted(tests.map((test) => test[statistic]));
  return {
    kind: "jackknife-rank",
    ...whole.asymptoticResult(rank, [...new Set([...johansen.warnings, ...jackknife.warnings]), ...warnings]),
    observations: system.observations,
    eigenvalues: model.eigenvalues,
    tests,
    statistic,
    blocks,
  };
}

export function* jackknifeRankJob(data: Data, options: JackknifeRankOptions = {}): Job<JackknifeRank> {
  checkOptions("jackknifeRank", options, jackknifeRankRules);
  return yield* jackknifeRanks(RankModel.of("jackknifeRank", data, options), options);
}

/**
 * The trace test, corrected for small samples by comparing it with the same test on blocks of the sample
 * (Chambers 2015).
 * @example jackknifeRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4 }).rank;
 */
export function jackknifeRank(data: Data, options: JackknifeRankOptions = {}): JackknifeRank {
  return runJob(jackknifeRankJob(data, options), options);
}
