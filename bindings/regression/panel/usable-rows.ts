// Chooses the rows of a panel that have all their values and lags, and accounts for the others.
import { DataError } from "../../core/errors.ts";
import { count, grouped } from "../../core/wording.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import { type LongPanel, lookUp } from "./long-panel.ts";

/** The part of a panel's data that a fit uses. */
export interface PanelSample {
  /** The number of rows in use. With those that are left out, they add up to the data's. */
  readonly observations: number;
  /** The least and the most rows in use that a unit has. */
  readonly shortest: number;
  readonly longest: number;
  /** The number of units that are left out because they have too few usable rows. */
  readonly shortUnits: number;
  /** Rows that lack a value of their own, that only start a unit's lags, whose lags fall in a gap, or whose unit is too short. */
  readonly rowsLeftOut: {
    readonly missing: number;
    readonly lags: number;
    readonly gaps: number;
    readonly shortUnits: number;
  };
}

/** The rows in use, sorted by unit and period. */
export interface UsableRows {
  readonly units: readonly string[];
  /** The periods that some row in use has. */
  readonly periods: readonly string[];
  /** Unit i has the places from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** For each place, its row in the long panel. Lag j of the outcome is j rows before that. */
  readonly rows: Int32Array;
  /** For each place, the position of its period in `periods`. */
  readonly rowPeriods: Int32Array;
  /** Whether all units have the same periods. */
  readonly balanced: boolean;
  readonly sample: PanelSample;
  readonly warnings: readonly string[];
}

export interface RowNeeds {
  /** The number of lags of the outcome, which is the panel's first term. */
  readonly lags: number;
  /** A unit with fewer usable rows is left out. */
  readonly leastRows: number;
  /** Ends the first clause of an error, as in "needs at least 4 periods to fit each half". */
  readonly reason?: string;
}

/** If the short units hold more than this share of the usable rows, the others may not stand for the panel. */
const LARGE_SHARE = 0.25;

/** Marks the rows in which one of the columns has no value. */
function incompleteRows(columns: readonly Series[], length: number): Uint8Array {
  const marks = new Uint8Array(length);
  for (const { values } of columns)
    for (let t = firstMissing(values); t >= 0 && t < length; t++) if (Number.isNaN(values[t])) marks[t] = 1;
  return marks;
}

interface Choice {
  readonly rows: Int32Array;
  /** The positions of the units that are long enough, and where each one's rows start. */
  readonly units: number[];
  readonly starts: Int32Array;
  readonly longest: number;
  readonly rowsLeftOut: PanelSample["rowsLeftOut"];
}

function chooseRows(panel: LongPanel, { lags, leastRows }: RowNeeds): Choice {
  const { terms, steps, rowPeriods } = panel;
  const { length } = rowPeriods;
  const noOutcome = incompleteRows(terms[0].parts, length);
  const incomplete = incompleteRows(
    terms.flatMap(({ parts }) => parts),
    length,
  );
  const unlagged = terms.flatMap(({ parts, hasLags }) => (hasLags ? [] : parts));
  const missing = incompleteRows([...panel.columns.values(), ...unlagged], length);
  const rowsLeftOut = { missing: 0, lags: 0, gaps: 0, shortUnits: 0 };
  const rows = new Int32Array(length);
  const [units, starts]: number[][] = [[], [0]];
  let [size, longest] = [0, 0];
  for (let i = 0; i < panel.units.length; i++) {
    const first = size;
    // `run` counts the consecutive outcomes just before a row. A gap starts once the unit has had a row with all its values.
    let [run, started, afterGap] = [0, false, false];
    for (let row = panel.starts[i]; row < panel.starts[i + 1]; row++) {
      const follows = row > panel.starts[i] && steps[rowPeriods[row]] === steps[rowPeriods[row - 1]] + 1;
      run = follows && !noOutcome[row - 1] ? run + 1 : 0;
      afterGap ||= started && (!follows || missing[row - 1] === 1);
      started ||= !missing[row];
      if (!incomplete[row] && run >= lags) rows[size++] = row;
      else rowsLeftOut[missing[row] ? "missing" : afterGap ? "gaps" : "lags"]++;
    }
    longest = Math.max(longest, size - first);
    if (size - first >= leastRows) {
      units.push(i);
      starts.push(size);
    } else {
      rowsLeftOut.shortUnits += size - first;
      size = first;
    }
  }
  return { rows: rows.subarray(0, size), units, starts: Int32Array.from(starts), longest, rowsLeftOut };
}

