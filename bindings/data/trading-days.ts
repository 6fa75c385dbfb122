// The days on which a market is open, and their arithmetic.
import { isRecord, listOf, oneOf, type Rule } from "../core/options.ts";
import { formatPeriod, tryParsePeriod } from "./periods.ts";

const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"] as const;
const [THURSDAY, SATURDAY] = [3, 5];

/** The days on which a market is open. */
export interface TradingDays {
  /** The days of a usual week, such as Monday to Friday. */
  readonly weekdays: readonly (typeof WEEKDAYS)[number][];
  /** Dates such as `2020-12-25` on which it is closed, although they fall on one of the `weekdays`. */
  readonly holidays?: readonly string[];
  /** Dates on which it is open, although they fall on none of the `weekdays`. */
  readonly extraDays?: readonly string[];
}

const weekdaysRule = listOf(oneOf(...WEEKDAYS));
const datesRule = listOf({
  expected: "a date",
  accepts: (value) => typeof value === "string" && tryParsePeriod(value)?.frequency === "daily",
});

/** Series share their trading days, which are checked and parsed once. */
const prepared = new WeakMap<object, OpenDays>();

export const tradingDaysRule: Rule = {
  expected: 'an object like { weekdays: ["monday", "tuesday"], holidays: ["2020-12-25"] }',
  accepts(value) {
    if (!isRecord(value)) return false;
    if (prepared.has(value)) return true;
    const { weekdays, holidays = [], extraDays = [], ...others } = value;
    const hasWeek = Array.isArray(weekdays) && weekdays.length > 0 && weekdaysRule.accepts(weekdays);
    return hasWeek && datesRule.accepts(holidays) && datesRule.accepts(extraDays) && Object.keys(others).length === 0;
  },
};

/** Monday is 0 and Sunday is 6. Day 0, 1970-01-01, was a Thursday. */
export function weekdayOf(day: number): number {
  return (((day + THURSDAY) % 7) + 7) % 7;
}

export function isWeekend(day: number): boolean {
  return weekdayOf(day) >= SATURDAY;
}

/** How many of the sorted days come before `day`. */
function countBefore(sorted: Int32Array, day: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < day) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Trading days made ready for arithmetic. Days are counted from 1970-01-01. */
export class OpenDays {
  /** Whether the market is open on each day of a usual week, from Monday. */
  readonly week: readonly boolean[];
  /** The days that break the usual week, in order. */
  readonly exceptions: Int32Array;
  /** For each day of the week, and for its end, the open days of the week before it. */
  private readonly openBefore = [0];
  /** For each exception, and for the time after the last, the extra days less the holidays before it. */
  private readonly gainedBefore = [0];
  private description: TradingDays | undefined;

  constructor(week: readonly boolean[], exceptions: Iterable<number> = []) {
    this.week = week;
    this.exceptions = Int32Array.from(new Set(exceptions)).sort();
    for (const [k, isOpen] of week.entries()) this.openBefore.push(this.openBefore[k] + Number(isOpen));
    for (const [k, day] of this.exceptions.entries())
      this.gainedBefore.push(this.gainedBefore[k] + (week[weekdayOf(day)] ? -1 : 1));
  }

  /** With no trading days, every day is open. */
  static of(days: TradingDays | undefined): OpenDays {
    if (!days) return EVERY_DAY;
    let open = prepared.get(days);
    if (open) return open;
    const week = WEEKDAYS.map((name) => days.weekdays.includes(name));
    const numbers = (dates: readonly string[] = []): number[] => dates.map((date) => tryParsePeriod(date)?.day ?? 0);
    open = new OpenDays(week, [
      ...numbers(days.holidays).filter((day) => week[weekdayOf(day)]),
      ...numbers(days.extraDays).filter((day) => !week[weekdayOf(day)]),
    ]);
    prepared.set(days, open);
    return open;
  }

  get perWeek(): number {
    return this.openBefore[7];
  }

  isOpen(day: number): boolean {
    return this.week[weekdayOf(day)] !== (this.exceptions[countBefore(this.exceptions, day)] === day);
  }

  /** Numbers the open days consecutively. A closed day has the number of the next open one. */
  numberOf(day: number): number {
    const usual = Math.floor((day + THURSDAY) / 7) * this.perWeek + this.openBefore[weekdayOf(day)];
    return usual + this.gainedBefore[countBefore(this.exceptions, day)];
  }

  /** The open day with the given number. */
  dayOf(number: number): number {
    // The exceptions move a day by at most a week each, which brackets the bisection.
    const [guess, reach] = [7 * Math.floor(number / this.perWeek), 7 * (this.exceptions.length + 2)];
    let [low, high] = [guess - reach, guess + reach];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.numberOf(middle + 1) > number) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The first `count` open days from `first` on. */
  from(first: number, count: number): Int32Array {
    const days = new Int32Array(count);
    for (let day = first, k = 0, next = countBefore(this.exceptions, first); k < count; day++) {
      const isException = next < this.exceptions.length && this.exceptions[next] === day;
      if (isException) next++;
      if (this.week[weekdayOf(day)] !== isException) days[k++] = day;
    }
    return days;
  }

  /** Whether these days include all of the others. */
  includes(other: OpenDays): boolean {
    const agrees = (day: number): boolean => this.isOpen(day) || !other.isOpen(day);
    return (
      other.week.every((isOpen, k) => this.week[k] || !isOpen) &&
      this.exceptions.every(agrees) &&
      other.exceptions.every(agrees)
    );
  }

  equals(other: OpenDays): boolean {
    return (
      this === other ||
      (this.week.every((isOpen, k) => isOpen === other.week[k]) &&
        this.exceptions.length === other.exceptions.length &&
        this.exceptions.every((day, k) => day === other.exceptions[k]))
    );
  }

  /** The plain form that series hold; undefined if every day is open. */
  describe(): TradingDays | undefined {
    if (this.description || this.equals(EVERY_DAY)) return this.description;
    const dates = (onWeekdays: boolean): string[] =>
      [...this.exceptions]
        .filter((day) => this.week[weekdayOf(day)] === onWeekdays)
        .map((day) => formatPeriod("daily", day));
    const [holidays, extraDays] = [dates(true), dates(false)];
    this.description = {
      weekdays: WEEKDAYS.filter((_, k) => this.week[k]),
      ...(holidays.length > 0 && { holidays }),
      ...(extraDays.length > 0 && { extraDays }),
    };
    prepared.set(this.description, this);
    return this.description;
  }
}

const EVERY_DAY = new OpenDays(WEEKDAYS.map(() => true));
