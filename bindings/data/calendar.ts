// Calendars, which date the values of a series, and their arithmetic.
import { dayNumber, type Frequency, formatPeriod, monthOfDay, monthsIn, parsePeriod } from "./periods.ts";
import { OpenDays, type TradingDays } from "./trading-days.ts";

export * from "./periods.ts";

/** Dates the values of a series. */
export interface Calendar {
  readonly frequency: Frequency;
  /** The period of the first value: `2020-04-15`, `2020-04`, `2020Q2` or `2020`. A week is named by its last day. */
  readonly start: string;
  /** For daily values that skip weekends and holidays, the days that they fall on. Without it no day is skipped. */
  readonly days?: TradingDays;
}

/** A calendar made ready for arithmetic. Positions count periods from its start, and may be negative. */
export class Timeline {
  readonly frequency: Frequency;
  private readonly months: number;
  private readonly days: number;
  /** The days that have a period, if some have none. */
  private readonly open: OpenDays | undefined;
  private readonly tradingDays: TradingDays | undefined;
  /** The start: a count of periods since year 0, the number of a trading day, or for other days and weeks a day. */
  private readonly origin: number;

  /** Starts at the period that holds `day`, or the week that ends on it, or the first trading day from it on. */
  constructor(frequency: Frequency, day: number, tradingDays?: TradingDays) {
    this.frequency = frequency;
    this.months = monthsIn(frequency);
    this.days = frequency === "weekly" ? 7 : 1;
    this.tradingDays = frequency === "daily" ? tradingDays : undefined;
    this.open = this.tradingDays && OpenDays.of(this.tradingDays);
    this.origin = this.months > 0 ? Math.floor(monthOfDay(day) / this.months) : (this.open?.numberOf(day) ?? day);
  }

  static of({ frequency, start, days }: Calendar): Timeline {
    return new Timeline(frequency, parsePeriod(start).day, days);
  }

  /** The first period that ends on or after `day`. So a closed day has the position of the next trading day. */
  positionOf(day: number): number {
    if (this.open) return this.open.numberOf(day) - this.origin;
    if (this.months > 0) return Math.floor(monthOfDay(day) / this.months) - this.origin;
    return Math.floor((day - this.origin + this.days - 1) / this.days);
  }

  /** The last period that starts on or before `day`. So a closed day has the position of the trading day before. */
  positionUpTo(day: number): number {
    return this.open ? this.positionOf(day + 1) - 1 : this.positionOf(day);
  }

  firstDay(position: number): number {
    if (this.open) return this.open.dayOf(this.origin + position);
    if (this.months > 0) return dayNumber(0, (this.origin + position) * this.months + 1, 1);
    return this.origin + (position - 1) * this.days + 1;
  }

  lastDay(position: number): number {
    return this.open ? this.firstDay(position) : this.firstDay(position + 1) - 1;
  }

  name(position: number): string {
    return formatPeriod(this.frequency, this.lastDay(position));
  }

  /** The calendar of a series that starts at `position`. */
  calendarAt(position: number): Calendar {
    return {
      frequency: this.frequency,
      start: this.name(position),
      ...(this.tradingDays && { days: this.tradingDays }),
    };
  }
}

/** The calendar that starts `periods` later; undefined for undated data. */
export function shiftCalendar(calendar: Calendar | undefined, periods: number): Calendar | undefined {
  return calendar && periods !== 0 ? Timeline.of(calendar).calendarAt(periods) : calendar;
}

/** The name of a period, or for undated data its row counted from 1. */
export function periodName(calendar: Calendar | undefined, position: number): string {
  return calendar ? Timeline.of(calendar).name(position) : `row ${position + 1}`;
}
