// Growth rates on a monthly grid, and fits of one factor to them.
import { ln } from "../../core/elementary.ts";
import { DataError, NumericalError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { periodName, shiftCalendar } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { firstObserved, lastObserved, missingValues, type Series, withValues } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { commonSpan } from "../../data/table.ts";
import { boundsOf } from "../../disaggregation/runs.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

export interface GrowthSeries {
  /** In percent; a quarter's stands in its last month. */
  readonly series: Series;
  readonly quarterly: boolean;
  readonly mean: number;
  readonly scale: number;
}

const MAX_SERIES = 30;
const FEWEST_VALUES = 12;

function growthOf(series: Series): Series {
  const wrong = series.values.findIndex((value) => value <= 0);
  if (wrong >= 0)
    throw new DataError(
      "non-positive",
      `${quote(series.name)} is ${series.values[wrong]} in ${periodName(series.calendar, wrong)}, so it is no level. For growth rates, set "input" to "growth".`,
    );
  return withValues(
    series,
    series.values.map((value, t) => (t > 0 ? 100 * ln(value / series.values[t - 1]) : Number.NaN)),
  );
}

/** The quarterly series come first. The grid spans the monthly ones, and runs on to the last quarter. */
export function toGrowthSeries(data: Data, levels: boolean): GrowthSeries[] {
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
  const growth = given.map((series) => (levels ? growthOf(series) : series));
  const empty = growth.find((series) => firstObserved(series) < 0);
  if (empty) throw new DataError("empty-series", `${quote(empty.name)} has no growth rates. Leave it out.`);
  const [quarterly, monthly] = [true, false].map((wanted) =>
    growth.filter(({ calendar }) => (calendar?.frequency === "quarterly") === wanted),
  );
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

export interface Orders {
  readonly lags: number;
  readonly errorLags: number;
}

export interface CoincidentSettings extends Orders {
  readonly exact: boolean;
  /** Standardizes the series, and gives the factor's shocks unit variance. */
  readonly unitShocks: boolean;
  readonly estimatesMeans: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly starts: number;
  readonly initial: Readonly<Record<string, number>>;
  readonly progress: (iteration: number, value: number) => void;
}

export function parameterNames(
  columns: readonly GrowthSeries[],
  { lags, errorLags, unitShocks }: Orders & { readonly unitShocks: boolean },
): string[] {
  const slopes = (name: string, order: number): string[] =>
    Array.from({ length: order }, (_, k) => `slope[${name}lag${k + 1}]`);
  return [
    ...slopes("", lags),
    ...(unitShocks ? [] : ["variance"]),
    ...columns.flatMap(({ series: { name } }, i) => [
      ...(i > 0 || unitShocks ? [`loading[${name}]`] : []),
      ...slopes(`${name}, `, errorLags),
      `variance[${name}]`,
    ]),
  ];
}

export type CoincidentFit = NonNullable<ReturnType<Kernels["fitCoincidentIndex"]>>;

export function fitCoincident(
  columns: readonly GrowthSeries[],
  settings: CoincidentSettings,
  describes: boolean,
  constantInput: readonly number[] = [],
): CoincidentFit {
  const { initial, starts, progress, unitShocks } = settings;
  const [months, n] = [columns[0].series.values.length, columns.length];
  const values = new Float64Array(months * n);
  columns.forEach(({ series, mean, scale }, i) => {
    for (let t = 0; t < months; t++) values[t * n + i] = (series.values[t] - mean) / (unitShocks ? scale : 1);
  });
  const given = Float64Array.from(parameterNames(columns, settings), (name) =>
    Object.hasOwn(initial, name) ? initial[name] : Number.NaN,
  );
  const problem = {
    ...settings,
    y: { rows: months, cols: n, values },
    quarterly: columns.filter(({ quarterly }) => quarterly).length,
  };
  const found = engine.run(
    (kernels) =>
      kernels.fitCoincidentIndex(problem, {
        options: settings,
        given,
        starts,
        describes,
        constantInput: Float64Array.from(constantInput),
      }),
    { progress },
  );
  if (found) return found;
  throw new NumericalError(
    "not-stationary",
    `The likelihood is not defined at the start.${Object.keys(initial).length > 0 ? ' The "initial" slopes must be stationary, and the variances positive.' : " A series may copy another."}`,
  );
}
