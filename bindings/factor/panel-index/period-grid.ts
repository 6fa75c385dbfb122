// The periods through which the indices run: every step from the first value of any indicator to the last.
import { DataError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import { type Calendar, Timeline, tryParsePeriod } from "../../data/calendar.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import type { LongPanel } from "../../regression/panel/long-panel.ts";

/** Periods that fill less than one step in this many are irregular dates, and not a regular sequence with gaps. */
const MOST_STEPS_FOR_PERIOD = 5;

export interface PeriodGrid {
  readonly periods: readonly string[];
  readonly calendar: Calendar | undefined;
  /** The values run over the units and, within each unit, over the periods. They are NaN where there is no row. */
  readonly columns: readonly Series[];
  readonly warnings: readonly string[];
}

/** Names every step, given the names at some steps, of which the first is 0. There is a calendar if they follow one. */
function nameSteps(names: readonly string[], steps: readonly number[]): Pick<PeriodGrid, "periods" | "calendar"> {
  const last = names.length - 1;
  const length = steps[last] + 1;
  const first = tryParsePeriod(names[0]);
  const timeline = first && new Timeline(first.frequency, first.day);
  if (timeline && names.every((name, k) => timeline.name(steps[k]) === name))
    return { periods: Array.from({ length }, (_, t) => timeline.name(t)), calendar: timeline.calendarAt(0) };
  const stride = (Number(names[last]) - Number(names[0])) / steps[last];
  const numberAt = (step: number): string => String(Number(names[0]) + step * stride);
  const areNumbers = names.every((name, k) => numberAt(steps[k]) === name);
  const periods = names.flatMap((name, k) => [
    name,
    ...Array.from({ length: k < last ? steps[k + 1] - steps[k] - 1 : 0 }, (_, skipped) =>
      areNumbers ? numberAt(steps[k] + skipped + 1) : `${name} + ${skipped + 1}`,
    ),
  ]);
  return { periods, calendar: undefined };
}

/** Returns the positions of the periods in which some column has a value. */
function periodsWithValues({ periods, rowPeriods }: LongPanel, columns: readonly Series[]): number[] {
  const all = periods.map((_, position) => position);
  if (columns.some(({ values }) => firstMissing(values) < 0)) return all;
  const hasValue = new Uint8Array(periods.length);
  for (const { values } of columns)
    for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) hasValue[rowPeriods[row]] = 1;
  return all.filter((position) => hasValue[position]);
}

/** `columns` have a value or NaN for each row of the panel, and at least one value. */
export function toPeriodGrid(panel: LongPanel, columns: readonly Series[], periodColumn: string): PeriodGrid {
  const { units, starts, rowPeriods } = panel;
  const used = periodsWithValues(panel, columns);
  const names = used.map((position) => panel.periods[position]);
  const origin = panel.steps[used[0]];
  const steps = used.map((position) => panel.steps[position] - origin);
  const length = steps[steps.length - 1] + 1;
  if (length > MOST_STEPS_FOR_PERIOD * used.length)
    throw new DataError(
      "invalid-date",
      `The ${count(used.length, "period")} in ${quote(periodColumn)} lie among ${count(length, "step")}, so they are not evenly spaced. Give each row its year, quarter or month, or number the periods 1, 2, ...`,
    );
  checkCells(units.length * length * columns.length, "The indicators of all units and periods");
  const { periods, calendar } = nameSteps(names, steps);
  const spread = (column: Series): Series => {
    const values = new Float64Array(units.length * length).fill(Number.NaN);
    for (let j = 0; j < units.length; j++)
      for (let row = starts[j]; row < starts[j + 1]; row++)
        if (!Number.isNaN(column.values[row]))
          values[j * length + panel.steps[rowPeriods[row]] - origin] = column.values[row];
    return { ...column, values };
  };
  const taken = new Set(steps);
  const empty = periods.filter((_, t) => !taken.has(t));
  const warning = `No unit has a value in ${count(empty.length, "period")}: ${quoteList(empty)}. The indices run on through such gaps. If no period is missing, number the periods 1, 2, ...`;
  return { periods, calendar, columns: columns.map(spread), warnings: empty.length > 0 ? [warning] : [] };
}
