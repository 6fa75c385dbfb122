// Bridge and U-MIDAS equations, as benchmarks. The forecast is the mean of several small equations (Kitchen and Monaco
// 2003).
import { Bridging } from "../../../assembly/evaluation/backtest/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { either, integer, listOf, type Rules, text } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { monthsIn } from "../../data/calendar.ts";
import { getSeries, type Panel } from "../../data/panel.ts";
import { lastObserved, type Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { stepsOf } from "../../data/transform.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { Clock } from "./origins.ts";

/** Options of the bridge and U-MIDAS models of a {@link backtest}. */
export interface EquationOptions {
  /** Each is an indicator, or a list of those that enter together. Default: each indicator alone. */
  readonly equations?: readonly (string | readonly string[])[];
  /**
   * For U-MIDAS: how many of an indicator's latest values enter. Default: as many as it has in one period of the
   * target.
   */
  readonly lags?: number;
}

export const equationRules: Rules<EquationOptions> = {
  equations: listOf(either(text, listOf(text))),
  lags: integer(1, 100),
};

/** A forecast for one period. */
export interface PointForecast {
  readonly estimate: number;
  /** A forecast with no standard error gets no interval and no density scores. */
  readonly standardError?: number;
}

/**
 * A regressor over the target's periods, up to the wanted one. The equation is estimated on its actual values, and
 * applied to the values that would have been at hand had each period lacked as many as the wanted one does.
 */
interface Regressor {
  readonly estimated: Float64Array;
  readonly applied: Float64Array;
}

/** Counts an indicator's periods in one of the target's. Gives zero unless they divide it evenly. */
function ratioOf(indicator: Series, target: Series): number {
  const [short, long] = [indicator, target].map(({ calendar }) => calendar?.frequency);
  const ratio = short === long ? 1 : short && long ? monthsIn(long) / monthsIn(short) : 0;
  return Number.isInteger(ratio) ? ratio : 0;
}

/** Cuts the indicator to the periods of `y`, and counts the values at its end that are not yet published. */
function alongside(indicator: Series, y: Series, ratio: number): { values: Float64Array; gap: number } {
  const first = new Clock(indicator.calendar).endOf(y, -1) + 1;
  const cut = windowOf(indicator, first, ratio * y.values.length);
  return { values: cut.values, gap: cut.values.length - 1 - lastObserved(cut) };
}

/** A one-period change adds up with triangular weights (Mariano and Murasawa 2003); anything else is averaged. */
function bridged(indicator: Series, y: Series, ratio: number): Regressor[] | undefined {
  const { values, gap } = alongside(indicator, y, ratio);
  const isChange = stepsOf(indicator, indicator.transformation ?? "none").some(({ lag }) => lag === 1);
  const bridging = isChange ? Bridging.ChangeInMean : Bridging.Mean;
  const regressor = engine.run((kernels) => kernels.bridgeRegressor(values, bridging, ratio, gap));
  return regressor ? [regressor] : undefined;
}

/**
 * The regressors of U-MIDAS (Foroni, Marcellino and Schumacher 2015) are an indicator's latest values. In each earlier
 * period they are the values that lay as far before that period's end.
 */
function latest(indicator: Series, y: Series, ratio: number, lags = ratio): Regressor[] {
  const { values, gap } = alongside(indicator, y, ratio);
  return Array.from({ length: lags }, (_, lag) => {
    const column = y.values.map((_, t) => values[(t + 1) * ratio - 1 - gap - lag] ?? Number.NaN);
    return { estimated: column, applied: column };
  });
}

/**
 * The standard error is that of the pooled equations in the sample, had each period lacked as many values as the wanted
 * one.
 */
export function equationForecast(
  method: "bridge" | "u-midas",
  known: Panel,
  target: Series,
  position: number,
  options: EquationOptions,
): PointForecast {
  const y = windowOf(target, 0, position + 1);
  const usable = known.series.filter((series) => series.name !== target.name && ratioOf(series, target) > 0);
  const constant = y.values.map(() => 1);
  const shared = [{ estimated: constant, applied: constant }, ...(method === "u-midas" ? latest(target, y, 1) : [])];
  const fits = (options.equations ?? usable.map(({ name }) => name)).flatMap((names) => {
    const parts = [names].flat().map((name) => {
      const indicator = getSeries(known, name);
      const ratio = ratioOf(indicator, target);
      if (ratio === 0)
        throw new DataError(
          "frequency-mismatch",
          `${quote(name)} does not divide the periods of ${quote(target.name)} evenly. Aggregate it first.`,
        );
      return method === "bridge" ? bridged(indicator, y, ratio) : latest(indicator, y, ratio, options.lags);
    });
    if (parts.includes(undefined)) return [];
    const regressors = [...shared, ...(parts as Regressor[][]).flat()];
    const [estimated, applied] = (["estimated", "applied"] as const).map((use) =>
      denseOfRows(
        regressors.map((one) => one[use]),
        position + 1,
      ),
    );
    const fitted = engine.run((kernels) => kernels.fitEquation(y.values, estimated, applied));
    return fitted && Number.isFinite(fitted[position]) ? [fitted] : [];
  });
  if (fits.length === 0)
    throw new DataError(
      "too-few-rows",
      "No equation can be estimated: each needs an indicator that varies, and eight periods more than it has coefficients.",
    );
  return engine.run((kernels) => kernels.poolEquations(y.values, denseOfRows(fits, position + 1)));
}
