import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  numberThat,
  type Rule,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { PERIODS_PER_YEAR } from "../../data/calendar.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { type Series, withValues } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine } from "../../engine/kernels.ts";

/** Options of {@link stl}. */
export interface StlOptions {
  /** The periods in a seasonal cycle. Default: those of a year, for monthly and quarterly data. */
  readonly period?: number;
  /** The odd number of cycles, such as years, over which each season is smoothed. Default: 11. */
  readonly seasonalWindow?: number;
  /** The odd number of periods over which the trend is smoothed. Default: the first from 1.5 period / (1 - 1.5 / seasonalWindow) up. */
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

const windowRule: Rule = numberThat(
  "an odd whole number from 3 to 9999",
  (value) => value >= 3 && value <= 9999 && value % 2 === 1,
);

export const stlRules: Rules<StlOptions> = {
  period: integer(2, 1000),
  seasonalWindow: windowRule,
  trendWindow: windowRule,
  robust: flag,
};

export const stlDefaults = { seasonalWindow: 11, robust: false } as const satisfies Defaults<StlOptions>;

/** The passes through the two loops. They are those of statsmodels, and more than the paper finds necessary. */
const PLAIN_ROUNDS = { innerRounds: 5, robustRounds: 0 } as const;
const ROBUST_ROUNDS = { innerRounds: 2, robustRounds: 15 } as const;

/** The least odd whole number that is at least `value`. */
function oddAtLeast(value: number): number {
  return Math.ceil(value) | 1;
}

function periodOf({ calendar }: Series): number {
  if (calendar?.frequency === "monthly" || calendar?.frequency === "quarterly")
    return PERIODS_PER_YEAR[calendar.frequency];
  throw new OptionError(
    "missing-option",
    phrase`stl needs ${theOption("period")}, since the series is not monthly or quarterly.`,
  );
}

/**
 * Splits a series into a trend, a seasonal and a remainder by loess (Cleveland, Cleveland, McRae and Terpenning 1990).
 * @example stl(sales, { period: 12 }).adjusted;
 */
export function stl(data: Data, options: StlOptions = {}): Stl {
  checkOptions("stl", options, stlRules);
  const series = toCompleteSeries("stl", data);
  const { period = periodOf(series), seasonalWindow, robust } = withDefaults(options, stlDefaults);
  checkRowCount("stl", series.values.length, 2 * period + 1);
  // The paper's rule is the shortest window with which the trend does not compete with the seasonal for the same variation.
  const { trendWindow = oddAtLeast((1.5 * period) / (1 - 1.5 / seasonalWindow)) } = options;
  // The paper lets an odd period be its own low-pass window. Like statsmodels, we take the next odd number above it.
  const lowPassWindow = oddAtLeast(period + 1);
  const rounds = robust ? ROBUST_ROUNDS : PLAIN_ROUNDS;
  const { trend, seasonal, remainder, adjusted } = engine.run((kernels) =>
    kernels.decomposeByLoess({ y: series.values, period, seasonalWindow, trendWindow, lowPassWindow, ...rounds }),
  );
  const toSeries = (values: Float64Array): Series => withValues(series, values.slice());
  return {
    kind: "stl",
    trend: toSeries(trend),
    seasonal: toSeries(seasonal),
    remainder: toSeries(remainder),
    adjusted: toSeries(adjusted),
    period,
    warnings: [],
  };
}
