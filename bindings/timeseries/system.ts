// The checked data, terms and lag order from which every VAR and error-correction model starts.

import { DataError, OptionError } from "../core/errors.ts";
import { type Defaults, either, flag, integer, type Rules, refuseUnused, withDefaults } from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { count } from "../core/wording.ts";
import { PERIODS_PER_YEAR } from "../data/calendar.ts";
import { seriesInRows } from "../data/complete.ts";
import { type Data, namesOf, type Panel } from "../data/panel.ts";
import {
  checkDistinct,
  denseOfVariables,
  dependenceError,
  type Names,
  termName,
  type Variable,
} from "../data/sample.ts";
import { dataWarnings } from "../data/series.ts";
import { checkRowCount } from "../data/table.ts";
import { type Dense, toNumbers } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import {
  type LagCriterion,
  lagsRule,
  MAX_LAGS,
  PENALTIES,
  positionOfLeast,
  USUAL_MAX_LAGS,
} from "../statistics/lag-order.ts";
import { exogenousRule, splitExogenous } from "./exogenous.ts";
import { type Deterministic, type Terms, termsOf } from "./terms.ts";

const MAX_SERIES = 100;
const MAX_REGRESSORS = 1000;

/** The lags of a model of several series. */
export interface LagOrderOptions {
  /** The order in levels, which is one more than the number of lagged differences, or the criterion that chooses it. Default: `"aic"`. */
  readonly lags?: number | LagCriterion;
  /** The most lags that a criterion may choose. Default: 12, or fewer if the coefficients would take up a third of the periods. */
  readonly maxLags?: number;
}

/** The lags and further terms of a VAR or an error-correction model. */
export interface VarModelOptions extends LagOrderOptions {
  /** Adds centered seasonal dummies. True takes the seasons from the calendar, and a number says how many there are. Default: false. */
  readonly seasonal?: boolean | number;
  /** Regressors in every equation: the names of series in the data, or data of their own. For forecasts they must run on past the data. */
  readonly exogenous?: Names | Data;
}

export const lagOrderRules: Rules<LagOrderOptions> = { lags: lagsRule(1), maxLags: integer(1, MAX_LAGS) };

export const lagOrderDefaults = { lags: "aic" } as const satisfies Defaults<LagOrderOptions>;

export const varModelRules: Rules<VarModelOptions> = {
  ...lagOrderRules,
  seasonal: either(flag, integer(2, 366)),
  exogenous: exogenousRule,
};

export const varModelDefaults = { ...lagOrderDefaults, seasonal: false } as const satisfies Defaults<VarModelOptions>;

/** Information criteria for 0, 1, ... lags, on the periods that all orders can use. `fpe` is the log of the final prediction error. */
export interface LagSelection {
  readonly criteria: Readonly<Record<LagCriterion | "fpe", readonly number[]>>;
  /** The order that each criterion prefers. A model that needs more lags than that, as an error-correction model needs one, is fitted with the best order that it allows. */
  readonly selected: Readonly<Record<LagCriterion | "fpe", number>>;
}

/** A model's data as the kernels take them. The series and the terms are rows over the same periods. */
export interface SystemData {
  readonly y: Dense;
  readonly terms: Dense;
  readonly lags: number;
}

export interface System extends Terms {
  readonly data: Panel;
  readonly names: readonly string[];
  readonly termNames: readonly string[];
  readonly lags: number;
  readonly lagSelection?: LagSelection;
  /** The number of periods that are explained, which leaves out the first `lags`. */
  readonly observations: number;
  readonly kernel: SystemData;
  readonly warnings: readonly string[];
}

function seasonsOf(method: string, { series: [{ calendar }] }: Panel, seasonal: boolean | number): number | undefined {
  if (seasonal !== true) return seasonal || undefined;
  if (calendar?.frequency === "monthly" || calendar?.frequency === "quarterly")
    return PERIODS_PER_YEAR[calendar.frequency];
  throw new OptionError(
    "invalid-option",
    phrase`${method}: the data are not monthly or quarterly, so give ${theOption("seasonal")} as the number of seasons.`,
  );
}

function selectLags(y: Dense, terms: Dense, maxLags: number): LagSelection {
  const periods = y.cols - maxLags;
  const penalties = { aic: PENALTIES.aic(periods), bic: PENALTIES.bic(periods), hq: PENALTIES.hq(periods) };
  const { aic, bic, hq, fpe } = engine.run((kernels) => kernels.lagCriteria(y, terms, maxLags, penalties));
  return {
    criteria: { aic: toNumbers(aic), bic: toNumbers(bic), hq: toNumbers(hq), fpe: toNumbers(fpe) },
    selected: {
      aic: positionOfLeast(aic),
      bic: positionOfLeast(bic),
      hq: positionOfLeast(hq),
      fpe: positionOfLeast(fpe),
    },
  };
}

