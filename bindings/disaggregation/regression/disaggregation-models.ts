// States each method of disaggregation as a regression with ARIMA errors (Moauro and Savio 2001, appendix B).
import { Criterion, ErrorStart, Information } from "../../../assembly/disaggregation/regression/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import type { Defaults, Settled } from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import type { Variable } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { structuralModel } from "../../statespace/structural/structural-model.ts";
import { pointValues, type Runs } from "../runs.ts";
import type { Spread } from "./align-indicators.ts";
import { type ErrorModel, fitErrorModel, LARGEST_RHO, totalsOf, USUAL_RHO_RANGE } from "./error-model.ts";

/** The methods of {@link disaggregate}. The manual says what each assumes. */
export type DisaggregationMethod =
  | "chow-lin"
  | "fernandez"
  | "litterman"
  | "gomez"
  | "denton"
  | "denton-original"
  | "ginsburgh"
  | "uniform"
  | "boot-feibes-lisman"
  | "stram-wei"
  | "al-osh"
  | "hotta-vasconcellos";

/** The options that only some methods of {@link disaggregate} take. */
export interface DisaggregationModelOptions {
  /** For Chow-Lin and Litterman: the AR(1) coefficient of the errors, or of their changes. Default: it is estimated. */
  readonly rho?: number;
  /** The range in which `rho` is sought. A negative one makes the path zigzag. Default: `[0, 0.999]`. */
  readonly rhoRange?: readonly [least: number, most: number];
  /**
   * How `rho` is estimated. `"least-squares"` is gretl's way and tempdisagg's minrss-quilis;
   * `"least-squares-correlation"` is its minrss-ecotrim. Default: `"maximum-likelihood"`.
   */
  readonly estimator?: "maximum-likelihood" | "least-squares" | "least-squares-correlation";
  /** Adds a constant or, where the ARIMA methods take differences, a drift. Default: true. */
  readonly constant?: boolean;
  /** For the smoothing methods: the order of the differences whose sum of squares is minimized. Default: 1. */
  readonly differences?: 1 | 2;
  /**
   * For Denton's methods: true smooths the result's ratio to the indicator, and false its difference from it.
   * Default: true.
   */
  readonly proportional?: boolean;
  /**
   * The order of an ARIMA. For Stram-Wei it describes the totals, by default as [1, 1, 0]. For Gomez and Al-Osh it
   * describes the short periods, by default as [0, 1, 1].
   */
  readonly order?: readonly [autoregressive: number, differences: number, movingAverage: number];
}

export const disaggregationModelDefaults = {
  rhoRange: USUAL_RHO_RANGE,
  estimator: "maximum-likelihood",
  constant: true,
  differences: 1,
  proportional: true,
} as const satisfies Defaults<DisaggregationModelOptions>;

type ModelSettings = Settled<DisaggregationModelOptions, typeof disaggregationModelDefaults> & {
  readonly conversion: Conversion;
};
type Order = NonNullable<DisaggregationModelOptions["order"]>;

/**
 * These are the orders that Moauro and Savio (2001) use for US output, with Stram and Wei's method and with Gomez's.
 */
const ORDER_OF_TOTALS: Order = [1, 1, 0];
const ORDER_OF_SHORT_PERIODS: Order = [0, 1, 1];
/** A local linear trend is an ARIMA(0, 2, 2). */
const LOCAL_TREND_DIFFERENCES = 2;

interface MethodFacts {
  readonly options: readonly (keyof DisaggregationModelOptions)[];
  /** The fewest and the most indicators that the method takes. */
  readonly indicators: readonly [fewest: number, most: number];
}

const RHO_OPTIONS = ["rho", "rhoRange", "estimator", "constant"] as const;
const MAX_INDICATORS = 1000;

export const METHODS: Readonly<Record<DisaggregationMethod, MethodFacts>> = {
  "chow-lin": { options: RHO_OPTIONS, indicators: [0, MAX_INDICATORS] },
  fernandez: { options: ["constant"], indicators: [0, MAX_INDICATORS] },
  litterman: { options: RHO_OPTIONS, indicators: [0, MAX_INDICATORS] },
  gomez: { options: ["order", "constant"], indicators: [0, MAX_INDICATORS] },
  denton: { options: ["differences", "proportional"], indicators: [0, 1] },
  "denton-original": { options: ["differences", "proportional"], indicators: [1, 1] },
  ginsburgh: { options: ["differences"], indicators: [1, MAX_INDICATORS] },
  uniform: { options: [], indicators: [0, 0] },
  "boot-feibes-lisman": { options: ["differences"], indicators: [0, 0] },
  "stram-wei": { options: ["order", "constant"], indicators: [0, 0] },
  "al-osh": { options: ["order", "constant"], indicators: [0, 0] },
  "hotta-vasconcellos": { options: [], indicators: [0, 0] },
};

export const CRITERIA = {
  "maximum-likelihood": Criterion.Likelihood,
  "least-squares": Criterion.Squares,
  "least-squares-correlation": Criterion.CorrelationSquares,
};

/** The regressor whose differences of the given order are one: a constant, a line or a parabola. */
function trendOf(length: number, differences: number): Variable {
  const values = Float64Array.from({ length }, (_, t) => [1, t, (t * t) / 2][differences]);
  return { name: differences > 0 ? "drift" : "constant", values };
}

function deterministicTerms(length: number, differences: number, { constant }: ModelSettings): Variable[] {
  return constant ? [trendOf(length, differences)] : [];
}

