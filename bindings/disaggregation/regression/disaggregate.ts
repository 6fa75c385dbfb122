import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  dataRule,
  flag,
  integer,
  keyOf,
  numberThat,
  oneOf,
  probability,
  type Rule,
  type Rules,
  refuseUnused,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { FREQUENCIES, periodName } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, toSeries } from "../../data/panel.ts";
import { firstMissing, firstObserved, lastObserved, makeSeries, type Series, withValues } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { toNumbers } from "../../engine/dense.ts";
import { jacobianOfMeans } from "../mean-density.ts";
import { conversionDefaults, conversionRule, layOut, trimmed } from "../runs.ts";
import {
  alignIndicators,
  cutToIndicators,
  type Spread,
  type SpreadOptions,
  spreadDefaults,
} from "./align-indicators.ts";
import {
  CRITERIA,
  type DisaggregationMethod,
  type DisaggregationModelOptions,
  disaggregationModelDefaults,
  errorModelOf,
  METHODS,
} from "./disaggregation-models.ts";
import { diffuseLevelsOf, type ErrorModel, type Fit, fitErrorModel } from "./error-model.ts";

/** Options of {@link disaggregate}. */
export interface DisaggregateOptions extends SpreadOptions, DisaggregationModelOptions {
  /** By default this is `"chow-lin"` with indicators, and `"boot-feibes-lisman"` without. */
  readonly method?: DisaggregationMethod;
  /** How the short periods make a value of the target. Default: `"sum"`. */
  readonly conversion?: Conversion;
  /** Takes the best path among those that meet the totals and are nowhere negative. Default: false. */
  readonly nonNegative?: boolean;
  /** The coverage of the coefficients' intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link disaggregate}. The smoothing methods have no coefficients, likelihood or standard errors. */
export interface Disaggregation {
  readonly kind: "disaggregation";
  /** The estimates of the short periods, which aggregate back to the target. */
  readonly series: Series;
  /**
   * The standard errors take the errors' dynamics as known. There are none for Al-Osh, or where `nonNegative` is set.
   */
  readonly standardErrors?: Series;
  readonly coefficients: readonly Coefficient[];
  /** The AR(1) coefficient of Chow-Lin's errors, or of the changes in Litterman's. */
  readonly rho?: number;
  /** The errors' ARMA coefficients, in the ARIMA methods. */
  readonly arma?: { readonly autoregressive: readonly number[]; readonly movingAverage: readonly number[] };
  /** The log density of the target's values as they were given, whether sums or means. */
  readonly logLikelihood?: number;
  /** The target, spread evenly over its periods. */
  readonly uniform: Series;
  readonly method: DisaggregationMethod;
  readonly conversion: Conversion;
  readonly level: number;
  readonly warnings: readonly string[];
}

const rhoRule: Rule = numberThat("a number between -1 and 1", (value) => Math.abs(value) < 1);

export const disaggregateRules: Rules<DisaggregateOptions> = {
  indicators: dataRule,
  ratio: integer(2, 10_000),
  frequency: oneOf(...FREQUENCIES),
  horizon: integer(0, 100_000),
  method: keyOf(METHODS),
  conversion: conversionRule,
  nonNegative: flag,
  level: probability,
  rho: rhoRule,
  rhoRange: {
    expected: "two rising numbers between -1 and 1",
    accepts: (value) =>
      Array.isArray(value) && value.length === 2 && value.every(rhoRule.accepts) && value[0] < value[1],
    forms: ["numbers"],
  },
  estimator: keyOf(CRITERIA),
  constant: flag,
  differences: integer(1, 2),
  proportional: flag,
  order: {
    expected: "three whole numbers, at most [4, 2, 4]",
    accepts: (value) =>
      Array.isArray(value) &&
      value.length === 3 &&
      value.every((order, j) => integer(0, j === 1 ? 2 : 4).accepts(order)),
    forms: ["numbers"],
  },
};

export const disaggregateDefaults = {
  ...spreadDefaults,
  ...disaggregationModelDefaults,
  ...conversionDefaults,
  nonNegative: false,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<DisaggregateOptions>;

type Settings = Settled<DisaggregateOptions, typeof disaggregateDefaults>;

const METHOD = "disaggregate";
/** An estimate of rho this close to the end of its range is taken to lie on it. */
const RHO_MARGIN = 1e-6;
/** An estimate counts as negative only beyond this share of the target's first value, which is rounding error. */
const ROUNDING = 1e-12;

function checkMethod(method: DisaggregationMethod, { indicators }: Spread, options: DisaggregateOptions): void {
  const {
    options: taken,
    indicators: [fewest, most],
  } = METHODS[method];
  const others = [...new Set(Object.values(METHODS).flatMap((facts) => facts.options))].filter(
    (name) => !taken.includes(name),
  );
  refuseUnused(METHOD, options, others, `another method than "${method}"`);
  if (options.rho !== undefined)
    refuseUnused(METHOD, options, ["rhoRange", "estimator"], phrase`an estimated ${quotedOption("rho")}`);
  if (indicators.length > 0)
    refuseUnused(METHOD, options, ["horizon"], "no indicators, since their span sets the result's");
  if (method === "al-osh" && options.nonNegative)
    refuseUnused(METHOD, options, ["nonNegative"], 'another method than "al-osh"');
  if (indicators.length < fewest || indicators.length > most)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: the method "${method}" takes ${indicators.length < fewest ? "an indicator" : most === 0 ? "no indicators" : `at most ${count(most, "indicator")}`}.`,
    );
}

function checkNeverNegative({ name, values, calendar }: Series): void {
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0)
    throw new DataError(
      "non-positive",
      `${quote(name)} is ${values[negative]} in ${periodName(calendar, negative)}, so no path that is never negative meets it.`,
    );
}

function spreadEvenly({ values }: Series, { bounds, length }: Spread, conversion: Conversion): Float64Array {
  const even = new Float64Array(length).fill(Number.NaN);
  values.forEach(
    (total, k) =>
      void even.fill(conversion === "sum" ? total / (bounds[k + 1] - bounds[k]) : total, bounds[k], bounds[k + 1]),
  );
  return even;
}

function checkNoGaps({ values, calendar }: Series): void {
  if (firstMissing(values) >= 0)
    throw new DataError(
      "missing-value",
      `The method "uniform" has nothing to spread over ${periodName(calendar, firstMissing(values))}. Use another.`,
    );
}

function boundWarnings(method: DisaggregationMethod, { ar }: Fit, { rho, rhoRange }: Settings): string[] {
  const isOnBound = method === "chow-lin" && rho === undefined && ar[0] > rhoRange[1] - RHO_MARGIN;
  return isOnBound
    ? ['rho is at its upper bound, so the target and the indicators drift apart. The method "fernandez" assumes that.']
    : [];
}

function signWarnings(target: Series, { values, calendar }: Series): string[] {
  if (target.values.some((value) => value < 0)) return [];
  const least = -ROUNDING * Math.abs(target.values[firstObserved(target)]);
  const below = values.findIndex((value) => value < least);
  return below < 0
    ? []
    : [`The target is never negative, but the result is, first in ${periodName(calendar, below)}. Set "nonNegative".`];
}

/** The parts of the result that describe the model, where the method has them. */
function describeFit(
  method: DisaggregationMethod,
  { regressors = [], stochastic }: ErrorModel,
  fit: Fit,
  level: number,
): Pick<Disaggregation, "coefficients" | "rho" | "arma" | "logLikelihood"> {
  const hasRho = method === "chow-lin" || method === "litterman";
  const hasArma = !hasRho && fit.ar.length + fit.ma.length > 0;
  return {
    coefficients: regressors.map(({ name }, j) =>
      toCoefficient(name, fit.coefficients[j], fit.coefficientErrors[j], level),
    ),
    ...(hasRho && { rho: fit.ar[0] }),
    ...(hasArma && { arma: { autoregressive: toNumbers(fit.ar), movingAverage: toNumbers(fit.ma) } }),
    ...(stochastic && Number.isFinite(fit.logLikelihood) && { logLikelihood: fit.logLikelihood }),
  };
}

/**
 * Spreads a series over shorter periods, with or without indicators. The result meets the target's values exactly.
 * @example disaggregate(gdp, { indicators: [production], method: "chow-lin", conversion: "mean" }).series;
 */
export function disaggregate(data: Data, options: DisaggregateOptions = {}): Disaggregation {
  checkOptions(METHOD, options, disaggregateRules);
  const given = toSeries(data, METHOD);
  checkNumeric(given);
  const observedSpan = trimmed(given);
  // An undated target keeps its leading gaps, since its rows are what aligns it with the indicators.
  const { target, notes } = given.calendar
    ? cutToIndicators(observedSpan, options)
    : { target: windowOf(given, 0, lastObserved(given) + 1), notes: [] };
  const spread = alignIndicators(target, options);
  const settings = withDefaults(options, disaggregateDefaults);
  const {
    method = spread.indicators.length > 0 ? "chow-lin" : "boot-feibes-lisman",
    conversion,
    nonNegative,
    level,
  } = settings;
  checkMethod(method, spread, options);
  if (nonNegative) checkNeverNegative(target);
  const runs = layOut(target, spread.bounds, conversion, spread.length);
  const uniform = makeSeries(target.name, spreadEvenly(target, spread, conversion), spread.calendar);
  const shared = { kind: "disaggregation", uniform, method, conversion, level } as const;
  if (method === "uniform") {
    checkNoGaps(uniform);
    return { ...shared, series: withValues(uniform, uniform.values.slice()), coefficients: [], warnings: notes };
  }

  const model = errorModelOf(method, target, runs, spread, settings);
  const fit = fitErrorModel(runs, { ...model, nonNegative });
  const series = withValues(uniform, fit.values.slice());
  const jacobian = conversion === "mean" ? jacobianOfMeans(runs, diffuseLevelsOf(model)) : 0;
  const hasErrors = model.stochastic && method !== "al-osh" && !nonNegative;
  return {
    ...shared,
    series,
    ...(hasErrors && { standardErrors: withValues(uniform, fit.standardErrors.slice()) }),
    ...describeFit(method, model, { ...fit, logLikelihood: fit.logLikelihood + jacobian }, level),
    warnings: [
      ...(model.warnings ?? []),
      ...boundWarnings(method, fit, settings),
      ...signWarnings(target, series),
      ...notes,
    ],
  };
}
