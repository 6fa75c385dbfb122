import { ForecastBlock } from "../../assembly/timeseries/kinds.ts";
import { NumericalError } from "../core/errors.ts";
import { MAX_HORIZON } from "../core/limits.ts";
import { type Defaults, integer, probability, type Rules } from "../core/options.ts";
import { DEFAULT_LEVEL, normalCriticalValue } from "../distributions/normal.ts";
import { copyRow, type Dense } from "../engine/dense.ts";
import { shiftCalendar } from "./calendar.ts";
import { makePanel, type Panel } from "./panel.ts";
import { withValues } from "./series.ts";

/** Options of {@link forecast}. */
export interface ForecastOptions {
  /** The periods to forecast past the end of the data. If the data mix months and quarters, it counts months. Default: 1. */
  readonly horizon?: number;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

export const forecastRules: Rules<ForecastOptions> = { horizon: integer(0, MAX_HORIZON), level: probability };

export const forecastDefaults = { horizon: 1, level: DEFAULT_LEVEL } as const satisfies Defaults<ForecastOptions>;

/** Forecasts in the series' own units. The standard errors take the parameters as known. */
export interface Forecast {
  readonly kind: "forecast";
  readonly estimates: Panel;
  readonly standardErrors: Panel;
  readonly lower: Panel;
  readonly upper: Panel;
  readonly level: number;
  /** The data that the forecasts continue. */
  readonly history: Panel;
  readonly warnings: readonly string[];
}

/** Adds the normal intervals to forecasts and their standard errors. */
export function toForecast(
  history: Panel,
  estimates: Panel,
  standardErrors: Panel,
  level: number,
  warnings: readonly string[],
): Forecast {
  const z = normalCriticalValue(level);
  const bound = (sign: number): Panel =>
    makePanel(
      estimates.series.map((series, j) =>
        withValues(
          series,
          series.values.map((value, t) => value + sign * z * standardErrors.series[j].values[t]),
        ),
      ),
    );
  return { kind: "forecast", estimates, standardErrors, lower: bound(-1), upper: bound(1), level, history, warnings };
}

/** Labels a kernel's forecasts, which are in the blocks of `ForecastBlock` and start right after the data. */
export function forecastOfRows(history: Panel, rows: Dense, horizon: number, level: number): Forecast {
  if (!rows.values.every(Number.isFinite))
    throw new NumericalError("overflow", "The forecasts of this explosive model overflow. Use a shorter horizon.");
  const panelOf = (block: ForecastBlock): Panel =>
    makePanel(
      history.series.map((series, j) => {
        const values = copyRow(rows, block * history.series.length + j).slice(0, horizon);
        return withValues(series, values, shiftCalendar(series.calendar, series.values.length));
      }),
    );
  return toForecast(history, panelOf(ForecastBlock.Estimates), panelOf(ForecastBlock.StandardErrors), level, []);
}
