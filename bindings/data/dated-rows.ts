// Puts values that each carry a date onto a regular calendar, and infers its frequency.

import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { phrase, type Wording } from "../core/phrase.ts";
import { FREQUENCIES, type Frequency, formatPeriod, monthOfDay, type Period, Timeline } from "./calendar.ts";
import { makeSeries, missingValues, type Series, withTradingDays } from "./series.ts";

/** Two neighboring dates further apart than this are taken for a mistyped year. */
const LONGEST_JUMP_YEARS = 150;
/** A gap of fewer periods than this is never remarked on. */
const SUSPECT_GAP = 24;
/** It takes this many dates to infer a lower frequency than they are written in, such as quarters from 2020-01 and 2020-04. */
const DATES_TO_INFER = 3;
/** Monthly dates are at least this many days apart, even where they move to avoid weekends. */
const SHORTEST_MONTHLY_GAP = 25;
const FOUR_WEEKS = 28;
const DAYS_IN_YEAR = 365.25;

function gaps(sorted: readonly number[]): number[] {
  return sorted.slice(1).map((value, k) => value - sorted[k]);
}

/** The median of the gaps that are not zero. */
function usualGap(sorted: readonly number[]): number {
  const positive = Int32Array.from(gaps(sorted).filter((gap) => gap > 0)).sort();
  return positive[(positive.length - 1) >> 1] ?? 0;
}

function isCoarser(a: Frequency, b: Frequency): boolean {
  return FREQUENCIES.indexOf(a) > FREQUENCIES.indexOf(b);
}

/** The frequency that the usual gap suggests. Whether every date fits it is checked afterwards. */
function inferFrequency(days: readonly number[]): Frequency {
  const gap = usualGap(days);
  if (gap === 0) return formatPeriod("daily", days[0]).endsWith("-01") ? "monthly" : "daily";
  const months = days.map(monthOfDay);
  const oneWeekday = days.every((day) => (day - days[0]) % 7 === 0);
  // Dates that are four weeks apart are not monthly, which shows when two of them fall in one month.
  if (gap < SHORTEST_MONTHLY_GAP || (gap === FOUR_WEEKS && oneWeekday && gaps(months).includes(0)))
    return oneWeekday ? "weekly" : "daily";
  const monthGap = usualGap(months);
  if (monthGap === 0) return "daily";
  if (monthGap >= 12) return "annual";
  return monthGap % 3 === 0 ? "quarterly" : "monthly";
}

interface Placement {
  readonly timeline: Timeline;
  /** The position of each row on the timeline, with the rows in date order. */
  readonly positions: Int32Array;
}

/** How messages name the rows. */
export interface RowNames {
  /** Where the date of a row stands, in full. */
  locate(row: number): string;
  /** The same in short, for a second mention. */
  mention(row: number): string;
  /** What to do about a repeated date, besides removing it. */
  readonly repeatAdvice?: Wording;
}

export class DatedRows {
  /** The frequency of the rows themselves. */
  readonly frequency: Frequency;
  private readonly order: number[];
  private readonly days: number[];
  private readonly placements = new Map<string, Placement>();
  private readonly fixed: boolean;
  private cells = 0;

  /** `dates` must not be empty. If `frequency` is given, none is inferred. */
  constructor(dates: readonly Period[], names: RowNames, frequency?: Frequency) {
    this.fixed = frequency !== undefined;
    this.order = dates.map((_, row) => row).sort((a, b) => dates[a].day - dates[b].day);
    this.days = this.order.map((row) => dates[row].day);
    this.checkJumps(names);
    const written = dates.reduce(
      (finest, date) => (isCoarser(finest, date.frequency) ? date.frequency : finest),
      dates[0].frequency,
    );
    const inferred = written === "daily" || dates.length >= DATES_TO_INFER ? inferFrequency(this.days) : written;
    this.frequency = frequency ?? (isCoarser(inferred, written) ? inferred : written);
    this.checkRepeats(names);
  }

