// The prior of a Bayesian structural time series, whose defaults depend on the method and on the target's variance.
import { checkOptions, type Defaults, positive, probability, type Rules, withDefaults } from "../../core/options.ts";
import type { Kernels } from "../../engine/kernels.ts";

export type BstsModel = Parameters<Kernels["bstsChains"]>[0]["model"];

/**
 * The prior of {@link bsts}, for the standardized target and predictors. If the target trends, the defaults of the
 * variances and scales are multiplied by its noise's share of its variance: see the option `scaling`.
 */
export interface BstsPrior {
  /**
   * The variance of the first level, of the first slope, and of the signed deviations of their shocks. Default: 0.1.
   * In the original model it is the variance of the first states, and by default the target's. So it is for a trending
   * target, whose signed deviations then have the variance of its noise. Those states have a
   * mean of zero if this is given, and otherwise start from the target's first value and mean change.
   */
  readonly trendVariance?: number;
  /**
   * The shape and the scale of the inverse gamma variance of the errors. Both are 0.01 by default. In the original
   * model, the default is a guess of half the target's variance that is worth 0.01 periods.
   */
  readonly varianceShape?: number;
  readonly varianceScale?: number;
  /** For `"ssvs"`, the spike's variance as a share of the slab's. Default: 1e-4. */
  readonly spike?: number;
  /** For `"ssvs"`, the shape of the slab's inverse gamma variance. Default: 5. */
  readonly slabShape?: number;
  /** For `"ssvs"`, the scale of the slab's inverse gamma variance. Default: 4. */
  readonly slabScale?: number;
  /** For the original model, the expected number of predictors in the model. Default: 1. */
  readonly expectedSize?: number;
  /** For the original model, the number of periods that the slab is worth. Default: 0.01. */
  readonly slabWeight?: number;
  /**
   * For the original model, the shape and the scale of the inverse gamma variances of the states' shocks, and the limit
   * at which those are truncated. The defaults are those of R's bsts: a guess of 1% of the target's standard deviation
   * that is worth 0.01 periods, and a limit of the target's variance.
   */
  readonly stateShape?: number;
  readonly stateScale?: number;
  readonly stateLimit?: number;
}

const priorRules: Rules<BstsPrior> = {
  trendVariance: positive,
  varianceShape: positive,
  varianceScale: positive,
  spike: probability,
  slabShape: positive,
  slabScale: positive,
  expectedSize: positive,
  slabWeight: positive,
  stateShape: positive,
  stateScale: positive,
  stateLimit: positive,
};

/** An inverse gamma with the shape n / 2 and the scale n g / 2 is a guess g of a variance that is worth n periods. Here n is 0.01. */
const GUESS_SHAPE = 0.005;
/** The scales, as shares of the target's variance, for guesses of 0.5 and of 0.01^2 times that variance. */
const ERROR_GUESS_SCALE = 0.0025;
const STATE_GUESS_SCALE = 5e-7;

/** A predictor's prior probability stays below 1, so that its odds are finite. A lone predictor gets at most even odds. */
const MAX_INCLUSION = 0.999;
const MAX_LONE_INCLUSION = 0.5;

const priorDefaults = {
  trendVariance: 0.1,
  varianceShape: 0.01,
  varianceScale: 0.01,
  spike: 1e-4,
  slabShape: 5,
  slabScale: 4,
  expectedSize: 1,
  slabWeight: 0.01,
  stateShape: GUESS_SHAPE,
} as const satisfies Defaults<BstsPrior>;

/** What the default prior depends on. */
interface Design {
  /** The target as the sampler sees it, and its variance. */
  readonly y: Float64Array;
  readonly variance: number;
  /** A trending target's noise as a share of its standard deviation, and otherwise 1. */
  readonly noise: number;
  readonly predictors: number;
  readonly seasons: number;
  readonly isOriginal: boolean;
}

export function toKernelPriors(
  given: BstsPrior,
  { y, variance, noise, predictors, seasons, isOriginal }: Design,
): Pick<BstsModel, "prior" | "trendPrior"> {
  checkOptions("bsts's prior", given, priorRules);
  const share = noise * noise;
  const trends = noise < 1;
  const prior = withDefaults(given, {
    ...priorDefaults,
    varianceScale: priorDefaults.varianceScale * share,
    slabScale: priorDefaults.slabScale * share,
    stateScale: STATE_GUESS_SCALE * variance * share,
    stateLimit: variance,
    ...(trends && { trendVariance: share }),
    ...(isOriginal && { varianceShape: GUESS_SHAPE, varianceScale: ERROR_GUESS_SCALE * variance * share }),
  });
  const startsFromData = given.trendVariance === undefined && (isOriginal || trends);
  const [firstLevel, firstSlope] = startsFromData ? [y[0], (y[y.length - 1] - y[0]) / y.length] : [0, 0];
  return {
    prior: {
      shape: prior.varianceShape,
      scale: prior.varianceScale,
      spike: prior.spike,
      slabShape: prior.slabShape,
      slabScale: prior.slabScale,
      inclusion: Math.min(prior.expectedSize / predictors, predictors > 1 ? MAX_INCLUSION : MAX_LONE_INCLUSION),
      slabWeight: prior.slabWeight,
    },
    trendPrior: {
      isCentered: isOriginal,
      variance: prior.trendVariance,
      firstVariance: startsFromData ? variance : prior.trendVariance,
      firstLevel,
      firstSlope,
      shape: prior.stateShape,
      scale: prior.stateScale,
      limit: prior.stateLimit,
      seasons,
    },
  };
}
