import { OptionError } from "../../core/errors.ts";
import { checkOptions, flag, integer, type Rule, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { PERIODS_PER_YEAR } from "../../data/calendar.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { type Series, withValues } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { copyRow } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** Options of {@link stl}. */
export interface StlOptions {
  /** The periods in a seasonal cycle. Default: those of a year, for monthly and quarterly data. */
  readonly period?: number;
  /** Odd numbers: the years that each season's smoother spans, by default 11; and the periods that the trend's does, by default as Cleveland et al. advise. */
  readonly seasonalWindow?: number;
  readonly trendWindow?: number;
  /** Gives outliers less weight. Default: false. */
  readonly robust?: boolean;
}

/** The result of {@link stl}. The three parts add up to the series. */
export interface Stl {
  readonly kind: "stl";
  readonly trend: Series;
  readonly seasonal: Series;
  readonly remainder: Series;
  /** The series less its seasonal. */
  readonly adjusted: Series;
  readonly period: number;
  readonly warnings: readonly string[];
}

const window: Rule = {
  expected: "an odd whole number from 3 to 9999",
  accepts: (value) => integer(3, 9999).accepts(value) && Number(value) % 2 === 1,
};
const rules: Rules<StlOptions> = {
  period: integer(2, 1000),
  seasonalWindow: window,
  trendWindow: window,
  robust: flag,
};

/**
 * Splits a series into a trend, a seasonal and a remainder by loess (Cleveland, Cleveland, McRae and Terpenning 1990).
 * @example stl(sales, { period: 12 }).adjusted;
 */
export function stl(data: Data, options: StlOptions = {}): Stl {
  checkOptions("stl", options, rules);
  const series = toCompleteSeries("stl", data);
  const frequency = series.calendar?.frequency;
  const {
    period = frequency === "monthly" || frequency === "quarterly" ? PERIODS_PER_YEAR[frequency] : 0,
    seasonalWindow = 11,
    robust = false,
  } = options;
  if (period === 0)
    throw new OptionError(
      "missing-option",
      phrase`stl needs ${theOption("period")}, since the series is not monthly or quarterly.`,
    );
  checkRowCount("stl", series.values.length, 2 * period + 1);
  const { trendWindow = Math.ceil((1.5 * period) / (1 - 1.5 / seasonalWindow)) | 1 } = options;
  const parts = engine.run((kernels) =>
    kernels.decomposeByLoess({
      y: series.values,
      period,
      seasonalWindow,
      trendWindow,
      lowPassWindow: (period + 1) | 1,
      innerRounds: robust ? 2 : 5,
      robustRounds: robust ? 15 : 0,
    }),
  );
  const [trend, seasonal, remainder] = [0, 1, 2].map((part) => withValues(series, copyRow(parts, part)));
  return {
    kind: "stl",
    trend,
    seasonal,
    remainder,
    adjusted: withValues(
      series,
      series.values.map((value, t) => value - seasonal.values[t]),
    ),
    period,
    warnings: [],
  };
}
