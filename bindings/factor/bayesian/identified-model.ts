// Checks the options of an identified factor model, and turns them into the model that its kernels take.

import { ShockForm } from "../../../assembly/factor/bayesian/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  keyOf,
  oneOf,
  positive,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { checkRowCount } from "../../data/table.ts";
import { columnRange, emptyDense } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { cellNames } from "../../mcmc/posterior.ts";
import type { Group } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import { type FactorShape, fewestPeriods, lagRule, stateGroups, toShape } from "./gibbs-groups.ts";
import { type GibbsOptions, gibbsDefaults } from "./gibbs-options.ts";
import {
  errorBlocksOf,
  type IdentificationOptions,
  type ResolvedBlock,
  resolveBlocks,
  structureDefaults,
  structureRules,
} from "./identified-structure.ts";
import { Restrictions } from "./loading-restrictions.ts";

const SHOCK_FORMS = { identity: ShockForm.Identity, diagonal: ShockForm.Diagonal, full: ShockForm.Full };
/** The form of the shocks' covariance that goes with each scheme of identification. */
const IMPLIED_SHOCKS = {
  triangular: "identity",
  none: "identity",
  "unit-diagonal": "diagonal",
  identity: "full",
  structural: "full",
} as const;

/** A model for {@link identifiedFactorModel}. */
export interface IdentifiedModelOptions extends IdentificationOptions {
  /** The order of the factors' VAR. Default: 1. */
  readonly lags?: number;
  /** The number of lags of the factors on which the series load. Default: 0. */
  readonly loadingLags?: number;
  /** The order of the autoregression of each series' errors. Default: 0. */
  readonly errorLags?: number;
  /** Estimates an intercept for each series. Default: false. */
  readonly constant?: boolean;
  /** With `"diagonal"`, each factor depends on its own lags alone. Default: `"full"`. */
  readonly dynamics?: "full" | "diagonal";
  /** The form of the covariance of the factors' shocks. Default: what `identification` implies. */
  readonly shockCovariance?: "identity" | "diagonal" | "full";
}

/**
 * The prior of an identified model. The defaults are weak, and follow the scale of the data. Given values are taken as
 * they are.
 */
export interface IdentifiedPrior {
  /**
   * The prior variance of each free loading. Default: the series' variance, divided by the anchor's variance if that
   * sets the factor's scale; constants then have an almost flat prior.
   */
  readonly loadingVariance?: number;
  /**
   * The prior variance of the errors' slopes. Times the shocks' covariance, it is that of the factors' slopes.
   * Default: a flat prior.
   */
  readonly slopeVariance?: number;
  /** The shape of the inverse gamma priors of the variances of errors and shocks. Default: 0.01. */
  readonly varianceShape?: number;
  /** The scale of those priors. Default: a thousandth of the variance of the series, or of the factor's anchor. */
  readonly varianceScale?: number;
  /**
   * The prior variance of the factors in the periods that start their VAR. Default: ten times the anchor's variance if
   * that sets the factor's scale, and otherwise 10.
   */
  readonly initialVariance?: number;
}

export const identifiedModelRules: Rules<IdentifiedModelOptions> = {
  ...structureRules,
  lags: lagRule,
  loadingLags: lagRule,
  errorLags: lagRule,
  constant: flag,
  dynamics: oneOf("full", "diagonal"),
  shockCovariance: keyOf(SHOCK_FORMS),
};

export const identifiedModelDefaults = {
  ...structureDefaults,
  lags: 1,
  loadingLags: 0,
  errorLags: 0,
  constant: false,
  dynamics: "full",
} as const satisfies Defaults<IdentifiedModelOptions>;

const identifiedPriorRules: Rules<IdentifiedPrior> = {
  loadingVariance: positive,
  slopeVariance: positive,
  varianceShape: positive,
  varianceScale: positive,
  initialVariance: positive,
};

const identifiedPriorDefaults = { varianceShape: 0.01 } as const satisfies Defaults<IdentifiedPrior>;

