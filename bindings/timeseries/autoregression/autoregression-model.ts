// The fitted autoregression that `autoregression`, `archTest` and the impulse responses share.

import type { AutoregressionStatistic } from "../../../assembly/timeseries/autoregression/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { type Defaults, flag, integer, type Rules, withDefaults } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import type { Panel } from "../../data/panel.ts";
import { denseOfVariables, dependenceError, type Variable } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { WEIGHTS, type Weights } from "../../resampling/draws.ts";
import { type AutoregressionScheme, LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, USUAL_MAX_LAGS } from "../../statistics/lag-order.ts";
import { termsOf } from "../terms.ts";

/** The model of {@link autoregression} and {@link archTest}. */
export interface AutoregressionModelOptions {
  /** The order, or the criterion that chooses it on the periods that all orders can use. Default: `"aic"`. */
  readonly lags?: number | LagCriterion;
  /** The most lags that a criterion may choose. Default: 12, or a quarter of the periods if that is less. */
  readonly maxLags?: number;
  /** Whether the regression has a constant. Default: true. */
  readonly constant?: boolean;
}

export const autoregressionModelRules: Rules<AutoregressionModelOptions> = {
  lags: lagsRule(0),
  maxLags: integer(1, MAX_LAGS),
  constant: flag,
};

export const autoregressionModelDefaults = {
  lags: "aic",
  constant: true,
} as const satisfies Defaults<AutoregressionModelOptions>;

type AutoregressionProblem = Parameters<Kernels["fitAutoregression"]>[0];

/** The series that is explained, and any exogenous ones, which start with it and may run on past it. */
export interface AutoregressionData {
  readonly data: Series;
  readonly exogenous?: Panel;
}

/** The exogenous series over the periods from `first` to just before `end`. Throws if one lacks a value. */
function exogenousOver({ data, exogenous }: AutoregressionData, first: number, end: number): Variable[] {
  const series = termsOf({ deterministic: "none", exogenous }, data.calendar, end);
  return series.map(({ name, values }) => ({ name, values: values.subarray(first) }));
}

/** The same as the kernels take them, with a row for each series. */
export function exogenousRows(sample: AutoregressionData, first: number, end: number): Dense {
  return denseOfVariables(exogenousOver(sample, first, end), end - first);
}

/** Unless the user allows more, a criterion chooses from at most one lag for this many periods. */
const PERIODS_PER_LAG = 4;

/**
 * Returns the order that is given, or the one from `least` up that a criterion chooses. Throws if the series is too short.
 * `spare` is the fewest residuals that the caller needs.
 */
export function chooseOrder(
  method: string,
  sample: AutoregressionData,
  options: AutoregressionModelOptions,
  least: number,
  spare = 0,
): number {
  const { values } = sample.data;
  const exogenous = exogenousRows(sample, 0, values.length);
  const affordable = Math.floor((values.length - exogenous.rows - spare) / PERIODS_PER_LAG);
  const settings = withDefaults(options, autoregressionModelDefaults);
  const { lags, constant, maxLags = Math.max(Math.min(USUAL_MAX_LAGS, affordable), 1) } = settings;
  if (typeof lags === "number" && options.maxLags !== undefined)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("maxLags")} applies only where a criterion chooses the lags.`,
    );
  const most = typeof lags === "number" ? lags : maxLags;
  // After the periods that start the lags, the regression needs two more than it has coefficients.
  const coefficients = Number(constant) + most + exogenous.rows;
  checkRowCount(`${method} with ${most} lags`, values.length, most + Math.max(coefficients + 2, spare));
  checkCells((most + exogenous.rows + 2) * values.length, "The lags");
  if (typeof lags === "number") return lags;
  const penalty = PENALTIES[lags](values.length - maxLags);
  return engine.run((kernels) =>
    kernels.chooseAutoregressionOrder(values, exogenous, constant, least, maxLags, penalty),
  );
}

/** The model, and how it is resampled. Only the wild schemes have weights. */
export interface AutoregressionModel extends AutoregressionData {
  readonly lags: number;
  readonly constant: boolean;
  readonly scheme: AutoregressionScheme;
  readonly weights?: Weights;
}

/** The weights of Gonçalves and Kilian's (2004) main simulations. */
export const AUTOREGRESSION_WEIGHTS = "normal";

/** The kernels' problem for one kind of statistic. The responses need their horizon, and the ARCH statistic its lags. */
export function problemOf(
  { data, exogenous, lags, constant, scheme, weights = AUTOREGRESSION_WEIGHTS }: AutoregressionModel,
  statistic: AutoregressionStatistic,
  { horizon = 0, archLags = 0 } = {},
): AutoregressionProblem {
  return {
    y: data.values,
    exogenous: exogenousRows({ data, exogenous }, 0, data.values.length),
    lags,
    constant,
    scheme: LAG_SCHEMES[scheme],
    weights: WEIGHTS[weights],
    statistic,
    horizon,
    archLags,
  };
}

/** The error that names an exogenous series which the other regressors explain exactly, or which does so for the series itself. */
function exogenousError(
  sample: AutoregressionData,
  { y, lags, constant }: AutoregressionProblem,
): DataError | undefined {
  const { name } = sample.data;
  const size = y.length - lags;
  const own = [
    ...(constant ? [{ name: "constant", values: new Float64Array(size).fill(1) }] : []),
    ...Array.from({ length: lags }, (_, j) => ({ name: `lag${j + 1}`, values: y.subarray(lags - 1 - j, -1 - j) })),
  ];
  const outcome = { name, values: y.subarray(lags) };
  if (dependenceError([...own, outcome], size)) return undefined;
  return dependenceError([...own, ...exogenousOver(sample, lags, y.length), outcome], size);
}

export function fitOrThrow(
  sample: AutoregressionData,
  problem: AutoregressionProblem,
): NonNullable<ReturnType<Kernels["fitAutoregression"]>> {
  const fit = engine.run((kernels) => kernels.fitAutoregression(problem));
  if (fit) return fit;
  const cause = sample.exogenous && exogenousError(sample, problem);
  if (cause) throw cause;
  throw new DataError(
    "collinear",
    `${quote(sample.data.name)} follows its own lags exactly, as a trend or a repeating pattern does. There are no errors to resample.`,
  );
}
