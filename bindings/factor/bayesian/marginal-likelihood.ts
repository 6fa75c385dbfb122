// The likelihood of the later periods given a training sample, with the parameters integrated out (Bai and Wang 2012).
import { ln, logMean } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { either, integer, oneOf, type Rules } from "../../core/options.ts";
import { type Dense, spreadRows, toRows } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { type Plan, planChains, runChains } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import { type Identified, identifiedGroups, METHOD, onFirstPeriods } from "./identified-model.ts";

/** How a marginal likelihood is found. */
export interface MarginalLikelihoodOptions {
  /** The periods that train the prior, or a rule from their least number n: n itself, n log T / log n, or the root of n T. Default: `"root"`. */
  readonly training?: number | "minimal" | "log" | "root";
  /** Chib's identity at the posterior mean, or its average over draws. Default: `"chib"`. */
  readonly method?: "chib" | "importance";
}

export const marginalRules: Rules<MarginalLikelihoodOptions> = {
  training: either(integer(1, 10_000_000), oneOf("minimal", "log", "root")),
  method: oneOf("chib", "importance"),
};

/** The log density of the scaled data after the training periods, given those. */
export interface MarginalLikelihood {
  readonly estimate: number;
  /** From the spread over batches of draws. It misses the bias that many series for few training periods cause. */
  readonly simulationError: number;
  readonly trainingPeriods: number;
}

const BATCHES = 4;
const IMPORTANCE_TARGETS = 25;
const IMPORTANCE_DRAWS = 400;

export function trainingPeriods(
  models: readonly Identified[],
  { training = "root" }: MarginalLikelihoodOptions,
): number {
  const periods = models[0].model.x.cols;
  const least = Math.max(...models.map(({ fewestPeriods }) => fewestPeriods));
  const found =
    typeof training === "number"
      ? training
      : Math.ceil(
          { minimal: least, log: (least * ln(periods)) / ln(least), root: Math.sqrt(least * periods) }[training],
        );
  if (found < least || found >= periods)
    throw new DataError(
      "too-few-rows",
      `The training sample must have at least ${least} periods, and fewer than all ${periods}.`,
    );
  if (models.some(({ model }) => model.linked.some(({ signs }) => signs.some(Boolean))))
    throw new OptionError(
      "invalid-option",
      `${METHOD}: a marginal likelihood allows only the one sign restriction that sets each factor's sign.`,
    );
  return found;
}

export function* marginalLikelihood(
  scaled: ScaledPanel,
  whole: Identified,
  plan: Plan,
  draws: Dense,
  periods: number,
  { method = "chib" }: MarginalLikelihoodOptions,
): Job<MarginalLikelihood> {
  const part = onFirstPeriods(whole, periods);
  const { groups, kept, width, ...settings } = plan;
  const partDraws = yield* runChains(
    "identifiedFactorChains",
    part.model,
    planChains(METHOD, identifiedGroups(scaled, part), settings),
    { firstStream: plan.chains, more: true },
  );
  // A target must not be among the draws that give its density, or their neighbor.
  const targets =
    method === "chib"
      ? { rows: 1, cols: width, values: engine.run((kernels) => kernels.columnMeans(draws)) }
      : spreadRows(draws, IMPORTANCE_TARGETS, 0);
  const ordinates = ({ model }: Identified, own: Dense): number[][] =>
    toRows(
      engine.run((kernels) =>
        kernels.posteriorOrdinates(
          model,
          method === "chib" ? own : spreadRows(own, IMPORTANCE_DRAWS, 0.5),
          targets,
          whole.model.x.cols,
          BATCHES,
        ),
      ),
    );
  const [all, first] = [ordinates(whole, draws), ordinates(part, partDraws)];
  const estimateBy = (density: (row: readonly number[]) => number): number =>
    logMean(all.map((row, l) => row[0] - first[l][0] + density(first[l]) - density(row)));
  const batches = Array.from({ length: BATCHES }, (_, b) => estimateBy((row) => row[1 + b]));
  const mean = batches.reduce((a, b) => a + b) / BATCHES;
  const variance =
    batches.reduce((total, value) => total + (value - mean) * (value - mean), 0) / (BATCHES * (BATCHES - 1));
  return {
    estimate: estimateBy((row) => logMean(row.slice(1))),
    simulationError: Math.sqrt(variance),
    trainingPeriods: periods,
  };
}