function checkSize(method: string, panel: LongPanel, { units, longest }: Choice, needs: RowNeeds): void {
  const { lags, leastRows, reason = "" } = needs;
  const tooFew = (problem: string): DataError => new DataError("too-few-rows", `${method} needs at least ${problem}`);
  if (panel.periods.length < lags + leastRows)
    throw tooFew(`${lags + leastRows} periods${reason}, but has ${panel.periods.length}.`);
  if (panel.units.length < 2) throw tooFew(`2 units, but has ${panel.units.length}.`);
  if (units.length >= 2) return;
  const found = units.length === 0 ? `the most that a unit has is ${longest}` : "only one has";
  const advice = panel.steps.some((step, t) => step !== t)
    ? " The periods are not evenly spaced: if none is missing, number them 1, 2, ..."
    : "";
  throw tooFew(
    `2 units with ${leastRows} usable periods${reason}, but ${found}. A period is usable if it has all its values and lags.${advice}`,
  );
}

function leftOutWarnings({ observations, shortUnits, rowsLeftOut }: PanelSample, needs: RowNeeds): string[] {
  const warnings: string[] = [];
  if (shortUnits > 0) {
    const usable = observations + rowsLeftOut.shortUnits;
    const doubt =
      rowsLeftOut.shortUnits > LARGE_SHARE * usable
        ? ` They hold ${grouped(rowsLeftOut.shortUnits)} of the ${grouped(usable)} usable rows, and the units that stay longer may not be typical.`
        : "";
    warnings.push(
      `Left out: ${count(shortUnits, "unit")} without the ${needs.leastRows} usable periods that are needed${needs.reason ?? ""}.${doubt}`,
    );
  }
  if (rowsLeftOut.missing > 0) warnings.push(`Left out for missing values: ${count(rowsLeftOut.missing, "row")}.`);
  if (rowsLeftOut.gaps > 0) warnings.push(`Left out for lags that fall in a gap: ${count(rowsLeftOut.gaps, "row")}.`);
  return warnings;
}

/** Throws unless two units are long enough. */
export function checkLongEnough(method: string, panel: LongPanel, needs: RowNeeds): void {
  checkSize(method, panel, chooseRows(panel, needs), needs);
}

/** Throws as `checkLongEnough` does. */
export function usableRows(method: string, panel: LongPanel, needs: RowNeeds): UsableRows {
  const choice = chooseRows(panel, needs);
  checkSize(method, panel, choice, needs);
  const { rows, units, starts, longest, rowsLeftOut } = choice;
  const inUse = new Uint8Array(panel.periods.length);
  for (let at = 0; at < rows.length; at++) inUse[panel.rowPeriods[rows[at]]] = 1;
  const periods: string[] = [];
  const positions = Int32Array.from(panel.periods, (name, t) => (inUse[t] ? periods.push(name) - 1 : -1));
  const shortest = units.reduce((least, _, i) => Math.min(least, starts[i + 1] - starts[i]), longest);
  const shortUnits = panel.units.length - units.length;
  const sample = { observations: rows.length, shortest, longest, shortUnits, rowsLeftOut };
  return {
    units: units.map((i) => panel.units[i]),
    periods,
    starts,
    rows,
    rowPeriods: lookUp(positions, lookUp(panel.rowPeriods, rows)),
    balanced: shortest === periods.length,
    sample,
    warnings: [...panel.warnings, ...leftOutWarnings(sample, needs)],
  };
}

/** The values of a column of the long panel at the rows in use, or `lag` rows before them. */
export function valuesInUse(values: Float64Array, { rows }: UsableRows, lag = 0): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) taken[at] = values[rows[at] - lag];
  return taken;
}

/** Whether a variable, given at the rows in use, takes more than one value in unit i. */
export function changesWithin(values: Float64Array, { starts }: UsableRows, i: number): boolean {
  for (let at = starts[i] + 1; at < starts[i + 1]; at++) if (values[at] !== values[starts[i]]) return true;
  return false;
}
