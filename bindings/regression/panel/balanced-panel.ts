// A panel in long form in which every unit must have every period, with no value missing.
import { DataError } from "../../core/errors.ts";
import { count, quote, quoteList } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import { columnOfTerm } from "../../data/term-table.ts";
import { type LongFormOptions, type LongPanel, readLongPanel } from "./long-panel.ts";

export interface BalancedPanel {
  readonly units: readonly string[];
  readonly periods: readonly string[];
  /** The outcome and then the regressors. In each, a unit's periods follow one another. */
  readonly columns: readonly Series[];
}

/** Throws if a unit has fewer rows than there are periods, or if the periods skip a step. */
function checkBalanced(method: string, { units, periods, steps, starts, rowPeriods }: LongPanel): void {
  const short = units.filter((_, i) => starts[i + 1] - starts[i] < periods.length);
  if (short.length > 0) {
    const first = units.indexOf(short[0]);
    const present = new Set(rowPeriods.subarray(starts[first], starts[first + 1]));
    const example = `${quote(short[0])} lacks ${quoteList(periods.filter((_, at) => !present.has(at)))}`;
    const who = `${count(short.length, "unit")} of ${units.length} ${short.length === 1 ? "does" : "do"} not have all ${periods.length} periods: ${quoteList(short)}`;
    throw new DataError(
      "unbalanced-panel",
      `${method} needs a balanced panel, but ${who}. For one, ${example}. Leave out these units or periods.`,
    );
  }
  const jump = steps.findIndex((step, t) => step !== t);
  if (jump < 0) return;
  const where = `from ${quote(periods[jump - 1])} to ${quote(periods[jump])}`;
  throw new DataError(
    "unbalanced-panel",
    `The periods are not evenly spaced: they jump ${where}. If no period is missing, number them 1, 2, ...`,
  );
}

/** If the model has lags, the periods must also be evenly spaced. */
export function toBalancedPanel(
  method: string,
  data: TableData,
  options: LongFormOptions,
  regressors: readonly string[],
  hasLags: boolean,
): BalancedPanel {
  const panel = readLongPanel(method, data, options, { names: [options.outcome, ...regressors], hasLags });
  checkBalanced(method, panel);
  const { units, periods } = panel;
  const columns = panel.terms.map(columnOfTerm);
  for (const { name, values } of columns) {
    const gap = firstMissing(values);
    if (gap < 0) continue;
    const where = `unit ${quote(units[Math.floor(gap / periods.length)])} in period ${quote(periods[gap % periods.length])}`;
    throw new DataError(
      "missing-value",
      `${quote(name)} has no value for ${where}. ${method} cannot use gaps: leave out the unit.`,
    );
  }
  return { units, periods, columns };
}
