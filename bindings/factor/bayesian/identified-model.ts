// From the options of an identified factor model to its kernels' problem.

import { ShockForm } from "../../../assembly/factor/bayesian/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, flag, integer, keyOf, oneOf, positive, type Rules } from "../../core/options.ts";
import { checkRowCount } from "../../data/table.ts";
import { columnRange } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { cellNames } from "../../mcmc/posterior.ts";
import type { Group } from "../../mcmc/sampling.ts";
import type { ScaledPanel } from "../components/scaled-panel.ts";
import { fewestPeriods, stateGroups, toShape } from "./gibbs-groups.ts";
import {
  errorBlocksOf,
  type IdentificationOptions,
  type ResolvedBlock,
  Restrictions,
  resolveBlocks,
  structureRules,
} from "./identified-structure.ts";

const SHOCK_FORMS = { identity: ShockForm.Identity, diagonal: ShockForm.Diagonal, full: ShockForm.Full };
const SHOCKS_OF = {
  triangular: "identity",
  none: "identity",
  "unit-diagonal": "diagonal",
  identity: "full",
  structural: "full",
} as const;

/** A model for {@link identifiedFactorModel}. */
export interface IdentifiedModelOptions extends IdentificationOptions {
  /** Of the factors' VAR. Default: 1. */
  readonly lags?: number;
  /** The past values of the factors that series load on. Default: 0. */
  readonly loadingLags?: number;
  /** Of each series' errors. Default: 0. */
  readonly errorLags?: number;
  /** Estimates an intercept for each series. Default: false. */
  readonly constant?: boolean;
  /** With `"diagonal"` no factor moves another. Default: `"full"`. */
  readonly dynamics?: "full" | "diagonal";
  /** Default: what `identification` implies. */
  readonly shockCovariance?: "identity" | "diagonal" | "full";
}

/** The defaults are weak but proper. What is given here is not scaled to the data. */
export interface IdentifiedPrior {
  /** Of each free loading. Default: the series' variance over the shock's, roughly; constants have a flat prior. */
  readonly loadingVariance?: number;
  /** Of the errors' slopes and, times the shocks' covariance, the factors'. Default: flat. */
  readonly slopeVariance?: number;
  /** Of the inverse gamma variances of errors and shocks. Default: 0.01, and a thousandth of the series' or the anchor's variance. */
  readonly varianceShape?: number;
  readonly varianceScale?: number;
  /** Of the factors in the periods that start their VAR. Default: 10, times the anchor's variance if that sets the scale. */
  readonly initialVariance?: number;
}

export const identifiedModelRules: Rules<IdentifiedModelOptions> = {
  ...structureRules,
  lags: integer(0, 24),
  loadingLags: integer(0, 24),
  errorLags: integer(0, 24),
  constant: flag,
  dynamics: oneOf("full", "diagonal"),
  shockCovariance: keyOf(SHOCK_FORMS),
};

const priorRules: Rules<IdentifiedPrior> = {
  loadingVariance: positive,
  slopeVariance: positive,
  varianceShape: positive,
  varianceScale: positive,
  initialVariance: positive,
};

const ALMOST_FLAT = 1e-8;

export const METHOD = "identifiedFactorModel";

export interface Identified {
  readonly model: Parameters<Kernels["checkRestrictions"]>[0];
  readonly labels: readonly string[];
  readonly blocks: readonly ResolvedBlock[];
  /** With fewer periods the posterior is not proper. */
  readonly fewestPeriods: number;
}

