// The fitted autoregression that `autoregression`, `archTest` and the impulse responses share.

import type { AutoregressionStatistic } from "../../../assembly/timeseries/autoregression/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { type Defaults, flag, integer, type Rules, withDefaults } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { WEIGHTS, type Weights } from "../../resampling/draws.ts";
import { type AutoregressionScheme, LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, USUAL_MAX_LAGS } from "../../statistics/lag-order.ts";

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

/** Unless the user allows more, a criterion chooses from at most one lag for this many periods. */
const PERIODS_PER_LAG = 4;

/**
 * Returns the order that is given, or the one from `least` up that a criterion chooses. Throws if the series is too short.
 * `spare` is the fewest residuals that the caller needs.
 */
export function chooseOrder(
  method: string,
  { values }: Series,
  options: AutoregressionModelOptions,
  least: number,
  spare = 0,
): number {
  const affordable = Math.floor((values.length - spare) / PERIODS_PER_LAG);
  const settings = withDefaults(options, autoregressionModelDefaults);
  const { lags, constant, maxLags = Math.max(Math.min(USUAL_MAX_LAGS, affordable), 1) } = settings;
  if (typeof lags === "number" && options.maxLags !== undefined)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("maxLags")} applies only where a criterion chooses the lags.`,
    );
  const most = typeof lags === "number" ? lags : maxLags;
  // After the periods that start the lags, the regression needs two more than it has coefficients.
  checkRowCount(`${method} with ${most} lags`, values.length, most + Math.max(most + Number(constant) + 2, spare));
  checkCells((most + 2) * values.length, "The lags");
  if (typeof lags === "number") return lags;
  const penalty = PENALTIES[lags](values.length - maxLags);
  return engine.run((kernels) => kernels.chooseAutoregressionOrder(values, constant, least, maxLags, penalty));
}

/** The model, and how it is resampled. Only the wild schemes have weights. */
export interface AutoregressionModel {
  readonly data: Series;
  readonly lags: number;
  readonly constant: boolean;
  readonly scheme: AutoregressionScheme;
  readonly weights?: Weights;
}

/** The weights of Gonçalves and Kilian's (2004) main simulations. */
export const AUTOREGRESSION_WEIGHTS = "normal";

/** The kernels' problem for one kind of statistic. The responses need their horizon, and the ARCH statistic its lags. */
export function problemOf(
  { data, lags, constant, scheme, weights = AUTOREGRESSION_WEIGHTS }: AutoregressionModel,
  statistic: AutoregressionStatistic,
  { horizon = 0, archLags = 0 } = {},
): AutoregressionProblem {
  return {
    y: data.values,
    lags,
    constant,
    scheme: LAG_SCHEMES[scheme],
    weights: WEIGHTS[weights],
    statistic,
    horizon,
    archLags,
  };
}

export function fitOrThrow(
  { name }: Series,
  problem: AutoregressionProblem,
): NonNullable<ReturnType<Kernels["fitAutoregression"]>> {
  const fit = engine.run((kernels) => kernels.fitAutoregression(problem));
  if (fit) return fit;
  throw new DataError(
    "collinear",
    `${quote(name)} follows its own lags exactly, as a trend or a repeating pattern does. There are no errors to resample.`,
  );
}