/**
 * The most lags for which an equation's slopes are at most a third of the periods that follow the lags, up to the usual limit.
 * `periods` is the length of the sample less the number of terms.
 */
export function defaultMaxLags(series: number, periods: number): number {
  return Math.max(Math.min(USUAL_MAX_LAGS, Math.floor(periods / (3 * series + 1))), 1);
}

/** Throws unless there are enough periods to estimate the coefficients and a residual covariance of full rank. */
function checkPeriodsFor(method: string, y: Dense, terms: number, lags: number): void {
  if (terms + y.rows * (lags + 1) > MAX_REGRESSORS)
    throw new DataError(
      "too-large",
      `${count(y.rows, "series", "series")} with ${count(lags, "lag")} would have over ${MAX_REGRESSORS} regressors. Use fewer of either.`,
    );
  checkRowCount(
    `${method} with ${count(y.rows, "series", "series")} and ${count(lags, "lag")}`,
    y.cols,
    lags + terms + y.rows * (lags + 1),
  );
}

/**
 * Checks the data, builds the terms and settles the lag order. A criterion chooses at least one lag, unless `minLags` says
 * otherwise. A `penalized` model may have more regressors than periods.
 */
export function toSystem(
  method: string,
  input: Data,
  options: VarModelOptions & { readonly minLags?: number },
  deterministic: Deterministic,
  penalized = false,
): System {
  const { lags: order, seasonal } = withDefaults(options, varModelDefaults);
  if (typeof order === "number") refuseUnused(method, options, ["maxLags"], "a criterion for the lags");
  const { data, exogenous } = splitExogenous(method, input, options.exogenous);
  const names = namesOf(data);
  if (names.length > MAX_SERIES && !penalized)
    throw new DataError("too-large", `${method} takes at most ${MAX_SERIES} series, not ${names.length}.`);
  const seasons = seasonsOf(method, data, seasonal);
  const given: Terms = { deterministic, ...(seasons && { seasons }), ...(exogenous && { exogenous }) };
  const y = seriesInRows(data);
  const variables = termsOf(given, data.series[0].calendar, y.cols);
  const exogenousSeries = exogenous?.series ?? [];
  const allSeries = [...data.series, ...exogenousSeries];
  const taken = allSeries.map(({ name }) => name);
  const termNames = variables.map(({ name }, k) =>
    k < variables.length - exogenousSeries.length ? termName(name, taken) : name,
  );
  checkDistinct(method, [...termNames, ...names]);
  const terms = denseOfVariables(variables, y.cols);
  const { minLags = 1, maxLags = Math.max(defaultMaxLags(y.rows, y.cols - terms.rows), minLags) } = options;
  if (minLags > maxLags)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("minLags")} can be at most ${theOption("maxLags")}, which is ${maxLags}.`,
    );
  if (!penalized || typeof order !== "number")
    checkPeriodsFor(method, y, terms.rows, typeof order === "number" ? order : maxLags);
  const lagSelection = typeof order === "number" ? undefined : selectLags(y, terms, maxLags);
  const lags =
    typeof order === "number" ? order : minLags + positionOfLeast(lagSelection?.criteria[order].slice(minLags) ?? []);
  const atLimit = lagSelection && lags === maxLags && maxLags > Math.max(minLags, 1);
  return {
    ...given,
    data,
    names,
    termNames,
    lags,
    ...(lagSelection && { lagSelection }),
    observations: y.cols - lags,
    kernel: { y, terms, lags },
    warnings: [
      ...dataWarnings(allSeries),
      ...(atLimit
        ? [`The criterion chose ${lags} lags, the most that it could. Try a larger value of the option "maxLags".`]
        : []),
    ],
  };
}

/** The error for a system that a kernel refused as collinear. It looks for the cause among the series, and then among their lags. */
export function collinearError(system: System): DataError {
  const { data, lags, observations } = system;
  const terms = termsOf(system, data.series[0].calendar, observations + lags).map(({ name, values }) => ({
    name,
    values: values.subarray(lags),
  }));
  const atLag = (lag: number): Variable[] =>
    data.series.map(({ name, values }) => ({
      name: lag === 0 ? name : `${name}.lag${lag}`,
      values: values.subarray(lags - lag, values.length - lag),
    }));
  const past = Array.from({ length: lags }, (_, j) => atLag(j + 1)).flat();
  return (
    dependenceError([...terms, ...atLag(0)], observations) ??
    dependenceError([...terms, ...past, ...atLag(0)], observations) ??
    new DataError("collinear", "The series and their lags are all but collinear. Leave a series out.")
  );
}
