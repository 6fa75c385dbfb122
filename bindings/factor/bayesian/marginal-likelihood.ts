// The likelihood of the later periods given a training sample, with the parameters integrated out (Bai and Wang 2012).
import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { type Defaults, either, integer, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import { type Dense, spreadRows } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type Plan, planChains, runChains } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import { type Identified, identifiedGroups, METHOD, onFirstPeriods } from "./identified-model.ts";

/** How a marginal likelihood is estimated. */
export interface MarginalLikelihoodOptions {
  /**
   * The number of first periods that train the prior, or one of O'Hagan's (1995) rules. With T periods, of which n at
   * least make the posterior proper, `"minimal"` takes n, `"log"` takes n log T / log n, and `"root"` the root of n T.
   * Default: `"root"`.
   */
  readonly training?: number | "minimal" | "log" | "root";
  /**
   * `"chib"` takes Chib's identity at the posterior mean, and `"importance"` averages it over draws. Default: `"chib"`.
   */
  readonly method?: "chib" | "importance";
}

export const marginalRules: Rules<MarginalLikelihoodOptions> = {
  training: either(integer(1, 10_000_000), oneOf("minimal", "log", "root")),
  method: oneOf("chib", "importance"),
};

export const marginalDefaults = {
  training: "root",
  method: "chib",
} as const satisfies Defaults<MarginalLikelihoodOptions>;

/** The log density of the scaled data after the training periods, given the data in those periods. */
export interface MarginalLikelihood {
  readonly estimate: number;
  /**
   * The standard error of the estimate, from its spread over batches of draws. It misses the bias that arises when the
   * series are many and the training periods few.
   */
  readonly simulationError: number;
  readonly trainingPeriods: number;
}

/** The importance method takes a density for each pair of a target and a draw, so it uses only this many of each. */
const IMPORTANCE_TARGETS = 25;
const IMPORTANCE_DRAWS = 400;
/**
 * A target's density is too high if it comes from the target itself or its neighbor, so the draws lie between the
 * targets. That keeps the two apart only if the chains have 800 draws or more in all.
 */
const BETWEEN_TARGETS = 0.5;

/**
 * Returns the length of the one training sample that all the models share, and checks that they have a marginal
 * likelihood.
 */
export function trainingPeriods(models: readonly Identified[], options: MarginalLikelihoodOptions): number {
  const { training } = withDefaults(options, marginalDefaults);
  const periods = models[0].model.x.cols;
  const least = Math.max(...models.map(({ fewestPeriods }) => fewestPeriods));
  const byRule = { minimal: least, log: (least * ln(periods)) / ln(least), root: Math.sqrt(least * periods) };
  const length = typeof training === "number" ? training : Math.ceil(byRule[training]);
  if (length < least || length >= periods)
    throw new DataError(
      "too-few-rows",
      `The training sample must have at least ${least} periods, and fewer than all ${periods}.`,
    );
  // The density of a truncated normal would need the probability of its region.
  if (models.some(({ model }) => model.linked.some(({ signs }) => signs.some(Boolean))))
    throw new OptionError(
      "invalid-option",
      `${METHOD}: a marginal likelihood allows only the one sign restriction that sets each factor's sign.`,
    );
  return length;
}

/** A model, and the draws from its posterior on the whole sample. */
export interface Sampled {
  readonly identified: Identified;
  readonly plan: Plan;
  readonly draws: Dense;
}

/** Runs the chains of the first `periods` periods, and combines their draws with those of the whole sample. */
export function* marginalLikelihood(
  scaled: ScaledPanel,
  { identified: whole, plan, draws }: Sampled,
  periods: number,
  options: MarginalLikelihoodOptions,
): Job<MarginalLikelihood> {
  const { method } = withDefaults(options, marginalDefaults);
  const training = onFirstPeriods(whole, periods);
  const { groups, kept, width, ...settings } = plan;
  const trainingPlan = planChains(METHOD, identifiedGroups(scaled, training), settings);
  const trainingDraws = yield* runChains("identifiedFactorChains", training.model, trainingPlan, {
    firstStream: plan.chains,
    more: true,
  });
  const targets =
    method === "chib"
      ? { rows: 1, cols: width, values: engine.run((kernels) => kernels.columnMeans(draws)) }
      : spreadRows(draws, IMPORTANCE_TARGETS);
  // Each sample has a call of its own, so that the kernels never hold the draws of both.
  const ordinatesOf = ({ model }: Identified, all: Dense): ReturnType<Kernels["posteriorOrdinates"]> => {
    const used = method === "chib" ? all : spreadRows(all, IMPORTANCE_DRAWS, BETWEEN_TARGETS);
    return engine.run((kernels) => kernels.posteriorOrdinates(model, used, targets, whole.model.x.cols));
  };
  const wholeOrdinates = ordinatesOf(whole, draws);
  const trainingOrdinates = ordinatesOf(training, trainingDraws);
  const { estimate, simulationError } = engine.run((kernels) =>
    kernels.chibEstimate(wholeOrdinates, trainingOrdinates),
  );
  return { estimate, simulationError, trainingPeriods: periods };
}
