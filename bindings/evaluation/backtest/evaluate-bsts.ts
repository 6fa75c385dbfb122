import { DataError } from "../../core/errors.ts";
import { checkOptions, required } from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { drawSeed } from "../../core/seed.ts";
import { periodName } from "../../data/calendar.ts";
import { type Data, getSeries, toPanel } from "../../data/panel.ts";
import { type PeriodName, periodRule, positionIn, windowOf } from "../../data/slice.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { planChains, runChains } from "../../mcmc/sampling.ts";
import { type BstsOptions, bstsRules, predictorsOf, toBstsSetup } from "../../nowcast/bsts/bsts-model.ts";
import { toTarget, withPending } from "../../nowcast/bsts/midas-design.ts";
import { meanOf } from "../../nowcast/coincident/rival-indices.ts";
import { autoregression, forecastAutoregression } from "../../timeseries/autoregression/autoregression.ts";
import { type DensityScores, normalScores } from "../accuracy/density-scores.ts";
import { errorScores } from "../accuracy/score-estimates.ts";

/** Options of {@link evaluateBsts}. */
export interface EvaluateBstsOptions extends BstsOptions {
  /** The first period that is nowcast. */
  readonly from: PeriodName;
}

/** Mean scores over the periods that were nowcast. */
export interface VintageScores extends DensityScores {
  readonly name: string;
  readonly rootMeanSquaredError: number;
}

/** The result of {@link evaluateBsts}. */
export interface BstsEvaluation {
  readonly kind: "bsts-evaluation";
  readonly vintages: readonly VintageScores[];
  /** An autoregression with two lags. */
  readonly benchmark: VintageScores;
  readonly periods: readonly string[];
  readonly outcomes: readonly number[];
  /** For each period, each vintage's nowcast. */
  readonly nowcasts: number[][];
  readonly seed: number;
  readonly warnings: readonly string[];
}

type Scored = DensityScores & { readonly estimate: number };

export function* evaluateBstsJob(data: Data, options: EvaluateBstsOptions): Job<BstsEvaluation> {
  checkOptions("evaluateBsts", options, { ...bstsRules, from: required(periodRule) });
  const panel = toPanel(data);
  const target = toTarget("evaluateBsts", withPending(getSeries(panel, options.target)));
  const predictors = predictorsOf(panel, options).map(withPending);
  const first = positionIn(target, options.from, "first");
  if (first < 0 || first >= target.values.length)
    throw new DataError(
      "too-few-rows",
      phrase`${capitalized(theOption("from"))} must lie within the target's periods, which end in ${periodName(target.calendar, target.values.length - 1)}.`,
    );
  const { seed = drawSeed() } = options;
  const outcomes = [...target.values.subarray(first)];
  const scored: Scored[][] = [];
  let names: readonly string[] = [];
  for (const [k, outcome] of outcomes.entries()) {
    const known = windowOf(target, 0, first + k);
    const { model, groups, vintages } = toBstsSetup(known, predictors, options);
    const plan = planChains("evaluateBsts", groups, { ...options, seed }, { thin: 2 });
    const draws = yield* runChains("bstsChains", model, plan, {
      firstStream: k * plan.chains,
      more: k + 1 < outcomes.length,
    });
    const column = (at: number): Float64Array => columnRange(draws, at, 1).values;
    const { estimates, standardErrors } = forecastAutoregression(autoregression(known, { lags: 2, draws: 0 }), 1, 0.95);
    const [estimate, deviation] = [estimates, standardErrors].map(({ series }) => series[0].values[0]);
    names = vintages;
    scored.push([
      ...vintages.map((_, v) => {
        const [means, nowcasts] = [2, 1].map((back) => column(plan.width - back * vintages.length + v));
        return engine.run((kernels) => ({
          estimate: meanOf(means),
          logScore: kernels.mixtureLogScore(means, column(0), outcome),
          crps: kernels.rankedProbabilityScore(nowcasts, outcome),
        }));
      }),
      { estimate, ...normalScores(estimate, deviation, outcome) },
    ]);
  }
  const all = [...names, "AR(2)"].map((name, v) => ({
    name,
    rootMeanSquaredError: errorScores(scored.map((row, k) => row[v].estimate - outcomes[k])).rootMeanSquaredError,
    logScore: meanOf(scored.map((row) => row[v].logScore)),
    crps: meanOf(scored.map((row) => row[v].crps)),
  }));
  return {
    kind: "bsts-evaluation",
    vintages: all.slice(0, -1),
    benchmark: all[names.length],
    periods: outcomes.map((_, k) => periodName(target.calendar, first + k)),
    outcomes,
    nowcasts: scored.map((row) => row.slice(0, -1).map(({ estimate }) => estimate)),
    seed,
    warnings: [],
  };
}

/**
 * Nowcasts each period from those before it, and scores the densities after each publication. One run of the sampler serves all of a period's vintages.
 * @example evaluateBsts(slice(usEconomy(), { to: "2019" }), { target: "GDPC1", predictors: "INDPRO", from: "2019Q1", seed: 1 }).vintages;
 */
export function evaluateBsts(data: Data, options: EvaluateBstsOptions): BstsEvaluation {
  return runJob(evaluateBstsJob(data, options), options);
}
