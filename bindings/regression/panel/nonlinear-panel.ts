import { Family as KernelFamily } from "../../../assembly/regression/panel/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  keyOf,
  oneOf,
  type Rules,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { TableData } from "../../data/columns.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange, type Dense, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawDefaults,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import {
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalDefaults,
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { type FixedEffect, type LongFormOptions, longFormRules, readLongPanel } from "./long-panel.ts";
import { isDynamic, type PanelDesign, toPanelDesign } from "./panel-design.ts";
import { type FittedDesign, fitDesign, fitError, quoteRegressors } from "./panel-likelihood.ts";
import { checkLongEnough, type PanelSample } from "./usable-rows.ts";

/** The model of a panel's outcome. Probit and logit need an outcome of 0 or 1, and the Gaussian model is linear. */
export type Family = "probit" | "logit" | "gaussian";

const FAMILIES: Readonly<Record<Family, KernelFamily>> = {
  probit: KernelFamily.Probit,
  logit: KernelFamily.Logit,
  gaussian: KernelFamily.Gaussian,
};

/** Options of {@link nonlinearPanel}. */
export interface NonlinearPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** The regressors besides the lags: columns, or terms such as `log(x)` and `lag(x)`. A column of text becomes dummies. Default: none. */
  readonly regressors?: Names;
  /** The model of the outcome. Default: `"probit"`. */
  readonly family?: Family;
  /** The number of lags of the outcome among the regressors. That many periods serve only as initial values, at a unit's start and after each gap. Default: 0. */
  readonly lags?: number;
  /** Adds a dummy for each period but the first. Default: false. */
  readonly periodEffects?: boolean;
  /** The half-panel jackknife, or maximum likelihood with its bias left in. Default: `"jackknife"`. */
  readonly estimator?: "jackknife" | "maximum-likelihood";
}

/** The result of {@link nonlinearPanel}. */
export interface NonlinearPanel extends DrawRecord {
  readonly kind: "nonlinear-panel";
  readonly outcome: string;
  /** The coefficients of `lag1`, `lag2` and so on, and then of the regressors, by the chosen estimator. Standard errors come from the profile likelihood's Hessian. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly covariance: number[][];
  /** The same coefficients without the jackknife, with normal intervals. They also use the units that are too short to be halved. */
  readonly maximumLikelihood: readonly TestedCoefficient[];
  /** The log-likelihood at `maximumLikelihood`, over the units that carry information. */
  readonly logLikelihood: number;
  /** Whether theory supports the intervals. None allows for the bias of maximum likelihood, which only a static linear model is free of. */
  readonly valid: boolean;
  /** The unit and period effects maximize the likelihood given the coefficients. The first period's effect is zero. */
  readonly fixedEffects: readonly FixedEffect[];
  readonly periodEffects?: readonly { readonly period: string; readonly estimate: number }[];
  /** The number of units that are long enough for the estimator, with those in `droppedUnits`. */
  readonly units: number;
  /** The number of units whose binary outcome never changes. They have no finite effect, and add nothing to the estimates. */
  readonly droppedUnits: number;
  /** The number of periods in which some unit has all its values and lags. */
  readonly periods: number;
  /** The rows in use and those left out. A result that an earlier release saved lacks it. */
  readonly sample?: PanelSample;
  readonly family: Family;
  readonly estimator: "jackknife" | "maximum-likelihood";
  readonly interval: IntervalMethod;
  readonly level: number;
  /** For each coefficient, its estimate in each draw. */
  readonly replicates: readonly Float64Array[];
  readonly warnings: readonly string[];
}

export const nonlinearPanelRules: Rules<NonlinearPanelOptions> = {
  ...longFormRules,
  ...intervalRules,
  ...drawRules,
  regressors: namesRule,
  family: keyOf(FAMILIES),
  lags: integer(0, 24),
  periodEffects: flag,
  estimator: oneOf("jackknife", "maximum-likelihood"),
};

export const nonlinearPanelDefaults = {
  ...intervalDefaults,
  ...drawDefaults,
  interval: "symmetric-t",
  family: "probit",
  lags: 0,
  periodEffects: false,
  estimator: "jackknife",
} as const satisfies Defaults<NonlinearPanelOptions>;

type Settings = Settled<NonlinearPanelOptions, typeof nonlinearPanelDefaults>;

interface Fits {
  /** By the estimator in use. */
  readonly inUse: FittedDesign;
  /** Its maximum likelihood estimates also use the units that are too short for the jackknife. */
  readonly widest: FittedDesign;
  readonly dynamic: boolean;
}

/** A unit's effect takes up one row, so a second is needed to learn about the slopes. */
const LEAST_ROWS = 2;
/** A dynamic binary model has no finite maximum on fewer rows. */
const LEAST_DYNAMIC_BINARY_ROWS = 3;

function fitPanel(data: TableData, settings: Settings): Fits {
  const { outcome, family, lags, periodEffects, estimator } = settings;
  const names = [outcome, ...toNames(settings.regressors)];
  const panel = readLongPanel("nonlinearPanel", data, settings, { names, hasLags: lags > 0 });
  const [binary, dynamic, jackknife] = [family !== "gaussian", isDynamic(panel, lags), estimator === "jackknife"];
  const fitOn = (leastRows: number, halves: boolean): FittedDesign => {
    const needs = { lags, leastRows, reason: halves ? " to fit each half" : "", binary, periodEffects };
    return fitDesign(toPanelDesign("nonlinearPanel", panel, needs), FAMILIES[family], halves);
  };
  const leastInFit = binary && dynamic ? LEAST_DYNAMIC_BINARY_ROWS : LEAST_ROWS;
  // Maximum likelihood also uses shorter units, but not only such.
  if (!jackknife && leastInFit > LEAST_ROWS) checkLongEnough("nonlinearPanel", panel, { lags, leastRows: leastInFit });
  const inUse = fitOn(jackknife ? 2 * leastInFit : LEAST_ROWS, jackknife);
  const error = fitError(inUse, settings);
  if (error) throw error;
  const hasMoreRows = jackknife && inUse.design.sample.rowsLeftOut.shortUnits > 0;
  return { inUse, widest: hasMoreRows ? fitOn(LEAST_ROWS, false) : inUse, dynamic };
}

