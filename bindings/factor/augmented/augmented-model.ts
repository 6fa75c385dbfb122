// A regression of y(t + h) on a panel's factors and other series at t: the columns that three methods share.

import { CovarianceKind } from "../../../assembly/regression/kinds.ts";
import { Scheme } from "../../../assembly/resampling/kinds.ts";
import { BandwidthRule } from "../../../assembly/statistics/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { flag, integer, probability, type Rules, refuseUnused, required, text } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count } from "../../core/wording.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, getSeries, makePanel, namesOf, type Panel, toPanel } from "../../data/panel.ts";
import {
  checkDistinct,
  checkIndependent,
  denseOfVariables,
  type Names,
  namesRule,
  toNames,
  type Variable,
} from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { KERNELS, type Kernel } from "../../regression/covariance.ts";
import { WEIGHTS, type Weights } from "../../resampling/draws.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";
import { alignSeries } from "../aligned.ts";
import { type Components, factorNames, findComponents, type Spectrum } from "../components/components.ts";
import { givenOrSelected, type SelectFactorsOptions, selectFactorsRules } from "../components/select-factors.ts";

/** The columns of a factor-augmented regression. */
export interface AugmentedOptions extends SelectFactorsOptions {
  readonly outcome: string;
  /** The series whose factors are taken. They may include the outcome. Default: all but the outcome and the regressors. */
  readonly predictors?: Names;
  /** Further regressors, dated as the factors are. */
  readonly regressors?: Names;
  /** Default: true. */
  readonly constant?: boolean;
  /** Default: by `criterion`, and at least one. */
  readonly factors?: number;
  /** Takes the fewest factors that explain this share of the predictors' variance. */
  readonly varianceShare?: number;
  /** The outcome's own values from the factors' date back; or the criterion that chooses them, before any factors. Default: 0. */
  readonly lags?: number | LagCriterion;
  /** Default: 12, or a tenth of the periods. */
  readonly maxLags?: number;
  /** False leaves the predictors' means in, and their scales too. Default: true. */
  readonly center?: boolean;
  /** Fills the predictors' gaps as `pca` does. The inference then takes those values as data. Default: false. */
  readonly fillGaps?: boolean;
}

export const augmentedRules: Rules<AugmentedOptions> = {
  ...selectFactorsRules,
  outcome: required(text),
  predictors: namesRule,
  regressors: namesRule,
  constant: flag,
  factors: integer(0, 100),
  varianceShare: probability,
  lags: lagsRule(0),
  maxLags: integer(1, MAX_LAGS),
  center: flag,
  fillGaps: flag,
};

export const GAP_ADVICE = phrase`slice the data, or for the panel's gaps set ${theOption("fillGaps")}`;

/** A panel's factors, with F F' / T = I. */
export interface PanelFactors {
  readonly components: Components;
  readonly factors: Panel;
  readonly loadings: number[][];
}

export interface AugmentedModel {
  readonly outcome: Series;
  readonly fixed: readonly Variable[];
  readonly panels: readonly PanelFactors[];
  readonly warnings: readonly string[];
}

function fewestExplaining(share: number): (spectrum: Spectrum) => number {
  return ({ eigenvalues, rank }) => {
    let rest = share * eigenvalues.reduce((a, b) => a + b);
    let factors = 0;
    while (rest > 0 && factors < rank) rest -= eigenvalues[factors++];
    return factors;
  };
}

function panelFactors(method: string, panel: Panel, options: AugmentedOptions, prefix: string): PanelFactors {
  const { varianceShare } = options;
  const components =
    varianceShare === undefined
      ? givenOrSelected(method, panel, options)
      : findComponents(method, panel, fewestExplaining(varianceShare), options);
  const found = engine.run((kernels) => kernels.unitFactors(components.data, components.factors));
  return {
    components,
    factors: panelOfRows(factorNames(components.factors, prefix), found.factors, panel.series[0].calendar),
    loadings: toRows(found.loadings),
  };
}

