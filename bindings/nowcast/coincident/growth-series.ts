// Checks the data of a coincident index, and lays their growth rates out on one grid of months.
import { ln } from "../../core/elementary.ts";
import { DataError } from "../../core/errors.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { periodName, shiftCalendar } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { firstObserved, lastObserved, missingValues, type Series, withValues } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { commonSpan } from "../../data/table.ts";
import { boundsOf } from "../../disaggregation/runs.ts";

export interface GrowthSeries {
  /** Growth in percent. A quarter's value stands in its last month. */
  readonly series: Series;
  readonly quarterly: boolean;
  /** The mean and the standard deviation of the values on the grid. */
  readonly mean: number;
  readonly scale: number;
}

const MAX_SERIES = 30;
const FEWEST_VALUES = 12;

/** 100 times the difference of the logs. */
function growthOf(series: Series): Series {
  const wrong = series.values.findIndex((value) => value <= 0);
  if (wrong >= 0)
    throw new DataError(
      "non-positive",
      phrase`${quote(series.name)} is ${series.values[wrong]} in ${periodName(series.calendar, wrong)}, so it is no level. For growth rates, set ${quotedOption("input")} to "growth".`,
    );
  return withValues(
    series,
    series.values.map((value, t) => (t > 0 ? 100 * ln(value / series.values[t - 1]) : Number.NaN)),
  );
}

/** Returns the quarterly series first. The grid begins with the monthly series, and ends with the last value of any series. */
export function toGrowthSeries(data: Data, input: "levels" | "growth"): GrowthSeries[] {
  const given = toPanel(data).series;
  given.forEach(checkNumeric);
  const stray = given.find(
    ({ calendar }) => calendar && calendar.frequency !== "monthly" && calendar.frequency !== "quarterly",
  );
  if (stray)
    throw new DataError(
      "frequency-mismatch",
      `${quote(stray.name)} is ${stray.calendar?.frequency}; coincidentIndex takes monthly and quarterly series.`,
    );
  const growth = given.map((series) => (input === "levels" ? growthOf(series) : series));
  const empty = growth.find((series) => firstObserved(series) < 0);
  if (empty) throw new DataError("empty-series", `${quote(empty.name)} has no growth rates. Leave it out.`);
  const quarterly = growth.filter(({ calendar }) => calendar?.frequency === "quarterly");
  const monthly = growth.filter(({ calendar }) => calendar?.frequency !== "quarterly");
  if (monthly.length < 2 || given.length > MAX_SERIES)
    throw new DataError(
      "shape-mismatch",
      `coincidentIndex needs at least 2 monthly series, and at most ${MAX_SERIES} in all.`,
    );
  const { calendar } = commonSpan(makePanel(monthly));
  if (!calendar && quarterly.length > 0)
    throw new DataError(
      "frequency-mismatch",
      `${quote(monthly[0].name)} needs a calendar, since other series have one.`,
    );
  const ordered = [...quarterly, ...monthly].map((series) => ({ series, bounds: boundsOf(series, calendar ?? 1) }));
  const first = Math.min(...ordered.slice(quarterly.length).map(({ series, bounds }) => bounds[firstObserved(series)]));
  const end = Math.max(...ordered.map(({ series, bounds }) => bounds[lastObserved(series) + 1]));
  return ordered.map(({ series, bounds }, i) => {
    const values = missingValues(end - first);
    series.values.forEach((value, k) => {
      if (bounds[k + 1] > first && bounds[k + 1] <= end) values[bounds[k + 1] - 1 - first] = value;
    });
    const placed = withValues(series, values, shiftCalendar(calendar, first));
    const { mean, scale } = standardizeObserved(placed, FEWEST_VALUES);
    return { series: placed, quarterly: i < quarterly.length, mean, scale };
  });
}
