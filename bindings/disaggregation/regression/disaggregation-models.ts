// Each method as a regression with ARIMA errors.
import { Criterion, ErrorStart } from "../../../assembly/disaggregation/regression/kinds.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { quote, quoteList } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import { dependenceError, type Variable } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { structuralModel } from "../../statespace/structural/structural-model.ts";
import type { Runs } from "../runs.ts";
import type { Spread } from "./align-indicators.ts";

/** See the manual for what each assumes. */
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
  /** For Chow-Lin and Litterman: the errors' slope. Default: estimated. */
  readonly rho?: number;
  /** Default: from 0 to 0.999, since a negative slope makes the path zigzag. */
  readonly rhoRange?: readonly [least: number, most: number];
  /** `"least-squares"` is gretl's, and tempdisagg's minrss-quilis; the last is its minrss-ecotrim. Default: `"maximum-likelihood"`. */
  readonly estimator?: "maximum-likelihood" | "least-squares" | "least-squares-correlation";
  /** Adds a constant or, where the ARIMA methods take differences, a drift. Default: true. */
  readonly constant?: boolean;
  /** For the smoothing methods: the differences whose squares are least. Default: 1. */
  readonly differences?: 1 | 2;
  /** For Denton's: smooths the ratio to the indicator, or else the gap. Default: true. */
  readonly proportional?: boolean;
  /** Of the ARIMA: for Stram-Wei the totals', by default [1, 1, 0]; for Gomez and Al-Osh the short periods', by default [0, 1, 1]. */
  readonly order?: readonly [autoregressive: number, differences: number, movingAverage: number];
}

type OptionName = keyof DisaggregationModelOptions;
const RHO: OptionName[] = ["rho", "rhoRange", "estimator", "constant"];

/** Each method's options, and the fewest and the most indicators that it takes. */
export const METHODS: Readonly<Record<DisaggregationMethod, readonly [readonly OptionName[], number, number]>> = {
  "chow-lin": [RHO, 0, 1000],
  fernandez: [["constant"], 0, 1000],
  litterman: [RHO, 0, 1000],
  gomez: [["order", "constant"], 0, 1000],
  denton: [["differences", "proportional"], 0, 1],
  "denton-original": [["differences", "proportional"], 1, 1],
  ginsburgh: [["differences"], 1, 1000],
  uniform: [[], 0, 0],
  "boot-feibes-lisman": [["differences"], 0, 0],
  "stram-wei": [["order", "constant"], 0, 0],
  "al-osh": [["order", "constant"], 0, 0],
  "hotta-vasconcellos": [[], 0, 0],
};

export const CRITERIA = {
  "maximum-likelihood": Criterion.Likelihood,
  "least-squares": Criterion.Squares,
  "least-squares-correlation": Criterion.CorrelationSquares,
};

export interface ErrorModel {
  readonly regressors?: readonly Variable[];
  readonly offsets?: Float64Array;
  readonly weights?: Float64Array;
  readonly differences?: number;
  readonly fromZero?: boolean;
  readonly ar?: ArrayLike<number>;
  readonly ma?: ArrayLike<number>;
  readonly criterion?: Criterion;
  readonly rhoRange?: readonly [number, number];
  readonly filtered?: boolean;
  /** Whether it is a statistical model, with a likelihood and standard errors. */
  readonly stochastic?: boolean;
  readonly warnings?: readonly string[];
}

export type Fit = NonNullable<ReturnType<Kernels["disaggregateTotals"]>>;

function totalsOf({ values, carries }: Runs, { name, values: x }: Variable): Variable {
  const sums = x.slice();
  for (let t = 1; t < sums.length; t++) if (carries[t - 1]) sums[t] += sums[t - 1];
  return { name, values: sums.filter((_, t) => !Number.isNaN(values[t])) };
}

export function fitErrorModel(runs: Runs, model: ErrorModel, nonNegative = false): Fit {
  const n = runs.values.length;
  const {
    regressors = [],
    offsets = new Float64Array(n),
    weights = new Float64Array(0),
    differences = 0,
    ar = [],
    ma = [],
    criterion = Criterion.Given,
    rhoRange = [0, 0.999],
  } = model;
  const seen = runs.values.filter((value) => !Number.isNaN(value)).length;
  const needed = Math.max(
    regressors.length +
      (model.fromZero ? 0 : differences) +
      (criterion === Criterion.Given ? 0 : ar.length + ma.length) +
      Number(model.stochastic === true),
    1,
  );
  if (seen < needed)
    throw new DataError(
      "too-few-rows",
      `This method needs at least ${needed} values of the target, but there are ${seen}.`,
    );
  const totals = {
    ...runs,
    regressors: denseOfRows(
      regressors.map(({ values }) => values),
      n,
    ),
    offsets,
    weights,
    differences,
    start: model.fromZero ? ErrorStart.Zero : ErrorStart.Free,
  };
  const problem = {
    totals,
    ar: Float64Array.from(ar),
    ma: Float64Array.from(ma),
    criterion,
    leastRho: rhoRange[0],
    largestRho: rhoRange[1],
    filtered: model.filtered === true,
    nonNegative,
  };
  const found = engine.run((kernels) => kernels.disaggregateTotals(problem));
  if (!found)
    throw (
      dependenceError(
        regressors.map((regressor) => totalsOf(runs, regressor)),
        seen,
      ) ??
      new DataError(
        "collinear",
        `Over the target's periods, ${quoteList(regressors.map(({ name }) => name))} are collinear with the errors' free start. Leave one out.`,
      )
    );
  if (found.status !== 0 || !found.values.every(Number.isFinite))
    throw new NumericalError(
      "no-convergence",
      "The disaggregation has no finite solution. Rescale the data, or use another method.",
    );
  return found;
}

