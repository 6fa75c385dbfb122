import { Family as KernelFamily } from "../../../assembly/regression/panel/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, flag, integer, keyOf, oneOf, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, quoteList } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import {
  checkDistinct,
  denseOfVariables,
  type Names,
  namesRule,
  numericVariable,
  toNames,
  toRegressors,
  type Variable,
} from "../../data/sample.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { columnRange, type Dense, toNumbers, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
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
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import {
  type BalancedPanel,
  checkPanelSize,
  type FixedEffect,
  type LongFormOptions,
  longFormRules,
  toBalancedPanel,
} from "./balanced-panel.ts";

/** The model of a panel's outcome: binary for the first two. */
export type Family = "probit" | "logit" | "gaussian";

const FAMILIES: Readonly<Record<Family, KernelFamily>> = {
  probit: KernelFamily.Probit,
  logit: KernelFamily.Logit,
  gaussian: KernelFamily.Gaussian,
};

/** Options of {@link nonlinearPanel}. */
export interface NonlinearPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** Default: none. */
  readonly regressors?: Names;
  /** Default: `"probit"`. */
  readonly family?: Family;
  /** Of the outcome. The first periods serve only as its start. Default: 0. */
  readonly lags?: number;
  /** Adds a dummy for each period but the first. Default: false. */
  readonly periodEffects?: boolean;
  /** Default: `"jackknife"`. */
  readonly estimator?: "jackknife" | "maximum-likelihood";
}