/** Jeffreys' prior for a variance is the limit of inverse gamma priors. */
const JEFFREYS_VARIANCES: IdentifiedPrior = { varianceShape: 0, varianceScale: 0 };
/**
 * The default scale of a variance's prior, and the default initial variance, as multiples of a series' or a factor's
 * variance.
 */
const RELATIVE_VARIANCE_SCALE = 0.001;
const RELATIVE_INITIAL_VARIANCE = 10;
/** The relative prior precision of a constant. It is not zero, since the kernels' shared regressions divide by it. */
const ALMOST_FLAT = 1e-8;

export const METHOD = "identifiedFactorModel";

type Model = Parameters<Kernels["checkRestrictions"]>[0];
type KernelPrior = Pick<
  Model,
  "errorPrior" | "regressorPrecisions" | "seriesPrecisions" | "slopePrecision" | "shockScales" | "initialVariances"
>;

/** A model that the kernels can sample, with the names of its factors. */
export interface Identified {
  readonly model: Model;
  readonly labels: readonly string[];
  readonly blocks: readonly ResolvedBlock[];
  /** With fewer periods than this, the posterior is not proper. */
  readonly fewestPeriods: number;
}

function regressorCount({ factors, loadingLags, constant }: FactorShape): number {
  return factors * (loadingLags + 1) + Number(constant);
}

/** `factorVariances` is about the size of each factor's variance, on which the defaults depend. */
function kernelPrior(
  prior: IdentifiedPrior | "jeffreys",
  shape: FactorShape,
  seriesVariances: readonly number[],
  factorVariances: readonly number[],
): KernelPrior {
  const { loadingVariance, slopeVariance, varianceShape, varianceScale, initialVariance } = withDefaults(
    prior === "jeffreys" ? JEFFREYS_VARIANCES : prior,
    identifiedPriorDefaults,
  );
  const scaleFor = (variance: number): number => varianceScale ?? RELATIVE_VARIANCE_SCALE * variance;
  const slopePrecision = slopeVariance ? 1 / slopeVariance : 0;
  const regressors = regressorCount(shape);
  const regressorPrecision = (c: number): number => {
    if (prior === "jeffreys") return 0;
    if (loadingVariance) return 1 / loadingVariance;
    return shape.constant && c === regressors - 1 ? ALMOST_FLAT : factorVariances[c % shape.factors];
  };
  return {
    errorPrior: {
      shape: varianceShape,
      scales: Float64Array.from(seriesVariances, scaleFor),
      slopePrecision,
      stable: false,
    },
    regressorPrecisions: Float64Array.from({ length: regressors }, (_, c) => regressorPrecision(c)),
    seriesPrecisions: Float64Array.from(seriesVariances, (variance) => (loadingVariance ? 1 : 1 / variance)),
    slopePrecision,
    shockScales: Float64Array.from(factorVariances, scaleFor),
    initialVariances: Float64Array.from(
      factorVariances,
      (variance) => initialVariance ?? RELATIVE_INITIAL_VARIANCE * variance,
    ),
  };
}

function kernelBlocks(blocks: readonly ResolvedBlock[], shape: FactorShape): Model["blocks"] {
  // The components of a single block also span its factors' lags. Among several blocks, further ones would take in the
  // others' factors.
  const componentsPerFactor = blocks.length > 1 ? 1 : shape.loadingLags + 1;
  return blocks.map(({ series, anchors }) => ({
    series: Int32Array.from(series),
    anchors: Int32Array.from(anchors),
    components: anchors.length * componentsPerFactor,
  }));
}

/**
 * Shrinking a factor by c, and growing its loadings to match, costs about c^T in likelihood, while a flat prior
 * gains 1 / c for each loading. So Jeffreys' posterior is proper only with more periods than any factor has loadings.
 */
function fewestPeriodsUnderJeffreys(blocks: readonly ResolvedBlock[], loadingLags: number): number {
  return Math.max(...blocks.map(({ series }) => series.length * (loadingLags + 1))) + 1;
}