function trendOf(length: number, differences: number, constant = true): Variable[] {
  const values = Float64Array.from({ length }, (_, t) => [1, t, (t * t) / 2][differences]);
  return constant ? [{ name: differences > 0 ? "drift" : "constant", values }] : [];
}

function arimaOf(
  length: number,
  indicators: readonly Variable[],
  { order: [p, d, q] = [0, 1, 1], constant }: DisaggregationModelOptions,
): ErrorModel {
  return {
    regressors: [...trendOf(length, d, constant), ...indicators],
    differences: d,
    ar: new Float64Array(p),
    ma: new Float64Array(q),
    criterion: Criterion.Likelihood,
    rhoRange: [-0.999, 0.999],
    stochastic: true,
  };
}

function dentonOf(
  { indicators: [indicator], calendar }: Spread,
  { differences = 1, proportional = true }: DisaggregationModelOptions,
  fromZero: boolean,
): ErrorModel {
  if (!indicator) return { differences };
  const { name, values } = indicator;
  const wrong = values.findIndex((value) => value * values[0] <= 0);
  if (proportional && wrong >= 0)
    throw new DataError(
      "non-positive",
      `${quote(name)} is ${values[wrong]} in ${periodName(calendar, wrong)}, so there is no ratio to it. Set "proportional" to false.`,
    );
  return {
    differences,
    fromZero,
    ...((fromZero || !proportional) && { offsets: values }),
    ...(proportional && { weights: values.map((value) => value / values[0]) }),
  };
}

/** Smooths what a regression on the totals leaves. */
function ginsburghOf(runs: Runs, { indicators, length }: Spread, differences: number): ErrorModel {
  const y = runs.values.filter((value) => !Number.isNaN(value));
  const regressors = [...trendOf(y.length, 0), ...indicators.map((indicator) => totalsOf(runs, indicator))];
  const { coefficients } = fitErrorModel({ values: y, carries: new Int32Array(y.length), cycle: 1 }, { regressors });
  return {
    differences,
    offsets: Float64Array.from({ length }, (_, t) =>
      indicators.reduce((total, { values }, j) => total + coefficients[1 + j] * values[t], 0),
    ),
  };
}

function matchedOf(
  method: DisaggregationMethod,
  target: Series,
  runs: Runs,
  conversion: Conversion,
  options: DisaggregationModelOptions,
): ErrorModel {
  const { ratio } = runs;
  if (!ratio || conversion === "first" || conversion === "last")
    throw new OptionError("invalid-option", `The method "${method}" needs sums or means over runs of one length.`);
  const { order = [1, 1, 0] } = options;
  const differences = method === "stram-wei" ? order[1] : 2;
  const { length } = target.values;
  const matched = engine.run((kernels) =>
    method === "stram-wei"
      ? kernels.matchArima(
          fitErrorModel(
            { values: target.values, carries: new Int32Array(length), cycle: 1 },
            arimaOf(length, [], { ...options, order }),
          ),
          ratio,
          differences,
        )
      : kernels.matchLocalTrend(
          Float64Array.from(
            structuralModel(target, { trend: "local-linear" }).coefficients,
            ({ estimate }) => estimate,
          ),
          ratio,
        ),
  );
  if (matched)
    return {
      ...matched,
      differences,
      regressors: method === "stram-wei" ? trendOf(runs.values.length, differences, options.constant) : [],
      stochastic: true,
    };
  return {
    differences: Math.max(differences, 1),
    warnings: [
      "No model of the short periods has the totals' autocovariances, so this is the smoothest path, of Boot, Feibes and Lisman.",
    ],
  };
}

export function errorModelOf(
  method: Exclude<DisaggregationMethod, "uniform">,
  target: Series,
  runs: Runs,
  spread: Spread,
  conversion: Conversion,
  options: DisaggregationModelOptions,
): ErrorModel {
  const { rho, rhoRange, estimator = "maximum-likelihood", differences = 1 } = options;
  const regression = {
    regressors: [...trendOf(spread.length, 0, options.constant), ...spread.indicators],
    stochastic: true,
  };
  const autoregressive = {
    ar: [rho ?? 0],
    criterion: rho === undefined ? CRITERIA[estimator] : Criterion.Given,
    rhoRange,
  };
  switch (method) {
    case "chow-lin":
      return { ...regression, ...autoregressive };
    case "fernandez":
    case "litterman":
      return { ...regression, differences: 1, fromZero: true, ...(method === "litterman" && autoregressive) };
    case "gomez":
    case "al-osh":
      return { ...arimaOf(spread.length, spread.indicators, options), filtered: method === "al-osh" };
    case "ginsburgh":
      return ginsburghOf(runs, spread, differences);
    case "stram-wei":
    case "hotta-vasconcellos":
      return matchedOf(method, target, runs, conversion, options);
    default:
      return dentonOf(spread, options, method === "denton-original");
  }
}