function arimaModel(
  length: number,
  indicators: readonly Variable[],
  [p, d, q]: Order,
  settings: ModelSettings,
): ErrorModel {
  return {
    regressors: [...deterministicTerms(length, d, settings), ...indicators],
    differences: d,
    ar: new Float64Array(p),
    ma: new Float64Array(q),
    criterion: Criterion.Likelihood,
    rhoRange: [-LARGEST_RHO, LARGEST_RHO],
    stochastic: true,
  };
}

/**
 * Denton (1971) smooths y - x, or y / x. His original form starts from y = x before the first period, and the usual one
 * leaves the start free. With no indicator this is the method of Boot, Feibes and Lisman (1967).
 */
function dentonModel(
  { indicators: [indicator], calendar }: Spread,
  { differences, proportional }: ModelSettings,
  start: ErrorStart,
): ErrorModel {
  if (!indicator) return { differences };
  const { name, values } = indicator;
  const wrong = values.findIndex((value) => value * values[0] <= 0);
  if (proportional && wrong >= 0)
    throw new DataError(
      "non-positive",
      phrase`${quote(name)} is ${values[wrong]} in ${periodName(calendar, wrong)}, so there is no ratio to it. Set ${quotedOption("proportional")} to false.`,
    );
  return {
    differences,
    start,
    // A ratio with a free start needs no offset, since its level absorbs that.
    ...((start === ErrorStart.Zero || !proportional) && { offsets: values }),
    ...(proportional && { weights: values.map((value) => value / values[0]) }),
  };
}

/**
 * Ginsburgh (1973) regresses the totals on a constant and the indicators' totals, and smooths y less the slopes times
 * x.
 */
function ginsburghModel(runs: Runs, { indicators, length }: Spread, differences: number): ErrorModel {
  const totals = runs.values.filter((value) => !Number.isNaN(value));
  const regressors = [trendOf(totals.length, 0), ...indicators.map((indicator) => totalsOf(runs, indicator))];
  const slopes = fitErrorModel(pointValues(totals), { regressors }).coefficients.subarray(1);
  const x = denseOfRows(
    indicators.map(({ values }) => values),
    length,
  );
  const explained = engine.run((kernels) => kernels.multiply(denseOfRows([slopes], slopes.length), x));
  return { differences, offsets: explained.values };
}

function ratioOf(method: DisaggregationMethod, { ratio }: Runs, conversion: Conversion): number {
  if (ratio && conversion !== "first" && conversion !== "last") return ratio;
  throw new OptionError("invalid-option", `The method "${method}" needs sums or means over runs of one length.`);
}

/** `arma` is the model that matches the totals' own, or null if there is none. */
function matchedModel(
  arma: ReturnType<Kernels["matchArima"]>,
  differences: number,
  regressors: Variable[],
): ErrorModel {
  if (arma) return { ...arma, differences, regressors, stochastic: true };
  return {
    differences: Math.max(differences, 1),
    warnings: [
      "No model of the short periods has the totals' autocovariances, so this is the smoothest path, of Boot, Feibes and Lisman.",
    ],
  };
}

function stramWeiModel({ values }: Series, runs: Runs, settings: ModelSettings): ErrorModel {
  const ratio = ratioOf("stram-wei", runs, settings.conversion);
  const { order = ORDER_OF_TOTALS } = settings;
  const [, differences] = order;
  const ofTotals = fitErrorModel(pointValues(values), arimaModel(values.length, [], order, settings));
  const arma = engine.run((kernels) => kernels.matchArima(ofTotals, ratio, differences));
  return matchedModel(arma, differences, deterministicTerms(runs.values.length, differences, settings));
}

function hottaVasconcellosModel(target: Series, runs: Runs, { conversion }: ModelSettings): ErrorModel {
  const ratio = ratioOf("hotta-vasconcellos", runs, conversion);
  const { coefficients } = structuralModel(target, { trend: "local-linear" });
  const variances = Float64Array.from(coefficients, ({ estimate }) => estimate);
  return matchedModel(
    engine.run((kernels) => kernels.matchLocalTrend(variances, ratio)),
    LOCAL_TREND_DIFFERENCES,
    [],
  );
}

export function errorModelOf(
  method: Exclude<DisaggregationMethod, "uniform">,
  target: Series,
  runs: Runs,
  spread: Spread,
  settings: ModelSettings,
): ErrorModel {
  const { rho, rhoRange, estimator, differences, order = ORDER_OF_SHORT_PERIODS } = settings;
  const { length, indicators } = spread;
  const regression = { regressors: [...deterministicTerms(length, 0, settings), ...indicators], stochastic: true };
  const autoregressive = {
    ar: [rho ?? 0],
    criterion: rho === undefined ? CRITERIA[estimator] : Criterion.Given,
    rhoRange,
  };
  const integrated = { differences: 1, start: ErrorStart.Zero };
  switch (method) {
    case "chow-lin":
      return { ...regression, ...autoregressive };
    case "fernandez":
      return { ...regression, ...integrated };
    case "litterman":
      return { ...regression, ...integrated, ...autoregressive };
    case "gomez":
      return arimaModel(length, indicators, order, settings);
    case "al-osh":
      return { ...arimaModel(length, indicators, order, settings), information: Information.Filtered };
    case "ginsburgh":
      return ginsburghModel(runs, spread, differences);
    case "stram-wei":
      return stramWeiModel(target, runs, settings);
    case "hotta-vasconcellos":
      return hottaVasconcellosModel(target, runs, settings);
    case "denton-original":
      return dentonModel(spread, settings, ErrorStart.Zero);
    case "denton":
    case "boot-feibes-lisman":
      return dentonModel(spread, settings, ErrorStart.Free);
  }
}