export function toIdentified(
  scaled: ScaledPanel,
  options: IdentifiedModelOptions,
  prior: IdentifiedPrior | "jeffreys" = {},
  sampler: GibbsOptions["sampler"] = gibbsDefaults.sampler,
): Identified {
  const settings = withDefaults(options, identifiedModelDefaults);
  const { lags, loadingLags, errorLags, constant, dynamics } = settings;
  const shockForm = SHOCK_FORMS[settings.shockCovariance ?? IMPLIED_SHOCKS[settings.identification]];
  if (prior !== "jeffreys") checkOptions(`${METHOD}'s prior`, prior, identifiedPriorRules);
  const { panel, x, variances } = scaled;
  const blocks = resolveBlocks(panel, options);
  const restrictions = new Restrictions(panel, blocks, loadingLags, options);
  const { labels } = restrictions;
  const shape = toShape(METHOD, scaled, { factors: labels.length, lags, loadingLags, errorLags, constant });
  const errorBlocks = errorBlocksOf(panel, options);
  if (errorBlocks.length > 0 && errorLags > 0)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: errors may have ${quotedOption("errorLags")} or be correlated, but not both.`,
    );
  if (dynamics === "diagonal" && shockForm === ShockForm.Full)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: diagonal ${quotedOption("dynamics")} need uncorrelated shocks.`,
    );
  const fewest = fewestPeriods(shape) + Math.max(0, ...errorBlocks.map(({ length }) => length));
  checkRowCount(METHOD, x.cols, fewest);

  // Unless its shock has unit variance, a factor has about the scale of its anchor.
  const factorVariances = blocks.flatMap(({ anchors }) =>
    anchors.map((i) => (shockForm === ShockForm.Identity ? 1 : variances[i])),
  );
  const startBlocks = kernelBlocks(blocks, shape);
  const model = {
    x,
    shape,
    ...restrictions.toKernel(regressorCount(shape), errorBlocks),
    shockForm,
    diagonalDynamics: dynamics === "diagonal",
    errorBlocks: errorBlocks.map((series) => ({ series: Int32Array.from(series) })),
    ...kernelPrior(prior, shape, variances, factorVariances),
    blocks: startBlocks,
    start: engine.run((kernels) => kernels.startingFactors(x, startBlocks, shape.factors, shockForm)),
    peaks: emptyDense(),
    moves: sampler === "extended",
  };
  const verdict = engine.run((kernels) => kernels.checkRestrictions(model));
  restrictions.check(model, verdict);
  const fewestForPrior = prior === "jeffreys" ? fewestPeriodsUnderJeffreys(blocks, loadingLags) : 0;
  if (x.cols < fewestForPrior)
    throw new DataError(
      "too-few-rows",
      phrase`Under Jeffreys' prior the posterior needs more periods than a factor has loadings. Use the default ${quotedOption("prior")}.`,
    );
  return { model, labels, blocks, fewestPeriods: Math.max(fewest, fewestForPrior) };
}

/** Returns the same model, with the same prior, for the first periods of the data. */
export function onFirstPeriods(identified: Identified, periods: number): Identified {
  const x = columnRange(identified.model.x, 0, periods);
  return { ...identified, model: { ...identified.model, x, peaks: emptyDense() } };
}

/** The groups follow the order of the fields of IdentifiedDraw in assembly/factor/bayesian/identified-model.ts. */
export function identifiedGroups(scaled: ScaledPanel, { model, labels }: Identified): Group[] {
  const members = model.errorBlocks.map(({ series }) => Array.from(series, (i) => scaled.described.names[i]));
  return [
    ...stateGroups(scaled, labels, model.shape, model.x.cols),
    {
      group: "shockCovariance",
      names: cellNames("shockCovariance", labels, labels),
      traced: model.shockForm !== ShockForm.Identity,
    },
    { group: "errorCovariance", names: members.flatMap((names) => cellNames("errorCovariance", names, names)) },
  ];
}
