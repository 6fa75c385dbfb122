// Recognizes a quarterly series that a table of months repeats in each month of the quarter.
import { quote } from "../core/wording.ts";
import { monthOfDay, Timeline } from "./calendar.ts";
import { missingValues, type Series, withValues } from "./series.ts";

/** It takes this many quarters with three equal values to rule out chance. */
const LEAST_QUARTERS = 4;
/** The value changes in at least this share of the quarters. A policy rate or a dummy stays put for longer. */
const LEAST_CHANGING_SHARE = 0.75;

/** The quarterly series, with a warning that says so, if the months of every quarter agree; otherwise undefined. */
export function repeatedQuarters(series: Series): { series: Series; warning: string } | undefined {
  const { name, calendar, values } = series;
  if (calendar?.frequency !== "monthly" || series.categories) return undefined;
  const firstDay = Timeline.of(calendar).firstDay(0);
  const monthsBefore = monthOfDay(firstDay) % 3;
  const quarters = missingValues(Math.ceil((monthsBefore + values.length) / 3));
  let full = 0;
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    const k = Math.floor((monthsBefore + t) / 3);
    if (!Number.isNaN(quarters[k]) && quarters[k] !== values[t]) return undefined;
    quarters[k] = values[t];
    if ((monthsBefore + t) % 3 === 2 && values[t - 1] === values[t] && values[t - 2] === values[t]) full++;
  }
  const observed = quarters.filter((value) => !Number.isNaN(value));
  const changes = observed.filter((value, k) => k > 0 && value !== observed[k - 1]).length;
  // Values that come back every year are a seasonal dummy or the number of the quarter.
  const isCycle = observed.length > 4 && observed.every((value, k) => k < 4 || value === observed[k - 4]);
  if (full < LEAST_QUARTERS || isCycle || changes < LEAST_CHANGING_SHARE * (observed.length - 1)) return undefined;
  return {
    series: withValues(series, quarters, new Timeline("quarterly", firstDay).calendarAt(0)),
    warning: `${quote(name)} has the same value in each month of a quarter, so it is taken as quarterly.`,
  };
}