/** In simulations, the jackknife overshoots or falls short in units with fewer rows than this. */
const RELIABLE_ROWS = 9;
/** That shows in the intervals once such units hold this share of the rows. */
const LARGEST_UNRELIABLE_SHARE = 0.25;

function unreliableShare({ units, starts, y }: PanelDesign): number {
  const lengths = units.map((_, i) => starts[i + 1] - starts[i]);
  return lengths.reduce((rows, length) => rows + (length < RELIABLE_ROWS ? length : 0), 0) / y.length;
}

function doubtsAbout({ inUse, widest, dynamic }: Fits, settings: Settings): string[] {
  const { family } = settings;
  const { fit, design, problem } = inUse;
  const doubts: string[] = [];
  const share =
    problem.jackknife && !design.balanced && (dynamic || family !== "gaussian") ? unreliableShare(design) : 0;
  if (share > LARGEST_UNRELIABLE_SHARE)
    doubts.push(
      `Units with fewer than ${RELIABLE_ROWS} usable periods hold ${Math.round(100 * share)}% of the rows. The jackknife leaves some bias in these, so the intervals may cover less than their level.`,
    );
  if (fit.uncorrected.length > 0)
    doubts.push(
      `A half of the panel does not identify ${quoteRegressors(design, fit.uncorrected)}, which the jackknife therefore leaves uncorrected.`,
    );
  if (fitError(widest, settings))
    doubts.push("With the short units the likelihood has no single maximum, so its estimates leave them out too.");
  return doubts;
}

function labelFit(fits: Fits, settings: Settings, draws: Dense, record: DrawRecord): NonlinearPanel {
  const { outcome, family, periodEffects, estimator, interval, level } = settings;
  const { fit, design } = fits.inUse;
  const { units, periods, regressors, effectPeriods, dummyPeriods } = design;
  const tested = (fitted: FittedDesign, which: "slopes" | "maximumLikelihood"): TestedCoefficient[] => {
    const { estimates, covariance } = fitted.fit[which];
    const names = fitted.design.regressors.map(({ name }) => name);
    return testCoefficients(names, estimates, standardErrorsOf(toRows(covariance)), level);
  };
  const maximum = fitError(fits.widest, settings) ? fits.inUse : fits.widest;
  const valid = estimator === "jackknife" || (family === "gaussian" && !fits.dynamic);
  const invalidity =
    "Maximum likelihood has a bias of order 1/T, which the bootstrap does not reproduce, so the intervals are not valid. Use the jackknife.";
  const effectOf = new Map(dummyPeriods.map((t, j) => [t, fit.periodEffects[j]]));
  return {
    kind: "nonlinear-panel",
    outcome,
    coefficients: bootstrapCoefficients(tested(fits.inUse, "slopes"), draws, { interval, level }),
    covariance: toRows(fit.slopes.covariance),
    maximumLikelihood: tested(maximum, "maximumLikelihood"),
    logLikelihood: maximum.fit.logLikelihood,
    valid,
    fixedEffects: Array.from(fit.informativeUnits, (unit, i) => ({ unit: units[unit], estimate: fit.fixedEffects[i] })),
    ...(periodEffects && {
      periodEffects: effectPeriods.map((t) => ({ period: periods[t], estimate: effectOf.get(t) ?? 0 })),
    }),
    units: units.length,
    droppedUnits: units.length - fit.informativeUnits.length,
    periods: periods.length,
    sample: design.sample,
    family,
    estimator,
    interval,
    level,
    ...record,
    replicates: regressors.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [
      ...(valid ? [] : [invalidity]),
      ...doubtsAbout(fits, settings),
      ...design.warnings,
      ...failureWarnings(record.failedDraws, "no finite maximum"),
    ],
  };
}

export function* nonlinearPanelJob(data: TableData, options: NonlinearPanelOptions): Job<NonlinearPanel> {
  checkOptions("nonlinearPanel", options, nonlinearPanelRules);
  const settings = withDefaults(options, nonlinearPanelDefaults);
  if (toNames(settings.regressors).length + settings.lags === 0)
    throw new OptionError(
      "missing-option",
      phrase`nonlinearPanel needs ${theOption("regressors")} or ${theOption("lags")}.`,
    );
  const span = spanOf(settings);
  checkEnoughDraws("nonlinearPanel", span.count, settings.level, tailsOf(settings.interval));
  const fits = fitPanel(data, settings);
  const advice = "In most of them some regressor predicts the outcome perfectly. Use fewer regressors, or more units.";
  const { values: draws, failed } = yield* drawAll("nonlinearPanelDraws", fits.inUse.problem, span, { advice });
  return labelFit(fits, settings, draws, recordOf(span, failed));
}

/**
 * Probit, logit or linear panels with fixed effects, static or dynamic. The half-panel jackknife takes out the bias
 * of order 1/T, and intervals come from resampling whole units (Kaffo Melou 2014). Units may differ in
 * length, and have gaps.
 * @example nonlinearPanel(rows, { outcome: "works", regressors: ["children"], lags: 1, unit: "id", period: "year" });
 */
export function nonlinearPanel(data: TableData, options: NonlinearPanelOptions): NonlinearPanel {
  return runJob(nonlinearPanelJob(data, options), options);
}
