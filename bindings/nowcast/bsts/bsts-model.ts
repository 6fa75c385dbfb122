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
  oneOf,
  type Rules,
  record,
  refuseUnused,
  required,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { PERIODS_PER_YEAR, periodName } from "../../data/calendar.ts";
import { getSeries, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { elementNames, pathNames } from "../../mcmc/posterior.ts";
import { type Group, type SamplerOptions, samplerDefaults, samplerRules } from "../../mcmc/sampling.ts";
import { listPeriods } from "../extreme-values.ts";
import { type BstsModel, type BstsPrior, toKernelPriors } from "./bsts-prior.ts";
import { extremeNext, extremePeriods, NO_EXTREMES } from "./extreme-periods.ts";
import { type MidasColumn, midasColumns, type Publication, publishedColumns } from "./midas-design.ts";
import { scaleData } from "./scaled-data.ts";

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
  /** With `"auto"`, the prior and SAVS measure a trending target, and its trending predictors, by their short-run noise. With `"levels"` they always use standard deviations, as the paper does. It applies only with `standardize`. Default: `"auto"`. */
  readonly scaling?: "auto" | "levels";
  /** `"omit"` leaves the periods with extreme values out of estimation. Default: `"omit"`. */
  readonly outliers?: "omit" | "keep";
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
  scaling: oneOf("auto", "levels"),
  outliers: oneOf("omit", "keep"),
  prior: record,
};

export const bstsDefaults = {
  ...samplerDefaults,
  method: "horseshoe",
  seasonal: false,
  standardize: true,
  scaling: "auto",
  outliers: "omit",
} as const satisfies Defaults<BstsOptions>;

/** Unless `thin` is given, the chains keep every second sweep, or fewer if the model is large. */
const THIN = 2;
/** Predictors that outnumber the periods can fit the target exactly, so that the errors' deviation moves slowly. */
const WIDE_THIN = 5;
/** That takes more sweeps, which are made by default while one costs under this many multiplications. */
const QUICK_SWEEP = 1e6;

function thinningOf(periods: number, columns: number): { readonly thin: number } {
  return { thin: columns > periods && periods * periods * columns < QUICK_SWEEP ? WIDE_THIN : THIN };
}

export interface BstsSetup {
  readonly model: BstsModel;
  readonly groups: readonly Group[];
  readonly columns: readonly MidasColumn[];
  /** The names of the sets of published predictors. The last set is all that the data hold. */
  readonly vintages: readonly string[];
  readonly thinning: { readonly thin: number };
  readonly omittedPeriods: readonly string[];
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
    { group: "nextError", names: ["nextErrorDeviation"], unchecked: true },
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

function extrapolationWarnings(predictors: readonly string[], period: string): string[] {
  if (predictors.length === 0) return [];
  return [
    `The nowcast extrapolates: ${quoteList(predictors)} ${predictors.length > 1 ? "are" : "is"} extreme in ${period}. Check those values; if they are right, the interval may be too narrow.`,
  ];
}

function omittedWarnings(periods: readonly string[], lasting: boolean): string[] {
  if (periods.length === 0) return [];
  const effect = lasting ? "takes the changes in them as shifts of the level" : "leaves them out";
  return [
    `Extreme values: in ${listPeriods(periods)}, the target or its predictors are far out, and estimation ${effect}. The nowcast still uses every value of its own period.`,
  ];
}

export function toBstsSetup(target: Series, predictors: readonly Series[], options: BstsOptions): BstsSetup {
  const {
    method,
    calendar,
    seasonal,
    standardize,
    scaling,
    outliers,
    prior = {},
  } = withDefaults(options, bstsDefaults);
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
  const extremes = outliers === "keep" ? NO_EXTREMES : extremePeriods(target.values, columns, seasons);
  const published = [...(calendar ? publishedColumns(columns, calendar) : []), columns.map(() => true)];
  const heedsTrends = standardize && scaling === "auto";
  const { variance, ...data } = scaleData(target, columns, published, { standardize, heedsTrends, seasons, extremes });
  const { y, noise } = data;
  const priors = toKernelPriors(prior, { y, variance, noise, predictors: columns.length, seasons, isOriginal });
  const omittedPeriods = extremes.periods.map((t) => periodName(target.calendar, t));
  const vintages = [...(calendar ? ["nothing", ...calendar.map(({ name }) => name)] : []), "all"];
  return {
    model: { ...data, shrinkage: METHODS[method], ...priors },
    groups: bstsGroups(target, columns, vintages),
    columns,
    vintages,
    thinning: thinningOf(y.length, columns.length),
    omittedPeriods,
    warnings: [
      ...extrapolationWarnings(
        outliers === "keep" ? [] : extremeNext(columns, extremes.lasting),
        periodName(target.calendar, target.values.length),
      ),
      ...gapWarnings(columns, target.values.length),
      ...omittedWarnings(omittedPeriods, extremes.lasting),
    ],
  };
}
