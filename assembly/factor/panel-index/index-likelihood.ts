// The likelihood of a panel index as a function of all its parameters, and the direct search of it that finishes a
// Heywood case. Where an indicator's noise vanishes, the smoothed index is that indicator over its loading. An EM step
// then returns the same loading, so EM stalls however far it is from the peak.
import { Vector } from "../../core/vector";
import { Estimate, Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { IndexForm, unbounded } from "./index-model";
import { IndexSample } from "./index-sample";
import { IndexSmoother } from "./index-smoother";
import { LEAST_NOISE } from "./kinds";

/** EM may stall once a noise variance is under this share of its indicator's variance. */
const STALLING_NOISE: f64 = 0.01;
/** A gradient takes two likelihoods for each parameter, so the direct search has at most this many. */
const MOST_SEARCHED = 80;
/** The direct search must start inside its bounds, so no noise variance starts below this many times its floor. */
const FLOOR_CLEARANCE: f64 = 1.1;

export class IndexLikelihood extends Likelihood {
  constructor(
    private readonly form: IndexForm,
    private readonly sample: IndexSample,
  ) {
    super();
  }

  at(parameters: Vector): f64 {
    return IndexSmoother.of(this.form, this.sample, parameters).logLikelihood(parameters);
  }
}

/** Climbs on from where EM ended, if it may have stalled. Returns null if it has not, or if the parameters are too many. */
export function finishStalled(
  form: IndexForm,
  sample: IndexSample,
  parameters: Vector,
  gain: f64,
  maxIterations: i32,
): Estimate | null {
  const bounds = unbounded(parameters.length);
  const start = parameters.clone();
  let stalled = false;
  for (let slot = form.noiseSlots[0]; slot < form.persistenceSlots[0]; slot++) {
    stalled = stalled || parameters.get(slot) < STALLING_NOISE * form.scales[slot];
    bounds.lower.set(slot, LEAST_NOISE * form.scales[slot]);
    start.set(slot, max(start.get(slot), FLOOR_CLEARANCE * bounds.lower.get(slot)));
  }
  if (!stalled || parameters.length > MOST_SEARCHED) return null;
  return new LikelihoodSearch(new IndexLikelihood(form, sample), bounds).maximize(start, gain, maxIterations);
}
