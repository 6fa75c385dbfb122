import { jackknifeLimits } from "#data/jackknife-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { checkOptions, integer, oneOf, type Rules } from "../../core/options.ts";
import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { columnRange, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { CASES, RankModel, type RankModelOptions, type RankResult, rankModelRules } from "../rank-model.ts";
import { reinselAhnFactor } from "./corrections.ts";

/** Options of {@link jackknifeRank}. */
export interface JackknifeRankOptions extends RankModelOptions {
  /** Default: `"restricted-constant"`. */
  readonly deterministic?: "restricted-constant" | "restricted-trend";
  /** Default: 2. */
  readonly blocks?: number;
  /** The statistic that chooses the rank. `"j1"` scales the whole sample's as Reinsel and Ahn do, and `"j2"` the blocks' too. Default: `"j"`. */
  readonly statistic?: "j" | "j1" | "j2";
  /** `"johansen"` takes his critical values, which are right only for many blocks. Default: `"fixed-blocks"`. */
  readonly limit?: "fixed-blocks" | "johansen";
}

/** The tests of one rank against the full one. The first two have Johansen's critical values. */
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
  /** For the ranks from 0. */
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

/** Blocks with fewer periods to spare than this many for each series have statistics that run wild. */
const SPARE_PERIODS = 2;

/** The model on the latest rows that the blocks divide evenly. */
function evenModel({ system, significance }: RankModel, dropped: number): RankModel {
  const { y, terms, lags } = system.kernel;
  const [later, laterTerms] = [y, terms].map((matrix) => columnRange(matrix, dropped, matrix.cols - dropped));
  return new RankModel(
    { ...system, observations: system.observations - dropped, kernel: { y: later, terms: laterTerms, lags } },
    significance,
  );
}

export function* jackknifeRanks(whole: RankModel, options: JackknifeRankOptions): Job<JackknifeRank> {
  const { blocks = 2, statistic = "j", limit = "fixed-blocks" } = options;
  const { size, system } = whole;
  const shortest = system.termNames.length + size * (system.lags + 1);
  checkRowCount(
    `jackknifeRank, with ${blocks} blocks of at least ${shortest} periods after the first ${system.lags},`,
    system.kernel.y.cols,
    system.lags + blocks * shortest,
  );
  const dropped = system.observations % blocks;
  const model = dropped === 0 ? whole : evenModel(whole, dropped);
  const length = model.system.observations / blocks;
  const byBlock = toRows(engine.run((kernels) => kernels.blockTraces(model.kernel, blocks)));
  const collinear = byBlock.findIndex(([trace]) => Number.isNaN(trace));
  if (collinear >= 0) {
    const start = periodName(system.data.series[0].calendar, system.lags + dropped + collinear * length);
    throw new DataError(
      "collinear",
      `In the block from ${start}, a series or an exogenous one is constant or a combination of the others. Use fewer blocks.`,
    );
  }
  const plain = yield* model.limits();
  const members = system.names.map((_, rank) => [LimitFamily.Jackknife, size - rank] as const);
  const own =
    limit === "johansen"
      ? { limits: plain.trace, warnings: [] }
      : yield* limitsOf(jackknifeLimits, { variant: CASES[system.deterministic], blocks, members });
  const tests = Array.from(model.statistics.traces, (trace, rank) => {
    const scaled = trace / reinselAhnFactor(model, model.system.observations);
    const mean = byBlock.reduce((total, traces) => total + traces[rank], 0) / blocks;
    const jackknife = (all: number, parts: number): Test =>
      own.limits[rank].test((blocks * all - parts) / (blocks - 1), "upper");
    const [raw, reinselAhn] = [trace, scaled].map((value) => plain.trace[rank].test(value, "upper"));
    return {
      rank,
      trace: raw,
      reinselAhn,
      j: jackknife(trace, mean),
      j1: jackknife(scaled, mean),
      j2: jackknife(scaled, mean / reinselAhnFactor(model, length)),
    };
  });
  const warnings = [
    ...new Set([...plain.warnings, ...own.warnings]),
    ...(dropped > 0
      ? [
          `The first ${count(dropped, "period")} after the lags ${dropped === 1 ? "is" : "are"} left out, so that the blocks are equally long.`,
        ]
      : []),
    ...(length < shortest + SPARE_PERIODS * size
      ? [`Blocks of ${length} periods barely fit the model, so the test is unreliable.`]
      : []),
  ];
  const rank = model.firstAccepted(tests.map((test) => test[statistic]));
  return {
    kind: "jackknife-rank",
    ...model.result(rank, warnings),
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
 * The trace test, corrected for small samples by comparing it with the same test on blocks of the sample (Chambers 2015).
 * @example jackknifeRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4 }).rank;
 */
export function jackknifeRank(data: Data, options: JackknifeRankOptions = {}): JackknifeRank {
  return runJob(jackknifeRankJob(data, options), options);
}
