// The likelihood of the later periods given a training sample, with the parameters integrated out (Bai and Wang 2012).
import { ln } from "../../core/elementary.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type Defaults, either, integer, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import { spreadRows } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { runChains, type SamplerOptions } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import type { GibbsOptions } from "./gibbs-options.ts";
import { type Identified, METHOD, onFirstPeriods } from "./identified-model.ts";
import { planOf, type Sampled, searchPeaks } from "./identified-sampling.ts";

/** How a marginal likelihood is estimated. */
export interface MarginalLikelihoodOptions {
  /**
   * The number of first periods that train the prior, or one of O'Hagan's (1995) rules. With T periods, of which n at
   * least make the posterior proper, `"minimal"` takes n, `"log"` takes n log T / log n, and `"root"` the root of n T.
   * Default: `"root"`.
   */
  readonly training?: number | "minimal" | "log" | "root";
  /**
   * `"annealing"` is annealed importance sampling in both directions. The paper's two are quicker, but reliable only for
   * a few series: `"chib"` takes Chib's identity at the posterior mean, and `"importance"` averages it over draws.
   * Default: `"annealing"`.
   */
  readonly method?: "annealing" | "chib" | "importance";
}

export const marginalRules: Rules<MarginalLikelihoodOptions> = {
  training: either(integer(1, 10_000_000), oneOf("minimal", "log", "root")),
  method: oneOf("annealing", "chib", "importance"),
};

export const marginalDefaults = {
  training: "root",
  method: "annealing",
} as const satisfies Defaults<MarginalLikelihoodOptions>;

/** The log density of the scaled data after the training periods, given the data in those periods. */
export interface MarginalLikelihood {
  readonly estimate: number;
  /**
   * The standard error of the estimate over seeds. Under the methods `"chib"` and `"importance"` it misses the bias that
   * arises when the series are many and the training periods few.
   */
  readonly simulationError: number;
  readonly trainingPeriods: number;
}

/** The pairs of annealing runs. The training sample has more, since its posterior is less regular and its sweeps quicker. */
const WHOLE_PAIRS = 8;
const TRAINING_PAIRS = 16;
/** A run has a rung for each sweep of a chain after its burn-in, but at least this many. */
const FEWEST_RUNGS = 20;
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

type Drawn = Pick<Sampled, "identified" | "plan" | "draws">;
type Estimate = Omit<MarginalLikelihood, "trainingPeriods">;

/** Returns the log marginal likelihood of one sample, up to a constant that depends only on the model. */
function* annealed(
  { identified: { model }, plan, draws }: Drawn,
  rungs: number,
  firstStream: number,
  pairs: number,
): Job<Estimate> {
  const { values: runs, exhausted } = yield {
    kernel: "annealingRuns",
    problem: { model, draws: spreadRows(draws, pairs), rungs },
    span: { seed: plan.seed, first: firstStream, count: pairs },
    steps: 2 * rungs,
    more: true,
  };
  if (exhausted)
    throw new NumericalError(
      "failed-draws",
      "The marginal likelihood ran into a singular or infinite value. Lengthen the training sample, or tighten the prior.",
    );
  return engine.run((kernels) => kernels.combineAnnealingRuns(runs));
}

function* byAnnealing(whole: Drawn, training: Drawn): Job<Estimate> {
  const rungs = Math.max(training.plan.draws * training.plan.thin, FEWEST_RUNGS);
  // The chains of the two samples have taken the first streams.
  const firstStream = 2 * whole.plan.chains;
  const all = yield* annealed(whole, rungs, firstStream, WHOLE_PAIRS);
  const first = yield* annealed(training, rungs, firstStream + WHOLE_PAIRS, TRAINING_PAIRS);
  const variance = all.simulationError * all.simulationError + first.simulationError * first.simulationError;
  return { estimate: all.estimate - first.estimate, simulationError: Math.sqrt(variance) };
}

function byChibsIdentity(whole: Drawn, training: Drawn, method: "chib" | "importance"): Estimate {
  const targets =
    method === "chib"
      ? { rows: 1, cols: whole.plan.width, values: engine.run((kernels) => kernels.columnMeans(whole.draws)) }
      : spreadRows(whole.draws, IMPORTANCE_TARGETS);
  const periods = whole.identified.model.x.cols;
  // Each sample has a call of its own, so that the kernels never hold the draws of both.
  const [wholeOrdinates, trainingOrdinates] = [whole, training].map(({ identified: { model }, draws }) => {
    const used = method === "chib" ? draws : spreadRows(draws, IMPORTANCE_DRAWS, BETWEEN_TARGETS);
    return engine.run((kernels) => kernels.posteriorOrdinates(model, used, targets, periods));
  });
  return engine.run((kernels) => kernels.chibEstimate(wholeOrdinates, trainingOrdinates));
}

/** Runs the chains of the first `periods` periods, and combines their draws with those of the whole sample. */
export function* marginalLikelihood(
  scaled: ScaledPanel,
  whole: Sampled,
  periods: number,
  options: MarginalLikelihoodOptions,
  sampling: SamplerOptions & GibbsOptions,
): Job<MarginalLikelihood> {
  const { method } = withDefaults(options, marginalDefaults);
  const shortened = onFirstPeriods(whole.identified, periods);
  // The training sample's chains are as long as the first run of the whole sample's.
  const { draws: kept, thin, seed } = planOf(scaled, whole.identified, { ...sampling, seed: whole.plan.seed });
  const plan = planOf(scaled, shortened, { ...sampling, draws: kept, thin, seed });
  // Its marginal likelihood is the mass of all its peaks, whether or not they are broad.
  const { identified } = searchPeaks(shortened, plan, { ...sampling, peak: "highest" });
  const draws = yield* runChains("identifiedFactorChains", identified.model, plan, {
    firstStream: plan.chains,
    more: true,
  });
  const training = { identified, plan, draws };
  const { estimate, simulationError } =
    method === "annealing" ? yield* byAnnealing(whole, training) : byChibsIdentity(whole, training, method);
  return { estimate, simulationError, trainingPeriods: periods };
}
