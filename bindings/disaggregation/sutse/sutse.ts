import { Component } from "../../../assembly/disaggregation/sutse/kinds.ts";
import { ln } from "../../core/elementary.ts";
import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  type Convergence,
  convergenceWarnings,
  type IterationOptions,
  iterationRules,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import {
  checkedLater,
  checkOptions,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  type Rules,
  record,
  refuseUnused,
} from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { type Calendar, FREQUENCIES, type Frequency, PERIODS_PER_YEAR, shiftCalendar } from "../../data/calendar.ts";
import type { Conversion } from "../../data/calendar-tools.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, namesOf, type Panel, toPanel } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { copyRow, type Dense, emptyDense, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { boundsOf, conversionRule, finerCalendar, layOut, type Runs, trimmed } from "../runs.ts";

/** The parts of a {@link sutse} model. */
export type SutseComponent = "level" | "slope" | "seasonal" | "cycle" | "autoregression" | "irregular";

/** Options of {@link sutse}. */
export interface SutseOptions extends IterationOptions {
  /** Of the result. Default: the highest in the data. */
  readonly frequency?: Frequency;
  /** For data with no calendar: by name, the short periods in each of a series' own. Default: 1. All start together. */
  readonly ratios?: Readonly<Record<string, number>>;
  /** For all series of a lower frequency, or for each by name. Default: `"sum"`. */
  readonly conversion?: Conversion | Readonly<Record<string, Conversion>>;
  /** Periods to add after the data. Default: 0. */
  readonly horizon?: number;
  /** `"drift"` has a fixed slope, `"smooth"` a level with no shocks of its own, and `"deterministic"` is a line. Default: `"local-linear"`. */
  readonly trend?: "local-linear" | "drift" | "smooth" | "deterministic" | "level" | "constant";
  /** Each series has its own damping and period, or its own slope. Default: false. */
  readonly cycle?: boolean;
  readonly autoregression?: boolean;
  /** Default: true, unless there is a cycle or an autoregression. */
  readonly irregular?: boolean;
  /** For the seasons of the calendar, or for this many. Default: false. */
  readonly seasonal?: boolean | number;
  /** All series share the patterns of this many, those of the highest frequency. Their loadings are estimated, unless given in a row for each series. */
  readonly sharedSeasonals?: number;
  readonly seasonalLoadings?: MatrixInput;
  /** The ranks of the shocks' covariances. One makes a component common, and zero fixed. Default: full. */
  readonly ranks?: Readonly<Partial<Record<SutseComponent, number>>>;
  /** `"homogeneous"` makes them proportional, and `"diagonal"` the series independent. Default: `"full"`. */
  readonly covariances?: "full" | "homogeneous" | "diagonal";
}

/** The result of {@link sutse}. Panels have every series at the highest frequency. */
export interface Sutse extends Convergence {
  readonly kind: "sutse";
  /** They aggregate back to the data. */
  readonly estimates: Panel;
  readonly standardErrors: Panel;
  /** With a seasonal: the estimates less it. */
  readonly adjusted?: Panel;
  readonly components: Readonly<Partial<Record<SutseComponent, Panel>>>;
  /** Of each component's shocks. With shared seasonals, that of those series. */
  readonly covariances: Readonly<Partial<Record<SutseComponent, number[][]>>>;
  /** For each series. The period counts short periods. */
  readonly cycles?: readonly { readonly damping: number; readonly period: number }[];
  readonly slopes?: readonly number[];
  /** The exact diffuse one. */
  readonly logLikelihood: number;
  readonly parameterCount: number;
  readonly warnings: readonly string[];
}

const COMPONENTS: readonly SutseComponent[] = ["level", "slope", "seasonal", "cycle", "autoregression", "irregular"];
/** Whether the level and the slope have shocks (1), are fixed (0) or are absent (-1). */
const TRENDS = {
  "local-linear": [1, 1],
  drift: [1, 0],
  smooth: [0, 1],
  deterministic: [0, 0],
  level: [1, -1],
  constant: [0, -1],
};
/** The search starts from cycles of these lengths, in the longest of the series' periods. */
const CYCLE_STARTS = [2.5, 4, 8, 20];
const MAX_SERIES = 8;
const MAX_STATES = 120;
const METHOD = "sutse";