export function toIdentified(
  scaled: ScaledPanel,
  options: IdentifiedModelOptions,
  given: IdentifiedPrior | "jeffreys" = {},
): Identified {
  const {
    identification = "triangular",
    shockCovariance = SHOCKS_OF[identification],
    lags = 1,
    loadingLags = 0,
    errorLags = 0,
    constant = false,
    dynamics,
  } = options;
  const prior = given === "jeffreys" ? { varianceShape: 0, varianceScale: 0 } : given;
  if (given !== "jeffreys") checkOptions(`${METHOD}'s prior`, given, priorRules);
  const {
    loadingVariance,
    slopeVariance,
    varianceShape = 0.01,
    varianceScale,
    initialVariance,
  }: IdentifiedPrior = prior;
  const { panel, x, variances } = scaled;
  const blocks = resolveBlocks(panel, options);
  const restrictions = new Restrictions(panel, blocks, loadingLags, options);
  const { labels } = restrictions;
  const shape = toShape(METHOD, scaled, { factors: labels.length, lags, loadingLags, errorLags, constant });
  const errorBlocks = errorBlocksOf(panel, options);
  if (errorBlocks.length > 0 && errorLags > 0)
    throw new OptionError("invalid-option", `${METHOD}: errors may have "errorLags" or be correlated, but not both.`);
  if (dynamics === "diagonal" && shockCovariance === "full")
    throw new OptionError("invalid-option", `${METHOD}: diagonal "dynamics" need uncorrelated shocks.`);
  const fewest = fewestPeriods(shape) + Math.max(0, ...errorBlocks.map(({ length }) => length));
  checkRowCount(METHOD, x.cols, fewest);
  const sizes = blocks.flatMap(({ anchors }) =>
    anchors.map((i) => (shockCovariance === "identity" ? 1 : variances[i])),
  );
  const starts = blocks.map(({ series, anchors }) => ({
    series: Int32Array.from(series),
    anchors: Int32Array.from(anchors),
    components: anchors.length * (blocks.length > 1 ? 1 : loadingLags + 1),
  }));
  const regressors = labels.length * (loadingLags + 1) + Number(constant);
  const slopePrecision = slopeVariance ? 1 / slopeVariance : 0;
  const model = {
    x,
    shape,
    ...restrictions.toKernel(regressors, errorBlocks),
    shockForm: SHOCK_FORMS[shockCovariance],
    diagonalDynamics: dynamics === "diagonal",
    errorBlocks: errorBlocks.map((series) => ({ series: Int32Array.from(series) })),
    errorPrior: {
      shape: varianceShape,
      scales: Float64Array.from(variances, (variance) => varianceScale ?? 0.001 * variance),
      slopePrecision,
      stable: false,
    },
    regressorPrecisions: Float64Array.from({ length: regressors }, (_, c) =>
      given === "jeffreys"
        ? 0
        : loadingVariance
          ? 1 / loadingVariance
          : constant && c === regressors - 1
            ? ALMOST_FLAT
            : sizes[c % sizes.length],
    ),
    seriesPrecisions: Float64Array.from(variances, (variance) => (loadingVariance ? 1 : 1 / variance)),
    slopePrecision,
    shockScales: Float64Array.from(sizes, (size) => varianceScale ?? 0.001 * size),
    initialVariances: Float64Array.from(sizes, (size) => initialVariance ?? 10 * size),
    start: engine.run((kernels) => kernels.startingFactors(x, starts, labels.length, shockCovariance === "identity")),
  };
  restrictions.check(
    model,
    engine.run((kernels) => kernels.checkRestrictions(model)),
  );
  // Shrinking a factor by c costs c^T in likelihood, and a flat prior pays back c for each of its loadings.
  const flat = given === "jeffreys" ? Math.max(...blocks.map(({ series }) => series.length * (loadingLags + 1))) : 0;
  if (flat >= x.cols)
    throw new DataError(
      "too-few-rows",
      `Under Jeffreys' prior the posterior needs more periods than a factor has loadings. Use the default "prior".`,
    );
  return { model, labels, blocks, fewestPeriods: Math.max(fewest, flat + 1) };
}

export function onFirstPeriods(identified: Identified, periods: number): Identified {
  return { ...identified, model: { ...identified.model, x: columnRange(identified.model.x, 0, periods) } };
}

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
