// The models of a backtest. Each turns what is known at an origin into forecasts of the wanted periods.
import { DataError } from "../../core/errors.ts";
import { isRecord, type Rule } from "../../core/options.ts";
import { describe, quote } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import type { Forecast } from "../../data/forecast-result.ts";
import { getSeries, isPanel, makePanel, namesOf, type Panel, selectSeries } from "../../data/panel.ts";
import { lastObserved, type Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { checkRowCount } from "../../data/table.ts";
import { isList } from "../../engine/dense.ts";
import { type Forecastable, forecast } from "../../forecast/forecast.ts";
import { bsts } from "../../nowcast/bsts/bsts.ts";
import { type BstsOptions, bstsRules } from "../../nowcast/bsts/bsts-model.ts";
import { resolveBlocks } from "../../nowcast/dynamic-factor/blocks.ts";
import {
  type DynamicFactorOptions,
  dynamicFactorRules,
  estimateModel,
} from "../../nowcast/dynamic-factor/dynamic-factor-model.ts";
import type { DynamicFactorModel } from "../../nowcast/dynamic-factor/fitted-model.ts";
import { modelOf } from "../../nowcast/dynamic-factor/nowcast.ts";
import { predictCells } from "../../nowcast/dynamic-factor/predict.ts";
import { structuralModel } from "../../statespace/structural/structural-model.ts";
import { type StructureOptions, structureRules } from "../../statespace/structural/structure.ts";
import { autoregression } from "../../timeseries/autoregression/autoregression.ts";
import {
  type AutoregressionModelOptions,
  autoregressionModelRules,
} from "../../timeseries/autoregression/autoregression-model.ts";
import {
  type VectorAutoregressionOptions,
  vectorAutoregression,
  vectorAutoregressionRules,
} from "../../timeseries/var/vector-autoregression.ts";
import { type EquationOptions, equationForecast, equationRules, type PointForecast } from "./equations.ts";
import { positionAmong } from "./origins.ts";

/** What a model is told at an origin, besides the data. */
export interface OriginContext {
  readonly target: string;
  readonly origin: string;
  /** The target's periods to forecast. */
  readonly periods: readonly string[];
  /** Whether the schedule asks for new estimates. */
  readonly refit: boolean;
  /** What the model returned at the origin before. It is absent about every twelfth origin, where work may be split. */
  readonly previous?: unknown;
  /** The origin's own, for a model that draws. */
  readonly seed: number;
}

/**
 * Your own model. It gets what was known at an origin, transformed. It returns a fit that `forecast` takes, forecasts as
 * `estimates`, one forecast with its `period`, or for each of the context's periods a number or a {@link PointForecast}.
 */
export type BacktestFunction = (
  known: Panel,
  context: OriginContext,
) =>
  | Forecastable
  | { readonly estimates: Panel; readonly standardErrors?: Panel }
  | (PointForecast & { readonly period: string })
  | ArrayLike<number | PointForecast>;

/** One of our models with its options. `series` picks the data that it sees besides the target. */
export type NamedModel = { readonly series?: readonly string[] } & (
  | ({ readonly model: "factor" } & DynamicFactorOptions)
  | { readonly model: "mean" }
  | ({ readonly model: "ar" } & AutoregressionModelOptions)
  | ({ readonly model: "bridge" | "u-midas" } & EquationOptions)
  | ({ readonly model: "var" } & VectorAutoregressionOptions)
  | ({ readonly model: "structural" } & StructureOptions)
  | ({ readonly model: "bsts" } & Omit<BstsOptions, "target">)
);

/** The context, with the wanted periods as positions in the known target. */
export interface Occasion extends OriginContext {
  readonly positions: readonly number[];
}

/** A series with fewer values than this at an origin waits for a later one. */
const LEAST_VALUES = 12;

function isUsable({ values }: Series): boolean {
  const observed = values.filter((value) => !Number.isNaN(value));
  return observed.length >= LEAST_VALUES && observed.some((value) => value !== observed[0]);
}

/** If no indicator would be left, nothing is dropped, and the model says what it needs. */
function usableOf(known: Panel, target: string): Panel {
  const usable = known.series.filter((series) => series.name === target || isUsable(series));
  return usable.length > 1 ? makePanel(usable) : known;
}

function factorModel(
  known: Panel,
  { target, previous, refit }: Occasion,
  options: DynamicFactorOptions,
): DynamicFactorModel {
  const earlier = previous as DynamicFactorModel | undefined;
  if (earlier && !refit && earlier.names.every((name) => namesOf(known).includes(name)))
    return { ...earlier, data: selectSeries(known, earlier.names) };
  const panel = usableOf(known, target);
  const waiting = new Set(namesOf(known).filter((name) => !namesOf(panel).includes(name)));
  const listed = options.blocks?.map((block) => ({
    ...block,
    series: block.series?.filter((name) => !waiting.has(name)),
  }));
  const blocks = resolveBlocks(panel, { ...options, blocks: listed });
  const isSame =
    earlier && JSON.stringify([earlier.names, earlier.blocks]) === JSON.stringify([namesOf(panel), blocks]);
  return estimateModel(
    panel,
    blocks,
    options,
    isSame && options.method !== "two-step" ? earlier.parameters : undefined,
  );
}

/** The values since the last gap. */
function lastStretch(series: Series): Series {
  const end = lastObserved(series) + 1;
  const first = series.values.subarray(0, end).findLastIndex(Number.isNaN) + 1;
  return windowOf(series, first, end - first);
}

function ownPast(fit: (y: Series) => Forecastable, y: Series, { positions }: Occasion): PointForecast[] {
  const steps = positions.map((position) => position - lastObserved(y));
  const { estimates, standardErrors } = forecast(fit(lastStretch(y)), { horizon: steps[steps.length - 1] });
  return steps.map((step) => ({
    estimate: estimates.series[0].values[step - 1],
    standardError: standardErrors.series[0].values[step - 1],
  }));
}

function meanForecast({ values }: Series): PointForecast {
  const observed = values.filter((value) => !Number.isNaN(value));
  const n = observed.length;
  checkRowCount("The mean", n, 2);
  const estimate = observed.reduce((a, b) => a + b) / n;
  const squares = observed.reduce((total, value) => total + (value - estimate) * (value - estimate), 0);
  return { estimate, standardError: Math.sqrt((squares / (n - 1)) * (1 + 1 / n)) };
}

type Forecaster = (known: Panel, occasion: Occasion, options: never) => ReturnType<BacktestFunction>;

const byEquations =
  (method: "bridge" | "u-midas"): Forecaster =>
  (known, { target, positions }, options: EquationOptions) =>
    positions.map((position) => equationForecast(method, known, getSeries(known, target), position, options));

const without = (rules: Readonly<Record<string, Rule>>, ...names: string[]): Record<string, Rule> =>
  Object.fromEntries(Object.entries(rules).filter(([name]) => ![...names, "onProgress", "signal"].includes(name)));

export const FORECASTERS: Readonly<
  Record<NamedModel["model"], { readonly rules: () => Record<string, Rule>; readonly run: Forecaster }>
> = {
  factor: { rules: () => without(dynamicFactorRules, "from", "standardErrors"), run: factorModel },
  mean: {
    rules: () => ({}),
    run: (known, { target, positions }) => positions.map(() => meanForecast(getSeries(known, target))),
  },
  ar: {
    rules: () => autoregressionModelRules,
    run: (known, occasion, options: AutoregressionModelOptions) =>
      ownPast(
        (y) => autoregression(y, { ...options, lags: options.lags ?? 1, draws: 0 }),
        getSeries(known, occasion.target),
        occasion,
      ),
  },
  bridge: { rules: () => without(equationRules, "lags"), run: byEquations("bridge") },
  "u-midas": { rules: () => equationRules, run: byEquations("u-midas") },
  var: {
    rules: () => without(vectorAutoregressionRules, "exogenous", "level"),
    run: (known, _, options: VectorAutoregressionOptions) => vectorAutoregression(known, options),
  },
  structural: {
    rules: () => structureRules,
    run: (known, occasion, options: StructureOptions) =>
      ownPast((y) => structuralModel(y, options), getSeries(known, occasion.target), occasion),
  },
  bsts: {
    rules: () => without(bstsRules, "target", "seed", "calendar"),
    run: (known, { target, seed }, options: Omit<BstsOptions, "target">) =>
      bsts(usableOf(known, target), { ...options, target, seed }),
  },
};

/** Undated forecasts are taken to follow the target's last value. */
function pickForecasts(
  { estimates, standardErrors }: Pick<Forecast, "estimates"> & Partial<Forecast>,
  target: Series,
  positions: readonly number[],
): PointForecast[] {
  const j = estimates.series.length === 1 ? 0 : estimates.series.indexOf(getSeries(estimates, target.name));
  const series = estimates.series[j];
  if (series.calendar?.frequency !== target.calendar?.frequency)
    throw new DataError("frequency-mismatch", `its forecasts do not have the frequency of ${quote(target.name)}.`);
  const first = series.calendar ? positionAmong(series, 0, target) : lastObserved(target) + 1;
  return positions.map((position) => ({
    estimate: series.values[position - first] ?? Number.NaN,
    standardError: standardErrors?.series[j].values[position - first],
  }));
}

/** A forecast for each wanted period from whatever a model returned. NaN stands for one that it does not give. */
export function toForecasts(returned: unknown, target: Series, positions: readonly number[]): PointForecast[] {
  if (isList(returned)) {
    const all = Array.from(returned, (one) => (isRecord(one) ? one : { estimate: one }));
    if (all.length === positions.length && all.every(({ estimate }) => typeof estimate === "number"))
      return all as unknown as PointForecast[];
    throw new DataError(
      "shape-mismatch",
      `it must return one number, or { estimate, standardError }, for each of the ${positions.length} periods.`,
    );
  }
  if (!isRecord(returned) || returned instanceof Promise)
    throw new DataError("invalid-data", `it must return a fit or forecasts, not ${describe(returned)}.`);
  const model = modelOf(returned);
  if (model) {
    const own = getSeries(model.data, target.name);
    const cells = positions.map(
      (position) => [model.names.indexOf(target.name), positionAmong(target, position, own)] as const,
    );
    const { estimates, standardErrors } = predictCells(model, model.data, cells);
    return positions.map((_, k) => ({ estimate: estimates[k], standardError: standardErrors[k] }));
  }
  if (isPanel(returned.estimates)) return pickForecasts(returned as unknown as Forecast, target, positions);
  if (typeof returned.period === "string" && typeof returned.estimate === "number")
    return positions.map((position) =>
      periodName(target.calendar, position) === returned.period
        ? (returned as unknown as PointForecast)
        : { estimate: Number.NaN },
    );
  const fit = returned as unknown as Forecastable;
  const next = forecast(fit).estimates.series[0];
  const last = next.calendar && target.calendar ? positionAmong(next, 0, target) - 1 : lastObserved(target);
  return pickForecasts(
    forecast(fit, { horizon: Math.max(positions[positions.length - 1] - last, 1) }),
    target,
    positions,
  );
}
