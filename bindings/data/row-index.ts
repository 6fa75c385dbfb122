// Places each row of a table by its unit and period, and finds the row of the same unit some periods earlier.
import { DataError } from "../core/errors.ts";
import { type Rules, text } from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { levelName, numberValues } from "./levels.ts";
import { type PeriodStep, periodSteps } from "./period-steps.ts";
import type { Series } from "./series.ts";

/** The columns that place each row of a panel, for lags and differences. */
export interface TermOptions {
  /** The column that tells units apart. Lags and differences stay within a unit. Default: all rows are one unit. */
  readonly unit?: string;
  /** The column of numbers or dates by which lags and differences are taken, so that rows may be unsorted or absent. Default: the data's dates, or else the order of each unit's rows. */
  readonly period?: string;
}

export const termRules: Rules<TermOptions> = { unit: text, period: text };

/** A counting sort of rows by keys from 0 to `keyCount` - 1. It is stable, and leaves out rows with a negative key. */
function sortRows(rows: Int32Array, keys: Int32Array, keyCount: number): Int32Array {
  const starts = new Int32Array(keyCount + 1);
  for (let k = 0; k < rows.length; k++) if (keys[rows[k]] >= 0) starts[keys[rows[k]] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const sorted = new Int32Array(starts[keyCount]);
  for (let k = 0; k < rows.length; k++) if (keys[rows[k]] >= 0) sorted[starts[keys[rows[k]]]++] = rows[k];
  return sorted;
}

export class RowIndex {
  /** Each row's unit, numbered as the units first appear, or -1 if it has none. */
  readonly units: Int32Array;
  /** Each row's period, in steps since the first. Without a column of periods, it is the row's place in its unit. */
  readonly times: Float64Array;
  /** The rows that have a unit and a period, sorted by unit and then by period. */
  readonly order: Int32Array;
  /** The step of the column of periods, if there is one. */
  readonly step: PeriodStep | undefined;
  /** The periods in a year, if their column tells. */
  readonly perYear: number | undefined;

  /** The answer to the last call of `earlier`, since one lag is usually taken of several columns. */
  private lastFound: { readonly periods: number; readonly sources: Int32Array } | undefined;

  /** Takes time linear in the rows. Throws if two rows have the same unit and period. */
  constructor(length: number, unit?: Series, period?: Series, knownStep?: PeriodStep) {
    const { distinct, numbers } = unit ? numberValues(unit.values) : { distinct: [0], numbers: new Int32Array(length) };
    const absent = distinct.findIndex(Number.isNaN);
    this.units = absent < 0 ? numbers : numbers.map((number) => (number === absent ? -1 : number));
    this.times = new Float64Array(length);
    let rows: Int32Array = new Int32Array(length);
    for (let t = 0; t < length; t++) rows[t] = t;
    if (period) {
      const { step, ranks, steps, perYear } = periodSteps(period, knownStep);
      this.step = step;
      this.perYear = perYear;
      for (let t = 0; t < length; t++) this.times[t] = ranks[t] < 0 ? Number.NaN : steps[ranks[t]];
      rows = sortRows(rows, ranks, steps.length);
    }
    this.order = unit ? sortRows(rows, this.units, distinct.length) : rows;
    for (let k = 1; k < this.order.length; k++) {
      const before = this.order[k - 1];
      const row = this.order[k];
      if (this.units[before] !== this.units[row]) continue;
      if (!period) this.times[row] = this.times[before] + 1;
      else if (this.times[row] === this.times[before]) throw repeatedPeriod(before, row, period, unit);
    }
  }

  /** For each row, the row of its unit `periods` earlier, or -1 if there is none. A negative number looks ahead. */
  earlier(periods: number): Int32Array {
    if (this.lastFound?.periods === periods) return this.lastFound.sources;
    const { units, times, order } = this;
    const sources = new Int32Array(units.length).fill(-1);
    // The wanted rows come in the same order as the rows that want them, so one pass finds them all.
    for (let k = 0, at = 0; k < order.length; k++) {
      const unit = units[order[k]];
      const time = times[order[k]] - periods;
      while (at < order.length && (units[order[at]] < unit || (units[order[at]] === unit && times[order[at]] < time)))
        at++;
      if (at < order.length && units[order[at]] === unit && times[order[at]] === time) sources[order[k]] = order[at];
    }
    this.lastFound = { periods, sources };
    return sources;
  }
}

function repeatedPeriod(first: number, second: number, period: Series, unit?: Series): DataError {
  const [when, who] = [period, unit].map((column) => column && quote(levelName(column, column.values[second])));
  const problem = `Row ${second + 1} repeats ${unit ? `unit ${who} in ` : ""}period ${when} from row ${first + 1}`;
  const advice = unit ? "Keep one row for each." : phrase`If the rows are a panel, give ${theOption("unit")}.`;
  return new DataError("repeated-date", phrase`${problem}. ${advice}`);
}

/** The values of the given rows. The row -1 gives a missing value. */
export function valuesAt(values: Float64Array, rows: Int32Array): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let t = 0; t < rows.length; t++) taken[t] = rows[t] < 0 ? Number.NaN : values[rows[t]];
  return taken;
}
