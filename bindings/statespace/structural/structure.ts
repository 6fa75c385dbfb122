// What the options of a structural model mean: its states, parameters and regressors.

import { DataError, OptionError } from "../../core/errors.ts";
import {
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  type Rule,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { type Calendar, monthsIn, PERIODS_PER_YEAR, Timeline } from "../../data/calendar.ts";
import { onDaysOf } from "../../data/market-days.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { checkComplete, toTable } from "../../data/table.ts";
import { type Dense, emptyDense } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";

/**
 * How the level moves.
 *
 * | Trend | Level | Slope |
 * |---|---|---|
 * | `constant` | fixed | none |
 * | `local-level` | random walk | none |
 * | `linear` | follows the slope | fixed |
 * | `drift` | random walk around the slope | fixed |
 * | `smooth` | follows the slope | random walk |
 * | `local-linear` | random walk around the slope | random walk |
 */
export type Trend = "constant" | "local-level" | "linear" | "drift" | "smooth" | "local-linear";

/** The components of a structural model. */
export interface StructureOptions {
  /** How the level moves. By default it is `"drift"` if the series clearly rises or falls and has no regressors, and else `"local-level"`. */
  readonly trend?: Trend;
  /** The number of seasons, or true for those of a monthly or quarterly calendar. Default: false. */
  readonly seasonal?: number | boolean;
  /** Holds the seasonal pattern the same in every year. Default: false. */
  readonly fixedSeasonal?: boolean;
  /** A damped stochastic cycle: its shortest and longest length in periods, or true for 1.5 to 12 years. Default: false. */
  readonly cycle?: readonly [number, number] | boolean;
}

/** A structural model's components, with every default filled in. */
export interface Structure {
  readonly trend: Trend;
  /** The number of seasons, or zero if there is no seasonal component. */
  readonly seasons: number;
  readonly fixedSeasonal: boolean;
  readonly cycle?: readonly [number, number];
}

const TRENDS: Record<Trend, { stochasticLevel: boolean; slope: boolean; stochasticSlope: boolean }> = {
  constant: { stochasticLevel: false, slope: false, stochasticSlope: false },
  "local-level": { stochasticLevel: true, slope: false, stochasticSlope: false },
  linear: { stochasticLevel: false, slope: true, stochasticSlope: false },
  drift: { stochasticLevel: true, slope: true, stochasticSlope: false },
  smooth: { stochasticLevel: false, slope: true, stochasticSlope: true },
  "local-linear": { stochasticLevel: true, slope: true, stochasticSlope: true },
};

const MAX_SEASONS = 60;
/** The lengths of the business cycle that `cycle: true` stands for. */
const SHORTEST_CYCLE_YEARS = 1.5;
const LONGEST_CYCLE_YEARS = 12;
/** A faster cycle cannot be told from a slower one in data that come once a period. */
const SHORTEST_CYCLE_PERIODS = 2;

const cycleRule: Rule = {
  expected: `[shortest, longest] in periods, from ${SHORTEST_CYCLE_PERIODS} up`,
  accepts: (value) =>
    Array.isArray(value) &&
    value.length === 2 &&
    value.every(Number.isFinite) &&
    value[0] >= SHORTEST_CYCLE_PERIODS &&
    value[0] < value[1],
  forms: ["numbers"],
};

export const structureRules: Rules<StructureOptions> = {
  trend: keyOf(TRENDS),
  seasonal: either(integer(2, MAX_SEASONS), flag),
  fixedSeasonal: flag,
  cycle: either(cycleRule, flag),
};

export const structureDefaults = {
  seasonal: false,
  fixedSeasonal: false,
  cycle: false,
} as const satisfies Defaults<StructureOptions>;

export function resolveStructure(options: StructureOptions, calendar: Calendar | undefined): Structure {
  const { trend = "local-level", seasonal, fixedSeasonal, cycle } = withDefaults(options, structureDefaults);
  const perYear = calendar ? PERIODS_PER_YEAR[calendar.frequency] : undefined;
  if (seasonal === true && !(calendar && [1, 3].includes(monthsIn(calendar.frequency)))) {
    throw new OptionError(
      "invalid-option",
      phrase`structuralModel: the series is not monthly or quarterly, so give ${quotedOption("seasonal")} as a number of seasons.`,
    );
  }
  const seasons = seasonal === true ? Number(perYear) : Number(seasonal);
  if (fixedSeasonal && seasons === 0)
    throw new OptionError(
      "missing-option",
      phrase`structuralModel: ${quotedOption("fixedSeasonal")} needs ${quotedOption("seasonal")}.`,
    );
  if (cycle !== true) return { trend, seasons, fixedSeasonal, ...(cycle && { cycle: [cycle[0], cycle[1]] }) };
  if (perYear) {
    const shortest = Math.max(SHORTEST_CYCLE_YEARS * perYear, SHORTEST_CYCLE_PERIODS);
    return { trend, seasons, fixedSeasonal, cycle: [shortest, LONGEST_CYCLE_YEARS * perYear] };
  }
  throw new OptionError(
    "invalid-option",
    phrase`structuralModel: the series has no calendar, so give ${quotedOption("cycle")} as [shortest, longest] in periods.`,
  );
}

export function toKernelStructure(
  { trend, seasons, fixedSeasonal, cycle }: Structure,
  regressors: Dense,
): Parameters<Kernels["structuralSystem"]>[0] {
  const [shortestCycle, longestCycle] = cycle ?? [0, 0];
  const stochasticSeasonal = seasons > 0 && !fixedSeasonal;
  return {
    ...TRENDS[trend],
    seasons,
    stochasticSeasonal,
    cycle: cycle !== undefined,
    shortestCycle,
    longestCycle,
    regressors,
  };
}

/** Names the parameters of the search, in the kernel's order. */
export function parameterNames({ trend, seasons, fixedSeasonal, cycle }: Structure): string[] {
  const { stochasticLevel, stochasticSlope } = TRENDS[trend];
  return [
    "irregularVariance",
    ...(stochasticLevel ? ["levelVariance"] : []),
    ...(stochasticSlope ? ["slopeVariance"] : []),
    ...(seasons > 0 && !fixedSeasonal ? ["seasonalVariance"] : []),
    ...(cycle ? ["cycleVariance", "cyclePeriod", "cycleDamping"] : []),
  ];
}

/** Names the components' states, in the kernel's order. The regressors' coefficients follow them in the state vector. */
export function componentStateNames({ trend, seasons, cycle }: Structure): string[] {
  return [
    "level",
    ...(TRENDS[trend].slope ? ["slope"] : []),
    ...Array.from({ length: Math.max(seasons - 1, 0) }, (_, lag) => (lag === 0 ? "seasonal" : `seasonalLag${lag}`)),
    ...(cycle ? ["cycle", "cycleAuxiliary"] : []),
  ];
}

/** The regressors in the series' periods and `horizon` more. Undated ones are matched by row. */
export function regressorTable(regressors: Panel | undefined, y: Series, horizon: number): Dense {
  if (!regressors) return emptyDense();
  const rows = y.values.length + horizon;
  const matched = regressors.series.map((given): Series => {
    const regressor = onDaysOf(y.calendar, given);
    const { name, calendar } = regressor;
    if (calendar && y.calendar && calendar.frequency !== y.calendar.frequency) {
      throw new DataError(
        "frequency-mismatch",
        `The regressor ${quote(name)} is ${calendar.frequency}, but ${quote(y.name)} is ${y.calendar.frequency}.`,
      );
    }
    const first = calendar && y.calendar ? Timeline.of(calendar).positionOf(Timeline.of(y.calendar).lastDay(0)) : 0;
    return { ...windowOf(regressor, first, rows), calendar: y.calendar };
  });
  const table = toTable(makePanel(matched));
  checkComplete(table, "Regressors must cover every period of the series, and of any forecast.");
  return table.y;
}