/** Several `panels` have the names of their factors' prefixes, and may have numbers of factors of their own. */
export function toAugmentedModel(
  method: string,
  data: Data,
  options: AugmentedOptions,
  panels?: readonly { prefix: string; names: Names; factors?: number }[],
): AugmentedModel {
  if (options.factors !== undefined)
    refuseUnused(method, options, ["varianceShare", "maxFactors", "criterion"], "no given number of factors");
  if (typeof options.lags !== "string") refuseUnused(method, options, ["maxLags"], "a criterion for the lags");
  if (options.center === false && options.standardize)
    throw new OptionError("invalid-option", `${method}: series that are not centered are not standardized.`);
  if (options.center === false && options.fillGaps) refuseUnused(method, options, ["fillGaps"], "centered series");
  const whole = toPanel(data);
  const own = [options.outcome, ...toNames(options.regressors)];
  const groups = (
    panels ?? [{ prefix: "factor", names: options.predictors ?? namesOf(whole).filter((name) => !own.includes(name)) }]
  ).map((group) => ({ factors: options.factors, ...group, names: toNames(group.names) }));
  for (const { names, factors } of groups) {
    checkDistinct(method, names);
    if (names.length === 0 && factors !== 0)
      throw new DataError("shape-mismatch", `${method} needs predictors to take factors from.`);
  }
  const used = new Set([...own, ...groups.flatMap(({ names, factors }) => (factors === 0 ? [] : names))]);
  const { panel, warnings } = alignSeries(
    method,
    [...used].map((name) => getSeries(whole, name)),
    (name) => options.fillGaps === true && !own.includes(name),
    GAP_ADVICE,
  );
  const byName = new Map(panel.series.map((series) => [series.name, series]));
  const pick = (names: readonly string[]): Series[] => names.map((name) => byName.get(name) as Series);
  const [outcome, ...regressors] = pick(own);
  for (const series of [outcome, ...regressors]) checkNumeric(series);
  const fixed = [
    ...(options.constant === false
      ? []
      : [{ name: "constant", values: new Float64Array(outcome.values.length).fill(1) }]),
    ...regressors,
  ];
  // With no factors, the outcome stands in for the panel, so that every model has one.
  const found = groups.map(({ prefix, names, factors }) =>
    panelFactors(method, makePanel(factors === 0 ? [outcome] : pick(names)), { ...options, factors }, prefix),
  );
  checkDistinct(method, [
    outcome.name,
    ...fixed.map(({ name }) => name),
    ...found.flatMap(({ factors }) => namesOf(factors)),
  ]);
  return {
    outcome: { ...outcome, values: outcome.values.slice() },
    fixed,
    panels: found,
    warnings: [...warnings, ...found.flatMap(({ components }) => components.warnings)],
  };
}

export type AugmentedData = Parameters<Kernels["directLagCriteria"]>[0];

export function kernelData(
  { outcome, fixed, panels: [{ components }] }: AugmentedModel,
  { constant = true }: AugmentedOptions,
  weights: Weights = "normal",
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

/** One horizon's regression. Its regressors run on to the last period, past the `outcome`. */
export interface DirectDesign {
  readonly lags: number;
  /** The first period that has the lags. */
  readonly first: number;
  readonly outcome: Variable;
  readonly regressors: readonly Variable[];
}

export function directDesign(
  method: string,
  model: AugmentedModel,
  options: AugmentedOptions,
  horizon: number,
): DirectDesign {
  const { name, values: y } = model.outcome;
  const factors = model.panels.flatMap((panel) => panel.factors.series);
  const { lags: order = 0, maxLags = Math.max(Math.min(12, Math.floor(y.length / 10)), 1) } = options;
  const most = typeof order === "number" ? order : maxLags;
  if (horizon === 0 && most > 0) refuseUnused(method, options, ["lags"], "a horizon of at least 1");
  checkRowCount(
    `${method} with ${count(factors.length, "factor")} and ${count(most, "lag")}`,
    y.length,
    horizon + Math.max(most - 1, 0) + most + model.fixed.length + factors.length + 3,
  );
  const choose = (criterion: LagCriterion): number => {
    const periods = y.length - horizon - most + 1;
    const fits = engine.run((kernels) => kernels.directLagCriteria(kernelData(model, options), horizon, most));
    return positionOfLeast(fits.map((fit, lags) => fit + (lags * PENALTIES[criterion](periods)) / periods));
  };
  const lags = typeof order === "number" ? order : choose(order);
  const first = Math.max(lags - 1, 0);
  const from = (variable: Variable): Variable => ({ name: variable.name, values: variable.values.subarray(first) });
  const own = Array.from({ length: lags }, (_, lag) => ({
    name: `${name}.lag${lag}`,
    values: y.subarray(first - lag, y.length - lag),
  }));
  const regressors = [...model.fixed.map(from), ...own, ...factors.map(from)];
  if (regressors.length === 0) throw new OptionError("invalid-option", `${method} has no regressors at all.`);
  const outcome = { name, values: y.subarray(first + horizon) };
  const rows = outcome.values.length;
  checkIndependent([...regressors.map((one) => ({ ...one, values: one.values.subarray(0, rows) })), outcome], rows);
  return { lags, first, outcome, regressors };
}

/** How a regression's errors are drawn. The block and the dependent forms allow for serial correlation. */
export type ErrorScheme = "iid" | "wild" | "block-wild" | "dependent-wild";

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
  const { covariance, kernel, bandwidth, scheme, blockLength = 0, multiplierKernel = "bartlett" } = settings;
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