  /** `values` has an element for each row. A series with values in one month of each quarter, say, is quarterly. */
  toSeries(name: string, values: Float64Array): Series {
    const { timeline, positions } = this.placeSeries(values);
    const length = positions[positions.length - 1] + 1;
    this.cells += length;
    checkCells(this.cells, "With every period filled in, the data");
    const regular = missingValues(length);
    for (let k = 0; k < positions.length; k++) {
      const value = values[this.order[k]];
      if (!Number.isNaN(value)) regular[positions[k]] = value;
    }
    return withTradingDays(makeSeries(name, regular, timeline.calendarAt(0)));
  }

  /** Points to a gap that is most of the whole span: it may be real, but is more often a mistyped year. */
  warnings(names: RowNames): string[] {
    const { timeline, positions } = this.place(this.frequency, 0);
    const span = positions[positions.length - 1];
    const k = positions.findIndex((position, at) => position - positions[at - 1] > Math.max(span / 2, SUSPECT_GAP));
    if (k < 0) return [];
    const gap = `from ${timeline.name(positions[k - 1])} to ${timeline.name(positions[k])}`;
    return [
      `${names.locate(this.order[k < positions.length / 2 ? k - 1 : k])}: the dates jump ${gap}. Is the year right?`,
    ];
  }

  /** Gives a series a lower frequency than the rows' if its values are that far apart, and no two share a period. */
  private placeSeries(values: Float64Array): Placement {
    const common = this.place(this.frequency, 0);
    if (this.fixed) return common;
    const observed: number[] = [];
    for (let k = 0; k < this.order.length; k++) {
      if (Number.isNaN(values[this.order[k]])) continue;
      if (observed.length > 0 && common.positions[k] === common.positions[observed[observed.length - 1]] + 1)
        return common;
      observed.push(k);
    }
    if (observed.length < DATES_TO_INFER) return common;
    const frequency = inferFrequency(observed.map((k) => this.days[k]));
    if (!isCoarser(frequency, this.frequency)) return common;
    const coarse = this.place(frequency, observed[0]);
    return gaps(observed.map((k) => coarse.positions[k])).includes(0) ? common : coarse;
  }

  /** Weeks end on the weekday of row `anchor`. */
  private place(frequency: Frequency, anchor: number): Placement {
    const start = this.days[0] + (frequency === "weekly" ? (this.days[anchor] - this.days[0]) % 7 : 0);
    const key = `${frequency} ${start}`;
    let placement = this.placements.get(key);
    if (!placement) {
      const timeline = new Timeline(frequency, start);
      placement = { timeline, positions: Int32Array.from(this.days, (day) => timeline.positionOf(day)) };
      this.placements.set(key, placement);
    }
    return placement;
  }

  private checkJumps(names: RowNames): void {
    const jumps = gaps(this.days);
    const k = jumps.findIndex((jump) => jump > LONGEST_JUMP_YEARS * DAYS_IN_YEAR);
    if (k < 0) return;
    const [stray, near] = k < (jumps.length - 1) / 2 ? [k, k + 1] : [k + 1, k];
    const [strayDate, nearDate] = [stray, near].map((at) => formatPeriod("daily", this.days[at]));
    const problem = `${strayDate} is ${Math.round(jumps[k] / DAYS_IN_YEAR)} years from ${nearDate}, with no date between`;
    throw new DataError("invalid-date", `${names.locate(this.order[stray])}: ${problem}. Correct the year.`);
  }

  private checkRepeats(names: RowNames): void {
    const { timeline, positions } = this.place(this.frequency, 0);
    const k = positions.findIndex((position, at) => position === positions[at - 1]);
    if (k < 0) return;
    const [first, second] = [this.order[k - 1], this.order[k]].sort((a, b) => a - b);
    const problem = `${timeline.name(positions[k])} is repeated from ${names.mention(first)}`;
    throw new DataError(
      "repeated-date",
      phrase`${names.locate(second)}: ${problem}. Remove one of them${names.repeatAdvice ?? ""}.`,
    );
  }
}
