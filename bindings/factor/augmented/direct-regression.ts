// The regression for one horizon: its lags and regressors, and the records in which the kernels take it.
import { CovarianceKind } from "../../../assembly/regression/kinds.ts";
import { Scheme } from "../../../assembly/resampling/kinds.ts";
import { BandwidthRule } from "../../../assembly/statistics/kinds.ts";
import { type DataError, OptionError } from "../../core/errors.ts";
import { refuseUnused } from "../../core/options.ts";
import { count } from "../../core/wording.ts";
import { denseOfVariables, dependenceError, type Variable } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { KERNELS, type Kernel } from "../../regression/covariance.ts";
import { WEIGHTS, type Weights } from "../../resampling/draws.ts";
import { type LagCriterion, PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";

import { type AugmentedModel, type AugmentedOptions, augmentedDefaults, type ErrorScheme } from "./augmented-model.ts";

export const DEFAULT_WEIGHTS = "normal";
export const DEFAULT_MULTIPLIER_KERNEL = "bartlett";

/** A criterion tries up to a year of monthly lags, but no more than one lag for every ten periods. */
const USUAL_MAX_LAGS = 12;
const PERIODS_PER_LAG = 10;
/** A regression needs this many more periods than it has regressors. */
const LEAST_DEGREES_OF_FREEDOM = 3;

type AugmentedData = Parameters<Kernels["directLagCriteria"]>[0];

export function kernelData(
  { outcome, fixed, panels: [{ components }] }: AugmentedModel,
  { constant = augmentedDefaults.constant }: AugmentedOptions,
  weights: Weights = DEFAULT_WEIGHTS,
): AugmentedData {
  return {
    panel: components.data,
    factors: components.factors,
    y: outcome.values,
    fixed: denseOfVariables(fixed, outcome.values.length),
    constant,
    weights: WEIGHTS[weights],
  };
}

/** The variables of one horizon's regression. The regressors run to the last period, so they are longer than the outcome by the horizon. */
export interface DirectDesign {
  readonly lags: number;
  /** The first period that has the lags. */
  readonly first: number;
  readonly outcome: Variable;
  readonly regressors: readonly Variable[];
}

function factorsOf({ panels }: AugmentedModel): Series[] {
  return panels.flatMap((panel) => panel.factors.series);
}

function maxLagsOf({ outcome }: AugmentedModel, { maxLags }: AugmentedOptions): number {
  return maxLags ?? Math.max(Math.min(USUAL_MAX_LAGS, Math.floor(outcome.values.length / PERIODS_PER_LAG)), 1);
}

function periodsNeeded(model: AugmentedModel, lags: number, horizon: number): number {
  const regressors = lags + model.fixed.length + factorsOf(model).length;
  return horizon + Math.max(lags - 1, 0) + regressors + LEAST_DEGREES_OF_FREEDOM;
}

/** The criterion's choice from 0 to `most` lags, in the regression without factors. */
function chooseLags(
  model: AugmentedModel,
  options: AugmentedOptions,
  criterion: LagCriterion,
  most: number,
  horizon: number,
): number {
  const periods = model.outcome.values.length - horizon - most + 1;
  const logSquares = engine.run((kernels) => kernels.directLagCriteria(kernelData(model, options), horizon, most));
  return positionOfLeast(logSquares.map((value, lags) => value + (lags * PENALTIES[criterion](periods)) / periods));
}

function designWith(model: AugmentedModel, lags: number, horizon: number): DirectDesign {
  const { name, values: y } = model.outcome;
  const first = Math.max(lags - 1, 0);
  const from = (variable: Variable): Variable => ({ name: variable.name, values: variable.values.subarray(first) });
  const ownLags = Array.from({ length: lags }, (_, lag) => ({
    name: `${name}.lag${lag}`,
    values: y.subarray(first - lag, y.length - lag),
  }));
  const regressors = [...model.fixed.map(from), ...ownLags, ...factorsOf(model).map(from)];
  return { lags, first, outcome: { name, values: y.subarray(first + horizon) }, regressors };
}

/** The error for regressors that are collinear or fit the outcome exactly, if they do. */
function designError({ outcome, regressors }: DirectDesign): DataError | undefined {
  const rows = outcome.values.length;
  return dependenceError(
    [...regressors.map((one) => ({ ...one, values: one.values.subarray(0, rows) })), outcome],
    rows,
  );
}

/** The criterion's choice among the orders that leave enough periods, less any lags that the other regressors repeat. */
export function feasibleLags(
  model: AugmentedModel,
  options: AugmentedOptions,
  criterion: LagCriterion,
  horizon: number,
): number {
  const periods = model.outcome.values.length;
  let most = maxLagsOf(model, options);
  while (most > 0 && periodsNeeded(model, most, horizon) > periods) most--;
  let lags = most > 0 ? chooseLags(model, options, criterion, most, horizon) : 0;
  while (lags > 0 && designError(designWith(model, lags, horizon))) lags--;
  return lags;
}

export function directDesign(
  method: string,
  model: AugmentedModel,
  options: AugmentedOptions,
  horizon: number,
): DirectDesign {
  const { lags: order = augmentedDefaults.lags } = options;
  const most = typeof order === "number" ? order : maxLagsOf(model, options);
  if (horizon === 0 && most > 0) refuseUnused(method, options, ["lags"], "a horizon of at least 1");
  checkRowCount(
    `${method} with ${count(factorsOf(model).length, "factor")} and ${count(most, "lag")}`,
    model.outcome.values.length,
    periodsNeeded(model, most, horizon),
  );
  const lags = typeof order === "number" ? order : chooseLags(model, options, order, most, horizon);
  const design = designWith(model, lags, horizon);
  if (design.regressors.length === 0) throw new OptionError("invalid-option", `${method} has no regressors at all.`);
  const error = designError(design);
  if (error) throw error;
  return design;
}

export const ERROR_SCHEMES: Readonly<Record<ErrorScheme, Scheme>> = {
  iid: Scheme.Iid,
  wild: Scheme.Wild,
  "block-wild": Scheme.BlockWild,
  "dependent-wild": Scheme.DependentWild,
};
export const COVARIANCES = {
  classical: CovarianceKind.Classical,
  hc0: CovarianceKind.HC0,
  hac: CovarianceKind.HAC,
} as const;

export interface EquationSettings {
  readonly covariance: keyof typeof COVARIANCES;
  readonly kernel: Kernel;
  readonly bandwidth: number | "andrews";
  readonly scheme: ErrorScheme;
  /** Default: the sample's bandwidth. */
  readonly blockLength?: number;
  readonly multiplierKernel?: Kernel;
}

export function kernelEquation(
  horizon: number,
  lags: number,
  settings: EquationSettings,
): Parameters<Kernels["fitFactorRegression"]>[0]["equation"] {
  const {
    covariance,
    kernel,
    bandwidth,
    scheme,
    blockLength = 0,
    multiplierKernel = DEFAULT_MULTIPLIER_KERNEL,
  } = settings;
  const rule =
    bandwidth === "andrews" ? { rule: BandwidthRule.Andrews, bandwidth: 0 } : { rule: BandwidthRule.Given, bandwidth };
  return {
    horizon,
    lags,
    covariance: {
      kind: COVARIANCES[covariance],
      clusters: new Int32Array(0),
      kernel: KERNELS[kernel],
      ...rule,
      prewhiten: false,
    },
    scheme: ERROR_SCHEMES[scheme],
    blockLength,
    multiplierKernel: KERNELS[multiplierKernel],
  };
}
