import { checkOptions, either, flag, listOf, oneOf, type Rules, record } from "../../core/options.ts";
import { createPanel, type Data, type Panel } from "../../data/panel.ts";
import { spreadRows, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { Posterior, type PosteriorCoefficient, type PosteriorPaths, type Sampling } from "../../mcmc/posterior.ts";
import { planChains, runChains, type SamplerOptions, samplerRules } from "../../mcmc/sampling.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";
import { type ScaledSeries, type ScalingOptions, scalingRules, toScaledPanel } from "../components/scaled-panel.ts";
import { bySeries } from "./gibbs-groups.ts";
import {
  type IdentifiedModelOptions,
  type IdentifiedPrior,
  identifiedGroups,
  identifiedModelRules,
  METHOD,
  toIdentified,
} from "./identified-model.ts";
import {
  type MarginalLikelihood,
  type MarginalLikelihoodOptions,
  marginalLikelihood,
  marginalRules,
  trainingPeriods,
} from "./marginal-likelihood.ts";

/** Options of {@link identifiedFactorModel}. */
export interface IdentifiedFactorOptions extends IdentifiedModelOptions, SamplerOptions, ScalingOptions {
  readonly prior?: IdentifiedPrior | "jeffreys";
  /** Default: only if there are models to `compare`. */
  readonly marginalLikelihood?: boolean | MarginalLikelihoodOptions;
  /** Rival models, each by the options in which it differs, such as `{ factors: 3 }` or `{ dynamics: "diagonal" }`. */
  readonly compare?: readonly IdentifiedModelOptions[];
}

/** A rival's marginal likelihood. */
export interface RivalModel extends MarginalLikelihood {
  readonly options: IdentifiedModelOptions;
  /** Above zero, the data favor the rival. */
  readonly logBayesFactor: number;
}

/** The result of {@link identifiedFactorModel}. Parameters are posterior means, for the scaled series. Pass it to `impulseResponse`. */
export interface IdentifiedFactorModel extends ScaledSeries, Sampling {
  readonly kind: "identified-factor-model";
  readonly factors: Panel;
  readonly factorBands: PosteriorPaths;
  /** A row for each series: its loadings on the factors, then on each lag of them, and last any constant. */
  readonly loadings: number[][];
  readonly loadingLags: number;
  readonly lagMatrices: number[][][];
  readonly shockCovariance: number[][];
  /** All parameters that are not fixed. */
  readonly coefficients: readonly PosteriorCoefficient[];
  /** For each series: each block's share, and then its errors', in the sum of their variances. */
  readonly varianceShares: number[][];
  readonly blocks: readonly string[];
  readonly identification: NonNullable<IdentifiedModelOptions["identification"]>;
  readonly marginalLikelihood?: MarginalLikelihood;
  readonly comparison?: readonly RivalModel[];
  /** Up to 400 draws for `impulseResponse`, one after another. */
  readonly responseDraws: {
    readonly count: number;
    readonly loadings: Float64Array;
    readonly slopes: Float64Array;
    readonly shocks: Float64Array;
  };
  readonly data: Panel;
  readonly warnings: readonly string[];
}

export const identifiedFactorRules: Rules<IdentifiedFactorOptions> = {
  ...identifiedModelRules,
  ...samplerRules,
  ...scalingRules,
  prior: either(oneOf("jeffreys"), record),
  marginalLikelihood: either(flag, record),
  compare: listOf(record),
};

const RESPONSE_DRAWS = 400;
/** A log Bayes factor of this size counts as evidence, so a larger simulation error matters. */
const NOISY = 3;

export function* identifiedFactorModelJob(
  data: Data,
  options: IdentifiedFactorOptions = {},
): Job<IdentifiedFactorModel> {
  checkOptions(METHOD, options, identifiedFactorRules);
  const { compare = [], marginalLikelihood: asked, prior, identification = "triangular" } = options;
  const marginal = typeof asked === "object" ? asked : asked || compare.length > 0 ? {} : undefined;
  checkOptions(`${METHOD}'s marginalLikelihood`, marginal ?? {}, marginalRules);
  for (const rival of compare) checkOptions(`${METHOD}'s compare`, rival, identifiedModelRules);
  const scaled = toScaledPanel(METHOD, data, options);
  const [own, ...rivals] = [{}, ...compare].map((changes) => toIdentified(scaled, { ...options, ...changes }, prior));
  const training = marginal ? trainingPeriods([own, ...rivals], marginal) : 0;
  const { model, labels, blocks } = own;
  const plan = planChains(METHOD, identifiedGroups(scaled, own), options);
  const draws = yield* runChains("identifiedFactorChains", model, plan, { more: marginal !== undefined });
  const evidence = marginal && (yield* marginalLikelihood(scaled, own, plan, draws, training, marginal));
  const comparison: RivalModel[] = [];
  for (const [j, rival] of rivals.entries()) {
    const theirs = planChains(METHOD, identifiedGroups(scaled, rival), { ...options, seed: plan.seed });
    const found = yield* marginalLikelihood(
      scaled,
      rival,
      theirs,
      yield* runChains("identifiedFactorChains", rival.model, theirs, { more: true }),
      training,
      marginal ?? {},
    );
    comparison.push({
      options: structuredClone(compare[j]),
      ...found,
      logBayesFactor: found.estimate - (evidence?.estimate ?? 0),
    });
  }

  const posterior = new Posterior(plan, draws);
  const some = spreadRows(draws, RESPONSE_DRAWS);
  const [loadings, slopes, shocks] = ["loadings", "slopes", "shockCovariance"].map(
    (group) => posterior.drawsOf(group, some).values,
  );
  const blockOf = Int32Array.from(blocks.flatMap((block, b) => block.labels.map(() => b)));
  const factorBands = posterior.paths("factors", labels, scaled.calendar, model.shape.presample);
  const sampling = posterior.sampling();
  const noise = Math.max(evidence?.simulationError ?? 0, ...comparison.map(({ simulationError }) => simulationError));
  return {
    kind: "identified-factor-model",
    ...scaled.described,
    factors: factorBands.estimates,
    factorBands,
    loadings: bySeries(posterior.matrix("loadings", model.fixed.rows), model.x.rows),
    loadingLags: model.shape.loadingLags,
    lagMatrices: squareBlocks(posterior.dense("slopes", labels.length)),
    shockCovariance: posterior.matrix("shockCovariance", labels.length),
    coefficients: posterior
      .coefficients("slopes", "shockCovariance", "loadings", "errorSlopes", "variances", "errorCovariance")
      .filter(({ standardError }) => standardError > 0),
    varianceShares: toRows(engine.run((kernels) => kernels.blockVarianceShares(model, some, blockOf, blocks.length))),
    blocks: blocks.map(({ name }) => name),
    identification,
    ...(evidence && { marginalLikelihood: evidence }),
    ...(rivals.length > 0 && { comparison }),
    responseDraws: { count: some.rows, loadings, slopes, shocks },
    data: createPanel(scaled.panel),
    ...sampling,
    warnings: [
      ...scaled.warnings,
      ...sampling.warnings,
      ...(noise <= NOISY
        ? []
        : [
            `A log marginal likelihood has a simulation error of ${noise.toPrecision(2)}, and may be biased by more. Trust only far larger differences, or lengthen the "training".`,
          ]),
    ],
  };
}

/**
 * A Bayesian dynamic factor model whose restrictions identify the factors themselves (Bai and Wang 2012): with lagged loadings,
 * blocks of series, and restrictions by name.
 * @example identifiedFactorModel(panel, { factors: 2, anchors: ["INDPRO", "CPIAUCSL"], loadingLags: 1, seed: 1 }).varianceShares;
 */
export function identifiedFactorModel(data: Data, options: IdentifiedFactorOptions = {}): IdentifiedFactorModel {
  return runJob(identifiedFactorModelJob(data, options), options);
}
