// A horizontal axis of periods. Its unit is the day, or for undated series the row.
import type * as Plot from "@observablehq/plot";
import { dayNumber, type Frequency, formatPeriod, monthOfDay, monthsIn, Timeline } from "../../data/calendar.ts";
import type { Series } from "../../data/series.ts";

/** Where a period begins on the axis; the next one begins where it ends. */
export function edgeOf({ calendar }: Series): (position: number) => number {
  const timeline = calendar && Timeline.of(calendar);
  return (position) => (timeline ? timeline.firstDay(position) : position + 0.5);
}

export function middleOf(series: Series): (position: number) => number {
  const edge = edgeOf(series);
  // The next trading day may be several days away.
  if (series.calendar?.frequency === "daily") return (position) => edge(position) + 0.5;
  return (position) => (edge(position) + edge(position + 1)) / 2;
}

const PIXELS_PER_TICK = 72;
/** A whole date is this much wider than other labels. */
const DATE_TICK_RATIO = 1.4;
/** The months between ticks are the first of these that leaves room for the labels. */
const MONTH_STEPS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000];
const LONGEST_MONTH_STEP = 12_000;
const DAYS_IN_HALF_MONTH = 15.2;

/** Ticks stand in the middle of the period that they name. Years stand at their start if the data are finer. */
export function timeAxis(
  domain: readonly [number, number],
  frequency: Frequency | undefined,
  width: number,
): Plot.ScaleOptions {
  const base = { type: "linear", domain, label: null } as const;
  const most = Math.max(Math.floor(width / PIXELS_PER_TICK), 2);
  if (!frequency) return { ...base, ticks: Math.min(most, Math.ceil(domain[1] - domain[0])), tickFormat: "d" };
  const [first, last] = domain.map((day) => monthOfDay(Math.floor(day)));
  const period = monthsIn(frequency);
  if (period === 0 && last - first < 3) {
    const days = Math.ceil((DATE_TICK_RATIO * (domain[1] - domain[0])) / most);
    const middles = Array.from({ length: most }, (_, k) => Math.ceil(domain[0] - 0.5) + k * days + 0.5);
    return {
      ...base,
      ticks: middles.filter((day) => day <= domain[1]),
      tickFormat: (day: number) => formatPeriod("daily", Math.floor(day)),
    };
  }
  const step = MONTH_STEPS.find((months) => months >= period && (last - first) / months <= most) ?? LONGEST_MONTH_STEP;
  const named: Frequency = step >= 12 ? "annual" : period === 3 ? "quarterly" : "monthly";
  const offset = named === frequency ? DAYS_IN_HALF_MONTH * period : 0;
  const months = Array.from(
    { length: Math.floor(last / step) - Math.floor(first / step) + 1 },
    (_, k) => (Math.floor(first / step) + k) * step,
  );
  const ticks = months
    .map((month) => dayNumber(0, month + 1, 1) + offset)
    .filter((day) => day >= domain[0] && day <= domain[1]);
  return { ...base, ticks, tickFormat: (day: number) => formatPeriod(named, Math.floor(day)) };
}
