import { Status } from "../../../assembly/core/status.ts";
import { ABSENT, CovarianceForm } from "../../../assembly/disaggregation/sutse/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  type Convergence,
  convergenceWarnings,
  type IterationOptions,
  iterationRules,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import {
  checkedLater,
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  type Rules,
  record,
  refuseUnused,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { capitalized, phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { type Calendar, FREQUENCIES, type Frequency, PERIODS_PER_YEAR } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, namesOf, type Panel, toPanel } from "../../data/panel.ts";
import { makeSeries } from "../../data/series.ts";
import { copyRow, type Dense, denseOfRows, emptyDense, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { jacobianOfMeans } from "../mean-density.ts";
import { conversionDefaults, conversionRule } from "../runs.ts";
import { COMPONENT_NAMES, COMPONENTS, ranksOf, type SutseComponent, TRENDS } from "./sutse-components.ts";
import { byPeriod, type Column, type SutseData, toSutseData } from "./sutse-data.ts";

/** Options of {@link sutse}. */
export interface SutseOptions extends IterationOptions {
  /** The frequency of the result. Default: the highest in the data. */
  readonly frequency?: Frequency;
  /**
   * For data with no calendar: by name, the number of short periods in each of a series' own. A series that is not
   * named has one. All series start together.
   */
  readonly ratios?: Readonly<Record<string, number>>;
  /** How short periods make a long one, for all series of a lower frequency or for each by name. Default: `"sum"`. */
  readonly conversion?: Conversion | Readonly<Record<string, Conversion>>;
  /** The number of short periods to add after the data. Default: 0. */
  readonly horizon?: number;
  /**
   * `"drift"` has a fixed slope, `"smooth"` a level with no shocks of its own, and `"deterministic"` is a line.
   * Default: `"local-linear"`.
   */
  readonly trend?: "local-linear" | "drift" | "smooth" | "deterministic" | "level" | "constant";
  /** Adds a stochastic cycle, whose damping and period differ by series. Default: false. */
  readonly cycle?: boolean;
  /** Adds an AR(1) component, whose coefficient differs by series. Default: false. */
  readonly autoregression?: boolean;
  /** Adds white noise. By default it is there unless there is a cycle or an autoregression. */
  readonly irregular?: boolean;
  /** Adds a dummy seasonal, with the seasons of the calendar or with this many. Default: false. */
  readonly seasonal?: boolean | number;
  /** Only this many series, those of the highest frequency, have seasonal patterns, and the others load on those. */
  readonly sharedSeasonals?: number;
  /** Fixes those loadings, with a row for each series and a column for each pattern. Default: they are estimated. */
  readonly seasonalLoadings?: MatrixInput;
  /** The ranks of the shocks' covariances. One makes a component common, and zero fixed. Default: full. */
  readonly ranks?: Readonly<Partial<Record<SutseComponent, number>>>;
  /**
   * `"homogeneous"` makes the components' covariance matrices proportional, and `"diagonal"` the series independent.
   * Default: full, unless the model is restrained.
   */
  readonly covariances?: "full" | "homogeneous" | "diagonal";
  /**
   * Where the totals cannot identify the movement within their periods, this makes the covariances homogeneous, and
   * gives all series one cycle and one autoregression that are slow enough to show in the totals. Without it such a
   * fit has a warning. Default: true, unless `covariances` is given as `"full"`.
   */
  readonly restrain?: boolean;
  /** The number of points from which the likelihood is climbed. Default: 6 with a cycle or an autoregression, else 1. */
  readonly starts?: number;
}

/** The result of {@link sutse}. Panels have every series at the highest frequency. */
export interface Sutse extends Convergence {
  readonly kind: "sutse";
  /** The estimates aggregate back to the data. */
  readonly estimates: Panel;
  readonly standardErrors: Panel;
  /** The estimates less their seasonals, if the model has any. */
  readonly adjusted?: Panel;
  readonly components: Readonly<Partial<Record<SutseComponent, Panel>>>;
  /**
   * The covariance matrix of each component's shocks. That of shared seasonals covers only the series that have the
   * patterns.
   */
  readonly covariances: Readonly<Partial<Record<SutseComponent, number[][]>>>;
  /** Each series' cycle, whose period counts short periods. */
  readonly cycles?: readonly { readonly damping: number; readonly period: number }[];
  /** Each series' AR(1) coefficient, if the model has an autoregression. */
  readonly slopes?: readonly number[];
  /** It is true if the totals could not identify the free model, so that this is the restrained one. */
  readonly restrained?: boolean;
  /** The exact diffuse log-likelihood. */
  readonly logLikelihood: number;
  readonly parameterCount: number;
  readonly warnings: readonly string[];
}

const COVARIANCE_FORMS = {
  full: CovarianceForm.Full,
  homogeneous: CovarianceForm.Homogeneous,
  diagonal: CovarianceForm.Diagonal,
};
const MAX_SERIES = 8;
const MAX_STATES = 120;
/**
 * Besides its seasonal, a series may have a level, a slope, two states of a cycle, an autoregression and an irregular.
 */
const STATES_PER_SERIES = 6;
/** A cycle or an autoregression can do the trend's work, which gives the likelihood several peaks. */
const STARTS_WITH_DYNAMICS = 6;
const METHOD = "sutse";

export const sutseRules: Rules<SutseOptions> = {
  ...iterationRules,
  frequency: oneOf(...FREQUENCIES),
  ratios: record,
  conversion: either(conversionRule, record),
  horizon: integer(0, 100_000),
  trend: keyOf(TRENDS),
  cycle: flag,
  autoregression: flag,
  irregular: flag,
  seasonal: either(flag, integer(2, 53)),
  sharedSeasonals: integer(1, MAX_SERIES),
  seasonalLoadings: checkedLater("a matrix"),
  ranks: record,
  covariances: keyOf(COVARIANCE_FORMS),
  restrain: flag,
  starts: integer(1, 1000),
};

export const sutseDefaults = {
  ...conversionDefaults,
  horizon: 0,
  trend: "local-linear",
  cycle: false,
  autoregression: false,
  seasonal: false,
  covariances: "full",
  tolerance: 1e-7,
  maxIterations: 500,
} as const satisfies Defaults<SutseOptions>;

type Settings = Settled<SutseOptions, typeof sutseDefaults>;
type Problem = Parameters<Kernels["fitSutse"]>[0];
type Fit = ReturnType<Kernels["fitSutse"]>;

/** Checks the options that depend on the series' names or their number. */
function checkAgainstSeries(
  names: readonly string[],
  { ratios = {}, conversion, sharedSeasonals = 0 }: Settings,
): void {
  checkOptions(`${METHOD}'s ratios`, ratios, Object.fromEntries(names.map((name) => [name, integer(1, 10_000)])));
  if (typeof conversion !== "string")
    checkOptions(`${METHOD}'s conversion`, conversion, Object.fromEntries(names.map((name) => [name, conversionRule])));
  if (names.length > MAX_SERIES || sharedSeasonals > names.length)
    throw new DataError(
      "too-large",
      `${METHOD} takes at most ${MAX_SERIES} series, and no more shared seasonals than series.`,
    );
}

/** The number of seasons is zero if the model has no seasonal. */
function seasonsOf(calendar: Calendar | undefined, settings: Settings): number {
  const { seasonal } = settings;
  if (seasonal === false) refuseUnused(METHOD, settings, ["sharedSeasonals"], quotedOption("seasonal"));
  if (!settings.sharedSeasonals) refuseUnused(METHOD, settings, ["seasonalLoadings"], quotedOption("sharedSeasonals"));
  if (seasonal !== true) return Number(seasonal);
  if (calendar?.frequency === "monthly" || calendar?.frequency === "quarterly")
    return PERIODS_PER_YEAR[calendar.frequency];
  throw new OptionError(
    "invalid-option",
    phrase`${METHOD}: give ${theOption("seasonal")} as a number of seasons, since the result is not monthly or quarterly.`,
  );
}

/**
 * Puts the rows of the given loadings Theta in the order of the columns. The model's patterns are the seasonals of the
 * first k series, whose rows are Theta_k, so the loadings on those are Theta Theta_k^-1.
 */
function loadingsOf(columns: readonly Column[], { seasonalLoadings, sharedSeasonals = 0 }: SutseOptions): Dense {
  if (!seasonalLoadings) return emptyDense();
  const given = toRows(toDense(seasonalLoadings, "seasonalLoadings"));
  if (given.length !== columns.length || given[0].length !== sharedSeasonals)
    throw new DataError(
      "shape-mismatch",
      phrase`${capitalized(theOption("seasonalLoadings"))} needs ${columns.length} rows of ${count(sharedSeasonals, "number")}.`,
    );
  const ordered = columns.map(({ position }) => given[position]);
  const carriers = denseOfRows(ordered.slice(0, sharedSeasonals), sharedSeasonals);
  const identity = ordered.slice(0, sharedSeasonals).map((row, i) => row.map((_, j) => Number(i === j)));
  const inverse = engine.run((kernels) => kernels.solve(carriers, denseOfRows(identity, sharedSeasonals)));
  if (inverse.status !== Status.Ok)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: in ${theOption("seasonalLoadings")}, the series of the highest frequency must show every pattern, but their rows are zero or collinear.`,
    );
  return engine.run((kernels) => kernels.multiply(denseOfRows(ordered, sharedSeasonals), inverse.matrix));
}

function toProblem({ columns, calendar }: SutseData, settings: Settings): Problem {
  const { sharedSeasonals = 0, covariances } = settings;
  const n = columns.length;
  const seasons = seasonsOf(calendar, settings);
  if (seasons * (sharedSeasonals || n) + STATES_PER_SERIES * n > MAX_STATES)
    throw new DataError("too-large", `${METHOD}: the model would have over ${MAX_STATES} states. Share the seasonals.`);
  return {
    ranks: ranksOf(n, seasons, settings),
    y: byPeriod(columns, "values"),
    carries: byPeriod(columns, "carries"),
    cycle: columns[n - 1].cycle,
    centers: Float64Array.from(columns, ({ center }) => center),
    scales: Float64Array.from(columns, ({ scale }) => scale),
    ratios: Float64Array.from(columns, ({ meanRatio }) => meanRatio),
    restrainsDynamics: false,
    discountsNoise: false,
    covarianceForm: COVARIANCE_FORMS[covariances],
    seasons,
    sharedSeasonals,
    seasonalLoadings: loadingsOf(columns, settings),
  };
}

function checkIdentified(problem: Problem, columns: readonly Column[], names: readonly string[]): void {
  const { seasons, sharedSeasonals, seasonalLoadings } = problem;
  // Totals over whole years hide a shared seasonal too, so they say nothing about the loading on it.
  const withHiddenLoading =
    sharedSeasonals > 0 && seasonalLoadings.rows === 0
      ? columns.find(({ carries, ratio = 1 }) => carries.includes(1) && ratio % seasons === 0)
      : undefined;
  const unidentified = withHiddenLoading ?? columns[engine.run((kernels) => kernels.unidentifiedSeries(problem))];
  if (unidentified)
    throw new DataError(
      "not-identified",
      phrase`The values of ${quote(names[unidentified.position])} do not reveal its own seasons. Set ${quotedOption("sharedSeasonals")} and, for totals over whole years, ${quotedOption("seasonalLoadings")}.`,
    );
}

function estimate(problem: Problem, restrain: boolean, settings: Settings): Fit {
  const { tolerance, maxIterations, cycle, autoregression } = settings;
  const { starts = cycle || autoregression ? STARTS_WITH_DYNAMICS : 1 } = settings;
  const watch = watchSearch(settings);
  // The kernel counts the iterations of each of its searches from the start, so they are counted here.
  let completed = 0;
  const fit = engine.run((kernels) => kernels.fitSutse(problem, starts, restrain, { tolerance, maxIterations }), {
    progress: (_, value) => watch(++completed, value),
  });
  const paths = [fit.estimates, fit.standardErrors, ...fit.components];
  if (Number.isFinite(fit.logLikelihood) && paths.every(({ values }) => values.every(Number.isFinite))) return fit;
  throw new NumericalError(
    "impossible-data",
    "The model rules the data out, or fits them exactly. Add an irregular, or leave out a series that copies another.",
  );
}

function pathWarnings(fit: Fit, columns: readonly Column[], names: readonly string[], restrain: boolean): string[] {
  const warnings = [
    fit.needsRestraint &&
      !restrain &&
      'The totals do not identify the movement within their periods, so the estimates may be further off than their standard errors say. Set the option "restrain".',
    fit.leadingIndicator >= 0 &&
      `The totals follow ${quote(names[columns[fit.leadingIndicator].position])} with a delay, so the estimates turn too early, and may be worse than those with no indicator. Average that series with its own lag.`,
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

/** Labels the kernel's results, and puts the series back in the user's order. */
function toSutse(
  fit: Fit,
  { ranks }: Problem,
  { columns, calendar }: SutseData,
  names: readonly string[],
  restrain: boolean,
): Sutse {
  const rows = names.map((_, i) => columns.findIndex(({ position }) => position === i));
  const panelOf = (paths: Dense): Panel =>
    makePanel(rows.map((row, i) => makeSeries(names[i], copyRow(paths, row), calendar)));
  const covarianceOf = (matrix: Dense): number[][] => {
    const covered = rows.filter((row) => row < matrix.rows);
    return covered.map((a) => covered.map((b) => matrix.values[a * matrix.cols + b]));
  };
  const present = COMPONENT_NAMES.filter((name) => ranks[COMPONENTS[name]] !== ABSENT);
  const convergence = toConvergence(fit.stopReason, fit.iterations);
  const means = columns.filter(({ conversion }) => conversion === "mean");
  return {
    kind: "sutse",
    estimates: panelOf(fit.estimates),
    standardErrors: panelOf(fit.standardErrors),
    ...(present.includes("seasonal") && { adjusted: panelOf(fit.adjusted) }),
    components: Object.fromEntries(present.map((name) => [name, panelOf(fit.components[COMPONENTS[name]])])),
    covariances: Object.fromEntries(present.map((name) => [name, covarianceOf(fit.covariances[COMPONENTS[name]])])),
    ...(present.includes("cycle") && {
      cycles: rows.map((row) => ({ damping: fit.dampings[row], period: fit.cyclePeriods[row] })),
    }),
    ...(present.includes("autoregression") && { slopes: rows.map((row) => fit.autoregressions[row]) }),
    ...(fit.needsRestraint && restrain && { restrained: true }),
    logLikelihood: means.reduce((total, column) => total + jacobianOfMeans(column), fit.logLikelihood),
    parameterCount: fit.parameterCount,
    ...convergence,
    warnings: [...pathWarnings(fit, columns, names, restrain), ...convergenceWarnings(convergence)],
  };
}

/**
 * Estimates series of several frequencies together, at the highest, in a multivariate structural model (Moauro and
 * Savio 2001).
 * @example sutse([annualOutput, quarterlyProduction], { trend: "smooth", cycle: true }).estimates;
 */
export function sutse(data: Data, options: SutseOptions = {}): Sutse {
  checkOptions(METHOD, options, sutseRules);
  const settings = withDefaults(options, sutseDefaults);
  const panel = toPanel(data);
  const names = namesOf(panel);
  checkAgainstSeries(names, settings);
  panel.series.forEach(checkNumeric);
  const laidOut = toSutseData(panel.series, settings);
  const problem = toProblem(laidOut, settings);
  checkIdentified(problem, laidOut.columns, names);
  const { restrain = options.covariances !== "full" } = options;
  return toSutse(estimate(problem, restrain, settings), problem, laidOut, names, restrain);
}
