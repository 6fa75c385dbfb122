import { EconwasmError } from "../../core/errors.ts";
import { checkOptions, type Defaults, type Rules, withDefaults } from "../../core/options.ts";
import { count } from "../../core/wording.ts";
import type { Data } from "../../data/panel.ts";
import { atOnce, type Job, runJob } from "../../engine/job.ts";
import { type DrawRecord, drawDefaults, recordOf, spanOf } from "../../resampling/draws.ts";
import { RankModel, type RankModelOptions, type RankResult, rankModelDefaults, rankModelRules } from "../rank-model.ts";
import { sparseVecm } from "../sparse/sparse-vecm.ts";
import { type BootstrapRank, bootstrapRankRules, bootstrapRanks } from "./bootstrap-rank.ts";
import { jackknifeRanks } from "./jackknife-rank.ts";
import { testRanks } from "./johansen.ts";
import { penalizedRank } from "./penalized-rank.ts";
import { DETRENDING, reversedRankJob } from "./reversed-rank.ts";

/** Options of {@link compareRanks}. */
export interface CompareRanksOptions extends RankModelOptions {
  /** The number of draws for each rank in each bootstrap. Default: 999. */
  readonly draws?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
}

/** The ways to choose a rank. */
export type RankRule =
  | "trace"
  | "max-eigen"
  | "reinsel-ahn"
  | "bartlett"
  | "jackknife"
  | "iid-bootstrap"
  | "wild-bootstrap"
  | "reversed"
  | "penalized"
  | "sparse";

/** The result of {@link compareRanks}. Its `rank` is the wild bootstrap's, which rests on the fewest assumptions. */
export interface RankComparison extends RankResult, DrawRecord {
  readonly kind: "rank-comparison";
  /** A rule that does not apply has no rank, and says why. */
  readonly verdicts: readonly { readonly rule: RankRule; readonly rank?: number; readonly reason?: string }[];
  /** What the verdicts mean together, in a few sentences. */
  readonly reading: readonly string[];
}

export const compareRanksRules: Rules<CompareRanksOptions> = {
  ...rankModelRules,
  draws: bootstrapRankRules.draws,
  seed: bootstrapRankRules.seed,
};

export const compareRanksDefaults = {
  ...rankModelDefaults,
  ...drawDefaults,
} as const satisfies Defaults<CompareRanksOptions>;

type Verdict = RankComparison["verdicts"][number];

function meaningOf(rank: number, series: number): string {
  if (rank === 0) return "no cointegration: model the differences with vectorAutoregression";
  if (rank === series) return "no unit roots at all: model the levels with vectorAutoregression";
  return `${count(rank, "long-run relation")} and ${count(series - rank, "common trend")}: model them with vecm`;
}

function readingOf(verdicts: readonly Verdict[], rank: number, series: number): string[] {
  const ranks = Object.fromEntries(verdicts.map((verdict) => [verdict.rule, verdict.rank])) as Partial<
    Record<RankRule, number>
  >;
  const given = verdicts.filter((verdict) => verdict.rank !== undefined);
  const agreeing = given.filter((verdict) => verdict.rank === rank).length;
  const { trace = rank, "iid-bootstrap": iid = rank, reversed = rank } = ranks;
  const lead =
    agreeing === given.length
      ? `All ${given.length} rules choose`
      : `The wild bootstrap, which rests on the fewest assumptions, and ${agreeing - 1} of the ${given.length - 1} other rules choose`;
  const sentences = [
    `${lead} the rank ${rank}. That means ${meaningOf(rank, series)}.`,
    trace > iid && "Johansen's test finds more relations than the iid bootstrap, as it tends to in small samples.",
    iid > rank &&
      "The iid bootstrap finds more relations than the wild one. That points to changing volatility, which makes the other tests find too many.",
    reversed > rank &&
      `The reversed test, whose null is cointegration, cannot rule out ${count(reversed, "relation")}, so the data leave the ranks ${rank} to ${reversed} open.`,
    reversed < rank &&
      `The reversed test accepts no more than ${count(reversed, "relation")}. It does that when relations are stationary but return slowly.`,
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}

/** A rule, how to run it, and the reason if it does not apply to the model. */
type Candidate = readonly [rule: RankRule, run: () => Job<{ readonly rank: number }>, reason?: string];

function candidatesFor(model: RankModel, wild: BootstrapRank, draws: { draws: number; seed: number }): Candidate[] {
  const { data, lags, deterministic, seasons, exogenous } = model.system;
  const noTerms = seasons || exogenous ? "It takes no seasonal or exogenous terms." : undefined;
  return [
    ["trace", () => testRanks(model, { correction: "none" })],
    ["max-eigen", () => testRanks(model, { statistic: "max-eigen", correction: "none" })],
    ["reinsel-ahn", () => testRanks(model, { correction: "reinsel-ahn" })],
    ["bartlett", () => testRanks(model, { correction: "bartlett", ...draws })],
    [
      "jackknife",
      () => jackknifeRanks(model, {}),
      deterministic.startsWith("restricted") ? undefined : "It needs a restricted constant or trend.",
    ],
    ["iid-bootstrap", () => bootstrapRanks(model, { scheme: "iid", ...draws })],
    ["wild-bootstrap", () => atOnce(wild)],
    [
      "reversed",
      () => reversedRankJob(data, { lags, deterministic: DETRENDING[deterministic], significance: model.significance }),
      noTerms,
    ],
    ["penalized", () => atOnce(penalizedRank(data, { lags, deterministic })), noTerms],
    ["sparse", () => atOnce(sparseVecm(data, { lags })), noTerms],
  ];
}

/** If a rule refuses the data, its message is the reason for no rank. A cancellation or an engine fault is rethrown. */
function* verdictOf([rule, run, reason]: Candidate): Job<Verdict> {
  if (reason) return { rule, reason };
  try {
    return { rule, rank: (yield* run()).rank };
  } catch (error) {
    if (!(error instanceof EconwasmError) || error.name === "EconwasmError") throw error;
    return { rule, reason: error.message };
  }
}

export function* compareRanksJob(data: Data, options: CompareRanksOptions = {}): Job<RankComparison> {
  checkOptions("compareRanks", options, compareRanksRules);
  const model = RankModel.of("compareRanks", data, options);
  const span = spanOf(withDefaults(options, compareRanksDefaults));
  const draws = { draws: span.count, seed: span.seed };
  const wild = yield* bootstrapRanks(model, draws);
  const verdicts: Verdict[] = [];
  for (const candidate of candidatesFor(model, wild, draws)) verdicts.push(yield* verdictOf(candidate));
  const reading = readingOf(verdicts, wild.rank, model.size);
  return {
    kind: "rank-comparison",
    ...model.result(wild.rank, []),
    warnings: wild.warnings,
    verdicts,
    reading,
    ...recordOf(span, wild.failedDraws),
  };
}

/**
 * Every rule for the cointegration rank on the same model, side by side, with a plain reading.
 * @example compareRanks(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"]), { lags: 4, seed: 1 }).reading;
 */
export function compareRanks(data: Data, options: CompareRanksOptions = {}): RankComparison {
  return runJob(compareRanksJob(data, options), options);
}
