// How long both samplers search for peaks and run their chains.
import { withDefaults } from "../../core/options.ts";
import { quoteList } from "../../core/wording.ts";
import type { Dense } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { Posterior } from "../../mcmc/posterior.ts";
import type { Plan, SamplerOptions } from "../../mcmc/sampling.ts";
import type { FactorShape } from "./gibbs-groups.ts";
import { type GibbsOptions, gibbsDefaults } from "./gibbs-options.ts";

/** The search for peaks may take this many sweeps for each of a chain's burn-in, up to a limit. */
const SEARCH_PER_BURN_IN = 4;
const MOST_SEARCH_SWEEPS = 20_000;
/** A peak is broad if its factors explain at least this much of what they do near the principal components. */
const LEAST_BREADTH = 0.8;
/** A series belongs to a narrow peak's cluster if the factors explain this much more of its variance there. */
const CLUSTER_GAIN = 0.25;

type SearchLimits = Parameters<Kernels["sparsePeaks"]>[1];

export function searchLimits(
  { x, shape }: { readonly x: Dense; readonly shape: FactorShape },
  { width, burnIn }: Plan,
  options: GibbsOptions,
): SearchLimits {
  const { sampler, peak } = withDefaults(options, gibbsDefaults);
  // A cluster has two series at least, and there is nothing to choose unless the clusters outnumber the factors.
  const searches = sampler === "extended" && x.rows >= 2 * (shape.factors + 1);
  return {
    width,
    sweeps: searches ? Math.min(SEARCH_PER_BURN_IN * burnIn, MOST_SEARCH_SWEEPS) : 0,
    leastBreadth: peak === "broad" ? LEAST_BREADTH : 0,
  };
}

/** Takes the search's `narrowGains`. */
export function narrowPeakWarnings(gains: Float64Array, names: readonly string[]): string[] {
  if (gains.length === 0) return [];
  const order = Array.from(gains.keys()).sort((a, b) => gains[b] - gains[a]);
  const cluster = order.filter((i, place) => place === 0 || gains[i] > CLUSTER_GAIN).map((i) => names[i]);
  return [
    `The results are for factors that are common to the panel. The posterior has a higher peak, at which a factor fits little but ${quoteList(cluster)}. Add a factor for those series, keep fewer of them, or set "peak" to "highest".`,
  ];
}

/** Each further run is this many times as long as the one before. */
const LENGTHENING = 4;
/** A third run is for a model whose draws hold at most this many numbers, and whose R-hat has come under this. */
const SMALL_WIDTH = 1500;
const HOPEFUL_R_HAT = 1.5;

export interface Run {
  readonly plan: Plan;
  readonly draws: Dense;
  readonly posterior: Posterior;
}

/**
 * Runs the chains. If they mix too slowly and their length was left to the defaults, runs them again for longer: once, or
 * in a small model twice. `forSummary` returns the draws that the result describes.
 */
export function* runUntilMixed(
  first: Plan,
  options: SamplerOptions & GibbsOptions,
  chains: (plan: Plan) => Job<Dense>,
  forSummary: (draws: Dense) => Dense,
): Job<Run> {
  const isFixed = options.draws !== undefined || options.thin !== undefined || options.sampler === "plain";
  for (let plan = first, run = 1; ; run++) {
    const draws = yield* chains(plan);
    const posterior = new Posterior(plan, forSummary(draws));
    const { rHat, warnings } = posterior.sampling();
    const mayGoOn = run === 1 || (run === 2 && plan.width <= SMALL_WIDTH && rHat < HOPEFUL_R_HAT);
    if (isFixed || warnings.length === 0 || !mayGoOn) return { plan, draws, posterior };
    plan = { ...plan, thin: LENGTHENING * plan.thin, burnIn: options.burnIn ?? LENGTHENING * plan.burnIn };
  }
}
