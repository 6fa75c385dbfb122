import { Family as KernelFamily } from "../../../assembly/regression/panel/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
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
import { quote, quoteList } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { checkDistinct, denseOfVariables, type Names, namesRule, toNames } from "../../data/sample.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange, type Dense, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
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
import { checkPanelSize, toBalancedPanel } from "./balanced-panel.ts";
import { type FixedEffect, type LongFormOptions, longFormRules } from "./long-panel.ts";
import { checkBinary, type PanelDesign, toPanelDesign } from "./panel-design.ts";

/** The model of a panel's outcome. Probit and logit need an outcome of 0 or 1, and the Gaussian model is linear. */
export type Family = "probit" | "logit" | "gaussian";

const FAMILIES: Readonly<Record<Family, KernelFamily>> = {
  probit: KernelFamily.Probit,
  logit: KernelFamily.Logit,
  gaussian: KernelFamily.Gaussian,
};

/** Options of {@link nonlinearPanel}. */
export interface NonlinearPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** The regressors besides the lags. A column of text becomes dummies. Default: none. */
  readonly regressors?: Names;
  /** The model of the outcome. Default: `"probit"`. */
  readonly family?: Family;
  /** The number of lags of the outcome among the regressors. That many periods serve only as initial values. Default: 0. */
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
  /** The same coefficients without the jackknife, with normal intervals. */
  readonly maximumLikelihood: readonly TestedCoefficient[];
  /** The maximum of the log-likelihood, over the units that are not dropped. */
  readonly logLikelihood: number;
  /** Whether theory supports the intervals. None allows for the bias of maximum likelihood, which only a static linear model is free of. */
  readonly valid: boolean;
  /** The unit and period effects maximize the likelihood given the coefficients. The first period's effect is zero. */
  readonly fixedEffects: readonly FixedEffect[];
  readonly periodEffects?: readonly { readonly period: string; readonly estimate: number }[];
  readonly units: number;
  /** The number of units whose binary outcome never changes. They have no finite effect, and add nothing to the estimates. */
  readonly droppedUnits: number;
  /** The number of periods after those that serve as initial values. */
  readonly periods: number;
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
type KernelFit = ReturnType<Kernels["fitNonlinearPanel"]>;

function readDesign(data: TableData, settings: Settings): PanelDesign {
  const { outcome, family, lags, estimator } = settings;
  const binary = family !== "gaussian";
  const panel = toBalancedPanel("nonlinearPanel", data, settings, toNames(settings.regressors), lags > 0);
  // A fit needs two periods, but a dynamic binary model has no finite maximum on fewer than three.
  const shortest = binary && lags > 0 ? 3 : 2;
  if (estimator === "jackknife") checkPanelSize("nonlinearPanel", panel, lags + 2 * shortest, " to fit each half");
  else checkPanelSize("nonlinearPanel", panel, lags + shortest);
  const design = toPanelDesign(panel, settings);
  if (binary) checkBinary(panel);
  const { y, periods, regressors } = design;
  checkDistinct(
    "nonlinearPanel",
    regressors.map(({ name }) => name),
  );
  if (y.every((value, at) => value === y[at - (at % periods.length)]))
    throw new DataError("constant-series", `${quote(outcome)} does not change within any unit.`);
  return design;
}

function quoteRegressors({ regressors }: PanelDesign, positions: Int32Array): string {
  return quoteList(Array.from(positions, (j) => regressors[j].name));
}

/** Throws if the kernel has no estimates. */
function checkFit(fit: KernelFit, design: PanelDesign, { outcome, periodEffects }: Settings): void {
  if (!fit.identified) {
    const effects = periodEffects ? "unit and period effects" : "unit effects";
    throw new DataError(
      "collinear",
      `Once the ${effects} are taken out, ${quoteRegressors(design, fit.confounded)} cannot be told apart or from zero. Leave one out.`,
    );
  }
  if (fit.failedPeriods > 0) {
    const [first, last] = [fit.failedFirst, fit.failedFirst + fit.failedPeriods - 1].map((t) => design.periods[t]);
    throw new NumericalError(
      "no-convergence",
      `The likelihood of the periods ${quote(first)} to ${quote(last)} has no maximum: some regressors predict ${quote(outcome)} perfectly. Use fewer regressors, or more units.`,
    );
  }
}

function labelFit(
  fit: KernelFit,
  design: PanelDesign,
  { outcome, family, lags, periodEffects, estimator, interval, level }: Settings,
  draws: Dense,
  record: DrawRecord,
): NonlinearPanel {
  const { units, periods, regressors } = design;
  const names = regressors.map(({ name }) => name);
  const tested = ({ estimates, covariance }: KernelFit["slopes"]): TestedCoefficient[] =>
    testCoefficients(names, estimates, standardErrorsOf(toRows(covariance)), level);
  const valid = estimator === "jackknife" || (family === "gaussian" && lags === 0);
  const warnings: string[] = [];
  if (!valid)
    warnings.push(
      "Maximum likelihood has a bias of order 1/T, which the bootstrap does not reproduce, so the intervals are not valid. Use the jackknife.",
    );
  if (fit.uncorrected.length > 0)
    warnings.push(
      `A half of the panel does not identify ${quoteRegressors(design, fit.uncorrected)}, which the jackknife therefore leaves uncorrected.`,
    );
  return {
    kind: "nonlinear-panel",
    outcome,
    coefficients: bootstrapCoefficients(tested(fit.slopes), draws, { interval, level }),
    covariance: toRows(fit.slopes.covariance),
    maximumLikelihood: tested(fit.maximumLikelihood),
    logLikelihood: fit.logLikelihood,
    valid,
    fixedEffects: Array.from(fit.informativeUnits, (unit, i) => ({ unit: units[unit], estimate: fit.fixedEffects[i] })),
    ...(periodEffects && {
      periodEffects: [0, ...fit.periodEffects].map((estimate, t) => ({ period: periods[t], estimate })),
    }),
    units: units.length,
    droppedUnits: units.length - fit.informativeUnits.length,
    periods: periods.length,
    family,
    estimator,
    interval,
    level,
    ...record,
    replicates: names.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [...warnings, ...failureWarnings(record.failedDraws, "no finite maximum")],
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
  const design = readDesign(data, settings);

  const { y, periods, dummies, regressors } = design;
  const model = {
    family: FAMILIES[settings.family],
    regressors: denseOfVariables([...dummies, ...regressors], y.length),
    outcome: y,
    periods: periods.length,
    dummies: dummies.length,
  };
  const problem = { model, jackknife: settings.estimator === "jackknife" };
  const fit = engine.run((kernels) => kernels.fitNonlinearPanel(problem));
  checkFit(fit, design, settings);
  const advice = "In most of them some regressor predicts the outcome perfectly. Use fewer regressors, or more units.";
  const { values: draws, failed } = yield* drawAll("nonlinearPanelDraws", problem, span, { advice });
  return labelFit(fit, design, settings, draws, recordOf(span, failed));
}

/**
 * Probit, logit or linear panels with fixed effects, static or dynamic. The half-panel jackknife takes out the bias
 * of order 1/T, and intervals come from resampling whole units (Kaffo Melou 2014). The panel must be balanced.
 * @example nonlinearPanel(rows, { outcome: "works", regressors: ["children"], lags: 1, unit: "id", period: "year" });
 */
export function nonlinearPanel(data: TableData, options: NonlinearPanelOptions): NonlinearPanel {
  return runJob(nonlinearPanelJob(data, options), options);
}