export const sutseRules: Rules<SutseOptions> = {
  ...iterationRules,
  frequency: oneOf(...FREQUENCIES),
  ratios: record,
  conversion: either(conversionRule, record),
  horizon: integer(0, 100_000),
  trend: keyOf(TRENDS),
  cycle: flag,
  autoregression: flag,
  irregular: flag,
  seasonal: either(flag, integer(2, 53)),
  sharedSeasonals: integer(1, MAX_SERIES),
  seasonalLoadings: checkedLater("a matrix"),
  ranks: record,
  covariances: oneOf("full", "homogeneous", "diagonal"),
};

interface Column extends Runs {
  readonly position: number;
  readonly length: number;
  /** About the size of a short period's change, and the series' level. */
  readonly scale: number;
  readonly center: number;
}

function gridOf(series: readonly Series[], { frequency, ratios }: SutseOptions): Calendar | undefined {
  if (series.every(({ calendar }) => !calendar)) return undefined;
  if (ratios || series.some(({ calendar }) => !calendar))
    throw new DataError(
      "frequency-mismatch",
      'Either all series have a calendar, or none has and "ratios" relates them.',
    );
  const finest =
    frequency ?? (FREQUENCIES.find((one) => series.some(({ calendar }) => calendar?.frequency === one)) as Frequency);
  const base =
    series.find(({ calendar }) => calendar?.frequency === finest)?.calendar ??
    (finerCalendar(series[0], finest) as Calendar);
  return shiftCalendar(base, Math.min(...series.map((one) => boundsOf(one, base)[0])));
}

function toColumn(
  series: Series,
  position: number,
  bounds: readonly number[],
  conversion: Conversion,
  periods: number,
): Column {
  const length = (bounds[bounds.length - 1] - bounds[0]) / series.values.length;
  const means = series.values
    .map((value, k) => (conversion === "sum" ? value / (bounds[k + 1] - bounds[k]) : value))
    .filter((value) => !Number.isNaN(value));
  const scale = Math.sqrt(
    means.reduce((total, value, k) => total + (k > 0 ? (value - means[k - 1]) * (value - means[k - 1]) : 0), 0) /
      ((means.length - 1) * length),
  );
  if (means.length < 6)
    throw new DataError(
      "too-few-rows",
      `${quote(series.name)} has ${count(means.length, "value")}; ${METHOD} needs at least 6.`,
    );
  if (!(scale > 0)) throw new DataError("constant-series", `${quote(series.name)} is constant. Leave it out.`);
  const scaled = series.values.map(
    (value, k) => (value - means[0] * (conversion === "sum" ? bounds[k + 1] - bounds[k] : 1)) / scale,
  );
  return {
    ...layOut({ ...series, values: scaled }, bounds, conversion, periods),
    position,
    length,
    scale,
    center: means[0],
  };
}

