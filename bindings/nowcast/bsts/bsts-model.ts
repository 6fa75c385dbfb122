// From data and options to the sampler of a Bayesian structural time series.
import { Shrinkage } from "../../../assembly/nowcast/bsts/kinds.ts";
import { DataError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  listOf,
  positive,
  probability,
  type Rules,
  record,
  refuseUnused,
  required,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { PERIODS_PER_YEAR } from "../../data/calendar.ts";
import { getSeries, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { checkRowCount } from "../../data/table.ts";
import { denseOfRows } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { elementNames, pathNames } from "../../mcmc/posterior.ts";
import { type Group, type SamplerOptions, samplerDefaults, samplerRules } from "../../mcmc/sampling.ts";
import { type MidasColumn, midasColumns, type Publication, publishedColumns } from "./midas-design.ts";

/** The prior of {@link bsts}, for the standardized target and predictors. */
export interface BstsPrior {
  /** Of the first level and slope, and of their shocks' signed deviations. Default: 0.1. In the original model it is the first states', by default the target's variance. */
  readonly trendVariance?: number;
  /** Of the errors' inverse gamma variance. Default: 0.01 each; in the original model, a guess of half the target's variance that is worth 0.01 periods. */
  readonly varianceShape?: number;
  readonly varianceScale?: number;
  /** For `"ssvs"`: the spike's share of the slab's variance, by default 1e-4; and that variance's inverse gamma, by default 5 and 4. */
  readonly spike?: number;
  readonly slabShape?: number;
  readonly slabScale?: number;
  /** For the original model: the predictors that are expected to count, by default 1; and the periods that the slab is worth, by default 0.01. */
  readonly expectedSize?: number;
  readonly slabWeight?: number;
  /** For the original model: the inverse gamma variances of the states' shocks, and where those are cut off. Default: as in R's bsts. */
  readonly stateShape?: number;
  readonly stateScale?: number;
  readonly stateLimit?: number;
}

/** Options of {@link bsts}. */
export interface BstsOptions extends SamplerOptions {
  readonly target: string;
  /** Default: all other series. */
  readonly predictors?: Names;
  /** `"savs"` sets each horseshoe draw's small coefficients to zero, and `"original"` is Scott and Varian's model. Default: `"horseshoe"`. */
  readonly method?: "horseshoe" | "savs" | "ssvs" | "original";
  /** The order in which the next period's predictors come out. Each publication adds a nowcast to `vintages`. */
  readonly calendar?: readonly Publication[];
  /** Predictors whose seasonal STL takes out. */
  readonly seasonallyAdjust?: Names;
  /** For the original model: adds a seasonal, of the calendar's seasons or of this many. */
  readonly seasonal?: boolean | number;
  /** False leaves the target and the predictors as they are, so that an unpublished value counts as zero. Default: true. */
  readonly standardize?: boolean;
  readonly prior?: BstsPrior;
}

const METHODS = {
  horseshoe: Shrinkage.Horseshoe,
  savs: Shrinkage.SparsifiedHorseshoe,
  ssvs: Shrinkage.StochasticSearch,
  original: Shrinkage.ConjugateSlab,
};
const MAX_COLUMNS = 2000;

export const bstsRules: Rules<BstsOptions> = {
  ...samplerRules,
  target: required(text),
  predictors: namesRule,
  method: keyOf(METHODS),
  calendar: listOf(record),
  seasonallyAdjust: namesRule,
  seasonal: either(flag, integer(2, 53)),
  standardize: flag,
  prior: record,
};

export const bstsDefaults = {
  ...samplerDefaults,
  method: "horseshoe",
  seasonal: false,
  standardize: true,
} as const satisfies Defaults<BstsOptions>;

/** Unless `thin` is given, the chains keep every second sweep, or fewer if the model is large. */
export const BSTS_THINNING = { thin: 2 } as const;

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

export interface BstsSetup {
  readonly model: Parameters<Kernels["bstsChains"]>[0]["model"];
  readonly groups: readonly Group[];
  readonly columns: readonly MidasColumn[];
  /** The last is all that the data hold. */
  readonly vintages: readonly string[];
  readonly warnings: readonly string[];
}

export function predictorsOf(panel: Panel, { target, predictors, seasonallyAdjust }: BstsOptions): Series[] {
  for (const name of toNames(seasonallyAdjust)) getSeries(panel, name);
  return (
    predictors === undefined ? panel.series : [...new Set(toNames(predictors))].map((name) => getSeries(panel, name))
  ).filter(({ name }) => name !== target);
}

function priorsOf(
  y: Float64Array,
  variance: number,
  size: number,
  seasons: number,
  { method, prior = {} }: BstsOptions,
): Pick<BstsSetup["model"], "prior" | "trendPrior"> {
  checkOptions("bsts's prior", prior, priorRules);
  const original = method === "original";
  const {
    varianceShape = original ? 0.005 : 0.01,
    varianceScale = original ? 0.0025 * variance : 0.01,
    spike = 1e-4,
    slabShape = 5,
    slabScale = 4,
    expectedSize = 1,
    slabWeight = 0.01,
  } = prior;
  const {
    trendVariance = original ? variance : 0.1,
    stateShape = 0.005,
    stateScale = 5e-7 * variance,
    stateLimit = variance,
  } = prior;
  const [firstLevel, firstSlope] = prior.trendVariance ? [0, 0] : [y[0], (y[y.length - 1] - y[0]) / y.length];
  return {
    prior: {
      shape: varianceShape,
      scale: varianceScale,
      spike,
      slabShape,
      slabScale,
      inclusion: Math.min(expectedSize / size, size > 1 ? 0.999 : 0.5),
      slabWeight,
    },
    trendPrior: {
      variance: trendVariance,
      firstLevel,
      firstSlope,
      shape: stateShape,
      scale: stateScale,
      limit: stateLimit,
      seasons,
    },
  };
}

export function toBstsSetup(target: Series, predictors: readonly Series[], options: BstsOptions): BstsSetup {
  const { method, calendar, standardize, seasonal } = withDefaults(options, bstsDefaults);
  if (method !== "original")
    refuseUnused("bsts", options, ["seasonal"], phrase`the ${quotedOption("method")} "original"`);
  const seasons =
    seasonal === true ? Math.round(PERIODS_PER_YEAR[target.calendar?.frequency ?? "quarterly"]) : Number(seasonal);
  const periods = target.values.length;
  checkRowCount("bsts", periods, 8 + seasons);
  const columns = midasColumns(target, predictors, toNames(options.seasonallyAdjust));
  if (columns.length > MAX_COLUMNS || seasons > 53)
    throw new DataError("too-large", `bsts takes at most ${MAX_COLUMNS} columns of predictors, and 53 seasons.`);
  const own = standardizeObserved(target, 2);
  const [center, unit] = standardize ? [own.mean, own.scale] : [0, 1];
  const scalings = columns
    .map(({ name, values }) => standardizeObserved(makeSeries(name, values.subarray(0, periods)), 2))
    .map((found) => (standardize ? found : { mean: 0, scale: 1 }));
  const z = columns.map(({ values }, j) =>
    values.map((value) => (Number.isNaN(value) ? 0 : (value - scalings[j].mean) / scalings[j].scale)),
  );
  const masks = [...(calendar ? publishedColumns(columns, calendar) : []), columns.map(() => true)];
  const vintages = [...(calendar ? ["nothing", ...calendar.map(({ name }) => name)] : []), "all"];
  const y = target.values.map((value) => (value - center) / unit);
  const gaps = columns.filter(({ values }) => values.subarray(0, periods).some(Number.isNaN));
  const names = columns.map(({ name }) => name);
  const numbers = vintages.map((_, v) => String(v));
  return {
    model: {
      y,
      x: denseOfRows(
        z.map((values) => values.subarray(0, periods)),
        periods,
      ),
      vintages: denseOfRows(
        masks.map((mask) => z.map((values, j) => (mask[j] ? values[periods] : 0))),
        columns.length,
      ),
      shrinkage: METHODS[method],
      ...priorsOf(y, (own.scale / unit) * (own.scale / unit), columns.length, seasons, options),
      center,
      unit,
      coefficientUnits: Float64Array.from(scalings, ({ scale }) => unit / scale),
    },
    groups: [
      {
        group: "deviations",
        names: ["errorDeviation", "levelDeviation", "slopeDeviation", "seasonalDeviation"],
        traced: true,
      },
      { group: "ordinates", names: ["ordinate[level]", "ordinate[slope]"], unchecked: true },
      { group: "coefficients", names: elementNames("coefficient", names) },
      { group: "selected", names: elementNames("selected", names), unchecked: true },
      { group: "size", names: ["size"], traced: true, unchecked: true },
      { group: "trend", names: pathNames(["trend"], target.calendar, periods) },
      { group: "errors", names: pathNames(["error"], target.calendar, periods), unchecked: true },
      { group: "means", names: elementNames("mean", numbers), unchecked: true },
      { group: "nowcasts", names: elementNames("nowcast", numbers) },
    ],
    columns,
    vintages,
    warnings: [
      ...(gaps.length > 0
        ? [`Gaps in ${count(gaps.length, "column")}, such as ${quote(gaps[0].name)}, count as the column's mean.`]
        : []),
      ...(columns.length > 0 && columns.every(({ values }) => Number.isNaN(values.at(-1)))
        ? ["No predictor has a value for the period of the nowcast, which therefore rests on the trend alone."]
        : []),
    ],
  };
}
