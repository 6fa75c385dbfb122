import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkedLater,
  checkOptions,
  flag,
  integer,
  keyOf,
  oneOf,
  probability,
  type Rule,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { count, quote } from "../../core/wording.ts";
import { FREQUENCIES, periodName } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, toSeries } from "../../data/panel.ts";
import { firstMissing, lastObserved, makeSeries, type Series, withValues } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { toNumbers } from "../../engine/dense.ts";
import { conversionRule, layOut, trimmed } from "../runs.ts";
import { alignIndicators, type Spread, type SpreadOptions } from "./align-indicators.ts";
import {
  CRITERIA,
  type DisaggregationMethod,
  type DisaggregationModelOptions,
  errorModelOf,
  fitErrorModel,
  METHODS,
} from "./disaggregation-models.ts";

/** Options of {@link disaggregate}. */
export interface DisaggregateOptions extends SpreadOptions, DisaggregationModelOptions {
  /** Default: `"chow-lin"` with indicators, and `"boot-feibes-lisman"` without. */
  readonly method?: DisaggregationMethod;
  /** How the short periods make a value of the target. Default: `"sum"`. */
  readonly conversion?: Conversion;
  /** Takes the best path among those that meet the totals and are nowhere negative. Default: false. */
  readonly nonNegative?: boolean;
  /** Of the coefficients' intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link disaggregate}. The smoothing methods have no coefficients, likelihood or standard errors. */
export interface Disaggregation {
  readonly kind: "disaggregation";
  /** It aggregates back to the target. */
  readonly series: Series;
  /** They take the errors' dynamics as known. There are none for Al-Osh, or where `nonNegative` is set. */
  readonly standardErrors?: Series;
  readonly coefficients: readonly Coefficient[];
  readonly rho?: number;
  /** The errors' ARMA coefficients, in the ARIMA methods. */
  readonly arma?: { readonly autoregressive: readonly number[]; readonly movingAverage: readonly number[] };
  readonly logLikelihood?: number;
  /** The target, spread evenly over its periods. */
  readonly uniform: Series;
  readonly method: DisaggregationMethod;
  readonly conversion: Conversion;
  readonly level: number;
  readonly warnings: readonly string[];
}

const slope: Rule = {
  expected: "a number between -1 and 1",
  accepts: (value) => typeof value === "number" && Math.abs(value) < 1,
};

export const disaggregateRules: Rules<DisaggregateOptions> = {
  indicators: checkedLater("data"),
  ratio: integer(2, 10_000),
  frequency: oneOf(...FREQUENCIES),
  horizon: integer(0, 100_000),
  method: keyOf(METHODS),
  conversion: conversionRule,
  nonNegative: flag,
  level: probability,
  rho: slope,
  rhoRange: {
    expected: "two rising numbers between -1 and 1",
    accepts: (value) => Array.isArray(value) && value.length === 2 && value.every(slope.accepts) && value[0] < value[1],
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
  },
};

const METHOD = "disaggregate";

function checkMethod(method: DisaggregationMethod, { indicators }: Spread, options: DisaggregateOptions): void {
  const [taken, fewest, most] = METHODS[method];
  const others = [...new Set(Object.values(METHODS).flatMap(([names]) => names))].filter(
    (name) => !taken.includes(name),
  );
  refuseUnused(METHOD, options, others, `another method than "${method}"`);
  if (options.rho !== undefined) refuseUnused(METHOD, options, ["rhoRange", "estimator"], 'an estimated "rho"');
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

function spreadEvenly({ values }: Series, { bounds, length }: Spread, conversion: Conversion): Float64Array {
  const even = new Float64Array(length).fill(Number.NaN);
  values.forEach(
    (total, k) =>
      void even.fill(conversion === "sum" ? total / (bounds[k + 1] - bounds[k]) : total, bounds[k], bounds[k + 1]),
  );
  return even;
}

/**
 * Spreads a series over shorter periods, with or without indicators. The result meets the target's values exactly.
 * @example disaggregate(gdp, { indicators: [production], method: "chow-lin", conversion: "mean" }).series;
 */
export function disaggregate(data: Data, options: DisaggregateOptions = {}): Disaggregation {
  checkOptions(METHOD, options, disaggregateRules);
  const given = toSeries(data, METHOD);
  checkNumeric(given);
  const inner = trimmed(given);
  const target = given.calendar ? inner : windowOf(given, 0, lastObserved(given) + 1);
  const spread = alignIndicators(target, options);
  const {
    method = spread.indicators.length > 0 ? "chow-lin" : "boot-feibes-lisman",
    conversion = "sum",
    nonNegative = false,
    level = DEFAULT_LEVEL,
  } = options;
  checkMethod(method, spread, options);
  const negative = target.values.findIndex((value) => value < 0);
  if (nonNegative && negative >= 0)
    throw new DataError(
      "non-positive",
      `${quote(target.name)} is ${target.values[negative]} in ${periodName(target.calendar, negative)}, so no path that is never negative meets it.`,
    );
  const runs = layOut(target, spread.bounds, conversion, spread.length);
  const uniform = makeSeries(target.name, spreadEvenly(target, spread, conversion), spread.calendar);
  const shared = { kind: "disaggregation", uniform, method, conversion, level } as const;
  if (method === "uniform") {
    if (firstMissing(uniform.values) >= 0)
      throw new DataError(
        "missing-value",
        `The method "uniform" has nothing to spread over ${periodName(spread.calendar, firstMissing(uniform.values))}. Use another.`,
      );
    return { ...shared, series: withValues(uniform, uniform.values.slice()), coefficients: [], warnings: [] };
  }

  const model = errorModelOf(method, target, runs, spread, conversion, options);
  const found = fitErrorModel(runs, model, nonNegative);
  const below = negative < 0 ? found.values.findIndex((value) => value < -1e-12 * Math.abs(inner.values[0])) : -1;
  const hasRho = method === "chow-lin" || method === "litterman";
  const onBound = hasRho && options.rho === undefined && found.ar[0] > (options.rhoRange?.[1] ?? 0.999) - 1e-6;
  return {
    ...shared,
    series: withValues(uniform, found.values.slice()),
    ...(model.stochastic &&
      !model.filtered &&
      !nonNegative && { standardErrors: withValues(uniform, found.standardErrors.slice()) }),
    coefficients: (model.regressors ?? []).map(({ name }, j) =>
      toCoefficient(name, found.coefficients[j], found.coefficientErrors[j], level),
    ),
    ...(hasRho
      ? { rho: found.ar[0] }
      : found.ar.length + found.ma.length > 0 && {
          arma: { autoregressive: toNumbers(found.ar), movingAverage: toNumbers(found.ma) },
        }),
    ...(model.stochastic && Number.isFinite(found.logLikelihood) && { logLikelihood: found.logLikelihood }),
    warnings: [
      ...(model.warnings ?? []),
      ...(onBound && method === "chow-lin"
        ? [
            'rho is at its upper bound, so the target and the indicators drift apart. The method "fernandez" assumes that.',
          ]
        : []),
      ...(below >= 0
        ? [
            `The target is never negative, but the result is, first in ${periodName(spread.calendar, below)}. Set "nonNegative".`,
          ]
        : []),
    ],
  };
}