function ranksOf(size: number, seasons: number, options: SutseOptions): Int32Array {
  const {
    trend = "local-linear",
    cycle = false,
    autoregression = false,
    irregular = !cycle && !autoregression,
    ranks = {},
    covariances = "full",
  } = options;
  checkOptions(
    `${METHOD}'s ranks`,
    ranks,
    Object.fromEntries(COMPONENTS.map((name) => [name, integer(0, size)])) as Rules<typeof ranks>,
  );
  const kinds = [
    ...TRENDS[trend],
    ...[seasons > 0, cycle, autoregression, irregular].map((present) => (present ? 1 : -1)),
  ];
  const stray = COMPONENTS.find((name, c) => ranks[name] !== undefined && kinds[c] < 1);
  if (stray)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: the model has no shocks to the ${stray}, so they have no rank.`,
    );
  const found = Int32Array.from(COMPONENTS, (name, c) => (kinds[c] > 0 ? (ranks[name] ?? size) : kinds[c]));
  if (covariances !== "full" && (found.some((rank) => rank > 0 && rank < size) || options.sharedSeasonals))
    throw new OptionError(
      "invalid-option",
      `${METHOD}: "covariances" that are ${covariances} cannot have common components.`,
    );
  if (found.reduce((total, rank) => total + Math.max(rank, 0), 0) < size)
    throw new OptionError(
      "invalid-option",
      `${METHOD}: the model has fewer shocks than series, so it rules the data out. Add an irregular.`,
    );
  return found;
}

function seasonsOf(calendar: Calendar | undefined, options: SutseOptions): number {
  const { seasonal = false } = options;
  if (seasonal === false) refuseUnused(METHOD, options, ["sharedSeasonals"], '"seasonal"');
  if (!options.sharedSeasonals) refuseUnused(METHOD, options, ["seasonalLoadings"], '"sharedSeasonals"');
  if (seasonal !== true) return Number(seasonal);
  if (calendar?.frequency === "monthly" || calendar?.frequency === "quarterly")
    return PERIODS_PER_YEAR[calendar.frequency];
  throw new OptionError(
    "invalid-option",
    phrase`${METHOD}: give ${theOption("seasonal")} as a number of seasons, since the result is not monthly or quarterly.`,
  );
}

function loadingsOf(columns: readonly Column[], { seasonalLoadings, sharedSeasonals = 0 }: SutseOptions): Dense {
  if (!seasonalLoadings) return emptyDense();
  const given = toRows(toDense(seasonalLoadings, "seasonalLoadings"));
  if (given.length !== columns.length || given[0].length !== sharedSeasonals)
    throw new DataError(
      "shape-mismatch",
      phrase`${capitalized(theOption("seasonalLoadings"))} needs ${columns.length} rows of ${count(sharedSeasonals, "number")}.`,
    );
  return toDense(
    columns.map(({ position, scale }) => given[position].map((value, j) => (value * columns[j].scale) / scale)),
    "seasonalLoadings",
  );
}

/**
 * Estimates series of several frequencies together, at the highest, in a multivariate structural model (Moauro and Savio 2001).
 * @example sutse([annualOutput, quarterlyProduction], { trend: "smooth", cycle: true }).estimates;
 */
export function sutse(data: Data, options: SutseOptions = {}): Sutse {
  checkOptions(METHOD, options, sutseRules);
  const panel = toPanel(data);
  const names = namesOf(panel);
  const {
    conversion = "sum",
    ratios = {},
    horizon = 0,
    sharedSeasonals = 0,
    covariances = "full",
    tolerance = 1e-7,
    maxIterations = 500,
  } = options;
  checkOptions(`${METHOD}'s ratios`, ratios, Object.fromEntries(names.map((name) => [name, integer(1, 10_000)])));
  if (typeof conversion !== "string")
    checkOptions(`${METHOD}'s conversion`, conversion, Object.fromEntries(names.map((name) => [name, conversionRule])));
  if (names.length > MAX_SERIES || sharedSeasonals > names.length)
    throw new DataError(
      "too-large",
      `${METHOD} takes at most ${MAX_SERIES} series, and no more shared seasonals than series.`,
    );
  panel.series.forEach(checkNumeric);
  const series = panel.series.map((one) => (one.calendar ? trimmed(one) : one));
  const calendar = gridOf(series, options);
  const own = <Value>(table: Readonly<Record<string, Value>>, name: string): Value | undefined =>
    Object.hasOwn(table, name) ? table[name] : undefined;
  const bounds = series.map((one) => boundsOf(one, calendar ?? own(ratios, one.name) ?? 1));
  const periods = Math.max(...bounds.map((ends) => ends[ends.length - 1])) + horizon;
  // Common components and shared seasonals belong to the first series, so those are the best observed.
  const columns = series
    .map((one, i) =>
      toColumn(
        one,
        i,
        bounds[i],
        typeof conversion === "string" ? conversion : (own(conversion, one.name) ?? "sum"),
        periods,
      ),
    )
    .sort((a, b) => a.length - b.length);
  const n = columns.length;
  const seasons = seasonsOf(calendar, options);
  if (seasons * (sharedSeasonals || n) + 6 * n > MAX_STATES)
    throw new DataError("too-large", `${METHOD}: the model would have over ${MAX_STATES} states. Share the seasonals.`);
  const ranks = ranksOf(n, seasons, options);
  const byPeriod = (field: "values" | "carries"): Dense => ({
    rows: periods,
    cols: n,
    values: Float64Array.from({ length: periods * n }, (_, at) => columns[at % n][field][Math.floor(at / n)]),
  });
  const problem = {
    y: byPeriod("values"),
    carries: byPeriod("carries"),
    cycle: columns[n - 1].cycle,
    ranks,
    seasons,
    sharedSeasonals,
    seasonalLoadings: loadingsOf(columns, options),
    independent: covariances === "diagonal",
    homogeneous: covariances === "homogeneous",
  };
  const blind =
    sharedSeasonals > 0 && !options.seasonalLoadings
      ? columns.find(({ carries, ratio = 1 }) => carries.includes(1) && ratio % seasons === 0)
      : undefined;
  const open = blind ?? columns[engine.run((kernels) => kernels.unidentifiedSeries(problem))];
  if (open)
    throw new DataError(
      "not-identified",
      `The values of ${quote(names[open.position])} do not reveal its own seasons. Set "sharedSeasonals" and, for totals over whole years, "seasonalLoadings".`,
    );
  const frequencies = Float64Array.from(
    options.cycle ? CYCLE_STARTS : [4],
    (length) => (2 * Math.PI) / (length * columns[n - 1].length),
  );
  const watch = watchSearch(options);
  let completed = 0;
  const found = engine.run((kernels) => kernels.fitSutse(problem, frequencies, { tolerance, maxIterations }), {
    progress: (_, value) => watch(++completed, value),
  });
  if (!Number.isFinite(found.logLikelihood) || !found.paths.values.every(Number.isFinite))
    throw new NumericalError(
      "impossible-data",
      "The model rules the data out, or fits them exactly. Add an irregular, or leave out a series that copies another.",
    );

  const places = names.map((_, i) => columns.findIndex(({ position }) => position === i));
  const panelOf = (block: number, centered = false): Panel =>
    makePanel(
      places.map((j, i) =>
        makeSeries(
          names[i],
          copyRow(found.paths, block * n + j).map(
            (value) => value * columns[j].scale + (centered ? columns[j].center : 0),
          ),
          calendar,
        ),
      ),
    );
  const present = COMPONENTS.flatMap((name, c) => (ranks[c] < 0 ? [] : [[name, c] as const]));
  const covarianceOf = (matrix: Dense): number[][] =>
    ((kept) =>
      kept.map((a) => kept.map((b) => matrix.values[a * matrix.cols + b] * columns[a].scale * columns[b].scale)))(
      places.filter((j) => j < matrix.rows),
    );
  const [estimates, seasonal] = [panelOf(0, true), panelOf(2 + Component.Seasonal)];
  const dynamics = places.map((j) => copyRow(found.dynamics, j));
  const convergence = toConvergence(found.stopReason, found.iterations);
  return {
    kind: "sutse",
    estimates,
    standardErrors: panelOf(1),
    ...(seasons > 0 && {
      adjusted: makePanel(
        estimates.series.map((one, i) => ({
          ...one,
          values: one.values.map((value, t) => value - seasonal.series[i].values[t]),
        })),
      ),
    }),
    components: Object.fromEntries(present.map(([name, c]) => [name, panelOf(2 + c, name === "level")])),
    covariances: Object.fromEntries(present.map(([name, c]) => [name, covarianceOf(found.covariances[c])])),
    ...(options.cycle && {
      cycles: dynamics.map(([damping, frequency]) => ({ damping, period: (2 * Math.PI) / frequency })),
    }),
    ...(options.autoregression && { slopes: dynamics.map((row) => row[2]) }),
    logLikelihood: columns.reduce(
      (total, { values, scale }) =>
        total -
        ln(scale) *
          (values.filter((value) => !Number.isNaN(value)).length -
            diffuseStates(
              ranks,
              seasons,
              sharedSeasonals,
              columns.findIndex((one) => one.values === values),
            )),
      found.logLikelihood,
    ),
    parameterCount: found.parameterCount,
    ...convergence,
    warnings: convergenceWarnings(convergence),
  };
}

/** Those of the j-th series. In its own units each takes back the scale of one value. */
function diffuseStates(ranks: Int32Array, seasons: number, sharedSeasonals: number, j: number): number {
  return (
    1 +
    Number(ranks[Component.Slope] >= 0) +
    (seasons > 0 && (sharedSeasonals === 0 || j < sharedSeasonals) ? seasons - 1 : 0)
  );
}
