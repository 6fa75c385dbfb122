// From data and options to the sampler of a Bayesian structural time series.
import { Shrinkage, TrendShock } from "../../../assembly/nowcast/bsts/kinds.ts";
import { DataError } from "../../core/errors.ts";
import {
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  listOf,
  type Rules,
  record,
  refuseUnused,
  required,
  type Settled,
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
import { elementNames, pathNames } from "../../mcmc/posterior.ts";
import { type Group, type SamplerOptions, samplerDefaults, samplerRules } from "../../mcmc/sampling.ts";
import { type BstsModel, type BstsPrior, toKernelPriors } from "./bsts-prior.ts";
import { type MidasColumn, midasColumns, type Publication, publishedColumns } from "./midas-design.ts";

/** Options of {@link bsts}. */
export interface BstsOptions extends SamplerOptions {
  /** The series to nowcast. It may have no gaps. */
  readonly target: string;
  /** The series to nowcast it from. Default: all other series. */
  readonly predictors?: Names;
  /** The prior of the coefficients. `"savs"` sets each horseshoe draw's small coefficients to zero, and `"original"` is Scott and Varian's model. Default: `"horseshoe"`. */
  readonly method?: "horseshoe" | "savs" | "ssvs" | "original";
  /** The order in which the next period's predictors come out. Each publication adds a nowcast to `vintages`. */
  readonly calendar?: readonly Publication[];
  /** Predictors to adjust for seasonality by STL, which is fitted to the periods that have a target. */
  readonly seasonallyAdjust?: Names;
  /** Adds a seasonal to the original model. `true` takes the calendar's seasons, and a number sets them. Default: false. */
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
const MAX_SEASONS = 53;
/** The target needs this many periods, and one more for each season. */
const FEWEST_PERIODS = 8;
/** A standard deviation needs this many values. */
const FEWEST_VALUES = 2;
const UNSCALED = { mean: 0, scale: 1 };
const DEVIATION_NAMES: Readonly<Record<Exclude<TrendShock, TrendShock.Count>, string>> = {
  [TrendShock.Level]: "levelDeviation",
  [TrendShock.Slope]: "slopeDeviation",
  [TrendShock.Seasonal]: "seasonalDeviation",
};

export const bstsRules: Rules<BstsOptions> = {
  ...samplerRules,
  target: required(text),
  predictors: namesRule,
  method: keyOf(METHODS),
  calendar: listOf(record),
  seasonallyAdjust: namesRule,
  seasonal: either(flag, integer(2, MAX_SEASONS)),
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

export interface BstsSetup {
  readonly model: BstsModel;
  readonly groups: readonly Group[];
  readonly columns: readonly MidasColumn[];
  /** The names of the sets of published predictors. The last set is all that the data hold. */
  readonly vintages: readonly string[];
  readonly warnings: readonly string[];
}

export function predictorsOf(panel: Panel, { target, predictors, seasonallyAdjust }: BstsOptions): Series[] {
  for (const name of toNames(seasonallyAdjust)) getSeries(panel, name);
  return (
    predictors === undefined ? panel.series : [...new Set(toNames(predictors))].map((name) => getSeries(panel, name))
  ).filter(({ name }) => name !== target);
}

/** The groups of a draw, in the order in which the kernel records them. */
function bstsGroups(
  { calendar, values }: Series,
  columns: readonly MidasColumn[],
  vintages: readonly string[],
): Group[] {
  const names = columns.map(({ name }) => name);
  const numbers = vintages.map((_, v) => String(v));
  return [
    { group: "deviations", names: ["errorDeviation", ...Object.values(DEVIATION_NAMES)], traced: true },
    { group: "ordinates", names: ["ordinate[level]", "ordinate[slope]"], unchecked: true },
    { group: "coefficients", names: elementNames("coefficient", names) },
    { group: "selected", names: elementNames("selected", names), unchecked: true },
    { group: "size", names: ["size"], traced: true, unchecked: true },
    { group: "trend", names: pathNames(["trend"], calendar, values.length) },
    { group: "errors", names: pathNames(["error"], calendar, values.length), unchecked: true },
    { group: "means", names: elementNames("mean", numbers), unchecked: true },
    { group: "nowcasts", names: elementNames("nowcast", numbers) },
  ];
}

function gapWarnings(columns: readonly MidasColumn[], periods: number): string[] {
  const gaps = columns.filter(({ values }) => values.subarray(0, periods).some(Number.isNaN));
  const warnings: string[] = [];
  if (gaps.length > 0)
    warnings.push(
      `Gaps in ${count(gaps.length, "column")}, such as ${quote(gaps[0].name)}, count as the column's mean.`,
    );
  if (columns.length > 0 && columns.every(({ values }) => Number.isNaN(values.at(-1))))
    warnings.push("No predictor has a value for the period of the nowcast, which therefore rests on the trend alone.");
  return warnings;
}

/** Scales the data by the periods that have a target. A predictor's missing or unpublished value becomes zero. */
function scaleData(
  target: Series,
  columns: readonly MidasColumn[],
  { calendar, standardize }: Settled<BstsOptions, typeof bstsDefaults>,
): Omit<BstsModel, "shrinkage" | "prior" | "trendPrior"> & { readonly variance: number } {
  const periods = target.values.length;
  const observed = standardizeObserved(target, FEWEST_VALUES);
  const { mean: center, scale: unit } = standardize ? observed : UNSCALED;
  // Standardizing also refuses a constant column, so it is done even where its result is not used.
  const scalings = columns
    .map(({ name, values }) => standardizeObserved(makeSeries(name, values.subarray(0, periods)), FEWEST_VALUES))
    .map((scaling) => (standardize ? scaling : UNSCALED));
  const scaled = columns.map(({ values }, j) =>
    values.map((value) => (Number.isNaN(value) ? 0 : (value - scalings[j].mean) / scalings[j].scale)),
  );
  const published = [...(calendar ? publishedColumns(columns, calendar) : []), columns.map(() => true)];
  const past = scaled.map((values) => values.subarray(0, periods));
  const next = published.map((isOut) => scaled.map((values, j) => (isOut[j] ? values[periods] : 0)));
  const deviation = observed.scale / unit;
  return {
    y: target.values.map((value) => (value - center) / unit),
    x: denseOfRows(past, periods),
    vintages: denseOfRows(next, columns.length),
    center,
    unit,
    coefficientUnits: Float64Array.from(scalings, ({ scale }) => unit / scale),
    variance: deviation * deviation,
  };
}

export function toBstsSetup(target: Series, predictors: readonly Series[], options: BstsOptions): BstsSetup {
  const settings = withDefaults(options, bstsDefaults);
  const { method, calendar, seasonal, prior = {} } = settings;
  const isOriginal = method === "original";
  if (!isOriginal) refuseUnused("bsts", options, ["seasonal"], phrase`the ${quotedOption("method")} "original"`);
  const seasons =
    seasonal === true ? Math.round(PERIODS_PER_YEAR[target.calendar?.frequency ?? "quarterly"]) : Number(seasonal);
  checkRowCount("bsts", target.values.length, FEWEST_PERIODS + seasons);
  const columns = midasColumns(target, predictors, toNames(options.seasonallyAdjust));
  if (columns.length > MAX_COLUMNS || seasons > MAX_SEASONS)
    throw new DataError(
      "too-large",
      `bsts takes at most ${MAX_COLUMNS} columns of predictors, and ${MAX_SEASONS} seasons.`,
    );
  const { variance, ...data } = scaleData(target, columns, settings);
  const priors = toKernelPriors(prior, { y: data.y, variance, predictors: columns.length, seasons, isOriginal });
  const vintages = [...(calendar ? ["nothing", ...calendar.map(({ name }) => name)] : []), "all"];
  return {
    model: { ...data, shrinkage: METHODS[method], ...priors },
    groups: bstsGroups(target, columns, vintages),
    columns,
    vintages,
    warnings: gapWarnings(columns, target.values.length),
  };
}
