import { Status } from "../../../assembly/core/status.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  convergenceWarnings,
  type IterationOptions,
  iterationRules,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  oneOf,
  type Rules,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { type Data, namesOf, type Panel } from "../../data/panel.ts";
import { type PeriodName, periodRule } from "../../data/slice.ts";
import { type Dense, toNumbers } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  checkStateCount,
  type FactorBlock,
  type FactorOptions,
  factorDefaults,
  factorRules,
  resolveBlocks,
} from "./blocks.ts";
import { checkSample, levelWarnings, preparePanel } from "./factor-data.ts";
import {
  type DynamicFactorModel,
  type FactorParameters,
  fromKernelParameters,
  type KernelModel,
  toKernelParameters,
  toKernelStructure,
} from "./fitted-model.ts";
import { Grid } from "./grid.ts";
import { estimationSample, outlierWarnings } from "./outliers.ts";
import { smoothFactors } from "./predict.ts";

/** Options of {@link dynamicFactorModel}. By default `tolerance` is 1e-6 and `maxIterations` is 2000. */
export interface DynamicFactorOptions extends FactorOptions, IterationOptions {
  /** The form of each series' own term, which is an AR(1) or white noise. Default: `"ar1"`. */
  readonly idiosyncratic?: "ar1" | "white";
  /** `"two-step"` smooths with parameters from principal components (Doz, Giannone and Reichlin 2011). Default: `"maximum-likelihood"`. */
  readonly method?: "maximum-likelihood" | "two-step";
  /** Whether extreme values count in scaling and estimation. Nowcasts always use them. Default: `"omit"`. */
  readonly outliers?: "omit" | "keep";
  /** The first period of the sample, which is cut after transforming. Default: the data's first. */
  readonly from?: PeriodName;
  /** Computes standard errors, which takes two passes of the smoother for each parameter. Default: false. */
  readonly standardErrors?: boolean;
}

export const dynamicFactorRules: Rules<DynamicFactorOptions> = {
  ...factorRules,
  ...iterationRules,
  idiosyncratic: oneOf("ar1", "white"),
  method: oneOf("maximum-likelihood", "two-step"),
  outliers: oneOf("omit", "keep"),
  from: periodRule,
  standardErrors: flag,
};

/** The limits of the search, which {@link update} shares. */
export const factorSearchDefaults = {
  tolerance: 1e-6,
  maxIterations: 2000,
} as const satisfies Defaults<IterationOptions>;

export const dynamicFactorDefaults = {
  ...factorDefaults,
  ...factorSearchDefaults,
  idiosyncratic: "ar1",
  method: "maximum-likelihood",
  outliers: "omit",
  standardErrors: false,
} as const satisfies Defaults<DynamicFactorOptions>;

/**
 * Estimates a dynamic factor model on series of one frequency, or on monthly and quarterly series together.
 * Any values may be missing. Pending transformations are applied first.
 * @example dynamicFactorModel(usEconomy(), { factors: 2, lags: 2 }).factors;
 */
export function dynamicFactorModel(data: Data, options: DynamicFactorOptions = {}): DynamicFactorModel {
  checkOptions("dynamicFactorModel", options, dynamicFactorRules);
  const panel = preparePanel(data, options.from);
  return estimateModel(panel, resolveBlocks(panel, options), options);
}

type Estimate = ReturnType<Kernels["estimateFactorModel"]>;

function estimateWarnings(
  { floored, standardErrors }: Estimate,
  names: readonly string[],
  options: DynamicFactorOptions,
): string[] {
  const exact = names.filter((_, j) => floored[j]);
  const warnings: string[] = [];
  if (exact.length > 0)
    warnings.push(`The factors fit ${quoteList(exact)} exactly: the idiosyncratic variance is at its floor of 1e-6.`);
  if (options.standardErrors && !standardErrors)
    warnings.push("There are no standard errors, as the information matrix is singular.");
  return warnings;
}

/** Runs the search, and records the log-likelihood after each of its iterations. */
function search(
  structure: KernelModel["structure"],
  y: Dense,
  settings: Settled<DynamicFactorOptions, typeof dynamicFactorDefaults>,
  start: FactorParameters | undefined,
): { estimate: Estimate; logLikelihoodPath: number[] } {
  const { method, tolerance, maxIterations, standardErrors } = settings;
  const logLikelihoodPath: number[] = [];
  const report = watchSearch(settings);
  const progress = (iteration: number, logLikelihood: number): void => {
    logLikelihoodPath.push(logLikelihood);
    report(iteration, logLikelihood);
  };
  const options = {
    maximize: method !== "two-step",
    tolerance,
    maxIterations,
    standardErrors,
    start: start ? toKernelParameters(start) : null,
  };
  const estimate = engine.run((kernels) => kernels.estimateFactorModel(structure, y, options), { progress });
  return { estimate, logLikelihoodPath };
}

/** `panel` has been through `preparePanel`. The search begins at `start`, or else at the two-step estimate. */
export function estimateModel(
  panel: Panel,
  blocks: readonly FactorBlock[],
  options: DynamicFactorOptions,
  start?: FactorParameters,
): DynamicFactorModel {
  const settings = withDefaults(options, dynamicFactorDefaults);
  const { idiosyncratic, method, outliers, from } = settings;
  if (settings.standardErrors && method === "two-step")
    throw new OptionError(
      "invalid-option",
      phrase`${quotedOption("standardErrors")} needs the method "maximum-likelihood".`,
    );
  const names = namesOf(panel);
  const grid = new Grid([panel]);
  checkStateCount(blocks, grid.quarterly.filter(Boolean).length, grid.rows);
  const { y, omitted } = estimationSample(panel, grid, outliers);
  checkSample(panel, grid, y, blocks, from);

  const structure = toKernelStructure({ names, blocks, idiosyncratic }, grid.quarterly);
  const { estimate, logLikelihoodPath } = search(structure, y, settings, start);
  if (!estimate.parameters) throw failure(estimate.status, blocks[estimate.block]);

  const core = {
    names,
    blocks,
    idiosyncratic,
    parameters: fromKernelParameters(estimate.parameters),
    means: toNumbers(estimate.means),
    scales: toNumbers(estimate.scales),
  };
  const convergence = toConvergence(estimate.stopReason, logLikelihoodPath.length);
  return {
    kind: "dynamic-factor-model",
    ...core,
    method,
    ...(estimate.standardErrors && { standardErrors: fromKernelParameters(estimate.standardErrors) }),
    ...smoothFactors(core, grid, panel),
    logLikelihood: estimate.logLikelihood,
    logLikelihoodPath,
    ...convergence,
    outliers,
    omitted,
    data: panel,
    ...(from !== undefined && { from }),
    warnings: [
      ...levelWarnings(panel),
      ...convergenceWarnings(convergence),
      ...outlierWarnings(omitted),
      ...estimateWarnings(estimate, names, settings),
    ],
  };
}

function failure(status: number, block: FactorBlock): Error {
  if (status !== Status.Singular)
    return new NumericalError("not-stationary", "The likelihood is not defined at the starting parameters.");
  const series =
    block.name === "factor" ? "The series" : `After the earlier blocks, the series of block ${quote(block.name)}`;
  return new DataError(
    "too-many-factors",
    `${series} are too collinear for ${count(block.factors, "factor")}. Use fewer.`,
  );
}