/** The result of {@link nonlinearPanel}. */
export interface NonlinearPanel extends DrawRecord {
  readonly kind: "nonlinear-panel";
  readonly outcome: string;
  /** `lag1`, ... and then the regressors, by the chosen estimator. Standard errors are from the profile Hessian. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  readonly covariance: number[][];
  /** The same coefficients without the jackknife, with normal intervals. */
  readonly maximumLikelihood: readonly TestedCoefficient[];
  /** At that maximum, over the informative units. */
  readonly logLikelihood: number;
  /** False for maximum likelihood, unless the model is linear and static: no interval here allows for its bias. */
  readonly valid: boolean;
  /** These two maximize the likelihood given the coefficients. The first period's effect is zero. */
  readonly fixedEffects: readonly FixedEffect[];
  readonly periodEffects?: readonly { readonly period: string; readonly estimate: number }[];
  readonly units: number;
  /** Units whose binary outcome never changes. They have no finite effect, and add nothing to the estimates. */
  readonly droppedUnits: number;
  /** After those that start the lags. */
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

/** The outcome, the period dummies and the other regressors, over the periods that have all lags. */
function toDesign(
  { units, periods, columns }: BalancedPanel,
  lags: number,
  periodEffects: boolean,
): { y: Float64Array; dummies: Variable[]; slopes: Variable[] } {
  const length = periods.length - lags;
  const size = units.length * length;
  const shifted = (values: Float64Array, lag: number): Float64Array =>
    new Float64Array(size).map((_, at) => values[at + (Math.floor(at / length) + 1) * lags - lag]);
  const outcome = numericVariable(columns[0]).values;
  const later = periodEffects ? periods.slice(lags + 1) : [];
  checkCells(size * later.length, "The period dummies");
  return {
    y: shifted(outcome, 0),
    dummies: later.map((name, t) => ({
      name,
      values: new Float64Array(size).map((_, at) => Number(at % length === t + 1)),
    })),
    slopes: [
      ...Array.from({ length: lags }, (_, j) => ({ name: `lag${j + 1}`, values: shifted(outcome, j + 1) })),
      ...columns.slice(1).flatMap((series) => toRegressors({ ...series, values: shifted(series.values, 0) }, true)),
    ],
  };
}

function checkBinary({ units, periods, columns: [{ name, values }] }: BalancedPanel): void {
  const at = values.findIndex((value) => value !== 0 && value !== 1);
  if (at < 0) return;
  const where = `unit ${quote(units[Math.floor(at / periods.length)])} in period ${quote(periods[at % periods.length])}`;
  throw new DataError(
    "invalid-number",
    `${quote(name)} is ${values[at]} for ${where}, but a binary outcome must be 0 or 1.`,
  );
}

export function* nonlinearPanelJob(data: TableData, options: NonlinearPanelOptions): Job<NonlinearPanel> {
  checkOptions("nonlinearPanel", options, nonlinearPanelRules);
  const {
    outcome,
    family = "probit",
    lags = 0,
    periodEffects = false,
    estimator = "jackknife",
    interval = "symmetric-t",
    level = DEFAULT_LEVEL,
  } = options;
  const [binary, jackknife, regressors] = [
    family !== "gaussian",
    estimator === "jackknife",
    toNames(options.regressors),
  ];
  if (regressors.length + lags === 0)
    throw new OptionError(
      "missing-option",
      phrase`nonlinearPanel needs ${theOption("regressors")} or ${theOption("lags")}.`,
    );
  const span = spanOf(options);
  checkEnoughDraws("nonlinearPanel", span.count, level, tailsOf(interval));
  const panel = toBalancedPanel("nonlinearPanel", data, options, regressors, lags > 0);
  // A dynamic binary model has no finite maximum on two periods.
  const shortest = binary && lags > 0 ? 3 : 2;
  checkPanelSize("nonlinearPanel", panel, lags + (jackknife ? 2 : 1) * shortest, jackknife ? " to fit each half" : "");
  const { y, dummies, slopes } = toDesign(panel, lags, periodEffects);
  if (binary) checkBinary(panel);
  const names = slopes.map(({ name }) => name);
  checkDistinct("nonlinearPanel", names);
  const periods = panel.periods.slice(lags);
  if (y.every((value, at) => value === y[at - (at % periods.length)]))
    throw new DataError("constant-series", `${quote(outcome)} does not change within any unit.`);
  const model = {
    family: FAMILIES[family],
    regressors: denseOfVariables([...dummies, ...slopes], y.length),
    outcome: y,
    periods: periods.length,
    dummies: dummies.length,
  };
  const problem = { model, jackknife };
  const found = engine.run((kernels) => kernels.fitNonlinearPanel(problem));

  const where = (flags: Int32Array, wanted: number): string[] =>
    names.filter((_, j) => flags[dummies.length + j] === wanted);
  if (found.confounded.includes(1)) {
    const effects = periodEffects ? "unit and period effects" : "unit effects";
    throw new DataError(
      "collinear",
      `Once the ${effects} are taken out, ${quoteList(where(found.confounded, 1))} cannot be told apart or from zero. Leave one out.`,
    );
  }
  if (found.failedPeriods > 0) {
    const run = `${quote(periods[found.failedFirst])} to ${quote(periods[found.failedFirst + found.failedPeriods - 1])}`;
    throw new NumericalError(
      "no-convergence",
      `The likelihood of the periods ${run} has no maximum: some regressors predict ${quote(outcome)} perfectly. Use fewer regressors, or more units.`,
    );
  }
  const slopeBlock = (covariance: Dense): number[][] =>
    toRows(covariance)
      .slice(dummies.length)
      .map((row) => row.slice(dummies.length));
  const tested = (estimates: Float64Array, covariance: Dense): TestedCoefficient[] =>
    testCoefficients(names, estimates.subarray(dummies.length), standardErrorsOf(slopeBlock(covariance)), level);

  const advice = "In most of them some regressor predicts the outcome perfectly. Use fewer regressors, or more units.";
  const { values: draws, failed } = yield* drawAll("nonlinearPanelDraws", problem, span, { advice });
  const uncorrected = jackknife ? where(found.jackknifed, 0) : [];
  const valid = jackknife || (!binary && lags === 0);
  return {
    kind: "nonlinear-panel",
    outcome,
    coefficients: bootstrapCoefficients(tested(found.estimates, found.covariance), draws, { interval, level }),
    covariance: slopeBlock(found.covariance),
    maximumLikelihood: tested(found.maximum, found.maximumCovariance),
    logLikelihood: found.logLikelihood,
    valid,
    fixedEffects: Array.from(found.informativeUnits, (unit, i) => ({
      unit: panel.units[unit],
      estimate: found.fixedEffects[i],
    })),
    ...(periodEffects && {
      periodEffects: [0, ...toNumbers(found.estimates, 0, dummies.length)].map((estimate, t) => ({
        period: periods[t],
        estimate,
      })),
    }),
    units: panel.units.length,
    droppedUnits: panel.units.length - found.informativeUnits.length,
    periods: periods.length,
    family,
    estimator,
    interval,
    level,
    ...recordOf(span, failed),
    replicates: names.map((_, j) => columnRange(draws, j, 1).values),
    warnings: [
      ...(valid
        ? []
        : [
            "Maximum likelihood has a bias of order 1/T, which the bootstrap does not reproduce, so the intervals are not valid. Use the jackknife.",
          ]),
      ...(uncorrected.length > 0
        ? [
            `A half of the panel does not identify ${quoteList(uncorrected)}, which the jackknife therefore leaves uncorrected.`,
          ]
        : []),
      ...failureWarnings(failed, "no finite maximum"),
    ],
  };
}

/**
 * Probit, logit or linear panels with fixed effects, static or dynamic. The half-panel jackknife takes out the bias
 * of order 1/T, and intervals come from resampling whole units (Kaffo Melou 2014). The panel must be balanced.
 * @example nonlinearPanel(rows, { outcome: "works", regressors: ["children"], lags: 1, unit: "id", period: "year" });
 */
export function nonlinearPanel(data: TableData, options: NonlinearPanelOptions): NonlinearPanel {
  return runJob(nonlinearPanelJob(data, options), options);
}
