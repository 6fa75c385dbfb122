// Checked data, terms and lag order for a model of several series.

import { ln } from "../core/elementary.ts";
import { DataError, OptionError } from "../core/errors.ts";
import {
  checkedLater,
  type Defaults,
  either,
  flag,
  integer,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { count } from "../core/wording.ts";
import { PERIODS_PER_YEAR } from "../data/calendar.ts";
import { seriesInRows, toCompletePanel } from "../data/complete.ts";
import { type Data, getSeries, makePanel, namesOf, type Panel, toPanel } from "../data/panel.ts";
import {
  checkDistinct,
  denseOfVariables,
  dependenceError,
  type Names,
  namesRule,
  toNames,
  type Variable,
} from "../data/sample.ts";
import { positionIn, windowOf } from "../data/slice.ts";
import { checkRowCount } from "../data/table.ts";
import { type Dense, toNumbers } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, positionOfLeast } from "../statistics/lag-order.ts";
import { type Deterministic, type Terms, termsOf } from "./terms.ts";

const MAX_SERIES = 100;
const MAX_REGRESSORS = 1000;

/** The lags of a model of several series. */
export interface LagOrderOptions {
  /** The order in levels, so one more than the lagged differences; or the criterion that chooses it. Default: `"aic"`. */
  readonly lags?: number | LagCriterion;
  /** The most that a criterion may choose. Default: 12, or fewer if the coefficients would take up a third of the periods. */
  readonly maxLags?: number;
}

/** The lags and further terms of a VAR or an error-correction model. */
export interface VarModelOptions extends LagOrderOptions {
  /** Adds centered dummies: for the seasons of the calendar, or for this many. Default: false. */
  readonly seasonal?: boolean | number;
  /** Regressors in every equation: the names of series in the data, or data of their own. For forecasts they must run on past the data. */
  readonly exogenous?: Names | Data;
}

export const lagOrderRules: Rules<LagOrderOptions> = { lags: lagsRule(1), maxLags: integer(1, MAX_LAGS) };

export const lagOrderDefaults = { lags: "aic" } as const satisfies Defaults<LagOrderOptions>;

export const varModelRules: Rules<VarModelOptions> = {
  ...lagOrderRules,
  seasonal: either(flag, integer(2, 366)),
  exogenous: checkedLater("names or data", ["names"]),
};

export const varModelDefaults = { ...lagOrderDefaults, seasonal: false } as const satisfies Defaults<VarModelOptions>;

/** Information criteria for 0, 1, ... lags, on the periods that all can use. `fpe` is the log of the final prediction error. */
export interface LagSelection {
  readonly criteria: Readonly<Record<LagCriterion | "fpe", readonly number[]>>;
  /** A model has at least one lag, even where a criterion prefers none. */
  readonly selected: Readonly<Record<LagCriterion | "fpe", number>>;
}

/** See assembly/timeseries/dynamics.ts. */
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
  /** The periods after those that start the lags. */
  readonly observations: number;
  readonly kernel: SystemData;
  readonly warnings: readonly string[];
}

/** The series over the span that all share, and the exogenous ones from its start. */
function splitData(
  method: string,
  input: Data,
  option: VarModelOptions["exogenous"],
): { data: Panel; exogenous?: Panel } {
  if (option === undefined || (Array.isArray(option) && option.length === 0))
    return { data: toCompletePanel(method, input) };
  const whole = toPanel(input);
  const named = namesRule.accepts(option) ? toNames(option as Names) : undefined;
  const own = named ? named.map((name) => getSeries(whole, name)) : toPanel(option as Data).series;
  const series = whole.series.filter(({ name }) => !named?.includes(name));
  if (series.length === 0) throw new DataError("invalid-data", `${method}: all the series are exogenous.`);
  const taken = new Set(series.map(({ name }) => name));
  const exogenous = own.map((one, j) =>
    taken.has(one.name) && /^y\d*$/.test(one.name) ? { ...one, name: `x${j + 1}` } : one,
  );
  const inSample = exogenous.map((one) => (one.calendar ? one : windowOf(one, 0, series[0].values.length)));
  const data = toCompletePanel(method, [...series, ...inSample]).series.slice(0, series.length);
  const start = data[0].calendar?.start ?? 1;
  const fromStart = exogenous.map((one) =>
    windowOf(one, positionIn(one, start, "first"), one.values.length - positionIn(one, start, "first")),
  );
  return { data: makePanel(data), exogenous: makePanel(fromStart) };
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
  const [k, n] = [y.rows, y.cols - maxLags];
  const logDeterminants = toNumbers(engine.run((kernels) => kernels.lagCriteria(y, terms, maxLags)));
  const withPenalty = (penalty: (regressors: number) => number): number[] =>
    logDeterminants.map((value, lags) => value + k * penalty(terms.rows + k * lags));
  const [aic, bic, hq] = (["aic", "bic", "hq"] as const).map((name) =>
    withPenalty((regressors) => (PENALTIES[name](n) * regressors) / n),
  );
  const fpe = withPenalty((regressors) => ln((n + regressors) / (n - regressors)));
  return {
    criteria: { aic, bic, hq, fpe },
    selected: {
      aic: positionOfLeast(aic),
      bic: positionOfLeast(bic),
      hq: positionOfLeast(hq),
      fpe: positionOfLeast(fpe),
    },
  };
}

/** `periods` are those left after the terms. */
export function defaultMaxLags(series: number, periods: number): number {
  return Math.max(Math.min(12, Math.floor(periods / (3 * series + 1))), 1);
}

/** Throws unless there are the periods for the regressors and a regular residual covariance. */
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

/** With `penalized`, there may be fewer periods than regressors. */
export function toSystem(
  method: string,
  input: Data,
  options: VarModelOptions,
  deterministic: Deterministic,
  penalized = false,
): System {
  const { lags: order, seasonal } = withDefaults(options, varModelDefaults);
  if (typeof order === "number") refuseUnused(method, options, ["maxLags"], "a criterion for the lags");
  const { data, exogenous } = splitData(method, input, options.exogenous);
  const names = namesOf(data);
  if (names.length > MAX_SERIES && !penalized)
    throw new DataError("too-large", `${method} takes at most ${MAX_SERIES} series, not ${names.length}.`);
  const seasons = seasonsOf(method, data, seasonal);
  const given: Terms = { deterministic, ...(seasons && { seasons }), ...(exogenous && { exogenous }) };
  const y = seriesInRows(data);
  const variables = termsOf(given, data.series[0].calendar, y.cols);
  const termNames = variables.map(({ name }) => name);
  checkDistinct(method, [...termNames, ...names]);
  const terms = denseOfVariables(variables, y.cols);
  const { maxLags = defaultMaxLags(y.rows, y.cols - terms.rows) } = options;
  if (!penalized || typeof order !== "number")
    checkPeriodsFor(method, y, terms.rows, typeof order === "number" ? order : maxLags);
  const lagSelection = typeof order === "number" ? undefined : selectLags(y, terms, maxLags);
  const lags = typeof order === "number" ? order : 1 + positionOfLeast(lagSelection?.criteria[order].slice(1) ?? []);
  const atLimit = lagSelection && lags === maxLags && maxLags > 1;
  return {
    ...given,
    data,
    names,
    termNames,
    lags,
    ...(lagSelection && { lagSelection }),
    observations: y.cols - lags,
    kernel: { y, terms, lags },
    warnings: atLimit
      ? [`The criterion chose ${lags} lags, the most that it could. Try a larger value of the option "maxLags".`]
      : [],
  };
}

/** Names what a kernel found collinear: first among the series themselves, and then among their lags. */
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
